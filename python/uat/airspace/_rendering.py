"""An airspace as the samples at one antenna: the interference simulator of Appendix A, section 5."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bench._standard import CARRIER_HZ, Reals, Samples
from ..bench._stimulus import DME_SIGMA_S
from ..message import SECOND_NS
from ..simulation import Arrival, Channel
from ._payloads import payloads
from ._population import Population, Whole, populate
from ._propagation import Air, Listener
from ._pulses import LINK16_PULSE_S, Pulses, dme_offset_hz, draw_pulses
from ._scenario import Airspace, Site
from ._traffic import transmissions

_DME_REACH_S = 6 * DME_SIGMA_S


@dataclass(frozen=True, kw_only=True)
class SiteChannel(Channel):
    """A front end with a receiver's pulsed interference. Blanking takes away all but the radio's own noise.

    A beacon outside the sampled band is left out, and a Link 16 pulse is white noise of the density that it
    has at 978 MHz.
    """

    airspace: Airspace
    site: Site
    first_second: int = 0

    def render(self, arrivals: Iterable[Arrival], duration_s: float | None = None) -> Iterator[Samples]:
        signals = Channel(self.sample_rate, self.full_scale_dbm, None, seed=self.seed)
        noise, hops = map(np.random.default_rng, np.random.SeedSequence([self.seed, 1]).spawn(2))
        pulses_of = functools.lru_cache(2)(functools.partial(draw_pulses, self.airspace, self.site))
        first = 0
        for samples in signals.render(arrivals, duration_s):
            start_s, end_s = first / self.sample_rate, (first + len(samples)) / self.sample_rate
            for second in range(int(start_s), math.ceil(end_s)):
                self._disturb(samples, start_s - second, pulses_of(self.first_second + second), hops)
            samples += self._noise(noise, len(samples))
            first += len(samples)
            yield samples

    def _disturb(self, samples: Samples, start_s: float, pulses: Pulses, rng: np.random.Generator) -> None:
        """`start_s` is the time of the first sample within the second of the pulses."""
        rate, count = self.sample_rate, len(samples)
        for beacon, centres_s in pulses.dme:
            if abs(offset_hz := dme_offset_hz(beacon)) <= rate / 2:
                pulse, index = self._spans(centres_s - _DME_REACH_S - start_s, 2 * _DME_REACH_S, count)
                apart_s = start_s + index / rate - centres_s[pulse]
                turns = offset_hz * apart_s + CARRIER_HZ * centres_s[pulse] % 1
                shape = np.exp(-0.5 * (apart_s / DME_SIGMA_S) ** 2 + 2j * np.pi * turns)
                _add(samples, index, shape * 10 ** ((beacon.level_dbm - self.full_scale_dbm) / 20))

        pulse, index = self._spans(pulses.link16_s - start_s, LINK16_PULSE_S, count)
        power = 10 ** ((pulses.link16_dbm_per_mhz[pulse] - self.full_scale_dbm) / 10) * rate / 1e6
        _add(samples, index, rng.standard_normal(2 * len(index)).view(complex) * np.sqrt(power / 2))

        firsts, ends = np.ceil((pulses.blanked_s - start_s) * rate).clip(0, count).astype(int)
        for first, end in zip(firsts[firsts < ends], ends[firsts < ends], strict=True):
            samples[first:end] = 0

    def _spans(self, starts_s: Reals, length_s: float, count: int) -> tuple[Whole, Whole]:
        """Every pair of a pulse and a sample that lies within it."""
        starts, length = starts_s * self.sample_rate, length_s * self.sample_rate
        near = np.flatnonzero((starts > -length) & (starts < count))[:, None]
        index = np.ceil(starts[near]).astype(int) + np.arange(math.ceil(length))
        inside = (index >= 0) & (index < count) & (index < starts[near] + length)
        return np.broadcast_to(near, index.shape)[inside], index[inside]


def _add(samples: Samples, index: Whole, values: NDArray[Any]) -> None:
    """Pulses may overlap, so an index may be repeated."""
    samples.real += np.bincount(index, values.real, len(samples))
    samples.imag += np.bincount(index, values.imag, len(samples))


def arrivals_of(
    population: Population, air: Air, sent: Sequence[bytes], port: int, since: int
) -> list[Arrival]:
    """A second's messages at one of the antennas in use, timed from the start of the second `since`."""
    # Stations and test messages, whose rows lie outside the population, have exact clocks.
    ppm = np.append(population.clock_ppm, 0.0)[np.minimum(air.row, len(population.clock_ppm))]
    time_ns = (air.time_s + (air.second - since)) * SECOND_NS
    columns = zip(sent, time_ns.tolist(), air.level_dbm[port].tolist(), ppm.tolist(), strict=True)
    return [
        Arrival(payload, at_ns, level_dbm, CARRIER_HZ * error * 1e-6, bit_rate_error_ppm=error)
        for payload, at_ns, level_dbm, error in columns
    ]


def all_arrivals(airspace: Airspace, site: Site, port: int) -> Iterator[Arrival]:
    """Those of a whole run. Memory does not grow with its duration."""
    population, listener = populate(airspace), Listener(airspace, site)
    for second, sent in enumerate(transmissions(airspace, population)):
        air = listener.hear(second, sent)
        yield from arrivals_of(population, air, payloads(airspace, population, air), port, since=0)
