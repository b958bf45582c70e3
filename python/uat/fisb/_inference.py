"""The present, as far as the weather tells it.

No uplink carries the date, and most logs have no time stamps. But observations are sent soon after
they are made, so the latest one is close to the present; a METAR adds the day of the month, and an
AIRMET the month and year.
"""

from __future__ import annotations

from datetime import UTC, date, datetime, timedelta
from enum import IntEnum

from ._images import OBSERVED
from ._periods import issue_time
from ._products import ImageBlocks, Metar, Notice, Product
from ._stamp import UNDATED, Stamp, is_dated
from ._witnesses import DATED_ADVISORIES, METAR_LONGEST, METAR_USUAL, OTHER_DATE, OTHER_DAY, WITNESSES

_STEP = timedelta(minutes=10)
"""How far one report may move the time."""
_ADVISORIES = (*DATED_ADVISORIES, "sigmet")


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
        return len(self.witnesses) >= WITNESSES


class Inference:
    """Give it each product with `observe`, and add to `now` whatever time is known to pass."""

    def __init__(self, day: date | None = None) -> None:
        if day and not 2000 <= day.year < 2100:
            raise ValueError(f"the date of a recording is from 2000 to 2099, not {day}")
        self._guess = datetime(day.year, day.month, day.day, 12, tzinfo=UTC) if day else UNDATED
        self.now = self._guess
        self.corrections = 0
        """Counts the changes of `now` that were not time passing."""
        self.last_break = 0, 0
        """The serial of the last message known to be of an earlier recording, and of this one's first."""
        self._serial = 0
        self._known = _Known.NOTHING
        self._observations = 0
        self._has_seen_radar = False
        self._ahead: dict[object, datetime] = {}
        self._other_day = _Dissent()
        self._other_date = _Dissent()

    @classmethod
    def starting_at(cls, now: datetime, serial: int) -> Inference:
        """One that goes on from a time that is known."""
        inference = cls()
        inference.now, inference._known = now, _Known.DATE
        inference._observations, inference._has_seen_radar = WITNESSES, True
        inference._other_day.since = inference._other_date.since = serial - 1
        return inference

    @property
    def is_set(self) -> bool:
        return self._known > _Known.NOTHING

    def observe(self, product: Product, serial: int) -> None:
        """`serial` numbers the messages."""
        self._serial = serial
        if isinstance(product, Metar) and product.stated_time:
            self._observe_metar(product.location, product.stated_time)
        elif isinstance(product, ImageBlocks) and product.kind in OBSERVED:
            self._observe_image(product)
        elif isinstance(product, Notice) and product.kind in _ADVISORIES and not product.cancelled:
            self._observe_advisory(product)

    def borrow_date(self, near: datetime) -> None:
        """Take the month and year from a clock that is wrong, if the METARs show that it is only by hours."""
        now = self._same_day(near)
        if self._known == _Known.DAY and now and abs(now - near) < OTHER_DAY:
            self._correct(now.replace(second=self.now.second), _Known.DATE)

    def _observe_metar(self, station: str, stamp: Stamp) -> None:
        if not (time := stamp.nearest(self.now)):
            return
        if self._known < _Known.DAY:
            by_radar = Stamp.of(self.now).nearest(time) if self.is_set else None
            self._correct(by_radar or time, _Known.DAY)
        if -METAR_LONGEST <= time - self.now <= OTHER_DAY:
            self._other_day.clear(self._serial)
            self._catch_up(station, time)
        elif self._other_day.add(station, self._serial):
            time = stamp.nearest(self._guess) or self._guess
            self._correct(time, _Known.DAY, self._other_day.span)

    def _observe_image(self, blocks: ImageBlocks) -> None:
        if not (time := blocks.time.nearest(self.now)):
            return
        if not self.is_set:
            self._correct(time, _Known.TIME_OF_DAY)
        elif not self._has_seen_radar and self.now < time <= self.now + METAR_USUAL:
            self.now = time  # the METARs so far may well have been that old
        self._has_seen_radar = True
        self._catch_up(blocks.numbers, time)

    def _observe_advisory(self, notice: Notice) -> None:
        if not (issued := issue_time(notice, self.now)) or not is_dated(issued):
            return
        if notice.kind == "sigmet":  # some are still sent a year later, so one counts only if it fits
            if (
                self._known == _Known.DAY
                and (now := self._same_day(issued))
                and abs(now - issued) < METAR_LONGEST
            ):
                self._correct(now, _Known.DATE)
        elif self._known < _Known.DATE:
            self._correct(self._now_near(issued), _Known.DATE)
        elif abs(issued - self.now) < OTHER_DATE:
            self._other_date.clear(self._serial)
        elif self._other_date.add(notice.number, self._serial):
            self._correct(self._now_near(issued), _Known.DATE, self._other_date.span)

    def _same_day(self, near: datetime) -> datetime | None:
        return Stamp(self.now.hour, self.now.minute, self.now.day).nearest(near)

    def _now_near(self, issued: datetime) -> datetime:
        """The present, moved to the month of `issued` or, if the day does not fit, to its day."""
        if not self.is_set:
            return issued
        same_day = self._same_day(issued)
        if self._known >= _Known.DAY and same_day and abs(same_day - issued) < OTHER_DATE:
            return same_day
        return Stamp.of(self.now).nearest(issued) or issued

    def _catch_up(self, witness: object, time: datetime) -> None:
        """Move forward to an observation; if that is far, only once others have borne it out."""
        self._observations += 1
        if time <= self.now:
            return
        if self._observations <= WITNESSES or time - self.now <= _STEP:
            self.now = time
        else:
            self._ahead = {other: at for other, at in self._ahead.items() if at > self.now}
            self._ahead[witness] = time
            if len(self._ahead) >= WITNESSES:
                self.now = min(self._ahead.values())

    def _correct(self, time: datetime, known: _Known, recording_break: tuple[int, int] | None = None) -> None:
        self.now, self._known = time, known
        self.corrections += 1
        self._ahead.clear()
        self._other_day.witnesses.clear()
        self._other_date.witnesses.clear()
        if recording_break:
            self.last_break = recording_break
            self._other_day.since = self._other_date.since = self._serial - 1
            self._observations = 0
