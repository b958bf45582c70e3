"""A trajectory change report under plain names, for the formats that list every field."""

from __future__ import annotations

from typing import Any

from ..adsb import Downlink, TrajectoryChange

TITLE = "Trajectory change (guidance, not standard)"
COLUMNS = {name: f"guidance_tc_{name}" for name in TrajectoryChange._fields}
_DIGITS = {"latitude_deg": 4, "longitude_deg": 4}


def fields(downlink: Downlink) -> dict[str, Any]:
    """Those that are available, without the digits that mean nothing."""
    every = downlink.trajectory_change._asdict() if downlink.trajectory_change else {}
    return {
        name: round(value, _DIGITS.get(name, 1)) if isinstance(value, float) else value
        for name, value in every.items()
        if value is not None
    }
