"""Finds the receptions, at different sites, of one transmission."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..message import Message

WINDOW_NS = 4_000_000
"""Twice the longest delay. A sender's own messages are at least 200 ms apart."""
_MOST_WAITING = 100_000
_GRACE_NS = 2_000_000_000
_MOST_RIVALS = 32  # more copies of one payload than fit in the window


@dataclass(slots=True, eq=False)
class Transmission:
    payload: bytes
    time_ns: int
    """By the site that reported it first."""
    opened_ns: int
    heard: dict[int, Message] = field(default_factory=dict)
    """By the number of the site."""


class Matcher:
    """Holds each transmission until all the sites have reported it, or for `wait_ns`.

    Waiting is timed by the caller's ``now_ns``, so that a wild clock cannot hurry it or hold it up.
    """

    def __init__(self, sites: int, wait_ns: int) -> None:
        self._sites = sites
        self._wait_ns = wait_ns
        self._waiting: deque[Transmission] = deque()
        self._index: dict[tuple[bytes, int], list[Transmission]] = {}

    def add(self, site: int, message: Message, time_ns: int, now_ns: int) -> None:
        """Join a reception to the nearest in time of those with the same payload."""
        payload, nearest, gap = message.payload, None, WINDOW_NS
        earlier = _span(time_ns - WINDOW_NS)
        for span in (earlier, earlier + 1):
            for other in self._index.get((payload, span), ()):
                if site not in other.heard and abs(other.time_ns - time_ns) < gap:
                    nearest, gap = other, abs(other.time_ns - time_ns)
        if nearest is None:
            rivals = self._index.setdefault((payload, _span(time_ns)), [])
            if len(rivals) >= _MOST_RIVALS:
                return
            nearest = Transmission(payload, time_ns, now_ns)
            rivals.append(nearest)
            self._waiting.append(nearest)
        nearest.heard[site] = message

    def ready(self, now_ns: int | None) -> Iterator[Transmission]:
        """Hand over, in order, those that need wait no longer; or all of them, if there is no time."""
        while self._waiting:
            first = self._waiting[0]
            may_wait = now_ns is not None and now_ns - first.opened_ns < self._wait_ns
            if may_wait and len(first.heard) < self._sites and len(self._waiting) <= _MOST_WAITING:
                return
            key = first.payload, _span(first.time_ns)
            self._index[key].remove(first)
            if not self._index[key]:
                del self._index[key]
            yield self._waiting.popleft()

    def is_overdue(self, transmission: Transmission, now_ns: int) -> bool:
        """Whether it has been ready for so long, or so many wait behind it, that it is better given up."""
        is_late = now_ns - transmission.opened_ns > self._wait_ns + _GRACE_NS
        return is_late or len(self._waiting) > _MOST_WAITING


def _span(time_ns: int) -> int:
    return time_ns // (2 * WINDOW_NS)
