"""A model of an RTL-SDR's tuner and converter, perhaps behind an amplifier.

Its gains are an R820T's. Its noise figures are assumed, not measured, so the benchmark tries several.
"""

from dataclasses import dataclass

import numpy as np
from gnuradio.uat.recordings import encode_samples

# fmt: off
GAINS_DB = (
    0.0, 0.9, 1.4, 2.7, 3.7, 7.7, 8.7, 12.5, 14.4, 15.7, 16.6, 19.7, 20.7, 22.9, 25.4,
    28.0, 29.7, 32.8, 33.8, 36.4, 37.2, 38.6, 40.2, 42.1, 43.4, 43.9, 44.5, 48.0, 49.6,
)
# fmt: on
BEST_NOISE_FIGURE_DB = 3.5
AMPLIFIER_NOISE_FIGURE_DB = 1.0


def power(db):
    return 10 ** (db / 10)


@dataclass(frozen=True)
class Tuner:
    amplifier_db: float = 0
    thermal_dbfs: float = -33
    """The antenna's thermal noise at the converter, at the highest gain and with no amplifier."""
    converter_dbfs: float = -47
    """The converter's own noise, besides its rounding."""
    noise_figure_slope: float = 0.2
    """How many dB the tuner's noise figure rises for each dB of gain that is taken off."""

    def scale(self, gain_db):
        """From the antenna, where thermal noise has unit power, to the converter's full scale."""
        return power(self.thermal_dbfs + self.amplifier_db + gain_db - GAINS_DB[-1]) ** 0.5

    def samples(self, signal, noise, gain_db):
        """CU8, from the signal at the antenna and white noise of unit power."""
        tuner = power(BEST_NOISE_FIGURE_DB + self.noise_figure_slope * (GAINS_DB[-1] - gain_db))
        first = power(AMPLIFIER_NOISE_FIGURE_DB) if self.amplifier_db else 1
        cascade = first + (tuner - 1) / power(self.amplifier_db)  # Friis
        noise_power = cascade * self.scale(gain_db) ** 2 + power(self.converter_dbfs)
        return encode_samples(
            signal * np.float32(self.scale(gain_db)) + noise * np.float32(noise_power**0.5), "CU8"
        )
