"""Range validation, on exact times (Doc 9861, Part II, Appendix J)."""

import math

import pytest
from gnuradio.uat.locate import RangeValidator


def checks(air, true, claim, count=10, late_ns=0.0, validator=None, first=0, change=None, **report):
    validator = validator or RangeValidator(air.home)
    found = []
    for second in range(first, first + count):
        mso = air.mso()
        message = air.arrive(air.report(claim, mso, **report), second, mso, true, air.home, late_ns)
        found.append(validator.check(message._replace(**change or {})))
    return found


def verdict(*arguments, **options):
    return checks(*arguments, **options)[-1].verdict


@pytest.mark.parametrize("late_ns", [-1600, -500, 0, 500, 2532])
@pytest.mark.parametrize("range_m", [5e3, 74.9e3, 300e3])
def test_the_standards_timing_errors_separate_honest_targets_from_those_a_mile_out(air, late_ns, range_m):
    true = air.home.moved(range_m, 0, 500)
    assert {check.verdict for check in checks(air, true, true, late_ns=late_ns)[1:]} == {"confirmed"}
    for lie_m in (-1900, 1900, 74_948):  # the last is one whole MSO
        found = checks(air, true, air.home.moved(range_m + lie_m, 0, 500), late_ns=late_ns)
        assert [check.verdict for check in found] == ["unchecked"] * 2 + ["suspect"] * 8


def test_the_error_is_measured_less_reported(air):
    true, claim = air.home.moved(40e3, 0), air.home.moved(37e3, 0)
    check = checks(air, true, claim)[-1]
    assert check.measured_m == pytest.approx(40e3, abs=20)
    assert check.error_m == pytest.approx(3000, abs=20)


@pytest.mark.parametrize(("nic", "age_s"), [(8, 0.906), (9, 0.106)])
def test_the_position_is_moved_on_from_its_time_of_applicability(air, nic, age_s):
    claim = air.home.moved(20e3, 0, 1000)
    payload = air.report(claim, 3600, nic=nic, north_kt=0, east_kt=600)
    message = air.arrive(payload, 0, 3600, claim.moved(600 * 1852 / 3600 * age_s, 0), air.home)
    assert abs(RangeValidator(air.home).check(message).error_m) < 15


@pytest.mark.parametrize(
    "report",
    [{"qualifier": 2}, {"qualifier": 3}, {"qualifier": 6}, {"utc_coupled": False}, {"payload_type": 0}],
)
def test_rebroadcast_and_uncoupled_targets_and_those_without_an_mso_are_unchecked(air, report):
    assert verdict(air, air.home.moved(9e3, 0), air.home.moved(50e3, 0), **report) == "unchecked"


@pytest.mark.parametrize(
    "change", [{"time_source": "system"}, {"time_source": "log"}, {"time_error_ns": 3e5}, {"time_ns": None}]
)
def test_nothing_is_judged_by_a_poor_clock(air, change):
    assert verdict(air, air.home.moved(9e3, 0), air.home.moved(50e3, 0), change=change) == "unchecked"


def test_a_verdict_follows_the_target_and_lapses(air):
    true, false = air.home.moved(30e3, 0, 900), air.home.moved(40e3, 0, 900)
    same = {"validator": RangeValidator(air.home)}
    assert verdict(air, true, true, **same) == "confirmed"
    assert verdict(air, true, false, count=2, first=10, **same) == "unchecked"
    assert verdict(air, true, false, count=1, first=12, **same) == "suspect"
    assert verdict(air, true, true, count=1, first=13, payload_type=0, **same) == "suspect"
    assert verdict(air, true, true, first=14, **same) == "confirmed"
    assert verdict(air, true, true, count=1, first=100, payload_type=0, **same) == "unchecked"


def test_a_forger_who_shares_an_address_is_not_hidden_by_its_owner(air):
    true, validator = air.home.moved(30e3, 0, 900), RangeValidator(air.home)
    for second in range(5):
        verdict(air, air.home.moved(2e3, 0), true, count=1, first=second, validator=validator)
        last = verdict(air, true, true, count=1, first=second, validator=validator)
    assert last == "suspect"


def test_unknown_heights_accuse_nobody_overhead_but_excuse_no_distant_lie(air):
    overhead, far = air.home.moved(500, 0, 2500), air.home.moved(60e3, 0, 2500)
    assert verdict(air, overhead, overhead, altitude_ft=None) == "confirmed"
    assert verdict(air, far, far.moved(-2200, 0), altitude_ft=None) == "suspect"

    sea_level = air.home.moved(0, 0, -air.home.height_m)
    air.home = air.home.moved(0, 0, 1600)
    assert verdict(air, overhead, overhead, validator=RangeValidator(sea_level)) == "suspect"
    doubtful = {"validator": RangeValidator(sea_level, height_is_known=False)}
    assert verdict(air, overhead, overhead, **doubtful) == "confirmed"
    assert verdict(air, far, far.moved(-1900, 0), **doubtful) == "suspect"


def test_no_honest_target_in_a_crowd_is_ever_suspect(air):
    validator = RangeValidator(air.home)
    for address in range(1, 301):
        bearing, range_m = air.rng.uniform(0, 2 * math.pi), air.rng.uniform(0, 200e3)
        true = air.home.moved(range_m * math.sin(bearing), range_m * math.cos(bearing), 2000)
        claim = true.moved(*air.rng.normal(0, 40, 3))
        found = checks(air, true, claim, 5, air.rng.uniform(-1600, 2532), validator, address=address)
        assert found[-1].verdict == "confirmed"
