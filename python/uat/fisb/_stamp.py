"""Times as FIS-B sends them, without a year and often without a date."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

_DAY = timedelta(days=1)
_LEAP_YEAR = 1972

UNDATED = datetime(_LEAP_YEAR, 1, 15, tzinfo=UTC)
"""Stands in for the date until a message reveals it, so that ages can already be worked out."""


def is_dated(time: datetime) -> bool:
    """Whether the year and month of `time` are real. If not, only the day and time of day are."""
    return time.year >= 2000


class Stamp(NamedTuple):
    """The parts of a UTC time that were sent."""

    hour: int
    minute: int
    day: int | None = None
    month: int | None = None
    second: int | None = None

    def __str__(self) -> str:
        date = "".join(f"{part:02}{end}" for part, end in ((self.month, "-"), (self.day, " ")) if part)
        second = "" if self.second is None else f":{self.second:02}"
        return f"{date}{self.hour:02}:{self.minute:02}{second}"

    @classmethod
    def of(cls, time: datetime, *, date: bool = False) -> Stamp:
        """The hour and minute of `time`, with its month and day if `date`. A naive time is UTC."""
        time = as_utc(time)
        return cls(time.hour, time.minute, time.day, time.month) if date else cls(time.hour, time.minute)

    @property
    def is_possible(self) -> bool:
        """Whether some year has such a time."""
        month, day = (1 if part is None else part for part in (self.month, self.day))
        return self._on(_LEAP_YEAR, month, day) is not None

    def in_year(self, year: int) -> datetime | None:
        """The time in that year, or None if there is no such date."""
        return self._on(year, self.month or 0, self.day or 0)

    def nearest(self, reference: datetime) -> datetime | None:
        """The time with these parts that is nearest to `reference`; the earlier one on a tie.

        Forecasts lie ahead, so the latest past time would be wrong. None if the parts are impossible.
        """
        reference = reference if reference.tzinfo is UTC else as_utc(reference)
        if self.day is None:
            today = self._on(reference.year, reference.month, reference.day)
            return today and reference + (today - reference + _DAY / 2) % _DAY - _DAY / 2
        likely = self._on(reference.year, self.month or reference.month, self.day)
        if likely and self.month != 0 and abs(likely - reference) < 14 * _DAY:
            return likely
        if self.month is None:
            months = [divmod(reference.year * 12 + reference.month - 1 + step, 12) for step in (-1, 0, 1)]
            candidates = [self._on(year, month + 1, self.day) for year, month in months]
        else:
            candidates = [self.in_year(reference.year + step) for step in (-1, 0, 1)]
        return min(filter(None, candidates), key=lambda time: abs(time - reference), default=None)

    def _on(self, year: int, month: int, day: int) -> datetime | None:
        try:
            if (self.hour, self.minute) == (24, 0):
                return datetime(year, month, day, tzinfo=UTC) + _DAY
            return datetime(year, month, day, self.hour, self.minute, self.second or 0, tzinfo=UTC)
        except ValueError:
            return None


def as_utc(time: datetime) -> datetime:
    return time.replace(tzinfo=UTC) if time.tzinfo is None else time.astimezone(UTC)


def day_stamp(word: str) -> Stamp | None:
    """Read ``ddhhmm``, with or without a ``Z``."""
    digits = word.removesuffix("Z")
    if len(digits) != 6 or not digits.isdecimal():
        return None
    return Stamp(int(digits[2:4]), int(digits[4:]), int(digits[:2]))


def full_time(digits: str) -> datetime | None:
    """Read ``yymmddhhmm``."""
    if len(digits) != 10 or not digits.isdecimal():
        return None
    year, month, day, hour, minute = (int(digits[at : at + 2]) for at in range(0, 10, 2))
    return Stamp(hour, minute, day, month).in_year(2000 + year)
