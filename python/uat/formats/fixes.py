"""Positions found from times of arrival, as JSON and as a GDL 90 own-ship report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..geodesy import FOOT_M, NAUTICAL_MILE_M
from . import gdl90
from ._compact import json_line
from ._dump978 import QUALIFIERS

if TYPE_CHECKING:
    from ..locate import Ellipse, Fix, OwnFix, Place

__all__ = ["format_line", "own_dict", "ownship", "target_dict"]

_COARSE_NAC_P = {6: 0.3, 5: 0.5, 4: 1.0, 3: 2.0, 2: 4.0, 1: 10.0}
"""Accuracy codes and their 95 % radii in NM. The better codes would pass for GNSS, and are never sent."""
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
    radius_nm = fix.ellipse.semi_major_m / NAUTICAL_MILE_M
    is_moving = fix.ground_speed_kt >= _SLOWEST_KT
    report = gdl90.Report(
        latitude_deg=fix.place.latitude,
        longitude_deg=fix.place.longitude,
        pressure_altitude_ft=fix.place.height_m / FOOT_M,
        nic=0,
        nac_p=next((code for code, limit in _COARSE_NAC_P.items() if radius_nm < limit), 0),
        speed_kt=fix.ground_speed_kt,
        direction_deg=fix.track_deg if is_moving else None,
        call_sign="COARSE",
    )
    return gdl90.ownship(report)


def _position(place: Place, ellipse: Ellipse) -> dict[str, Any]:
    return {
        "lat": round(place.latitude, 6),
        "lon": round(place.longitude, 6),
        "altitude_ft": round(place.height_m / FOOT_M),
        "semi_major_m": round(ellipse.semi_major_m, 1),
        "semi_minor_m": round(ellipse.semi_minor_m, 1),
        "bearing_deg": round(ellipse.bearing_deg, 1),
    }
