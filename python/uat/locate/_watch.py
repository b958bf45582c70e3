"""Decides from many transmissions whether a site's clock is off."""

from __future__ import annotations

import statistics
from typing import NamedTuple

from ..message import SECOND_NS
from ._claims import TargetKey

_WITNESSES = 16
_TESTIMONY_LASTS_NS = 20 * SECOND_NS


class _Testimony(NamedTuple):
    now_ns: int
    offset_ns: float
    weight: int


class ClockWatch:
    """The latest word of the targets most recently heard. The majority decides.

    One target that lies about its position must not get a site rejected, so it takes either two targets or
    two transmissions whose times contradict one another wherever they came from.

    Attributes:
        offset_ns: how late the clock is, while it is rejected. Otherwise None.
    """

    def __init__(self) -> None:
        self.offset_ns: float | None = None
        self._testimony: dict[TargetKey, _Testimony] = {}

    def agree(self, target: TargetKey, now_ns: int) -> None:
        """The site's time for this target's transmission was right."""
        if self._testimony:  # which is kept only while there is an accusation to answer
            self._record(target, _Testimony(now_ns, 0.0, 0))
            self._decide(now_ns)

    def accuse(self, target: TargetKey, now_ns: int, offset_ns: float, is_proven: bool) -> None:
        """It was wrong: provably, or only if the target is where it says."""
        earlier = self._testimony.get(target)
        self._record(
            target, _Testimony(now_ns, offset_ns, 2 if is_proven and earlier and earlier.weight else 1)
        )
        self._decide(now_ns)

    def _record(self, target: TargetKey, testimony: _Testimony) -> None:
        self._testimony.pop(target, None)
        self._testimony[target] = testimony
        if len(self._testimony) > _WITNESSES:
            del self._testimony[next(iter(self._testimony))]

    def _decide(self, now_ns: int) -> None:
        fresh = [t for t in self._testimony.values() if now_ns - t.now_ns < _TESTIMONY_LASTS_NS]
        against = [testimony for testimony in fresh if testimony.weight]
        if 2 * len(against) > len(fresh) and sum(testimony.weight for testimony in against) >= 2:
            self.offset_ns = statistics.median(testimony.offset_ns for testimony in against)
        elif 4 * len(against) <= len(fresh):  # a wide gap, so that a clock on the edge does not flap
            self.offset_ns = None
        if not against:
            self._testimony.clear()
