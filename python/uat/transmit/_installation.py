"""What is set when a transmitter is installed, and never changes in flight."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..adsb import Qualifier
from . import _checks as checks
from ._equipment import EQUIPMENT_CLASSES, EquipmentClass
from ._trajectory import SCHEDULES

CATEGORIES = {
    "unknown": 0,
    "light": 1,
    "small": 2,
    "large": 3,
    "high_vortex": 4,
    "heavy": 5,
    "manoeuvrable": 6,
    "rotorcraft": 7,
    "glider": 9,
    "lighter_than_air": 10,
    "parachutist": 11,
    "ultralight": 12,
    "unmanned": 14,
    "space": 15,
    "emergency_vehicle": 17,
    "service_vehicle": 18,
    "point_obstacle": 19,
    "cluster_obstacle": 20,
    "line_obstacle": 21,
}
"""The emitter categories of Doc 9861, Table I-2-32."""

_VEHICLES = (CATEGORIES["emergency_vehicle"], CATEGORIES["service_vehicle"])
_NEVER_NONE = ("equipment_class", "category", "trajectory_schedule")

SETTINGS: dict[str, checks.Check[Any]] = {
    "address": checks.address,
    "equipment_class": checks.one_of(EQUIPMENT_CLASSES),
    "category": checks.code(CATEGORIES),
    "alternate_squawk": checks.flag,
    "es_in": checks.flag,
    "length_m": checks.number(0, 500),
    "width_m": checks.number(0, 500),
    "antenna_right_m": checks.number(-50, 50),
    "antenna_aft_m": checks.number(0, 500),
    "position_offset_applied": checks.flag,
    "taxi_threshold_kt": checks.number(0, 100),
    "trajectory_schedule": checks.one_of(SCHEDULES),
}


class InvalidAddress(ValueError):
    """An ICAO address that no aircraft may send."""


@dataclass(frozen=True)
class Installation:
    """A transmitter's configuration. Raises ValueError, naming the setting, for one that cannot be."""

    address: int | None
    """Without one, an aircraft always uses a self-assigned address."""
    equipment_class: str = "A1H"
    """A class of Doc 9861, Table II-2-1, or ``A1H-TS`` or ``B1-TS`` with target state."""
    category: int = 1
    """The emitter category (Table I-2-32)."""
    alternate_squawk: bool = True
    """The CSID logic: whether every other mode status carries the squawk instead of the call sign."""
    es_in: bool = False
    """Whether it also receives on 1090 MHz."""
    length_m: float | None = None
    width_m: float | None = None
    antenna_right_m: float | None = None
    antenna_aft_m: float | None = None
    position_offset_applied: bool = False
    taxi_threshold_kt: float | None = None
    """A light aircraft with no ground switch says that it is on the ground below this speed."""
    trajectory_schedule: str = "class"
    """How class A3 sends more than two trajectory changes: ``rotating`` or ``five_second``."""

    def __post_init__(self) -> None:
        for name, check in SETTINGS.items():
            if (value := getattr(self, name)) is not None or name in _NEVER_NONE:
                object.__setattr__(self, name, checks.named(name, check, value))
        if self.qualifier == Qualifier.ADSB_ICAO and self.address in (0, 0xFFFFFF):
            raise InvalidAddress(
                "address must not be all zeros or all ones: no aircraft may transmit with those"
            )
        if self.qualifier != Qualifier.ADSB_ICAO and self.address is None:
            raise ValueError("address is required for a vehicle or a beacon")
        if (self.length_m is None) != (self.width_m is None):
            raise ValueError("length_m and width_m must be given together")
        if self.trajectory_schedule != "class" and self.equipment_class != "A3":
            raise ValueError(f"trajectory_schedule {self.trajectory_schedule} is only for class A3")

    @property
    def equipment(self) -> EquipmentClass:
        return EQUIPMENT_CLASSES[self.equipment_class]

    @property
    def qualifier(self) -> Qualifier:
        """What kind of address `address` is."""
        if self.equipment_class == "B3":
            return Qualifier.FIXED_BEACON
        if self.equipment_class == "B2" or self.category in _VEHICLES:
            return Qualifier.VEHICLE
        return Qualifier.ADSB_ICAO
