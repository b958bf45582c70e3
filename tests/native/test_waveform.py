"""The modulator's waveform against DO-282B 2.2.2."""

import numpy as np
import pytest
from gnuradio.uat import _phy

RATES = [8e6, 10e6, 12.5e6, 20e6]
LONG_BITS = 420


def long_burst(rate, seed=1, **options):
    """A long message, and each sample's time in bits after the centre of the first sync bit."""
    random = np.random.default_rng(seed)
    per_bit = rate / _phy.BIT_RATE
    position = 60 * per_bit + random.random()
    samples = np.zeros(int((LONG_BITS + 120) * per_bit), np.complex64)
    _phy.add_burst(samples, _phy.encode(random.bytes(34)), rate, position, **options)
    return samples, (np.arange(len(samples)) - position) / per_bit


def mask_margin_db(rate, **options):
    bursts = np.array([long_burst(rate, seed, **options)[0] for seed in range(20)])
    power = np.fft.fftshift((abs(np.fft.fft(bursts)) ** 2).mean(axis=0))
    offsets = abs(np.fft.fftshift(np.fft.fftfreq(len(power), 1 / rate)))
    power = np.convolve(power, np.ones(round(100e3 / rate * len(power))), "same")
    limit = np.interp(offsets, [0.5e6, 1e6, 2.25e6, 3.25e6], [0, -18, -50, -60])
    return (limit - 10 * np.log10(power / power.max()))[offsets >= 0.55e6].min()


@pytest.mark.parametrize("rate", RATES)
def test_spectrum_has_3_db_to_spare(rate):
    """2.2.2.6."""
    assert mask_margin_db(rate) >= 3


@pytest.mark.parametrize("spoilt", [{"pulse": "rectangular"}, {"ramp_bits": 0}, {"index": 1.2}])
def test_a_spoilt_spectrum_breaks_the_mask(spoilt):
    assert mask_margin_db(10e6, **spoilt) < 0


@pytest.mark.parametrize("rate", RATES)
def test_eye_is_open(rate):
    """2.2.2.4."""
    samples, bits = long_burst(rate)
    frequency = np.angle(samples[1:] * samples[:-1].conj()) * rate / (2 * np.pi)
    bits = (bits[1:] + bits[:-1]) / 2
    centres = np.interp(np.arange(LONG_BITS), bits, frequency)
    assert centres[centres > 0].min() - centres[centres < 0].max() >= 560e3
    for offset in (-0.325, 0.325):
        assert (np.interp(np.arange(LONG_BITS) + offset, bits, frequency) * centres > 0).all()


@pytest.mark.parametrize("rate", RATES)
def test_power_ramp(rate):
    """2.2.2.5."""
    samples, bits = long_burst(rate, amplitude=0.5)
    bits += 0.5  # from the reference time
    assert abs(samples[(bits >= 0) & (bits <= LONG_BITS)]) == pytest.approx(0.5, rel=1e-5)
    assert abs(samples).max() < 0.50001
    assert not samples[(bits < -6) | (bits > LONG_BITS + 6)].any()


def test_a_burst_is_placed_to_a_fraction_of_a_sample():
    frame = _phy.encode(bytes(range(8, 42)))
    early, late = np.zeros((2, 4096), np.complex64)
    _phy.add_burst(early, frame, 8e6, 100.0)
    _phy.add_burst(late, frame, 8e6, 100.3)
    shifted = np.fft.ifft(np.fft.fft(early) * np.exp(-2j * np.pi * 0.3 * np.fft.fftfreq(4096)))
    assert abs(late - shifted).max() < 0.002


@pytest.mark.parametrize(
    "samples", [np.zeros(9, complex), np.zeros(9, np.complex64)[::2], np.zeros((3, 3), np.complex64)]
)
def test_an_array_that_would_be_copied_is_refused(samples):
    with pytest.raises(ValueError, match="complex64"):
        _phy.add_burst(samples, bytes(30), 2e6, 0)
