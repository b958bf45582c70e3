"""Fixes from the sentences of NMEA 0183."""

from __future__ import annotations

import functools
import math
import operator
import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from .._json import check_limits, decimal
from ..geodesy import FOOT_M
from ..message import SECOND_NS
from ._fix import DAY_NS, LASTS_NS, LIMITS, Fix, midnight_ns, time_of_day_ns

_Values = dict[str, Any]

# Loggers put their own stamps around a sentence, and receivers put binary messages between them.
_SENTENCE = re.compile(r"\$([A-Z][A-Z0-9]{2,}(?:,[^$*]*)?)\*([0-9A-Fa-f]{2})")
_ANGLE = re.compile(r"([0-9]{1,3})([0-5][0-9](?:\.[0-9]*)?|60\.0*)")  # some round the minutes up to 60
_TIME = re.compile(r"([0-9]{2})([0-9]{2})([0-9]{2}(?:\.[0-9]*)?)")
_DATE = re.compile(r"([0-9]{2})([0-9]{2})([0-9]{2})")
_MOST_FIELDS = 18
_FIRST_YEAR = 1980  # of GPS

_MEASURED_MODES = frozenset("ADPRFS")  # the rest are no fix, dead reckoning and manual input
_MEASURED_QUALITIES = frozenset("1234589")
_RANGE_ERROR_M = 5.0
"""The 95 % error at a dilution of precision of 1, for a receiver that gives no estimate of its own."""
_SIGMAS_95 = 2.0
_FEWEST_SATELLITES = 4
"""With fewer, the height is only assumed."""

_POSITIONS = frozenset({"RMC", "GGA", "GNS", "GLL"})
_USUAL_CYCLE = frozenset({"RMC", "GGA"})
_REMEMBERED_CYCLES = 3
_SLOW_LASTS_NS = 10 * SECOND_NS
_SLOW = frozenset({"GSA", "GST", "ZDA"})  # many receivers send these with every fifth fix
_CLIMB_SPAN_NS = 2 * SECOND_NS


class NmeaReader:
    """A receiver tells of each fix in a cycle of sentences, which nothing marks as complete.

    So a fix is given as soon as the sentences that the last cycles had have come, or else with the next.

    Attributes:
        sentences: how many have had a right checksum.
    """

    def __init__(self) -> None:
        self.sentences = 0
        self._time_ns: int | None = None
        self._latest: dict[str, tuple[int | None, _Values]] = {}
        self._cycle: set[str] = set()
        self._cycles: deque[set[str]] = deque(maxlen=_REMEMBERED_CYCLES)
        self._is_given = False
        self._heights: deque[tuple[int, float]] = deque(maxlen=100)

    def read(self, line: str) -> Iterator[Fix]:
        """The fixes that a line completes. Raises ValueError for a bad one, which changes nothing."""
        sentences = _SENTENCE.findall(line)
        if not sentences and not line.startswith(("#", "!")):  # a comment, or a ship's AIS
            raise ValueError("it is not an NMEA sentence with a checksum")
        for body, checksum in sentences:
            if functools.reduce(operator.xor, map(ord, body)) != int(checksum, 16):
                raise ValueError("the checksum is wrong")
            self.sentences += 1
            name, *fields = body.split(",")
            if not name.startswith("P") and (parse := _PARSERS.get(name[2:])):  # P is for a maker's own
                values = parse(fields + [""] * _MOST_FIELDS)
                check_limits(values, LIMITS)
                yield from self._take(name[2:], values | {"talker": name[:2]})

    def finish(self) -> Iterator[Fix]:
        """The fix of a cycle that will get no more sentences."""
        if self._cycle & _POSITIONS and not self._is_given:
            self._is_given = True
            yield self._fix()

    def _take(self, kind: str, values: _Values) -> Iterator[Fix]:
        time_ns = values.get("time_of_day_ns")
        is_again = kind in _POSITIONS and kind in self._cycle and time_ns == self._time_ns
        if is_again and values["talker"] != (first := self._latest[kind][1])["talker"]:
            if first["is_valid"]:  # some receivers go on to say what each system of satellites sees alone
                return
        elif is_again or (kind in _POSITIONS and (time_ns is None or time_ns != self._time_ns)):
            yield from self.finish()
            if self._cycle & _POSITIONS:
                self._cycles.append(self._cycle)
            self._time_ns, self._cycle, self._is_given = time_ns, set(), False
        self._latest[kind] = self._time_ns if time_ns is None else time_ns, values
        self._cycle.add(kind)
        if (time_ns is None and kind in _POSITIONS) or self._awaited() <= self._cycle:
            yield from self.finish()

    def _awaited(self) -> frozenset[str]:
        usual = frozenset[str]().union(*self._cycles) or _USUAL_CYCLE
        return usual & (_USUAL_CYCLE | {"GNS"} if "RMC" in usual else _POSITIONS | {"VTG"})

    def _fix(self) -> Fix:
        now_ns, values = self._time_ns, self._current()
        if now_ns is None or not all(self._latest[kind][1]["is_valid"] for kind in self._cycle & _POSITIONS):
            self._heights.clear()
            return Fix(time_of_day_ns=now_ns)
        if (
            values.get("is_flat") and values.get("satellites", 0) <= _FEWEST_SATELLITES
        ):  # modems always say so
            values |= {"msl_altitude_ft": None, "geometric_altitude_ft": None}
        for error, dilution in (("horizontal_error_m", "hdop"), ("vertical_error_m", "vdop")):
            if error not in values and dilution in values:
                values[error] = values[dilution] * _RANGE_ERROR_M
        if "dated" in values:
            midnight, then_ns = values["dated"]
            values["time_ns"] = midnight + then_ns + _since(then_ns, now_ns)
        values |= {"time_of_day_ns": now_ns, "climb_fpm": self._climb(now_ns, values.get("msl_altitude_ft"))}
        return Fix(**{name: values[name] for name in Fix._fields if name in values})

    def _current(self) -> _Values:
        """What recent sentences have said. The newest has the last word."""
        if self._time_ns is None:
            return {}
        aged = [
            (abs(_since(time_ns, self._time_ns)), kind, values)
            for kind, (time_ns, values) in self._latest.items()
            if time_ns is not None
        ]
        return {
            name: value
            for age_ns, kind, values in sorted(aged, reverse=True)
            if age_ns <= (_SLOW_LASTS_NS if kind in _SLOW else LASTS_NS)
            for name, value in values.items()
            if value is not None
        }

    def _climb(self, now_ns: int, feet: float | None) -> float | None:
        """No sentence gives it, so it is the change of height over the last seconds."""
        heights = self._heights
        while heights and not 0 < _since(heights[0][0], now_ns) <= _CLIMB_SPAN_NS:
            heights.popleft()
        if feet is None:
            return None
        heights.append((now_ns, feet))
        span_ns = _since(heights[0][0], now_ns)
        return (feet - heights[0][1]) * 60 * SECOND_NS / span_ns if span_ns >= SECOND_NS else None


def _since(then_ns: int, now_ns: int) -> int:
    """From one time of day to another, by the shorter way round the clock."""
    return (now_ns - then_ns + DAY_NS // 2) % DAY_NS - DAY_NS // 2


def _dilution(text: str) -> float | None:
    """Some receivers write 0 for unknown."""
    value = decimal(text)
    return value if value and value > 0 else None


def _time(text: str) -> int | None:
    match = _TIME.fullmatch(text)
    if text and not match:
        raise ValueError(f"{text[:20]!r} is not a time of day")
    return time_of_day_ns(*match.groups()) if match else None


def _angle(text: str, side: str, sides: tuple[str, str]) -> float:
    match = _ANGLE.fullmatch(text)
    if not match or side not in sides:
        raise ValueError(f"{text[:20] + ',' + side[:1]!r} is not degrees and minutes, {' or '.join(sides)}")
    return (int(match[1]) + float(match[2]) / 60) * (1 if side == sides[0] else -1)


def _position(time: str, fields: list[str], is_measured: bool) -> _Values:
    values: _Values = {
        "time_of_day_ns": _time(time),
        "is_valid": is_measured and bool(fields[0] or fields[2]),
    }
    if values["is_valid"]:
        values["latitude_deg"] = _angle(fields[0], fields[1], ("N", "S"))
        values["longitude_deg"] = _angle(fields[2], fields[3], ("E", "W"))
    return values


def _height(satellites: str, hdop: str, altitude: str, geoid: str) -> _Values:
    metres, geoid_m, count = decimal(altitude), decimal(geoid), decimal(satellites)
    values = {"hdop": _dilution(hdop), "satellites": count}
    if metres is not None and not (count and count < _FEWEST_SATELLITES):
        values["msl_altitude_ft"] = metres / FOOT_M
        values["geometric_altitude_ft"] = None if geoid_m is None else (metres + geoid_m) / FOOT_M
    return values


def _is_measured(status: str, mode: str) -> bool:
    """Sentences older than version 2.3 have no mode."""
    return status == "A" and (not mode or mode in _MEASURED_MODES)


def _rmc(fields: list[str]) -> _Values:
    values = _position(fields[0], fields[2:6], _is_measured(fields[1], fields[11]))
    if not values["is_valid"]:
        return values
    if (match := _DATE.fullmatch(fields[8])) and values["time_of_day_ns"] is not None:
        day, month, year = map(int, match.groups())
        midnight = midnight_ns(_FIRST_YEAR + (year - _FIRST_YEAR) % 100, month, day)
        values["dated"] = midnight, values["time_of_day_ns"]
    return values | {"speed_kt": decimal(fields[6]), "track_deg": decimal(fields[7])}


def _gga(fields: list[str]) -> _Values:
    values = _position(fields[0], fields[1:5], fields[5] in _MEASURED_QUALITIES)
    return values | _height(fields[6], fields[7], fields[8], fields[10]) if values["is_valid"] else values


def _gns(fields: list[str]) -> _Values:
    values = _position(fields[0], fields[1:5], not _MEASURED_MODES.isdisjoint(fields[5]))
    return values | _height(*fields[6:10]) if values["is_valid"] else values


def _gll(fields: list[str]) -> _Values:
    return _position(fields[4], fields[0:4], _is_measured(fields[5], fields[6]))


def _vtg(fields: list[str]) -> _Values:
    is_given = fields[1] == "T" and _is_measured("A", fields[8])
    return {"track_deg": decimal(fields[0]), "speed_kt": decimal(fields[4])} if is_given else {}


def _gsa(fields: list[str]) -> _Values:
    vdop = _dilution(fields[16]) if fields[1] == "3" else None
    return {"is_flat": fields[1] == "2", "vdop": vdop}


def _gst(fields: list[str]) -> _Values:
    north, east, up = map(_dilution, fields[5:8])
    return {
        "horizontal_error_m": north and east and _SIGMAS_95 * math.hypot(north, east),
        "vertical_error_m": up and _SIGMAS_95 * up,
    }


def _zda(fields: list[str]) -> _Values:
    time_ns, (day, month, year) = _time(fields[0]), map(decimal, fields[1:4])
    if time_ns is None or not (day and month and year) or year < _FIRST_YEAR:
        return {}
    return {"time_of_day_ns": time_ns, "dated": (midnight_ns(int(year), int(month), int(day)), time_ns)}


_PARSERS: dict[str, Callable[[list[str]], _Values]] = {
    "RMC": _rmc,
    "GGA": _gga,
    "GNS": _gns,
    "GLL": _gll,
    "VTG": _vtg,
    "GSA": _gsa,
    "GST": _gst,
    "ZDA": _zda,
}
