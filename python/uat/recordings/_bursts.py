"""Finding bursts in samples whose rate is unknown, and measuring their bit rate and frequency."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _phy
from ._band import LOWEST_RECORDED_RATE
from ._encodings import Encoding, Stored
from ._samples import HIGHEST_RATE, Samples

Frames = NDArray[np.void]
"""Stored samples of one channel, an element for each."""


class Sieve(NamedTuple):
    """Takes every `stride`-th sample, and finds where `averaged` of them stand over the noise."""

    stride: int
    averaged: int
    over_noise: float
    most_ripple: float
    """Of the power, as variance over mean squared: 0 for a strong message, 1 for noise, more for pulses."""


COARSE = Sieve(32, 12, 6.0, 0.5)
"""Costs next to nothing on noise and on pulses, but misses weak bursts."""
FINE = Sieve(1, 384, 1.4, 1.05)

_QUIET_SHARE = 0.1  # on a busy channel the median is a burst, not noise
_LARGEST_PART = 1e6  # floats that are read wrongly are NaN or huge
_BURST_BITS = (280, 424, 4456)  # basic, long and uplink, each with a little of its ramps
_LENGTH_TOLERANCE = 0.06
_SHORTEST = round(_BURST_BITS[0] * LOWEST_RECORDED_RATE / _phy.BIT_RATE * (1 - _LENGTH_TOLERANCE))
_LONGEST = round(_BURST_BITS[-1] * HIGHEST_RATE / _phy.BIT_RATE * (1 + _LENGTH_TOLERANCE))
_PLACES_TRIED, _BURSTS_KEPT = 16, 6
_MARGIN = 2048  # samples of noise on each side, from which the receiver learns the floor
_KEPT_BAND = 0.85  # of the bit rate, to each side
_SAMPLES_PER_BIT = 4
_TONE_PERCENTILES = (15, 85)
_LINE_OVER_MEDIAN = 2.5
_LINE_POINTS = 1 << 16
_LINE_ERROR_BITS = 0.35  # in the count of a burst's bits


class Burst(NamedTuple):
    """A loud stretch, alone and with its surroundings."""

    samples: Samples
    surrounded: Samples

    def possible_rates(self) -> Iterator[float]:
        """The sample rates, to a few per cent, at which it would last as long as a message does."""
        for bits in _BURST_BITS:
            rate = len(self.samples) / bits * _phy.BIT_RATE
            if LOWEST_RECORDED_RATE * (1 - _LENGTH_TOLERANCE) < rate < HIGHEST_RATE * (1 + _LENGTH_TOLERANCE):
                yield rate

    def fits(self, sample_rate: float) -> bool:
        return any(abs(rate / sample_rate - 1) < _LENGTH_TOLERANCE for rate in self.possible_rates())


class Keying(NamedTuple):
    """What a burst shows of the radio that recorded it."""

    sample_rate: float | None
    """None if the bits do not show clearly."""
    rate_error: float
    """How far that may be out, as a share."""
    turns_per_sample: float
    """The frequency midway between its two tones."""


def frames_of(data: Stored, encoding: Encoding, channels: int) -> Frames:
    """The first channel."""
    return np.frombuffer(data, f"V{encoding.size}", len(data) // encoding.size)[::channels]


def decoded(frames: Frames, encoding: Encoding) -> Samples:
    """As complex numbers, all of them finite."""
    parts = encoding.decode(frames.tobytes()).view(np.float32)
    if encoding.kind == "f":
        parts = np.where(np.isfinite(parts), parts, np.float32(0)).clip(-_LARGEST_PART, _LARGEST_PART)
    return parts.view(np.complex64)


def loud_places(sifted: Samples, sieve: Sieve) -> list[int]:
    """Indices of the original samples, with the loudest first."""
    count = len(sifted) // sieve.averaged
    if not count:
        return []
    parts = (sifted - sifted.mean())[: count * sieve.averaged].view(np.float32).reshape(count, -1)
    power = np.einsum("ij,ij->i", parts, parts)
    rank = int(_QUIET_SHARE * count)
    loud = np.flatnonzero(power > sieve.over_noise * np.partition(power, rank)[rank])
    return [int((n + 0.5) * sieve.stride * sieve.averaged) for n in loud[np.argsort(-power[loud])]]


def find_bursts(frames: Frames, encoding: Encoding, sieve: Sieve) -> list[Burst]:
    """The loudest few that are long and steady enough to be messages."""
    places = np.array(loud_places(decoded(frames[:: sieve.stride], encoding), sieve))
    bursts: list[Burst] = []
    for _ in range(_PLACES_TRIED):
        if not len(places) or len(bursts) == _BURSTS_KEPT:
            break
        for reach in (2 * _MARGIN, _LONGEST + _MARGIN):  # most are short, and need no wide look
            first = max(places[0] - reach, 0)
            around = decoded(frames[first : places[0] + reach], encoding)
            start, end, dc, is_whole = _extent(around, places[0] - first)
            if is_whole:
                break
        power = np.abs(around[start:end] - dc).astype(float) ** 2
        if len(power) >= _SHORTEST and power.var() < sieve.most_ripple * power.mean() ** 2:
            bursts.append(Burst(around[start:end] - dc, around[max(start - _MARGIN, 0) : end + _MARGIN]))
        places = places[1:][(places[1:] < first + start - _SHORTEST) | (places[1:] > first + end + _SHORTEST)]
    return bursts


def _extent(samples: Samples, inside: int) -> tuple[int, int, np.complex64, bool]:
    """The start and end of the loud stretch at an index, the DC offset, and whether quiet surrounds it."""
    dc = samples.mean()
    power = np.abs(samples - dc) ** 2
    cell = FINE.averaged
    noise = np.quantile(power[: len(power) // cell * cell].reshape(-1, cell).mean(1), _QUIET_SHARE)
    level = power[max(inside - cell // 2, 0) : inside + cell // 2].mean()
    # This sum climbs all through the stretch, and falls elsewhere. The next burst may lift it again.
    middle = min((level + noise) / 2, 4 * noise) if noise else level / 2
    climb = np.cumsum(np.minimum(power, 3 * middle) - middle, dtype=float)
    drop = _SHORTEST / 4 * middle
    start, end = inside - _first_peak(-climb[inside::-1], drop), inside + _first_peak(climb[inside:], drop)
    is_whole = level > FINE.over_noise * noise and start >= _MARGIN and end + _MARGIN <= len(samples)
    return start, end, dc, bool(is_whole)


def _first_peak(values: NDArray[np.float64], drop: float) -> int:
    """The highest point before they first fall by `drop`."""
    fallen = np.maximum.accumulate(values) - values > drop
    return int(np.argmax(values[: np.argmax(fallen) if fallen.any() else None]))


def measure(burst: Burst, rough_rate: float) -> Keying:
    """The distance of a burst's frequency from its centre dips between bits, and so has their rhythm."""
    x = burst.samples
    bits = len(x) * _phy.BIT_RATE / rough_rate
    peak = round(float(np.angle(np.vdot(x[:-1], x[1:]))) / (2 * np.pi) * len(x))
    half = min(int(_KEPT_BAND * bits), len(x) // 2 - 1)
    spectrum, band = np.zeros(round(_SAMPLES_PER_BIT * bits), complex), np.arange(-half, half + 1)
    spectrum[band] = np.fft.fft(x)[(peak + band) % len(x)]
    y = np.fft.ifft(spectrum)
    turns = np.angle(y[2:] * y[:-2].conj()) / (4 * np.pi)
    sync = turns[: _phy.SYNC_BITS * _SAMPLES_PER_BIT]  # the rest may be nearly all zeros
    low, high = np.percentile(sync, _TONE_PERCENTILES)
    centre = (peak + (low + high) / 2 * len(y)) / len(x)

    distance = np.abs(turns.clip(low, high) - (low + high) / 2)
    points = max(_LINE_POINTS, len(distance))
    first, last = (round(points / _SAMPLES_PER_BIT * (1 + side * _LENGTH_TOLERANCE)) for side in (-1, 1))
    lines = np.abs(np.fft.rfft(distance - distance.mean(), points)[first:last])
    if not lines.max() > _LINE_OVER_MEDIAN * np.median(lines):
        return Keying(None, 0, centre)
    counted_bits = (first + int(lines.argmax())) / points * len(y)
    return Keying(len(x) / counted_bits * _phy.BIT_RATE, _LINE_ERROR_BITS / counted_bits, centre)
