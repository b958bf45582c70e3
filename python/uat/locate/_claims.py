"""Where a message says that its sender is."""

from __future__ import annotations

import math

from ..adsb import Downlink
from ..geodesy import FOOT_M, KNOT_M_S, Place
from ..message import SECOND_NS
from ._solver import Height
from ._timing import wrapped

TargetKey = tuple[int, int]
"""An address and its qualifier."""

_GEOMETRIC_ERROR_M = 30.0
_PRESSURE_ERROR_M = 150.0  # weather and the geoid
_DEGREE_M = 111_200.0  # good enough for the distance flown in a second


def claimed_height(downlink: Downlink) -> Height | None:
    """The geometric altitude if there is one, else the pressure altitude."""
    if (feet := downlink.geometric_altitude_ft) is not None:
        return Height(feet * FOOT_M, _GEOMETRIC_ERROR_M)
    if (feet := downlink.pressure_altitude_ft) is not None:
        return Height(feet * FOOT_M, _PRESSURE_ERROR_M)
    return None


def claimed_place(downlink: Downlink, time_ns: int, height_m: float) -> Place | None:
    """The reported position, moved on from its time of applicability (Doc 9861, Part I, 3.1.3)."""
    state = downlink.state_vector
    if state is None or state.latitude_deg is None or state.longitude_deg is None:
        return None
    latitude, longitude = state.latitude_deg, state.longitude_deg
    if state.utc_coupled and state.north_kt is not None and state.east_kt is not None and abs(latitude) < 89:
        status = downlink.mode_status
        is_precision = 9 <= state.nic <= 11 or (status is not None and status.nac_p in (10, 11))
        age_s = time_ns % (SECOND_NS // 5 if is_precision else SECOND_NS) / SECOND_NS
        degrees_per_knot = age_s * KNOT_M_S / _DEGREE_M
        latitude += state.north_kt * degrees_per_knot
        longitude += state.east_kt * degrees_per_knot / math.cos(math.radians(latitude))
    return Place(latitude, wrapped(longitude, 360), height_m)
