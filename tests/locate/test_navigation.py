"""Backup navigation, on exact times."""

import math

import pytest
from gnuradio.uat.locate import Navigator

SPEED_M_S = 150 * 1852 / 3600
AROUND = [(0, 60e3), (55e3, -30e3), (-50e3, -35e3)]


def fly(air, stations, count=20, route=None, late_ns=(0,) * 8, lose=lambda second: 0):
    """Each fix, with the true place and the true uplink."""
    route = route or (lambda t: air.home.moved(SPEED_M_S * t, 0, 1500))
    navigator = Navigator(route(0).height_m, air.home.height_m)
    fixes = []
    for second in range(count):
        uplinks = [
            air.uplink(second, 7 * i, air.home.moved(*offset), route, late_ns[i])
            for i, offset in enumerate(stations)
        ]
        for true in sorted(uplinks, key=lambda m: m.time_ns):
            before = navigator.fix
            navigator.stamp(air.counted(true, ppm_per_s=0.005, lost_ns=lose(second)))
            if navigator.fix and navigator.fix is not before:
                fixes.append((navigator.fix, route(second + true.time_ns % 10**9 / 1e9), true))
    return navigator, fixes


def test_three_stations_give_position_velocity_and_clock_each_second(air):
    _, fixes = fly(air, AROUND, count=40)
    assert len(fixes) == 38
    for fix, place, true in fixes:
        assert fix.place.range_m(place) < 30
        assert abs(air.phase_error_ns(fix, true)) < 100
    assert fix.ground_speed_kt == pytest.approx(150, abs=15)
    assert fix.track_deg == pytest.approx(90, abs=8)
    assert fix.sample_clock_ppm == pytest.approx(50.2, abs=0.05)


def test_a_standard_rate_turn_is_followed(air):
    radius = SPEED_M_S / math.radians(3)

    def route(t):
        return air.home.moved(
            radius * math.sin(math.radians(3 * t)), radius * math.cos(math.radians(3 * t)), 900
        )

    navigator, fixes = fly(air, AROUND, count=60, route=route)
    assert len(fixes) == 58
    assert max(fix.place.range_m(place) for fix, place, _ in fixes) < 40
    assert navigator.jumps == 0


def test_the_ellipse_allows_for_the_stations_own_errors(air):
    _, fixes = fly(air, AROUND, late_ns=(400, -300, 0))
    fix, place, _ = fixes[-1]
    assert 60 < fix.place.range_m(place) < fix.ellipse.semi_major_m < 250


@pytest.mark.parametrize(
    ("stations", "reason"),
    [
        (AROUND[:2], "fewer than three"),
        ([(-60e3, 20e3), (0, 20e3), (60e3, 20e3)], "geometry"),
        ([(100e3, 0), (104e3, 3e3), (103e3, -4e3)], "geometry"),
    ],
)
def test_no_fix_from_too_few_or_ill_placed_stations(air, stations, reason):
    navigator, fixes = fly(air, stations)
    assert fixes == []
    assert reason in navigator.status.reason


def test_lost_samples_interrupt_the_fixes_and_spoil_none(air):
    navigator, fixes = fly(air, AROUND, lose=lambda second: 4800 * (second >= 10))
    assert len(fixes) == 16
    assert max(fix.place.range_m(place) for fix, place, _ in fixes) < 30
    assert navigator.jumps == 1


def test_a_wrong_station_stops_four_and_is_left_out_of_six(air):
    stations = [*AROUND, (60e3, 50e3), (-70e3, 30e3), (0, -70e3)]
    late_ns = (20_000, 0, 0, 0, 0, 0)
    navigator, fixes = fly(air, stations[:4], late_ns=late_ns)
    assert navigator.fix is None
    assert navigator.status.reason == "the stations disagree"
    navigator, fixes = fly(air, stations, late_ns=late_ns)
    assert navigator.fix.stations == 5
    assert max(fix.place.range_m(place) for fix, place, _ in fixes) < 40
