"""One raw line, in both directions."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any

from ... import __version__
from ...message import EARLIEST_DATE_NS, PAYLOAD_BYTES, Message, TimeSource, _DeepMessage

_UPLINK_BYTES = PAYLOAD_BYTES["uplink"]
_LENGTHS = {"-": (PAYLOAD_BYTES["basic"], PAYLOAD_BYTES["long"]), "+": (_UPLINK_BYTES,)}
_NAMED_SOURCES = ("system", "radio", "uplink")

_COARSE_NS = 1000
"""A time that is worse than this says so, since its nine decimals would pass for precision."""
_ROUNDING_ERROR_NS = {decimals: round(10 ** (9 - decimals) / math.sqrt(12), 1) for decimals in range(7)}
_SECONDS = re.compile(r"([0-9]{1,10})(?:\.([0-9]*))?")
_STRATUX_FULL_SCALE = 1000


def header_line() -> str:
    """What a raw port sends first. ``fecfix`` tells FlightAware's feeder that the decoder is sound."""
    return f"!fecfix=1;program=gr-uat;version={__version__};\n"


def format_line(message: Message) -> str:
    """The message's line, with its line feed."""
    payload, time_ns, source, error_ns, _, level, _, _, corrected, _, ticks = message
    line = f"+{payload.hex()};" if len(payload) == _UPLINK_BYTES else f"-{payload.hex()};"
    if corrected:
        line += f"rs={corrected};"
    if level is not None:
        line += f"rssi={level:.1f};"
    if time_ns is not None and time_ns >= 0:
        digits = str(time_ns).zfill(10)
        line += f"t={digits[:-9]}.{digits[-9:]};"
    if ticks:
        line += f"rt={ticks};"
    if source in _NAMED_SOURCES:
        line += f"ts={source};"
    if error_ns is not None and (error_ns > _COARSE_NS or source in ("radio", "uplink")):
        line += f"te={error_ns:.1f};"
    return line + ("deep=1;\n" if message.deep else "\n")


def parse_line(line: str) -> Message:
    """The message on a line. Raises ValueError, saying what is wrong, for any other line.

    Unknown keys are skipped. So is a last pair that lacks its semicolon, as it may have been cut short.
    """
    head, *pairs = line.split(";")
    payload = _parse_payload(head.strip())
    if not pairs:
        raise ValueError("no semicolon follows the payload")
    values = _parse_pairs(pairs[:-1])

    time_ns, error_ns = values.get("t", (None, None))
    source: TimeSource | None = None
    if time_ns is not None:
        source = values.get("ts") or ("log" if time_ns >= EARLIEST_DATE_NS else "stream")
        error_ns = values.get("te", error_ns)
    return (_DeepMessage if values.get("deep") else Message)(
        payload,
        time_ns,
        source,
        error_ns,
        level_dbfs=values.get("rssi", values.get("ss")),
        corrected=values.get("rs", 0),
        radio_ticks=values.get("rt"),
    )


def _parse_payload(text: str) -> bytes:
    lengths = _LENGTHS.get(text[:1])
    if lengths is None:
        raise ValueError(f"a message starts with - or +, not with {text[:12]!a}")
    try:
        payload = bytes.fromhex(text[1:])
    except ValueError:
        if wrong := re.search(r"[^0-9a-fA-F]", text[1:]):
            raise ValueError(f"{wrong[0]!a} in the payload is not a hex digit") from None
        payload = b""
    if len(payload) not in lengths:
        expected = " or ".join(str(2 * length) for length in lengths)
        raise ValueError(
            f"the payload has {len(text) - 1} hex digits, but {expected} should follow {text[0]}"
        )
    return payload


def _parse_pairs(pairs: list[str]) -> dict[str, Any]:
    values = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        key = key.strip().lower()
        if key and not equals:
            raise ValueError(f"{pair[:24]!a} is not of the form key=value")
        if key in _KEYS:
            parse, meaning = _KEYS[key]
            try:
                values[key] = parse(text.strip())
            except ValueError:
                raise ValueError(f"{key}= needs {meaning}, not {text[:24]!a}") from None
    return values


def _between(convert: Callable[[str], float], low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        value = convert(text)
        if not low <= value <= high:
            raise ValueError
        return value

    return parse


def _parse_time(text: str) -> tuple[int, float | None]:
    """Nanoseconds, with no float on the way, and the error that too few decimals imply."""
    match = _SECONDS.fullmatch(text)
    if not match:
        raise ValueError
    seconds, decimals = match.groups("")
    time_ns = int(seconds + decimals[:9].ljust(9, "0"))
    if time_ns >= 2**63:
        raise ValueError
    return time_ns, _ROUNDING_ERROR_NS.get(len(decimals))


def _parse_strength(text: str) -> float | None:
    """Stratux gives a linear amplitude. Some other programs give dBFS, which is negative."""
    strength = float(text)
    if not -1000 <= strength <= 1e9:
        raise ValueError
    if strength > 0:
        return round(20 * math.log10(strength / _STRATUX_FULL_SCALE), 1)
    return strength or None


_KEYS: dict[str, tuple[Callable[[str], Any], str]] = {
    "rs": (_between(int, 0, 9999), "a count of bytes"),
    "rssi": (_between(float, -1000, 1000), "a level such as -6.0"),
    "ss": (_parse_strength, "an amplitude"),
    "t": (_parse_time, "seconds such as 1797858273.378"),
    "rt": (_between(int, 0, 2**63 - 1), "a count of ticks"),
    "ts": (lambda text: text if text in _NAMED_SOURCES else None, "a time source"),
    "te": (_between(float, 0, 1e18), "nanoseconds"),
    "deep": (lambda text: text == "1", "1"),
}
