"""Positions found from times of arrival, as JSON and as a GDL 90 own-ship report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import position
from ..geodesy import FOOT_M
from . import gdl90
from ._cockpit import own_report
from ._compact import json_line
from ._dump978 import QUALIFIERS

if TYPE_CHECKING:
    from ..locate import Ellipse, Fix, OwnFix, Place

__all__ = ["format_line", "own_dict", "ownship", "target_dict"]

_SLOWEST_KT = 30.0
"""Below this, the track is mostly noise."""


def target_dict(fix: Fix) -> dict[str, Any]:
    """A fix by multilateration."""
    fields = {
        "time": fix.time_ns // 1000 / 1e6,
        "address": f"{fix.downlink.address:06x}",
        "address_qualifier": QUALIFIERS[fix.downlink.qualifier],
        **_position(fix.place, fix.ellipse),
        "altitude_error_ft": round(fix.height_error_m / FOOT_M),
        "receivers": fix.sites,
        "checked": fix.checked,
    }
    if fix.reported_distance_m is not None:
        fields["reported_distance_m"] = round(fix.reported_distance_m, 1)
    return fields


def own_dict(fix: OwnFix) -> dict[str, Any]:
    """A fix by backup navigation."""
    return {
        "time": fix.time_ns // 1000 / 1e6,
        **_position(fix.place, fix.ellipse),
        "ground_speed_kt": round(fix.ground_speed_kt),
        "track_deg": round(fix.track_deg) % 360,
        "time_error_ns": round(fix.time_error_ns),
        "sample_clock_ppm": round(fix.sample_clock_ppm, 3),
        "stations": fix.stations,
    }


def format_line(fields: dict[str, Any]) -> str:
    """Either of those as a line of JSON, with its line feed."""
    return json_line(fields)


def ownship(fix: OwnFix) -> bytes:
    """A framed own-ship report, marked as coarse by its accuracy, its unknown integrity and its name."""
    return gdl90.ownship(own_report(as_position(fix)))


def as_position(fix: OwnFix) -> position.Fix:
    """The same fix, in the terms in which GNSS gives one. The height was given, and stands for both kinds."""
    feet = fix.place.height_m / FOOT_M
    return position.Fix(
        fix.place.latitude,
        fix.place.longitude,
        geometric_altitude_ft=feet,
        pressure_altitude_ft=feet,
        speed_kt=fix.ground_speed_kt,
        track_deg=fix.track_deg if fix.ground_speed_kt >= _SLOWEST_KT else None,
        horizontal_error_m=fix.ellipse.semi_major_m,
        is_coarse=True,
    )


def _position(place: Place, ellipse: Ellipse) -> dict[str, Any]:
    return {
        "lat": round(place.latitude, 6),
        "lon": round(place.longitude, 6),
        "altitude_ft": round(place.height_m / FOOT_M),
        "semi_major_m": round(ellipse.semi_major_m, 1),
        "semi_minor_m": round(ellipse.semi_minor_m, 1),
        "bearing_deg": round(ellipse.bearing_deg, 1),
    }
