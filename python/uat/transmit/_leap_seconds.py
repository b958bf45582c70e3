"""Leap seconds: between UTC, by which slots rotate, and the count of a clock that is never set."""

from __future__ import annotations

import functools
import math
import re
import zoneinfo
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path

from ..message import SECOND_NS
from . import _checks as checks

_DAY_S = 86_400
_NTP_EPOCH_S = -2_208_988_800
_MOST_LEAPS = 100

_Leap = tuple[int, int]
"""The Unix second of a midnight, and the seconds added before it."""


class LeapSeconds:
    """Relates Unix time to a *count* of all the seconds that pass, as a radio's clock or a file has them.

    The two agree at the first time that is converted, and again after a jump of over a day. Unix time gives
    an added second the number of the one before, so the slots stay where they were (Doc 9861 I.3.2.2.2).

    Args:
        days: those that end with an added second, such as ``2016-12-31``, or with a minus in front, that
            lack their last. ``None`` takes them from the system's time zone data.
    """

    def __init__(self, days: Sequence[str] | None = None) -> None:
        listed = checks.list_of(_leap, _MOST_LEAPS)
        self._leaps = _announced() if days is None else sorted(checks.named("leap_seconds", listed, days))
        self._ahead: list[_Leap] = []
        self._latest_second = -math.inf
        self._counted_ns = 0

    def unix_second(self, count: int) -> int:
        """The Unix second that a counted one is."""
        for midnight, step in self._leaps_since_set(count):
            if count >= midnight + min(step, 0):
                count -= step
        return count

    def unix_ns(self, count_ns: int) -> int:
        second, within_ns = divmod(count_ns, SECOND_NS)
        return self.unix_second(second) * SECOND_NS + within_ns

    def count_ns(self, unix_ns: int) -> int:
        """The count at the next of a series of Unix times. A second that comes twice is told by the order."""
        count_ns = unix_ns
        for midnight, step in self._leaps_since_set(unix_ns // SECOND_NS):
            # Some clocks repeat the second before midnight, and others the one after.
            is_doubtful = step > 0 and unix_ns // SECOND_NS in (midnight - 1, midnight)
            if count_ns <= self._counted_ns if is_doubtful else unix_ns >= midnight * SECOND_NS:
                count_ns += step * SECOND_NS
        self._counted_ns = count_ns
        return count_ns

    def _leaps_since_set(self, second: int) -> list[_Leap]:
        if abs(second - self._latest_second) > _DAY_S:
            self._ahead = [leap for leap in self._leaps if leap[0] > second]
        self._latest_second = second
        return self._ahead


def _leap(day: object) -> _Leap:
    try:
        text = checks.text(r"-?\d{4}-\d\d-\d\d", "")(day)
        days = (date.fromisoformat(text.lstrip("-")) - date(1970, 1, 1)).days
    except ValueError:
        raise checks.refusal('a day such as "2016-12-31"', day) from None
    return (days + 1) * _DAY_S, -1 if text.startswith("-") else 1


@functools.cache
def _announced() -> list[_Leap]:
    """Each line of the IERS's list has a midnight in NTP's seconds, and TAI less UTC from then on."""
    for directory in zoneinfo.TZPATH:
        try:
            text = Path(directory, "leap-seconds.list").read_text(errors="replace")
        except OSError:
            continue
        rows = [(int(ntp), int(tai)) for ntp, tai in re.findall(r"^(\d+)\s+(\d+)", text, re.MULTILINE)]
        return [(ntp + _NTP_EPOCH_S, tai - before) for (_, before), (ntp, tai) in pairwise(rows)]
    return []
