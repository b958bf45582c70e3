"""The present: by the messages' time stamps while the weather bears them out, and else by the weather."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Literal, NamedTuple

from ._inference import Inference
from ._products import ImageBlocks, Metar, Notice, Product, TextReport
from ._stamp import is_dated
from ._witnesses import METAR_LONGEST, OTHER_DAY, Verdict, Witnesses

Source = Literal["stamps", "earlier stamps", "weather"]

_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LATEST_NS = 2**62  # the year 2116
_NO_TIME = timedelta()
_JITTER = timedelta(seconds=15)
"""A stamp that is further than this from where it was expected shows that the clock was set."""
_CLOSE = timedelta(minutes=10)
"""Stamps that would make the weather older by no more than this are believed."""
_BETWEEN_CLOCKS = timedelta(minutes=2)
"""The longest silence in a log that is merged from receivers whose clocks differ."""


class _Before(NamedTuple):
    """How things stood before a leap."""

    witnesses: Witnesses
    inference: Inference
    epoch: datetime
    source: Source | None


class Clock:
    """Give it each message's time stamp with `tick`, then the message's products with `observe`.

    A clock is described by its epoch, which is what it read when no time had elapsed. A step changes the
    epoch of the stamps, and nothing else: the weather then decides between the old epoch and the new.
    Where it cannot tell, it is never made younger.

    A log has no steady time, so a leap of its stamps may be a step, a long silence or another recording.
    It is taken at its word until the next METAR shows which.
    """

    def __init__(self, day: date | None = None) -> None:
        self._day = day
        self._inference, self._witnesses = Inference(day), Witnesses()
        self.epoch = self._inference.now
        self.elapsed = _NO_TIME
        """Time that has passed, steps and leaps left out."""
        self.source: Source | None = None
        self.serial = 0
        """Counts ticks."""
        self.revision = 0
        """Counts corrections. After one, times that were completed from `now` are wrong."""
        self.last_break = 0, 0
        """The `serial` of the last message known to be of an earlier recording, and of this one's first."""
        self.leaps = self.leaps_undone = 0
        self.stamps_are_sure = False
        """They are from GNSS, so weather that seems old is old. Only their week may be wrong."""
        self._stamp: datetime | None = None
        self._steady_ns: int | None = None
        self._set_back = _NO_TIME
        self._stamps_epoch: datetime | None = None
        """None while the stamps are missing, or have no date."""
        self._stamps_are_disproved = False
        self._has_weather = False
        self._before: _Before | None = None

    @property
    def now(self) -> datetime:
        return self.epoch + self.elapsed

    def tick(self, time_ns: int | None, steady_ns: int | None = None) -> None:
        """A time before 2000 counts from an unknown start, and tells only how much time passes."""
        self.serial += 1
        stamp = None
        if time_ns is not None and 0 <= time_ns < _LATEST_NS:
            stamp = _UNIX_EPOCH + timedelta(microseconds=time_ns // 1000)
        if steady_ns is not None and self._steady_ns is not None:
            self._pass(timedelta(microseconds=steady_ns // 1000 - self._steady_ns // 1000))
        elif stamp:
            self._pass_by_stamps(stamp)
        self._stamp, self._steady_ns = stamp, steady_ns
        self._compare(stamp - self.elapsed if stamp and is_dated(stamp) else None)

    def observe(self, products: Sequence[Product]) -> None:
        is_in_doubt = False
        for product in products:
            self._has_weather |= isinstance(product, TextReport | Notice | ImageBlocks)
            if self._before and isinstance(product, Metar):
                self._settle_leap(self._before, product)
            if self._witnesses.is_repeat(product):
                continue
            sighting = self._witnesses.add(product, self.elapsed, self.serial)
            if sighting and (self._stamps_epoch or self.source == "earlier stamps"):
                is_in_doubt = is_in_doubt or self.source != "stamps" or not sighting.suits(self.epoch)
            if self.source in (None, "weather"):
                self._infer(product)
        if is_in_doubt:
            self._choose()

    def _pass(self, time: timedelta) -> None:
        self.elapsed += time
        self._inference.now += time

    def _pass_by_stamps(self, stamp: datetime) -> None:
        previous = self._stamp or (self.now if self.source and is_dated(stamp) else stamp)
        step = stamp - previous
        if is_dated(stamp) and not -METAR_LONGEST <= step <= OTHER_DAY:
            if self._stamp is None or is_dated(previous):
                self._leap(stamp)
        elif step < -_JITTER:
            self._set_back = -step
        else:
            if self._set_back - _JITTER <= step <= self._set_back + _BETWEEN_CLOCKS and step > _JITTER:
                step, self._set_back = step - self._set_back, _NO_TIME  # only back to where they were
            self._pass(min(step, OTHER_DAY))

    def _compare(self, epoch: datetime | None) -> None:
        """Note what the stamps' epoch is now."""
        known, self._stamps_epoch = self._stamps_epoch, epoch
        if epoch and known and abs(epoch - known) <= _JITTER:
            self.epoch = epoch if self.source == "stamps" else self.epoch
        elif epoch or known:
            self._stamps_are_disproved = False
            if not self._has_weather:
                self._adopt(epoch or self._inference.now - self.elapsed, "stamps" if epoch else None)
            elif self._stamp is None and self.source != "weather":  # the stamps have ceased
                self._inference, self.source = Inference.starting_at(self.now, self.serial), "weather"
            else:
                self.source = "earlier stamps" if self.source == "stamps" else self.source
                self._choose()

    def _choose(self) -> None:
        """Go by the stamps if possible, else by what they were before a step, else by the weather."""
        stamps = self._stamps_epoch and self._witnesses.judge(self._stamps_epoch)
        earlier = self._witnesses.judge(self.epoch) if self.source == "earlier stamps" else None
        if self._stamps_epoch and stamps:
            if self._believes(stamps, self._stamps_epoch - self.epoch, earlier):
                self._adopt(self._stamps_epoch, "stamps")
                return
            self._stamps_are_disproved |= stamps.is_firm
            if self.source is None:
                self._adopt(self._stamps_epoch, "stamps")
        if (verdict := stamps if self.source == "stamps" else earlier) and verdict.is_wrong:
            self._overrule(verdict)

    def _believes(self, stamps: Verdict, lead: timedelta, earlier: Verdict | None) -> bool:
        """Whether to go by stamps that lead the present by so much."""
        if self.stamps_are_sure and not (stamps.is_behind or stamps.is_on_other_day):
            return True
        if stamps.is_wrong:
            return False
        if stamps.is_proven or -_JITTER <= lead <= _CLOSE:
            return True
        if earlier is None:
            return not self._stamps_are_disproved
        if earlier.is_wrong:
            return True
        if lead > _NO_TIME:
            return stamps.is_usual and (stamps.is_fresh or not earlier.is_fresh)
        return stamps.is_usual and earlier.is_expired

    def _overrule(self, verdict: Verdict) -> None:
        """Work out the time from the witnesses alone."""
        if verdict.is_on_other_day and (change := self._witnesses.change_of_day(self.epoch)):
            self._break(change)
        inference, sightings = Inference(self._day), list(self._witnesses)
        ends = [*(sighting.elapsed for sighting in sightings[1:]), self.elapsed]
        for sighting, end in zip(sightings, ends, strict=False):
            inference.observe(sighting.product, sighting.serial)
            inference.now += end - sighting.elapsed
        inference.borrow_date(self.now)
        is_earlier = is_dated(inference.now) and inference.now <= self.now
        if verdict.is_firm or not is_earlier:  # a stray report from the future must not make the rest younger
            self._inference = inference
            self._adopt(inference.now - self.elapsed, "weather")

    def _infer(self, product: Product) -> None:
        inference = self._inference
        before, corrections, last_break = inference.now, inference.corrections, inference.last_break
        inference.observe(product, self.serial)
        if inference.last_break != last_break:
            self._break(inference.last_break)
        if inference.corrections != corrections:
            self.revision += 1
        elif self._stamp is None and self._steady_ns is None:  # nothing else shows time passing
            self.elapsed += max(inference.now - before, _NO_TIME)
        self.epoch = inference.now - self.elapsed
        self.source = "weather" if inference.is_set else None

    def _adopt(self, epoch: datetime, source: Source | None) -> None:
        self.revision += abs(epoch - self.epoch) > _JITTER
        self.epoch, self.source = epoch, source

    def _break(self, span: tuple[int, int]) -> None:
        self.last_break = span
        self.revision += 1
        self._witnesses.forget_before(span[1])

    def _leap(self, stamp: datetime) -> None:
        if self._has_weather:
            self._before = _Before(self._witnesses, self._inference, self.epoch, self.source)
        self._inference, self._witnesses = Inference(self._day), Witnesses()
        self.leaps += 1
        if stamp < self.now:
            self._break((self.serial - 1, self.serial))
        self.epoch = self._stamps_epoch = stamp - self.elapsed
        self.source, self._stamps_are_disproved, self._has_weather = "stamps", False, False

    def _settle_leap(self, before: _Before, metar: Metar) -> None:
        """If the weather goes on from where it was, the leap was a step."""
        self._before, then = None, before.epoch + self.elapsed
        time = metar.stated_time and metar.stated_time.nearest(then)
        if time and before.source and abs(then - time) <= METAR_LONGEST:
            self._witnesses, self._inference, self.epoch = before.witnesses, before.inference, before.epoch
            self._inference.now = then
            self.source = "earlier stamps" if before.source == "stamps" else before.source
            self.leaps_undone += 1
            self.revision += 1
            self._choose()
