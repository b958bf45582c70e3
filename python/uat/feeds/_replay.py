"""Giving logged messages as if they were being received now."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterable, Iterator

from ..message import EARLIEST_DATE_NS, SECOND_NS, Message

_UNTIMED_INTERVAL_S = 0.02
"""Before a message that has no time: about the traffic of a busy site."""
_LONGEST_SILENCE_NS = 86_400 * SECOND_NS
"""After a longer one, the logger's clock was set or the logger was switched off."""


def passed_ns(earlier_ns: int, later_ns: int, skips_days: bool = True) -> int:
    """The time between two stamps of a log. A step of its clock, back or from 1970, takes none."""
    gap_ns = later_ns - earlier_ns
    is_step = gap_ns < 0 or earlier_ns < EARLIEST_DATE_NS <= later_ns
    return 0 if is_step or (skips_days and gap_ns > _LONGEST_SILENCE_NS) else gap_ns


class Pacer:
    """Says when each message is due, so that they come as far apart as their times say.

    A time that goes back, or forward from 1970, costs no wait. A replay that has been held up catches up.

    Args:
        speed: seconds of the log in each second, or 0 for no waiting at all.
        skips_days: nor does a time that goes forward by more than a day cost a wait.
    """

    def __init__(
        self, speed: float = 1.0, clock: Callable[[], float] = time.monotonic, skips_days: bool = False
    ) -> None:
        self._speed, self._clock, self._skips_days = speed, clock, skips_days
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
            self._ahead_s += passed_ns(self._previous_ns, message.time_ns, self._skips_days) / SECOND_NS
        self._previous_ns = message.time_ns

    def wait_s(self) -> float:
        """How long it is until that message is due."""
        now = self._clock()
        self._ahead_s = self._ahead_s - (now - self._reckoned_at) * self._speed if self._speed else 0
        self._reckoned_at = now
        return min(self._ahead_s / self._speed, threading.TIMEOUT_MAX) if self._ahead_s > 0 else 0


def paced(batches: Iterable[list[Message]], wait: Callable[[float], bool]) -> Iterator[Message]:
    """The messages in real time. `wait` sleeps for so many seconds, and returns True to end the replay."""
    pacer = Pacer(skips_days=True)
    for batch in batches:
        for message in batch:
            pacer.schedule(message)
            if wait(pacer.wait_s()):
                return
            yield message


def stamped(message: Message) -> Message:
    """The message with the computer's present time."""
    return message._replace(time_ns=time.time_ns(), time_source="system", time_error_ns=None)
