"""Whether an output that has fallen behind may keep the source waiting."""

from __future__ import annotations

import time
from collections.abc import Callable

from ..message import Message

_BUFFERED_S = 2.0  # more than a radio, its driver and a pipe can hold between them
_JUDGE_SLOW_AFTER_S = 30.0


class Pace:
    """A recording can wait, and then nothing is lost. A live source cannot, so outputs drop instead.

    A pipe or a flowgraph may carry either. With ``live=None`` the messages' times tell: only a recording
    gets ahead of the clock, or runs far behind it.
    """

    def __init__(self, live: bool | None = None, clock: Callable[[], float] = time.monotonic) -> None:
        self.live = live is not False
        self.interrupted: Callable[[], bool] = lambda: False
        """Whether the user wants to stop, so that nobody should wait for a stalled reader any more."""
        self._judging = live is None
        self._clock = clock
        self._first: tuple[float, float] | None = None

    @property
    def may_wait(self) -> bool:
        return not self.live and not self.interrupted()

    @property
    def is_surely_recorded(self) -> bool:
        """A pipe that is slow, or has no times, may yet carry a radio."""
        return not self.live and not self._judging

    def observe(self, message: Message) -> None:
        """Note that this message has just arrived."""
        if not self._judging:
            return
        signal_ns = message.time_ns if message.stream_ns is None else message.stream_ns
        if signal_ns is None:
            self.live = False
            return
        now = self._clock()
        self._first = self._first or (signal_ns / 1e9, now)
        signal_s, elapsed_s = signal_ns / 1e9 - self._first[0], now - self._first[1]
        if signal_s > elapsed_s * 1.001 + _BUFFERED_S:
            self.live = self._judging = False
        else:
            self.live = elapsed_s < _JUDGE_SLOW_AFTER_S or signal_s > 0.7 * elapsed_s
