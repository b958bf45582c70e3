"""From the inputs that are available to the elements of a payload (Doc 9861 I.2.1.5)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from .. import adsb
from ._installation import Installation

Values = Mapping[str, Any]

_SURFACE_DIRECTIONS = {
    "true_heading_deg": adsb.DirectionType.TRUE_HEADING,
    "magnetic_heading_deg": adsb.DirectionType.MAGNETIC_HEADING,
    "track_deg": adsb.DirectionType.TRUE_TRACK,
}
"""In order of preference."""

_MODE_STATUS_INPUTS = frozenset(adsb.ModeStatus._fields)
_TARGET_STATE_INPUTS = frozenset(adsb.TargetState._fields)


def complete_velocity(values: dict[str, Any]) -> None:
    """Add north and east from speed and track, or the other way round."""
    if "north_kt" in values and "east_kt" in values:
        north, east = values["north_kt"], values["east_kt"]
        values.setdefault("speed_kt", math.hypot(north, east))
        if north or east:
            values.setdefault("track_deg", math.degrees(math.atan2(east, north)))
    elif "speed_kt" in values and "track_deg" in values:
        speed, track = values["speed_kt"], math.radians(values["track_deg"])
        values.update(north_kt=speed * math.cos(track), east_kt=speed * math.sin(track))


def limit_quality(values: dict[str, Any]) -> None:
    """Claim no more than the timing and the position source can give (2.1.5.2.4, 2.1.5.4.11)."""
    if values.get("satellite_fault"):
        values.update(nic=0, nic_supplement=False, nac_p=0, nac_v=0)
    if not values.get("utc_coupled"):
        values.update(nic=min(values.get("nic", 0), 8), nac_p=min(values.get("nac_p", 0), 9))


def is_precise(values: Values) -> bool:
    """The precision condition (3.1.3), once `limit_quality` has been applied."""
    return bool(values.get("nic", 0) >= 9 or values.get("nac_p", 0) >= 10)


def altitudes(values: Values) -> tuple[adsb.AltitudeType, float | None, float | None]:
    """The type of the state vector's altitude, that altitude, and the secondary one (2.1.5.2.2)."""
    geometric = values.get("geometric_altitude_ft")
    pressure = None if values.get("inhibit_pressure_altitude") else values.get("pressure_altitude_ft")
    if geometric is not None and (pressure is None or values.get("prefer_geometric_altitude")):
        return adsb.AltitudeType.GEOMETRIC, geometric, pressure
    return adsb.AltitudeType.PRESSURE, pressure, geometric


def airborne_motion(values: Values, supersonic: bool) -> dict[str, Any]:
    """Fields of a state vector."""
    barometric = "climb_fpm" not in values and "barometric_climb_fpm" in values
    return {
        "air_ground": adsb.AirGround.SUPERSONIC if supersonic else adsb.AirGround.SUBSONIC,
        "north_kt": values.get("north_kt"),
        "east_kt": values.get("east_kt"),
        "vertical_rate_fpm": values.get("barometric_climb_fpm" if barometric else "climb_fpm"),
        "vertical_rate_source": adsb.VerticalRateSource(barometric),
    }


def surface_motion(values: Values, installation: Installation, longitudinal: bool) -> dict[str, Any]:
    """Fields of a state vector, with the GPS antenna's offset along one of its two axes."""
    fields = {
        "air_ground": adsb.AirGround.ON_GROUND,
        "surface_speed_kt": values.get("speed_kt"),
        "antenna_axis_longitudinal": longitudinal,
    }
    if direction := next((name for name in _SURFACE_DIRECTIONS if name in values), None):
        fields["surface_direction_type"] = _SURFACE_DIRECTIONS[direction]
        fields["surface_direction_deg"] = values[direction]
    if installation.length_m is not None and installation.width_m is not None:
        fields["size"] = adsb.Size(installation.length_m, installation.width_m)
    if not longitudinal:
        fields["antenna_right_m"] = installation.antenna_right_m
    elif installation.position_offset_applied:
        fields["position_offset_applied"] = True
    else:
        fields["antenna_aft_m"] = installation.antenna_aft_m
    return fields


def mode_status(values: Values, installation: Installation, mso: int, squawk: bool) -> adsb.ModeStatus:
    return adsb.ModeStatus(
        emitter_category=installation.category,
        identifier=values.get("squawk" if squawk else "call_sign"),
        identifier_is_call_sign=not squawk,
        transmit_mso=mso % 64,
        uat_in=installation.equipment.receives,
        es_in=installation.es_in,
        single_antenna=not installation.equipment.diversity,
        **{name: values[name] for name in _MODE_STATUS_INPUTS.intersection(values)},
    )


def target_state(values: Values) -> adsb.TargetState:
    modes = {mode: values[mode] for mode in adsb.AutopilotModes._fields if mode in values}
    return adsb.TargetState(
        modes=adsb.AutopilotModes(**modes) if modes else None,
        **{name: values[name] for name in _TARGET_STATE_INPUTS.intersection(values)},
    )
