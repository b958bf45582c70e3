"""Where things are, as seen from the receiver.

Within some miles the Earth is flat enough, and vectors are complex numbers: east, and north times ``1j``.
"""

from __future__ import annotations

import cmath
import math

from ..geodesy import FOOT_M, KNOT_M_S, NAUTICAL_MILE_M, Place

_DEGREE_M = 60 * NAUTICAL_MILE_M


def offset_m(latitude: float, longitude: float, to_latitude: float, to_longitude: float) -> complex:
    """From one place to another."""
    east_deg = (to_longitude - longitude + 180) % 360 - 180
    return complex(east_deg * math.cos(math.radians(latitude)), to_latitude - latitude) * _DEGREE_M


def velocity_m_s(speed_kt: float | None, track_deg: float | None) -> complex:
    """What has no speed or no track stands still."""
    if speed_kt is None or track_deg is None:
        return 0j
    return cmath.rect(speed_kt * KNOT_M_S, math.radians(90 - track_deg))


def range_and_bearing(site: Place, latitude: float, longitude: float, feet: float) -> tuple[float, int]:
    """The slant range in nautical miles and the true bearing, at any distance."""
    east, north, up = site.offset_m(Place(latitude, longitude, feet * FOOT_M))
    return math.hypot(east, north, up) / NAUTICAL_MILE_M, round(math.degrees(math.atan2(east, north))) % 360
