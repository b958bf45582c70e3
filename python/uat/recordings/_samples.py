"""The four sample formats, under dump978's names."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import SettingsError

Samples = NDArray[np.complex64]

CHANNEL_HZ = 978e6
DEFAULT_RATE = 2_083_334.0
LOWEST_RATE = 2e6
HIGHEST_RATE = 20e6
HALF_WIDTH_HZ = 0.65e6  # holds 99 % of a burst's power


class SampleFormat(NamedTuple):
    """How I and Q are stored. A stored number stands for ``(number - zero) / full_scale``."""

    component: str
    zero: float
    full_scale: float
    sigmf: str

    @property
    def size(self) -> int:
        """Bytes in a complex sample."""
        return 2 * np.dtype(self.component).itemsize


FORMATS = {
    "CU8": SampleFormat("u1", 127.5, 128, "cu8"),
    "CS8": SampleFormat("i1", 0, 128, "ci8"),
    "CS16H": SampleFormat("i2", 0, 32768, "ci16_le"),
    "CF32H": SampleFormat("f4", 0, 1, "cf32_le"),
}


def format_name(text: str) -> str:
    """The key in `FORMATS` for a name in any letter case, with or without its final H."""
    for name in (text.upper(), text.upper() + "H"):
        if name in FORMATS:
            return name
    raise ValueError(f"the sample format must be CU8, CS8, CS16H or CF32H, not {text!r}")


def encode_samples(samples: Samples, format: str) -> bytes:
    """Samples as they are stored. The integer formats round, and clip at full scale."""
    layout = FORMATS[format_name(format)]
    numbers = np.ascontiguousarray(samples, np.complex64).view(np.float32)
    if layout.component != "f4":
        limits = np.iinfo(layout.component)
        numbers = np.rint(numbers * layout.full_scale + layout.zero).clip(limits.min, limits.max)
    return numbers.astype(layout.component, copy=False).tobytes()


def decode_samples(data: bytes, format: str) -> Samples:
    """Stored samples as complex numbers. Part of a sample at the end is left out."""
    layout = FORMATS[format_name(format)]
    numbers = np.frombuffer(data, layout.component, len(data) // layout.size * 2).astype(np.float32)
    if layout.component != "f4":
        numbers -= layout.zero
        numbers /= layout.full_scale
    return numbers.view(np.complex64)


def check_band(name: str, sample_rate: float, centre_hz: float) -> None:
    """Refuse a radio whose rate is out of range, or whose band does not hold the whole channel."""
    if not LOWEST_RATE <= sample_rate <= HIGHEST_RATE:
        raise SettingsError(f"{name}: the sample rate must be 2 to 20 MS/s, not {sample_rate / 1e6:.7g}")
    if not abs(CHANNEL_HZ - centre_hz) + HALF_WIDTH_HZ <= sample_rate / 2:
        raise SettingsError(
            f"{name}: {sample_rate / 1e6:.7g} MS/s around {centre_hz / 1e6:.9g} MHz "
            "does not cover the channel at 978 MHz"
        )
