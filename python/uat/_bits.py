"""Bit fields that are stated once and serve for both decoding and encoding.

Places are written as the standards write them: ``"11.1-12.4"`` runs from byte 11, bit 1 to byte 12,
bit 4. Both count from 1, and bit 1 is the most significant. A block of bytes is handled as one
big-endian integer, the *word*.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple


class Coding(NamedTuple):
    """How a field's code and its value turn into each other."""

    decode: Callable[[int], Any]
    encode: Callable[[Any], int]


class Field:
    """A run of bits and its coding."""

    def __init__(self, place: str, coding: Coding) -> None:
        first, _, last = place.partition("-")
        self.end = _bit_number(last or first)
        self.width = self.end - _bit_number(first) + 1
        self.coding = coding


class Layout:
    """Named fields in a word of ``size`` bytes. Bits that no field covers are ignored, and sent as 0."""

    def __init__(self, size: int, /, **fields: Field) -> None:
        self._size, self._fields = size, fields
        self._places = [
            (name, 8 * size - field.end, (1 << field.width) - 1, *field.coding)
            for name, field in fields.items()
        ]

    def __or__(self, other: Layout) -> Layout:
        """The fields of both."""
        return Layout(self._size, **self._fields, **other._fields)

    def read(self, word: int) -> dict[str, Any]:
        """The value of each field, by name."""
        return {name: decode(word >> shift & mask) for name, shift, mask, decode, _ in self._places}

    def write(self, record: object, unavailable: Mapping[str, int] | None = None) -> int:
        """The word that holds the record's attributes. Raises ValueError for one that does not fit.

        ``None`` is sent as code 0, unless ``unavailable`` has another code for that field.
        """
        word = 0
        for name, shift, mask, _, encode in self._places:
            value = getattr(record, name)
            if value is None:
                if unavailable:
                    word |= unavailable.get(name, 0) << shift
                continue
            try:
                code = encode(value)
                if not 0 <= code <= mask:
                    raise ValueError("it is out of range")
                word |= code << shift
            except (ValueError, OverflowError, TypeError) as error:
                raise ValueError(f"{name} cannot be {value!r}: {error}") from None
        return word


def _bit_number(place: str) -> int:
    byte, bit = place.split(".")
    return 8 * (int(byte) - 1) + int(bit)


def nearest(value: float) -> int:
    """Rounds halves up, where ``round`` would choose the even neighbour."""
    return math.floor(value + 0.5)


def number(place: str) -> Field:
    """An unsigned integer."""
    return Field(place, Coding(int, lambda value: value))


def flag(place: str) -> Field:
    """One bit as a bool."""
    return Field(place, Coding(bool, bool))


def choice(place: str, values: Iterable[Any]) -> Field:
    """One of the values, such as the members of an enum, listed in the order of their codes."""
    table = tuple(values)
    codes = {value: code for code, value in enumerate(table)}

    def encode(value: Any) -> int:
        if value not in codes:
            raise ValueError("it has no code")
        return codes[value]

    return Field(place, Coding(table.__getitem__, encode))


_DEGREES_PER_CODE = 360 / 2**24


def latitude(place: str) -> Field:
    """23 bits of two's complement. The poles share a code, which is read as north."""
    return _coordinate(place, 90)


def longitude(place: str) -> Field:
    """24 bits of two's complement."""
    return _coordinate(place, 180)


def _coordinate(place: str, limit_deg: int) -> Field:
    codes = round(2 * limit_deg / _DEGREES_PER_CODE)

    def decode(code: int) -> float:
        return (code - codes if 2 * code > codes else code) * _DEGREES_PER_CODE

    def encode(degrees: float) -> int:
        if not -limit_deg <= degrees <= limit_deg:
            raise ValueError(f"the range is -{limit_deg} to {limit_deg}")
        return nearest(degrees / _DEGREES_PER_CODE) % codes

    return Field(place, Coding(decode, encode))
