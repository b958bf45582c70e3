"""Sends logged messages again, in their order and never on top of one another."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..message import SECOND_NS, Message
from ._channel import Arrival, burst_ns

_LEAD_IN_NS = 1_000_000
_GUARD_NS = 50_000
_UNTIMED_GAP_NS = 1_000_000
_COARSE_NS = 100_000

# dump978-fa misses a sync word that straddles the point where it stops searching a block of samples, which
# is an uplink's length before the block's end. From a file or a full pipe, blocks are multiples of this size.
_PEER_BLOCK_SAMPLES = 8192
_PEER_UNSEARCHED_SAMPLES = 8904
_PEER_BLIND_SAMPLES = 84


class Replay:
    """The arrivals of logged messages, all at 0 dBm. Iterate once.

    A message with a time keeps its place within the UTC second and its distance from the one before,
    unless the two would overlap. One without follows a millisecond after the one before. Unless its time
    is precise, it is also put off by up to 40 microseconds where dump978-fa would miss it.

    Attributes:
        start_ns: the time in the log of the first sample, if the first message has a time.
        shortened: silences longer than ``longest_gap_s``, from which whole seconds were cut.
        delayed: messages that were sent later than their time, to keep them apart.
    """

    def __init__(
        self, messages: Iterable[Message], longest_gap_s: float = 10.0, sample_rate: float = 2_083_334
    ) -> None:
        self._samples_per_ns = sample_rate / SECOND_NS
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
            if message.time_ns is None or (message.time_error_ns or 0) > _COARSE_NS:
                time_ns = self._clear_of_blind_spot(time_ns)
            yield Arrival(message.payload, time_ns, 0.0)
            free_ns = time_ns + burst_ns(message.payload) + _GUARD_NS
            message = next(self._messages, None)

    def _clear_of_blind_spot(self, time_ns: int) -> int:
        margin = 6
        to_go = (margin - _PEER_UNSEARCHED_SAMPLES - time_ns * self._samples_per_ns) % _PEER_BLOCK_SAMPLES
        return time_ns + round(to_go / self._samples_per_ns) if to_go < _PEER_BLIND_SAMPLES else time_ns
