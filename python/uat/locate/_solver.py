"""Where one end of several radio paths is, from the differences between their delays.

Multilateration and navigation are the same problem: the known ends receive in one and transmit in the other.
The unknowns are east, north and up from the nearest known end, and the range that all the times share.
"""

from __future__ import annotations

import cmath
import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pymap3d

from ..geodesy import LIGHT_M_PER_NS, Place, Vector

LONGEST_PATH_M = 600e3
"""Beyond the radio horizon of any UAT aircraft."""

_EARTH_RADIUS_M = 6371e3  # only for how far the ground falls away from the level plane
_FALSE_ALARM_RATE = 1e-4
_SIGMAS_95 = math.sqrt(-2 * math.log(0.05))  # in two dimensions
_HOPELESS_GUESS_M = 2000.0
_SETTLED = 1e-3  # the misfit that a further step could still remove
_IDENTITY = np.eye(4)

_Row = tuple[float, float, float, float, float]  # east, north, up, range plus the shared range, weight


class Path(NamedTuple):
    """A known end, and the path's delay plus a constant that is the same for all paths."""

    end: Place
    delay_ns: float
    error_ns: float


class Height(NamedTuple):
    """What is known beforehand of the height above the ellipsoid."""

    metres: float
    error_m: float


class Ellipse(NamedTuple):
    """The level region that holds the true position 95 times in 100."""

    semi_major_m: float
    semi_minor_m: float
    bearing_deg: float
    """Of the major axis, clockwise from north, from 0 to 180."""


class Solution(NamedTuple):
    ecef: Vector
    ellipse: Ellipse
    height_error_m: float
    shared_ns: float
    """The constant in each `Path.delay_ns`."""
    shared_error_ns: float

    def excess_ns(self, path: Path) -> float:
        """How much later than this solution predicts."""
        return path.delay_ns - self.shared_ns - self.range_m(path.end) / LIGHT_M_PER_NS

    def range_m(self, other: Place) -> float:
        return math.dist(self.ecef.tolist(), other.ecef.tolist())


def places(solutions: Sequence[Solution]) -> list[Place]:
    """Where they are. Converting a hundred takes little longer than converting one."""
    coordinates = pymap3d.ecef2geodetic(*np.reshape([each.ecef for each in solutions], (-1, 3)).T)
    return [Place(*row) for row in np.column_stack(coordinates).tolist()]


def solve(paths: Sequence[Path], height: Height) -> list[Solution] | None:
    """Every position that explains three or more paths within their errors.

    There are none if the paths contradict one another, and two if a mirror image fits as well. The result is
    None if the known ends are so placed that nothing can be said.
    """
    origin = min(paths, key=lambda path: path.delay_ns).end
    rows = [
        (*_offset(origin, end), delay * LIGHT_M_PER_NS, 1 / (error * LIGHT_M_PER_NS))
        for end, delay, error in paths
    ]
    problem = _Problem(rows, height.metres - origin.height_m, 1 / height.error_m)
    guesses = problem.guesses()
    if guesses is None:
        return None
    fits = [problem.refine(guess) for guess in guesses]
    if fits and (mirror := problem.mirrored(min(fits, key=lambda fit: fit[2])[0])):
        fits.append(problem.refine(mirror))
    found: list[tuple[list[float], Solution]] = []
    for state, covariance, misfit in fits:
        if misfit > _misfit_limit(len(rows) - 3) or math.hypot(*state[:2]) > LONGEST_PATH_M:
            continue
        if covariance is None:
            return None
        if all(math.dist(at[:2], state[:2]) > known.ellipse.semi_major_m for at, known in found):
            found.append((state, _solution(origin, state, covariance)))
    return [solution for _, solution in found]


class _Problem:
    """One least-squares fit. With so few rows, plain floats are several times faster than arrays."""

    def __init__(self, rows: list[_Row], up: float, up_weight: float) -> None:
        self._rows = rows
        self._up = up
        self._up_weight = up_weight
        self._line: complex | None = None  # the direction in which the ends lie, if they nearly do in one

    def guesses(self) -> list[list[float]] | None:
        """Closed-form solutions at the expected height, which tell the solver where to start.

        Less the first, the squared range equations are linear, and give east and north in terms of the
        range to the first end. The first equation is then a quadratic in that range.
        """
        (e0, n0, u0, range0, _), *others = self._rows
        rise = self._up - u0
        ee = en = nn = ek = nk = ed = nd = 0.0
        for east, north, up, length, _ in others:
            e, n, u, d = east - e0, north - n0, up - u0, length - range0
            k = (e * e + n * n + u * u - d * d) / 2 - u * rise
            ee, en, nn = ee + e * e, en + e * n, nn + n * n
            ek, nk, ed, nd = ek + e * k, nk + n * k, ed - e * d, nd - n * d
        determinant = ee * nn - en * en
        if determinant <= 1e-9 * (ee + nn) ** 2:
            return None
        if determinant < 0.01 * (ee + nn) ** 2:
            self._line = cmath.rect(1, math.atan2(2 * en, ee - nn) / 2)
        east, north = (nn * ek - en * nk) / determinant, (ee * nk - en * ek) / determinant
        de, dn = (nn * ed - en * nd) / determinant, (ee * nd - en * ed) / determinant
        reaches = _roots(de * de + dn * dn - 1, east * de + north * dn, east**2 + north**2 + rise**2)
        guesses = []
        for reach in reaches:
            e, n = e0 + east + de * reach, n0 + north + dn * reach
            if -_HOPELESS_GUESS_M < reach < 2 * LONGEST_PATH_M:
                guesses.append([e, n, self._up - _fall(e, n), range0 - reach])
        if len(guesses) == 2:
            guesses.sort(key=self._spread)
            if self._spread(guesses[1]) > _HOPELESS_GUESS_M + 3 * self._spread(guesses[0]):
                guesses.pop()
        return guesses

    def mirrored(self, state: list[float]) -> list[float] | None:
        """The state across the line of the ends, if they are so nearly in one that `guesses` may miss it."""
        if self._line is None:
            return None
        first = complex(*self._rows[0][:2])
        image = first + (complex(*state[:2]) - first).conjugate() * self._line**2
        return [image.real, image.imag, *state[2:]]

    def refine(self, guess: list[float]) -> tuple[list[float], Vector | None, float]:
        """The state of least misfit near a guess, its covariance, and that misfit.

        Most guesses are so good that one linear step settles them, in a third of the time of a full search.
        """
        dposv, leastsq = _solvers()
        state = np.array(guess)
        slopes = self._jacobian(state)
        _, covariance, is_singular = dposv(slopes.T.dot(slopes), _IDENTITY)
        if not is_singular:
            gain = covariance.dot(slopes.T)
            state -= gain.dot(self._residuals(state))
            residuals = self._residuals(state)
            if math.hypot(*slopes.dot(gain.dot(residuals)).tolist()) ** 2 < _SETTLED:
                return state.tolist(), covariance, math.hypot(*residuals) ** 2
        state, covariance, details, _, _ = leastsq(
            self._residuals, guess, Dfun=self._jacobian, full_output=True, ftol=1e-3, xtol=1e-5, maxfev=60
        )
        return state.tolist(), covariance, float(details["fvec"] @ details["fvec"])

    def _spread(self, state: list[float]) -> float:
        excess = [math.dist(state[:3], row[:3]) - row[3] for row in self._rows]
        return max(excess) - min(excess)

    def _residuals(self, state: Vector) -> list[float]:
        x, y, z, shared = state.tolist()
        found = [(math.hypot(x - e, y - n, z - u) + shared - length) * w for e, n, u, length, w in self._rows]
        found.append((z + _fall(x, y) - self._up) * self._up_weight)
        return found

    def _jacobian(self, state: Vector) -> Vector:
        x, y, z, _ = state.tolist()
        slopes: list[float] = []
        for e, n, u, _, weight in self._rows:
            scale = weight / (math.hypot(x - e, y - n, z - u) or 1.0)
            slopes += ((x - e) * scale, (y - n) * scale, (z - u) * scale, weight)
        weight = self._up_weight
        slopes += (x / _EARTH_RADIUS_M * weight, y / _EARTH_RADIUS_M * weight, weight, 0.0)
        return np.array(slopes).reshape(-1, 4)


def _roots(a: float, half_b: float, c: float) -> list[float]:
    """Of a quadratic or, if noise has left it none, where it comes closest to zero."""
    discriminant = half_b * half_b - a * c
    if discriminant <= 0:
        return [-half_b / a] if a else []
    q = -half_b - math.copysign(math.sqrt(discriminant), half_b)
    return [c / q, q / a] if a else [c / q]


def _fall(east: float, north: float) -> float:
    return (east * east + north * north) / (2 * _EARTH_RADIUS_M)


def _solution(origin: Place, state: list[float], covariance: Vector) -> Solution:
    (ee, en, _, _), (_, nn, _, _), (_, _, uu, _), (_, _, _, shared) = covariance.tolist()
    mean, half_gap = (ee + nn) / 2, math.hypot((ee - nn) / 2, en)
    ellipse = Ellipse(
        _SIGMAS_95 * math.sqrt(mean + half_gap),
        _SIGMAS_95 * math.sqrt(max(mean - half_gap, 0.0)),
        math.degrees(math.atan2(2 * en, nn - ee) / 2) % 180,
    )
    ecef = origin.ecef + origin.axes.T.dot(state[:3])
    shared_ns = state[3] / LIGHT_M_PER_NS
    return Solution(ecef, ellipse, math.sqrt(uu), shared_ns, math.sqrt(shared) / LIGHT_M_PER_NS)


@functools.lru_cache(maxsize=4096)
def _offset(origin: Place, other: Place) -> tuple[float, float, float]:
    east, north, up = origin.offset_m(other).tolist()
    return east, north, up


@functools.cache
def _solvers() -> tuple[Any, Any]:
    """Imported on demand, because that is slow and ``uat_rx.py`` seldom needs them."""
    from scipy.linalg.lapack import dposv
    from scipy.optimize import leastsq

    return dposv, leastsq


@functools.cache
def _misfit_limit(spare_paths: int) -> float:
    from scipy.special import chdtri

    return float(chdtri(max(spare_paths, 1), _FALSE_ALARM_RATE))
