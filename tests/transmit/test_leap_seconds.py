"""Slots, MSOs and the uplink feedback across a leap second (Doc 9861 I.3.2.2.2, note 2)."""

import itertools
import zoneinfo
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import _phy, adsb, pdu, uplink
from gnuradio.uat._grid import mso_time_ns
from gnuradio.uat.blocks import _clocked
from gnuradio.uat.transmit import FrameBuilder, GroundStation, Installation
from gnuradio.uat.transmit._leap_seconds import LeapSeconds

S = 10**9
MIDNIGHT = 1_483_228_800  # the one that began 2017
ADDED, REMOVED = ["2016-12-31"], ["-2016-12-31"]


def slots(leap_seconds, first=MIDNIGHT - 3, count=6):
    station = GroundStation(40, -80, channels=[1], leap_seconds=leap_seconds)
    return [uplink.decode(station.build(first + n)[0].payload).slot_id + 1 for n in range(count)]


@pytest.mark.parametrize(
    ("leap_seconds", "expected"),
    [([], [30, 31, 32, 1, 2, 3]), (ADDED, [30, 31, 32, 32, 1, 2]), (REMOVED, [30, 31, 1, 2, 3, 4])],
)
def test_channel_1_has_slot_1_at_midnight(leap_seconds, expected):
    assert slots(leap_seconds) == expected


def test_the_system_knows_the_last_leap_second():
    if not any(Path(directory, "leap-seconds.list").exists() for directory in zoneinfo.TZPATH):
        pytest.skip("the time zone data has no list of leap seconds")
    assert slots(None) == slots(ADDED)


def test_a_leap_second_before_the_clock_was_set_does_not_count():
    assert slots(ADDED, first=MIDNIGHT + 32, count=1) == [1]
    leaps = LeapSeconds(ADDED)
    assert [leaps.unix_second(second) for second in (0, MIDNIGHT + 32)] == [0, MIDNIGHT + 32]


@pytest.mark.parametrize(
    "readings",
    [[-1.5, -1, -0.5, -1, -0.5, 0, 0.5, 1, 1.5], [-1.5, -1, -0.5, 0, 0.5, 0, 0.5, 1, 1.5]],
    ids=["repeats 23:59:59", "repeats 00:00:00"],
)
def test_a_repeated_second_is_counted_twice(readings):
    leaps = LeapSeconds(ADDED)
    counts = [leaps.count_ns(MIDNIGHT * S + int(reading * S)) for reading in readings]
    assert {later - earlier for earlier, later in itertools.pairwise(counts)} == {S // 2}


@pytest.mark.parametrize("leap_seconds", [ADDED, REMOVED])
def test_the_feedback_follows_one_channel_through_it(leap_seconds):
    """An aircraft that hears every uplink of channel 5 reports on it once in 32 s, and on no other."""
    station = GroundStation(40, -80, channels=[5], leap_seconds=leap_seconds)
    builder = FrameBuilder(Installation(0xF00001), leap_seconds)
    reports = []
    for second in range(MIDNIGHT - 33, MIDNIGHT + 64):
        (sent,) = station.build(second)
        slot = uplink.decode(sent.payload).slot_id + 1
        builder.hear_uplink(sent.time_ns, slot)
        code = adsb.decode(builder.build(second).payload).state_vector.uplink_feedback
        reports += [(slot, code)] if code and second >= MIDNIGHT else []
    assert reports == [(1, 7), (1, 7)]


@pytest.mark.parametrize("day", ["2016-12-32", "31.12.2016", 2016])
def test_a_day_that_is_none_is_refused(day):
    with pytest.raises(ValueError, match="leap_seconds item 1 must be a day such as"):
        uat.ground_station(leap_seconds=[day])


def test_a_station_s_samples_run_on_through_it():
    station = uat.ground_station(
        channels=[1], clock="free", start_time=MIDNIGHT - 1, duration_s=3, leap_seconds=ADDED
    )
    graph, samples, receiver = gr.top_block(), blocks.vector_sink_c(), _phy.Receiver()
    graph.connect(station, samples)
    graph.run()
    heard = receiver.push(np.array(samples.data(), np.complex64)) + receiver.finish()
    expected = [mso_time_ns(22 * 31), S + mso_time_ns(22 * 31), 2 * S + mso_time_ns(0)]
    assert [message.time_ns for message in heard] == pytest.approx(expected, abs=100)


def test_a_transmitter_loses_no_second_when_the_computer_s_clock_steps_back(monkeypatch):
    """A radio's clock does not step, so each message must still be made 150 ms before its time by that."""
    block = uat.frame_builder(state={"latitude": 40, "longitude": -80}, leap_seconds=ADDED)
    made = []
    block.publish = lambda message: made.append((true_ns, pdu.unpack(message)[0]))
    for true_ns in range((MIDNIGHT - 3) * S, (MIDNIGHT + 4) * S, S // 50):
        unix_ns = true_ns - S * (true_ns > MIDNIGHT * S)  # the kernel steps at its first tick after midnight
        monkeypatch.setattr(_clocked.time, "time_ns", lambda unix_ns=unix_ns: unix_ns)
        block.observe(None)
    assert [keys["second"] - MIDNIGHT for _, keys in made] == [-2, -1, 0, 1, 2, 3]
    leads_ns = [keys["second"] * S + mso_time_ns(keys["mso"]) - made_ns for made_ns, keys in made]
    assert all(0.125 * S < lead_ns <= 0.15 * S for lead_ns in leads_ns)


def test_states_that_are_dated_in_it_each_get_their_message():
    block, graph, store = uat.frame_builder(clock="messages", leap_seconds=ADDED), gr.top_block(), []
    block.publish = lambda message: store.append(adsb.decode(pdu.unpack(message)[1]))
    graph.msg_connect(block, "pdus", blocks.message_debug(), "store")
    for number, second in enumerate([-2, -1, -1, 0, 1]):
        state = {"time": float(MIDNIGHT + second), "pressure_altitude_ft": 100 * number}
        block.to_basic_block()._post(pmt.intern("state"), pmt.to_pmt(state))
    block.to_basic_block()._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.run()
    assert [message.pressure_altitude_ft for message in store] == [0, 100, 200, 300, 400]
