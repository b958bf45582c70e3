"""When a report was issued, when it applies, and how long it is worth keeping."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from typing import NamedTuple

from ._products import Metar, Notice, ProductId, Shape, Taf, TextReport, Winds
from ._stamp import Stamp, day_stamp, full_time, is_dated

_MINUTE, _HOUR = timedelta(minutes=1), timedelta(hours=1)
EARLY = 10 * _MINUTE
"""An observation may be dated a little ahead. Any further, and its time or the clock is wrong."""

_NOTAM_VALIDITY = re.compile(r"\b(\d{10})\s?-\s?(\d{10}|PERM)\s?(EST)?")
_VALID_UNTIL = re.compile(r"VALID\s+(?:UNTIL\s+|\d{6}/)(\d{6}|\d{4})Z?\b")
_DUMMY = Stamp(0, 0, 1, 1)
"""What a SIGMET's graphic sends in place of a time."""
_WINDS_USE_HOURS = {6: (-4, 3), 12: (-3, 6), 24: (-6, 6)}
"""By forecast range: the span around the valid time in which to use it."""


class Period(NamedTuple):
    """Complete times. None where the report gives none; an `end` of None is until further notice."""

    issued: datetime | None
    start: datetime | None = None
    end: datetime | None = None


def period(report: TextReport | Notice, reference: datetime) -> Period:
    """Complete the times of a report that was heard at about `reference`."""
    if isinstance(report, Notice):
        return _notice_period(report, reference)
    if isinstance(report, Winds):
        return _winds_period(report, reference)
    stated = report.stated_time and report.stated_time.nearest(reference)
    issued = stated or report.time.nearest(reference)
    if isinstance(report, Taf) and report.valid_from and report.valid_to:
        start = report.valid_from.nearest(reference)
        return Period(issued, start, report.valid_to.nearest(start or reference))
    return Period(issued)


def expiry(report: TextReport | Notice, times: Period, heard: datetime) -> datetime:
    """When to stop showing a report that was last heard at `heard`."""
    if isinstance(report, Metar):
        return min(times.issued or heard, heard + EARLY) + 120 * _MINUTE
    if isinstance(report, Winds) and times.end and forecast_hours(report) == 6:
        return times.end + 6 * _HOUR  # its successor can be late
    if isinstance(report, TextReport):
        return times.end or heard + 75 * _MINUTE
    unheard = heard + (20 if report.kind == "outage" else 60) * _MINUTE
    if not times.end or not is_dated(heard):
        return unheard
    validity = _notam_validity(report)
    return max(times.end, unheard) if validity and validity[2] == "EST" else times.end


def forecast_hours(winds: Winds) -> int:
    """6, 12 or 24. It is not sent, but the header time is two hours after the model's run."""
    hours = (winds.stated_time.hour - winds.time.hour) % 24 + 2 if winds.stated_time else 6
    return min(_WINDS_USE_HOURS, key=lambda known: abs(known - hours))


def _winds_period(winds: Winds, reference: datetime) -> Period:
    if not (valid := winds.stated_time and winds.stated_time.nearest(reference)):
        return Period(winds.time.nearest(reference))
    hours = forecast_hours(winds)
    before, after = _WINDS_USE_HOURS[hours]
    return Period(winds.time.nearest(valid - hours * _HOUR), valid + before * _HOUR, valid + after * _HOUR)


def issue_time(notice: Notice, reference: datetime) -> datetime | None:
    """The header time, in the report's own year: a NOTAM can be years old."""
    if notice.airspace and notice.airspace.start:
        return notice.time.nearest(notice.airspace.start)
    nearest = notice.time.nearest(reference)
    if nearest and notice.product_id != ProductId.NOTAM and _around_new_year(nearest, notice.year):
        return nearest
    return notice.time.in_year(_report_year(notice, reference)) or nearest


def _around_new_year(time: datetime, year: int) -> bool:
    """A report numbered in one year can be dated in the first or last hours of its neighbour."""
    return any((time + hours * _HOUR).year == 2000 + year for hours in (-24, 24))


def _report_year(notice: Notice, reference: datetime) -> int:
    if notice.product_id == ProductId.NOTAM and notice.year < 10:
        earliest = reference.year - 5
        return earliest + (notice.year - earliest) % 10
    return 2000 + notice.year


def _notice_period(notice: Notice, reference: datetime) -> Period:
    """Dates in the text outrank those of the graphics."""
    issued = issue_time(notice, reference)
    if notice.airspace:
        return Period(issued, notice.airspace.start, notice.airspace.end)
    if validity := _notam_validity(notice):
        start = full_time(validity[0])
        return Period(notice.time.nearest(start) if start else issued, start, full_time(validity[1]))
    spans = [shape_period(notice, shape, reference) for shape in notice.shapes]
    starts, ends = [span.start for span in spans if span.start], [span.end for span in spans if span.end]
    end = max(ends) if ends and len(ends) == len(spans) else None
    return Period(issued, min(starts, default=None), _valid_until(notice, issued or reference) or end)


def _notam_validity(notice: Notice) -> tuple[str, str, str] | None:
    """A TFR is left out: its text is often cut short, and lists the times of single areas."""
    if notice.kind not in ("notam", "tra", "tmoa") or not notice.text:
        return None
    found: list[tuple[str, str, str]] = _NOTAM_VALIDITY.findall(notice.text)
    return found[-1] if found else None


def _valid_until(notice: Notice, issued: datetime) -> datetime | None:
    if notice.product_id == ProductId.NOTAM or not (match := _VALID_UNTIL.search(notice.text or "")):
        return None
    stamp = day_stamp(match[1]) or Stamp(int(match[1][:2]), int(match[1][2:]))
    return stamp.nearest(issued)


def shape_period(notice: Notice, shape: Shape, reference: datetime) -> Period:
    """The times of one shape. Times without a day recur daily, and so give no start or end."""
    if _notam_validity(notice):
        return _notice_period(notice, reference)
    issued = issue_time(notice, reference)
    near = issued or reference
    dummy = _DUMMY if notice.product_id == ProductId.SIGMET else None
    first, last = (time if time and time.day and time != dummy else None for time in (shape.start, shape.end))
    start = first.nearest(near) if first else None
    if not last:
        return Period(issued, start)
    if last.month is None or notice.product_id in (ProductId.AIRMET, ProductId.SIGMET, ProductId.G_AIRMET):
        end = last.nearest(start or near)
        if end and end == start and notice.product_id == ProductId.G_AIRMET:
            end += 3 * _HOUR  # the six-hour forecast is sent as an instant
        return Period(issued, start, end)
    year = _report_year(notice, reference) + shape.end_year_offset
    end = last.in_year(year)
    if not end or end < (start or near):  # stations often leave the offset at 0
        end = last.in_year(year + 1)
    elif first and end.year == reference.year and reference - end > timedelta(days=300):
        # Numbered in December for the January to come: no station sends what ended ten months ago.
        return Period(issued, first.in_year(year + 1), last.in_year(year + 1))
    return Period(issued, start, end)
