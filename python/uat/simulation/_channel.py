"""What a receiver's converter sees: bursts at their levels and times, and thermal noise."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..geodesy import LIGHT_M_PER_NS
from ..message import SECOND_NS
from ..transmit import _checks as checks

CARRIER_HZ = 978e6
BIT_NS = 960
_THERMAL_DBM_PER_HZ = -174.0
_CHUNK_SAMPLES = 1 << 16
_RAMP_BITS = 8
_BURST_BITS = {18: 276, 34: 420, 432: 4452}
_TAIL_S = 0.01
"""Some receivers look at a burst only once an uplink's length of samples has followed its start."""


@dataclass(frozen=True, slots=True)
class Arrival:
    """A burst as it reaches a receiver's antenna."""

    payload: bytes
    time_ns: float
    """Of the centre of the first sync bit, in true time since the first sample."""
    level_dbm: float
    carrier_offset_hz: float = 0.0
    index: float = 0.6
    bit_rate_error_ppm: float = 0.0


def burst_ns(payload: bytes) -> int:
    """How long a payload's burst lasts from its sync word on, with the falling ramp."""
    return (_BURST_BITS[len(payload)] + _RAMP_BITS) * BIT_NS


def path_loss_db(range_m: float) -> float:
    """In free space between isotropic antennas, which are taken to be at least a metre apart."""
    wavelength_m = LIGHT_M_PER_NS * SECOND_NS / CARRIER_HZ
    return 20 * math.log10(4 * math.pi * max(range_m, 1.0) / wavelength_m)


@dataclass(frozen=True)
class Channel:
    """A receiver's front end. The same settings and arrivals always give the same samples."""

    sample_rate: float = 2_083_334
    full_scale_dbm: float = -30.0
    """The level at the antenna that gives samples of magnitude 1."""
    noise_figure_db: float | None = 5.0
    """``None`` for no noise at all."""
    clock_ppm: float = 0.0
    """How fast the crystal runs that both tunes the radio and times its samples."""
    seed: int = 0

    def __post_init__(self) -> None:
        checks.named("sample_rate", checks.number(2e6, 20e6), self.sample_rate)

    @classmethod
    def ideal(cls, sample_rate: float) -> Channel:
        """No noise, and 0 dBm at half of full scale, which leaves room for two bursts to overlap."""
        return cls(sample_rate, full_scale_dbm=6.03, noise_figure_db=None)

    def stream_ns(self, arrival: Arrival) -> float:
        """Where a burst is in the samples, counted at the nominal rate."""
        return arrival.time_ns * (1 + self.clock_ppm * 1e-6)

    def render(
        self, arrivals: Iterable[Arrival], duration_s: float | None = None
    ) -> Iterator[NDArray[np.complex64]]:
        """Yield the samples in pieces, reading arrivals, which must be in order of time, only as needed.

        Without a duration the samples end shortly after the last burst. They are not clipped.
        """
        noise, phases = map(np.random.default_rng, np.random.SeedSequence(self.seed).spawn(2))
        bursts = (_Burst(self, arrival, phases.uniform(0, math.tau)) for arrival in _in_order(arrivals))
        upcoming, active = next(bursts, None), []
        total = None if duration_s is None else round(duration_s * self.sample_rate)
        last_end = 0.0
        for first in itertools.count(0, _CHUNK_SAMPLES):
            while upcoming and upcoming.start < first + _CHUNK_SAMPLES:
                active.append(upcoming)
                last_end = max(last_end, upcoming.end)
                upcoming = next(bursts, None)
            if total is None and upcoming is None:
                total = max(first, math.ceil(last_end + _TAIL_S * self.sample_rate))
            count = _CHUNK_SAMPLES if total is None else min(_CHUNK_SAMPLES, total - first)
            if count <= 0:
                return
            samples = self._noise(noise, count)
            for burst in active:
                burst.add_to(samples, first)
            active = [burst for burst in active if burst.end >= first + count]
            yield samples

    def _noise(self, generator: np.random.Generator, count: int) -> NDArray[np.complex64]:
        if self.noise_figure_db is None:
            return np.zeros(count, np.complex64)
        noise_dbm = _THERMAL_DBM_PER_HZ + self.noise_figure_db + 10 * math.log10(self.sample_rate)
        components = generator.standard_normal(2 * count, dtype=np.float32)
        components *= 10 ** ((noise_dbm - self.full_scale_dbm) / 20) / math.sqrt(2)
        return components.view(np.complex64)


def _in_order(arrivals: Iterable[Arrival]) -> Iterator[Arrival]:
    previous_ns = -math.inf
    for arrival in arrivals:
        if not previous_ns <= arrival.time_ns < math.inf:
            raise ValueError(f"an arrival at {arrival.time_ns} ns follows one at {previous_ns} ns")
        previous_ns = arrival.time_ns
        yield arrival


class _Burst:
    """An arrival in the receiver's terms: positions in samples, frequencies by its own crystal."""

    def __init__(self, channel: Channel, arrival: Arrival, phase: float) -> None:
        from .. import _phy

        frame = _phy.encode(arrival.payload)
        self._frame = _phy.interleave(frame) if len(arrival.payload) == 432 else frame
        self._add_burst = _phy.add_burst
        samples_per_ns = channel.sample_rate / SECOND_NS
        self._position = channel.stream_ns(arrival) * samples_per_ns
        self.start = self._position - _RAMP_BITS * BIT_NS * samples_per_ns
        self.end = self._position + burst_ns(arrival.payload) * samples_per_ns * 1.002
        self._looks: dict[str, Any] = {
            "sample_rate": channel.sample_rate,
            "amplitude": 10 ** ((arrival.level_dbm - channel.full_scale_dbm) / 20),
            "phase": phase,
            "carrier_offset_hz": arrival.carrier_offset_hz - CARRIER_HZ * channel.clock_ppm * 1e-6,
            "index": arrival.index,
            "bit_rate_error_ppm": arrival.bit_rate_error_ppm - channel.clock_ppm,
        }

    def add_to(self, samples: NDArray[np.complex64], first: int) -> None:
        self._add_burst(samples, self._frame, position=self._position - first, **self._looks)
