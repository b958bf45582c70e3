"""What is known of one ground station."""

from __future__ import annotations

from typing import NamedTuple


class Station(NamedTuple):
    """A ground station, as its latest uplink described it. Its position is its identity."""

    latitude_deg: float
    longitude_deg: float
    position_valid: bool
    utc_coupled: bool
    tisb_site_id: int
    slot_id: int
    level_dbfs: float | None
    messages: int
    last_ns: int
    """When it was last heard."""
