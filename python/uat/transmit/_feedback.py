"""Uplink feedback: how well an aircraft hears each data channel (Doc 9861 I.2.1.5.2.9)."""

from __future__ import annotations

from bisect import bisect_right

from ._leap_seconds import LeapSeconds
from ._timing import SLOTS, slot_of_channel

_LOWEST_SCORES = (1, 14, 22, 26, 29, 31, 32)
"""Of codes 1 to 7 (Table I-2-29B)."""


def feedback_code(score: int) -> int:
    """The field's value for a number of uplinks received out of 32."""
    return bisect_right(_LOWEST_SCORES, score)


def reported_channel(second: int) -> int:
    """The data channel that is reported on in a UTC second: the one that then has slot 1."""
    return SLOTS - (second - 1) % SLOTS


class UplinkFeedback:
    """Remembers in which slots of the last 32 seconds an uplink was decoded."""

    def __init__(self, leaps: LeapSeconds) -> None:
        self._unix_second = leaps.unix_second
        self._slots_by_second: dict[int, set[int]] = {}

    def hear(self, second: int, slot: int) -> None:
        if second not in self._slots_by_second:
            recent = self._slots_by_second.items()
            self._slots_by_second = {old: slots for old, slots in recent if abs(old - second) <= SLOTS}
        self._slots_by_second.setdefault(second, set()).add(slot)

    def code(self, second: int) -> int:
        channel = reported_channel(self._unix_second(second))
        score = sum(
            second - SLOTS <= past < second and slot_of_channel(channel, self._unix_second(past)) in slots
            for past, slots in self._slots_by_second.items()
        )
        return feedback_code(score)
