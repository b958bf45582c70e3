"""Multilateration, on exact times."""

import math

import numpy as np
import pytest
from gnuradio.uat.locate import Multilaterator, Place, Site

SQUARE = [(-15e3, -15e3), (15e3, -15e3), (15e3, 15e3), (-15e3, 15e3)]
FLEET = [(2e3, 5e3, 1500), (-7e3, -1e3, 600), (8e3, -6e3, 3000)]
NOWHERE = Place(0, 0)


def run(
    air, layout=SQUARE, fleet=FLEET, count=10, late=lambda site, second: 0, claim=None, change=None, **state
):
    """The solver, and each of its fixes with how far east and north of the truth it is."""
    sites = [Site(f"site{i}", air.home.moved(*offset)) for i, offset in enumerate(layout)]
    places = [air.home.moved(*offset) for offset in fleet]
    noise_ns = state.pop("noise_ns", 10.0)
    solver, fixes = Multilaterator(sites), []
    for second in range(count):
        for address, place in enumerate(places):
            mso = 1000 + 4 * address
            payload = air.report(claim(place) if claim else place, mso, address, **state)
            for i, site in enumerate(sites):
                message = air.arrive(payload, second, mso, place, site.place, late(i, second), noise_ns)
                solver.add(i, message._replace(**change or {}), second * 10**9)
        fixes += solver.fixes(second * 10**9)
    fixes += solver.fixes()
    return solver, [(fix, places[fix.downlink.address].offset_m(fix.place)[:2]) for fix in fixes]


def worst(fixes):
    return max(math.hypot(*error) for _, error in fixes)


def rejected(solver):
    return {i: state.clock_offset_ns for i, state in enumerate(solver.sites) if state.clock_offset_ns}


def without_position(place):
    return Place(0, 0, place.height_m)


@pytest.mark.parametrize("home", [Place(47, -122, 100), Place(-17, 179.95, 0), Place(89.95, 10, 2800)])
def test_four_sites_place_each_transmission_anywhere_on_earth(air, home):
    air.home = home
    _, fixes = run(air)
    assert len(fixes) == 30
    assert worst(fixes) < 12
    assert all(fix.checked and fix.reported_distance_m < 15 for fix, _ in fixes)
    assert abs(fixes[0][0].time_ns % 10**9 - 256_000_000) < 50


def test_the_ellipse_holds_the_truth_95_times_in_100(air):
    inside = []
    _, fixes = run(air, fleet=[(13e3, 11e3, 1500)], count=400, noise_ns=150.0)
    for fix, (east, north) in fixes:
        major, minor, bearing = fix.ellipse
        sin, cos = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
        inside.append(math.hypot((east * sin + north * cos) / major, (east * cos - north * sin) / minor) < 1)
    assert major > 1.2 * minor
    assert 0.92 < np.mean(inside) < 0.99


@pytest.mark.parametrize("layout", [SQUARE, [(-20e3, -15e3), (20e3, -15e3), (0, 20e3)]])
def test_a_false_position_moves_no_fix_and_blames_no_site(air, layout):
    solver, fixes = run(air, layout, FLEET[:1], claim=lambda place: place.moved(0, 5000))
    assert len(fixes) == 10
    assert worst(fixes) < 15
    assert fixes[-1][0].reported_distance_m == pytest.approx(5000, abs=20)
    assert fixes[-1][0].checked == (len(layout) == 4)
    assert rejected(solver) == {}


def test_an_aircraft_without_position_or_altitude_takes_four_sites(air):
    blind = {"claim": lambda place: NOWHERE, "nic": 0, "altitude_ft": None}
    _, fixes = run(air, **blind)
    assert len(fixes) == 30
    assert all(math.hypot(*error) < fix.ellipse.semi_major_m for fix, error in fixes)
    assert run(air, SQUARE[:3], **blind)[1] == []


def test_a_false_altitude_is_set_aside_when_there_are_sites_to_spare(air):
    _, fixes = run(air, [*SQUARE, (0, 0), (0, 9e3)], FLEET[:1], claim=lambda place: place.moved(0, 0, 4000))
    assert fixes[-1][0].place.height_m == pytest.approx(1600, abs=60)


@pytest.mark.parametrize("late_ns", [800, -5000, 1_000_000])
@pytest.mark.parametrize("fleet", [FLEET, FLEET[:1]])
def test_a_site_whose_clock_is_off_is_rejected(air, late_ns, fleet):
    solver, fixes = run(air, fleet=fleet, late=lambda site, second: late_ns * (site == 1))
    assert rejected(solver) == {1: pytest.approx(late_ns, abs=80)}
    assert len(fixes) == 10 * len(fleet)
    assert worst(fixes) < 25


def test_five_sites_need_no_reported_position_to_find_the_culprit(air):
    layout = [*SQUARE, (3e3, 25e3)]
    solver, fixes = run(air, layout, late=lambda site, _: 3000 * (site == 0), claim=without_position, nic=0)
    assert list(rejected(solver)) == [0]
    assert worst(fixes) < 20
    solver, fixes = run(air, late=lambda site, _: 3000 * (site == 0), claim=without_position, nic=0)
    assert fixes == []
    assert solver.outcomes == {"clocks disagree": 30}


def test_three_sites_stop_when_two_aircraft_show_a_clock_to_be_off(air):
    solver, fixes = run(air, SQUARE[:3], late=lambda site, second: 3000 * (site == 2))
    assert list(rejected(solver)) == [2]
    assert [fix.checked for fix, _ in fixes] == [False]


def test_a_site_is_taken_back_when_its_clock_recovers(air):
    solver, fixes = run(air, late=lambda site, second: 9000 * (site == 3 and second < 5))
    assert rejected(solver) == {}
    assert [len(fix.sites) for fix, _ in (fixes[6], fixes[-1])] == [3, 4]


@pytest.mark.parametrize(
    ("layout", "fleet"),
    [
        ([(-30e3, 0), (-10e3, 0), (10e3, 0), (30e3, 0)], FLEET),
        ([(-30e3, 0), (-10e3, 20), (10e3, -20), (30e3, 10)], FLEET),
        ([(0, 0)] * 4, FLEET),
        (SQUARE, [(150e3, 40e3, 3000)]),
    ],
)
def test_poor_geometry_gives_no_fix(air, layout, fleet):
    solver, fixes = run(air, layout, fleet)
    assert fixes == []
    assert list(solver.outcomes) == ["poor geometry"]


@pytest.mark.parametrize(
    "change", [{"time_error_ns": 288_675.0}, {"time_source": "system"}, {"time_ns": None}]
)
def test_coarse_times_are_counted_and_not_used(air, change):
    solver, fixes = run(air, change=change)
    assert fixes == []
    assert [state.coarse for state in solver.sites] == [30] * 4


def test_a_rebroadcast_is_not_placed_at_its_ground_station(air):
    assert run(air, qualifier=2)[0].outcomes == {"sent by a ground station": 30}


def test_a_site_a_second_out_shares_nothing_and_holds_nothing_up(air):
    solver, fixes = run(air, late=lambda site, second: 10**9 * 3600 * (site == 0))
    assert [state.shared for state in solver.sites] == [0, 30, 30, 30]
    assert len(fixes) == 30


def test_a_backlog_is_worked_off_in_shares_and_skipped_once_it_is_stale(air):
    sites = [Site(f"site{i}", air.home.moved(*offset)) for i, offset in enumerate(SQUARE)]
    solver, place = Multilaterator(sites, wait_s=1), air.home.moved(*FLEET[0])
    for address in range(10):
        payload = air.report(place, 1000, address)
        for i, site in enumerate(sites):
            solver.add(i, air.arrive(payload, 0, 1000, place, site.place), now_ns=0)
    assert [len(solver.fixes(seconds * 10**9, most=3)) for seconds in (0, 3, 4)] == [3, 3, 0]
    assert solver.outcomes == {"fixed": 6, "skipped to keep up": 4}
