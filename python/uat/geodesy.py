"""Places on the WGS-84 ellipsoid, and the straight lines that radio takes between them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pymap3d
from numpy.typing import NDArray

__all__ = ["FOOT_M", "KNOT_M_S", "LIGHT_M_PER_NS", "NAUTICAL_MILE_M", "Place"]

LIGHT_M_PER_NS = 0.299792458
"""In a vacuum. Air is slower by at most 0.03 %, which is not modelled."""
FOOT_M = 0.3048
NAUTICAL_MILE_M = 1852.0
KNOT_M_S = NAUTICAL_MILE_M / 3600

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Place:
    """Degrees north and east, and metres above the ellipsoid."""

    latitude: float
    longitude: float
    height_m: float = 0.0

    def __post_init__(self) -> None:
        if not -90 <= self.latitude <= 90:
            raise ValueError(f"a latitude is from -90 to 90 degrees, not {self.latitude}")
        if not -180 <= self.longitude <= 180:
            raise ValueError(f"a longitude is from -180 to 180 degrees, not {self.longitude}")
        if not math.isfinite(self.height_m):
            raise ValueError(f"a height is a number of metres, not {self.height_m}")

    @cached_property
    def ecef(self) -> Vector:
        """Earth-centred, earth-fixed coordinates in metres."""
        return np.array(pymap3d.geodetic2ecef(self.latitude, self.longitude, self.height_m))

    @cached_property
    def axes(self) -> Vector:
        """Rows of unit vectors that point east, north and up from here, in earth-fixed coordinates."""
        return np.array(pymap3d.enu2uvw(*np.eye(3), self.latitude, self.longitude)).T

    def range_m(self, other: Place) -> float:
        """The slant range."""
        return math.dist(self.ecef.tolist(), other.ecef.tolist())

    def delay_ns(self, other: Place) -> float:
        """How long a signal takes from one to the other."""
        return self.range_m(other) / LIGHT_M_PER_NS

    def offset_m(self, other: Place) -> Vector:
        """How far east, north and up the other lies, on the plane that is level here."""
        return self.axes @ (other.ecef - self.ecef)

    def moved(self, east_m: float, north_m: float, up_m: float = 0.0) -> Place:
        """The place at that offset on the level plane, brought back to this height plus ``up_m``."""
        there = self.ecef + np.array([east_m, north_m, 0.0]) @ self.axes
        latitude, longitude, _ = pymap3d.ecef2geodetic(*there)
        return Place(float(latitude), float(longitude), self.height_m + up_m)
