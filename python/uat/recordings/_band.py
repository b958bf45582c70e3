"""How much of the channel a recording must hold, and what it costs if the band's edge cuts into it."""

from __future__ import annotations

import numpy as np

from .._errors import SettingsError
from ._samples import CHANNEL_HZ, HALF_WIDTH_HZ, HIGHEST_RATE, LOWEST_RATE

# The receiver's own limits, in lib/phy/front_end.
LOWEST_RECORDED_RATE = 1.024e6
LEAST_MARGIN_HZ = 300e3

# For an edge this far from 978 MHz, as benchmarks/band_edge.py measures it.
_COST_DB = {
    300e3: 6.6,
    350e3: 3.5,
    400e3: 2.0,
    450e3: 1.1,
    500e3: 0.6,
    550e3: 0.4,
    600e3: 0.2,
    650e3: 0.1,
    800e3: 0,
}
_LEAST_MEASURED_DB = 0.1


def covers(sample_rate: float, centre_hz: float) -> bool:
    """Whether the receiver takes such samples."""
    margin_hz = sample_rate / 2 - abs(CHANNEL_HZ - centre_hz)
    return LOWEST_RECORDED_RATE <= sample_rate <= HIGHEST_RATE and margin_hz >= LEAST_MARGIN_HZ


def check_coverage(name: str, sample_rate: float, centre_hz: float) -> None:
    """Refuse what `covers` does not."""
    if not covers(sample_rate, CHANNEL_HZ):
        raise SettingsError(
            f"{name}: the sample rate must be {LOWEST_RECORDED_RATE / 1e6:g} to {HIGHEST_RATE / 1e6:g} MS/s, "
            f"not {sample_rate / 1e6:.7g}"
        )
    if not covers(sample_rate, centre_hz):
        raise SettingsError(
            f"{name}: {sample_rate / 1e6:.7g} MS/s around {centre_hz / 1e6:.9g} MHz "
            "does not cover the channel at 978 MHz"
        )


def cost_of(sample_rate: float, centre_hz: float) -> str | None:
    """A warning, for a band that is narrower than a radio is asked for."""
    offset_hz = abs(CHANNEL_HZ - centre_hz)
    margins_hz = (sample_rate / 2 - offset_hz, sample_rate / 2 + offset_hz)
    if margins_hz[0] >= HALF_WIDTH_HZ and sample_rate >= LOWEST_RATE:
        return None
    cost_db = np.interp(margins_hz, list(_COST_DB), list(_COST_DB.values())).sum()
    amount = f"about {cost_db:.1f}" if cost_db >= _LEAST_MEASURED_DB else f"at most {_LEAST_MEASURED_DB}"
    return (
        f"at {sample_rate / 1e6:.7g} MS/s the band ends {margins_hz[0] / 1e3:.0f} kHz from 978 MHz, "
        f"which costs {amount} dB of sensitivity"
    )
