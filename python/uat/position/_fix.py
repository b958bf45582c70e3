"""Where the receiver is, how it moves, and how well that is known."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from ..geodesy import FOOT_M, Place
from ..message import SECOND_NS

DAY_NS = 86_400 * SECOND_NS
LASTS_NS = 3 * SECOND_NS // 2
"""For so long a value stands in for one that a later report lacks."""

# The 95 % bounds of the accuracy codes, best first (Doc 9861, Part I, 2.1.5.4).
_NAC_P_M = {11: 3, 10: 10, 9: 30, 8: 92.6, 7: 185.2, 6: 555.6, 5: 926, 4: 1852, 3: 3704, 2: 7408, 1: 18520}
_NAC_V_M_S = {4: 0.3, 3: 1, 2: 3, 1: 10}
_GVA_M = {2: 45, 1: 150}
_BEST_COARSE_NAC_P = 6
"""The better codes would pass for GNSS."""

LIMITS = {
    "latitude_deg": (-90, 90),
    "longitude_deg": (-180, 180),
    "geometric_altitude_ft": (-5_000, 200_000),
    "msl_altitude_ft": (-5_000, 200_000),
    "speed_kt": (0, 5_000),
    "track_deg": (0, 360),
    "climb_fpm": (-100_000, 100_000),
    "horizontal_error_m": (0, 1e8),
    "vertical_error_m": (0, 1e8),
    "speed_error_m_s": (0, 1e8),
}


class Fix(NamedTuple):
    """Whatever is unknown is ``None``. Without a position it says that the fix is lost.

    Errors are 95 % bounds. They are of accuracy only: no source vouches for integrity.
    """

    latitude_deg: float | None = None
    longitude_deg: float | None = None
    time_ns: int | None = None
    """UTC, as Unix time. It needs a position and a date."""
    time_of_day_ns: int | None = None
    """Since midnight UTC. It passes `DAY_NS` during a leap second."""
    geometric_altitude_ft: float | None = None
    """Above the ellipsoid."""
    msl_altitude_ft: float | None = None
    pressure_altitude_ft: float | None = None
    """GNSS does not give it."""
    speed_kt: float | None = None
    track_deg: float | None = None
    climb_fpm: float | None = None
    horizontal_error_m: float | None = None
    vertical_error_m: float | None = None
    speed_error_m_s: float | None = None
    leap_seconds: int | None = None
    """GPS time less UTC."""
    is_coarse: bool = False
    """It is from the ground stations' signals, and not from GNSS."""

    @property
    def is_valid(self) -> bool:
        return self.latitude_deg is not None and self.longitude_deg is not None

    @property
    def height_ft(self) -> float | None:
        """Above the ellipsoid or, failing that, the sea. The two are never over 350 ft apart."""
        return self.msl_altitude_ft if self.geometric_altitude_ft is None else self.geometric_altitude_ft

    @property
    def coordinates(self) -> tuple[float, float]:
        """The latitude and longitude of a valid fix."""
        assert self.latitude_deg is not None and self.longitude_deg is not None
        return self.latitude_deg, self.longitude_deg

    @property
    def place(self) -> Place:
        """Of a valid fix. Without a height it is on the ellipsoid."""
        return Place(*self.coordinates, (self.height_ft or 0) * FOOT_M)

    @property
    def nac_p(self) -> int:
        code = _code(self.horizontal_error_m, _NAC_P_M)
        return min(code, _BEST_COARSE_NAC_P) if self.is_coarse else code

    @property
    def nac_v(self) -> int:
        return _code(self.speed_error_m_s, _NAC_V_M_S)

    @property
    def gva(self) -> int:
        return _code(self.vertical_error_m, _GVA_M)


def accuracy_m(nac_p: int) -> float | None:
    """The radius that an accuracy code stands for."""
    return _NAC_P_M.get(nac_p)


def time_of_day_ns(hours: str, minutes: str, seconds: str) -> int:
    """From the digits of a time of day, whose last minute may have a leap second."""
    minute = int(hours) * 60 + int(minutes)
    if int(hours) > 23 or int(minutes) > 59 or float(seconds) >= 60 + (minute == 24 * 60 - 1):
        raise ValueError(f"there is no such time as {hours}:{minutes}:{seconds}")
    return minute * 60 * SECOND_NS + round(float(seconds) * SECOND_NS)


def midnight_ns(year: int, month: int, day: int) -> int:
    """The Unix time at which a day begins."""
    try:
        return (date(year, month, day) - date(1970, 1, 1)).days * DAY_NS
    except (ValueError, OverflowError):
        raise ValueError(f"there is no such date as {year}-{month:02}-{day:02}") from None


def _code(error: float | None, bounds: Mapping[int, float]) -> int:
    return next((code for code, bound in bounds.items() if error is not None and error < bound), 0)
