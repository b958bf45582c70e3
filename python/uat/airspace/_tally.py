"""Counts what one receiver was sent and what it received: by level, by range and by aircraft."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..bench._standard import Reals
from ..geodesy import NAUTICAL_MILE_M
from . import _antennas as antennas
from ._population import Flags, Whole
from ._propagation import Air
from ._scenario import Site
from ._traffic import KINDS, SERVICES, TISB_SERVICE, UPLINK

LEVELS_DBM = np.arange(-130, 1)
BIN_NM = 10
RANGES_NM = np.arange(0, 610, BIN_NM)
"""The centres of the bins, like the levels."""
COUNTED_KINDS = (*KINDS, "TIS-B")
"""A station keeps its messages apart, so they fare better than an aircraft's would at the same level."""
CONFIDENCE = 0.95
LONGEST_GAP_S = 60

_MOST_EXAMPLES = 100_000


class Outcome(NamedTuple):
    """What became of some of a second's messages. The fields are those of `Air`."""

    second: int
    row: Whole
    service: Whole
    """Empty for test messages."""
    kind: Whole
    """Its place in `COUNTED_KINDS`."""
    range_m: Reals
    level_dbm: Reals
    received: Flags
    """A row for each antenna in use."""

    @classmethod
    def of_traffic(cls, air: Air, received: Flags) -> Outcome:
        service = air.sent.service[air.row]
        kind = np.where(service == TISB_SERVICE, len(KINDS), air.kind)
        return cls(air.second, air.row, service, kind, air.range_m, air.level_dbm, received)

    @classmethod
    def of_tests(cls, air: Air, received: Flags) -> Outcome:
        test, none = air.row < 0, np.empty(0, np.int64)
        return cls(
            air.second, none, none, air.kind[test], np.empty(0), air.level_dbm[:, test], received[:, test]
        )


class Tally:
    """In `by_level` and `by_range`, the last index is 0 for messages that were lost and 1 for the rest."""

    def __init__(self, site: Site, aircraft: int) -> None:
        self._site = site
        self.by_level = np.zeros(
            (len(antennas.names(site)), len(COUNTED_KINDS), len(LEVELS_DBM), 2), np.int64
        )
        self.by_range = np.zeros((len(SERVICES), len(RANGES_NM), 2), np.int64)
        self.examples: list[Outcome] = []
        """The first outcomes, from which to learn how far the antennas fail together."""
        self._room = _MOST_EXAMPLES
        self.sent, self.received = np.zeros((2, aircraft), np.int64)
        self.summed_range_m = np.zeros(aircraft)
        self._gaps = np.zeros((aircraft, LONGEST_GAP_S + 1), np.int32)
        self._last_heard = np.full(aircraft, -1)

    def add(self, outcome: Outcome) -> None:
        level = np.rint(outcome.level_dbm - LEVELS_DBM[0]).clip(0).astype(int)
        antenna = antennas.in_use(self._site, outcome.second)[:, None]
        _count(self.by_level, antenna, outcome.kind, level, outcome.received)
        if self._room > 0:
            self.examples.append(outcome)
            self._room -= np.count_nonzero(outcome.kind < UPLINK)
        if len(outcome.row):
            self._add_traffic(outcome)

    def intervals_s(self) -> Reals:
        """For each aircraft, what 95 % of the gaps between its updates were within; NaN without any gap."""
        below = self._gaps.cumsum(axis=1)
        interval_s = (below < CONFIDENCE * below[:, -1:]).sum(axis=1)
        return np.where(below[:, -1] > 0, interval_s, np.nan)

    def _add_traffic(self, outcome: Outcome) -> None:
        received = outcome.received.any(axis=0)
        range_bin = np.rint(outcome.range_m / (BIN_NM * NAUTICAL_MILE_M)).astype(int)
        _count(self.by_range, outcome.service, range_bin, received)
        is_aircraft = outcome.row < len(self.sent)
        row = outcome.row[is_aircraft]
        self.sent[row] += 1
        self.summed_range_m[row] += outcome.range_m[is_aircraft]
        heard = row[received[is_aircraft]]
        self.received[heard] += 1
        again = heard[self._last_heard[heard] >= 0]
        self._gaps[again, np.minimum(outcome.second - self._last_heard[again], LONGEST_GAP_S)] += 1
        self._last_heard[heard] = outcome.second


def _count(counts: Whole, *indices: Whole | Flags) -> None:
    places = np.ravel_multi_index(indices, counts.shape).ravel()
    counts += np.bincount(places, minlength=counts.size).reshape(counts.shape)
