"""Reading JSON that another program has sent. Whatever is amiss is a ValueError."""

from __future__ import annotations

import json
from typing import Any

_LARGEST = 1e15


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
