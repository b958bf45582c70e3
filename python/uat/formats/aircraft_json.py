"""The contents of skyaware978's ``aircraft.json`` and ``receiver.json``, for SkyAware and tar1090."""

from __future__ import annotations

from typing import Any

from .. import __version__
from ..adsb import DirectionType, ModeStatus, Qualifier, StateVector, TargetState, VerticalRateSource
from ..traffic import Table, Target
from . import _dump978 as dump978
from ._dump978 import available, rounded

__all__ = ["aircraft", "entry", "receiver"]

_TYPED_QUALIFIERS = (Qualifier.ADSB_ICAO, Qualifier.TISB_ICAO, Qualifier.TISB_TRACK)
_MODES = ("autopilot", "vnav", "althold", "approach", "lnav")
# The radius of containment for each NIC from 1 (Doc 9861, Table I-2-9). The NIC supplement halves one.
_CONTAINMENT_M = dict(enumerate((37040, 14816, 7408, 3704, 1852, 1111.2, 370.4, 185.2, 75, 25, 7.5), 1))
_SUPPLEMENTED_NIC = 6


def receiver(
    history: int = 120, latitude_deg: float | None = None, longitude_deg: float | None = None
) -> dict[str, Any]:
    """``receiver.json``. Its version starts with the same word as that of skyaware978."""
    fields = {"version": f"dump978 gr-uat-{__version__}", "refresh": 1000, "history": history}
    if latitude_deg is not None and longitude_deg is not None:
        fields |= {"lat": rounded(latitude_deg, 4), "lon": rounded(longitude_deg, 4)}
    return fields


def aircraft(table: Table, now_ns: int) -> dict[str, Any]:
    """``aircraft.json``, which lists a target from its second message on. Expire the table first."""
    return {
        "now": _seconds(now_ns),
        "messages": table.downlinks,
        "aircraft": [entry(target, now_ns) for target in table.targets.values() if target.messages > 1],
    }


def entry(target: Target, now_ns: int) -> dict[str, Any]:
    """One target of ``aircraft.json``."""
    state, status = target.state_vector, target.mode_status
    fields: dict[str, Any] = {
        "hex": str(target.key),
        "messages": target.messages,
        "seen": _seconds(now_ns - target.last_ns),
        "rssi": rounded(target.level_dbfs or 0),
        "alt_baro": "ground" if state.on_ground else target.pressure_altitude_ft,
        "alt_geom": target.geometric_altitude_ft,
        "flight": dump978.call_sign(target.call_sign),
        "squawk": target.squawk,
        **_position(target, now_ns),
        **_motion(state),
    }
    if target.qualifier in _TYPED_QUALIFIERS:
        fields["type"] = dump978.QUALIFIERS[target.qualifier]
        fields["tisb"] = ["lat", "lon"] if target.qualifier.is_rebroadcast else None
    if status:
        fields |= _mode_status(status) | {"uat_version": target.version}
    if target.target_state:
        fields |= _navigation(dump978.selections(target.target_state))
    if target.range_check != "unchecked":
        fields["range_check"] = target.range_check
        fields["range_error_m"] = None if target.range_error_m is None else round(target.range_error_m)
    return available(fields)


def _seconds(time_ns: int) -> float:
    return max(time_ns, 0) // 10**6 / 1000


def _position(target: Target, now_ns: int) -> dict[str, Any]:
    if target.state_vector == StateVector() and target.position_ns is None:
        return {}
    nic = target.state_vector.nic
    halved = nic == _SUPPLEMENTED_NIC and target.mode_status and target.mode_status.nic_supplement
    fields = {"nic": nic, "rc": _CONTAINMENT_M.get(nic, 0) / (2 if halved else 1)}
    if (
        target.latitude_deg is not None
        and target.longitude_deg is not None
        and target.position_ns is not None
    ):
        fields["lat"] = rounded(target.latitude_deg, 5)
        fields["lon"] = rounded(target.longitude_deg, 5)
        fields["seen_pos"] = _seconds(now_ns - target.position_ns)
    return fields


def _motion(state: StateVector) -> dict[str, Any]:
    barometric = state.vertical_rate_source == VerticalRateSource.BAROMETRIC
    return {
        "baro_rate" if barometric else "geom_rate": state.vertical_rate_fpm,
        "gs": dump978.ground_speed(state),
        "track": dump978.direction(state, DirectionType.TRUE_TRACK),
        "mag_heading": dump978.direction(state, DirectionType.MAGNETIC_HEADING),
        "true_heading": dump978.direction(state, DirectionType.TRUE_HEADING),
    }


def _mode_status(status: ModeStatus) -> dict[str, Any]:
    return {
        "category": dump978.category(status.emitter_category),
        "emergency": dump978.EMERGENCIES[status.emergency],
        "nac_p": status.nac_p,
        "nac_v": status.nac_v,
        "nic_baro": status.nic_baro,
        "sil": status.sil,
        "sil_type": dump978.SIL_SUPPLEMENTS[status.sil_per_sample],
        "sda": status.sda,
        "gva": status.gva,
    }


def _navigation(state: TargetState) -> dict[str, Any]:
    heading, modes = state.selected_heading_deg, state.modes
    source = "fms" if state.selected_altitude_from_fms else "mcp"
    return {
        f"nav_altitude_{source}": state.selected_altitude_ft,
        "nav_qnh": state.barometric_setting_hpa,
        "nav_heading": None if heading is None else abs(rounded(heading)),
        "nav_modes": modes and [name for name, active in zip(_MODES, modes, strict=True) if active],
    }
