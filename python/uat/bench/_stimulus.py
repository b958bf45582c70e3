"""The signal generators of the receiver bench: bursts, carriers and DME pulses, over a radio's noise."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .. import _phy
from ..message import PAYLOAD_BYTES, Kind
from ..simulation import Channel
from ._standard import BIT_S, FRAME_BYTES, SYNC_BITS, Samples

_RAMP_S = 10e-6
_DME_PAIRS_PER_SECOND = 3600
DME_SIGMA_S = 3.5e-6 / math.sqrt(8 * math.log(2))  # a Gaussian pulse, 3.5 µs wide at half amplitude


def random_payload(rng: np.random.Generator, kind: Kind) -> bytes:
    payload = bytearray(rng.bytes(PAYLOAD_BYTES[kind]))
    if kind != "uplink":
        payload_type = 0 if kind == "basic" else int(rng.integers(1, 11))
        payload[0] = payload_type << 3
    return bytes(payload)


def frame_of(payload: bytes) -> bytes:
    """What follows the sync word on the air."""
    return _phy.interleave(_phy.encode(payload))


@dataclass(frozen=True)
class Emission:
    frame: bytes
    time_s: float
    """Of the centre of the first sync bit."""
    level_dbm: float
    phase: float = 0
    carrier_offset_hz: float = 0
    bit_rate_error_ppm: float = 0
    index: float = 0.6

    @property
    def end_s(self) -> float:
        return self.time_s + (SYNC_BITS + 8 * len(self.frame)) * BIT_S


class Carrier(NamedTuple):
    offset_hz: float
    level_dbm: float

    def add_to(self, samples: Samples, first: int, rate: float, full_scale_dbm: float) -> None:
        cycles = (first + np.arange(len(samples))) * (self.offset_hz / rate) % 1
        samples += _amplitude(self.level_dbm - full_scale_dbm) * np.exp(2j * np.pi * cycles)


class Dme(NamedTuple):
    offset_hz: float
    level_dbm: float
    """At the peak of a pulse."""
    spacing_s: float = 12e-6

    def add_to(self, samples: Samples, first: int, rate: float, full_scale_dbm: float) -> None:
        period = rate / _DME_PAIRS_PER_SECOND
        pairs = period * np.arange(first // period - 1, (first + len(samples)) // period + 2)
        reach = math.ceil(6 * DME_SIGMA_S * rate)
        for centres in (pairs, pairs + self.spacing_s * rate):
            where = np.round(centres).astype(int)[:, None] + np.arange(-reach, reach + 1)
            envelope = np.exp(-0.5 * ((where - centres[:, None]) / (DME_SIGMA_S * rate)) ** 2)
            pulses = envelope * np.exp(2j * np.pi * self.offset_hz / rate * where)
            inside = (where >= first) & (where < first + len(samples))
            samples[where[inside] - first] += _amplitude(self.level_dbm - full_scale_dbm) * pulses[inside]


@dataclass
class Stimulus:
    """One recording, made in pieces as it is read."""

    sample_rate: float
    noise_figure_db: float
    seed: int
    duration_s: float = 0
    emissions: list[Emission] = field(default_factory=list)
    interference: Carrier | Dme | None = None

    def render(self, full_scale_dbm: float) -> Iterator[Samples]:
        rate = self.sample_rate
        channel = Channel(rate, full_scale_dbm, self.noise_figure_db, seed=self.seed)
        waiting = sorted(self.emissions, key=lambda emission: -emission.time_s)
        on_air: list[Emission] = []
        first = 0
        for samples in channel.render([], self.duration_s):
            while waiting and (waiting[-1].time_s - _RAMP_S) * rate < first + len(samples):
                on_air.append(waiting.pop())
            for emission in on_air:
                _add(emission, samples, first, rate, full_scale_dbm)
            if self.interference:
                self.interference.add_to(samples, first, rate, full_scale_dbm)
            first += len(samples)
            on_air = [emission for emission in on_air if (emission.end_s + _RAMP_S) * rate > first]
            yield samples


def _add(emission: Emission, samples: Samples, first: int, rate: float, full_scale_dbm: float) -> None:
    _phy.add_burst(
        samples,
        emission.frame,
        rate,
        emission.time_s * rate - first,
        amplitude=_amplitude(emission.level_dbm - full_scale_dbm),
        phase=emission.phase,
        carrier_offset_hz=emission.carrier_offset_hz,
        index=emission.index,
        bit_rate_error_ppm=emission.bit_rate_error_ppm,
        sync="uplink" if len(emission.frame) == FRAME_BYTES["uplink"] else "adsb",
    )


def _amplitude(decibels: float) -> float:
    return float(10 ** (decibels / 20))
