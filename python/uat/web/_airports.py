"""The airports that the map knows."""

from __future__ import annotations

import json
from pathlib import Path

_FILE = Path(__file__).resolve().parent / "static" / "data" / "airports.json"


def places() -> dict[str, tuple[float, float]]:
    """Latitude and longitude by identifier."""
    return {name: (latitude, longitude) for name, _, latitude, longitude, _ in json.loads(_FILE.read_bytes())}
