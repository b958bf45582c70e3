"""How well the receiver is doing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Health:
    """Figures for the last few seconds of signal, and totals. Whatever is unknown is ``None``."""

    downlinks_per_s: float = 0.0
    uplinks_per_s: float = 0.0
    noise_dbfs: float | None = None
    clipped_fraction: float | None = None
    """The share of samples at full scale, from 0 to 1."""
    ppm_error: float | None = None
    """How fast the radio's crystal runs, judged by the carrier offsets of what it hears."""
    advice: str | None = None
    """What to do about the gain, if anything."""
    totals: Mapping[str, float] = field(default_factory=dict)
    """``downlinks``, ``uplinks``, ``dropped``, and the counters of the source and the receiver."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """Remarks from other parts, such as ``{"clock": "locked to 3 stations"}``."""
