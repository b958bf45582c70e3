"""The many ways in which recorders store I and Q, and their conversion to the receiver's four formats."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._samples import FORMATS, Samples

Stored = bytes | NDArray[np.uint8]
"""Samples as they are stored, in memory or mapped from a file."""

_WIDTHS = {"u": (8, 16, 32), "i": (8, 16, 24, 32), "f": (32, 64)}
_NATIVE = {("u", 8): "CU8", ("i", 8): "CS8", ("i", 16): "CS16H", ("f", 32): "CF32H"}
# dump978 and SoapySDR write cs16, SigMF ci16_le, and UHD sc16.
_NAME = r"(?:c([usif])|([usf])c)(8|16|24|32|64)(h|_?le|_?be)?"


class Encoding(NamedTuple):
    """How each of I and Q is stored."""

    kind: str
    """As in numpy: ``u`` for unsigned, ``i`` for signed, ``f`` for floating point."""
    bits: int
    big_endian: bool = False
    spare_bits: int = 0
    """At the top, which even a full-scale number leaves unused."""

    @property
    def size(self) -> int:
        """Bytes in a complex sample."""
        return self.bits // 4

    @property
    def is_native(self) -> bool:
        """Whether the receiver takes it as it is."""
        return (self.kind, self.bits) in _NATIVE and not self.big_endian

    @property
    def format(self) -> str:
        """The key in `FORMATS` to which it is converted."""
        return _NATIVE.get((self.kind, self.bits), "CS16H" if self.bits == 16 else "CF32H")

    @property
    def name(self) -> str:
        """As ``--format`` takes it."""
        if self.is_native:
            return self.format
        return f"C{self.kind.replace('i', 's').upper()}{self.bits}{'BE' if self.big_endian else ''}"

    def numbers(self, data: bytes) -> NDArray[np.generic]:
        """The stored numbers of whole samples."""
        order = ">" if self.big_endian else "<"
        if self.bits != 24:
            return np.frombuffer(data, f"{order}{self.kind}{self.bits // 8}")
        # Each is read with a neighbour's byte at its low end, which is then shifted out.
        padded = data + b"\0" if self.big_endian else b"\0" + data
        words: NDArray[np.int32] = np.ndarray(len(data) // 3, f"{order}i4", padded, strides=3)
        return words >> 8

    def decode(self, data: bytes) -> Samples:
        """Whole samples as complex numbers, with full scale at 1."""
        with np.errstate(over="ignore", invalid="ignore"):
            if self.kind == "u" and self.bits > 8:
                return self._replace(kind="i").decode(self._signed(data))
            numbers = self.numbers(data).astype(np.float32)
        if self.kind == "u":
            numbers -= FORMATS["CU8"].zero
        if self.kind != "f":
            numbers *= 2.0 ** (1 + self.spare_bits - self.bits)
        return numbers.view(np.complex64)

    def convert(self, data: bytes) -> bytes:
        """Whole samples in `format`."""
        if self.is_native:
            return data
        if self.format == "CF32H":
            return self.decode(data).tobytes()
        return self.numbers(self._signed(data) if self.kind == "u" else data).astype(np.uint16).tobytes()

    def _signed(self, data: bytes) -> bytes:
        flipped = np.frombuffer(data, np.uint8).copy()
        width = self.bits // 8
        flipped[0 if self.big_endian else width - 1 :: width] ^= 0x80
        return flipped.tobytes()


def find_encoding(text: str) -> Encoding | None:
    """The encoding with a name such as ``CS16H``, ``ci16_be`` or ``fc32``, in any letter case."""
    if not (match := re.fullmatch(_NAME, text.lower())):
        return None
    kind, bits = (match[1] or match[2]).replace("s", "i"), int(match[3])
    big_endian = bits > 8 and (match[4] or "").endswith("be")
    return Encoding(kind, bits, big_endian) if bits in _WIDTHS[kind] else None


def encoding_named(text: str) -> Encoding:
    """As `find_encoding`, but raises ValueError."""
    if encoding := find_encoding(text):
        return encoding
    raise ValueError(
        "the sample format must be CU8, CS8, CS16H or CF32H, "
        f"or for a recording CU16, CS16BE, CS24, CS32, CF64 or the like, not {text!r}"
    )
