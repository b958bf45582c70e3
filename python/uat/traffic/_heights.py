"""How far a target is above the receiver, which has GNSS but no altimeter."""

from __future__ import annotations

import statistics
from collections.abc import Iterable
from typing import NamedTuple

from ..geodesy import NAUTICAL_MILE_M
from ..position import Fix
from ._nearby import offset_m
from ._target import Target

# Within these, the air is much the same as ours.
_SAME_AIR_M = 40 * NAUTICAL_MILE_M
_SAME_AIR_FT = 3000


class Height(NamedTuple):
    above_ft: float
    is_geometric: bool
    """It compares GNSS with GNSS, and so owes nothing to the weather."""


def height_above(target: Target, fix: Fix, excess_ft: float | None) -> Height | None:
    """`excess_ft` is our height less our pressure altitude. Without it, the air is taken as standard."""
    feet = target._current_geometric_altitude_ft
    if feet is not None and fix.geometric_altitude_ft is not None:
        return Height(feet - fix.geometric_altitude_ft, True)
    if fix.height_ft is None:
        return None
    if target.pressure_altitude_ft is None:
        return None if feet is None else Height(feet - fix.height_ft, False)
    if fix.pressure_altitude_ft is not None:
        own_ft = fix.pressure_altitude_ft
    elif excess_ft is not None:
        own_ft = fix.height_ft - excess_ft
    else:
        own_ft = fix.height_ft if fix.msl_altitude_ft is None else fix.msl_altitude_ft
    return Height(target.pressure_altitude_ft - own_ft, False)


def excess_nearby_ft(fix: Fix, targets: Iterable[Target]) -> float | None:
    """Height less pressure altitude, by the aircraft around us that report both."""
    if fix.geometric_altitude_ft is None:
        return None
    excesses = [
        feet - each.pressure_altitude_ft
        for each in targets
        if (feet := each._current_geometric_altitude_ft) is not None
        and each.pressure_altitude_ft is not None
        and abs(feet - fix.geometric_altitude_ft) < _SAME_AIR_FT
        and (place := each._coordinates)
        and abs(offset_m(*fix.coordinates, *place)) < _SAME_AIR_M
    ]
    return statistics.median(excesses) if excesses else None
