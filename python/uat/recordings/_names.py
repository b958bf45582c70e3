"""What the name of a file says of its samples. It may be wrong, so the samples have the last word."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from ._band import LOWEST_RECORDED_RATE
from ._contents import Settings
from ._encodings import Encoding, find_encoding
from ._samples import CHANNEL_HZ, DEFAULT_RATE, HIGHEST_RATE

_GQRX = r"gqrx_(\d{8}_\d{6})_(\d+)_(\d+)_fc\b"  # the time in UTC, the frequency and the rate
_QUANTITY = r"(?<!\d)(?<!\d[.,])(\d{1,12}(?:[.,]\d{1,9})*)(e\d)?(?: ?([kmg]?)(hz|sps|s(?![a-z])|))(?![a-z\d])"
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
_SUFFIXES = {
    "cfile": "cf32",  # GNU Radio
    "complex": "cf32",  # Universal Radio Hacker, whose numbers count the bits of I and Q together
    "complex16u": "cu8",
    "complex16s": "cs8",
    "complex32u": "cu16",
    "complex32s": "cs16",
    "c8": "cs8",
    "c16": "cs16",
}
_LOWEST_CENTRE_HZ = 30e6  # a smaller figure is a rate or a bandwidth
_LOWEST_NAMED_RATE = 200e3
_ROUNDING = 0.002  # as in 2.08M for 2083334


def settings_in(name: str) -> Settings:
    """From names such as ``g001_978M_2400k.cu8`` and ``SDRSharp_20260601_977000000Hz_IQ.wav``."""
    name = name.lower()
    if "gqrx_" in name and (match := re.search(_GQRX, name)):
        return Settings(Encoding("f", 32), float(match[3]) or None, float(match[2]) or None)
    quantities = list(_quantities(name)) if any(map(str.isdigit, name.rpartition(".")[0] or name)) else []
    centres = [value for value, unit in quantities if _is_centre(value, unit)]
    rates = [value for value, unit in quantities if _is_rate(value, unit, beside_centre=bool(centres))]
    rate = rates[-1] if rates else None
    if rate and abs(rate / DEFAULT_RATE - 1) < _ROUNDING:
        rate = DEFAULT_RATE
    return Settings(_encoding(name), rate, min(centres, key=lambda hz: abs(hz - CHANNEL_HZ), default=None))


def time_in(name: str) -> int | None:
    """When the recording began, in Unix nanoseconds. Only gqrx's names are sure to be in UTC."""
    if "gqrx_" not in name or not (match := re.search(_GQRX, name)):
        return None
    try:
        return int(datetime.strptime(match[1], "%Y%m%d_%H%M%S").replace(tzinfo=UTC).timestamp()) * 10**9
    except ValueError:
        return None


def _encoding(name: str) -> Encoding | None:
    words = name.replace("_", ".").replace("-", ".").split(".")
    if len(words) > 1 and name.endswith("." + words[-1]):
        words[-1] = _SUFFIXES.get(words[-1], words[-1])
    return next(filter(None, map(find_encoding, reversed(words))), None)


def _quantities(name: str) -> Iterator[tuple[float, str]]:
    """Each number with its unit, or failing that its prefix. ``977,000`` comes as both 977 and 977000."""
    for digits, exponent, prefix, unit in re.findall(_QUANTITY, name):
        whole, *groups = digits.replace(",", ".").split(".")
        readings = [".".join([whole, *groups])] if len(groups) < 2 else []
        if groups and all(len(group) == 3 for group in groups):
            readings.append("".join([whole, *groups]))
        for reading in readings:
            yield round(float(reading + exponent) * _PREFIXES[prefix], 3), unit or prefix


def _is_centre(value: float, unit: str) -> bool:
    if unit in ("hz", "m"):  # rtl_433 writes a frequency with M alone, and a rate with k
        return value > _LOWEST_CENTRE_HZ
    return unit in ("", "k") and abs(value - CHANNEL_HZ) < HIGHEST_RATE / 2


def _is_rate(value: float, unit: str, beside_centre: bool) -> bool:
    if unit == "sps" or (unit == "k" and beside_centre):
        return _LOWEST_NAMED_RATE <= value < 5 * HIGHEST_RATE
    is_round = value % 1000 == 0 or abs(value - DEFAULT_RATE) <= 1  # unlike a date or a serial number
    return LOWEST_RECORDED_RATE <= value <= HIGHEST_RATE and (bool(unit) or is_round)
