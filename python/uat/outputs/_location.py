"""The receiver's clock, range validation and backup navigation, as a stage and an output of a `Hub`."""

from __future__ import annotations

import logging
import math
from collections import deque
from collections.abc import Sequence
from functools import partial

from ..adsb import Downlink
from ..formats import fixes
from ..geodesy import Place
from ..locate import Clock, ClockStatus, Navigator, OwnFix, RangeCheck, RangeValidator
from ..locate._timing import is_precise
from ..message import Message
from ._hub import Hub
from ._protocol import Batch, Output, Tick
from ._stream import StreamOutput

_log = logging.getLogger(__name__)
_STALE_NS = 5 * 10**9
_REPORTS_A_MINUTE = 6
_PLACE_LASTS_NS = 10**9 // 5  # 25 m at 250 kt


class Location(Output):
    """Gives messages the clock's time, and then targets their verdicts, before any other output sees them.

    Args:
        clock: None leaves the times as they are. A `Navigator` also moves the validator along.
        prints_fixes: send a navigator's fixes to the hub's standard output.
    """

    def __init__(
        self,
        hub: Hub,
        clock: Clock | Navigator | None,
        validator: RangeValidator,
        prints_fixes: bool = False,
    ) -> None:
        self._hub, self._clock, self._validator, self._prints_fixes = hub, clock, validator, prints_fixes
        self._traffic = hub.traffic
        self._fix: OwnFix | None = None
        self._moves: deque[OwnFix] = deque()
        self._reason = clock.status.reason if clock else ""
        self._was_trusted = False
        self._reported_ns: deque[int] = deque(maxlen=_REPORTS_A_MINUTE)

    def join(self) -> None:
        """Take its places in the hub."""
        self._hub.outputs.insert(0, self)
        self._hub.notes["clock"] = _describe(self._clock.status) if self._clock else "taken as given"
        if self._clock:
            self._hub.stages.append(partial(self._stamp, self._clock))

    def write(self, batch: Batch) -> None:
        steady_ns = self._hub.timeline.steady_ns
        for message, downlink in batch.downlinks:
            check = self._check(message, downlink, steady_ns(message))
            target = self._traffic.find(downlink)
            if target and target.qualifier == downlink.qualifier:  # else it is heard directly too
                target.range_check, target.range_error_m = check.verdict, check.error_m
        self._catch_up(math.inf)

    def tick(self, tick: Tick) -> None:
        if self._clock is None:
            return
        status = self._clock.status
        if status.trusted and tick.steady_ns - self._hub.timeline.arrival_ns > _STALE_NS:
            status, self._fix = ClockStatus(False, "nothing is being received"), None
        self._show(status)

    def close(self) -> None:
        if self._clock and not self._was_trusted:
            _log.warning("clock: never trusted: %s", self._clock.status.reason)

    def _stamp(self, clock: Clock | Navigator, messages: Sequence[Message]) -> list[Message]:
        stamped = []
        for message in map(partial(self._timed, clock), messages):
            stamped.append(message)
            if isinstance(clock, Navigator) and clock.fix is not self._fix:
                self._fix = clock.fix
                if clock.fix:
                    self._move(clock.fix)
            if message.kind == "uplink":
                self._show(clock.status)
        if stamped and clock.status.reason != self._reason:  # now, or the last table would be out of date
            self._show(clock.status)
        return stamped

    def _timed(self, clock: Clock | Navigator, message: Message) -> Message:
        return clock.stamp(message)

    def _check(self, message: Message, downlink: Downlink, steady_ns: int) -> RangeCheck:
        self._catch_up(message.time_ns or 0)
        return self._validator.check(message, downlink, steady_ns)

    def _move(self, fix: OwnFix) -> None:
        self._moves.append(fix)
        for output in self._hub.outputs:
            if self._prints_fixes and isinstance(output, StreamOutput):
                output.send(fixes.format_line(fixes.own_dict(fix)).encode())

    def _catch_up(self, time_ns: float) -> None:
        """A batch from a recording may span many fixes, and each range is from where the receiver was."""
        while self._moves and self._moves[0].time_ns <= time_ns:
            self._validator.place = self._moves.popleft().place

    def _show(self, status: ClockStatus) -> None:
        self._was_trusted |= status.trusted
        text = self._hub.notes["clock"] = _describe(status)
        if status.reason != self._reason:
            self._reason, reported = status.reason, self._reported_ns
            now_ns = self._hub.timeline.arrival_ns
            if len(reported) < _REPORTS_A_MINUTE or abs(now_ns - reported[0]) > 60 * 10**9:
                reported.append(now_ns)
                _log.info("clock: %s", text)
        if isinstance(self._clock, Navigator):
            self._hub.ownship.backup = self._fix and fixes.as_position(self._fix)
            self._hub.notes["position"] = _describe_fix(self._fix)


class MovingLocation(Location):
    """The same, from wherever GNSS has the receiver. Without a fix, times and ranges are left alone.

    Args:
        is_placed: whether the validator's place is right until the first fix.
    """

    def __init__(
        self, hub: Hub, clock: Clock | Navigator | None, validator: RangeValidator, is_placed: bool
    ) -> None:
        super().__init__(hub, clock, validator)
        self._first_place = validator.place if is_placed else None
        self._latest: tuple[int, Place | None] | None = None

    def close(self) -> None:
        """GNSS is given for much else, so a clock that never locked is no news."""

    def _timed(self, clock: Clock | Navigator, message: Message) -> Message:
        if message.kind == "uplink" and isinstance(clock, Clock):
            timeline = self._hub.timeline
            place = self._place(timeline.present()[1] if timeline.is_running else timeline.steady_ns(message))
            if place is None:
                return message
            clock.place = place
        return clock.stamp(message)

    def _check(self, message: Message, downlink: Downlink, steady_ns: int) -> RangeCheck:
        if not is_precise(message) or (place := self._place(steady_ns)) is None:
            return RangeCheck()
        self._validator.place = place
        return self._validator.check(message, downlink, steady_ns)

    def _place(self, steady_ns: int) -> Place | None:
        ownship = self._hub.ownship
        if not ownship.has_gnss:
            return self._first_place
        if self._latest is None or abs(steady_ns - self._latest[0]) > _PLACE_LASTS_NS:
            self._latest = steady_ns, ownship.place(steady_ns)
        return self._latest[1]


def _describe(status: ClockStatus) -> str:
    if not status.trusted:
        return f"not trusted: {status.reason}"
    if status.sample_clock_ppm is None:
        return status.reason
    stations = f"{status.stations} station{'s' * (status.stations > 1)}"
    return f"{status.reason} ({stations}, {status.sample_clock_ppm:+.2f} ppm, {status.error_ns:.0f} ns)"


def _describe_fix(fix: OwnFix | None) -> str:
    if fix is None:
        return "no fix"
    place, error_m = fix.place, fix.ellipse.semi_major_m
    return f"{place.latitude:.4f}, {place.longitude:.4f} within {error_m:.0f} m (coarse; not for navigation)"
