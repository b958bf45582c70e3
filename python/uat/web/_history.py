"""What the map remembers that the traffic table does not. All of it is bounded, and runs on steady time."""

from __future__ import annotations

import math
from array import array
from collections import OrderedDict
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from ..geodesy import Place
from ..message import SECOND_NS
from ..traffic import TargetKey

TRAIL_POINTS = 200
TRAIL_STEP_DEG = 0.002  # about 200 m
HISTORY_S = 600
LEVEL_SAMPLES = 600
_LEVEL_CELLS_PER_DEGREE = 100


class Trails:
    """Where each target has been: latitude, longitude and altitude (NaN if unknown), over and over."""

    def __init__(self) -> None:
        self.points: dict[TargetKey, array[float]] = {}

    def add(self, key: TargetKey, latitude: float, longitude: float, altitude_ft: float | None) -> None:
        trail = self.points.get(key)
        if trail is None:
            trail = self.points[key] = array("f")
        elif abs(trail[-3] - latitude) + abs(trail[-2] - longitude) < TRAIL_STEP_DEG:
            return
        trail.extend((latitude, longitude, math.nan if altitude_ft is None else altitude_ft))
        del trail[: -3 * TRAIL_POINTS]

    def keep_only(self, keys: Container[TargetKey]) -> None:
        self.points = {key: trail for key, trail in self.points.items() if key in keys}


@dataclass(slots=True)
class Second:
    """What was heard in one second."""

    downlinks: int = 0
    uplinks: int = 0
    slots: set[int] = field(default_factory=set)
    """From 1."""
    noise_dbfs: float | None = None


class Activity:
    """The last `HISTORY_S` seconds, by their number in steady time."""

    def __init__(self) -> None:
        self.seconds: dict[int, Second] = {}

    def at(self, time_ns: int) -> Second:
        number = time_ns // SECOND_NS
        if number not in self.seconds:
            if len(self.seconds) > HISTORY_S:
                del self.seconds[next(iter(self.seconds))]
            self.seconds[number] = Second()
        return self.seconds[number]

    def before(self, time_ns: int) -> list[Second]:
        """Each whole second since listening began, the silent ones too, and the latest last."""
        end = time_ns // SECOND_NS
        start = min((number for number in self.seconds if number >= end - HISTORY_S), default=end)
        return [self.seconds.get(number) or Second() for number in range(start, end)]


class Level(NamedTuple):
    """How strong a sender was, and where it said it was."""

    kind: str
    site: Place
    """Where the receiver was."""
    latitude: float
    longitude: float
    altitude_ft: float
    level_dbfs: float


class Levels:
    """The latest level from each square kilometre or so, so that a sender at rest crowds out no others."""

    def __init__(self) -> None:
        self.samples: OrderedDict[tuple[str, int, int], Level] = OrderedDict()

    def add(self, level: Level) -> None:
        scale = _LEVEL_CELLS_PER_DEGREE
        cell = level.kind, int(level.latitude * scale), int(level.longitude * scale)
        self.samples[cell] = level
        self.samples.move_to_end(cell)
        if len(self.samples) > LEVEL_SAMPLES:
            self.samples.popitem(last=False)
