"""The file that describes an airspace: its tables, their keys and their limits."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..geodesy import FOOT_M, NAUTICAL_MILE_M, Place
from ..simulation import _toml
from ..simulation._scenario_file import MOST_BYTES, MOST_SITES, TOP, Keys, named, open_document
from ..transmit import _checks as checks
from ..transmit._equipment import EQUIPMENT_CLASSES
from ..transmit._scheduler import data_channels
from ..transmit._station import MOST_TARGETS
from ._requirements import REQUIRED_NM
from ._scenario import (
    HIGH_FT,
    LONGEST_S,
    LOW_POWER_CEILING_FT,
    LOW_POWER_CLASSES,
    MOST_TRANSMITTERS,
    Airspace,
    Dme,
    Group,
    Link16,
    Mix,
    Site,
    Station,
)

BUILT_IN = {path.stem: path for path in sorted(Path(__file__).with_name("scenarios").glob("*.toml"))}

_MOST_GROUPS = 1_000
_MOST_RECEIVERS = 16
_MOST_EMITTERS = 8
_MOST_TISB_PER_S = 5_000
_FARTHEST_NM = 500
_MAST_FT = 50.0
_APPROACH_FT = 2_000.0
"""A receiver that is lower than this watches probes at this height (Appendix A, 4.6)."""

_AIRCRAFT = {"sensitivity_dbm": -93.0, "noise_figure_db": 8.0, "co_site": True}
_GROUND = {"sensitivity_dbm": -96.0, "noise_figure_db": 5.0, "co_site": False}

_altitude_ft = checks.number(0, 60_000)
_radius_nm = checks.number(0, _FARTHEST_NM)
_power_dbm = checks.number(-20, 60)
_level_dbm = checks.number(-130, 0)


def _mix(value: Any) -> Mix:
    if not isinstance(value, dict) or not value:
        raise checks.refusal("percentages such as { A3 = 30, A0 = 70 }", value)
    name, share = checks.one_of(EQUIPMENT_CLASSES), checks.number(0, 100)
    mix = {name(key): checks.named(key, share, each) for key, each in value.items()}
    if abs(sum(mix.values()) - 100) > 0.5:
        raise ValueError(f"must add up to 100, not {sum(mix.values()):g}")
    return {key: each for key, each in mix.items() if each}


def _published(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise checks.refusal('ranges such as { A3 = "120", A2 = "40+" }', value)
    name, figure = checks.one_of(REQUIRED_NM), checks.text(r"[0-9]{1,3}\+?", 'a range such as "120" or "40+"')
    return {name(key): checks.named(key, figure, str(each)) for key, each in value.items()}


_TOP: Keys = TOP | {
    "duration_s": checks.integer(1, LONGEST_S),
    "classes": _mix,
    "classes_by_altitude": checks.flag,
    "antennas": checks.one_of(["standard", "isotropic"]),
    "azimuth_spread": checks.one_of(["even", "normal"]),
}
_COORDINATES: Keys = {"latitude": checks.latitude, "longitude": checks.longitude}
_OFFSETS: Keys = dict.fromkeys(("east_nm", "north_nm"), checks.number(-_FARTHEST_NM, _FARTHEST_NM))
_ALTITUDE: Keys = {"altitude_ft": _altitude_ft}
_HEIGHTS: Keys = {"lowest_ft": _altitude_ft, "highest_ft": _altitude_ft, "mean_ft": checks.number(1, 60_000)}
_GROUP: Keys = _HEIGHTS | {
    "radius_nm": _radius_nm,
    "inner_radius_nm": _radius_nm,
    "spread": checks.one_of(["area", "range"]),
    "bearings_deg": checks.list_of(checks.number(0, 360), most=2, least=2),
    "surface": checks.flag,
    "speed_kt": checks.number(0, 1_000),
    "parked_percent": checks.number(0, 100),
    "classes": _mix,
    "power_dbm": _power_dbm,
}
_STATION: Keys = {
    "channels": data_channels,
    "tisb_per_s": checks.integer(0, MOST_TARGETS),
    "power_dbm": _power_dbm,
}
_DME: Keys = {
    "level_dbm": _level_dbm,
    "frequency_mhz": checks.integer(962, 1213),
    "pairs_per_s": checks.number(1, 5_400),
    "spacing_us": checks.number(12, 36),
}
_SITE: Keys = {
    "name": checks.text(r"\w[\w .-]{0,39}", "up to 40 letters, digits, spaces, dots and hyphens in quotes"),
    "equipment_class": checks.one_of(name for name, each in EQUIPMENT_CLASSES.items() if each.receives),
    "sectors": checks.integer(1, 3),
    "sensitivity_dbm": checks.number(-110, -70),
    "noise_figure_db": checks.number(0, 40),
    "full_scale_dbm": checks.number(-120, 60),
    "probe_altitude_ft": _altitude_ft,
    "co_site": checks.flag,
    "published_nm": _published,
}


def load_airspace(source: str | os.PathLike[str]) -> Airspace:
    """Read a built-in scenario by its name, or a file.

    Raises `uat.simulation.ScenarioError` for a mistake in it, and OSError if it is unreadable.
    """
    path = BUILT_IN.get(source, source) if isinstance(source, str) else source
    with open(path, "rb") as file:
        top = open_document(file.read(MOST_BYTES + 1), os.fspath(source))
    for key in ("aircraft", "fleet"):
        if key in top:
            raise top.error(f"[[{key}]] is for uat_tx.py; an airspace has [[traffic]]", key)
    top.allow(_TOP, _COORDINATES, ["version", "traffic", "station", "receiver", "dme", "link16"])
    options: dict[str, Any] = {"classes": {"A1H": 100.0}} | top.given(_TOP)
    centre = Place(*(top.need(key, check) for key, check in _COORDINATES.items()))
    return Airspace(
        name=Path(path).stem,
        groups=_groups(top, centre, options["classes"]),
        sites=_sites(top, centre),
        stations=_stations(top, centre),
        link16=tuple(map(_link16, top.tables("link16", _MOST_EMITTERS))),
        **options,
    )


def _place(table: _toml.Table, centre: Place, altitude_ft: float = 0.0) -> Place:
    """By its coordinates, or by its offset from the centre."""
    offsets = table.given(_OFFSETS)
    if table.given(_COORDINATES):
        _refuse(table, offsets, "with latitude and longitude")
        place = Place(*(table.need(key, check) for key, check in _COORDINATES.items()))
        if (range_nm := centre.range_m(place) / NAUTICAL_MILE_M) > 2 * _FARTHEST_NM:
            limit = f"the limit is {2 * _FARTHEST_NM}; west and south are negative"
            raise table.error(
                f"this is {range_nm:.0f} NM from the scenario's centre, and {limit}", "latitude"
            )
    else:
        place = centre.moved(*(offsets.get(key, 0.0) * NAUTICAL_MILE_M for key in _OFFSETS))
    return Place(place.latitude, place.longitude, altitude_ft * FOOT_M)


def _refuse(table: _toml.Table, keys: Iterable[str], circumstance: str) -> None:
    for key in keys:
        if key in table:
            raise table.error(f"{key} cannot be given {circumstance}", key)


def _groups(top: _toml.Table, centre: Place, mix: Mix) -> tuple[Group, ...]:
    groups, total = [], 0
    for table in top.tables("traffic", _MOST_GROUPS):
        groups.append(_group(table, centre, mix))
        if (total := total + groups[-1].count) > MOST_TRANSMITTERS:
            raise table.error(f"an airspace has at most {MOST_TRANSMITTERS} aircraft and vehicles", "count")
    return tuple(groups)


def _group(table: _toml.Table, centre: Place, mix: Mix) -> Group:
    table.allow(_GROUP, _COORDINATES, _OFFSETS, _ALTITUDE, ["count"])
    values = table.given(_GROUP)
    if values.get("surface"):
        _refuse(table, _HEIGHTS | _ALTITUDE, "on the surface")
    elif "altitude_ft" in table:
        _refuse(table, _HEIGHTS, "with altitude_ft")
        values["lowest_ft"] = values["highest_ft"] = table.need("altitude_ft", _altitude_ft)
    elif not values.keys() & {"highest_ft", "mean_ft"}:
        raise table.error("give altitude_ft, highest_ft or mean_ft, or surface = true")
    group = Group(table.need("count", checks.integer(0, MOST_TRANSMITTERS)), _place(table, centre), **values)
    for low, high in (("lowest_ft", "highest_ft"), ("inner_radius_nm", "radius_nm")):
        if getattr(group, low) > getattr(group, high):
            raise table.error(
                f"{low} ({getattr(group, low):g}) is above {high} ({getattr(group, high):g})", low
            )
    return _below_ceiling(table, group, mix)


def _below_ceiling(table: _toml.Table, group: Group, shared_mix: Mix) -> Group:
    """A mix's low-power classes go to its low aircraft, and those of a shared mix may be in other groups."""
    mix = group.classes or shared_mix
    low_power = [name for name in mix if name in LOW_POWER_CLASSES]
    is_all_low = len(low_power) == len(mix)
    if is_all_low and "highest_ft" not in table:
        group = replace(group, highest_ft=min(group.highest_ft, LOW_POWER_CEILING_FT))
    is_all_high = group.lowest_ft >= LOW_POWER_CEILING_FT
    if (is_all_low and group.highest_ft > LOW_POWER_CEILING_FT) or (
        is_all_high and (is_all_low or (low_power and group.classes))
    ):
        raise table.error(f"class {low_power[0]} stays below {LOW_POWER_CEILING_FT:.0f} ft")
    return group


def _stations(top: _toml.Table, centre: Place) -> tuple[Station, ...]:
    stations: list[Station] = []
    for table in top.tables("station", MOST_SITES):
        table.allow(_STATION, _COORDINATES, _OFFSETS, _ALTITUDE)
        place = _place(table, centre, table.given(_ALTITUDE).get("altitude_ft", _MAST_FT))
        stations.append(Station(place, **table.given(_STATION)))
        if sum(station.tisb_per_s for station in stations) > _MOST_TISB_PER_S:
            raise table.error(f"all stations together send at most {_MOST_TISB_PER_S} a second", "tisb_per_s")
    return tuple(stations)


def _sites(top: _toml.Table, centre: Place) -> tuple[Site, ...]:
    everywhere = _beacons(top)
    tables = named(top.tables("receiver", _MOST_RECEIVERS), "receiver", _SITE)
    if not tables:
        raise top.error("an airspace needs a [[receiver]]")
    return tuple(_site(table, values, centre, everywhere) for table, values in tables)


def _site(table: _toml.Table, values: dict[str, Any], centre: Place, beacons: tuple[Dme, ...]) -> Site:
    table.allow(_SITE, _COORDINATES, _OFFSETS, _ALTITUDE, ["dme"])
    defaults: dict[str, Any]
    if "equipment_class" in values:
        _refuse(table, ["sectors"], "with equipment_class: only a ground station has them")
        altitude_ft = table.need("altitude_ft", _altitude_ft)
        defaults = {**_AIRCRAFT, "probe_altitude_ft": max(altitude_ft, _APPROACH_FT)}
    elif "sectors" not in values:
        raise table.error("give equipment_class for an aircraft, or sectors for a ground station")
    elif values["sectors"] == 2:
        raise table.error("sectors must be 1 or 3, not 2", "sectors")
    else:
        altitude_ft = table.given(_ALTITUDE).get("altitude_ft", _MAST_FT)
        defaults = {**_GROUND, "probe_altitude_ft": HIGH_FT, "equipment_class": None}
    return Site(place=_place(table, centre, altitude_ft), dme=beacons + _beacons(table), **defaults | values)


def _beacons(parent: _toml.Table) -> tuple[Dme, ...]:
    beacons = []
    for table in parent.tables("dme", _MOST_EMITTERS):
        table.allow(_DME)
        table.need("level_dbm", _level_dbm)
        beacons.append(Dme(**table.given(_DME)))
    return tuple(beacons)


def _link16(table: _toml.Table) -> Link16:
    table.allow(Link16._fields)
    return Link16(table.need("level_dbm", _level_dbm), table.need("duty_percent", checks.number(0, 400)))
