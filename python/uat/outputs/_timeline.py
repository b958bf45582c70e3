"""Time that passes evenly, whatever is done to the clock that stamps the messages."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator, Sequence

from ..message import EARLIEST_DATE_NS, SECOND_NS, Message
from ._pace import Pace

_JITTER_NS = 2 * SECOND_NS  # what buffers, a network and a lock to uplinks may add or take away
_REORDERING_NS = 15 * SECOND_NS  # a stamp that goes back further is not out of order, but a step
_BACKLOG_NS = SECOND_NS // 2  # for so long after the start or a skip, a source may be catching up
_LONGEST_SKIP_NS = 600 * SECOND_NS  # between two messages of a replay that is faster than real time
_PATIENCE_NS = 2 * SECOND_NS  # messages that stay late for so long are not a backlog
_DRIFT = 1e-4  # of a poor crystal, by which the time from GNSS is carried on without a fix
_LOGGED_STEPS = 10
_UNITS = (("days", 86400), ("h", 3600), ("min", 60))

_log = logging.getLogger(__name__)


def read_clocks() -> tuple[int, int]:
    """A clock that nobody sets and that goes on while the computer sleeps, and the computer's own."""
    return time.clock_gettime_ns(time.CLOCK_BOOTTIME), time.time_ns()


def in_words(seconds: float) -> str:
    """Such as ``200 days``, without a sign."""
    unit, size = next(((unit, size) for unit, size in _UNITS if abs(seconds) >= 2 * size), ("s", 1))
    return f"{abs(seconds) / size:.0f} {unit}"


class Timeline:
    """Takes the steps out of the messages' time stamps. What is left is steady time, by which all ages go.

    A live source's stamps are compared with the time that passes between their arrivals. A recording has
    only its stamps, so there a leap forward is a silence, unless it is from 1970.

    Attributes:
        steps_ns: a stamp less its steady time. It is in whole seconds, so that both keep to UTC's grid.
        arrival_ns: the steady time when the latest message came. Only a late one is older than that.
        is_timed: whether the latest message had a stamp. One without counts as stamped on arrival.
    """

    def __init__(self, pace: Pace, clocks: Callable[[], tuple[int, int]] = read_clocks) -> None:
        self._pace, self._clocks = pace, clocks
        self.steps_ns = 0
        self.is_timed = True
        self._anchor_at, computer_ns = clocks()
        self.arrival_ns = computer_ns if self.is_running else 0
        self._anchor_ns = self.arrival_ns  # the steady time of the latest message that was not late
        self._latest_stamp: int | None = None
        self._last_step_ns = self._steps_logged = 0
        # The computer's clock less the steady one, as of the last stamp that agreed with it.
        self._computer_lead_ns: int | None = computer_ns - self._anchor_at
        self._is_computers = True  # whether the latest did
        self._backlog_until = 0
        self._has_skipped = False
        self._late: tuple[int, int] | None = None  # since when, and by how much
        self._utc: tuple[int, int] | None = None  # the latest time from GNSS, and when it came

    @property
    def is_running(self) -> bool:
        """Whether time passes between messages. In a recording it stands still."""
        return not self._pace.is_surely_recorded

    def present(self) -> tuple[int, int]:
        """The present as the messages' clock would stamp it, and in steady time."""
        at, computer_ns = self._clocks()
        steady_ns = self._steady_ns(at)
        unseen_ns = self._computer_step_ns(at, computer_ns) if self._is_computers and self.is_running else 0
        return steady_ns + self.steps_ns + unseen_ns, steady_ns

    def uptime_ns(self) -> int:
        """For what happens around the receiver, and so goes on while a recording's time stands still."""
        return self._clocks()[0]

    def set_utc(self, utc_ns: int) -> None:
        """Take the true time from GNSS. The stamps stay as they are, and `error_ns` says how wrong."""
        self._utc = utc_ns, self.uptime_ns()

    def error_ns(self) -> int | None:
        """How far the messages' clock is ahead of UTC, if GNSS has told. What may be a delay is 0."""
        if self._utc is None or not self.is_running:
            return None
        utc_ns, told_at = self._utc
        since_ns = self.uptime_ns() - told_at
        error_ns = self.present()[0] - utc_ns - since_ns
        return error_ns if abs(error_ns) > _JITTER_NS + _DRIFT * since_ns else 0

    def steady_ns(self, message: Message) -> int:
        """The steady time of a message in the latest part."""
        return self.arrival_ns if message.time_ns is None else message.time_ns - self.steps_ns

    def follow(self, messages: Sequence[Message]) -> Iterator[Sequence[Message]]:
        """Take messages that have just arrived, and give them back in parts, cut at each step."""
        at, computer_ns = self._clocks()
        start, previous = 0, None
        for index, message in enumerate(messages):
            stamp = computer_ns if message.time_ns is None else message.time_ns
            if previous is None or abs(stamp - previous) > _JITTER_NS:
                if previous is not None:
                    self._arrive(messages[index - 1], at, computer_ns)
                if step_ns := self._step_ns(message, stamp, at, computer_ns):
                    if index > start:
                        yield self._observed(messages[start:index])
                    start = index
                    self._take_out(step_ns)
            previous = stamp
        if messages:
            self._arrive(messages[-1], at, computer_ns)
            yield self._observed(messages[start:])

    def _observed(self, part: Sequence[Message]) -> Sequence[Message]:
        self._pace.observe(part, self.steps_ns)
        return part

    def _steady_ns(self, at: int) -> int:
        return self._anchor_ns + (at - self._anchor_at if self.is_running else 0)

    def _computer_step_ns(self, at: int, computer_ns: int) -> int:
        """How far the computer's clock has been set since a stamp last agreed with it."""
        step_ns = 0 if self._computer_lead_ns is None else computer_ns - at - self._computer_lead_ns
        return _whole_seconds(step_ns) if abs(step_ns) > _JITTER_NS else 0

    def _step_ns(self, message: Message, stamp: int, at: int, computer_ns: int) -> int:
        """How far the messages' clock has been set since the previous message."""
        early_ns = stamp - self.steps_ns - self._steady_ns(at)
        if self._latest_stamp is None:
            self._backlog_until = at + _BACKLOG_NS
            return _whole_seconds(early_ns) if self.is_running and abs(early_ns) > _JITTER_NS else 0
        own_step_ns = self._computer_step_ns(at, computer_ns)
        if abs(early_ns - own_step_ns) < abs(own_step_ns) / 2:
            return own_step_ns
        is_step = (
            stamp < self._latest_stamp - _REORDERING_NS
            or self._latest_stamp < EARLIEST_DATE_NS <= stamp
            or self._undoes_last_step(early_ns)
            or (self.is_running and not _is_counted(message) and self._is_out_of_step(early_ns, at))
        )
        return _whole_seconds(early_ns) if is_step else 0

    def _undoes_last_step(self, early_ns: int) -> bool:
        """As after one wrong stamp, or between two receivers whose clocks differ."""
        return early_ns > _REORDERING_NS > abs(early_ns + self._last_step_ns)

    def _is_out_of_step(self, early_ns: int, at: int) -> bool:
        """Tells a step from a backlog, which catches up, and from a fast replay, which keeps skipping."""
        had_skipped, self._has_skipped = self._has_skipped, _JITTER_NS < early_ns < _LONGEST_SKIP_NS
        if early_ns > _JITTER_NS:
            if at > self._backlog_until and not (had_skipped and self._has_skipped):
                return True
            self._backlog_until = at + _BACKLOG_NS
        elif early_ns < -_JITTER_NS:
            if self._late is None or abs(early_ns - self._late[1]) > _JITTER_NS:
                self._late = at, early_ns
            return at - self._late[0] >= _PATIENCE_NS
        return False

    def _take_out(self, step_ns: int) -> None:
        if self._latest_stamp is not None:
            self._last_step_ns = step_ns
            self._steps_logged += 1
            if self.is_running and self._steps_logged <= _LOGGED_STEPS:
                way = "forward" if step_ns > 0 else "back"
                _log.info("the clock was set %s by %s; reception goes on", way, in_words(step_ns / SECOND_NS))
        self.steps_ns += step_ns
        self._computer_lead_ns = None

    def _arrive(self, message: Message, at: int, computer_ns: int) -> None:
        self.is_timed = message.time_ns is not None
        stamp = self._latest_stamp = computer_ns if message.time_ns is None else message.time_ns
        self._is_computers = abs(stamp - computer_ns) <= _JITTER_NS
        if self._is_computers:
            self._computer_lead_ns = computer_ns - at
        steady_ns = stamp - self.steps_ns
        if not self.is_running or _is_counted(message) or steady_ns >= self._steady_ns(at) - _JITTER_NS:
            self._anchor_ns, self._anchor_at, self._late = steady_ns, at, None
        self.arrival_ns = self._steady_ns(at)


def _is_counted(message: Message) -> bool:
    """Whether the stamp is a count of samples, which may run at any speed, and which nobody sets."""
    return message.stream_ns is not None and message.time_source in ("stream", "log")


def _whole_seconds(time_ns: int) -> int:
    return (time_ns + SECOND_NS // 2) // SECOND_NS * SECOND_NS
