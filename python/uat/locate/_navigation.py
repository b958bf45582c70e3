"""The receiver's own position and clock, from three or more ground stations (Doc 9861, Part II, 9)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..geodesy import KNOT_M_S, LIGHT_M_PER_NS, Place
from ..message import SECOND_NS, Message
from ._clock import Lock, UplinkTime
from ._solver import Ellipse, Height, Path, Solution, places, solve
from ._stations import FLYING, STATION_ERROR_NS, Stations, Track
from ._timing import wrapped

_HEIGHT_ERROR_M = 150.0  # an altimeter's error, and the stations' unknown heights
_FASTEST_M_S = 350.0
_BETWEEN_FIXES_NS = SECOND_NS // 2  # more than the ground segment lasts, so there is one fix in each
_MOST_PATHS = 8


class OwnFix(NamedTuple):
    """Where the receiver was when an uplink arrived."""

    time_ns: int
    """That uplink's time. It is UTC within the second."""
    place: Place
    ellipse: Ellipse
    ground_speed_kt: float
    track_deg: float
    time_error_ns: float
    sample_clock_ppm: float
    stations: int


class Navigator(UplinkTime):
    """A `Clock` for a receiver that moves, and knows only its height.

    Pass every message through `stamp`, and look for a new `fix` after each uplink. There is one a second.

    Args:
        height_m: above the ellipsoid. Assign to the attribute as it changes.
        station_height_m: taken for every station, since an uplink does not give it.
        max_error_m: the largest semi-major axis that still counts as a fix.

    Attributes:
        fix: the latest, or None if the latest uplinks give none; `status` says why.
    """

    def __init__(self, height_m: float, station_height_m: float = 0.0, max_error_m: float = 1000.0) -> None:
        super().__init__(Stations(station_height_m, FLYING), use_radio=False)
        self.configure(height_m, station_height_m, max_error_m)
        self.fix: OwnFix | None = None
        self._last: tuple[int, Place] | None = None
        self._pending: OwnFix | None = None

    def configure(self, height_m: float, station_height_m: float, max_error_m: float) -> None:
        """Change the constructor's arguments, from the next fix on."""
        if not (math.isfinite(height_m) and math.isfinite(station_height_m)):
            raise ValueError(f"heights are numbers of metres, not {height_m} and {station_height_m}")
        if not max_error_m > 0:
            raise ValueError(f"max_error_m must be positive, not {max_error_m}")
        self._stations.assume_height(station_height_m)
        self.height_m, self._max_error_m = height_m, max_error_m

    def stamp(self, message: Message) -> Message:
        message = super().stamp(message)
        if message.time_source != "uplink" or message.time_ns is None or self._lock is None:
            self.fix = None
        elif self._pending:
            self.fix = self._pending._replace(time_ns=message.time_ns)
        self._pending = None
        return message

    def _relock(self, tracks: list[Track], count_ns: int) -> Lock | str:
        lock = self._lock
        if lock and 0 <= count_ns - lock.count_ns < _BETWEEN_FIXES_NS and set(lock.tracks) <= set(tracks):
            return lock
        if not lock and self._stations.expects_more(count_ns):
            return "locking to uplinks"  # a further station may show one of these to be wrong
        if len(tracks) < 3:
            return "fewer than three UTC-coupled stations are heard"
        tracks = tracks[:_MOST_PATHS]
        solutions = self._solve(tracks, count_ns)
        if solutions == [] and len(tracks) > 4:
            tracks, solutions = self._without_one(tracks, count_ns)
        if solutions == []:
            return "the stations disagree"
        solution = self._choose(solutions or [], count_ns)
        if solution is None or solution.ellipse.semi_major_m > self._max_error_m:
            return "the stations' geometry is too poor"
        (place,) = places([solution])
        east, north, rate = _motion(place, tracks, count_ns)
        self._last = count_ns, place
        self._pending = OwnFix(
            time_ns=count_ns,
            place=Place(place.latitude, place.longitude, self.height_m),
            ellipse=solution.ellipse,
            ground_speed_kt=math.hypot(east, north) / KNOT_M_S,
            track_deg=math.degrees(math.atan2(east, north)) % 360,
            time_error_ns=solution.shared_error_ns,
            sample_clock_ppm=rate / 1000,
            stations=len(tracks),
        )
        return Lock(count_ns, solution.shared_ns, rate, 0.0, tracks)

    def _solve(self, tracks: list[Track], count_ns: int) -> list[Solution] | None:
        first = tracks[0].predict(count_ns)[0]
        paths = [
            Path(
                track.place,
                first + wrapped(track.predict(count_ns)[0] - first),
                math.hypot(track.error_ns(count_ns), STATION_ERROR_NS),
            )
            for track in tracks
        ]
        return solve(paths, Height(self.height_m, _HEIGHT_ERROR_M))

    def _without_one(self, tracks: list[Track], count_ns: int) -> tuple[list[Track], list[Solution]]:
        """Leave out a station, if there is just one without which the others agree."""
        subsets = [[track for track in tracks if track is not left_out] for left_out in tracks]
        agreed = [(subset, found) for subset in subsets if (found := self._solve(subset, count_ns))]
        return agreed[0] if len(agreed) == 1 else (tracks, [])

    def _choose(self, solutions: list[Solution], count_ns: int) -> Solution | None:
        """Of a position and its mirror image, the only one that could be reached from the last fix."""
        if len(solutions) > 1 and self._last:
            then_ns, place = self._last
            reach_m = self._max_error_m + _FASTEST_M_S * abs(count_ns - then_ns) / SECOND_NS
            solutions = [solution for solution in solutions if solution.range_m(place) < reach_m]
        return solutions[0] if len(solutions) == 1 else None


def _motion(place: Place, tracks: list[Track], count_ns: int) -> tuple[float, float, float]:
    """Speed east and north in m/s, and the clock's rate in ns/s, from how fast each lateness changes."""
    rows = [
        [*(-place.offset_m(track.place)[:2] / (place.range_m(track.place) or 1.0) / LIGHT_M_PER_NS), 1.0]
        for track in tracks
    ]
    rates = [track.predict(count_ns)[1] for track in tracks]
    east, north, rate = np.linalg.lstsq(np.array(rows), rates, rcond=None)[0].tolist()
    return east, north, rate
