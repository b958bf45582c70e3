"""Finds and demodulates the bursts in a recording.

This is not the module's receiver. It needs a strong signal, but it also finds what a receiver would
drop or silently mend: bursts with wrong parity, a wrong sync word, or a clock far out of tolerance.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import _phy
from ..message import PAYLOAD_BYTES, Kind
from ._analyser import NARROW_HZ, Capture, Excerpt, Trace
from ._standard import ADSB_SYNC, BIT_S, SYNC_BITS, UPLINK_SYNC, Reals, burst_bits, word_bits

_BLOCK_S = 128e-6  # under half of the shortest burst, so that each burst fills one
_BLOCK_SAMPLES = 64
_BLOCKS_PER_READ = 512
_STEADY = 1.3  # mean of power squared over the square of mean power: 1 for a clean burst, 2 for noise
_SYNC_CORRELATION = 0.78
_SEARCH_POINTS_PER_BIT = 4
_MARGIN_S = 30e-6
_ADSB_SYMBOLS = 2.0 * word_bits(ADSB_SYNC) - 1


@dataclass(frozen=True)
class Burst:
    kind: Kind
    time_s: float
    """The centre of the first sync bit, from the recording's first sample."""
    bit_s: float
    bit_s_error: float
    """The standard error of ``bit_s``."""
    bits: NDArray[np.uint8]
    mirrored: bool
    """Whether a one was sent below the carrier. ``bits`` are as they were meant."""
    power: float
    dc: complex
    """The recorder's own offset near this burst."""
    payload: bytes
    """After error correction, if that succeeds."""
    parity_is_right: bool

    @property
    def sync_is_right(self) -> bool:
        word = UPLINK_SYNC if self.kind == "uplink" else ADSB_SYNC
        return bool(np.array_equal(self.bits[:SYNC_BITS], word_bits(word)))

    @property
    def end_s(self) -> float:
        return self.time_s + (len(self.bits) - 0.5) * self.bit_s


def find_bursts(capture: Capture) -> Iterator[Burst]:
    """The whole bursts, in time order. Of bursts that overlap, only the first is taken."""
    busy_until_s = 0.0
    for start_s, stop_s, dc in _steady_spans(capture):
        if stop_s <= busy_until_s:
            continue
        excerpt = Excerpt(capture, start_s - 2 * _BLOCK_S, stop_s + _MARGIN_S, dc)
        for time_s, is_uplink_sync in _syncs(excerpt.frequency(NARROW_HZ)):
            if time_s > busy_until_s:
                burst = _demodulate(capture, time_s, is_uplink_sync, dc)
                busy_until_s = burst.end_s
                if burst.end_s * capture.sample_rate <= len(capture):
                    yield burst


def _steady_spans(capture: Capture) -> Iterator[tuple[float, float, complex]]:
    """Where the envelope is constant, whatever its level; each with the recorder's DC offset."""
    step = math.floor(_BLOCK_S * capture.sample_rate / _BLOCK_SAMPLES)
    block = step * _BLOCK_SAMPLES
    for first in range(0, len(capture) - block + 1, block * _BLOCKS_PER_READ):
        count = min(_BLOCKS_PER_READ, (len(capture) - first) // block)
        blocks = capture.read(first, first + count * block, step).reshape(count, _BLOCK_SAMPLES)
        means = blocks.mean(axis=1)
        power = np.abs(blocks - means[:, None]).astype(float) ** 2
        mean = power.mean(axis=1)
        steady = np.einsum("ij,ij->i", power, power) < _STEADY * _BLOCK_SAMPLES * mean**2
        steady &= mean > (3 * capture.resolution) ** 2
        quiet = means[~(steady | np.roll(steady, 1) | np.roll(steady, -1))]
        dc = complex(np.median(quiet.real), np.median(quiet.imag)) if len(quiet) else 0j
        if abs(dc) < capture.resolution:  # perhaps only the way that silence was rounded
            dc = 0j
        edges = np.flatnonzero(np.diff(steady, prepend=False, append=False))
        for start, stop in (first + block * edges.reshape(-1, 2)) / capture.sample_rate:
            yield start, stop, dc


def _syncs(frequency: Trace) -> Iterator[tuple[float, bool]]:
    """The time of each sync word's first bit, and whether it is the uplink's word."""
    times_s = np.arange(frequency.times_s[0], frequency.times_s[-1], BIT_S / _SEARCH_POINTS_PER_BIT)
    values = frequency.at(times_s)
    comb = np.zeros((SYNC_BITS - 1) * _SEARCH_POINTS_PER_BIT + 1)
    comb[::_SEARCH_POINTS_PER_BIT] = 1
    template = comb.copy()
    template[::_SEARCH_POINTS_PER_BIT] = _ADSB_SYMBOLS - _ADSB_SYMBOLS.mean()
    spread = np.correlate(values**2, comb) - np.correlate(values, comb) ** 2 / SYNC_BITS
    least_spread = SYNC_BITS * 50e3**2  # silence must not correlate
    score = np.correlate(values, template) / np.sqrt(np.maximum(spread, least_spread) * (template @ template))
    found = np.abs(score) > _SYNC_CORRELATION
    for start, stop in np.flatnonzero(np.diff(found, prepend=False, append=False)).reshape(-1, 2):
        best = start + np.argmax(np.abs(score[start:stop]))
        yield times_s[best], bool(score[best] < 0)


def _demodulate(capture: Capture, time_s: float, is_uplink_sync: bool, dc: complex) -> Burst:
    # The uplink's sync word is the mirror image of the other, so only duration can unmask a mirrored burst.
    is_uplink = _lasts_like_an_uplink(capture, time_s, dc)
    if is_uplink and not is_uplink_sync:  # or is it just other traffic that follows?
        mirrored = _read_burst(capture, time_s, dc, is_uplink=True, mirrored=True)
        if mirrored.parity_is_right:
            return mirrored
        is_uplink = False
    return _read_burst(capture, time_s, dc, is_uplink, mirrored=is_uplink != is_uplink_sync)


def _lasts_like_an_uplink(capture: Capture, time_s: float, dc: complex) -> bool:
    def power(bit: int) -> float:
        start = round((time_s + bit * BIT_S) * capture.sample_rate)
        stop = start + round(SYNC_BITS * BIT_S * capture.sample_rate)
        return (
            math.inf if stop > len(capture) else np.mean(np.abs(capture.read(max(start, 0), stop) - dc) ** 2)
        )

    least = power(0) / 4
    return all(power(bit) > least for bit in range(440, burst_bits("uplink") - 2 * SYNC_BITS, 130))


def _read_burst(capture: Capture, time_s: float, dc: complex, is_uplink: bool, mirrored: bool) -> Burst:
    kind: Kind = "uplink" if is_uplink else "long"
    excerpt = Excerpt(capture, time_s - _MARGIN_S, time_s + burst_bits(kind) * BIT_S + _MARGIN_S, dc)
    raw = excerpt.frequency(NARROW_HZ)
    opening = raw.at(time_s + BIT_S * np.arange(SYNC_BITS + 5))  # with the payload type
    centre = np.polyfit(_ADSB_SYMBOLS, opening[:SYNC_BITS], 1)[1]
    sense = -1 if mirrored else 1
    if kind == "long" and np.all(sense * (opening[SYNC_BITS:] - centre) < 0):
        kind = "basic"
    frequency = Trace(raw.times_s, sense * (raw.values - centre))
    bits, start_s, bit_s, bit_s_error = _recover_clock(frequency, time_s, burst_bits(kind))
    active = (excerpt.times_s >= start_s) & (excerpt.times_s < start_s + len(bits) * bit_s)
    power = float(np.mean(np.abs(excerpt.samples[active]) ** 2))
    return Burst(kind, start_s, bit_s, bit_s_error, bits, mirrored, power, dc, *_unpack(bits, kind))


def _recover_clock(
    frequency: Trace, time_s: float, count: int
) -> tuple[NDArray[np.uint8], float, float, float]:
    """From the zero crossings: the bits, the first one's time, the bit period and its error."""
    crossings = (zero_crossings(frequency) - time_s) / BIT_S
    crossings = crossings[(crossings > 0) & (crossings < count - 1)]
    bits = (frequency.at(time_s + BIT_S * np.arange(count)) > 0).astype(np.uint8)
    if len(crossings) < SYNC_BITS // 2:
        return bits, time_s, BIT_S, math.inf
    phasors = np.exp(2j * np.pi * (crossings - 0.5))
    drift = np.unwrap(np.angle(np.convolve(phasors, np.ones(SYNC_BITS // 2), "same"))) / (2 * np.pi)
    numbers = np.arange(count)
    bits = (frequency.at(time_s + BIT_S * (numbers + np.interp(numbers, crossings, drift))) > 0).astype(
        np.uint8
    )

    # Neighbouring bits and the direction of the step each move a crossing. Fit those along with the clock.
    after = np.round(crossings - drift - 0.5).astype(int).clip(0, count - 2)
    symbols = np.pad(2.0 * bits - 1, 4)
    own, following = symbols[after + 4], symbols[after + 5]
    neighbours = [own * symbols[after + 4 + shift] for shift in (-3, -2, -1, 2, 3, 4)]
    pairs = [neighbours[2] * neighbours[3]]
    terms = np.column_stack([np.ones(len(after)), after + 0.5, own, *neighbours, *pairs])
    usable = (own != following) & (after >= 3) & (after < count - 4)
    terms, crossings = terms[usable], crossings[usable]
    if len(terms) <= terms.shape[1]:
        return bits, time_s, BIT_S, math.inf
    inverse = np.linalg.pinv(terms.T @ terms)
    fit = inverse @ (terms.T @ crossings)
    variance = np.sum((crossings - terms @ fit) ** 2) / (len(terms) - len(fit))
    start = np.mean(crossings - fit[1] * terms[:, 1])
    return bits, time_s + BIT_S * start, BIT_S * fit[1], BIT_S * math.sqrt(variance * inverse[1, 1])


def zero_crossings(trace: Trace) -> Reals:
    before = np.flatnonzero(np.diff(trace.values > 0))
    share = trace.values[before] / (trace.values[before] - trace.values[before + 1])
    return np.asarray(trace.times_s[before] + share * (trace.times_s[1] - trace.times_s[0]))


def _unpack(bits: NDArray[np.uint8], kind: Kind) -> tuple[bytes, bool]:
    frame = _phy.deinterleave(np.packbits(bits[SYNC_BITS:]).tobytes())
    if kind == "uplink":
        payload = np.frombuffer(frame, np.uint8).reshape(6, -1)[:, : PAYLOAD_BYTES[kind] // 6].tobytes()
    else:
        payload = frame[: PAYLOAD_BYTES[kind]]
    if _phy.encode(payload) == frame:
        return payload, True
    decoded = _phy.decode(frame)
    return (decoded.payload if decoded else payload), False
