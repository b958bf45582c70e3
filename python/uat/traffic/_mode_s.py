"""Aircraft on 1090 MHz, as another program has decoded them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..adsb import AirGround, DirectionType, Emergency, ModeStatus, Qualifier, StateVector
from ._table import Table
from ._target import Target, TargetKey

Source = Literal["adsb", "adsr", "tisb", "mlat", "mode_s"]
"""Where a target's position comes from. With ``mode_s`` there is only a transponder, and no position."""

_EMERGENCY_SQUAWKS = {
    "7500": Emergency.UNLAWFUL_INTERFERENCE,
    "7600": Emergency.NO_COMMUNICATIONS,
    "7700": Emergency.GENERAL,
}


class ModeSReport(NamedTuple):
    """Some of what is known of one aircraft. The qualifier is the one that UAT would give its address."""

    address: int
    qualifier: Qualifier = Qualifier.ADSB_ICAO
    source: Source | None = None
    position: tuple[float, float] | None = None
    position_age_ns: int = 0
    pressure_altitude_ft: float | None = None
    geometric_altitude_ft: float | None = None
    call_sign: str | None = None
    squawk: str | None = None
    speed_kt: float | None = None
    track_deg: float | None = None
    climb_fpm: float | None = None
    on_ground: bool | None = None
    emergency: Emergency | None = None
    emitter_category: int | None = None
    nic: int | None = None
    nac_p: int | None = None


_KEPT_AS_THEY_COME = ModeSReport._fields[ModeSReport._fields.index("pressure_altitude_ft") :]


@dataclass(eq=False)
class ModeSTarget(Target):
    """On 1090 MHz each part of the state comes in a message of its own, so each is kept by itself."""

    source: Source | None = None
    speed_kt: float | None = None
    track_deg: float | None = None
    climb_fpm: float | None = None
    on_ground: bool | None = None
    emergency: Emergency | None = None
    emitter_category: int | None = None
    nic: int | None = None
    nac_p: int | None = None

    def _merge(self, report: ModeSReport, now_ns: int) -> None:
        self.messages += 1
        self.last_ns, self.qualifier = now_ns, report.qualifier
        self._keep(now_ns, **{name: getattr(report, name) for name in ("source", *_KEPT_AS_THEY_COME)})
        if report.position:
            (latitude, longitude), then_ns = report.position, now_ns - report.position_age_ns
            self._keep(then_ns, latitude_deg=latitude, longitude_deg=longitude, position_ns=then_ns)
        status = ModeStatus(
            emitter_category=self.emitter_category or 0,
            emergency=self.emergency or _EMERGENCY_SQUAWKS.get(self.squawk or "", Emergency.NONE),
            nac_p=self.nac_p or 0,
        )
        self._keep(now_ns, state_vector=self._state(), mode_status=status)

    def _state(self) -> StateVector:
        state = StateVector(nic=self.nic or 0)
        if self.on_ground:
            return state._replace(
                air_ground=AirGround.ON_GROUND,
                surface_speed_kt=self.speed_kt,
                surface_direction_deg=self.track_deg,
                surface_direction_type=None if self.track_deg is None else DirectionType.TRUE_TRACK,
            )
        if self.speed_kt is not None and self.track_deg is not None:
            track = math.radians(self.track_deg)
            north_kt, east_kt = self.speed_kt * math.cos(track), self.speed_kt * math.sin(track)
            state = state._replace(north_kt=north_kt, east_kt=east_kt)
        return state._replace(vertical_rate_fpm=self.climb_fpm)


class ModeSTable(Table):
    """It is apart from UAT's table, so that what is passed on as heard on 978 MHz was heard there."""

    def merge(self, report: ModeSReport, now_ns: int) -> Target:
        """Take in a report, and return the target that it is about."""
        key = TargetKey(Qualifier.ADSB_ICAO if report.qualifier.is_icao else report.qualifier, report.address)
        target = self._targets.get(key)
        if not isinstance(target, ModeSTarget):
            target = ModeSTarget(key, report.qualifier, now_ns, now_ns)
        target._merge(report, now_ns)
        self._put(self._targets, key, target, self._max_targets)
        return target
