"""The 95 % update interval against range, from probe aircraft (Doc 9861 Part II, Appendix A, 1.4 and 4.1.7).

A probe adds nothing to the traffic. Its chance in each second is the receiver's measured success at its
level, so the same steps serve a model and a real receiver.
"""

from __future__ import annotations

import functools
import itertools
import math

import numpy as np

from ..bench._standard import Reals
from ..geodesy import FOOT_M, NAUTICAL_MILE_M
from ..transmit._equipment import EQUIPMENT_CLASSES
from . import _antennas as antennas
from ._population import CLASSES, CYCLE_S, POWER_SPREAD_DB, Whole, dice
from ._propagation import path
from ._requirements import REQUIRED_NM
from ._scenario import LOW_POWER_CEILING_FT, LOW_POWER_CLASSES, MIDDLE_FT, Airspace, Site
from ._tally import BIN_NM, CONFIDENCE, LEVELS_DBM, LONGEST_GAP_S, Tally
from ._traffic import BASIC, LONG, PAYLOAD_TYPES, UPLINK, USES_BOTTOM

PROBE_RANGES_NM = np.arange(BIN_NM, 510, BIN_NM, dtype=float)

_PROBES = 1_000
"""For each class, in each bin of range."""
_SCHEDULES = {"A1H": "A1H-TS"}
"""In Appendix A, class A1H sends its target state (Table II-A-3)."""
_DESCENT = math.tan(math.radians(3))
"""Probes come down towards a ground station as they would to its airport."""
_NEVER = 1e-9


class Success:
    """A receiver's chance of getting a message, by its length and its level at each antenna."""

    def __init__(self, site: Site, tally: Tally) -> None:
        self._site = site
        self._curves = [[_rising_share(counts) for counts in kinds[:UPLINK]] for kinds in tally.by_level]
        self._together = 0.0
        """0 if the antennas fail independently, and 1 if the best fails only when all do."""
        apart = together = lost = 0.0
        for each in tally.examples:
            adsb = each.kind < UPLINK
            misses = self._misses(each.second, each.kind[adsb], each.level_dbm[:, adsb])
            apart, together = apart + misses.prod(axis=0).sum(), together + misses.min(axis=0).sum()
            lost += np.count_nonzero(~each.received[:, adsb].any(axis=0))
        if together > apart:
            self._together = min(max((lost - apart) / (together - apart), 0), 1)

    def miss(self, second: int, kind: Whole, level_dbm: Reals) -> Reals:
        """The chance that all the antennas in use, which each have a row of levels, lose a message."""
        misses = self._misses(second, kind, level_dbm)
        chance: Reals = self._together * misses.min(axis=0) + (1 - self._together) * misses.prod(axis=0)
        return chance

    def _misses(self, second: int, kind: Whole, level_dbm: Reals) -> Reals:
        misses = np.ones_like(level_dbm)
        for port, antenna in enumerate(antennas.in_use(self._site, second)):
            for length in (BASIC, LONG):
                chosen, (levels_dbm, shares) = kind == length, self._curves[antenna][length]
                misses[port, chosen] -= np.interp(level_dbm[port, chosen], levels_dbm, shares, left=0)
        return misses


def _rising_share(counts: Whole) -> tuple[Reals, Reals]:
    """The levels that were met, and the rising curve nearest to the share received at each."""
    met = np.flatnonzero(counts.sum(axis=1))
    if not len(met):
        return np.zeros(1), np.zeros(1)
    received, sent = (np.append(0, each[met].cumsum()) for each in (counts[:, 1], counts.sum(axis=1)))
    first, last = np.ogrid[: len(met), : len(met)]
    # Isotonic regression: the greatest, over starts up to here, of the least mean over ends from here on.
    mean = (received[last + 1] - received[first]) / np.maximum(sent[last + 1] - sent[first], 1)
    least = np.minimum.accumulate(mean[:, ::-1], axis=1)[:, ::-1]
    return LEVELS_DBM[met].astype(float), np.where(first <= last, least, 0).max(axis=0)


def update_intervals_s(airspace: Airspace, site: Site, success: Success) -> dict[str, Reals]:
    """For each class, at each of `PROBE_RANGES_NM`, the interval that 95 % of probes achieve.

    One of over a minute is infinite. An aircraft that is too high for the low-power classes has none of
    their probes; a ground station has them at FL 150.
    """
    intervals_s = {}
    for name in REQUIRED_NM:
        altitude_ft = site.probe_altitude_ft
        if name in LOW_POWER_CLASSES and altitude_ft >= LOW_POWER_CEILING_FT:
            if site.equipment_class is not None:
                continue
            altitude_ft = MIDDLE_FT
        each_s = interval_s(_misses(airspace, site, success, _SCHEDULES.get(name, name), altitude_ft))
        worst_s = np.quantile(each_s, CONFIDENCE, axis=-1)
        intervals_s[name] = np.where(worst_s <= LONGEST_GAP_S, worst_s, np.inf)
    return intervals_s


def _misses(airspace: Airspace, site: Site, success: Success, name: str, altitude_ft: float) -> Reals:
    """The chance of a loss by second of the cycle, range and probe. The same probes serve at every range."""
    rng, equipment = dice(airspace, "probes"), CLASSES.index(name)
    power_dbm = EQUIPMENT_CLASSES[name].power_dbm + rng.uniform(-POWER_SPREAD_DB, POWER_SPREAD_DB, _PROBES)
    ground_m = (PROBE_RANGES_NM[:, None] + BIN_NM * rng.uniform(-0.5, 0.5, _PROBES)).ravel() * NAUTICAL_MILE_M
    height_m = np.full_like(ground_m, altitude_ft * FOOT_M)
    if site.equipment_class is None:
        height_m = np.minimum(height_m, site.place.height_m + _DESCENT * ground_m)
    paths = path(site, np.hypot(ground_m, height_m - site.place.height_m), height_m)

    def at_each_range(values: Reals) -> Reals:
        return np.tile(values, len(PROBE_RANGES_NM))

    level_dbm = np.where(paths.in_sight, at_each_range(power_dbm) - paths.loss_db, -np.inf)
    sending_dbi, receiving_dbi = np.zeros((2, 1)), np.zeros((len(antennas.names(site)), 1))
    if airspace.antennas == "standard":
        far_db, near_db = at_each_range(antennas.variations_db(airspace.azimuth_spread, (2, 2, _PROBES), rng))
        sending_dbi = antennas.aircraft_dbi(np.array([paths.departure_deg, -paths.departure_deg])) + far_db
        azimuth_deg = at_each_range(rng.uniform(0, 360, _PROBES))
        receiving_dbi = antennas.receiving_dbi(site, paths.arrival_deg, azimuth_deg, near_db)

    @functools.cache
    def miss(parity: int, is_basic: bool, bottom: bool) -> Reals:
        levels_dbm = level_dbm + sending_dbi[int(bottom)] + receiving_dbi[antennas.in_use(site, parity)]
        return success.miss(parity, np.full(len(level_dbm), BASIC if is_basic else LONG), levels_dbm)

    cycle = zip(PAYLOAD_TYPES[equipment] == 0, USES_BOTTOM[equipment], strict=True)
    misses = [miss(second % 2, *frame) for second, frame in enumerate(cycle)]
    return np.reshape(misses, (CYCLE_S, len(PROBE_RANGES_NM), _PROBES))


def interval_s(misses: Reals) -> Reals:
    """How long a wait brings an update with 95 % confidence. The first index is the second of a cycle.

    Between whole seconds the logarithm is interpolated, so a steady chance q gives ln 0.05 / ln q.
    """
    cycle_s, misses = len(misses), misses.clip(_NEVER, 1 - 1e-6).astype(np.float32)
    twice, run = np.concatenate([misses, misses]), np.ones_like(misses)
    unheard = [np.zeros_like(misses[0])]  # the logarithm of the chance of no update in 0, 1, 2... seconds
    for wait in range(cycle_s):
        run = np.maximum(run * twice[wait : wait + cycle_s], _NEVER)
        unheard.append(np.log(run.mean(axis=0)))
    cycles, rest = np.divmod(math.log(1 - CONFIDENCE), unheard[-1])
    steps = itertools.pairwise(unheard)
    within_s = sum(
        ((before - rest) / np.maximum(before - after, _NEVER)).clip(0, 1) for before, after in steps
    )
    waited_s: Reals = np.maximum(cycles * cycle_s + within_s, 1)
    return waited_s
