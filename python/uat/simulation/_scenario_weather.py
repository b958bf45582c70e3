"""The weather in a scenario's station: text reports, flight restrictions and rain."""

from __future__ import annotations

import math
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from .. import fisb
from ..geodesy import NAUTICAL_MILE_M, Place
from ..transmit import _checks as checks
from ..transmit._station import MOST_FRAMES, frames_of, text_frames
from ..uplink import InformationFrame
from ._toml import Table

KEYS = ("text", "tfr", "rain")

_MOST_ITEMS = 1_000
_MOST_CELLS = 50
_RADAR_RANGE_NM = 250
_CLEAR_MARGIN_NM = 75
_GRID_POINTS = 500

_report = checks.text(r".{1,10000}", "a report in quotes")
_TFR: dict[str, checks.Check[Any]] = {
    "number": checks.integer(0, 9_999),
    "text": _report,
    "radius_nm": checks.number(0.2, 102.2),
    "floor_ft": checks.integer(0, 63_500),
    "ceiling_ft": checks.integer(0, 63_500),
}
_RAIN: dict[str, checks.Check[Any]] = {"radius_nm": checks.number(1, 100), "dbz": checks.number(5, 75)}


class _Cell(NamedTuple):
    """A shower. Its longitude is counted from the station's."""

    latitude: float
    longitude: float
    radius_nm: float = 10.0
    dbz: float = 50.0


def utc_time(value: object) -> datetime:
    """The check of a TOML date and time."""
    if not isinstance(value, datetime) or value.tzinfo is None or not 1971 <= value.year < 2200:
        shown = value.isoformat() if hasattr(value, "isoformat") else value
        raise checks.refusal(
            "a time from 1971 to 2199 with its zone, unquoted, as in 2026-06-01T12:00:00Z", shown
        )
    return value.astimezone(UTC)


def frames(station: Table, place: Place, start: datetime) -> tuple[InformationFrame, ...]:
    """Everything that a station's table asks it to broadcast, dated at the scenario's start."""
    made: list[InformationFrame] = []
    if "text" in station:
        reports = checks.list_of(lambda text: _text(_report(text), start), _MOST_ITEMS)
        made += [frame for report in station.need("text", reports) for frame in report]
    for number, table in enumerate(station.tables("tfr", _MOST_ITEMS), 1):
        made += _tfr(table, number, start)
    if cells := [_cell(table, place) for table in station.tables("rain", _MOST_CELLS)]:
        with station.blame("rain"):
            made += frames_of(_radar_image(cells, place.longitude, start))
    if len(made) > MOST_FRAMES:
        raise station.error(f"the weather takes {len(made)} frames, but a station holds {MOST_FRAMES}")
    return tuple(made)


def _text(report: str, start: datetime) -> list[InformationFrame]:
    try:
        return text_frames(report, int(start.timestamp()))
    except ValueError as error:
        raise ValueError(f"cannot be sent: {error}") from None


def _position(table: Table) -> tuple[float, float]:
    return table.need("latitude", checks.latitude), table.need("longitude", checks.longitude)


def _tfr(table: Table, number: int, start: datetime) -> list[InformationFrame]:
    table.allow(_TFR, ["latitude", "longitude", "start", "end"])
    latitude, longitude = _position(table)
    values = {"number": number, "text": "TEMPORARY FLIGHT RESTRICTION", "radius_nm": 3.0, "start": start}
    values |= table.given({**_TFR, "start": utc_time, "end": utc_time})
    options: dict[str, Any] = {"end": start + timedelta(days=1), **values}
    with table.blame():
        return frames_of(fisb.make_tfr(latitude=latitude, longitude=longitude, **options))


def _cell(table: Table, station: Place) -> _Cell:
    table.allow(_RAIN, ["latitude", "longitude"])
    latitude, longitude = _position(table)
    if station.range_m(Place(latitude, longitude)) > _RADAR_RANGE_NM * NAUTICAL_MILE_M or abs(latitude) > 80:
        raise table.error(
            f"rain must be within {_RADAR_RANGE_NM} NM of its station and 80 degrees of the equator"
        )
    return _Cell(latitude, math.remainder(longitude - station.longitude, 360), **table.given(_RAIN))


def _radar_image(cells: list[_Cell], station_longitude: float, time: datetime) -> list[fisb.Product]:
    """Regional NEXRAD in which each cell falls evenly from its peak at the centre to 5 dBZ at its radius."""
    reach = (max(cell.radius_nm for cell in cells) + _CLEAR_MARGIN_NM) / 60
    squeeze = math.cos(math.radians(cells[0].latitude))
    north, south = max(c.latitude for c in cells) + reach, min(c.latitude for c in cells) - reach
    west = min(cell.longitude for cell in cells) - reach / squeeze
    east = max(cell.longitude for cell in cells) + reach / squeeze
    centres = (np.arange(_GRID_POINTS) + 0.5) / _GRID_POINTS
    latitudes, longitudes = north + (south - north) * centres[:, None], west + (east - west) * centres

    dbz = np.zeros((_GRID_POINTS, _GRID_POINTS))
    for cell in cells:
        away = (
            60 * np.hypot(latitudes - cell.latitude, (longitudes - cell.longitude) * squeeze) / cell.radius_nm
        )
        dbz = np.maximum(dbz, np.where(away <= 1, cell.dbz + (5 - cell.dbz) * away, 0))
    true_west = math.remainder(station_longitude + west, 360)
    return fisb.make_nexrad(dbz, time, north=north, south=south, west=true_west, east=true_west + east - west)
