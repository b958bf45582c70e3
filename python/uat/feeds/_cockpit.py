"""Joins the feeds of our own position and of 1090 MHz traffic to a hub."""

from __future__ import annotations

import time
from collections.abc import Sequence

from ..message import Message
from ..outputs import Batch, Hub, Output, Tick
from ..position import DAY_NS, Fix
from ._mode_s import ModeSFeed
from ._position import PositionFeed


class CockpitFeeds(Output):
    """It is an output so that it ends with the hub, and keeps its notes there up to date."""

    def __init__(self, hub: Hub, position: PositionFeed | None, mode_s: ModeSFeed | None) -> None:
        self._hub, self._position, self._mode_s = hub, position, mode_s

    def join(self) -> None:
        """Take its places in the hub, and start the feeds."""
        hub, position, mode_s = self._hub, self._position, self._mode_s
        hub.outputs.append(self)
        if position and position.is_file and hub.pace.is_surely_recorded:
            hub.stages.insert(0, _RecordedTrack(hub, position))
        elif position:
            position.listeners.append(hub.move)
            position.start()
        if mode_s:
            mode_s.listeners.append(hub.merge)
            mode_s.start()
        self._make_notes()

    def write(self, batch: Batch) -> None:
        if not self._hub.timeline.is_running:  # or the last table would be out of date
            self._make_notes()

    def tick(self, tick: Tick) -> None:
        self._make_notes()

    def close(self) -> None:
        for feed in (self._position, self._mode_s):
            if feed:
                feed.close()

    def _make_notes(self) -> None:
        hub = self._hub
        if self._position:
            hub.notes["GNSS"] = _describe(hub.fix)
        if self._mode_s:
            count = len(hub.picture.mode_s.targets)
            hub.notes["1090 MHz"] = f"{count} aircraft" if self._mode_s.is_connected else "not connected"


class _RecordedTrack:
    """A stage that keeps a file of fixes in step with a recording, which is read faster than it was made.

    They are matched by their dates if those are within a day of each other, and else they start together.
    """

    def __init__(self, hub: Hub, feed: PositionFeed) -> None:
        self._hub, self._fixes = hub, feed.recorded()
        self._next = next((each for each in self._fixes if each[1].is_valid), None)
        self._start_ns: int | None = None

    def __call__(self, messages: Sequence[Message]) -> Sequence[Message]:
        if not messages or self._next is None:
            return messages
        timeline = self._hub.timeline
        first_ns, last_ns = (
            time.time_ns() if each.time_ns is None else each.time_ns for each in (messages[0], messages[-1])
        )
        if self._start_ns is None:
            elapsed_ns, fix = self._next
            is_of_that_day = fix.time_ns is not None and abs(fix.time_ns - first_ns) < DAY_NS
            self._start_ns = (fix.time_ns if fix.time_ns and is_of_that_day else first_ns) - elapsed_ns
        while self._next and (time_ns := self._start_ns + self._next[0]) <= last_ns:
            self._hub.ownship.move(self._next[1], time_ns - timeline.steps_ns)
            self._next = next(self._fixes, None)
        return messages


def _describe(fix: Fix | None) -> str:
    if fix is None or fix.is_coarse:
        return "no fix"
    latitude, longitude = fix.coordinates
    error = "" if fix.horizontal_error_m is None else f" within {fix.horizontal_error_m:.0f} m"
    return f"{latitude:.4f}, {longitude:.4f}{error}"
