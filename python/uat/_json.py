"""Reading what another program has sent, in JSON or between commas. Whatever is amiss is a ValueError."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

_LARGEST = 1e15
_DECIMAL = re.compile(r"[-+]?(?:[0-9]{1,12}(?:\.[0-9]*)?|\.[0-9]+)")


def json_object(text: str | bytes) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise ValueError("it is not a JSON object")
    return value


def json_number(fields: dict[str, Any], name: str, scale: float = 1) -> float | None:
    """A field that may be absent, times `scale`."""
    value = fields.get(name)
    if value is None:
        return None
    if type(value) not in (int, float) or not abs(value) < _LARGEST:
        raise ValueError(f"{name} is not a number")
    return float(value * scale)


def decimal(text: str) -> float | None:
    """A field that may be empty."""
    if text and not _DECIMAL.fullmatch(text):
        raise ValueError(f"{text[:20]!r} is not a number")
    return float(text) if text else None


def check_limits(values: Mapping[str, Any], limits: Mapping[str, tuple[float, float]]) -> None:
    """Refuse a value that nobody can have meant."""
    for name, (low, high) in limits.items():
        if (value := values.get(name)) is not None and not low <= value <= high:
            raise ValueError(f"{name} is {value:g}, which is not between {low:g} and {high:g}")
