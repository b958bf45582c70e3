"""Every field of a message under a plain name, for the formats that list them all."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta
from enum import Enum
from typing import Any

from ..adsb import (
    AutopilotModes,
    Downlink,
    ModeStatus,
    MoreThan,
    Size,
    StateVector,
    TargetState,
    TargetStateV1,
)
from ..message import Message
from ..uplink import Uplink

# The identifier and the two altitudes are listed under what they mean, wherever they were sent.
_ALTITUDES = ("pressure_altitude_ft", "geometric_altitude_ft")
_IDENTITY = ("call_sign", "flight_plan_id")
_LISTED_AS = {
    "altitude_ft": _ALTITUDES,
    "size": Size._fields,
    "modes": AutopilotModes._fields,
    "identifier": _IDENTITY,
    "identifier_is_call_sign": (),
}


def _names(record: Any) -> tuple[str, ...]:
    return tuple(leaf for name in record._fields for leaf in _LISTED_AS.get(name, (name,)))


RECEPTION = ("time_utc", "time_s", "kind", "level_dbfs", "corrected", "radio_ticks")
HEADER = ("address", "qualifier", "payload_type")
SECTIONS = {
    "State vector": (*_names(StateVector), "ground_speed_kt", "track_deg"),
    "Mode status": ("version", *_names(ModeStatus)),
    "Target state": (*_names(TargetState), *_names(TargetStateV1)),
}


def reception(message: Message) -> dict[str, Any]:
    """The fields in RECEPTION. Times are text, which keeps their nanoseconds."""
    fields = {name: getattr(message, name, None) for name in RECEPTION}
    if message.time_ns is not None and message.time_ns >= 0:
        seconds, fraction = divmod(message.time_ns, 10**9)
        fields["time_s"] = f"{seconds}.{fraction:09d}"
        if message.time_source != "stream":
            moment = datetime.fromtimestamp(seconds, UTC) + timedelta(microseconds=fraction // 1000)
            fields["time_utc"] = moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    return fields


def downlink_fields(downlink: Downlink) -> dict[str, Any]:
    """The available fields among HEADER and SECTIONS."""
    fields = {name: getattr(downlink, name) for name in (*HEADER, *_ALTITUDES)}
    fields["address"] = f"{downlink.address:06x}"
    if state := downlink.state_vector:
        fields |= state._asdict() | {"ground_speed_kt": state.ground_speed_kt, "track_deg": state.track_deg}
    if status := downlink.mode_status:
        fields |= status._asdict() | {name: getattr(status, name) for name in _IDENTITY}
        fields["version"] = downlink.version
    if downlink.target_state:
        fields |= downlink.target_state._asdict()
    for name in _LISTED_AS:
        if isinstance(nested := fields.pop(name, None), Size | AutopilotModes):
            fields |= nested._asdict()
    return {name: _plain(name, value) for name, value in fields.items() if value is not None}


def uplink_fields(uplink: Uplink) -> dict[str, Any]:
    """The header's fields."""
    return {
        name: _plain(name, value)
        for name, value in uplink._asdict().items()
        if name not in ("frames", "remainder")
    }


def _plain(name: str, value: Any) -> Any:
    """An enum's name, or a number without the digits that mean nothing."""
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, float):
        return round(value, 6 if name in ("latitude_deg", "longitude_deg") else 1)
    return value


def more_than(fields: dict[str, Any]) -> list[str]:
    """The names of the fields that are beyond their range."""
    return [name for name, value in fields.items() if isinstance(value, MoreThan)]
