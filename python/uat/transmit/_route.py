"""Where something is at each moment: standing, on a steady course, or following waypoints."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from geographiclib.geodesic import Geodesic

from ..geodesy import FOOT_M, KNOT_M_S, Place
from ._elements import complete_velocity
from ._inputs import Inputs

LOWEST_FT, HIGHEST_FT = -1_000.0, 101_000.0
_ALTITUDES = ("pressure_altitude_ft", "geometric_altitude_ft")
_MOVING = ("latitude", "longitude", *_ALTITUDES)


class Motion(NamedTuple):
    """Position and velocity at one moment."""

    place: Place
    speed_kt: float
    track_deg: float
    climb_fpm: float

    @property
    def altitude_ft(self) -> float:
        return self.place.height_m / FOOT_M


class Waypoint(NamedTuple):
    """A place, and the speed of the leg that leads to it."""

    place: Place
    speed_kt: float


class _Leg(NamedTuple):
    start_s: float
    line: Any
    """A geodesic."""
    height_m: float
    speed_kt: float
    climb_fpm: float


class Route:
    """Motion along geodesics of WGS 84 that starts from a place at time 0.

    With waypoints it climbs evenly from each to the next, turns there at once, and after the last flies
    on level, or with ``stop`` stands there. Without any it keeps ``speed_kt`` and ``climb_fpm``, setting
    out on ``track_deg``.
    """

    def __init__(
        self,
        start: Place,
        speed_kt: float = 0.0,
        track_deg: float = 0.0,
        climb_fpm: float = 0.0,
        waypoints: Sequence[Waypoint] = (),
        stop: bool = False,
    ) -> None:
        self._legs: list[_Leg] = []
        here, seconds = start, 0.0
        for number, (there, speed_kt) in enumerate(waypoints, 1):
            line = Geodesic.WGS84.InverseLine(here.latitude, here.longitude, there.latitude, there.longitude)
            if speed_kt <= 0 or line.s13 < 0.01:
                raise ValueError(f"waypoint {number} needs a speed above 0 and a place of its own")
            duration_s = line.s13 / (speed_kt * KNOT_M_S)
            leg_climb_fpm = (there.height_m - here.height_m) / FOOT_M / duration_s * 60
            self._legs.append(_Leg(seconds, line, here.height_m, speed_kt, leg_climb_fpm))
            here, seconds = there, seconds + duration_s
            track_deg, climb_fpm = line.Position(line.s13)["azi2"], 0.0
        onward = Geodesic.WGS84.Line(here.latitude, here.longitude, track_deg)
        self._legs.append(_Leg(seconds, onward, here.height_m, 0.0 if stop else speed_kt, climb_fpm))
        self._starts = [leg.start_s for leg in self._legs]
        is_fixed = not (waypoints or speed_kt or climb_fpm)
        self._fixed = Motion(start, 0.0, track_deg % 360, 0.0) if is_fixed else None

    def at(self, seconds: float) -> Motion:
        """The motion that many seconds after the start."""
        if self._fixed:
            return self._fixed
        leg = self._legs[max(bisect_right(self._starts, seconds) - 1, 0)]
        elapsed_s = seconds - leg.start_s
        point = leg.line.Position(leg.speed_kt * KNOT_M_S * elapsed_s)
        altitude_ft = leg.height_m / FOOT_M + leg.climb_fpm * elapsed_s / 60
        held_ft = _held(altitude_ft)
        place = Place(point["lat2"], point["lon2"], held_ft * FOOT_M)
        return Motion(
            place, leg.speed_kt, point["azi2"] % 360, leg.climb_fpm if held_ft == altitude_ft else 0
        )


def displace(latitude: float, longitude: float, east_m: float, north_m: float) -> tuple[float, float]:
    """The latitude and longitude that far away along the surface."""
    if not (east_m or north_m):
        return latitude, longitude
    azimuth = math.degrees(math.atan2(east_m, north_m))
    point = Geodesic.WGS84.Direct(latitude, longitude, azimuth, math.hypot(east_m, north_m))
    return point["lat2"], point["lon2"]


class SteadyFlight:
    """Moves a transmitter's standing position and altitudes on, at the velocity that it was last given."""

    def __init__(self) -> None:
        self._given = Inputs()
        self._moving: dict[str, float] = {}
        self._second: int | None = None

    def hold(self, standing: Mapping[str, Any]) -> None:
        """Take standing inputs. It flies on from a position or an altitude among them."""
        self.steer(standing)
        self._moving |= {name: standing[name] for name in _MOVING if standing.get(name) is not None}

    def steer(self, inputs: Mapping[str, Any]) -> None:
        """Take later inputs. A position or an altitude among them is no longer this flight's to move."""
        self._given.store(inputs, None)
        self._moving = {name: value for name, value in self._moving.items() if name not in inputs}

    def renumber(self, seconds: int) -> None:
        self._second = None if self._second is None else self._second + seconds

    def inputs(self, second: int) -> dict[str, float]:
        """Those that it moves, as of a second. The first that is asked for finds them as they were given."""
        elapsed_s, self._second = (0 if self._second is None else second - self._second), second
        given, moving = self._given.available(0), self._moving
        complete_velocity(given)
        if "latitude" in moving and "longitude" in moving:
            east_m, north_m = (given.get(name, 0) * KNOT_M_S * elapsed_s for name in ("east_kt", "north_kt"))
            position = displace(moving["latitude"], moving["longitude"], east_m, north_m)
            moving["latitude"], moving["longitude"] = position
        climbed_ft = given.get("climb_fpm", given.get("barometric_climb_fpm", 0)) * elapsed_s / 60
        for name in moving.keys() & _ALTITUDES:
            moving[name] = _held(moving[name] + climbed_ft)
        return dict(moving)


def _held(altitude_ft: float) -> float:
    return min(max(altitude_ft, LOWEST_FT), HIGHEST_FT)
