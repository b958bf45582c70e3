"""The standards' tables of values and codes. Places are restated here, apart from the module's layout."""

import pytest
from gnuradio.uat import adsb
from gnuradio.uat.adsb import AirGround, Downlink, ModeStatus, MoreThan, StateVector

PLACE = StateVector(latitude_deg=1, longitude_deg=1, nic=8)
SURFACE = PLACE._replace(air_ground=AirGround.ON_GROUND)


def code_at(payload, byte, bit, width):
    start = 8 * (byte - 1) + bit - 1
    return int("".join(f"{each:08b}" for each in payload)[start : start + width], 2)


def through_the_air(payload_type=0, version=2, **elements):
    payload = adsb.encode(Downlink(0xABCDEF, payload_type=payload_type, version=version, **elements))
    return payload, adsb.decode(payload, version)


def rows(vectors, name, field):
    found = [row for row in vectors(name)["vectors"] if row["field"] == field]
    assert found
    return found


def test_the_worked_messages_of_doc_9861_appendix_f(vectors):
    state = StateVector(
        *(59.999985694885254, -45, 300, adsb.AltitudeType.PRESSURE, 4, AirGround.SUBSONIC),
        north_kt=400,
        east_kt=100,
        vertical_rate_fpm=64,
        vertical_rate_source=adsb.VerticalRateSource.BAROMETRIC,
        utc_coupled=True,
        uplink_feedback=0,
    )
    status = ModeStatus(2, "ABCD1234", identifier_is_call_sign=False, transmit_mso=34, nac_p=7, nac_v=2)
    basic = Downlink(0xFAA123, state_vector=state)
    long = basic._replace(payload_type=1, mode_status=status, secondary_altitude_ft=300)
    for expected, row in zip((basic, long), vectors("example_messages")["vectors"], strict=True):
        assert adsb.decode(bytes.fromhex(row["payload"])) == expected
        assert adsb.encode(expected) == bytes.fromhex(row["payload"])


@pytest.mark.parametrize(("field", "place"), [("latitude", (5, 1, 23)), ("longitude", (7, 8, 24))])
def test_position(vectors, field, place):
    name = f"{field}_deg"
    for row in rows(vectors, "position", field):
        payload, _ = through_the_air(state_vector=PLACE._replace(**{name: row["degrees"]}))
        assert code_at(payload, *place) == row.get("rounded_code", row["code"])
        payload, decoded = through_the_air(state_vector=PLACE._replace(**{name: row["decoded_degrees"]}))
        assert code_at(payload, *place) == row["code"]
        assert getattr(decoded.state_vector, name) == row["decoded_degrees"]


def test_a_missing_position_differs_from_a_position_of_zero(vectors):
    for row in vectors("position_unavailable")["vectors"]:
        payload, decoded = through_the_air(state_vector=StateVector(row["latitude"], row["longitude"], nic=8))
        assert code_at(payload, 5, 1, 23) == row["latitude_code"]
        assert code_at(payload, 7, 8, 24) == row["longitude_code"]
        assert decoded.state_vector.nic == (0 if row["nic_forced_to_zero"] else 8)
        assert (decoded.state_vector.latitude_deg is not None) == row["position_available"]


def test_both_altitudes(vectors):
    for row in rows(vectors, "altitude", "altitude"):
        feet = row["value"]
        payload, decoded = through_the_air(
            2, state_vector=PLACE._replace(altitude_ft=feet), secondary_altitude_ft=feet
        )
        assert code_at(payload, 11, 1, 12) == code_at(payload, 30, 1, 12) == row["code"]
        assert decoded.pressure_altitude_ft == decoded.geometric_altitude_ft == feet
        assert isinstance(decoded.pressure_altitude_ft, MoreThan) == row.get("saturated", False)


@pytest.mark.parametrize(
    ("field", "name", "air_ground", "sign", "magnitude"),
    [
        ("north_subsonic", "north_kt", AirGround.SUBSONIC, (13, 4, 1), (13, 5, 10)),
        ("north_supersonic", "north_kt", AirGround.SUPERSONIC, (13, 4, 1), (13, 5, 10)),
        ("east_subsonic", "east_kt", AirGround.SUBSONIC, (14, 7, 1), (14, 8, 10)),
        ("east_supersonic", "east_kt", AirGround.SUPERSONIC, (14, 7, 1), (14, 8, 10)),
        ("vertical_rate", "vertical_rate_fpm", AirGround.SUBSONIC, (16, 3, 1), (16, 4, 9)),
        ("ground_speed", "surface_speed_kt", AirGround.ON_GROUND, None, (13, 5, 10)),
    ],
)
def test_velocity(vectors, field, name, air_ground, sign, magnitude):
    for row in rows(vectors, "velocity", field):
        for value in (row["value"], -row["value"]) if sign else (row["value"],):
            payload, decoded = through_the_air(
                state_vector=PLACE._replace(air_ground=air_ground, **{name: value})
            )
            assert code_at(payload, *magnitude) == row["code"]
            assert not sign or code_at(payload, *sign) == (value < 0)
            assert row.get("encode_only") or getattr(decoded.state_vector, name) == value


def test_direction_on_the_surface(vectors):
    for row in rows(vectors, "surface", "track_or_heading_deg"):
        state = SURFACE._replace(
            surface_direction_type=adsb.DirectionType.TRUE_TRACK, surface_direction_deg=row["value"]
        )
        payload, decoded = through_the_air(state_vector=state)
        assert (code_at(payload, 14, 7, 2), code_at(payload, 15, 1, 9)) == (1, row["code"])
        assert decoded.state_vector.track_deg == row["value"]


def test_size(vectors):
    for row in rows(vectors, "surface", "size"):
        size = row["length_m"] and adsb.Size(row["length_m"], row["width_m"])
        payload, decoded = through_the_air(state_vector=SURFACE._replace(size=size))
        assert code_at(payload, 16, 2, 4) == row["code"]
        assert decoded.state_vector.size == size


def test_antenna_offset(vectors):
    for row in rows(vectors, "surface", "antenna_offset_lateral"):
        payload, decoded = through_the_air(state_vector=SURFACE._replace(antenna_right_m=row["metres_right"]))
        assert code_at(payload, 16, 7, 6) == int(row["six_bits"], 2)
        assert decoded.state_vector.antenna_right_m == row["metres_right"]
    for row in rows(vectors, "surface", "antenna_offset_longitudinal"):
        applied = row["metres_aft"] == "applied by sensor"
        aft = None if applied else row["metres_aft"]
        state = SURFACE._replace(
            antenna_axis_longitudinal=True, antenna_aft_m=aft, position_offset_applied=applied
        )
        payload, decoded = through_the_air(state_vector=state)
        assert code_at(payload, 16, 7, 6) == int(row["six_bits"], 2)
        assert decoded.state_vector.antenna_aft_m == aft
        assert bool(decoded.state_vector.position_offset_applied) == applied


def test_call_sign_and_category(vectors):
    for row in vectors("call_sign")["vectors"]:
        status = ModeStatus(row.get("emitter_category", 0), row["characters"].rstrip())
        payload, decoded = through_the_air(1, mode_status=status)
        assert code_at(payload, int(row["bytes"][:2]), 1, 16) == row["word"]
        assert decoded.mode_status == status


@pytest.mark.parametrize(("payload_type", "early"), [(3, 0), (4, 0), (6, 5)])
@pytest.mark.parametrize(
    ("field", "name", "version", "place"),
    [
        ("selected_altitude_ft", "selected_altitude_ft", 2, (30, 2, 11)),
        ("barometric_setting_hpa", "barometric_setting_hpa", 2, (31, 5, 9)),
        ("selected_heading_magnitude_deg", "selected_heading_deg", 2, (32, 8, 8)),
        ("version1_target_altitude_ft", "target_altitude_ft", 1, (32, 7, 10)),
    ],
)
def test_target_state(vectors, field, name, version, place, payload_type, early):
    record = adsb.TargetState if version == 2 else adsb.TargetStateV1
    for row in rows(vectors, "target_state", field):
        payload, decoded = through_the_air(payload_type, version, target_state=record(**{name: row["value"]}))
        assert code_at(payload[:1] * early + payload, *place) == row["code"]
        value = getattr(decoded.target_state, name)
        assert value == pytest.approx(row["value"], rel=0, abs=row.get("tolerance", 0))
        assert isinstance(value, MoreThan) == row.get("saturated", False)
