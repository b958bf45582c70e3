"""Trajectory change reports, which are guidance and not yet standard (Doc 9861 II, Appendix H)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..adsb import TrajectoryChange
from ..adsb._layout import TRAJECTORY_TYPES
from ..message import SECOND_NS
from . import _checks as checks

SCHEDULES = ("class", "rotating", "five_second")
MOST_POINTS = 32
_FIVE_SECOND_EPOCH = (1, *TRAJECTORY_TYPES)
_POINTS_OF_CLASS_A3 = 2
_CYCLES = 4

Points = tuple[dict[str, Any], ...]

_KEYS: dict[str, checks.Check[Any]] = {
    "latitude": checks.latitude,
    "longitude": checks.longitude,
    "altitude_ft": checks.number(-1_000, 101_000),
    "time_to_go_s": checks.number(0, 86_400),
    "turn_radius_m": checks.number(0, 88_000),
    "track_to_deg": checks.degrees,
    "track_from_deg": checks.degrees,
    "horizontal_type": checks.integer(1, 15),
    "vertical_type": checks.integer(1, 15),
    "altitude_is_corrected": checks.flag,
    "horizontal_commanded": checks.flag,
    "vertical_commanded": checks.flag,
}


def _point(given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise checks.refusal("a table of latitude, longitude, altitude_ft and time_to_go_s", given)
    for name in map(str, given):
        if name not in _KEYS:
            raise ValueError(f"has no key {name!r}{checks.suggestion(name, _KEYS)}")
    if ("latitude" in given) != ("longitude" in given) or not given.keys() & {"latitude", "altitude_ft"}:
        raise ValueError("needs a latitude and a longitude, or an altitude_ft")
    return {name: checks.named(name, _KEYS[name], value) for name, value in given.items()}


points = checks.list_of(_point, most=MOST_POINTS)
"""The check of the input ``trajectory``."""


class Trajectory:
    """The points that lie ahead of an aircraft, and which of them each message carries."""

    def __init__(self, schedule: str) -> None:
        self._schedule = schedule
        self._held_since_ns: int | None = None
        self._given: Points = ()
        self._ahead: list[dict[str, Any]] = []
        self._route: list[dict[str, Any]] = []
        self._cycle = self._turn = 0

    def follow(self, given: Points, given_ns: int | None, time_ns: int) -> None:
        """Count the times to go down to a message's time. Those of a held input start with its first."""
        if given != self._given or self._held_since_ns is None:
            self._given, self._held_since_ns = given, time_ns
        elapsed_s = (time_ns - (self._held_since_ns if given_ns is None else given_ns)) / SECOND_NS
        counted = (_later(point, elapsed_s) for point in given)
        self._ahead = [point for point in counted if point.get("time_to_go_s", 0) >= 0]
        route = [point | {"time_to_go_s": None} for point in self._ahead[: len(TRAJECTORY_TYPES)]]
        if route != self._route:
            self._route, self._cycle = route, (self._cycle + 1) % _CYCLES

    def renumber(self, seconds: int) -> None:
        if self._held_since_ns is not None:
            self._held_since_ns += seconds * SECOND_NS

    def payload_type(self, scheduled: int, frame: int) -> int:
        """The type to send where the class has the ``scheduled`` one."""
        if self._schedule == "class" or len(self._route) <= _POINTS_OF_CLASS_A3:
            return scheduled
        if self._schedule == "five_second":
            return _FIVE_SECOND_EPOCH[frame % len(_FIVE_SECOND_EPOCH)]
        if scheduled not in TRAJECTORY_TYPES:
            return scheduled
        self._turn += 1
        return TRAJECTORY_TYPES[(self._turn - 1) % len(self._route)]

    def report(self, payload_type: int) -> TrajectoryChange | None:
        """The element for a message of that type."""
        point = dict(zip(TRAJECTORY_TYPES, self._ahead, strict=False)).get(payload_type)
        if point is None:
            return None
        fields = {name: value for name, value in point.items() if name in TrajectoryChange._fields}
        return TrajectoryChange(point.get("latitude"), point.get("longitude"), cycle=self._cycle, **fields)


def _later(point: dict[str, Any], seconds: float) -> dict[str, Any]:
    return point | {"time_to_go_s": point["time_to_go_s"] - seconds} if "time_to_go_s" in point else point
