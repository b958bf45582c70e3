"""Where each field of an ADS-B payload lies, and how it is coded.

Version 2 is that of Doc 9861, Part I, 2.1. Version 1 is that of DO-282, 2.2.4.5.
"""

from __future__ import annotations

from functools import partial

from .._bits import Layout, choice, flag, latitude, longitude, number
from ..message import PAYLOAD_BYTES
from . import _codings as coded
from ._values import (
    AirGround,
    AltitudeType,
    DirectionType,
    Emergency,
    Qualifier,
    Size,
    TargetMode,
    TargetSource,
    VerticalRateSource,
)

# A basic payload is laid out as the start of a long one.
_layout = partial(Layout, PAYLOAD_BYTES["long"])
_altitude = partial(coded.steps, step=25, start=-1000, more_than=True)

HEADER = _layout(
    payload_type=number("1.1-1.5"),
    qualifier=choice("1.6-1.8", Qualifier),
    address=number("2.1-4.8"),
)

# The payload types that carry each element. Type 6 has its target state five bytes early.
STATE_VECTOR_TYPES = frozenset(range(11))
MODE_STATUS_TYPES = frozenset({1, 3})
AUXILIARY_TYPES = frozenset({1, 2, 5, 6})
TARGET_STATE_SHIFT_BITS = {3: 0, 4: 0, 6: 5 * 8}
TRAJECTORY_TYPES = (4, 5, 7, 8)
"""Of the next four trajectory changes, in order (Doc 9861, Part II, Appendix H)."""

# State vector: the position, then one kind of motion, then the bits of one kind of sender.

_LATITUDE, _LONGITUDE = latitude("5.1-7.7"), longitude("7.8-10.7")

POSITION = _layout(
    latitude_deg=_LATITUDE,
    longitude_deg=_LONGITUDE,
    altitude_type=choice("10.8", AltitudeType),
    altitude_ft=_altitude("11.1-12.4"),
    nic=number("12.5-12.8"),
    air_ground=choice("13.1-13.2", AirGround),
)


def _airborne(step_kt: int) -> Layout:
    return _layout(
        north_kt=coded.signed_steps("13.4-14.6", step_kt),
        east_kt=coded.signed_steps("14.7-16.1", step_kt),
        vertical_rate_source=choice("16.2", VerticalRateSource),
        vertical_rate_fpm=coded.signed_steps("16.3-17.4", 64),
    )


_SURFACE = _layout(
    surface_speed_kt=coded.steps("13.5-14.6", 1, more_than=True),
    surface_direction_type=choice("14.7-14.8", [None, *DirectionType]),
    surface_direction_deg=coded.direction("15.1-16.1"),
)
_LENGTHS_M = (15, 25, 25, 35, 35, 45, 45, 55, 55, 65, 65, 75, 75, 85, 85)
_WIDTHS_M = (23, 28.5, 34, 33, 38, 39.5, 45, 45, 52, 59.5, 67, 72.5, 80, 80, 90)
_SIZES = list(map(Size, _LENGTHS_M, _WIDTHS_M))

MOTION = {
    AirGround.SUBSONIC: _airborne(step_kt=1),
    AirGround.SUPERSONIC: _airborne(step_kt=4),
    AirGround.ON_GROUND: _SURFACE
    | _layout(
        size=coded.size("16.2-16.5", [None, *_SIZES]),
        antenna_axis_longitudinal=flag("16.7"),
        antenna_right_m=coded.antenna_right("16.7-17.2"),
        antenna_aft_m=coded.antenna_aft("16.7-17.4"),
        position_offset_applied=coded.offset_applied("16.7-17.4"),
    ),
    AirGround.RESERVED: _layout(),
}
MOTION_V1 = MOTION | {
    AirGround.ON_GROUND: _SURFACE
    | _layout(
        size=coded.size("16.2-16.5", [Size(15, 11.5), *_SIZES]),
        position_offset_applied=flag("16.6"),
    )
}


def _senders(target_itself: Layout) -> dict[Qualifier, Layout]:
    ground_station = _layout(tisb_site_id=number("17.5-17.8"))
    layouts = {each: ground_station if each.is_rebroadcast else target_itself for each in Qualifier}
    return layouts | {Qualifier.RESERVED: _layout()}


SENDER = _senders(_layout(utc_coupled=flag("17.5"), uplink_feedback=number("17.6-17.8")))
SENDER_V1 = _senders(_layout(utc_coupled=flag("17.5")))

# Mode status

IDENTITY = _layout(category_and_identifier=coded.base_40("18.1-23.8"))
VERSION = _layout(version=number("24.4-24.6"))

_STATUS = _layout(
    emergency=choice("24.1-24.3", Emergency),
    sil=number("24.7-24.8"),
    transmit_mso=number("25.1-25.6"),
    nac_p=number("26.1-26.4"),
    nac_v=number("26.5-26.7"),
    nic_baro=number("26.8"),
    identifier_is_call_sign=flag("27.7"),
)
MODE_STATUS = _STATUS | _layout(
    sda=number("25.7-25.8"),
    uat_in=flag("27.1"),
    es_in=flag("27.2"),
    acas_operational=flag("27.3"),
    acas_ra_active=flag("27.4"),
    ident=flag("27.5"),
    atc_services=flag("27.6"),
    sil_per_sample=flag("27.8"),
    gva=number("28.1-28.2"),
    single_antenna=flag("28.3"),
    nic_supplement=flag("28.4"),
)
MODE_STATUS_V1 = _STATUS | _layout(
    cdti=flag("27.1"),
    acas_operational=flag("27.2"),
    acas_ra_active=flag("27.3"),
    ident=flag("27.4"),
    atc_services=flag("27.5"),
    target_heading_is_magnetic=flag("27.6"),
)

# Auxiliary state vector

AUXILIARY = _layout(secondary_altitude_ft=_altitude("30.1-31.4"))

# Target state

TARGET_STATE = _layout(
    selected_altitude_from_fms=flag("30.1"),
    selected_altitude_ft=coded.steps("30.2-31.4", 32),
    barometric_setting_hpa=coded.steps("31.5-32.5", 0.8, start=800),
    selected_heading_deg=coded.signed_heading("32.6-33.7"),
    modes=coded.autopilot_modes("33.8-34.5"),
)
TARGET_STATE_V1 = _layout(
    direction_is_track=flag("30.1"),
    horizontal_source=choice("30.2-30.3", [None, *TargetSource]),
    horizontal_mode=choice("30.4-30.5", [None, *TargetMode]),
    target_direction_deg=coded.direction("30.7-31.7"),
    altitude_is_corrected=flag("31.8"),
    vertical_source=choice("32.1-32.2", [None, *TargetSource]),
    vertical_mode=choice("32.3-32.4", [None, *TargetMode]),
    altitude_capability=number("32.5-32.6"),
    target_altitude_ft=coded.steps("32.7-33.8", 100, start=-1000, more_than=True),
)

# Trajectory change: the order and the widths of DO-282B, Table L-1. The gaps are its reserved fields.

TRAJECTORY_CHANGE = _layout(
    cycle=number("18.1-18.2"),
    time_to_go_s=coded.steps("18.6-19.6", 4, more_than=True),
    horizontal_type=choice("19.7-20.2", [None, *range(1, 16)]),
    latitude_deg=coded.coarse("20.3-22.1", _LATITUDE),
    longitude_deg=coded.coarse("22.2-24.1", _LONGITUDE),
    turn_radius_m=coded.steps("24.2-24.8", 700),
    track_to_deg=coded.optional_direction("25.1-26.1"),
    track_from_deg=coded.optional_direction("26.2-27.2"),
    horizontal_commanded=flag("27.4"),
    vertical_type=choice("27.5-27.8", [None, *range(1, 16)]),
    altitude_ft=coded.steps("28.1-29.2", 100, start=-1000, more_than=True),
    altitude_is_corrected=flag("29.3"),
    vertical_commanded=flag("29.8"),
)
