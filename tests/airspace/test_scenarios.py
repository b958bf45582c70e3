"""The built-in scenarios have the standard's traffic, and a mistake in a file is named."""

import codecs
import dataclasses
from collections import Counter

import numpy as np
import pytest
from gnuradio.uat.airspace import _scenario_file as schema
from gnuradio.uat.airspace import load_airspace
from gnuradio.uat.airspace._population import CLASSES, populate
from gnuradio.uat.airspace._traffic import TISB_SERVICE, UPLINK_SERVICE, transmissions
from gnuradio.uat.simulation import ScenarioError

RECEIVER = "\n[[receiver]]\nsectors = 1\n"


def shares(population, chosen):
    counts = Counter(CLASSES[each][:2] for each in population.equipment[chosen])
    return {name: round(100 * count / chosen.sum()) for name, count in counts.items()}


def test_los_angeles():
    airspace = load_airspace("la2020")
    people = populate(airspace)
    is_aircraft, flies = people.equipment != CLASSES.index("B2"), ~people.surface
    east_m, north_m, _ = airspace.sites[-1].place.axes @ (people.start_m - airspace.sites[-1].place.ecef).T
    range_nm = np.hypot(east_m, north_m) / 1852
    assert (is_aircraft.sum(), (~is_aircraft).sum(), (is_aircraft & ~flies).sum()) == (2694, 300, 225)
    assert (flies & (range_nm < 225)).sum() == 1180
    assert (is_aircraft & (range_nm < 60)).sum() == pytest.approx(471, abs=25)
    assert np.mean(((east_m < 0) & (north_m < 0))[flies & (range_nm > 100)]) == pytest.approx(
        1 / 16, abs=0.005
    )
    assert people.altitude_ft[flies].mean() == pytest.approx(5500, rel=0.06)
    assert shares(people, is_aircraft) == {"A3": 30, "A2": 10, "A1": 40, "A0": 20}
    for name, low, high in [("A0", 38.5, 42.5), ("A2", 42, 46), ("A3", 50, 54), ("B2", 28, 32)]:
        powers = people.power_dbm[people.equipment == CLASSES.index(name)]
        assert (powers.min(), powers.max()) == pytest.approx((low, high), abs=0.1)
    assert (
        people.altitude_ft[np.isin(people.equipment, [CLASSES.index("A0"), CLASSES.index("A1L")])].max()
        < 18000
    )


def test_core_europe():
    people = populate(load_airspace("ce2015"))
    is_aircraft, flies = people.equipment != CLASSES.index("B2"), ~people.surface
    assert (is_aircraft.sum(), (~is_aircraft).sum()) == (2091, 500)
    assert np.mean(people.altitude_ft[flies] > 10000) == pytest.approx(0.6, abs=0.02)
    assert shares(people, flies) == {"A3": 30, "A2": 30, "A1": 30, "A0": 10}
    assert shares(people, people.altitude_ft > 25000) == {"A3": 100}


def test_a_station_never_overlaps_itself():
    hotspot = load_airspace("tisb-hotspot")
    sent = next(transmissions(hotspot, populate(hotspot)))
    assert Counter(sent.service) == {TISB_SERVICE: 800, UPLINK_SERVICE: 4}
    tisb = np.sort(sent.mso[sent.service == TISB_SERVICE])
    assert np.diff(tisb).min() >= 2
    assert sent.mso[sent.service == UPLINK_SERVICE].max() < 752 <= tisb[0] < tisb[-1] < 3952


def test_a_group_of_low_power_stays_low(airspace):
    people = populate(
        airspace(f"classes = {{ A0 = 100 }}\n[[traffic]]\ncount = 500\nmean_ft = 9000{RECEIVER}")
    )
    assert 15000 < people.altitude_ft.max() < 18000


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_copy_saved_on_windows_is_the_same(tmp_path, encoding):
    path = tmp_path / "la2020.toml"
    path.write_bytes(codecs.encode(schema.BUILT_IN["la2020"].read_text().replace("\n", "\r\n"), encoding))
    assert load_airspace(path) == load_airspace("la2020")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("duration_s = 3601", "4: duration_s must be a whole number from 1 to 3600"),
        ("classes = { A3 = 30, A0 = 30 }", "4: classes must add up to 100, not 60"),
        ("classes = { A9 = 100 }", "4: classes must be one of A0, "),
        (
            "[[traffic]]\ncount = 5\nradius = 3",
            "6: traffic 1: there is no key 'radius' here; did you mean radius_nm",
        ),
        ("[[traffic]]\ncount = 5", "4: traffic 1: give altitude_ft"),
        ("[[traffic]]\nsurface = true", "4: traffic 1: count is missing"),
        (
            "[[traffic]]\ncount = 5\nsurface = true\nmean_ft = 9",
            "7: traffic 1: mean_ft cannot be given on the",
        ),
        ("[[traffic]]\ncount = 5\nlowest_ft = 9\nhighest_ft = 3", r"6: traffic 1: lowest_ft \(9\) is above"),
        (
            "[[traffic]]\ncount = 5\naltitude_ft = 30000\nclasses = { A0 = 100 }",
            "4: traffic 1: class A0 stays",
        ),
        ("[[traffic]]\ncount = 20000\nsurface = true\n" * 2, "8: traffic 2: an airspace has at most 30000"),
        ("[[station]]\nlatitude = 40\nlongitude = 80", "5: station 1: this is 5.* NM from .* west and south"),
        ("[[station]]\nlatitude = 40", "4: station 1: longitude is missing"),
        ("[[station]]\ntisb_per_s = 1000\n" * 6, "15: station 6: all stations together send at most 5000"),
        ("[[receiver]]\nsectors = 2", "5: receiver 1: sectors must be 1 or 3"),
        ("[[receiver]]\naltitude_ft = 5", "4: receiver 1: give equipment_class for an aircraft, or sectors"),
        ("[[receiver]]\nequipment_class = 'B2'", "5: receiver 1: equipment_class must be one of"),
        ("[[receiver]]\nsectors = 1\nname = '=1+1'", "6: receiver 1: name must be"),
        ("[[receiver]]\nsectors = 1\ndme = [{ level_dbm = 66 }]", "6: receiver 1, dme 1: level_dbm must be"),
        ("[[fleet]]\ncount = 3", r"4: \[\[fleet\]\] is for uat_tx.py"),
        ("seed = ", "4: not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_line(airspace, text, complaint):
    with pytest.raises(ScenarioError, match=f"mine.toml:{complaint}"):
        airspace(text + RECEIVER)


def test_the_limits_hold_for_the_library_too():
    with pytest.raises(ValueError, match="at most 30000 aircraft and vehicles"):
        load_airspace("la2020").scaled(11)
    with pytest.raises(ValueError, match="duration_s must be"):
        dataclasses.replace(load_airspace("la2020"), duration_s=0)


def test_the_manual_names_every_key(root):
    manual = (root / "docs/airspace.md").read_text()
    tables = schema._TOP, schema._OFFSETS, schema._GROUP, schema._STATION, schema._DME, schema._SITE
    assert [key for table in tables for key in table if f"`{key}" not in manual] == []
