"""An airspace as values: its traffic, its interference and who listens."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..geodesy import Place
from ..transmit import _checks as checks

MOST_TRANSMITTERS = 30_000
LONGEST_S = 3_600
LOW_POWER_CLASSES = ("A0", "A1L", "B0")
LOW_POWER_CEILING_FT = 18_000.0
"""Those classes stay below it (Doc 9861 Table II-2-1)."""
HIGH_FT, MIDDLE_FT = 40_000.0, 15_000.0
"""The two altitudes at which Appendix A gives results (Table II-B-6)."""

Mix = Mapping[str, float]
"""Classes of equipment and their shares."""


@dataclass(frozen=True)
class Group:
    """Aircraft or vehicles that are scattered over a disc, a ring or a sector of one."""

    count: int
    centre: Place
    radius_nm: float = 0.0
    inner_radius_nm: float = 0.0
    spread: str = "area"
    """Evenly in ``area``, or evenly in ``range``, which crowds the centre."""
    bearings_deg: tuple[float, float] = (0.0, 360.0)
    lowest_ft: float = 0.0
    highest_ft: float = 45_000.0
    mean_ft: float | None = None
    """If given, heights above the lowest are exponential with this mean, and not even."""
    surface: bool = False
    speed_kt: float | None = None
    """``None`` is by altitude."""
    parked_percent: float = 0.0
    classes: Mix | None = None
    """``None`` takes a share of the airspace's own mix."""
    power_dbm: float | None = None
    """``None`` is anywhere in the range of its class."""


@dataclass(frozen=True)
class Station:
    """A ground station that transmits."""

    place: Place
    channels: tuple[int, ...] = ()
    tisb_per_s: int = 0
    power_dbm: float = 45.0


class Dme(NamedTuple):
    """A DME or TACAN beacon, by its peak level at a receiver."""

    level_dbm: float
    frequency_mhz: int = 979
    pairs_per_s: float = 3600.0
    spacing_us: float = 12.0


class Link16(NamedTuple):
    """Terminals that reach a receiver at one level, and their time slot duty factor."""

    level_dbm: float
    duty_percent: float


@dataclass(frozen=True)
class Site:
    """A receiver, which stays in its place."""

    name: str
    place: Place
    equipment_class: str | None
    """``None`` for a ground station."""
    sensitivity_dbm: float
    """The minimum receiver's, at the antenna."""
    noise_figure_db: float
    """That of the radio that takes samples, with its cable."""
    probe_altitude_ft: float
    co_site: bool
    sectors: int = 1
    full_scale_dbm: float | None = None
    """Of samples that are saved or played. ``None`` suits it to their format."""
    dme: tuple[Dme, ...] = ()
    published_nm: Mapping[str, str] = field(default_factory=dict)
    """Ranges of compliance to compare with, by the transmitter's class."""


@dataclass(frozen=True)
class Airspace:
    """What a scenario file says."""

    name: str
    groups: tuple[Group, ...]
    sites: tuple[Site, ...]
    classes: Mix
    classes_by_altitude: bool = False
    stations: tuple[Station, ...] = ()
    link16: tuple[Link16, ...] = ()
    antennas: str = "standard"
    azimuth_spread: str = "even"
    duration_s: int = 300
    seed: int = 0
    description: str = ""

    def __post_init__(self) -> None:
        checks.named("duration_s", checks.integer(1, LONGEST_S), self.duration_s)
        if self.count > MOST_TRANSMITTERS:
            raise ValueError(
                f"an airspace has at most {MOST_TRANSMITTERS} aircraft and vehicles, not {self.count}"
            )

    @property
    def count(self) -> int:
        """Of aircraft and vehicles."""
        return sum(group.count for group in self.groups)

    def site(self, name: str) -> Site:
        """The receiver of that name. Raises ValueError if there is none."""
        sites = {site.name: site for site in self.sites}
        if name not in sites:
            raise ValueError(f"the scenario has no receiver {name!r}{checks.suggestion(name, sites)}")
        return sites[name]

    def scaled(self, factor: float) -> Airspace:
        """With that many times the aircraft and vehicles. The published ranges then no longer apply."""
        if factor == 1:
            return self
        return replace(
            self,
            groups=tuple(replace(group, count=round(group.count * factor)) for group in self.groups),
            sites=tuple(replace(site, published_nm={}) for site in self.sites),
        )
