"""Which traffic a pilot's attention is drawn to."""

from __future__ import annotations

from dataclasses import dataclass

from ..geodesy import NAUTICAL_MILE_M

LONGEST_RANGE_NM = 50
GREATEST_HEIGHT_FT = 50_000


@dataclass(frozen=True)
class AlertZone:
    """A cylinder about the receiver. With no range there are no alerts."""

    range_nm: float = 2.0
    height_ft: float = 1200.0
    """Above, and below."""

    def __post_init__(self) -> None:
        if not 0 <= self.range_nm <= LONGEST_RANGE_NM:
            raise ValueError(f"the alert's range is from 0 to {LONGEST_RANGE_NM} NM, not {self.range_nm}")
        if not 0 <= self.height_ft <= GREATEST_HEIGHT_FT:
            raise ValueError(f"the alert's height is from 0 to {GREATEST_HEIGHT_FT} ft, not {self.height_ft}")

    def holds(self, distance_m: float, above_ft: float | None) -> bool:
        """A target of unknown height may be at ours."""
        return distance_m < self.range_nm * NAUTICAL_MILE_M and abs(above_ft or 0) <= self.height_ft
