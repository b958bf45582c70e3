"""Why a recording gave no messages, where its samples show the cause."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .. import _phy
from ._recording import Recording
from ._samples import DEFAULT_RATE, FORMATS, Samples, decode_samples

_EXAMINED_BYTES = 1 << 24
_COMMON_RATES = (DEFAULT_RATE, 2e6, 2.048e6, 2.4e6, 2.5e6, 2.56e6, 3e6, 4e6, 6e6, 8e6, 10e6)
# Bursts are looked for in every 32nd sample, so that a file of plain noise costs next to nothing.
_STRIDE, _AVERAGED = 32, 12
_BURST_OVER_NOISE = 6.0
_QUIET_SHARE = 0.1  # on a busy channel the median is a burst, not noise
_QUIET_RMS, _GLANCE = 0.2, 4096
_BURSTS_TRIED = 4
_AROUND_BURST_S = 0.005  # an uplink, from whichever end


def diagnose(recording: Recording, swapped: bool = False) -> str | None:
    """Advice for a recording that gave nothing when read as described (with I and Q `swapped`, perhaps)."""
    if recording.length is None:
        return None
    size = min(recording.length, _EXAMINED_BYTES)
    data = np.memmap(recording.path, np.uint8, "r", recording.offset, size)
    samples = _thinned(data, recording)
    if len(samples) < _AVERAGED:
        return "it is too short to hold a message"
    if np.all(samples == samples[0]):
        return "it is silent: its samples do not vary"
    others = [replace(recording, format=name) for name in FORMATS if name != recording.format]
    # In the wrong format, samples either fill the whole range or still show their bursts.
    is_plain_noise = samples[:_GLANCE].std() < _QUIET_RMS and not len(_loudest(samples))
    for guess in () if is_plain_noise else (recording, *others):
        if advice := _advice_from_bursts(data, guess, recording, swapped):
            return advice
    return diagnose_levels(recording)


def diagnose_levels(recording: Recording) -> str | None:
    """Advice from the range of the samples alone. Noise read in the wrong format fills all of it."""
    if recording.length is None:
        return None
    data = np.memmap(recording.path, np.uint8, "r", recording.offset, min(recording.length, 1 << 20))
    guesses = (replace(recording, format=name) for name in FORMATS)
    parts = {guess.format: _thinned(data, guess).view(np.float32) for guess in guesses}
    if not all(map(len, parts.values())):
        return None
    own = parts[recording.format]
    for name, other in parts.items():
        if own.std() > 0.4 and 1e-6 < other.std() < own.std() / 2 and np.mean(np.abs(other) > 0.9) < 0.005:
            return f"its samples look more like --format {name}"
    clipped = np.mean((np.abs(own) > 0.99) & (np.abs(own) <= 1))
    if clipped > 0.05:
        return f"{clipped:.0%} of it is clipped: lower the gain, or check --format"
    if recording.format != "CF32H" and own.std() * FORMATS[recording.format].full_scale < 1:
        return "it is almost silent: raise the gain, and check the antenna"
    return None


def _frames(data: NDArray[np.uint8], recording: Recording) -> NDArray[np.void]:
    """The first channel, an element for each sample."""
    whole = data[: len(data) - len(data) % recording.frame_size]
    return whole.view(f"V{FORMATS[recording.format].size}")[:: recording.channels]


def _numbers(frames: NDArray[np.void], format: str) -> Samples:
    parts = decode_samples(frames.tobytes(), format).view(np.float32)
    if format == "CF32H":  # other formats, read as floats, give NaNs and huge values
        parts = np.where(np.isfinite(parts), parts, np.float32(1e6)).clip(-1e6, 1e6)
    return parts.view(np.complex64)


def _thinned(data: NDArray[np.uint8], recording: Recording) -> Samples:
    return _numbers(_frames(data, recording)[::_STRIDE], recording.format)


def _powers(thinned: Samples) -> NDArray[np.float32]:
    parts = (
        (thinned - thinned.mean())[: len(thinned) - len(thinned) % _AVERAGED]
        .view(np.float32)
        .reshape(-1, 2 * _AVERAGED)
    )
    powers: NDArray[np.float32] = np.einsum("ij,ij->i", parts, parts) / _AVERAGED
    return powers


def _loudest(thinned: Samples) -> NDArray[np.intp]:
    """Where the strongest few bursts are, in samples."""
    power = _powers(thinned)
    rank = int(_QUIET_SHARE * len(power))
    loud = np.flatnonzero(power > _BURST_OVER_NOISE * np.partition(power, rank)[rank])
    strongest: NDArray[np.intp] = loud[np.argsort(power[loud])[-_BURSTS_TRIED:]]
    return strongest * _STRIDE * _AVERAGED


def _bursts(data: NDArray[np.uint8], recording: Recording) -> Samples | None:
    """The samples around the strongest few bursts, joined."""
    samples = _thinned(data, recording)
    if len(samples) < _AVERAGED or (recording.format == "CF32H" and np.mean(_powers(samples) > 1e9) > 0.01):
        return None
    centres = _loudest(samples)
    if not len(centres):
        return None
    margin, frames = round(_AROUND_BURST_S * recording.sample_rate), _frames(data, recording)
    return np.concatenate(
        [_numbers(frames[max(c - margin, 0) : c + margin], recording.format) for c in centres]
    )


def _advice_from_bursts(
    data: NDArray[np.uint8], guess: Recording, given: Recording, swapped: bool
) -> str | None:
    """Try to receive the bursts that this format shows, in the ways that people get wrong."""
    bursts = _bursts(data, guess)
    if bursts is None:
        return None
    for rate, swap in _trials(given, swapped, vary_rate=guess is given):
        receiver = _phy.Receiver(rate, "CF32H", guess.channel_offset_hz)
        if receiver.push(bursts.conj() if swap else bursts) + receiver.finish():
            changes = [
                f"--format {guess.format}" if guess is not given else "",
                f"--sample-rate {rate:.0f}" if rate != given.sample_rate else "",
                "" if swap == swapped else "--swap-iq (I and Q are swapped)" if swap else "no --swap-iq",
            ]
            return "it has messages with " + " and ".join(filter(None, changes)) if any(changes) else None
    return None


def _trials(given: Recording, swapped: bool, vary_rate: bool) -> Iterator[tuple[float, bool]]:
    yield given.sample_rate, swapped
    yield given.sample_rate, not swapped
    if vary_rate and not given.channel_offset_hz:
        yield from ((rate, swapped) for rate in _COMMON_RATES if rate != given.sample_rate)
