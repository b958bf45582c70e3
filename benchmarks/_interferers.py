"""What else a radio hears near 978 MHz. Each function gives `count` samples whose power, or peak, is one."""

from functools import partial

import numpy as np
from scipy.signal import lfilter


def tone(hz, count, rate):
    return np.exp(2j * np.pi * np.cumsum(np.broadcast_to(hz, count)) / rate)


def aside(random, nearest_hz, furthest_hz):
    return random.uniform(nearest_hz, furthest_hz) * random.choice((-1, 1))


def band_noise(random, width_hz, count, rate):
    spectrum = random.standard_normal(2 * count).view(complex)
    samples = np.fft.ifft(spectrum * (np.abs(np.fft.fftfreq(count, 1 / rate)) <= width_hz / 2))
    return samples / samples.std()


def dme(random, count, rate):
    """3,600 pairs of pulses a second, on the channel: 3.5 us wide and 12 us apart."""
    samples, places = np.zeros(count, complex), np.arange(round(40e-6 * rate))
    for start in random.uniform(0, count - len(places), int(3600 * count / rate)):
        times_us = (places - start % 1) / rate * 1e6
        pair = sum(2 ** -(((times_us - centre) / 1.75) ** 2) for centre in (14, 26))
        samples[int(start) + places] += pair * np.exp(2j * np.pi * random.random())
    return samples


def carrier(random, count, rate):
    return tone(800e3, count, rate)


def pager(random, count, rate):
    """Four-level FSK at 3,200 baud, 100 to 250 kHz off the channel's centre."""
    levels = random.integers(4, size=int(count * 3200 / rate) + 1) * 3200 - 4800
    return tone(
        aside(random, 100e3, 250e3) + levels[(np.arange(count) * 3200 / rate).astype(int)], count, rate
    )


def broadcast(random, count, rate):
    """The image of an FM station, 600 to 700 kHz off."""
    sound = band_noise(random, 30e3, count, rate).real * 2**0.5
    return tone(aside(random, 600e3, 700e3) + 25e3 * sound, count, rate)


def neighbour(random, count, rate):
    """A digital signal that is 200 kHz wide, 750 to 900 kHz off."""
    return band_noise(random, 200e3, count, rate) * tone(aside(random, 750e3, 900e3), count, rate)


def spurs(random, count, rate):
    """Twelve harmonics of a switching power supply, across the channel."""
    first_hz, step_hz = random.uniform(-900e3, -750e3), random.uniform(130e3, 160e3)
    harmonics = (tone(first_hz + n * step_hz, count, rate) * np.exp(7j * random.random()) for n in range(12))
    return sum(harmonics) / 12**0.5


def keyed(make, random, count, rate):
    """On for 1 to 5 ms and off for as long, on a new frequency each time."""
    samples, start = np.zeros(count, complex), 0
    while start < count:
        on, off = (round(rate * seconds) for seconds in random.uniform(1e-3, 5e-3, 2))
        rise = 1 - np.exp(-np.minimum(np.arange(on), np.arange(on)[::-1]) / (5e-6 * rate))
        samples[start : start + on] = (make(random, on, rate) * rise)[: count - start]
        start += on + off
    return samples


def hump(random, count, rate):
    """The flicker noise of a direct-conversion tuner, within 15 kHz of its centre."""
    samples = lfilter(
        [1], [1, -np.exp(-2 * np.pi * 15e3 / rate)], random.standard_normal(2 * count).view(complex)
    )
    return samples / samples.std()


# Name: how to make it, and its level in dB on the scale of Eb/N0.
INTERFERERS = {
    "dme": (dme, 35),
    "carrier": (carrier, 30),
    "pager": (pager, 25),
    "broadcast": (broadcast, 20),
    "neighbour": (neighbour, 25),
    "spurs": (spurs, 14),
    "keyed-pager": (partial(keyed, pager), 25),
    "keyed-neighbour": (partial(keyed, neighbour), 25),
    "hump": (hump, 3),
}
