"""Messages as text for people to read. Programs should read JSON or CSV."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from ..adsb import Downlink, MoreThan
from ..message import Message
from ..uplink import Uplink
from . import _flat as flat
from . import _trajectory as trajectory

__all__ = ["format_message"]

_SENDERS = (
    "ADS-B, ICAO address",
    "ADS-B, self-assigned address",
    "TIS-B or ADS-R, ICAO address",
    "TIS-B, track number",
    "ADS-B, surface vehicle",
    "ADS-B, fixed beacon",
    "ADS-R, other address",
    "reserved kind of address",
)
CATEGORIES = {
    0: "unknown",
    1: "light",
    2: "small",
    3: "large",
    4: "large with a strong wake",
    5: "heavy",
    6: "highly manoeuvrable",
    7: "rotorcraft",
    9: "glider",
    10: "lighter than air",
    11: "parachutist",
    12: "ultralight",
    14: "unmanned",
    15: "spacecraft",
    17: "emergency vehicle",
    18: "service vehicle",
    19: "point obstacle",
    20: "cluster obstacle",
    21: "line obstacle",
}
_FRAME_TYPES = {0: "FIS-B", 1: "developmental", 14: "current report list", 15: "TIS-B/ADS-R service status"}
_UNITS = {"deg": "deg", "ft": "ft", "kt": "kt", "fpm": "ft/min", "m": "m", "s": "s", "hpa": "hPa"}
_CAPITALS = re.compile(r"\b(acas|atc|cdti|fms|gva|id|ident|lnav|mso|nic|ra|sda|sil|uat|utc|vnav)\b")
_LABELS = {
    "air_ground": "Air/ground state",
    "altitude_type": "Primary altitude",
    "es_in": "1090ES in",
    "nac_p": "NACp",
    "nac_v": "NACv",
    "tisb_site_id": "TIS-B site ID",
}


def format_message(message: Message, decoded: Downlink | Uplink) -> str:
    """A heading, then an indented line for each available field. It ends with a line feed."""
    lines = _uplink(message, decoded) if isinstance(decoded, Uplink) else _downlink(message, decoded)
    return "\n".join(lines) + "\n"


def _downlink(message: Message, downlink: Downlink) -> Iterator[str]:
    fields = flat.downlink_fields(downlink)
    yield f"{fields['address']}: {_SENDERS[downlink.qualifier]}, payload type {downlink.payload_type}"
    yield from _reception(message)
    for title, names in flat.SECTIONS.items():
        if lines := [_field(name, fields[name]) for name in names if name in fields]:
            yield f"  {title}"
            yield from lines
    if change := trajectory.fields(downlink):
        yield f"  {trajectory.TITLE}"
        yield from (_field(name, value) for name, value in change.items())


def _uplink(message: Message, uplink: Uplink) -> Iterator[str]:
    yield "Ground uplink"
    yield from _reception(message)
    yield "  Header"
    yield from (_field(name, value) for name, value in flat.uplink_fields(uplink).items())
    for frame in uplink.frames:
        meaning = _FRAME_TYPES.get(frame.frame_type, "reserved")
        yield f"  Frame of type {frame.frame_type} ({meaning}), {len(frame.data)} bytes"
        yield from _hex_lines(frame.data)
    if uplink.remainder:
        yield f"  No valid frame, {len(uplink.remainder)} bytes"
        yield from _hex_lines(uplink.remainder)


def _reception(message: Message) -> Iterator[str]:
    fields = flat.reception(message)
    facts = [
        fields["time_utc"] or (fields["time_s"] and f"{fields['time_s']} s"),
        message.level_dbfs is not None and f"{message.level_dbfs:.1f} dBFS",
        message.corrected and f"{message.corrected} byte{'s' * (message.corrected > 1)} corrected",
        message.deep and "by deep decoding",
        message.radio_ticks and f"radio tick {message.radio_ticks}",
    ]
    if any(facts):
        yield "  Received: " + ", ".join(str(fact) for fact in facts if fact)


def _hex_lines(data: bytes) -> Iterator[str]:
    return (f"    {data[start : start + 48].hex()}" for start in range(0, len(data), 48))


def _field(name: str, value: Any) -> str:
    label, unit = _label_and_unit(name)
    if isinstance(value, bool):
        value = "yes" if value else "no"
    elif isinstance(value, MoreThan):
        value = f"{value} {unit} or beyond (off the scale)"
    elif name == "emitter_category":
        value = f"{value} ({CATEGORIES.get(value, 'reserved')})"
    else:
        value = f"{value} {unit}".replace("_", " ").rstrip()
    return f"    {label:<28}{value}"


@cache
def _label_and_unit(name: str) -> tuple[str, str]:
    """``vertical_rate_fpm`` is "Vertical rate", in ft/min."""
    words = name.split("_")
    unit = _UNITS[words.pop()] if words[-1] in _UNITS else ""
    label = _CAPITALS.sub(lambda word: word[0].upper(), " ".join(words))
    return _LABELS.get(name, label[0].upper() + label[1:]), unit
