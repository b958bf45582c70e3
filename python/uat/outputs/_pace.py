"""Whether an output that has fallen behind may keep the source waiting."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence

from ..message import Message

_BUFFERED_S = 2.0  # more than a radio, its driver and a pipe can hold between them
_JUDGE_SLOW_AFTER_S = 30.0
_CHANNEL_BYTES_PER_S = 130_000


class Pace:
    """A recording can wait, and then nothing is lost. A live source cannot, so outputs drop instead.

    A pipe or a flowgraph may carry either. With ``live=None`` the messages tell: only a recording gets
    ahead of the clock, runs far behind it, or brings more than the channel can carry.
    """

    def __init__(self, live: bool | None = None, clock: Callable[[], float] = time.monotonic) -> None:
        self.live = live is not False
        self.interrupted: Callable[[], bool] = lambda: False
        """Whether the user wants to stop, so that nobody should wait for a stalled reader any more."""
        self._judging = live is None
        self._clock = clock
        self._first: tuple[float, float] | None = None
        self._airtime_s = 0.0
        self._lock = threading.Lock()

    @property
    def may_wait(self) -> bool:
        return not self.live and not self.interrupted()

    @property
    def is_surely_recorded(self) -> bool:
        """A pipe that is slow, or has no times, may yet carry a radio."""
        return not self.live and not self._judging

    def observe(self, messages: Sequence[Message], steps_ns: int = 0) -> None:
        """Note that these messages have just arrived, from a clock that has been set forward by so much."""
        if not self._judging:
            return
        latest = messages[-1]
        if latest.stream_ns is not None:
            signal_ns = latest.stream_ns
        elif latest.time_ns is not None:
            signal_ns = latest.time_ns - steps_ns
        else:
            self.live = False
            return
        self._airtime_s += sum([len(message.payload) for message in messages]) / _CHANNEL_BYTES_PER_S
        self.observe_signal(signal_ns / 1e9)

    def observe_signal(self, position_s: float) -> None:
        """Note that the signal has arrived up to this point."""
        with self._lock:
            if self._judging:
                self._judge(position_s, self._clock())

    def _judge(self, position_s: float, now: float) -> None:
        self._first = self._first or (position_s, now)
        signal_s, elapsed_s = position_s - self._first[0], now - self._first[1]
        if max(signal_s, self._airtime_s) > elapsed_s * 1.001 + _BUFFERED_S:
            self.live = self._judging = False
        else:
            self.live = elapsed_s < _JUDGE_SLOW_AFTER_S or signal_s > 0.7 * elapsed_s
