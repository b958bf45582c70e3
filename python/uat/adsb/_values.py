"""What an ADS-B message says. The values are immutable; ``_replace`` makes a changed copy."""

from __future__ import annotations

import math
from enum import IntEnum
from typing import Any, NamedTuple


class MoreThan(int):
    """A field's top code, which says only that the magnitude is beyond the field's range.

    It computes as the step after the last exact value, so ``isinstance`` is the way to tell.
    """

    __slots__ = ()
    __str__ = int.__repr__

    def __repr__(self) -> str:
        return f"MoreThan({int(self)})"


class Qualifier(IntEnum):
    """What kind of address a message has, and who sent it."""

    ADSB_ICAO = 0
    ADSB_SELF_ASSIGNED = 1
    TISB_ICAO = 2
    """TIS-B or ADS-R: the two share this code."""
    TISB_TRACK = 3
    VEHICLE = 4
    FIXED_BEACON = 5
    ADSR_OTHER = 6
    RESERVED = 7

    @property
    def is_icao(self) -> bool:
        """Whether the address is an aircraft's ICAO address."""
        return self in (0, 2)

    @property
    def is_rebroadcast(self) -> bool:
        """Whether a ground station sent the message on the target's behalf."""
        return self in (2, 3, 6)


class AltitudeType(IntEnum):
    PRESSURE = 0
    GEOMETRIC = 1


class AirGround(IntEnum):
    SUBSONIC = 0
    SUPERSONIC = 1
    ON_GROUND = 2
    RESERVED = 3


class VerticalRateSource(IntEnum):
    GEOMETRIC = 0
    BAROMETRIC = 1


class DirectionType(IntEnum):
    TRUE_TRACK = 1
    MAGNETIC_HEADING = 2
    TRUE_HEADING = 3


class Emergency(IntEnum):
    NONE = 0
    GENERAL = 1
    MEDICAL = 2
    MINIMUM_FUEL = 3
    NO_COMMUNICATIONS = 4
    UNLAWFUL_INTERFERENCE = 5
    DOWNED = 6
    RESERVED = 7


class TargetSource(IntEnum):
    """Where a target heading or altitude comes from, in version 1."""

    CONTROL_PANEL = 1
    HOLDING = 2
    FMS = 3


class TargetMode(IntEnum):
    """How far a target heading or altitude has been reached, in version 1."""

    ACQUIRING = 1
    MAINTAINING = 2
    RESERVED = 3


class Size(NamedTuple):
    """Upper bounds on an aircraft's or vehicle's size. Encoding picks the smallest code that holds it."""

    length_m: float
    width_m: float


class StateVector(NamedTuple):
    """Position and motion (Doc 9861, 2.1.5.2 and 2.1.5.3).

    A field is ``None`` if it is unavailable or does not apply. One that does not apply is not encoded.
    """

    latitude_deg: float | None = None
    longitude_deg: float | None = None
    altitude_ft: float | None = None
    altitude_type: AltitudeType = AltitudeType.PRESSURE
    nic: int = 0
    air_ground: AirGround = AirGround.SUBSONIC

    # In the air
    north_kt: float | None = None
    east_kt: float | None = None
    vertical_rate_fpm: float | None = None
    vertical_rate_source: VerticalRateSource | None = None

    # On the ground
    surface_speed_kt: float | None = None
    surface_direction_type: DirectionType | None = None
    surface_direction_deg: float | None = None
    size: Size | None = None
    antenna_right_m: float | None = None
    """From the centre line to the GPS antenna. A message has room for this or the next, not both."""
    antenna_aft_m: float | None = None
    """From the nose to the GPS antenna."""
    antenna_axis_longitudinal: bool | None = None
    """Which of the two the message has room for. Encoding needs it only if there is no offset to send."""
    position_offset_applied: bool | None = None
    """The position has been corrected for the antenna's offset already."""

    # From the target itself
    utc_coupled: bool | None = None
    uplink_feedback: int | None = None

    # From a ground station
    tisb_site_id: int | None = None

    @property
    def on_ground(self) -> bool:
        return self.air_ground == AirGround.ON_GROUND

    @property
    def ground_speed_kt(self) -> float | None:
        """In the air or on the ground. It is a MoreThan if either component is."""
        north, east = self.north_kt, self.east_kt
        if north is None or east is None:
            return self.surface_speed_kt
        speed = math.hypot(north, east)
        beyond = isinstance(north, MoreThan) or isinstance(east, MoreThan)
        return MoreThan(round(speed, 1)) if beyond else speed

    @property
    def track_deg(self) -> float | None:
        """The true track, in the air or on the ground. A hovering aircraft has none."""
        if self.surface_direction_type == DirectionType.TRUE_TRACK:
            return self.surface_direction_deg
        north, east = self.north_kt, self.east_kt
        if north is None or east is None or north == east == 0:
            return None
        return math.degrees(math.atan2(east, north)) % 360


class ModeStatus(NamedTuple):
    """Identity, quality and modes (Doc 9861, 2.1.5.4). What a version lacks is decoded as ``None``."""

    emitter_category: int = 0
    identifier: str | None = None
    """Up to eight characters as sent, less the proper padding. See ``call_sign`` and ``squawk``.

    ``*`` stands for the code "not available", and ``?`` and ``!`` for the two reserved codes.
    """
    identifier_is_call_sign: bool = True
    """The CSID bit. If it is clear, the identifier is a flight plan ID."""
    emergency: Emergency = Emergency.NONE
    sil: int = 0
    transmit_mso: int = 0
    """The low six bits of the message start opportunity."""
    nac_p: int = 0
    nac_v: int = 0
    nic_baro: int = 0
    acas_operational: bool = False
    acas_ra_active: bool = False
    ident: bool = False
    atc_services: bool = False

    # Version 2
    sda: int | None = 0
    uat_in: bool | None = False
    es_in: bool | None = False
    sil_per_sample: bool | None = False
    gva: int | None = 0
    single_antenna: bool | None = False
    nic_supplement: bool | None = False

    # Version 1
    cdti: bool | None = None
    target_heading_is_magnetic: bool | None = None

    @property
    def call_sign(self) -> str | None:
        return self._trimmed() if self.identifier_is_call_sign else None

    @property
    def flight_plan_id(self) -> str | None:
        return None if self.identifier_is_call_sign else self._trimmed()

    @property
    def squawk(self) -> str | None:
        """The flight plan ID, if it is a Mode A code of four octal digits."""
        digits = self.flight_plan_id
        return digits if digits and len(digits) == 4 and not digits.strip("01234567") else None

    def _trimmed(self) -> str | None:
        return (self.identifier or "").rstrip(" *") or None


class AutopilotModes(NamedTuple):
    autopilot: bool = False
    vnav: bool = False
    altitude_hold: bool = False
    approach: bool = False
    lnav: bool = False


class TargetState(NamedTuple):
    """What the crew has selected, in version 2 (Doc 9861, 2.1.5.6)."""

    selected_altitude_ft: float | None = None
    selected_altitude_from_fms: bool = False
    """Otherwise it is from the autopilot's control panel."""
    barometric_setting_hpa: float | None = None
    selected_heading_deg: float | None = None
    """From 0 to 360."""
    modes: AutopilotModes | None = None


class TargetStateV1(NamedTuple):
    """Where the aircraft is steering, in version 1 (DO-282, 2.2.4.5.6)."""

    target_direction_deg: float | None = None
    """It counts as available only with a ``horizontal_source``."""
    direction_is_track: bool = False
    """Otherwise it is a heading."""
    horizontal_source: TargetSource | None = None
    horizontal_mode: TargetMode | None = None
    target_altitude_ft: float | None = None
    altitude_is_corrected: bool = False
    """Above mean sea level. Otherwise it is a pressure altitude."""
    vertical_source: TargetSource | None = None
    vertical_mode: TargetMode | None = None
    altitude_capability: int = 0


class TrajectoryChange(NamedTuple):
    """A point ahead at which the aircraft will turn, climb or level off. It is guidance, not standard.

    Equipment that conforms sends zeros instead (Doc 9861, 2.1.5.8). The fields are those that DO-282B
    proposes in Appendix L, but their codes are gr-uat's own, so no other equipment can be taken to agree.
    """

    latitude_deg: float | None = None
    longitude_deg: float | None = None
    altitude_ft: float | None = None
    time_to_go_s: float | None = None
    turn_radius_m: float | None = None
    track_to_deg: float | None = None
    track_from_deg: float | None = None
    horizontal_type: int | None = 1
    """From 1 to 15, passed on without a meaning, if there is a position."""
    vertical_type: int | None = 1
    """The same, if there is an altitude."""
    altitude_is_corrected: bool = False
    """Above mean sea level. Otherwise it is a pressure altitude."""
    horizontal_commanded: bool = False
    """Otherwise it is only planned."""
    vertical_commanded: bool = False
    cycle: int = 0
    """From 0 to 3. It moves on when the points change, so reports with the same number belong together."""
    sequence: int = 0
    """0 for the next point, and up to 3. It follows from the payload type, so it is not encoded."""


class Downlink(NamedTuple):
    """A message from or about one target. Its payload type says which of the elements are sent."""

    address: int
    qualifier: Qualifier = Qualifier.ADSB_ICAO
    payload_type: int = 0
    state_vector: StateVector | None = None
    """Types 0 to 10."""
    mode_status: ModeStatus | None = None
    """Types 1 and 3."""
    secondary_altitude_ft: float | None = None
    """The auxiliary state vector of types 1, 2, 5 and 6: the altitude that the state vector lacks."""
    target_state: TargetState | TargetStateV1 | None = None
    """Types 3, 4 and 6."""
    version: int = 2
    """The UAT version. It is sent only with a mode status; otherwise it is what ``decode`` was told."""

    @property
    def trajectory_change(self) -> TrajectoryChange | None:
        """Guidance in types 4, 5, 7 and 8, unless its place is all zeros, as the standard has it.

        It is not one of the tuple's fields, which programs unpack, so ``==`` does not look at it.
        """
        return None

    def with_trajectory_change(self, change: TrajectoryChange | None) -> Downlink:
        """A copy that carries `change`, or none."""
        if change is None:
            return Downlink(*self)
        copy = _GuidedDownlink(*self)
        copy._change = change
        return copy

    @property
    def pressure_altitude_ft(self) -> float | None:
        return self._altitude_ft(AltitudeType.PRESSURE)

    @property
    def geometric_altitude_ft(self) -> float | None:
        return self._altitude_ft(AltitudeType.GEOMETRIC)

    def _altitude_ft(self, wanted: AltitudeType) -> float | None:
        state = self.state_vector
        if state is None:
            return None
        return state.altitude_ft if state.altitude_type == wanted else self.secondary_altitude_ft


class _GuidedDownlink(Downlink):
    _change: TrajectoryChange | None = None

    @property
    def trajectory_change(self) -> TrajectoryChange | None:
        return self._change

    def _replace(self, **fields: Any) -> Any:
        return super()._replace(**fields).with_trajectory_change(self._change)
