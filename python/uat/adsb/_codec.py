"""Payloads to values and back: which layouts apply, and the rules that span several fields."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from ..message import PAYLOAD_BYTES
from . import _layout as layout
from ._values import (
    Downlink,
    ModeStatus,
    Qualifier,
    StateVector,
    TargetState,
    TargetStateV1,
    TrajectoryChange,
)

_BASIC, _LONG = PAYLOAD_BYTES["basic"], PAYLOAD_BYTES["long"]
_EMPTY_MODE_STATUS: dict[str, Any] = dict.fromkeys(ModeStatus._fields)
_NO_IDENTIFIER = "*" * 8


def decode(payload: bytes, version: int = 2) -> Downlink:
    """The values in a payload of 18 or 34 bytes. Only another length raises ValueError.

    Only a mode status says which version its sender uses. For the other payload types, pass the
    ``version`` last heard from that address, or let ``traffic.Table`` remember it. Version 0 is read
    as 1, and versions above 2 as 2.
    """
    if len(payload) not in (_BASIC, _LONG):
        raise ValueError(f"an ADS-B payload has {_BASIC} or {_LONG} bytes, not {len(payload)}")
    word = int.from_bytes(payload, "big") << 8 * (_LONG - len(payload))
    fields = layout.HEADER.read(word)
    payload_type = fields["payload_type"]

    if len(payload) == _LONG:
        if payload_type in layout.MODE_STATUS_TYPES:
            version = layout.VERSION.read(word)["version"]
            fields["mode_status"] = _read_mode_status(word, version)
        if payload_type in layout.AUXILIARY_TYPES:
            fields |= layout.AUXILIARY.read(word)
        if (shift := layout.TARGET_STATE_SHIFT_BITS.get(payload_type)) is not None:
            fields["target_state"] = _read_target_state(word >> shift, version)
    if payload_type in layout.STATE_VECTOR_TYPES:
        fields["state_vector"] = _read_state_vector(word, fields["qualifier"], version)
    message = Downlink(version=version, **fields)
    if len(payload) == _LONG and payload_type in layout.TRAJECTORY_TYPES:
        return message.with_trajectory_change(_read_trajectory_change(word, payload_type))
    return message


def encode(message: Downlink) -> bytes:
    """The payload: 18 bytes for type 0, otherwise 34.

    Values are rounded to the nearest code. Elements that the payload type lacks are left out, and
    one that is ``None`` is sent as unavailable. Raises ValueError, naming the field, for a value
    that has no code.
    """
    payload_type, version = message.payload_type, message.version
    word = layout.HEADER.write(message)
    if payload_type in layout.STATE_VECTOR_TYPES:
        word |= _write_state_vector(message.state_vector or StateVector(), message.qualifier, version)
    if payload_type in layout.MODE_STATUS_TYPES:
        word |= layout.VERSION.write(message) | _write_mode_status(
            message.mode_status or ModeStatus(), version
        )
    if payload_type in layout.AUXILIARY_TYPES:
        word |= layout.AUXILIARY.write(message)
    if message.target_state and (shift := layout.TARGET_STATE_SHIFT_BITS.get(payload_type)) is not None:
        word |= _write_target_state(message.target_state, version) << shift
    if message.trajectory_change and payload_type in layout.TRAJECTORY_TYPES:
        word |= _write_trajectory_change(message.trajectory_change)
    return word.to_bytes(_LONG, "big")[: _LONG if payload_type else _BASIC]


def _read_state_vector(word: int, qualifier: Qualifier, version: int) -> StateVector:
    motion, sender = (layout.MOTION, layout.SENDER) if version >= 2 else (layout.MOTION_V1, layout.SENDER_V1)
    fields = layout.POSITION.read(word)
    fields |= motion[fields["air_ground"]].read(word)
    fields |= sender[qualifier].read(word)
    if not (fields["nic"] or fields["latitude_deg"] or fields["longitude_deg"]):
        fields["latitude_deg"] = fields["longitude_deg"] = None
    if fields.get("surface_direction_type") is None:
        fields["surface_direction_deg"] = None
    return StateVector(**fields)


def _write_state_vector(state: StateVector, qualifier: Qualifier, version: int) -> int:
    motion, sender = (layout.MOTION, layout.SENDER) if version >= 2 else (layout.MOTION_V1, layout.SENDER_V1)
    if state.latitude_deg is None or state.longitude_deg is None:
        state = state._replace(latitude_deg=None, longitude_deg=None, nic=0)
    if state.on_ground:
        if state.surface_direction_type is None or state.surface_direction_deg is None:
            state = state._replace(surface_direction_type=None, surface_direction_deg=None)
        if version >= 2:
            _check_antenna_offset(state)
    return (
        layout.POSITION.write(state) | motion[state.air_ground].write(state) | sender[qualifier].write(state)
    )


def _check_antenna_offset(state: StateVector) -> None:
    lateral, aft = state.antenna_right_m is not None, state.antenna_aft_m is not None
    if lateral + aft + bool(state.position_offset_applied) > 1 or (
        lateral and state.antenna_axis_longitudinal
    ):
        raise ValueError(
            "a message has room for one of antenna_right_m, antenna_aft_m and position_offset_applied"
        )


def _padding(is_call_sign: bool) -> str:
    return " " if is_call_sign else "*"


def _read_mode_status(word: int, version: int) -> ModeStatus:
    fields = _EMPTY_MODE_STATUS | (layout.MODE_STATUS if version >= 2 else layout.MODE_STATUS_V1).read(word)
    fields["emitter_category"], characters = layout.IDENTITY.read(word)["category_and_identifier"]
    if characters != _NO_IDENTIFIER:
        fields["identifier"] = characters.rstrip(_padding(fields["identifier_is_call_sign"]))
    return ModeStatus._make(fields.values())


def _write_mode_status(status: ModeStatus, version: int) -> int:
    characters = _NO_IDENTIFIER
    if status.identifier is not None:
        characters = status.identifier.ljust(8, _padding(status.identifier_is_call_sign))
    identity = SimpleNamespace(category_and_identifier=(status.emitter_category, characters))
    rest = layout.MODE_STATUS if version >= 2 else layout.MODE_STATUS_V1
    return layout.IDENTITY.write(identity) | rest.write(status)


def _read_target_state(word: int, version: int) -> TargetState | TargetStateV1:
    if version >= 2:
        return TargetState(**layout.TARGET_STATE.read(word))
    fields = layout.TARGET_STATE_V1.read(word)
    if fields["horizontal_source"] is None:
        fields["target_direction_deg"] = None
    return TargetStateV1(**fields)


def _write_target_state(state: TargetState | TargetStateV1, version: int) -> int:
    if isinstance(state, TargetState) != (version >= 2):
        raise ValueError(f"a version {version} message cannot carry a {type(state).__name__}")
    if isinstance(state, TargetState):
        return layout.TARGET_STATE.write(state)
    if state.target_direction_deg is None:
        state = state._replace(horizontal_source=None)
    return layout.TARGET_STATE_V1.write(state)


def _read_trajectory_change(word: int, payload_type: int) -> TrajectoryChange | None:
    fields = layout.TRAJECTORY_CHANGE.read(word)
    if fields["horizontal_type"] is None:
        fields["latitude_deg"] = fields["longitude_deg"] = None
    if fields["vertical_type"] is None or fields["altitude_ft"] is None:
        fields["vertical_type"] = fields["altitude_ft"] = None
    if not (fields["horizontal_type"] or fields["vertical_type"]):
        return None
    return TrajectoryChange(sequence=layout.TRAJECTORY_TYPES.index(payload_type), **fields)


def _write_trajectory_change(change: TrajectoryChange) -> int:
    if change.latitude_deg is None or change.longitude_deg is None:
        change = change._replace(horizontal_type=None, latitude_deg=None, longitude_deg=None)
    if change.altitude_ft is None:
        change = change._replace(vertical_type=None)
    return layout.TRAJECTORY_CHANGE.write(change)
