"""Which encodings make some bytes look like a radio's samples, whether or not these hold a message."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ._encodings import Encoding, Stored, encoding_named

_ROW_BYTES = 48  # a whole number of samples in every encoding
_ROWS = 2048
_FEWEST_ROWS = 4
_QUIET_SHARE = 0.25  # of the rows: a strong burst may fill the range in any encoding
_TEXT = bytes([*b"\t\n\r", *range(32, 127)])
_FLOATS = ("cf32", "cf64", "cf32be", "cf64be")
_FLOAT_RANGE, _FLOATS_IN_RANGE = (1e-11, 1e7), 0.97
# With the bits a byte by which each must beat the others, since the later ones are rarer.
_INTEGERS = {
    "cu8": 0,
    "cs8": 0,
    "cs16": 0,
    "cs16be": 0.1,
    "cu16": 0.1,
    "cs24": 0.1,
    "cs32": 0.1,
    "cs32be": 0.2,
}
_NEARLY_AS_GOOD = 0.4  # bits a byte
_RANDOM = 7.7  # likewise: bytes that take more than this to describe show no structure


def plausible_encodings(data: Stored) -> tuple[list[Encoding], bool]:
    """The likeliest first, and whether the bytes look like samples at all.

    Other bytes, read as floats, are of absurd sizes. Among integers, the right encoding is the one that gives
    numbers nearest to zero, and so describes the bytes in the fewest bits.
    """
    rows = np.frombuffer(data, np.uint8, len(data) // _ROW_BYTES * _ROW_BYTES).reshape(-1, _ROW_BYTES)
    rows = rows[:: len(rows) // _ROWS + 1]
    rows = rows[(rows != rows[:, :1]).any(1)]  # gaps and silence say nothing
    sample = rows.tobytes()
    if len(rows) < _FEWEST_ROWS or not sample.translate(None, _TEXT):
        return [], False
    for encoding in map(encoding_named, _FLOATS):
        if _are_sane(encoding.numbers(sample)):
            return [encoding], True
    costs = {
        encoding: _bits_per_byte(encoding, sample) + handicap
        for encoding, handicap in zip(map(encoding_named, _INTEGERS), _INTEGERS.values(), strict=True)
    }
    least = min(costs.values())
    likely = [encoding for encoding in costs if costs[encoding] < least + _NEARLY_AS_GOOD]
    return sorted(likely, key=costs.__getitem__), least < _RANDOM


def _are_sane(numbers: NDArray[np.generic]) -> bool:
    with np.errstate(invalid="ignore"):
        sizes = np.abs(numbers[numbers != 0])
        in_range = (sizes > _FLOAT_RANGE[0]) & (sizes < _FLOAT_RANGE[1])
    return len(sizes) > 0 and bool(in_range.mean() > _FLOATS_IN_RANGE)


def _bits_per_byte(encoding: Encoding, data: bytes) -> float:
    """For a Laplace distribution, in steps of the converter, which may be coarser than the encoding's."""
    numbers = encoding.numbers(data).astype(float)
    if encoding.kind == "u":
        numbers -= 2.0 ** (encoding.bits - 1) - 0.5
    steps = np.diff(np.unique(numbers))
    # Wide numbers lie too far apart for the smallest gap to be the step.
    step = (
        1 if not len(steps) else steps.min() if encoding.bits <= 16 else np.gcd.reduce(steps.astype(np.int64))
    )
    sizes = np.abs(numbers).reshape(len(data) // _ROW_BYTES, -1).mean(1)
    spread = np.quantile(sizes, _QUIET_SHARE) / step
    return float(np.log2(1 + 2 * np.e * spread)) * 8 / encoding.bits
