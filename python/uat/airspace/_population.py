"""Draws the aircraft and vehicles of an airspace: where they are, how they move and what they carry."""

from __future__ import annotations

import zlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..bench._standard import Reals
from ..geodesy import KNOT_M_S, NAUTICAL_MILE_M
from ..transmit._equipment import EQUIPMENT_CLASSES
from ._scenario import LOW_POWER_CEILING_FT, LOW_POWER_CLASSES, Airspace, Group, Mix

Whole = NDArray[np.int64]
Flags = NDArray[np.bool_]

CLASSES = tuple(EQUIPMENT_CLASSES)
CYCLE_S = 16
"""After this long, every class repeats its payload types and antennas."""
POWER_SPREAD_DB = 2.0
"""Each class's range of power is this far to either side of its middle (Table II-2-2)."""
FIRST_ADDRESS = 0xF00000
"""Of the block that ICAO keeps for temporary use."""

_BAND_TOPS_FT = (3_000, 10_000, 25_000)
_BAND_SPEEDS_KT = np.array([130, 200, 300, 450])
_BAND_SPREADS = np.array([0.3, 0.3, 0.3, 0.0])
"""Speeds by altitude, and how far they vary (Appendix A, 4.1.2 d)."""
_TAXI_KT = 15.0
_CLOCK_PPM = 10.0


class Population(NamedTuple):
    """One item for each aircraft or vehicle."""

    start_m: Reals
    """Earth-fixed, like the velocity, and on the plane that is level at the centre of its group."""
    velocity_m_s: Reals
    altitude_ft: Reals
    speed_kt: Reals
    track_deg: Reals
    surface: Flags
    equipment: Whole
    """Its place in `CLASSES`."""
    power_dbm: Reals
    first_frame: Whole
    clock_ppm: Reals


def dice(airspace: Airspace, purpose: str, *numbers: int) -> np.random.Generator:
    """Random numbers that depend only on the seed and on what they are for, so work may go in any order."""
    return np.random.default_rng([airspace.seed, zlib.crc32(purpose.encode()), *numbers])


def populate(airspace: Airspace) -> Population:
    groups = airspace.groups or (Group(0, airspace.sites[0].place),)
    rng, count = dice(airspace, "population"), airspace.count
    parts = [_scatter(group, dice(airspace, "group", number)) for number, group in enumerate(groups)]
    start_m, velocity_m_s, altitude_ft, speed_kt, track_deg = map(np.concatenate, zip(*parts, strict=True))

    member_of = np.repeat(np.arange(len(groups)), [group.count for group in groups])
    shares_the_mix = np.array([group.classes is None for group in groups])[member_of]
    pools = [(shares_the_mix, airspace.classes)]
    pools += [(member_of == number, group.classes) for number, group in enumerate(groups) if group.classes]
    equipment = np.zeros(count, np.int64)
    for members, mix in pools:
        equipment[members] = _deal(mix, altitude_ft[members], airspace.classes_by_altitude, rng)

    power_dbm = np.array([each.power_dbm for each in EQUIPMENT_CLASSES.values()])[equipment]
    power_dbm += rng.uniform(-POWER_SPREAD_DB, POWER_SPREAD_DB, count)
    given_dbm = np.array([group.power_dbm for group in groups], float)[member_of]
    return Population(
        start_m,
        velocity_m_s,
        altitude_ft,
        speed_kt,
        track_deg,
        surface=np.array([group.surface for group in groups])[member_of],
        equipment=equipment,
        power_dbm=np.where(np.isnan(given_dbm), power_dbm, given_dbm),
        first_frame=rng.integers(0, CYCLE_S, count),
        clock_ppm=rng.uniform(-_CLOCK_PPM, _CLOCK_PPM, count),
    )


def _scatter(group: Group, rng: np.random.Generator) -> tuple[Reals, ...]:
    count, exponent = group.count, 2 if group.spread == "area" else 1
    range_nm = rng.uniform(group.inner_radius_nm**exponent, group.radius_nm**exponent, count) ** (
        1 / exponent
    )
    first, last = group.bearings_deg
    bearing_deg = rng.uniform(first, last if last >= first else last + 360, count)
    altitude_ft = _altitudes_ft(group, rng.random(count))
    band = np.searchsorted(_BAND_TOPS_FT, altitude_ft, side="right")
    speed_kt = _BAND_SPEEDS_KT[band] * (1 + _BAND_SPREADS[band] * rng.uniform(-1, 1, count))
    if group.speed_kt is not None or group.surface:
        speed_kt[:] = _TAXI_KT if group.speed_kt is None else group.speed_kt
    speed_kt[: round(count * group.parked_percent / 100)] = 0
    track_deg = rng.uniform(0, 360, count)

    def level_vectors(length: Reals, direction_deg: Reals) -> Reals:
        angle = np.radians(direction_deg)
        vectors: Reals = (length * np.array([np.sin(angle), np.cos(angle)])).T @ group.centre.axes[:2]
        return vectors

    start_m = group.centre.ecef + level_vectors(range_nm * NAUTICAL_MILE_M, bearing_deg)
    return start_m, level_vectors(speed_kt * KNOT_M_S, track_deg), altitude_ft, speed_kt, track_deg


def _altitudes_ft(group: Group, quantiles: Reals) -> Reals:
    depth_ft = group.highest_ft - group.lowest_ft
    if group.surface:
        return np.zeros_like(quantiles)
    if group.mean_ft is None:
        return group.lowest_ft + depth_ft * quantiles
    above_ft: Reals = -group.mean_ft * np.log1p(quantiles * np.expm1(-depth_ft / group.mean_ft))
    return group.lowest_ft + above_ft


def _deal(mix: Mix, altitude_ft: Reals, by_altitude: bool, rng: np.random.Generator) -> Whole:
    """Classes in the mix's proportions, as far as there are aircraft low enough for the low-power ones."""
    count = len(altitude_ft)
    names = sorted(mix, key=lambda name: (name not in LOW_POWER_CLASSES, CLASSES.index(name)))
    ends = np.rint(np.cumsum([mix[name] for name in names]) / sum(mix.values()) * count)
    is_high = altitude_ft >= LOW_POWER_CEILING_FT
    low_classes = sum(name in LOW_POWER_CLASSES for name in names)
    low_count = min(int(ends[low_classes - 1]), count - int(is_high.sum())) if low_classes else 0
    ends[:low_classes] = np.minimum(ends[:low_classes], low_count)

    order = np.argsort(altitude_ft if by_altitude else is_high + rng.random(count), kind="stable")
    if not by_altitude:
        rng.shuffle(order[low_count:])
    dealt = np.empty(count, np.int64)
    dealt[order] = np.repeat([CLASSES.index(name) for name in names], np.diff(ends, prepend=0).astype(int))
    return dealt
