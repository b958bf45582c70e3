"""Locking a sample clock to uplinks."""

import statistics

import pytest
from gnuradio.uat import uplink
from gnuradio.uat.formats import raw
from gnuradio.uat.locate import Clock, Place


def seconds(air, count, stations=((30e3, 20e3, 0),), silent=(), **header):
    """The uplinks of stations at (east, north, lateness), and late in each second an aircraft's message."""
    for second in range(count):
        if second not in silent:
            uplinks = [
                air.uplink(second, 9 * i, air.home.moved(east, north), air.home, late_ns, **header)
                for i, (east, north, late_ns) in enumerate(stations)
            ]
            yield from ((second, m) for m in sorted(uplinks, key=lambda m: m.time_ns))
        yield second, air.arrive(bytes(18), second, 3900, air.home, air.home)


def follow(air, timeline, clock=None, lose=lambda second: 0, **crystal):
    """For each second, the error of the aircraft's time, or None if it is not trusted."""
    clock = clock or Clock(air.home)
    errors = []
    for second, true in timeline:
        stamped = clock.stamp(air.counted(true, lost_ns=lose(second), **crystal))
        assert clock.status.trusted == (stamped.time_source == "uplink")
        if true.kind != "uplink":
            errors.append(air.phase_error_ns(stamped, true) if clock.status.trusted else None)
    return errors


@pytest.mark.parametrize(("ppm", "ppm_per_s"), [(50, 0), (-50, 0.03), (150, -0.01), (0, 0)])
def test_a_cheap_crystal_knows_utc_from_the_third_uplink(air, ppm, ppm_per_s):
    clock = Clock(air.home)
    errors = follow(air, seconds(air, 70, position_valid=False), clock, ppm=ppm, ppm_per_s=ppm_per_s)
    assert errors[:2] == [None, None]
    assert max(map(abs, errors[2:])) < 100
    assert clock.status.sample_clock_ppm == pytest.approx(ppm + 70 * ppm_per_s, abs=0.1)
    assert clock.jumps == 0


@pytest.mark.parametrize("lost_ns", [480, 62_914_560, 1_700_000_000])
@pytest.mark.parametrize("stations", [1, 3])
def test_lost_samples_are_noticed_and_the_lock_returns(air, lost_ns, stations):
    clock = Clock(air.home)
    places = [(30e3, 20e3, 0), (-50e3, 0, 0), (0, -80e3, 0)][:stations]
    errors = follow(air, seconds(air, 16, places), clock, lose=lambda second: lost_ns * (second >= 8))
    assert errors[8] is None
    assert all(abs(error) < 100 for error in errors[2:8] + errors[10:])
    assert clock.jumps == (lost_ns < 10**9)  # a count that runs backwards is a new count


def test_trust_ends_when_the_uplinks_stop_and_returns_with_them(air):
    clock = Clock(air.home)
    errors = follow(air, seconds(air, 20, silent=range(10, 20)), clock)
    assert abs(errors[11]) < 200
    assert errors[15:] == [None] * 5
    assert clock.status.reason == "the uplinks have stopped"
    assert abs(follow(air, seconds(air, 25, silent=range(10, 20)))[-1]) < 100


def test_a_station_that_jitters_as_much_as_it_may_is_followed_and_the_error_says_so(air):
    clock, station = Clock(air.home), air.home.moved(30e3, 0)
    found = []
    for second in range(100):
        for slot in (0, 11, 22):
            true = air.uplink(second, slot - second, station, air.home, air.rng.uniform(-500, 500))
            clock.stamp(air.counted(true))
        true = air.arrive(bytes(18), second, 3900, air.home, air.home)
        found.append((clock.stamp(air.counted(true)), true))
    assert {stamped.time_source for stamped, _ in found[15:]} == {"uplink"}
    rms_ns = statistics.pstdev(air.phase_error_ns(*pair) for pair in found[15:])
    assert rms_ns < 200
    assert found[-1][0].time_error_ns == pytest.approx(rms_ns, rel=0.5)


def test_a_time_that_is_not_locked_says_so_in_its_error(air):
    clock = Clock(air.home)
    stamped = [clock.stamp(air.counted(true)) for _, true in seconds(air, 4)]
    assert stamped[1].time_error_ns > 1e8
    assert 10 < stamped[-1].time_error_ns < 100


def test_a_recording_without_uplinks_keeps_its_times_once_that_is_plain(air):
    clock = Clock(air.home)
    heard = [air.counted(true) for _, true in seconds(air, 4, stations=())]
    stamped = [clock.stamp(message) for message in heard]
    assert stamped[0].time_error_ns > 1e8
    assert stamped[2:] == heard[2:]


def test_stations_are_averaged_and_a_wild_one_is_outvoted(air):
    stations = [(30e3, 0, 450), (0, 40e3, -450), (-20e3, 0, 0), (0, -60e3, 40_000)]
    clock = Clock(air.home)
    assert max(map(abs, follow(air, seconds(air, 12, stations), clock)[2:])) < 100
    assert clock.status.stations == 3


@pytest.mark.parametrize(("east_m", "reason"), [(3000, "disagree"), (2e6, "too far")])
def test_a_wrong_position_is_named(air, east_m, reason):
    clock = Clock(air.home.moved(east_m, 0))
    assert follow(air, seconds(air, 6, [(30e3, 0, 0), (-30e3, 0, 0)]), clock)[-1] is None
    assert reason in clock.status.reason


def test_uncoupled_stations_are_not_used(air):
    assert follow(air, seconds(air, 6, utc_coupled=False)) == [None] * 6


def test_the_whole_second_follows_the_computer_and_never_flaps(air):
    clock = Clock(air.home)
    for second, true in seconds(air, 12):
        computer = true.time_ns + 495_000_000 + second * 1_000_000
        stamped = clock.stamp(air.counted(true)._replace(time_ns=computer, time_source="system"))
        assert second < 2 or abs(stamped.time_ns - true.time_ns) < 100


@pytest.mark.parametrize(("radio_late_ns", "source"), [(0, "radio"), (123_456, "uplink")])
def test_a_radio_keeps_its_time_unless_uplinks_contradict_it(air, radio_late_ns, source):
    clock = Clock(air.home)
    for _, true in seconds(air, 5):
        stream_ns = air.counted(true, ppm=0).stream_ns
        stamped = clock.stamp(true._replace(time_ns=true.time_ns + radio_late_ns, stream_ns=stream_ns))
    assert stamped.time_source == source
    assert abs(stamped.time_ns - true.time_ns) < 100


def test_a_real_log_with_millisecond_times_never_locks(real_logs):
    lines = [line for line in real_logs["indiana-2020-10"].splitlines() if line.startswith("+")]
    messages = [raw.parse_line(line) for line in lines]
    header = uplink.decode(messages[0].payload)
    clock = Clock(Place(header.latitude_deg, header.longitude_deg))
    assert [clock.stamp(message) for message in messages] == messages
    assert not clock.status.trusted
    assert "coarse" in clock.status.reason
