"""A transmitter's signal: frequency, bit rate, index, eye, ramp, spectrum and parity."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ._analyser import SPAN_HZ, Capture
from ._bursts import Burst
from ._measured import EYE_PHASES, PULSE_BITS, RAMP_BITS, RESOLUTION_HZ, Measured
from ._results import Curve, Plot, Requirement, Row
from ._standard import BIT_RATE, BIT_S, FREQUENCY_TOLERANCE_HZ, Reals

_TOLERANCE_KHZ = FREQUENCY_TOLERANCE_HZ / 1e3
FREQUENCY = Requirement(
    "frequency", "Annex 10 12.1.2.2", "Carrier offset from 978 MHz", "kHz", -_TOLERANCE_KHZ, _TOLERANCE_KHZ, 2
)
AIR_BIT_RATE = Requirement("bit-rate", "Annex 10 12.4.1", "Bit rate error", "ppm", -20, 20, 1)
GROUND_BIT_RATE = Requirement("bit-rate", "Annex 10 12.4.1", "Bit rate error", "ppm", -2, 2, 1)
INDEX = Requirement("index", "Annex 10 12.4.2 a", "Modulation index", low=0.6, digits=2)
POLARITY = Requirement("polarity", "Annex 10 12.4.2 b", "Bursts with a one below the carrier", high=0, low=0)
EYE_HEIGHT = Requirement("eye-height", "Annex 10 12.4.3", "Vertical opening of the eye", "kHz", low=560)
EYE_WIDTH = Requirement(
    "eye-width", "Annex 10 12.4.3", "Horizontal opening of the eye", "µs", low=0.624, digits=3
)
RAMP_UP = Requirement(
    "ramp-up", "DO-282B 2.2.2.5 b", "Power until 6 bits before the burst", "dBc", high=-20, digits=1
)
FLATNESS = Requirement(
    "flatness", "DO-282B 2.2.2.5 c", "Range of power during the burst", "dB", high=4, digits=1
)
OVERSHOOT = Requirement(
    "overshoot", "DO-282B 2.2.2.5 d", "Highest power while ramping up or down", "dBc", high=4, digits=1
)
RAMP_DOWN = Requirement(
    "ramp-down", "DO-282B 2.2.2.5 e", "Power from 6 bits after the burst", "dBc", high=-20, digits=1
)
MASK = Requirement("mask", "Annex 10 12.1.2.3.3", "Margin under the spectrum mask", "dB", low=0, digits=1)
SYNC = Requirement("sync", "Annex 10 12.4.4", "Bursts with a wrong sync word", low=0, high=0)
PARITY = Requirement("parity", "Annex 10 12.4.4", "Bursts with wrong parity or interleaving", low=0, high=0)

_MOST_BITS = 60_000  # measured in detail, from bursts spread over the recording
_MASK_HZ = (0.5e6, 1e6, 2.25e6, 3.25e6)
_MASK_DB = (0, -18, -50, -60)
_SIGMAS = 3
_NOISE_PEAK = 5  # standard deviations that noise may reach, somewhere in all the bits measured
_CLEAN_EBN0 = 10**1.8  # from here up, the analyser makes no bit errors of its own


class Waveform:
    """The measurements on one transmitter's bursts.

    The worst burst counts. In a ``shared`` recording other transmitters may have spoilt some, so bursts
    that look disturbed are left out, and cannot fail a row unless they are most of them.
    """

    def __init__(self, capture: Capture, bursts: Sequence[Burst], shared: bool) -> None:
        self._capture, self._all, self._shared = capture, bursts, shared
        stride = math.ceil(sum(len(burst.bits) for burst in bursts) / _MOST_BITS)
        measured = [Measured(capture, burst) for burst in bursts[::stride]]
        if shared:
            typical = np.median([each.roughness for each in measured])
            measured = [each for each in measured if each.roughness <= 1.3 * typical]
        self._measured = measured
        self._noise = float(np.median([each.noise for each in measured]))
        self.ebn0_db = -10 * math.log10(self._noise * BIT_RATE / capture.sample_rate)

    def check(self) -> tuple[list[Row], list[Plot]]:
        eye, ramp, mask = self._eye(), self._ramp(), self._mask()
        rows = [
            self._frequency(),
            self._bit_rate(),
            self._index(),
            *eye[0],
            *ramp[0],
            *mask[0],
            *self._bits(),
        ]
        if any(each.is_clipped for each in self._measured):
            rows = [_despite_clipping(row) for row in rows]
        return rows, [*eye[1], *ramp[1], *mask[1]]

    def _frequency(self) -> Row:
        worst = max(self._measured, key=lambda each: abs(each.carrier_hz))
        doubt_khz = _SIGMAS * worst.carrier_error_hz / 1e3
        return FREQUENCY.judge(worst.carrier_hz / 1e3, doubt_khz, doubt_khz, "Against the recorder's clock.")

    def _bit_rate(self) -> Row:
        requirement = GROUND_BIT_RATE if self._all[0].kind == "uplink" else AIR_BIT_RATE
        bursts = [each.burst for each in self._measured if math.isfinite(each.burst.bit_s_error)]
        if not bursts:
            return requirement.not_tested("The bursts have too few transitions.")
        weights = np.array([(burst.bit_s_error / BIT_S * 1e6 + 0.01) ** -2 for burst in bursts])
        ppm = float(np.average([(BIT_S / burst.bit_s - 1) * 1e6 for burst in bursts], weights=weights))
        doubt = _SIGMAS / math.sqrt(weights.sum())
        return requirement.judge(ppm, doubt, doubt, "Against the recorder's clock.")

    def _index(self) -> Row:
        indices = np.array([each.index for each in self._measured])
        doubt = _SIGMAS * math.hypot(*(each.index_error for each in self._measured)) / len(indices)
        return INDEX.judge(float(indices.mean()), doubt, doubt)

    def _eye(self) -> tuple[list[Row], list[Plot]]:
        bits = np.concatenate([each.bits for each in self._measured])
        traces = np.concatenate([each.traces for each in self._measured])
        bandwidth_hz = min(SPAN_HZ, self._capture.sample_rate)
        noise_hz = math.sqrt(self._noise / self._capture.sample_rate * bandwidth_hz**3 / 24)
        raw = _openings(traces, bits)
        windows = np.concatenate([each.windows for each in self._measured])
        averaged = _openings(windows @ np.linalg.lstsq(windows, traces, rcond=None)[0], bits)

        # Noise can only close an eye. Where it may be to blame, the eye without it decides.
        loss_khz = 2 * _NOISE_PEAK * noise_hz / 1e3
        slope_khz_per_us = 400  # at the zero crossings of a slow but lawful transmitter
        rows = []
        for requirement, seen, smooth, loss in zip(
            (EYE_HEIGHT, EYE_WIDTH), raw, averaged, (loss_khz, loss_khz / slope_khz_per_us), strict=True
        ):
            row = requirement.judge(seen, above=loss)
            if row.verdict == "inconclusive":
                doubt = loss * math.sqrt(PULSE_BITS / len(bits))
                note = f"With the recording's noise averaged out. With it, {row.measured}."
                row = requirement.judge(smooth, doubt, doubt, note)
            rows.append(row)
        return rows, [_eye_plot(traces)]

    def _ramp(self) -> tuple[list[Row], list[Plot]]:
        # Noise in 2 MHz and over a microsecond, at its highest, as a share of the burst's amplitude.
        noise = math.sqrt(self._noise * min(1, 2e6 / self._capture.sample_rate)) * _NOISE_PEAK / 2
        ripple_db = 20 * math.log10((1 + noise) / max(1 - noise, 1e-3))
        peaks = [each.peaks for each in self._measured]
        before, rising, active, falling, after = np.quantile(peaks, 0.5 if self._shared else 1, axis=0)

        def skirt(requirement: Requirement, amplitude: float) -> Row:
            least_db = _decibels(max(amplitude - 2 * noise, 0)) - ripple_db
            note = "dBc is against the burst's lowest power."
            return requirement.judge(_decibels(amplitude), _decibels(amplitude) - least_db, note=note)

        rows = [
            skirt(RAMP_UP, before),
            FLATNESS.judge(_decibels(active), ripple_db, note="Each power class is 4 dB wide."),
            OVERSHOOT.judge(_decibels(max(rising, falling)), ripple_db),
            skirt(RAMP_DOWN, after),
        ]
        return rows, [_ramp_plot(self._measured[:16])]

    def _mask(self) -> tuple[list[Row], list[Plot]]:
        rate = self._capture.sample_rate
        reach_hz = min(_MASK_HZ[-1], (rate - RESOLUTION_HZ) / 2 - abs(self._capture.channel_offset_hz))
        wider = "The whole mask needs a recording of at least 6.6 MS/s."
        if reach_hz < 1.5e6:
            return [MASK.not_tested(wider)], []
        offsets_hz = np.linspace(-reach_hz, reach_hz, 651)
        spectrum = np.mean([each.spectrum(offsets_hz) for each in self._measured], axis=0)
        peak = spectrum[np.abs(offsets_hz) <= _MASK_HZ[0]].max()
        limit_db = np.interp(np.abs(offsets_hz), _MASK_HZ, _MASK_DB)

        def margin_db(powers: Reals) -> Reals:
            below = limit_db - 10 * np.log10(np.maximum(powers / peak, 1e-15))
            return np.where(np.abs(offsets_hz) > _MASK_HZ[0], below, np.inf)

        margins = margin_db(spectrum)
        without_noise = margin_db(spectrum - 2 * self._noise * RESOLUTION_HZ / rate).min()
        note = f"Least at {offsets_hz[margins.argmin()] / 1e6:+.2f} MHz, in 100 kHz."
        row = MASK.judge(margins.min(), above=without_noise - margins.min(), note=note)
        if reach_hz < _MASK_HZ[-1] and row.verdict == "pass":
            row = row._replace(verdict="inconclusive", note=f"Met out to ±{reach_hz / 1e6:.2f} MHz. {wider}")
        curves = [
            Curve("measured", offsets_hz / 1e6, 10 * np.log10(spectrum / peak + 1e-15)),
            Curve("mask", offsets_hz / 1e6, limit_db, "limit"),
        ]
        return [row], [Plot("Spectrum", "MHz from 978", "dB in 100 kHz", curves, (-90, 5))]

    def _bits(self) -> list[Row]:
        noisy = 10 ** (self.ebn0_db / 10) < _CLEAN_EBN0

        def count(requirement: Requirement, wrong: int) -> Row:
            excused = noisy or (self._shared and 2 * wrong < len(self._all))
            note = f"Of {len(self._all)}."
            if wrong and excused:
                note += " Noise or another transmitter may be to blame."
            return requirement.judge(wrong, below=wrong if excused else 0, note=note)

        mirrored = sum(burst.mirrored for burst in self._all)
        polarity = count(POLARITY, mirrored)
        if mirrored:
            polarity = polarity._replace(note=f"{polarity.note} A recorder that swaps I and Q does this too.")
        return [
            polarity,
            count(SYNC, sum(not burst.sync_is_right for burst in self._all)),
            count(PARITY, sum(not burst.parity_is_right for burst in self._all)),
        ]


def _despite_clipping(row: Row) -> Row:
    """Clipping closes the eye and widens the spectrum, and it hides changes of power."""
    hidden = row.key in (RAMP_UP.key, FLATNESS.key, OVERSHOOT.key, RAMP_DOWN.key)
    harmed = row.key in (EYE_HEIGHT.key, EYE_WIDTH.key, MASK.key) and row.verdict == "fail"
    if hidden or harmed:
        return row._replace(
            verdict="inconclusive", note="The recording is clipped: lower the recorder's gain."
        )
    return row


def _openings(traces: Reals, bits: NDArray[np.bool_]) -> tuple[float, float]:
    """The eye's height in kHz, and its width in microseconds at the carrier frequency."""
    ones, zeros = traces[bits].min(axis=0), traces[~bits].max(axis=0)
    height_khz = max(float(np.max(ones - zeros)) / 1e3, 0)
    phases = np.linspace(EYE_PHASES[0], EYE_PHASES[-1], 2001)
    is_open = np.interp(phases, EYE_PHASES, np.minimum(ones, -zeros)) > 0
    return height_khz, float(is_open.sum() * (phases[1] - phases[0]) * BIT_S * 1e6)


def _decibels(amplitude: float) -> float:
    return 20 * math.log10(max(amplitude, 1e-5))


def _eye_plot(traces: Reals) -> Plot:
    shown = np.pad(traces[:800] / 1e3, ((0, 0), (0, 1)), constant_values=np.nan)
    times_us = np.tile(np.append(EYE_PHASES, np.nan) * BIT_S * 1e6, len(shown))
    across, up = EYE_WIDTH.low / 2, EYE_HEIGHT.low / 2
    curves = [
        Curve("measured", times_us, shown.ravel(), "traces"),
        Curve("least opening", [-across, across, np.nan, 0, 0], [0, 0, np.nan, -up, up], "limit"),
    ]
    return Plot("Eye", "µs from the centre of a bit", "kHz from the carrier", curves, (-550, 550))


def _ramp_plot(measured: Sequence[Measured]) -> Plot:
    """Both ends of the bursts, with the middle left out."""
    shown, bits, levels = 2 * RAMP_BITS, [], []
    for each in measured:
        for position, shift in ((each.from_start, -shown), (each.from_end, shown)):
            near = np.abs(position) < shown
            bits += [position[near] + shift, [np.nan]]
            levels += [20 * np.log10(np.maximum(each.amplitudes[near], 1e-5)), [np.nan]]
    outer = shown + RAMP_BITS
    limit_bits = [-2 * shown, -outer, -outer, outer, outer, 2 * shown, np.nan, -shown, -shown, shown, shown]
    limit_db = [-20, -20, 4, 4, -20, -20, np.nan, -60, 0, 0, -60]
    curves = [
        Curve("measured", np.concatenate(bits), np.concatenate(levels)),
        Curve("limits", limit_bits, limit_db, "limit"),
    ]
    return Plot("Power", f"bits, with the burst shortened to ±{shown}", "dBc", curves, (-60, 10))
