"""What is known of one aircraft, vehicle or obstacle."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..adsb import Downlink, ModeStatus, Qualifier, StateVector, TargetState, TargetStateV1
from ..message import SECOND_NS

RangeCheck = Literal["confirmed", "suspect", "unchecked"]

_PRECISION_EPOCH_NS = SECOND_NS // 5
_FIELD_LIFETIME_NS = 60 * SECOND_NS
_ALTITUDES_APART_NS = 5 * SECOND_NS  # the second altitude is not in every message
_DIRECT_PREFERRED_NS = 5 * SECOND_NS
"""For so long after a target's own position, a ground station's later and coarser one is passed over."""
_REORDERING_NS = 15 * SECOND_NS
"""A message that is older than the last by more than this is not late: the clock was set back."""


class TargetKey(NamedTuple):
    """A target's identity. Both qualifiers of an ICAO address count as ``ADSB_ICAO``."""

    qualifier: Qualifier
    address: int

    @classmethod
    def of(cls, downlink: Downlink) -> TargetKey:
        qualifier = downlink.qualifier
        return cls(Qualifier.ADSB_ICAO if qualifier.is_icao else qualifier, downlink.address)

    def __str__(self) -> str:
        """Six hex digits, after a ``~`` if they are not an ICAO address."""
        return f"{'' if self.qualifier.is_icao else '~'}{self.address:06x}"


@dataclass(eq=False)
class Target:
    """One target's record, which its `Table` keeps up to date.

    Each optional field holds the last value that was available, and is ``None`` again after a minute
    without one.
    """

    key: TargetKey
    qualifier: Qualifier
    """Of the latest message that was used, so it says whether the target is heard directly."""
    first_ns: int
    last_ns: int
    """When it was last heard."""
    messages: int = 0

    latitude_deg: float | None = None
    longitude_deg: float | None = None
    position_ns: int | None = None
    """When the position was received."""
    position_applicable_ns: int | None = None
    """When the target was there: the time of applicability. It needs a clock that keeps UTC."""
    pressure_altitude_ft: float | None = None
    geometric_altitude_ft: float | None = None
    call_sign: str | None = None
    squawk: str | None = None

    state_vector: StateVector = field(default_factory=StateVector)
    """The latest, for motion and NIC. After a minute without one, all in it is unavailable."""
    mode_status: ModeStatus | None = None
    target_state: TargetState | TargetStateV1 | None = None

    range_check: RangeCheck = "unchecked"
    """Whether its messages come from as far away as it says. Range validation sets this and the next."""
    range_error_m: float | None = None
    """The measured range less the reported one."""

    def __post_init__(self) -> None:
        self._updated_ns: dict[str, int] = {}
        self._levels_dbfs: deque[float] = deque(maxlen=16)
        # By whether a ground station sent it: the station's version need not be the aircraft's.
        self._versions: dict[bool, int] = {}

    @property
    def address(self) -> int:
        return self.key.address

    @property
    def version(self) -> int | None:
        """The UAT version, once a mode status has given it. It is kept for as long as the target."""
        return self._versions.get(self.qualifier.is_rebroadcast)

    @property
    def level_dbfs(self) -> float | None:
        """The mean of the last 16 messages' levels."""
        return sum(self._levels_dbfs) / len(self._levels_dbfs) if self._levels_dbfs else None

    @property
    def _coordinates(self) -> tuple[float, float] | None:
        latitude, longitude = self.latitude_deg, self.longitude_deg
        return None if latitude is None or longitude is None else (latitude, longitude)

    @property
    def _current_geometric_altitude_ft(self) -> float | None:
        """None once only the pressure altitude is kept up, as when TIS-B has taken over."""
        geometric_ns = self._updated_ns.get("geometric_altitude_ft", -math.inf)
        pressure_ns = self._updated_ns.get("pressure_altitude_ft", -math.inf)
        return None if geometric_ns < pressure_ns - _ALTITUDES_APART_NS else self.geometric_altitude_ft

    def _update(self, downlink: Downlink, state: StateVector, time_ns: int, level_dbfs: float | None) -> None:
        self.messages += 1
        status = downlink.mode_status
        if status:
            self._versions[downlink.qualifier.is_rebroadcast] = downlink.version
        if 0 < self.last_ns - time_ns <= _REORDERING_NS:
            return
        self.last_ns = time_ns
        if downlink.qualifier.is_rebroadcast and self._has_fresh_direct_position(time_ns):
            if status:
                missing = {
                    name: getattr(status, name) for name in ("call_sign", "squawk") if not getattr(self, name)
                }
                self._keep(time_ns, **missing)
            return

        if downlink.qualifier != self.qualifier:
            self.qualifier = downlink.qualifier
            self.range_check, self.range_error_m = "unchecked", None
            self._levels_dbfs.clear()
        if level_dbfs is not None:
            self._levels_dbfs.append(level_dbfs)
        self._keep(
            time_ns,
            state_vector=state,
            pressure_altitude_ft=downlink.pressure_altitude_ft,
            geometric_altitude_ft=downlink.geometric_altitude_ft,
            target_state=downlink.target_state,
        )
        if status:
            self._keep(time_ns, mode_status=status, call_sign=status.call_sign, squawk=status.squawk)
        if state.latitude_deg is not None:
            self._keep(
                time_ns,
                latitude_deg=state.latitude_deg,
                longitude_deg=state.longitude_deg,
                position_ns=time_ns,
                position_applicable_ns=self._applicable_ns(state, time_ns),
            )

    def _has_fresh_direct_position(self, now_ns: int) -> bool:
        if self.qualifier.is_rebroadcast or self.position_ns is None:
            return False
        return 0 <= now_ns - self.position_ns < _DIRECT_PREFERRED_NS

    def _applicable_ns(self, state: StateVector, received_ns: int) -> int:
        """Doc 9861, Part I, 3.1.3 and 5.1.1."""
        if not state.utc_coupled:
            return received_ns - SECOND_NS
        precise = state.nic in (9, 10, 11) or (self.mode_status and self.mode_status.nac_p in (10, 11))
        return received_ns - received_ns % (_PRECISION_EPOCH_NS if precise else SECOND_NS)

    def _keep(self, time_ns: int, **values: object) -> None:
        for name, value in values.items():
            if value is not None:
                setattr(self, name, value)
                self._updated_ns[name] = time_ns

    def _forget_stale_fields(self, now_ns: int) -> None:
        for name, updated_ns in list(self._updated_ns.items()):
            if abs(now_ns - updated_ns) >= _FIELD_LIFETIME_NS:
                setattr(self, name, StateVector() if name == "state_vector" else None)
                del self._updated_ns[name]
