"""The spellings and the rounding that dump978-fa's JSON and skyaware978's files have in common."""

from __future__ import annotations

import json
import math
from typing import Any

from ..adsb import DirectionType, StateVector, TargetSource, TargetState, TargetStateV1
from ..message import Message

# By code. dump978-fa has no name for minimum fuel, so it takes the one that 1090 MHz decoders use.
EMERGENCIES = ("none", "general", "medical", "minfuel", "nordo", "unlawful", "downed", "reserved")
QUALIFIERS = (
    "adsb_icao",
    "adsb_other",
    "tisb_icao",
    "tisb_trackfile",
    "vehicle",
    "fixed_beacon",
    "adsr_other",
    "reserved",
)
SIL_SUPPLEMENTS = {False: "per_hour", True: "per_sample", None: None}

_to_json = json.JSONEncoder(sort_keys=True, separators=(",", ":"), check_circular=False).encode


def json_line(fields: dict[str, Any]) -> str:
    """Compact, with its keys sorted."""
    return _to_json(fields) + "\n"


def rounded(value: float, decimals: int = 1) -> float:
    """Rounds halves away from zero, as C does."""
    scale: int = 10**decimals
    return math.copysign(math.floor(abs(value) * scale + 0.5) / scale, value)


def available(fields: dict[str, Any]) -> dict[str, Any]:
    """What is unavailable is left out, and never null."""
    return {key: value for key, value in fields.items() if value is not None}


def metadata(message: Message) -> dict[str, Any]:
    return available(
        {
            "errors": message.corrected,
            "rssi": round(float(message.level_dbfs or 0), 1),
            "received_at": message.time_ns / 10**9 if message.time_ns else None,
            "raw_timestamp": message.radio_ticks or None,
        }
    )


def category(code: int) -> str:
    """An emitter category as a set's letter and a number in the set, such as A1."""
    return f"{'ABCDE'[code // 8]}{code % 8}"


def call_sign(text: str | None) -> str | None:
    """Both reserved characters are shown alike."""
    return text and text.replace("!", "?")


def ground_speed(state: StateVector) -> int | None:
    speed = state.ground_speed_kt
    return None if speed is None else int(rounded(speed))


def direction(state: StateVector, wanted: DirectionType) -> float | None:
    """The track or one of the headings. An aircraft that hovers has a track of 0."""
    degrees = state.surface_direction_deg if state.surface_direction_type == wanted else None
    if wanted == DirectionType.TRUE_TRACK and state.north_kt is not None and state.east_kt is not None:
        degrees = state.track_deg or 0
    return None if degrees is None else rounded(degrees)


def selections(state: TargetState | TargetStateV1) -> TargetState:
    """Version 1's targets in the terms of version 2, which has no place for a target track."""
    if isinstance(state, TargetState):
        return state
    return TargetState(
        selected_altitude_ft=state.target_altitude_ft if state.vertical_source else None,
        selected_altitude_from_fms=state.vertical_source == TargetSource.FMS,
        selected_heading_deg=None if state.direction_is_track else state.target_direction_deg,
    )
