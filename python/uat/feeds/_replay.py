"""Giving logged messages as if they were being received now."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterable, Iterator

from ..message import SECOND_NS, Message

_UNTIMED_INTERVAL_S = 0.02
"""Before a message that has no time: about the traffic of a busy site."""


class Pacer:
    """Says when each message is due, so that they come as far apart as their times say.

    A time that goes back costs no wait. A replay that has been held up catches up.

    Args:
        speed: seconds of the log in each second, or 0 for no waiting at all.
    """

    def __init__(self, speed: float = 1.0, clock: Callable[[], float] = time.monotonic) -> None:
        self._speed, self._clock = speed, clock
        self._previous_ns: int | None = None
        self._ahead_s = 0.0  # of the log, from where the replay was at `_reckoned_at` to the latest message
        self._reckoned_at = clock()

    def set_speed(self, speed: float) -> None:
        """Applies to what is left of the present wait too."""
        self.wait_s()
        self._speed = speed
        self.resume()

    def resume(self) -> None:
        """Go on from here, without catching up on the time that has passed."""
        self._ahead_s, self._reckoned_at = max(self._ahead_s, 0), self._clock()

    def schedule(self, message: Message) -> None:
        """Take the next message of the log."""
        if message.time_ns is None:
            self._ahead_s += _UNTIMED_INTERVAL_S
            return
        if self._previous_ns is not None:
            self._ahead_s += max(message.time_ns - self._previous_ns, 0) / SECOND_NS
        self._previous_ns = message.time_ns

    def wait_s(self) -> float:
        """How long it is until that message is due."""
        now = self._clock()
        self._ahead_s = self._ahead_s - (now - self._reckoned_at) * self._speed if self._speed else 0
        self._reckoned_at = now
        return min(self._ahead_s / self._speed, threading.TIMEOUT_MAX) if self._ahead_s > 0 else 0


def paced(batches: Iterable[list[Message]], wait: Callable[[float], bool]) -> Iterator[Message]:
    """The messages in real time. `wait` sleeps for so many seconds, and returns True to end the replay."""
    pacer = Pacer()
    for batch in batches:
        for message in batch:
            pacer.schedule(message)
            if wait(pacer.wait_s()):
                return
            yield message


def stamped(message: Message) -> Message:
    """The message with the computer's present time."""
    return message._replace(time_ns=time.time_ns(), time_source="system", time_error_ns=None)
