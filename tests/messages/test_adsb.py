import random

import pytest
from gnuradio.uat import adsb
from gnuradio.uat.adsb import AirGround, Downlink, ModeStatus, MoreThan, Qualifier, StateVector


def payload_with(payload_type, **bytes_by_number):
    """``payload_with(1, b24=4)`` is zeros but for byte 24."""
    payload = bytearray([payload_type << 3, *bytes(33)])
    for name, value in bytes_by_number.items():
        payload[int(name[1:]) - 1] |= value
    return bytes(payload)


def again(**fields):
    return adsb.decode(adsb.encode(Downlink(1, **fields)))


def test_every_real_message_encodes_to_its_own_bytes(real_payloads):
    payloads = [payload for payload in real_payloads if len(payload) < 432]
    assert len(payloads) == 703
    assert [adsb.encode(adsb.decode(payload)) for payload in payloads] == payloads


@pytest.mark.parametrize("version", [1, 2])
def test_any_bytes_decode_and_their_values_survive_encoding(version):
    generator = random.Random(version)
    for first_byte in list(range(88)) * 20 + list(range(256)):
        payload = bytes([first_byte]) + generator.randbytes(33)
        decoded = adsb.decode(payload, version)
        assert adsb.decode(adsb.encode(decoded), version) == decoded
        assert adsb.decode(payload[:18], decoded.version).state_vector == decoded.state_vector


@pytest.mark.parametrize("length", [0, 17, 19, 35, 432])
def test_another_length_is_refused(length):
    with pytest.raises(ValueError, match=f"18 or 34 bytes, not {length}"):
        adsb.decode(bytes(length))


@pytest.mark.parametrize("payload_type", range(32))
def test_each_payload_type_has_the_elements_of_table_i_2_2(payload_type):
    decoded = adsb.decode(bytes([payload_type << 3]) + b"\x29" * 33)
    assert (decoded.state_vector is not None) == (payload_type <= 10)
    assert (decoded.mode_status is not None) == (payload_type in (1, 3))
    assert (decoded.secondary_altitude_ft is not None) == (payload_type in (1, 2, 5, 6))
    assert (decoded.target_state is not None) == (payload_type in (3, 4, 6))


@pytest.mark.parametrize("qualifier", Qualifier)
def test_the_qualifier_says_what_ends_the_state_vector(qualifier):
    state = adsb.decode(payload_with(0, b1=qualifier, b17=0b1011)).state_vector
    expected = {2: (None, None, 11), 3: (None, None, 11), 6: (None, None, 11), 7: (None, None, None)}
    assert (state.utc_coupled, state.uplink_feedback, state.tisb_site_id) == expected.get(
        qualifier, (True, 3, None)
    )


@pytest.mark.parametrize(
    ("version", "names"),
    [
        (1, "cdti acas_operational acas_ra_active ident atc_services target_heading_is_magnetic"),
        (2, "uat_in es_in acas_operational acas_ra_active ident atc_services"),
    ],
)
def test_byte_27_depends_on_the_version(version, names):
    for bit, name in enumerate(names.split()):
        status = adsb.decode(payload_with(1, b24=version << 2, b27=0x80 >> bit)).mode_status
        assert [key for key, value in status._asdict().items() if value is True] == [name]
        assert (status.sda is None) == (version == 1)


def test_version_0_is_read_as_1_and_later_ones_as_2():
    for version, bit in [(0, 0x10), (3, 0x08), (7, 0x08)]:
        decoded = adsb.decode(payload_with(1, b24=version << 2, b27=bit), version=1)
        assert (decoded.version, decoded.mode_status.ident) == (version, True)


def test_the_surface_bits_depend_on_the_version():
    payload = payload_with(0, b13=0x80, b16=0b101)
    first, second = (adsb.decode(payload, version).state_vector for version in (1, 2))
    assert (first.size, first.position_offset_applied, first.antenna_right_m) == ((15, 11.5), True, None)
    assert (second.size, second.position_offset_applied, second.antenna_right_m) == (None, None, 0)


def test_a_version_1_target_state():
    payload = payload_with(4, b30=0b1_11_10_0_01, b31=0b0000000_1, b32=0b01_01_10_00, b33=111)
    assert adsb.decode(payload, version=1).target_state == adsb.TargetStateV1(
        target_direction_deg=90,
        direction_is_track=True,
        horizontal_source=adsb.TargetSource.FMS,
        horizontal_mode=adsb.TargetMode.MAINTAINING,
        target_altitude_ft=10000,
        altitude_is_corrected=True,
        vertical_source=adsb.TargetSource.CONTROL_PANEL,
        vertical_mode=adsb.TargetMode.ACQUIRING,
        altitude_capability=2,
    )


def test_top_codes_are_told_from_values():
    state = again(state_vector=StateVector(north_kt=-5000, east_kt=1021, vertical_rate_fpm=1e6)).state_vector
    assert (
        repr((state.north_kt, state.east_kt, state.vertical_rate_fpm))
        == "(MoreThan(-1022), 1021, MoreThan(32640))"
    )
    assert isinstance(state.ground_speed_kt, MoreThan)


def test_a_received_minus_zero_is_zero_and_keeps_its_sign_bit():
    payload = payload_with(0, b16=0x20, b17=0x10)[:18]
    assert adsb.decode(payload).state_vector.vertical_rate_fpm == 0
    assert adsb.encode(adsb.decode(payload)) == payload


def test_a_call_sign_is_padded_with_spaces_and_a_squawk_with_code_37():
    def last_word(status):
        return int.from_bytes(adsb.encode(Downlink(1, payload_type=1, mode_status=status))[21:23], "big")

    squawk = ModeStatus(identifier="0322", identifier_is_call_sign=False)
    assert last_word(ModeStatus(identifier="N1")) == 36 * 1641
    assert last_word(squawk) == last_word(ModeStatus()) == 37 * 1641
    assert (squawk.squawk, squawk.call_sign) == ("0322", None)
    assert squawk._replace(identifier="0328").squawk is None


@pytest.mark.parametrize(("sent", "received"), [(0, 0), (90, 90), (270, 270), (-90, 270), (180, 179.296875)])
def test_a_selected_heading_is_from_0_to_360(sent, received):
    state = again(payload_type=4, target_state=adsb.TargetState(selected_heading_deg=sent)).target_state
    assert state.selected_heading_deg == received


@pytest.mark.parametrize(
    ("actual", "bound"), [((8, 11), (15, 23)), ((20, 36), (35, 38)), ((99, 9), (85, 90))]
)
def test_a_size_takes_the_smallest_code_that_holds_it(actual, bound):
    state = StateVector(air_ground=AirGround.ON_GROUND, size=adsb.Size(*actual))
    assert again(state_vector=state).state_vector.size == bound


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"address": 1 << 24}, "address"),
        ({"payload_type": 32}, "payload_type"),
        ({"state_vector": StateVector(91, 0)}, "latitude_deg"),
        ({"state_vector": StateVector(altitude_ft=float("nan"))}, "altitude_ft"),
        ({"state_vector": StateVector(air_ground=7)}, "air_ground"),
        ({"state_vector": StateVector(air_ground=2, antenna_right_m=2, antenna_aft_m=4)}, "antenna_aft_m"),
        ({"mode_status": ModeStatus(identifier="n123")}, "capital letters"),
        ({"mode_status": ModeStatus(identifier="N12345678")}, "up to eight"),
        ({"mode_status": ModeStatus(emitter_category=40)}, "emitter category"),
        ({"target_state": adsb.TargetState(barometric_setting_hpa=29.92)}, "800 to 1208"),
        ({"target_state": adsb.TargetStateV1()}, "version 2"),
    ],
)
def test_a_value_without_a_code_is_named(fields, named):
    with pytest.raises(ValueError, match=named):
        adsb.encode(Downlink(1, payload_type=3)._replace(**fields))
