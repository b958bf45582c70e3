"""The kinds of field that ADS-B has beyond plain numbers and flags."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .._bits import Coding, Field, choice, nearest, number
from ._values import AutopilotModes, MoreThan, Size


class _NegativeZero(int):
    """Zero sent with the sign bit set, which is kept so that it encodes to the same bits."""

    __slots__ = ()


def steps(place: str, step: float, *, start: int = 0, more_than: bool = False) -> Field:
    """Code 0 is unavailable and code 1 is ``start``.

    With ``more_than``, the top code is a MoreThan and values beyond either end are held there.
    """
    top = (1 << number(place).width) - 1
    values = [None, *(round(start + step * count, 1) for count in range(top))]
    if more_than:
        values[top] = MoreThan(start + step * (top - 1))

    def encode(value: float) -> int:
        code = nearest((value - start) / step) + 1
        if more_than:
            return min(max(code, 1), top)
        if not 1 <= code <= top:
            raise ValueError(f"the range is {start} to {values[top]:g}")
        return code

    return Field(place, Coding(values.__getitem__, encode))


def signed_steps(place: str, step: int) -> Field:
    """A sign bit, then a magnitude in steps whose top code is a MoreThan."""
    sign = 1 << (number(place).width - 1)
    exact, beyond = range(step, step * (sign - 2), step), step * (sign - 2)
    positive = [None, 0, *exact, MoreThan(beyond)]
    negative = [None, _NegativeZero(), *(-value for value in exact), MoreThan(-beyond)]

    def encode(value: float) -> int:
        code = min(nearest(abs(value) / step) + 1, sign - 1)
        is_negative = (value < 0 and code > 1) or isinstance(value, _NegativeZero)
        return code | sign if is_negative else code

    return Field(place, Coding((positive + negative).__getitem__, encode))


def direction(place: str) -> Field:
    """Nine bits for a whole turn."""
    return Field(place, Coding(lambda code: code * 360 / 512, lambda deg: nearest(deg * 512 / 360) % 512))


def optional_direction(place: str) -> Field:
    """Code 0 is unavailable, and the other 511 share a whole turn."""
    values = [None, *(code * 360 / 511 for code in range(511))]
    return Field(place, Coding(values.__getitem__, lambda deg: nearest(deg * 511 / 360) % 511 + 1))


def coarse(place: str, fine: Field) -> Field:
    """The high bits of a latitude or a longitude."""
    width = number(place).width
    dropped, (decode, encode) = fine.width - width, fine.coding
    return Field(
        place,
        Coding(
            lambda code: decode(code << dropped), lambda deg: nearest(encode(deg) / 2**dropped) % 2**width
        ),
    )


def signed_heading(place: str) -> Field:
    """A bit that says valid, a sign bit, and eight bits for half a turn."""
    valid, sign = 0x200, 0x100

    def decode(code: int) -> float | None:
        if not code & valid:
            return None
        magnitude = (code & 0xFF) * 180 / 256
        if code & sign:
            return 360 - magnitude if magnitude else -0.0
        return magnitude

    def encode(degrees: float) -> int:
        angle = math.remainder(degrees, 360)
        return (
            valid | (sign if math.copysign(1, angle) < 0 else 0) | min(nearest(abs(angle) * 256 / 180), 0xFF)
        )

    return Field(place, Coding(decode, encode))


def autopilot_modes(place: str) -> Field:
    """A bit that says valid, then one for each mode."""
    modes = [AutopilotModes(*(bit == "1" for bit in f"{code:05b}")) for code in range(32)]
    return choice(place, [None] * 32 + modes)


def size(place: str, bounds: Sequence[Size | None]) -> Field:
    """The first of the bounds that holds the size, or else the last."""

    def encode(actual: Size) -> int:
        length_m, width_m = actual
        for code, bound in enumerate(bounds):
            if bound and length_m <= bound.length_m and width_m <= bound.width_m:
                return code
        return len(bounds) - 1

    return Field(place, Coding(bounds.__getitem__, encode))


# The GPS antenna's offset starts with a bit for its axis, which each of these three includes.
_LONGITUDINAL = 0x20


def antenna_right(place: str) -> Field:
    """Steps of 2 m, up to 6 m on either side."""
    values = [None, -2, -4, -6, 0, 2, 4, 6] + [None] * 8
    return Field(
        place,
        Coding(values.__getitem__, lambda metres: values.index(2 * min(max(nearest(metres / 2), -3), 3))),
    )


def antenna_aft(place: str) -> Field:
    """Steps of 2 m, from 2 m to 60 m."""
    values = [None] * (_LONGITUDINAL + 2) + list(range(2, 62, 2))
    return Field(
        place,
        Coding(values.__getitem__, lambda metres: values.index(2 * min(max(nearest(metres / 2), 1), 30))),
    )


def offset_applied(place: str) -> Field:
    """The longitudinal code that would mean 0 m."""
    values = [None] * (_LONGITUDINAL + 1) + [True] + [False] * 30
    return Field(place, Coding(values.__getitem__, lambda applied: _LONGITUDINAL + 1 if applied else 0))


# Three 16-bit words hold three base-40 digits each: the emitter category, then eight characters.
_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ *?!"
_PAIRS = [first + second for first in _ALPHABET for second in _ALPHABET]


def base_40(place: str) -> Field:
    """The emitter category and the eight characters, as a pair."""

    def decode(code: int) -> tuple[int, str]:
        category, first = divmod(code >> 32, 1600)
        text = _PAIRS[first]
        for word in (code >> 16 & 0xFFFF, code & 0xFFFF):
            text += _ALPHABET[word // 1600 % 40] + _PAIRS[word % 1600]
        return category % 40, text

    def encode(value: tuple[int, str]) -> int:
        category, text = value
        if not 0 <= category < 40:
            raise ValueError("an emitter category is from 0 to 39")
        if len(text) != 8 or text.strip(_ALPHABET):
            raise ValueError("an identifier is up to eight digits, capital letters and spaces")
        digits = [category, *map(_ALPHABET.index, text)]
        words = [1600 * digits[i] + 40 * digits[i + 1] + digits[i + 2] for i in (0, 3, 6)]
        return words[0] << 32 | words[1] << 16 | words[2]

    return Field(place, Coding(decode, encode))
