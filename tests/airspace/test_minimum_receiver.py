"""The minimum receiver just meets the requirements that its parameters come from."""

import dataclasses

import numpy as np
import pytest
from gnuradio.uat.airspace import load_airspace
from gnuradio.uat.airspace._minimum import MinimumReceiver
from gnuradio.uat.airspace._propagation import Air
from gnuradio.uat.airspace._pulses import draw_pulses
from gnuradio.uat.airspace._scenario import Dme
from gnuradio.uat.airspace._traffic import BASIC, LONG, UPLINK

QUIET = dataclasses.replace(load_airspace("la2020"), link16=())


def success(level_dbm, kind=LONG, equipment="A2", dme=(), others=(), seconds=4):
    """`others` are the levels and the delays of long messages that come with each wanted one."""
    site = dataclasses.replace(QUIET.sites[0], equipment_class=equipment, co_site=False, dme=dme)
    wanted_s = np.arange(0.01, 0.99, 5e-3 if kind == UPLINK else 9.1e-4)
    count, (levels_dbm, delays_s) = len(wanted_s), np.array([(level_dbm, 0), *others]).T
    time_s = (delays_s[:, None] + wanted_s).ravel()
    kinds, levels = np.repeat([kind] + [LONG] * len(others), count), np.repeat(levels_dbm, count)[None]
    air = [
        Air(i, None, None, kinds, time_s, None, levels, draw_pulses(QUIET, site, i)) for i in range(seconds)
    ]
    return np.mean([each[0, :count] for each in MinimumReceiver().receive(QUIET, None, site, air)])


@pytest.mark.parametrize("equipment", ["A2", "A3"])
@pytest.mark.parametrize(("kind", "level_dbm"), [(LONG, -93), (BASIC, -94), (UPLINK, -91)])
def test_sensitivity(equipment, kind, level_dbm):
    assert success(level_dbm, kind, equipment, seconds=10) == pytest.approx(0.9, abs=0.02)
    assert success(level_dbm - 3, kind, equipment, seconds=1) < 0.01


@pytest.mark.parametrize("level_dbm", [-90, -50, -10])
def test_dynamic_range(level_dbm):
    assert success(level_dbm) > 0.999


@pytest.mark.parametrize(("equipment", "margin_db"), [("A0", 4), ("A3", 9)])
def test_overlap(equipment, margin_db):
    assert success(-80, LONG, equipment, others=[(-80 - margin_db, 0)]) == pytest.approx(0.9, abs=0.02)
    assert success(-80, LONG, equipment, others=[(-80, 0)], seconds=1) == 0


def test_two_interferers_do_more_harm_than_one_of_their_power():
    assert success(-70, others=[(-78, 0), (-78, 0)]) < 0.5 < 0.95 < success(-70, others=[(-75, 0)])


def test_the_code_corrects_a_short_overlap_and_no_more():
    def overlapped(count):
        return success(-80, others=[(-40, (53 - count) * 7.68e-6)], seconds=1)

    assert overlapped(6) == 1
    assert overlapped(10) < 0.01


def test_a_stronger_message_that_starts_later_is_received():
    assert success(-60, others=[(-80, -100e-6)], seconds=1) == 1


@pytest.mark.parametrize(
    ("equipment", "wanted_dbm", "beacon", "required"),
    [
        ("A2", -87, Dme(-56, 979), 0.9),
        ("A2", -87, Dme(-70, 978), 0.9),
        ("A3", -87, Dme(-43, 979), 0.9),
        ("A3", -87, Dme(-79, 978), 0.9),
        ("A2", -90, Dme(-36, 980), 0.99),
        ("A3", -90, Dme(-36, 980), 0.99),
    ],
)
def test_dme(equipment, wanted_dbm, beacon, required):
    lost = 1 - success(wanted_dbm, LONG, equipment, (beacon,), seconds=12)
    assert lost == pytest.approx(1 - required, abs=0.008)
    assert lost > 0.002
