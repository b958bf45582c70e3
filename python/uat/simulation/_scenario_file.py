"""The scenario file: its tables, their keys and their limits."""

from __future__ import annotations

import os
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from ..geodesy import FOOT_M, Place
from ..transmit import _checks as checks
from ..transmit._channel_plan import EQUAL_BLOCKS
from ..transmit._equipment import EQUIPMENT_CLASSES
from ..transmit._inputs import INPUTS
from ..transmit._installation import SETTINGS, Installation
from ..transmit._route import HIGHEST_FT, LOWEST_FT, Route, Waypoint
from ..transmit._scheduler import data_channels
from ..transmit._station import MOST_TARGETS
from . import _scenario_weather as weather
from . import _toml
from ._fleet import fleet
from ._scenario import Aircraft, Event, Receiver, Scenario, Signal, Station
from ._toml import ScenarioError, Table

VERSION = 1
MOST_BYTES = 1 << 20
MOST_AIRCRAFT = 5_000
MOST_SITES = 64
MOST_STEPS = 1_000
LONGEST_S = 86_400

_DEFAULT_START = datetime(2026, 1, 1, 12, tzinfo=UTC)
_STATION_DBM = 47.0

Keys = dict[str, checks.Check[Any]]
_name = checks.text(r"[^\x00-\x1f]{1,64}", "a name of up to 64 characters in quotes")
# A bare 123456 would be read as decimal, which no one who writes an address means.
_address = checks.text("[0-9A-Fa-f]{6}", 'six hexadecimal digits in quotes, such as "F00001"')
_altitude_ft = checks.number(LOWEST_FT, HIGHEST_FT)
_clock_ppm = checks.number(-200, 200)

TOP: Keys = {
    "description": checks.text(".{0,1000}", "a text of up to 1,000 characters"),
    "seed": checks.integer(0, 2**32 - 1),
}
_PLACE = ("latitude", "longitude", "altitude_ft")
_COURSE: Keys = {
    "speed_kt": checks.speed_kt,
    "track_deg": checks.degrees,
    "climb_fpm": checks.climb_fpm,
    "stop": checks.flag,
}
_MOTION = (*_PLACE, *_COURSE, "route")
_SIGNAL: Keys = {
    "power_dbm": checks.number(-100, 70),
    "clock_ppm": _clock_ppm,
    "timing_error_ns": checks.number(-1e8, 1e8),
    "timing_jitter_ns": checks.number(0, 1e6),
    "modulation_index": checks.number(0.4, 1),
}
_FROM_THE_ROUTE = {*_MOTION, "north_kt", "east_kt", "geometric_altitude_ft", "pressure_altitude_ft"}
_CHANGEABLE: Keys = {
    **{name: each.check for name, each in INPUTS.items() if name not in _FROM_THE_ROUTE},
    "pressure_offset_ft": checks.number(-5_000, 5_000),
    "false_east_m": checks.number(-1e6, 1e6),
    "false_north_m": checks.number(-1e6, 1e6),
    "position_lost": checks.flag,
    "silent": checks.flag,
}
_RELAY: Keys = {"relay": _name, "service": checks.one_of(["adsr", "tisb", "tisb_track"])}
_STATION: Keys = {
    "name": _name,
    "channels": data_channels,
    "site_id": checks.integer(0, 15),
    "utc_coupled": checks.flag,
    "repeat_s": checks.integer(1, LONGEST_S),
}
_RECEIVER: Keys = {
    "name": _name,
    "noise_figure_db": checks.number(0, 60),
    "noise": checks.flag,
    "clock_ppm": _clock_ppm,
    "full_scale_dbm": checks.number(-120, 60),
}
_FLEET: Keys = {
    "radius_nm": checks.number(0, 500),
    "lowest_ft": _altitude_ft,
    "highest_ft": _altitude_ft,
    "equipment_class": SETTINGS["equipment_class"],
}


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file. Raises `ScenarioError` for a mistake in it, and OSError if it is unreadable."""
    with open(path, "rb") as file:
        return parse_scenario(file.read(MOST_BYTES + 1), os.fspath(path))


def parse_scenario(document: str | bytes, source: str = "scenario") -> Scenario:
    """Read the contents of a scenario file. ``source`` is what a `ScenarioError` calls it."""
    top = open_document(document, source)
    top.allow(TOP, ["version", "start", "duration_s", "aircraft", "fleet", "station", "receiver"])
    options = top.given(TOP)
    start = top.need("start", weather.utc_time) if "start" in top else _DEFAULT_START
    stations = _stations(top, start)
    return Scenario(
        start_ns=(start - datetime.fromtimestamp(0, UTC)) // timedelta(microseconds=1) * 1000,
        duration_s=top.need("duration_s", checks.number(0.001, LONGEST_S)),
        aircraft=_all_aircraft(top, stations, options.get("seed", 0)),
        stations=stations,
        receivers=_receivers(top),
        **options,
    )


def open_document(document: str | bytes, source: str) -> Table:
    """The top table of a scenario of any kind, once its size and its version have been checked."""
    if len(document) > MOST_BYTES:
        raise ScenarioError(f"{source}: a scenario is a TOML file of at most {MOST_BYTES >> 20} MiB")
    text = document if isinstance(document, str) else _toml.decode_text(document, source)
    top = _toml.parse(text, source)
    if "version" not in top:
        raise top.error(f"a scenario starts with: version = {VERSION}")
    top.need("version", _version)
    return top


def _version(value: object) -> int:
    if type(value) is not int or value != VERSION:
        raise checks.refusal(f"{VERSION}, the only one that this release reads", value)
    return VERSION


def _place(table: Table, altitude_ft: float = 0.0) -> Place:
    return Place(
        table.need("latitude", checks.latitude),
        table.need("longitude", checks.longitude),
        table.given({"altitude_ft": _altitude_ft}).get("altitude_ft", altitude_ft) * FOOT_M,
    )


def _route(table: Table) -> Route:
    start, course = _place(table), table.given(_COURSE)
    waypoints = [Waypoint(start, course.get("speed_kt", 0.0))]
    for point in table.tables("route", MOST_STEPS):
        point.allow(_PLACE, ["speed_kt"])
        place = _place(point, waypoints[-1].place.height_m / FOOT_M)
        waypoints.append(Waypoint(place, point.given(_COURSE).get("speed_kt", waypoints[-1].speed_kt)))
    for key in ("track_deg", "climb_fpm") if waypoints[1:] else ("stop",):
        if key in course:
            raise table.error(f"{key} cannot be given with{'' if waypoints[1:] else 'out'} a route", key)
    with table.blame("route"):
        return Route(start, waypoints=waypoints[1:], **course)


def _signal(table: Table, power_dbm: float) -> Signal:
    return Signal(**{"power_dbm": power_dbm} | table.given(_SIGNAL))


def named(tables: list[Table], kind: str, keys: Keys) -> list[tuple[Table, dict[str, Any]]]:
    """Each table with its values, among which is a name that no other has."""
    by_name: dict[str, tuple[Table, dict[str, Any]]] = {}
    for number, table in enumerate(tables, 1):
        values = {"name": f"{kind}{number}"} | table.given(keys)
        if values["name"] in by_name:
            raise table.error(f"another {kind} is also named {values['name']!r}")
        by_name[values["name"]] = table, values
    return list(by_name.values())


def _receivers(top: Table) -> tuple[Receiver, ...]:
    receivers = []
    for table, values in named(top.tables("receiver", MOST_SITES), "receiver", _RECEIVER):
        table.allow(_RECEIVER, _MOTION)
        receivers.append(Receiver(route=_route(table), **values))
    return tuple(receivers)


def _stations(top: Table, start: datetime) -> tuple[Station, ...]:
    stations: list[Station] = []
    for table, values in named(top.tables("station", MOST_SITES), "station", _STATION):
        table.allow(_STATION, _PLACE, _SIGNAL, weather.KEYS)
        place, block = _place(table), len(stations) % len(EQUAL_BLOCKS)
        values.setdefault("channels", EQUAL_BLOCKS[block])
        values.setdefault("site_id", block + 1)
        frames = weather.frames(table, place, start)
        stations.append(
            Station(route=Route(place), signal=_signal(table, _STATION_DBM), frames=frames, **values)
        )
    return tuple(stations)


def _all_aircraft(top: Table, stations: Sequence[Station], seed: int) -> tuple[Aircraft, ...]:
    aircraft = [_aircraft(table, stations) for table in top.tables("aircraft", MOST_AIRCRAFT)]
    if sum(each.relay is not None for each in aircraft) > MOST_TARGETS:
        raise top.error(f"at most {MOST_TARGETS} aircraft may be relayed", "aircraft")
    for table in top.tables("fleet", MOST_SITES):
        table.allow(_FLEET, ["count", "latitude", "longitude"])
        count = table.need("count", checks.integer(0, MOST_AIRCRAFT))
        if len(aircraft) + count > MOST_AIRCRAFT:
            raise table.error(f"a scenario has at most {MOST_AIRCRAFT} aircraft in all", "count")
        with table.blame():
            aircraft += fleet(count, _place(table), seed, aircraft, **table.given(_FLEET))
    return tuple(aircraft)


def _aircraft(table: Table, stations: Sequence[Station]) -> Aircraft:
    table.allow(SETTINGS, _MOTION, _SIGNAL, _CHANGEABLE, _RELAY, ["event"])
    table.need("address", _address)
    relay = _relay(table, stations)
    # Receivers tell TIS-B from ADS-R by its lack of a category, and neither carries the squawk by turns.
    defaults: dict[str, Any] = {"alternate_squawk": False} if relay else {}
    if relay.get("service", "adsr") != "adsr":
        defaults["category"] = 0
    with table.blame():
        installation = Installation(**defaults | table.given(SETTINGS))
    events = sorted(map(_event, table.tables("event", MOST_STEPS)), key=lambda event: event.at_s)
    signal = _signal(table, EQUIPMENT_CLASSES[installation.equipment_class].power_dbm)
    return Aircraft(installation, _route(table), signal, table.given(_CHANGEABLE), tuple(events), **relay)


def _relay(table: Table, stations: Sequence[Station]) -> dict[str, Any]:
    values = table.given(_RELAY)
    if not values:
        return values
    name = table.need("relay", _name)
    site_ids = {station.name: station.site_id for station in stations}
    if name not in site_ids:
        hint = checks.suggestion(name, site_ids) if site_ids else ""
        raise table.error(f"there is no station {name!r}{hint}", "relay")
    if not site_ids[name]:
        raise table.error(f"station {name!r} has site_id 0, which means that it relays nothing", "relay")
    for key in _SIGNAL:
        if key in table:
            raise table.error(f"{key} belongs to the station, which transmits for this aircraft", key)
    return values


def _event(table: Table) -> Event:
    table.allow(_CHANGEABLE, ["at_s"])
    return Event(table.need("at_s", checks.number(0, LONGEST_S)), table.given(_CHANGEABLE))
