"""ADS-B messages as the JSON lines of dump978-fa. Uplinks have none."""

from __future__ import annotations

import math
from typing import Any

from ..adsb import DirectionType, Downlink, ModeStatus, StateVector, TargetState
from ..message import Message
from . import _dump978 as dump978
from ._dump978 import available, rounded

__all__ = ["format_line", "to_dict"]

_AIR_GROUND = ("airborne", "supersonic", "ground", "reserved")
_RATE_SOURCES = ("geometric", "barometric")


def format_line(message: Message, downlink: Downlink) -> str:
    """The message's line, with its line feed."""
    return dump978.json_line(to_dict(message, downlink))


def to_dict(message: Message, downlink: Downlink) -> dict[str, Any]:
    """The object on that line."""
    fields = {
        "address": f"{downlink.address:06x}",
        "address_qualifier": dump978.QUALIFIERS[downlink.qualifier],
        "metadata": dump978.metadata(message),
        "pressure_altitude": downlink.pressure_altitude_ft,
        "geometric_altitude": downlink.geometric_altitude_ft,
    }
    if state := downlink.state_vector:
        fields |= _state_vector(state)
        fields |= _on_ground(state) if state.on_ground else _airborne(state)
    if downlink.mode_status:
        fields |= _mode_status(downlink.mode_status, downlink.version)
    if downlink.target_state:
        fields |= _target_state(dump978.selections(downlink.target_state))
    return available(fields)


def _state_vector(state: StateVector) -> dict[str, Any]:
    position = None
    if state.latitude_deg is not None and state.longitude_deg is not None:
        position = {"lat": rounded(state.latitude_deg, 5), "lon": rounded(state.longitude_deg, 5)}
    return {
        "position": position,
        "nic": state.nic,
        "airground_state": _AIR_GROUND[state.air_ground],
        "ground_speed": dump978.ground_speed(state),
        "true_track": dump978.direction(state, DirectionType.TRUE_TRACK),
        "utc_coupled": state.utc_coupled,
        "uplink_feedback": state.uplink_feedback,
        "tisb_site_id": state.tisb_site_id,
    }


def _airborne(state: StateVector) -> dict[str, Any]:
    fields: dict[str, Any] = {"north_velocity": state.north_kt, "east_velocity": state.east_kt}
    if state.vertical_rate_source is not None:
        source = fields["vv_src"] = _RATE_SOURCES[state.vertical_rate_source]
        fields[f"vertical_velocity_{source}"] = state.vertical_rate_fpm
    return fields


def _on_ground(state: StateVector) -> dict[str, Any]:
    size, right, aft = state.size, state.antenna_right_m, state.antenna_aft_m
    return {
        "magnetic_heading": dump978.direction(state, DirectionType.MAGNETIC_HEADING),
        "true_heading": dump978.direction(state, DirectionType.TRUE_HEADING),
        "aircraft_size": size and {"length": float(size.length_m), "width": float(size.width_m)},
        "gps_lateral_offset": None if right is None else float(right),
        "gps_longitudinal_offset": None if aft is None else float(aft),
        "gps_position_offset_applied": state.position_offset_applied,
    }


def _mode_status(status: ModeStatus, version: int) -> dict[str, Any]:
    return {
        "emitter_category": dump978.category(status.emitter_category),
        "callsign": dump978.call_sign(status.call_sign),
        "flightplan_id": status.squawk,
        "emergency": dump978.EMERGENCIES[status.emergency],
        "mops_version": version,
        "sil": status.sil,
        "transmit_mso": status.transmit_mso,
        "sda": status.sda,
        "nac_p": status.nac_p,
        "nac_v": status.nac_v,
        "nic_baro": status.nic_baro,
        "capability_codes": available(
            {"uat_in": status.uat_in, "es_in": status.es_in, "tcas_operational": status.acas_operational}
        ),
        "operational_modes": {
            "tcas_ra_active": status.acas_ra_active,
            "ident_active": status.ident,
            "atc_services": status.atc_services,
        },
        "sil_supplement": dump978.SIL_SUPPLEMENTS[status.sil_per_sample],
        "gva": status.gva,
        "single_antenna": status.single_antenna,
        "nic_supplement": status.nic_supplement,
    }


def _target_state(state: TargetState) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "barometric_pressure_setting": state.barometric_setting_hpa,
        "mode_indicators": state.modes and state.modes._asdict(),
    }
    if state.selected_heading_deg is not None:
        fields["selected_heading"] = rounded(math.remainder(state.selected_heading_deg, 360))
    if state.selected_altitude_ft is not None:
        from_fms = state.selected_altitude_from_fms
        fields["selected_altitude_type"] = "fms" if from_fms else "mcp_fcu"
        fields["selected_altitude_fms" if from_fms else "selected_altitude_mcp"] = state.selected_altitude_ft
    return fields
