"""The delay of a USRP that is at both ends of a cable, and so sends and receives by one clock."""

from __future__ import annotations

import statistics
from collections.abc import Iterable
from typing import Any

from ..message import Message
from ..radio._usrp_clock import UsrpClock
from ..radio._usrp_model import estimate_delays
from ..simulation import Arrival

_LEAD_NS = 300_000_000  # for the first samples to reach the radio


class RoundTrip:
    """For a clock that was set with the estimate of the receiver's delay."""

    def __init__(self, clock: UsrpClock, sink: Any) -> None:
        self._clock, self._sink = clock, sink
        self._estimate = estimate_delays(sink)
        self._start_ns = 0
        self._excess_ns: float | None = None

    def time_next_stream(self) -> None:
        self._start_ns = self._clock.now_ns() + _LEAD_NS
        self._sink.set_start_time(self._clock.time_spec(self._start_ns - self._estimate.transmit_ns))

    def measure(self, sent: Iterable[Arrival], heard: Iterable[Message]) -> None:
        """From what came back of that stream."""
        sent_ns = {each.payload: each.time_ns for each in sent}
        if excesses_ns := [
            (each.time_ns or 0) - self._start_ns - sent_ns[each.payload]
            for each in heard
            if each.payload in sent_ns
        ]:
            self._excess_ns = statistics.median(excesses_ns)

    def describe(self) -> str:
        """Only the sum can be measured, so each direction gets half of the difference from the estimate."""
        if self._excess_ns is None:
            return "Delay out and back: nothing came back"
        receive_us, transmit_us = (max(each + self._excess_ns / 2, 0) / 1000 for each in self._estimate)
        return (
            f"Delay out and back: {receive_us + transmit_us:.2f} us, against an estimate of "
            f"{sum(self._estimate) / 1000:.2f}. At this rate use --rx-delay {receive_us:.2f} "
            f"--tx-delay {transmit_us:.2f}"
        )
