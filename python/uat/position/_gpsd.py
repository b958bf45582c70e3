"""Fixes from the reports of gpsd."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

from .._json import check_limits, json_number, json_object
from ..geodesy import FOOT_M, KNOT_M_S
from ._fix import LASTS_NS, LIMITS, Fix, midnight_ns, time_of_day_ns

_TIME = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})T([0-9]{2}):([0-9]{2}):([0-9]{2}(?:\.[0-9]*)?)Z")
_FLAT, _SOLID = 2, 3  # modes
_DEAD_RECKONING = 5  # a status
_PATIENCE = 30
"""After so many fixes from other receivers, the one that was followed has gone."""


class GpsdReader:
    """Follows one of gpsd's receivers for as long as that has a fix."""

    REQUEST = b'?WATCH={"enable":true,"json":true};\n'
    """What makes gpsd send its reports."""

    def __init__(self) -> None:
        self._device: object = None
        self._has_fix = False
        self._passed_over = 0
        self._said: dict[str, tuple[int, Any]] = {}

    def read(self, line: str) -> Iterator[Fix]:
        """The fix in a line, if it has one. Raises ValueError for a bad line."""
        report = json_object(line)
        if report.get("class") != "TPV":
            return
        if (fix := _fix(report)) is None:
            return
        if self._has_fix and report.get("device") != self._device:
            self._passed_over += fix.is_valid
            if self._passed_over < _PATIENCE:
                return
        self._device, self._has_fix, self._passed_over = report.get("device"), fix.is_valid, 0
        yield self._completed(fix)

    def _completed(self, fix: Fix) -> Fix:
        """With some receivers gpsd reports after each sentence, and leaves out what that did not have."""
        if (now_ns := fix.time_ns) is None:
            return fix
        self._said |= {name: (now_ns, value) for name, value in fix._asdict().items() if value is not None}
        return Fix(
            **{n: value for n, (then_ns, value) in self._said.items() if abs(now_ns - then_ns) <= LASTS_NS}
        )


def _fix(report: dict[str, Any]) -> Fix | None:
    """None if there is a fix, but this report is of something else, such as its time or its accuracy."""
    mode = report.get("mode")
    if mode not in (_FLAT, _SOLID) or report.get("status") == _DEAD_RECKONING:
        return Fix()
    latitude, longitude = json_number(report, "lat"), json_number(report, "lon")
    if None in (latitude, longitude):
        return None
    leap_seconds = json_number(report, "leapseconds")
    fix = Fix(
        latitude,
        longitude,
        *_times(report.get("time")),
        speed_kt=json_number(report, "speed", 1 / KNOT_M_S),
        track_deg=json_number(report, "track"),
        horizontal_error_m=_horizontal_error_m(report),
        speed_error_m_s=json_number(report, "eps") or None,
        leap_seconds=int(leap_seconds) if leap_seconds else None,
    )
    if mode == _SOLID:
        fix = fix._replace(
            geometric_altitude_ft=json_number(report, "altHAE", 1 / FOOT_M),
            # Before version 3.20 there was only "alt".
            msl_altitude_ft=json_number(report, "altMSL" if "altMSL" in report else "alt", 1 / FOOT_M),
            climb_fpm=json_number(report, "climb", 60 / FOOT_M),
            vertical_error_m=json_number(report, "epv") or None,
        )
    check_limits(fix._asdict(), LIMITS)
    return fix


def _times(text: object) -> tuple[int | None, int | None]:
    if text is None:
        return None, None
    if not (isinstance(text, str) and (match := _TIME.fullmatch(text))):
        raise ValueError("time is not a date and time")
    of_day_ns = time_of_day_ns(*match.groups()[3:])
    return midnight_ns(*map(int, match.groups()[:3])) + of_day_ns, of_day_ns


def _horizontal_error_m(report: dict[str, Any]) -> float | None:
    east, north = json_number(report, "epx"), json_number(report, "epy")
    return json_number(report, "eph") or (math.hypot(east, north) if east and north else None)
