"""What a transmitter is told, and how long it believes each thing (Doc 9861, Table I-3-1)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import permutations
from typing import Any, NamedTuple

from ..adsb import AutopilotModes, Emergency
from ..message import SECOND_NS
from . import _checks as checks
from . import _trajectory


class Input(NamedTuple):
    lifetime_s: float
    check: checks.Check[Any]


_call_sign = checks.text("[0-9A-Za-z]{1,8} {0,7}", "one to eight letters and digits")
_velocity_kt = checks.number(-5_000, 5_000)
_VELOCITY_FORMS = (("north_kt", "east_kt"), ("speed_kt", "track_deg"))
_PAIRS = (("latitude", "longitude"), *_VELOCITY_FORMS)
DEFAULTS = {"utc_coupled": True}
"""What a transmitter assumes until it is told."""

INPUTS = {
    "latitude": Input(1.5, checks.latitude),
    "longitude": Input(1.5, checks.longitude),
    "geometric_altitude_ft": Input(1.5, checks.altitude_ft),
    "pressure_altitude_ft": Input(2, checks.altitude_ft),
    "prefer_geometric_altitude": Input(60, checks.flag),
    "inhibit_pressure_altitude": Input(math.inf, checks.flag),
    "north_kt": Input(2, _velocity_kt),
    "east_kt": Input(2, _velocity_kt),
    "speed_kt": Input(2, checks.speed_kt),
    "track_deg": Input(2, checks.degrees),
    "true_heading_deg": Input(2, checks.degrees),
    "magnetic_heading_deg": Input(2, checks.degrees),
    "climb_fpm": Input(2, checks.climb_fpm),
    "barometric_climb_fpm": Input(2, checks.climb_fpm),
    "ground_switch": Input(2, checks.flag),
    "airspeed_kt": Input(2, checks.speed_kt),
    "radio_height_ft": Input(2, checks.altitude_ft),
    "utc_coupled": Input(2, checks.flag),
    "anonymous": Input(math.inf, checks.flag),
    "call_sign": Input(60, lambda value: _call_sign(value).rstrip().upper()),
    "squawk": Input(60, checks.text("[0-7]{4}", 'four digits from 0 to 7 in quotes, such as "1200"')),
    "emergency": Input(60, checks.code({each.name.lower(): each.value for each in list(Emergency)[:-1]})),
    "ident": Input(60, checks.flag),
    "nic": Input(2, checks.integer(0, 11)),
    "nic_supplement": Input(2, checks.flag),
    "nic_baro": Input(2, checks.integer(0, 1)),
    "nac_p": Input(2, checks.integer(0, 11)),
    "nac_v": Input(2, checks.integer(0, 4)),
    "satellite_fault": Input(2, checks.flag),
    "sil": Input(60, checks.integer(0, 3)),
    "sil_per_sample": Input(60, checks.flag),
    "sda": Input(60, checks.integer(0, 3)),
    "gva": Input(60, checks.integer(0, 2)),
    "acas_operational": Input(60, checks.flag),
    "acas_ra_active": Input(18, checks.flag),
    "selected_altitude_ft": Input(60, checks.number(0, 65_472)),
    "selected_altitude_from_fms": Input(60, checks.flag),
    "barometric_setting_hpa": Input(60, checks.number(800, 1_208)),
    "selected_heading_deg": Input(60, checks.degrees),
    **{mode: Input(60, checks.flag) for mode in AutopilotModes._fields},
    "trajectory": Input(60, _trajectory.points),
}


def checked(values: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs as they will be used. ``None`` stays, and means unavailable."""
    for name in values:
        if name not in INPUTS:
            raise ValueError(f"there is no input {name!r}{checks.suggestion(name, INPUTS)}")
    return {
        name: None if value is None else checks.named(name, INPUTS[name].check, value)
        for name, value in values.items()
    }


def changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs that differ, with ``None`` for those that are gone. A position or a velocity comes whole."""
    names = {name for name in before.keys() | after.keys() if before.get(name) != after.get(name)}
    for pair in _PAIRS:
        if names.intersection(pair):
            names.update(after.keys() & pair)
    return {name: after.get(name) for name in names}


class Inputs:
    """The latest value of each input, and when it was given. One given without a time never expires."""

    def __init__(self) -> None:
        self.latest: dict[str, Any] = {}
        self._given_ns: dict[str, int] = {}

    def store(self, values: Mapping[str, Any], time_ns: int | None) -> None:
        for form, other in permutations(_VELOCITY_FORMS):
            if all(values.get(name) is not None for name in form):  # the other would now be out of date
                self.latest.update(dict.fromkeys(other))
        self.latest.update(values)
        for name in values:
            if time_ns is None:
                self._given_ns.pop(name, None)
            else:
                self._given_ns[name] = time_ns

    def renumber(self, seconds: int) -> None:
        self._given_ns = {name: time_ns + seconds * SECOND_NS for name, time_ns in self._given_ns.items()}

    def given_ns(self, name: str) -> int | None:
        return self._given_ns.get(name)

    def age_s(self, name: str, time_ns: int) -> float:
        return (time_ns - self._given_ns.get(name, time_ns)) / SECOND_NS

    def available(self, time_ns: int) -> dict[str, Any]:
        """Those that have a value and have not timed out (3.1.3.4)."""
        values = {name: value for name, value in self.latest.items() if value is not None}
        for name, given_ns in self._given_ns.items():
            if time_ns - given_ns > INPUTS[name].lifetime_s * SECOND_NS:
                values.pop(name, None)
        return values
