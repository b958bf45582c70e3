"""The airborne unit without a flowgraph. The standard's own procedures are in tests/bench."""

import itertools

import numpy as np
import pytest
from gnuradio.uat import Message, adsb, uplink
from gnuradio.uat._grid import mso_time_ns
from gnuradio.uat.airborne._faults import Fault
from gnuradio.uat.airborne._position import PositionInput, inputs_of
from gnuradio.uat.airborne._unit import Unit
from gnuradio.uat.bench._rig import POSITION, START_NS, Rig, probe, state_of
from gnuradio.uat.position import Fix
from gnuradio.uat.simulation import Arrival, Channel
from gnuradio.uat.transmit import GroundStation

S = 10**9
STEP_NS = S // 50
MIDNIGHT_NS = 1_483_228_800 * S
RATE = 2_083_334


class Radio:
    """Moves a unit on without samples, and acknowledges its bursts."""

    def __init__(self, start_ns=START_NS, equipment_class="A1H", address="F00001", **options):
        settings = {"address": address, "equipment_class": equipment_class}
        self.unit = Unit(settings, **{"coupled": False} | options)
        self.unit.aircraft.hold(**POSITION)
        self.now_ns, self.acknowledges = start_ns, True
        self.air, self.reports, self.switches, self.statuses = [], [], [], set()

    def run(self, seconds):
        bursts = []
        for _ in range(round(seconds * S / STEP_NS)):
            self.now_ns += STEP_NS
            heard = [each for each in self.air if self.now_ns - STEP_NS <= each.time_ns < self.now_ns]
            step = self.unit.advance(self.now_ns, [heard])
            for _ in step.bursts if self.acknowledges else ():
                self.unit.acknowledge()
            bursts += step.bursts
            self.reports += step.reports
            self.switches += step.switches
            self.statuses.add(self.unit.status)
        return bursts

    def jump(self, seconds):
        """As a tag on the samples would tell it."""
        self.now_ns += round(seconds * S)
        self.unit.receive(self.now_ns, [np.zeros(0, np.complex64)])

    @property
    def has_failed(self):
        return any(status.failed for status in self.statuses)


@pytest.mark.parametrize(
    ("equipment_class", "diversity", "receivers"),
    [
        ("A0", "single", 1),
        ("A1S", "single", 1),
        ("A1L", "switched", 1),
        ("A3", "dual", 2),
        ("B1", "single", 1),
    ],
)
def test_each_class_has_the_receivers_of_table_ii_2_1(equipment_class, diversity, receivers):
    radio = Radio(equipment_class=equipment_class)
    radio.run(3)
    assert (radio.unit.diversity, len(radio.unit.receivers)) == (diversity, receivers)
    assert bool(radio.switches) == (diversity == "switched")


def test_a_message_on_both_antennas_is_reported_once_from_the_better():
    weak, strong = probe(1, 0.3, -90), probe(1, 0.3, -70)
    (report,) = Rig("A2").run(0.4, [weak], [strong]).reports
    assert (report.message.antenna, round(report.message.level_dbfs)) == (1, -40)


def test_class_b_reports_nothing_but_watches_its_own_bursts():
    assert Rig("B1").run(0.4, [probe(1, 0.3)]).reports == []
    status = Rig("B1", [Fault("amplifier")]).run(2.5).unit.status
    assert status.transmitter and not status.receiver


def test_another_aircraft_with_the_same_address_is_traffic():
    twin = Arrival(adsb.encode(adsb.Downlink(0xF00001, state_vector=adsb.StateVector(41, -80))), 1.1e9, -80)
    rig = Rig("A1S").run(1.3, [twin])
    assert rig.report_of(twin) and not rig.unit.status.failed


def test_real_messages_pass_through_unchanged(real_payloads):
    payloads = real_payloads[::100]
    arrivals = [Arrival(payload, 10e6 + 8e6 * number, -80) for number, payload in enumerate(payloads)]
    rig = Rig("A1S")
    rig.unit.standby = True
    assert [each.message.payload for each in rig.run(1, arrivals).reports] == payloads


@pytest.mark.parametrize("size", [97, 4099])
def test_the_size_of_the_pieces_changes_nothing(size):
    samples = np.concatenate(list(Channel().render([probe(1, 0.03)], 0.06)))
    unit, reports = Unit({"address": "F00001"}), []
    for first in range(0, len(samples), size):
        reports += unit.receive(START_NS + round(first * S / RATE), [samples[first : first + size]]).reports
    assert [each.time_ns - START_NS for each in reports] == pytest.approx([30_000_000], abs=100)
    assert unit.receivers[0].passed_ns == pytest.approx(START_NS + 4_500_000, abs=100)
    assert unit.statistics()["gaps"] == 0


def test_samples_that_are_not_numbers_are_a_failure_of_the_receiver():
    unit = Unit({"address": "F00001"})
    for second in range(2):
        unit.receive(START_NS + second * S, [np.full(RATE // 10, np.nan, np.complex64)])
    assert "no signal" in unit.status.receiver


@pytest.mark.parametrize("address", ["000000", "FFFFFF"])
def test_an_invalid_address_is_a_failure_and_only_reception_goes_on(address):
    radio = Radio(address=address)
    radio.air = [Message(probe(1, 0).payload, START_NS + S)]
    assert radio.run(3) == [] and len(radio.reports) == 1
    assert "address" in radio.unit.status.transmitter


def test_units_without_a_position_do_not_choose_the_same_msos():
    radios = Radio(address="F00001"), Radio(address="F00002")
    for radio in radios:
        radio.unit.aircraft.hold(latitude=None, longitude=None)
    one, other = ([burst.sent.mso for burst in radio.run(3)] for radio in radios)
    assert not set(one) & set(other)


def test_standby_sends_nothing_and_is_no_failure():
    radio = Radio()
    radio.unit.standby = True
    assert radio.run(8) == []
    radio.unit.standby = False
    assert len(radio.run(3)) == 3 and not radio.has_failed


def test_without_a_coupler_the_radio_s_word_counts_and_a_failure_outlasts_its_cause():
    radio = Radio()
    radio.run(3)
    assert not radio.has_failed
    radio.acknowledges = False
    radio.run(1)
    radio.acknowledges = True
    radio.run(7)
    assert "did not send" in radio.unit.status.transmitter and radio.unit.statistics()["missed"] == 1
    radio.run(4)
    assert not radio.unit.status.failed


def test_a_burst_that_the_radio_broke_off_is_missed():
    radio = Radio()
    radio.run(1)
    radio.unit.acknowledge(is_sent=False)
    radio.run(2)
    assert radio.unit.status.transmitter


def test_gaps_do_not_excuse_silence_for_ever():
    radio = Radio()
    radio.acknowledges = False
    for _ in range(70):
        radio.run(0.08)
        radio.jump(0.02)
    assert radio.unit.status.transmitter == "no message has gone out for 5 s"


def test_a_long_loss_of_power_is_a_failure_until_it_ends():
    rig = Rig("A1S", [Fault("power", 0.5, 3.5)]).run(5)
    failed_s = rig.times_s(lambda status: status.failed)
    assert (min(failed_s), max(failed_s)) == pytest.approx((2.5, 3.5), abs=0.05)
    assert rig.radio.sent[-1].time_ns > 3.5e9


@pytest.mark.parametrize("seconds", [-3600, -0.3, 0.3, 3600])
def test_messages_go_on_when_the_radio_s_clock_is_set(seconds):
    radio = Radio()
    before = radio.run(3.1)
    radio.jump(seconds)
    after = radio.run(4)
    assert len(after) in (3, 4) and not radio.has_failed
    assert len({burst.sent.second for burst in before + after}) == len(before + after)
    assert all(burst.time_ns % S == mso_time_ns(burst.sent.mso) for burst in after)
    assert 0 < radio.now_ns - radio.switches[-1].time_ns + S // 5 < 2.2 * S


def test_a_radio_that_regains_utc_takes_the_time_back_from_the_uplinks():
    radio = Radio()
    radio.unit.aircraft.hold(utc_coupled=False)
    radio.air = [Message(uplink.encode(uplink.Uplink(utc_coupled=True)), START_NS + S + 46_000_000)]
    errors_ns = [burst.time_ns % S - mso_time_ns(burst.sent.mso) for burst in radio.run(3)]
    assert errors_ns[0] == 0 and errors_ns[2] % S == 40_000_000
    radio.unit.aircraft.hold(utc_coupled=True)
    assert all(burst.time_ns % S == mso_time_ns(burst.sent.mso) for burst in radio.run(3)[1:])


def test_a_false_time_mark_does_not_spoil_the_rate():
    radio = Radio()
    for error_ns in (0, 0, 0, 3_000_000, 0, 0):
        radio.unit.mark_time(radio.now_ns + error_ns)
        radio.run(1)
    last = radio.run(20)[-1]
    assert last.time_ns % S == mso_time_ns(last.sent.mso) and not state_of(last.sent.payload).utc_coupled


@pytest.mark.parametrize("is_set_afterwards", [False, True])
def test_a_leap_second_gets_its_message_and_the_feedback_stays_on_its_channel(is_set_afterwards):
    days, start_ns = ["2016-12-31"], MIDNIGHT_NS - 40 * S
    radio, station = Radio(start_ns, leap_seconds=days), GroundStation(40, -80, [9], leap_seconds=days)
    uplinks = [station.build(start_ns // S + second)[0] for second in range(80)]
    radio.air = [Message(each.payload, each.time_ns) for each in uplinks]
    bursts = radio.run(45)
    if is_set_afterwards:
        radio.jump(-1)
        radio.air = [each._replace(time_ns=each.time_ns - S) for each in radio.air]
    bursts += radio.run(35)
    seconds = [(burst.report.time_ns - MIDNIGHT_NS) // S for burst in bursts]
    assert seconds == [*range(-40, 0), -1, *range(39)] and not radio.has_failed
    assert all(burst.time_ns % S == mso_time_ns(burst.sent.mso) for burst in bursts)
    codes = [state_of(burst.sent.payload).uplink_feedback for burst in bursts]
    assert [(second, code) for second, code in zip(seconds, codes, strict=True) if code][1:] == [(24, 7)]
    assert radio.reports[-1].time_ns // S == MIDNIGHT_NS // S + 38
    assert all(one.antenna != other.antenna for one, other in itertools.pairwise(radio.switches))


def test_utc_is_claimed_only_once_two_marks_have_given_the_rate():
    radio, claims = Radio(), []
    radio.unit.aircraft.hold(utc_coupled=False)
    for _ in range(3):
        radio.unit.mark_time(radio.now_ns)
        claims += [state_of(burst.sent.payload).utc_coupled for burst in radio.run(1)]
    assert claims == [False, True, True]


def fly(radio, position, late_s, seconds):
    """A fix comes 0.2 s into each second, with a time that is so far behind the radio's."""
    bursts = []
    for _ in range(seconds):
        radio.unit.mark_time(second_ns := radio.now_ns)
        bursts += radio.run(0.2)
        position.take(Fix(12, 34, second_ns - late_s * S, climb_fpm=60))
        bursts += radio.run(0.8)
    return bursts


@pytest.mark.parametrize("late_s", [-86_400 * 400, -3, 1, 86_400 * 400])
def test_fixes_put_a_wrong_time_of_day_right_without_losing_a_message(late_s):
    radio = Radio()
    bursts = fly(radio, PositionInput(radio.unit, sets_time=True), late_s, 6)
    assert [burst.time_ns // S - START_NS // S for burst in bursts] == list(range(6)) and not radio.has_failed
    assert bursts[-1].report.time_ns == bursts[-1].time_ns - late_s * S
    state = state_of(bursts[-1].sent.payload)
    assert (round(state.latitude_deg), state.altitude_ft, state.utc_coupled) == (12, 5000, True)


@pytest.mark.parametrize(("late_s", "is_sent"), [(0, True), (2, False), (3600, True)])
def test_by_a_gpsdo_s_time_a_late_fix_is_withheld_but_a_log_is_played(late_s, is_sent):
    radio = Radio()
    last = fly(radio, PositionInput(radio.unit, sets_time=False), late_s, 5)[-1]
    assert last.report.time_ns == last.time_ns
    assert (state_of(last.sent.payload).latitude_deg is not None) == is_sent


def test_a_fix_beyond_an_input_s_range_loses_only_that_input():
    inputs = inputs_of(Fix(12, 34, geometric_altitude_ft=-4000))
    assert (inputs["latitude"], inputs["geometric_altitude_ft"]) == (12, None)
