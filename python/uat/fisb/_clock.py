"""The present, as far as the messages tell it.

No uplink carries the date, and most logs have no time stamps. But observations are sent soon after
they are made, so the latest one is close to the present; a METAR adds the day of the month, and an
AIRMET the month and year. A time stamp on the message outranks all that, unless the weather is
days away from it, as when an old recording is replayed.
"""

from __future__ import annotations

from datetime import UTC, date, datetime, timedelta
from enum import IntEnum

from ._images import OBSERVED
from ._periods import issue_time
from ._products import ImageBlocks, Metar, Notice, Product
from ._stamp import UNDATED, Stamp, is_dated

_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LATEST_NS = 2**62  # the year 2116

_WITNESSES = 4
"""How many different reports it takes to move the clock far, so that one wrong time does no harm."""
_STEP = timedelta(minutes=10)
"""How far one report may move it."""
_STALE = timedelta(hours=2)
"""Stations send no METAR older than this."""
_DAY = timedelta(days=1)

_ADVISORIES = ("airmet", "sigmet", "g_airmet", "cwa")


class _Known(IntEnum):
    NOTHING = 0
    TIME_OF_DAY = 1
    DAY = 2
    DATE = 3


class _Dissent:
    """The reports in a row that have contradicted the clock."""

    def __init__(self) -> None:
        self.witnesses: set[object] = set()
        self.since = self.first = 0
        """The last message that agreed with it, and the first that has not."""

    @property
    def span(self) -> tuple[int, int]:
        return self.since, self.first

    def clear(self, serial: int) -> None:
        self.witnesses.clear()
        self.since = serial

    def add(self, witness: object, serial: int) -> bool:
        """Whether there are now enough."""
        self.first = self.first if self.witnesses else serial
        self.witnesses.add(witness)
        return len(self.witnesses) >= _WITNESSES


class Clock:
    """Give it each message's time stamp with `tick`, then the message's products with `observe`."""

    def __init__(self, day: date | None = None) -> None:
        if day and not 2000 <= day.year < 2100:
            raise ValueError(f"the date of a recording is from 2000 to 2099, not {day}")
        self._guess = datetime(day.year, day.month, day.day, 12, tzinfo=UTC) if day else UNDATED
        self.now = self._guess
        self.elapsed = timedelta()
        """Time that has passed, corrections left out."""
        self.serial = 0
        """Counts ticks."""
        self.revision = 0
        """Counts corrections. After one, times that were completed from `now` are wrong."""
        self.last_break = 0, 0
        """The `serial` of the last message known to be of an earlier recording, and of this one's first."""
        self._known = _Known.NOTHING
        self._last_stamp: datetime | None = None
        self._stamped = False
        self._overruled = False
        self._observations = 0
        self._ahead: dict[object, datetime] = {}
        self._other_day = _Dissent()
        self._other_date = _Dissent()

    @property
    def is_set(self) -> bool:
        return self._known > _Known.NOTHING

    def tick(self, time_ns: int | None) -> None:
        """A time before 2000 counts from an unknown start, and tells only how much time passes."""
        self.serial += 1
        self._stamped = False
        if time_ns is None or not 0 <= time_ns < _LATEST_NS:
            return
        stamp = _UNIX_EPOCH + timedelta(microseconds=time_ns // 1000)
        step = stamp - (self._last_stamp or stamp)
        self._last_stamp = stamp
        if abs(step) > _DAY or abs(stamp - self.now) < _STEP:
            self._overruled = False
        if is_dated(stamp) and not self._overruled:
            self._follow(stamp)
        elif timedelta() < step <= _DAY:
            self._move_to(self.now + step)

    def observe(self, product: Product) -> None:
        if isinstance(product, Metar) and product.stated_time:
            self._observe_metar(product.location, product.stated_time)
        elif isinstance(product, ImageBlocks) and product.kind in OBSERVED:
            self._observe_image(product)
        elif isinstance(product, Notice) and product.kind in _ADVISORIES and not product.cancelled:
            self._observe_advisory(product)

    def _follow(self, stamp: datetime) -> None:
        if not self.is_set:
            self._correct(stamp, _Known.DATE)
        elif self._known < _Known.DATE or stamp < self.now - _STALE:
            self._correct(stamp, _Known.DATE, (self.serial - 1, self.serial))
        self._move_to(stamp)
        self._stamped = True

    def _observe_metar(self, station: str, stamp: Stamp) -> None:
        if not (time := stamp.nearest(self.now)):
            return
        if self._known < _Known.DAY:
            by_radar = Stamp.of(self.now).nearest(time) if self.is_set else None
            self._correct(by_radar or time, _Known.DAY)
        if -(_DAY if self._stamped else _STALE) <= time - self.now <= _DAY:
            self._other_day.clear(self.serial)
            self._catch_up(station, time)
        elif self._other_day.add(station, self.serial):
            time = stamp.nearest(self._guess) or self._guess
            self._correct(time, _Known.DAY, self._other_day.span)

    def _observe_image(self, blocks: ImageBlocks) -> None:
        if self._stamped or not (time := blocks.time.nearest(self.now)):
            return
        if not self.is_set:
            self._correct(time, _Known.TIME_OF_DAY)
        self._catch_up(blocks.numbers, time)

    def _observe_advisory(self, notice: Notice) -> None:
        if not (issued := issue_time(notice, self.now)) or not is_dated(issued):
            return
        if notice.kind == "sigmet":  # some are still sent a year later, so one counts only if it fits
            if self._known == _Known.DAY and (now := self._same_day(issued)) and abs(now - issued) < _STALE:
                self._correct(now, _Known.DATE)
        elif self._known < _Known.DATE:
            self._correct(self._now_near(issued), _Known.DATE)
        elif abs(issued - self.now) < 2 * _DAY:
            self._other_date.clear(self.serial)
        elif self._other_date.add(notice.number, self.serial):
            self._correct(self._now_near(issued), _Known.DATE, self._other_date.span)

    def _same_day(self, near: datetime) -> datetime | None:
        return Stamp(self.now.hour, self.now.minute, self.now.day).nearest(near)

    def _now_near(self, issued: datetime) -> datetime:
        """The present, moved to the month of `issued` or, if the day does not fit, to its day."""
        if not self.is_set:
            return issued
        same_day = self._same_day(issued)
        if self._known >= _Known.DAY and same_day and abs(same_day - issued) < 2 * _DAY:
            return same_day
        return Stamp.of(self.now).nearest(issued) or issued

    def _catch_up(self, witness: object, time: datetime) -> None:
        """Move forward to an observation; if that is far, only once others have borne it out."""
        self._observations += 1
        if self._stamped or time <= self.now:
            return
        if self._observations <= _WITNESSES:
            self.now = time
        elif time - self.now <= _STEP:
            self._move_to(time)
        else:
            self._ahead = {other: at for other, at in self._ahead.items() if at > self.now}
            self._ahead[witness] = time
            if len(self._ahead) >= _WITNESSES:
                self._move_to(min(self._ahead.values()))

    def _move_to(self, time: datetime) -> None:
        self.elapsed += max(time - self.now, timedelta())
        self.now = time

    def _correct(self, time: datetime, known: _Known, recording_break: tuple[int, int] | None = None) -> None:
        self.now, self._known = time, known
        self.revision += 1
        self._ahead.clear()
        self._other_day.witnesses.clear()
        self._other_date.witnesses.clear()
        if recording_break:
            self.last_break = recording_break
            self._other_day.since = self._other_date.since = self.serial - 1
            self._overruled, self._stamped = self._overruled or self._stamped, False
            self._observations = 0
