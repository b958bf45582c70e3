"""Any message as JSON with every field: the keys of dump978-fa, and more for what those leave out."""

from __future__ import annotations

from typing import Any

from ..adsb import Downlink, TargetStateV1
from ..message import Message
from ..uplink import Uplink
from . import _dump978 as dump978
from . import _flat as flat
from . import _trajectory as trajectory
from . import dump978_json

__all__ = ["format_line", "to_dict"]

_VERSION_1_ONLY = ("cdti", "target_heading_is_magnetic", *TargetStateV1._fields)
_ALTITUDE_SOURCES: dict[bool | None, str] = {False: "mcp_fcu", True: "fms"}
_AXES: dict[bool | None, str] = {False: "lateral", True: "longitudinal"}


def format_line(message: Message, decoded: Downlink | Uplink, **more: Any) -> str:
    """The message's line, with any `more` keys and its line feed."""
    return dump978.json_line(to_dict(message, decoded) | more)


def to_dict(message: Message, decoded: Downlink | Uplink) -> dict[str, Any]:
    """The object on that line."""
    fields = _uplink(message, decoded) if isinstance(decoded, Uplink) else _downlink(message, decoded)
    return dump978.available(fields | {"kind": message.kind, "deep": message.deep or None})


def _downlink(message: Message, downlink: Downlink) -> dict[str, Any]:
    fields, every = dump978_json.to_dict(message, downlink), flat.downlink_fields(downlink)
    change = trajectory.fields(downlink)
    more_than = flat.more_than(fields | change | {"ground_speed": every.get("ground_speed_kt")})
    additions = {
        "payload_type": downlink.payload_type,
        "flightplan_id": every.get("flight_plan_id"),
        "selected_altitude_type": _ALTITUDE_SOURCES.get(every.get("selected_altitude_from_fms")),
        "gps_offset_axis": _AXES.get(every.get("antenna_axis_longitudinal")),
        "more_than": more_than or None,
        "version_1": {name: every[name] for name in _VERSION_1_ONLY if name in every} or None,
        "trajectory_change": change | {"guidance": True} if change else None,
    }
    return additions | fields


def _uplink(message: Message, uplink: Uplink) -> dict[str, Any]:
    fields = flat.uplink_fields(uplink)
    position = {"lat": fields.pop("latitude_deg"), "lon": fields.pop("longitude_deg")}
    return fields | {
        "position": position,
        "frames": [{"frame_type": frame.frame_type, "data": frame.data.hex()} for frame in uplink.frames],
        "remainder": uplink.remainder.hex() or None,
        "metadata": dump978.metadata(message),
    }
