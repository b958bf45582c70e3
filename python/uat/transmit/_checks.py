"""Checks on values from a user. Each returns the value to use, or raises ValueError saying what it wants."""

from __future__ import annotations

import difflib
import numbers
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
Check = Callable[[Any], T]


def refusal(wanted: str, value: object) -> ValueError:
    try:
        shown = str(value).lower() if isinstance(value, bool) else reprlib.repr(value)
    except ValueError:  # an integer with more digits than Python will print
        shown = "such a huge number"
    return ValueError(f"must be {wanted}, not {shown}")


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a complaint about an unknown name."""
    names = sorted(known)
    close = difflib.get_close_matches(name[:40].lower(), names, n=1)
    return f"; did you mean {close[0]}?" if close else f"; known are {', '.join(names)}"


def named(name: str, check: Check[T], value: object) -> T:
    """Check a value, putting its name into any complaint."""
    try:
        return check(value)
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None


def number(low: float, high: float) -> Check[float]:
    def check(value: Any) -> float:
        is_number = isinstance(value, (float, numbers.Real)) and not isinstance(value, bool)
        if is_number and low <= value <= high:
            return float(value)
        raise refusal(f"a number from {low:.10g} to {high:.10g}", value)

    return check


def integer(low: int, high: int) -> Check[int]:
    def check(value: Any) -> int:
        if isinstance(value, numbers.Integral) and not isinstance(value, bool) and low <= int(value) <= high:
            return int(value)
        raise refusal(f"a whole number from {low} to {high}", value)

    return check


def flag(value: Any) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise refusal("true or false", value)


def text(pattern: str, wanted: str) -> Check[str]:
    def check(value: Any) -> str:
        if isinstance(value, str) and re.fullmatch(pattern, value, re.DOTALL):
            return value
        raise refusal(wanted, value)

    return check


def one_of(names: Iterable[str]) -> Check[str]:
    known = {name.lower(): name for name in names}

    def check(value: Any) -> str:
        if isinstance(value, str) and value.lower() in known:
            return known[value.lower()]
        raise refusal(f"one of {', '.join(known.values())}", value)

    return check


def code(codes: Mapping[str, int]) -> Check[int]:
    """A code, given as a number or by its name."""
    name = one_of(codes)

    def check(value: Any) -> int:
        if isinstance(value, int) and not isinstance(value, bool) and value in codes.values():
            return value
        return codes[name(value)]

    return check


def list_of(check: Check[T], most: int, least: int = 0) -> Check[tuple[T, ...]]:
    def check_all(values: Any) -> tuple[T, ...]:
        if not isinstance(values, list | tuple) or not least <= len(values) <= most:
            raise refusal(f"a list of {least} to {most} items", values)
        return tuple(named(f"item {place}", check, value) for place, value in enumerate(values, 1))

    return check_all


def address(value: Any) -> int:
    """Six hexadecimal digits, or the number."""
    if isinstance(value, str) and re.fullmatch("[0-9A-Fa-f]{6}", value):
        return int(value, 16)
    if isinstance(value, int) and not isinstance(value, bool) and 0 <= value < 1 << 24:
        return value
    raise refusal('six hexadecimal digits such as "A1B2C3"', value)


latitude = number(-90, 90)
longitude = number(-180, 180)
altitude_ft = number(-1_500, 200_000)
degrees = number(-360, 360)
speed_kt = number(0, 5_000)
climb_fpm = number(-50_000, 50_000)
