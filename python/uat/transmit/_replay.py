"""Sends logged messages again, in their order and never on top of one another."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..message import Message
from ._channel import Arrival, burst_ns
from ._timing import SECOND_NS

_LEAD_IN_NS = 1_000_000
_GUARD_NS = 50_000
_UNTIMED_GAP_NS = 1_000_000


class Replay:
    """The arrivals of logged messages, all at 0 dBm. Iterate once.

    A message with a time keeps its place within the UTC second and its distance from the one before,
    unless the two would overlap. One without follows a millisecond after the one before.

    Attributes:
        start_ns: the time in the log of the first sample, if the first message has a time.
        shortened: silences longer than ``longest_gap_s``, from which whole seconds were cut.
        delayed: messages that were sent later than their time, to keep them apart.
    """

    def __init__(self, messages: Iterable[Message], longest_gap_s: float = 10.0) -> None:
        self._messages = iter(messages)
        self._first = next(self._messages, None)
        self._longest_gap_ns = max(round(longest_gap_s * SECOND_NS), SECOND_NS)
        self.shortened = self.delayed = 0
        self.start_ns: int | None = None
        if self._first is not None and self._first.time_ns is not None:
            self.start_ns = (self._first.time_ns - _LEAD_IN_NS) // SECOND_NS * SECOND_NS

    def __bool__(self) -> bool:
        return self._first is not None

    def __iter__(self) -> Iterator[Arrival]:
        message, origin_ns, free_ns = self._first, self.start_ns, 0
        previous_ns = 0
        while message is not None:
            if message.time_ns is None:
                time_ns = free_ns + _UNTIMED_GAP_NS
            else:
                if origin_ns is None or message.time_ns < previous_ns - SECOND_NS:  # a log of several runs
                    origin_ns = (message.time_ns - free_ns) // SECOND_NS * SECOND_NS
                if (excess_ns := message.time_ns - origin_ns - free_ns - self._longest_gap_ns) > 0:
                    origin_ns += -(-excess_ns // SECOND_NS) * SECOND_NS
                    self.shortened += 1
                previous_ns = message.time_ns
                self.delayed += message.time_ns - origin_ns < free_ns
                time_ns = max(message.time_ns - origin_ns, free_ns)
            yield Arrival(message.payload, time_ns, 0.0)
            free_ns = time_ns + burst_ns(message.payload) + _GUARD_NS
            message = next(self._messages, None)
