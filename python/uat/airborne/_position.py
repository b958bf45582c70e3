"""From a satellite receiver's fixes to a transmitter's inputs, and back."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from typing import Any

from ..message import SECOND_NS
from ..position import Fix, accuracy_m
from ..transmit._inputs import checked
from ._unit import Unit

_FIELDS = {
    "latitude": "latitude_deg",
    "longitude": "longitude_deg",
    "geometric_altitude_ft": "geometric_altitude_ft",
    "speed_kt": "speed_kt",
    "track_deg": "track_deg",
    "climb_fpm": "climb_fpm",
}
_ACCURACIES = ("nac_p", "nac_v", "gva")
_USUAL_AGES_NS = range(-SECOND_NS // 2, SECOND_NS)
_BELIEVABLE_AGES_NS = range(-SECOND_NS // 2, 10 * SECOND_NS)
"""Older fixes are from a log that is played again."""
_FIXES_TO_SET_BY = 3
_STREAM_DELAY_NS = SECOND_NS // 10
"""By this much the samples, and so the unit's time, may lag."""


def inputs_of(fix: Fix) -> dict[str, Any]:
    """What the fix lacks, or has beyond an input's range, is withdrawn. It has no integrity, so no NIC."""
    inputs: dict[str, Any] = dict.fromkeys(_FIELDS)
    for name, field in _FIELDS.items() if fix.is_valid else ():
        with contextlib.suppress(ValueError):
            inputs |= checked({name: getattr(fix, field)})
    return inputs | {name: code for name in _ACCURACIES if (code := getattr(fix, name)) or not fix.is_valid}


def fix_of(inputs: Mapping[str, Any]) -> Fix:
    fields: dict[str, Any] = {field: inputs.get(name) for name, field in _FIELDS.items()}
    if bound_m := accuracy_m(inputs.get("nac_p", 0)):
        fields["horizontal_error_m"] = math.nextafter(bound_m, 0)
    return Fix(pressure_altitude_ft=inputs.get("pressure_altitude_ft"), **fields)


class PositionInput:
    """Gives a unit on a radio each fix as it comes.

    Args:
        sets_time: whether the fixes know the time of day better than the radio does.
    """

    def __init__(self, unit: Unit, sets_time: bool) -> None:
        self._unit, self._sets_time = unit, sets_time
        self._untimely = 0

    def take(self, fix: Fix) -> None:
        """Unless both keep UTC, a fix can only be taken to be true now."""
        unit, time_ns = self._unit, None
        if fix.time_ns is not None:
            if self._sets_time:
                self._check_clock(unit.unix_ns - fix.time_ns)
            if not unit.status.utc and unit.unix_ns - fix.time_ns in _BELIEVABLE_AGES_NS:
                time_ns = fix.time_ns
        unit.update(time_ns, **inputs_of(fix))

    def _check_clock(self, age_ns: int) -> None:
        self._untimely = 0 if age_ns in _USUAL_AGES_NS else self._untimely + 1
        if self._untimely >= _FIXES_TO_SET_BY:
            self._unit.renumber(-((age_ns + _STREAM_DELAY_NS) // SECOND_NS))
            self._untimely = 0
