"""Product 413: METAR, SPECI, TAF, PIREP and winds aloft."""

from __future__ import annotations

import re

from . import _dlac
from ._products import FrameError, Metar, Pirep, Taf, TextReport, WindLevel, Winds
from ._stamp import Stamp, day_stamp

_HEADING = re.compile(r"(TAF[ .](?:COR|AMD)\b|\S*) ?(\S*) ?(\S*)")
_TAF_VALIDITY = re.compile(r"\b(\d\d)(\d\d)/(\d\d)(\d\d)\b")
_PIREP_FIELD = re.compile(r"/(OV|TM|FL|TP|SK|WX|TA|WV|TB|IC|RM)")
_WIND_GROUP = re.compile(r"(\d\d)(\d\d)([+-]?)(\d\d)?")


def decode(payload: bytes, time: Stamp) -> list[TextReport]:
    texts = [text.rstrip("\n") for text in _dlac.records(payload) if text.strip()]
    if not texts:
        raise FrameError("no text")
    return [parse(text, time) for text in texts]


def encode(report: TextReport) -> bytes:
    return _dlac.encode(report.text + "\n", _dlac.RECORD_END)


def parse(text: str, time: Stamp) -> TextReport:
    heading, location, time_word = _HEADING.split(text, maxsplit=1)[1:4]
    common = time, location, day_stamp(time_word), text
    if heading in ("METAR", "SPECI"):
        return Metar(heading.lower(), *common)
    if heading in ("TAF", "TAF.AMD", "TAF AMD", "TAF.COR", "TAF COR"):
        return Taf("taf", *common, heading != "TAF", *_taf_validity(text))
    if heading == "PIREP":
        opening, *parts = _PIREP_FIELD.split(text)
        fields = zip(parts[::2], (" ".join(value.split()) for value in parts[1::2]), strict=True)
        return Pirep("pirep", *common, "UUA" in opening.split(), tuple(fields))
    if heading == "WINDS":
        return Winds("winds", *common, _wind_levels(text))
    return TextReport("text", *common)


def _taf_validity(text: str) -> tuple[Stamp | None, Stamp | None]:
    if not (match := _TAF_VALIDITY.search(text)):
        return None, None
    from_day, from_hour, to_day, to_hour = map(int, match.groups())
    return Stamp(from_hour, 0, from_day), Stamp(to_hour, 0, to_day)


def _wind_levels(text: str) -> tuple[WindLevel, ...]:
    """Pair the altitudes of the first line with the groups of the second, if they are as many."""
    first, _, second = text.partition("\n")
    altitudes, groups = re.findall(r"\b\d{4,5}\b", first.partition(" FT")[2]), second.split()
    if len(altitudes) != len(groups):
        return ()
    return tuple(filter(None, map(_wind_level, map(int, altitudes), groups)))


def _wind_level(altitude_ft: int, group: str) -> WindLevel | None:
    if not (match := _WIND_GROUP.fullmatch(group)):
        return None
    tens, speed_kt = int(match[1]), int(match[2])
    temperature_c = int((match[3] or "-") + match[4]) if match[4] else None
    if tens == 99:
        return WindLevel(altitude_ft, None, speed_kt, temperature_c)
    if tens > 50:
        tens, speed_kt = tens - 50, speed_kt + 100
    return WindLevel(altitude_ft, 10 * tens, speed_kt, temperature_c)
