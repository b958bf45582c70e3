"""Runs an airspace past its receivers."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..bench._standard import Reals
from . import _sweep as sweep
from ._minimum import MinimumReceiver
from ._population import Population, populate
from ._probes import PROBE_RANGES_NM, Success, update_intervals_s
from ._propagation import Listener
from ._real_receiver import SampleReceiver
from ._requirements import required_interval_s, required_range_nm
from ._scenario import Airspace, Site
from ._tally import BIN_NM, Outcome, Tally
from ._traffic import Sent, transmissions
from ._workers import in_order

Decoder = MinimumReceiver | SampleReceiver

_HEAP_BYTES = 30 << 20
_BLOCK_S = 5
"""The seconds in one job, and so in one recording. It must not depend on the number of workers."""


@dataclass(frozen=True)
class Result:
    """What one decoder achieved at one of the airspace's receivers."""

    site: Site
    decoder: str
    tally: Tally
    interval_s: dict[str, Reals]
    """By the transmitter's class, the 95 % update interval at 10, 20, 30... NM."""

    @property
    def range_nm(self) -> dict[str, int]:
        """By the transmitter's class, how far Appendix K's update interval is met without a break."""
        required_s = required_interval_s(self.site, PROBE_RANGES_NM)
        met = {name: np.logical_and.accumulate(each <= required_s) for name, each in self.interval_s.items()}
        return {name: BIN_NM * int(each.sum()) for name, each in met.items()}

    @property
    def published_nm(self) -> Mapping[str, str]:
        """The standard's ranges, which are to be compared only with the minimum receiver's."""
        return self.site.published_nm if self.decoder == MinimumReceiver.name else {}

    @property
    def strain(self) -> float:
        """The worst ratio of an interval to Appendix K's, within the ranges that it requires."""
        required_s = required_interval_s(self.site, PROBE_RANGES_NM)
        return max(
            float((each / required_s)[required_range_nm(self.site, name) >= PROBE_RANGES_NM].max())
            for name, each in self.interval_s.items()
        )


def simulate(
    airspace: Airspace,
    decoder: Decoder | None = None,
    workers: int | None = None,
    on_progress: Callable[[float], object] = lambda share: None,
) -> list[Result]:
    """A result for each of the airspace's receivers, by default with the minimum receiver and every core.

    The airspace's seed fixes the results, whatever the number of workers.
    """
    # Once glibc has freed a block this large it keeps smaller ones for reuse, which halves the time.
    np.empty(_HEAP_BYTES, np.uint8)
    decoder, population, sites = decoder or MinimumReceiver(), populate(airspace), airspace.sites
    tallies = [Tally(site, airspace.count) for site in sites]
    jobs = (
        functools.partial(_listen, airspace, population, site, decoder, block)
        for block in _blocks(airspace, population)
        for site in sites
    )
    total = math.ceil(airspace.duration_s / _BLOCK_S) * len(sites)
    for done, outcomes in enumerate(in_order(jobs, workers)):
        for outcome in outcomes:
            tallies[done % len(sites)].add(outcome)
        on_progress((done + 1) / total)
    return [
        Result(site, decoder.name, tally, update_intervals_s(airspace, site, Success(site, tally)))
        for site, tally in zip(sites, tallies, strict=True)
    ]


def _blocks(airspace: Airspace, population: Population) -> Iterator[list[tuple[int, Sent]]]:
    seconds = enumerate(transmissions(airspace, population))
    while block := list(itertools.islice(seconds, _BLOCK_S)):
        yield block


def _listen(
    airspace: Airspace,
    population: Population,
    site: Site,
    decoder: Decoder,
    block: Sequence[tuple[int, Sent]],
) -> list[Outcome]:
    listener = Listener(airspace, site)
    seconds = [listener.hear(second, sent) for second, sent in block]
    outcomes = list(map(Outcome.of_traffic, seconds, decoder.receive(airspace, population, site, seconds)))
    if sweep.is_needed(seconds):
        seconds = [sweep.with_test_messages(airspace, air) for air in seconds]
        outcomes += map(Outcome.of_tests, seconds, decoder.receive(airspace, population, site, seconds))
    return outcomes
