"""The measurements on a single burst, before any limit is applied."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ._analyser import Capture, Excerpt
from ._bursts import Burst
from ._standard import BIT_S, Reals

EYE_PHASES = np.linspace(-0.625, 0.625, 21)
"""Where each bit's frequency is sampled, in bits from its centre."""
PULSE_BITS = 9
RAMP_BITS = 6
RESOLUTION_HZ = 100e3
_MARGIN_BITS = 48
_CLIPPED_SHARE = 0.12  # a burst that just reaches full scale has less


class Measured:
    """One burst, looked at closely. Powers are relative to its mean power."""

    def __init__(self, capture: Capture, burst: Burst) -> None:
        self.burst = burst
        margin_s = _MARGIN_BITS * BIT_S
        self._excerpt = Excerpt(capture, burst.time_s - margin_s, burst.end_s + margin_s, burst.dc)
        stored = capture.read(*(round(max(s, 0) * capture.sample_rate) for s in (burst.time_s, burst.end_s)))
        at_the_rails = np.abs(stored.view(np.float32)) >= 1 - capture.resolution
        self.is_clipped = bool(capture.resolution and at_the_rails.mean() > _CLIPPED_SHARE)
        self._fit_modulation()
        self._follow_power()
        outside_s = np.maximum(burst.time_s - self._excerpt.times_s, self._excerpt.times_s - burst.end_s)
        self._taper = np.sin(np.pi / 2 * np.clip(2 - 2 * outside_s / margin_s, 0, 1)) ** 2
        quiet = np.abs(self._excerpt.samples[outside_s > margin_s / 2]) ** 2
        # A median ignores a neighbour. Rounding adds noise to a burst even if silence stays silent.
        floor = max(np.median(quiet) / math.log(2), capture.resolution**2 / 6)
        # No more noise than the burst's own envelope shows, lest a carrier left on pass for it.
        active = np.abs(self._excerpt.samples[outside_s < 0])
        self.noise = float(max(min(floor, 3 * np.var(active)) / burst.power, 1e-12))

    def _fit_modulation(self) -> None:
        """Explain the frequency within each bit as a carrier plus a share of each bit nearby."""
        from scipy.integrate import trapezoid

        burst, edge = self.burst, PULSE_BITS // 2
        centres_s = burst.time_s + burst.bit_s * np.arange(edge, len(burst.bits) - edge)
        traces = self._excerpt.frequency().at(centres_s[:, None] + burst.bit_s * EYE_PHASES)
        self.bits = burst.bits[edge:-edge].astype(bool) ^ burst.mirrored
        self.windows = sliding_window_view((2.0 * burst.bits - 1) * (-1 if burst.mirrored else 1), PULSE_BITS)
        one_bit = np.abs(EYE_PHASES) <= 0.5
        mean_hz = trapezoid(traces[:, one_bit], EYE_PHASES[one_bit])

        # Noise is white in phase, not in frequency, so the fit is best made on the running sum.
        terms = np.cumsum(np.column_stack([np.ones(len(mean_hz)), self.windows]), axis=0)
        terms = np.column_stack([terms, np.ones(len(terms))])
        inverse = np.linalg.pinv(terms.T @ terms)
        fit = inverse @ (terms.T @ np.cumsum(mean_hz))
        covariance = inverse * np.var(np.cumsum(mean_hz) - terms @ fit)
        self.carrier_hz = float(fit[0])
        self.carrier_error_hz = math.sqrt(covariance[0, 0])
        self.index = float(2 * fit[1:-1].sum() * burst.bit_s)
        self.index_error = 2 * math.sqrt(max(covariance[1:-1, 1:-1].sum(), 0)) * burst.bit_s
        self.traces = traces - self.carrier_hz
        self.roughness = float(np.max(np.abs(mean_hz - self.carrier_hz - self.windows @ fit[1:-1]))) + 3e3

    def _follow_power(self) -> None:
        burst, power = self.burst, self._excerpt.power()
        self.from_start = (power.times_s - burst.time_s) / burst.bit_s + 0.5  # in bits
        self.from_end = (power.times_s - burst.end_s) / burst.bit_s
        half = 0.5e-6 / BIT_S  # each value is a mean over a microsecond, which must lie within its interval
        active = (self.from_start >= half) & (self.from_end <= -half)
        self.amplitudes = np.sqrt(power.values / max(power.values[active].min(), 1e-30))
        intervals = (
            (self.from_start >= -3 * RAMP_BITS) & (self.from_start <= -RAMP_BITS - half),
            (self.from_start >= -RAMP_BITS) & (self.from_start <= 0),
            active,
            (self.from_end >= 0) & (self.from_end <= RAMP_BITS),
            (self.from_end >= RAMP_BITS + half) & (self.from_end <= 3 * RAMP_BITS),
        )
        self.peaks = [self.amplitudes[interval].max() for interval in intervals]

    def spectrum(self, offsets_hz: Reals) -> Reals:
        """The share of the burst's power within 100 kHz around each offset."""
        powers = np.abs(np.fft.fftshift(np.fft.fft(self._excerpt.samples * self._taper))) ** 2
        bins_hz = np.fft.fftshift(np.fft.fftfreq(len(powers), 1 / self._excerpt.rate))
        below = np.cumsum(powers / powers.sum())
        upper, lower = (np.interp(offsets_hz + side * RESOLUTION_HZ / 2, bins_hz, below) for side in (1, -1))
        return upper - lower
