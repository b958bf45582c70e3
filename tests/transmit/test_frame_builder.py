"""What an aircraft sends, second by second."""

import numpy as np
import pytest
from gnuradio.uat import adsb
from gnuradio.uat._grid import mso_time_ns
from gnuradio.uat.geodesy import KNOT_M_S, Place
from gnuradio.uat.transmit import FrameBuilder, Installation
from gnuradio.uat.transmit._timing import slot_mso, slot_of_channel

S = 10**9
FLYING = {"latitude": 40.0, "longitude": -80.0, "speed_kt": 300, "track_deg": 90, "nic": 8, "nac_p": 9}


class Rig:
    """A builder that is stepped through its seconds."""

    def __init__(self, address=0xF00001, equipment_class="A1H", **installation):
        self.builder = FrameBuilder(Installation(address, equipment_class, **installation))
        self.builder.hold(call_sign="TEST1", squawk="1200")
        self.second = 1_800_000_000
        self.sent = []

    def tell(self, **inputs):
        self.builder.update(self.second * S, **inputs)
        return self

    def run(self, seconds, **each_second):
        for _ in range(seconds):
            self.tell(**each_second)
            self.sent.append(self.builder.build(self.second))
            self.second += 1
        return [adsb.decode(sent.payload) for sent in self.sent[-seconds:]]


def statuses(messages):
    return [message.mode_status for message in messages if message.mode_status]


def test_payload_schedule_and_antennas(vectors):
    """Doc 9861 II.3.1.1 and the 16-second cycle."""
    for row in vectors("schedule")["vectors"]:
        for name in row["classes"]:
            rig = Rig(equipment_class=name.replace(" with ", "-"))
            assert [message.payload_type for message in rig.run(32, **FLYING)] == row["types"] * 2
            antennas = "".join(sent.antenna[0].upper() for sent in rig.sent)
            assert antennas == (row["antennas_airborne"] or "T" * 16) * 2
            assert statuses(rig.run(16))[0].single_antenna == (row["antennas_airborne"] is None)


def test_the_later_form_of_a_velocity_wins():
    rig = Rig().tell(north_kt=100, east_kt=0, utc_coupled=np.True_)
    state = rig.run(1, speed_kt=50, track_deg=90)[0].state_vector
    assert (state.north_kt, state.east_kt, state.utc_coupled) == (0, 50, True)


def test_on_the_ground():
    """Doc 9861 II.3.1.2, I.3.1.2.1.4 and I.2.1.5.2.7.2: top antenna, restricted MSOs, offsets by turns."""
    rig = Rig(length_m=20, width_m=30, antenna_right_m=-2, antenna_aft_m=6)
    states = [m.state_vector for m in rig.run(40, **FLYING | {"speed_kt": 12, "ground_switch": True})]
    assert {sent.antenna for sent in rig.sent} == {"top"}
    assert len({(sent.mso - 752) // 800 for sent in rig.sent}) == 1
    assert [(state.antenna_right_m, state.antenna_aft_m) for state in states] == [(-2, None), (None, 6)] * 20
    assert {(state.surface_speed_kt, state.track_deg, state.size) for state in states} == {(12, 90, (25, 34))}


def test_the_mode_status_names_its_own_mso():
    rig = Rig()
    for message, sent in zip(rig.run(32, **FLYING), rig.sent, strict=True):
        assert message.mode_status is None or message.mode_status.transmit_mso == sent.mso % 64


def test_call_sign_and_squawk_alternate():
    """Doc 9861 I.2.1.5.4.16."""
    assert [status.identifier for status in statuses(Rig().run(16))] == ["TEST1", "1200"] * 2
    assert [status.call_sign for status in statuses(Rig(alternate_squawk=False).run(16))] == ["TEST1"] * 4


@pytest.mark.parametrize("change", [{"squawk": "7700"}, {"emergency": "general"}, {"nic_supplement": True}])
@pytest.mark.parametrize(("equipment_class", "event_type"), [("A0", 1), ("A1H-TS", 3)])
def test_an_event_brings_six_mode_statuses(change, equipment_class, event_type):
    """Doc 9861 II.3.1.2."""
    usual = [message.payload_type for message in Rig(equipment_class=equipment_class).run(20)]
    rig = Rig(equipment_class=equipment_class)
    messages = rig.run(2) + rig.run(18, **change)
    assert [message.payload_type for message in messages] == usual[:2] + [event_type] * 6 + usual[8:]
    if "squawk" in change:
        assert [status.squawk for status in statuses(messages[2:8])] == ["7700"] * 6


def test_a_second_event_prolongs_the_first():
    rig = Rig()
    messages = rig.run(1) + rig.run(4, emergency="medical") + rig.run(8, emergency="none")
    assert [message.payload_type for message in messages[1:]] == [1] * 10 + [0, 0]
    assert [status.emergency for status in statuses(messages[1:])] == [2] * 4 + [0] * 6


def test_ident_lasts_twenty_seconds_each_time():
    """Doc 9861 I.2.1.5.4.15.2."""
    rig = Rig()
    for _ in range(2):
        messages = rig.tell(ident=True).run(35)
        assert all(message.payload_type == 1 for message in messages[:6])
        assert all(status.ident for status in statuses(messages[:20]))
        assert not any(status.ident for status in statuses(messages[20:]))


def test_a_stuck_ident_switch_does_not_ident_for_ever():
    assert not any(status.ident for status in statuses(Rig().run(60, ident=True)[20:]))


def test_inputs_time_out():
    """Doc 9861 I.3.1.3.4 and Table I-3-1."""
    rig = Rig(equipment_class="A2")
    rig.tell(**FLYING, pressure_altitude_ft=5000, selected_altitude_ft=6400, acas_ra_active=True)
    messages = rig.run(64)

    def lasts(value):
        return max(second for second, message in enumerate(messages) if value(message))

    assert lasts(lambda message: message.state_vector.latitude_deg) == 1
    assert lasts(lambda message: message.pressure_altitude_ft) == 2
    assert lasts(lambda message: message.state_vector.east_kt) == 2
    assert lasts(lambda message: message.mode_status and message.mode_status.acas_ra_active) == 16
    assert lasts(lambda message: message.target_state and message.target_state.selected_altitude_ft) == 60


@pytest.mark.parametrize(("quality", "epoch_s"), [({}, 1), ({"nic": 9}, 0.2), ({"nac_p": 10}, 0.2)])
def test_position_is_that_of_the_time_of_applicability(quality, epoch_s):
    """Doc 9861 I.3.1.3.1 and I.3.1.3.2."""
    builder = FrameBuilder(Installation(0xF00001))
    for second in range(10, 40):
        inputs = FLYING | quality | {"geometric_altitude_ft": 5000, "climb_fpm": 12_000}
        builder.update(second * S - 300_000_000, **inputs)
        sent = builder.build(second)
        state = adsb.decode(sent.payload).state_vector
        flown_s = 0.3 + (sent.time_ns % S) // round(epoch_s * S) * epoch_s
        east, north, _ = Place(40, -80).offset_m(Place(state.latitude_deg, state.longitude_deg))
        assert (east, north) == pytest.approx((300 * KNOT_M_S * flown_s, 0), abs=1.3)
        assert state.altitude_ft == pytest.approx(5000 + 200 * flown_s, abs=12.5)


def test_an_input_after_the_mso_is_chosen_still_gets_in():
    builder = FrameBuilder(Installation(0xF00001))
    time_ns = builder.plan(5)
    builder.update(time_ns - 200_000_000, pressure_altitude_ft=7000)
    sent = builder.build(5)
    assert (sent.time_ns, adsb.decode(sent.payload).pressure_altitude_ft) == (time_ns, 7000)


def test_without_utc():
    """Doc 9861 I.3.1.1.2, I.2.1.5.2.4.1 and I.2.1.5.4.11: says so within 2 s, claims less, and sends on."""
    rig = Rig()
    precise = FLYING | {"nic": 11, "nac_p": 11}
    assert all(message.state_vector.utc_coupled for message in rig.run(3, **precise, utc_coupled=True))
    messages = rig.run(17, **precise)[1:]
    assert {(m.state_vector.utc_coupled, m.state_vector.nic) for m in messages} == {(False, 8)}
    assert {status.nac_p for status in statuses(messages)} == {9}
    assert all(m.state_vector.longitude_deg == pytest.approx(-80, abs=2e-5) for m in messages)
    assert rig.run(1, utc_coupled=True)[0].state_vector.utc_coupled


@pytest.mark.parametrize(
    ("coupled", "station_coupled", "shift_ms"), [(False, True, 40), (False, False, 0), (True, True, 0)]
)
def test_an_uplink_gives_the_time_when_utc_is_lost(coupled, station_coupled, shift_ms):
    """Doc 9861 I.3.1.1.2.3."""
    builder = FrameBuilder(Installation(0xF00001))
    builder.hold(utc_coupled=coupled)
    builder.hear_uplink(7 * S + mso_time_ns(slot_mso(9)) + 40_000_000, 9, station_coupled)
    sent = builder.build(8)
    assert sent.time_ns == 8 * S + mso_time_ns(sent.mso) + shift_ms * 1_000_000


@pytest.mark.parametrize(("equipment_class", "best"), [("A1H", 7), ("B1", 0)])
def test_uplink_feedback(equipment_class, best):
    """Doc 9861 I.2.1.5.2.9."""
    builder, codes = FrameBuilder(Installation(0xF00001, equipment_class)), {}
    for second in range(3150, 3230):
        slot = slot_of_channel(16, second)
        builder.hear_uplink(second * S + mso_time_ns(slot_mso(slot)) + 300_000, slot)
        codes[second] = adsb.decode(builder.build(second).payload).state_vector.uplink_feedback
    assert [codes[second] for second in (3216, 3217, 3218)] == [0, best, 0]


def test_the_temporary_address_is_made_once():
    """DO-282B 2.2.4.5.1.3.2, with the first row of its Table 2-76."""
    rig = Rig(0x123456)
    position = {"latitude": 0x234567 * 360 / 2**24, "longitude": 0x155555 * 360 / 2**24}
    messages = rig.run(1, **position, anonymous=True) + rig.run(1, anonymous=False)
    messages += rig.run(1, **FLYING, anonymous=True)
    assert [(m.qualifier, m.address) for m in messages] == [(1, 0x444103), (0, 0x123456), (1, 0x444103)]


def test_the_temporary_address_hides_the_real_one_without_a_position():
    assert Rig(0x123456).run(1, anonymous=True)[0].address != 0x123456


def test_qualifiers():
    assert Rig(None).run(1)[0].qualifier == adsb.Qualifier.ADSB_SELF_ASSIGNED
    assert Rig(equipment_class="B2", category="service_vehicle").run(1)[0].qualifier == adsb.Qualifier.VEHICLE
    assert (
        Rig(equipment_class="B3", category="point_obstacle").run(1)[0].qualifier
        == adsb.Qualifier.FIXED_BEACON
    )


def test_supersonic_has_hysteresis():
    """Doc 9861 I.2.1.5.2.5."""
    rig = Rig()
    states = [rig.run(1, north_kt=0, east_kt=-speed)[0].state_vector for speed in (1022, 1023, 1000, 999)]
    assert [state.air_ground for state in states] == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({}, (1000, 1000, 1200)),
        ({"prefer_geometric_altitude": True}, (1200, 1000, 1200)),
        ({"inhibit_pressure_altitude": True}, (1200, None, 1200)),
    ],
)
def test_altitude_type(inputs, expected):
    """Doc 9861 I.2.1.5.2.2."""
    (message,) = Rig().run(1, pressure_altitude_ft=1000, geometric_altitude_ft=1200, **inputs)
    assert (
        message.state_vector.altitude_ft,
        message.pressure_altitude_ft,
        message.geometric_altitude_ft,
    ) == expected


def test_a_satellite_fault_withdraws_quality_but_not_position():
    """Doc 9861 I.2.1.5.2.4.2."""
    (message,) = Rig().run(1, **FLYING, nac_v=2, satellite_fault=True)
    assert (message.state_vector.nic, message.mode_status.nac_p, message.mode_status.nac_v) == (0, 0, 0)
    assert message.state_vector.latitude_deg == pytest.approx(40)


@pytest.mark.parametrize("address", [0, 0xFFFFFF, 1 << 24, "12345", -1])
def test_an_invalid_address_never_transmits(address):
    """Doc 9861 I.2.1.5.1.3.1."""
    with pytest.raises(ValueError, match="address"):
        Installation(address)


@pytest.mark.parametrize(
    ("inputs", "complaint"),
    [
        ({"latitude": float("nan")}, "latitude must be"),
        ({"squawk": "7800"}, "squawk must be"),
        ({"call_sign": "N 1"}, "call_sign must be"),
        ({"nic": True}, "nic must be"),
        ({"callsign": "N1"}, "did you mean call_sign"),
    ],
)
def test_a_bad_input_is_named_and_changes_nothing(inputs, complaint):
    rig = Rig()
    with pytest.raises(ValueError, match=complaint):
        rig.tell(pressure_altitude_ft=100, **inputs)
    assert rig.run(1)[0].pressure_altitude_ft is None
