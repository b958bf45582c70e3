"""Antenna gains in dBi (Doc 9861 Part II, Appendix A, section 2). Angles are in degrees.

The standard's figures are not in its text, so each pattern is the simplest one that has every value that
the text gives.
"""

from __future__ import annotations

import math
from statistics import NormalDist

import numpy as np

from ..bench._standard import Reals
from ..transmit._equipment import EQUIPMENT_CLASSES
from ._population import Whole
from ._scenario import Site

AZIMUTH_STEP_DEG = 5
"""An aircraft's variation in azimuth is drawn afresh at each such step (2.4)."""

_PEAK_DBI, _PEAK_ELEVATION_DEG, _LEAST_DBI = 4.1, 26.0, -40.0
_HORIZON_DBI = 0.0
"""Assumed. It makes the pattern radiate nine tenths of what it is fed."""
_VARIATION_DB = {0.0: -8.6, 1 / 3: 0.0, 1 / 2: 1.0, 1.0: 6.0}
"""By quantile (2.3)."""

_GROUND_PEAK_DBI = 7.0
"""The middle of the range in Part II, 2.5.2."""
_GROUND_PEAK_ELEVATION_DEG, _GROUND_DB_PER_SQUARE_DEG = 6.8, 0.147
"""Up to its peak, a parabola through the TACAN antenna's four low elevations in Table II-B-4."""
_GROUND_HIGH_DEG, _GROUND_HIGH_DB = 77.13, -13.25
"""Above it, a power law through that table's one high elevation. It is also the floor below the horizon."""
_SECTOR_WIDTH_DEG, _SECTOR_EDGE_DB = 120.0, 3.0
_SECTOR_BACKLOBE_DB = -25.0
"""Part II, 6.3.1.3."""
_SECTOR_GAIN_DB = 10 * math.log10(360 / _SECTOR_WIDTH_DEG)

_DUAL_RECEIVERS = ("A2", "A3")


def variations_db(spread: str, shape: tuple[int, ...], rng: np.random.Generator) -> Reals:
    """Draws of an aircraft's variation in azimuth, ``even`` between the text's quantiles or ``normal``."""
    quantiles, values_db = list(_VARIATION_DB), list(_VARIATION_DB.values())
    if spread == "even":
        return np.interp(rng.random(shape), quantiles, values_db)
    least_db, lower_db, median_db, most_db = values_db
    deviation_db = (lower_db - median_db) / NormalDist().inv_cdf(quantiles[1])
    return rng.normal(median_db, deviation_db, shape).clip(least_db, most_db)


def aircraft_dbi(elevation_deg: Reals) -> Reals:
    """Of a top antenna, without its variation in azimuth. A bottom one is its mirror image."""
    fall_db = (_PEAK_DBI - _HORIZON_DBI) * (elevation_deg / _PEAK_ELEVATION_DEG - 1) ** 2
    return np.maximum(_PEAK_DBI - fall_db, _LEAST_DBI)


def ground_dbi(elevation_deg: Reals) -> Reals:
    peak_deg = _GROUND_PEAK_ELEVATION_DEG
    below_db = -_GROUND_DB_PER_SQUARE_DEG * np.minimum(elevation_deg - peak_deg, 0) ** 2
    above = np.log(np.maximum(elevation_deg / peak_deg, 1)) / math.log(_GROUND_HIGH_DEG / peak_deg)
    gain_dbi: Reals = _GROUND_PEAK_DBI + np.maximum(below_db + above * _GROUND_HIGH_DB, _GROUND_HIGH_DB)
    return gain_dbi


def names(site: Site) -> tuple[str, ...]:
    """A receiver's antennas."""
    if site.equipment_class is None:
        return ("omni",) if site.sectors == 1 else tuple(f"sector {i + 1}" for i in range(site.sectors))
    return ("top", "bottom") if EQUIPMENT_CLASSES[site.equipment_class].diversity else ("bottom",)


def in_use(site: Site, second: int) -> Whole:
    """Those of them that have a receiver in a second. Class A1 has one, which takes each in turn."""
    count = len(names(site))
    if site.equipment_class is None or site.equipment_class in _DUAL_RECEIVERS:
        return np.arange(count)
    return np.array([second % count])


def receiving_dbi(site: Site, elevation_deg: Reals, azimuth_deg: Reals, variation_db: Reals) -> Reals:
    """A row for each of a receiver's antennas. `variation_db` has one for the top and one for the bottom."""
    if site.equipment_class is not None:
        return (aircraft_dbi(np.array([elevation_deg, -elevation_deg])) + variation_db)[-len(names(site)) :]
    gain_dbi = ground_dbi(elevation_deg)[None]
    if site.sectors == 1:
        return gain_dbi
    off_axis_deg = (azimuth_deg - _SECTOR_WIDTH_DEG * np.arange(site.sectors)[:, None] + 180) % 360 - 180
    fall_db = _SECTOR_EDGE_DB * (2 * off_axis_deg / _SECTOR_WIDTH_DEG) ** 2
    sectors_dbi: Reals = gain_dbi + _SECTOR_GAIN_DB + np.maximum(-fall_db, _SECTOR_BACKLOBE_DB)
    return sectors_dbi
