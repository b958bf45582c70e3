"""What a vector signal analyser does to a piece of a recording: filter, then show frequency or power."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ._standard import BIT_S, Reals, Samples

SPAN_HZ = 3.255e6
"""The analyser's bandwidth for modulation measurements (DO-282B Table 2-71)."""
NARROW_HZ = 1.7e6
"""Just passes the modulation, for measurements that suffer more from noise than from distortion."""
_POINTS_PER_BIT = 24
_ROLLOFF = 0.15


class Capture(Protocol):
    """A recording that can be read anywhere."""

    @property
    def sample_rate(self) -> float: ...

    @property
    def channel_offset_hz(self) -> float:
        """Where 978 MHz lies in the samples."""

    @property
    def resolution(self) -> float:
        """The step between values of I or Q, or 0 for floating point."""

    def __len__(self) -> int: ...

    def read(self, start: int, stop: int, step: int = 1) -> Samples: ...


@dataclass(frozen=True)
class Trace:
    """A smooth function of time, in seconds from the recording's first sample."""

    times_s: Reals
    values: Reals

    def at(self, times_s: Reals) -> Reals:
        return np.interp(times_s, self.times_s, self.values)


class Excerpt:
    """A stretch of a recording, tuned to 978 MHz. Whatever lies beyond the recording's ends is silence."""

    def __init__(self, capture: Capture, start_s: float, stop_s: float, dc: complex = 0) -> None:
        from scipy.fft import next_fast_len

        self.rate = capture.sample_rate
        first = math.floor(start_s * self.rate)
        count = next_fast_len(math.ceil((stop_s - start_s) * self.rate) + 1, real=True)
        present = capture.read(max(first, 0), min(first + count, len(capture))) - dc
        self.times_s = (first + np.arange(count)) / self.rate
        self.samples: NDArray[np.complex128] = np.zeros(count, complex)
        self.samples[max(-first, 0) :][: len(present)] = present
        if capture.channel_offset_hz:
            self.samples *= np.exp(-2j * np.pi * capture.channel_offset_hz * self.times_s)

    def filtered(self, bandwidth_hz: float) -> NDArray[np.complex128]:
        if bandwidth_hz * (1 + _ROLLOFF) >= self.rate:
            return self.samples
        gain = _lowpass(np.fft.fftfreq(len(self.samples), 1 / self.rate), bandwidth_hz)
        return np.fft.ifft(np.fft.fft(self.samples) * gain)

    def frequency(self, bandwidth_hz: float = SPAN_HZ) -> Trace:
        """Instantaneous frequency in Hz.

        It is the phase that is interpolated, not the samples. The phase is the narrower of the two in
        frequency, so two samples a bit describe it well even where the signal's skirts are aliased.
        """
        samples = self.filtered(SPAN_HZ)
        steps = np.angle(samples * np.roll(samples, 1).conj())
        cycles = np.fft.rfftfreq(len(steps), 1.0)
        to_derivative = np.exp(1j * np.pi * cycles) / np.sinc(cycles)  # a step is a mean over one sample
        bandwidth_hz = min(bandwidth_hz, self.rate / (1 + _ROLLOFF))  # a sharp edge would ring
        spectrum = np.fft.rfft(steps) * to_derivative * _lowpass(cycles * self.rate, bandwidth_hz)
        factor = math.ceil(_POINTS_PER_BIT / (self.rate * BIT_S))
        values = np.fft.irfft(spectrum, factor * len(steps)) * (factor * self.rate / (2 * np.pi))
        return Trace(self.times_s[0] + np.arange(len(values)) / (factor * self.rate), values)

    def power(self) -> Trace:
        """Power in 2 MHz, averaged over a microsecond (DO-282B 2.4.2.5)."""
        width = round(1e-6 * self.rate)
        values = np.convolve(np.abs(self.filtered(2e6)) ** 2, np.full(width, 1 / width), "valid")
        return Trace(self.times_s[: len(values)] + (width - 1) / 2 / self.rate, values)


def _lowpass(frequencies_hz: Reals, bandwidth_hz: float) -> Reals:
    """The gain of a filter with raised-cosine edges."""
    edge = np.clip((2 * np.abs(frequencies_hz) / bandwidth_hz - 1) / _ROLLOFF, -1, 1)
    return np.asarray((1 - np.sin(np.pi / 2 * edge)) / 2)
