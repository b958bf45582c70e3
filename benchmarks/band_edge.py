"""Measures what it costs when the edge of the recorded band cuts into the channel.

./run python3 benchmarks/band_edge.py [--messages N]

Long messages and white noise pass through a model of a radio's filter, which is 6 dB down at 100 kHz inside
each edge of the band, and are then sampled. The cost is how much stronger they must be for 90 % to get
through than in the middle of a band of 4 MS/s. python/uat/recordings/_band.py quotes these figures.
"""

import argparse

import numpy as np
from gnuradio.uat import _phy
from scipy import signal

OVERSAMPLED = 4
SPACING_S = 0.001
FILTER_INSIDE_HZ, FILTER_TRANSITION_HZ, FILTER_STOP_DB = 100e3, 400e3, 60
TUNING_ERROR_HZ = 20e3
WANTED_SHARE = 0.9
OFF_CENTRE_RATE = 2.4e6
MARGINS_HZ = (650e3, 600e3, 550e3, 500e3, 450e3, 400e3, 350e3, 300e3)
LOW_RATES = (1.8e6, 1.4e6, 1.024e6)


def scene(rate, offset_hz, count):
    """The payloads, and as sampled, their bursts and the noise at an Eb/N0 of 0 dB."""
    rng, fine_rate = np.random.default_rng(1), rate * OVERSAMPLED
    payloads = [b"\x08" + rng.bytes(33) for _ in range(count)]
    bursts = np.zeros(round((count + 4) * SPACING_S * fine_rate), np.complex64)
    for n, payload in enumerate(payloads):
        position = (n + 2 + rng.random() / 4) * SPACING_S * fine_rate
        carrier_hz = offset_hz + rng.uniform(-TUNING_ERROR_HZ, TUNING_ERROR_HZ)
        _phy.add_burst(bursts, _phy.encode(payload), fine_rate, position, 1, rng.uniform(0, 6.3), carrier_hz)
    noise = rng.normal(0, (fine_rate / _phy.BIT_RATE / 2) ** 0.5, 2 * len(bursts)).view(complex)
    length, beta = signal.kaiserord(FILTER_STOP_DB, FILTER_TRANSITION_HZ / (fine_rate / 2))
    taps = signal.firwin(length, rate / 2 - FILTER_INSIDE_HZ, window=("kaiser", beta), fs=fine_rate)
    return payloads, *(signal.upfirdn(taps, part, down=OVERSAMPLED) for part in (bursts, noise))


def threshold_db(rate, offset_hz, count):
    payloads, bursts, noise = scene(rate, offset_hz, count)
    low, high = 0.0, 32.0
    while high - low > 0.05:
        level = (low + high) / 2
        samples = (1e-3 * (bursts * 10 ** (level / 20) + noise)).astype(np.complex64)
        receiver = _phy.Receiver(rate, "CF32H", offset_hz)
        heard = {message.payload for message in receiver.push(samples) + receiver.finish()}
        enough = len(heard.intersection(payloads)) >= WANTED_SHARE * count
        low, high = (low, level) if enough else (level, high)
    return high


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--messages", type=int, default=1000, help="at each level (1000)")
    count = parser.parse_args().messages
    best = threshold_db(4e6, 0, count)
    print("| Sample rate, MS/s | From 978 MHz to the nearer edge, kHz | Cost, dB |\n|---|---|---|")
    cases = [(rate, rate / 2) for rate in LOW_RATES] + [(OFF_CENTRE_RATE, hz) for hz in MARGINS_HZ]
    for rate, margin_hz in cases:
        cost = threshold_db(rate, rate / 2 - margin_hz, count) - best
        print(f"| {rate / 1e6:g} | {margin_hz / 1e3:g} | {cost:.1f} |", flush=True)


if __name__ == "__main__":
    main()
