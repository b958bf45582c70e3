"""A scenario as values: who transmits, how they move, and who listens."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..transmit import _checks as checks
from ..transmit._installation import Installation
from ..transmit._route import Route
from ..uplink import InformationFrame


@dataclass(frozen=True)
class Signal:
    """A transmitter's strength and its imperfections."""

    power_dbm: float
    clock_ppm: float = 0.0
    """Raises the carrier and the bit rate and, without UTC, makes the frame drift early."""
    timing_error_ns: float = 0.0
    """How late every burst is."""
    timing_jitter_ns: float = 0.0
    """Each burst is also early or late by up to this, evenly distributed."""
    modulation_index: float = 0.6


class Event(NamedTuple):
    """Inputs or conditions of an aircraft that change at some time after the start."""

    at_s: float
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Aircraft:
    """An aircraft, a vehicle or an obstacle's beacon."""

    installation: Installation
    route: Route
    signal: Signal
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Its inputs and conditions at the start."""
    events: tuple[Event, ...] = ()
    relay: str | None = None
    """The station that transmits for it. Then it sends nothing itself."""
    service: str = "adsr"


@dataclass(frozen=True)
class Station:
    name: str
    route: Route
    signal: Signal
    channels: tuple[int, ...]
    site_id: int = 1
    utc_coupled: bool = True
    frames: tuple[InformationFrame, ...] = ()
    repeat_s: int = 10


@dataclass(frozen=True)
class Receiver:
    name: str
    route: Route
    noise_figure_db: float = 5.0
    noise: bool = True
    clock_ppm: float = 0.0
    full_scale_dbm: float | None = None
    """``None`` leaves it to whoever renders the scenario."""


@dataclass(frozen=True)
class Scenario:
    start_ns: int
    """The UTC time of the first sample, and time 0 of every route."""
    duration_s: float
    seed: int = 0
    description: str = ""
    aircraft: tuple[Aircraft, ...] = ()
    stations: tuple[Station, ...] = ()
    receivers: tuple[Receiver, ...] = ()

    def receiver(self, name: str | None = None) -> Receiver:
        """The receiver of that name, or the first. Raises ValueError if there is none such."""
        for receiver in self.receivers:
            if name in (None, receiver.name):
                return receiver
        if name is None or not self.receivers:
            raise ValueError("the scenario has no receiver")
        names = (receiver.name for receiver in self.receivers)
        raise ValueError(f"the scenario has no receiver {name!r}{checks.suggestion(name, names)}")
