"""Figures of the link that all the benches use.

The bench states the standard for itself, so that it does not inherit a mistake from what it tests.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..message import Kind

Samples = NDArray[np.complex64]
Reals = NDArray[np.float64]

CARRIER_HZ = 978e6
BIT_S = 0.96e-6
BIT_RATE = 1 / BIT_S
FREQUENCY_TOLERANCE_HZ = 20e-6 * CARRIER_HZ
TIME_TOLERANCE_NS = 500

SYNC_BITS = 36
ADSB_SYNC = 0xEACDDA4E2
UPLINK_SYNC = 0x153225B1D
FRAME_BYTES: dict[Kind, int] = {"basic": 30, "long": 48, "uplink": 552}

MSO_S = 250e-6
MSOS_PER_SECOND = 4000
MSO_ZERO_S = 6e-3
FIRST_ADSB_MSO = 752
ADSB_MSOS = 3200
SLOTS = 32
MSOS_PER_SLOT = 22

SENSITIVITY_DBM: dict[Kind, int] = {"basic": -94, "long": -93, "uplink": -91}
SENSITIVITY_CLAUSES: dict[Kind, str] = {
    "long": "DO-282B 2.2.8.2.1.1",
    "basic": "DO-282B 2.2.8.2.1.2",
    "uplink": "DO-282B 2.2.8.2.1.3",
}
THERMAL_NOISE_PER_BIT_DBM = -113.8
"""kT at 290 K times the bit rate: the level that gives an Eb/N0 of 0 dB in a perfect receiver."""


def burst_bits(kind: Kind) -> int:
    return SYNC_BITS + 8 * FRAME_BYTES[kind]


def mso_time_s(mso: float) -> float:
    """When in the second a message start opportunity has the centre of its first bit."""
    return MSO_ZERO_S + MSO_S * mso


def word_bits(word: int) -> NDArray[np.uint8]:
    """The bits of a sync word, in the order sent."""
    return np.array([word >> shift & 1 for shift in reversed(range(SYNC_BITS))], np.uint8)
