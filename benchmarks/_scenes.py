"""Simulated radio scenes, from the module's own modulator. Levels are Eb/N0 in dB."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from _interferers import INTERFERERS
from gnuradio.uat import _phy
from gnuradio.uat.message import PAYLOAD_BYTES
from gnuradio.uat.recordings import decode_samples, encode_samples
from scipy.signal import resample_poly

NOISE_DBFS = {"CU8": -28, "CS16H": -55}
MSO_S = 250e-6
MARGIN_S = 20e-6  # around a burst, for its ramps, its echo and the radio's filter
DETUNING_HZ = 21e3  # a transmitter's 20 ppm, and some Doppler shift


@dataclass(frozen=True)
class Conditions:
    rate: float = 2083334
    clock_ppm: float = 0
    """The error of the receiver's crystal, which both tunes it and times its samples."""
    rough: bool = False
    """Each transmitter has its own index, pulse and echo, and the radio has a DC offset."""
    seed: int = 1
    background: Path | None = None
    """A CU8 recording that takes the place of white noise."""


def real_noise(path, count, random):
    """A recording, looped from a random place, and scaled so that its quiet moments have unit power.

    Those are the lower quartile of its stretches of 16 samples, which in white noise have 0.82 of the mean.
    """
    samples = decode_samples(path.read_bytes(), "CU8")
    stretches = np.abs(samples - samples.mean())[: len(samples) // 16 * 16].reshape(-1, 16) ** 2
    quiet = np.quantile(stretches.mean(axis=1), 0.25) / 0.82
    return np.resize(np.roll(samples, random.integers(len(samples))), count) / np.float32(quiet**0.5)


def random_payload(random, kind):
    """Besides the three kinds of message there is ``empty``: an uplink that is zero after its header."""
    if kind == "empty":
        return random.bytes(8).ljust(PAYLOAD_BYTES["uplink"], b"\0")
    first_byte = {"basic": 0, "long": 1 << 3, "uplink": random.integers(256)}[kind]
    return bytes([first_byte]) + random.bytes(PAYLOAD_BYTES[kind] - 1)


class Scene:
    """Noise of unit power, bursts and interference. ``swept`` is the part that a sweep's level scales."""

    def __init__(self, conditions, seconds):
        self.conditions, self.seconds = conditions, seconds
        self.random = np.random.default_rng(conditions.seed)
        count = round(seconds * conditions.rate)
        self.fixed = self.random.standard_normal(2 * count, np.float32).view(np.complex64) * 0.5**0.5
        if conditions.background:
            self.fixed = real_noise(conditions.background, count, self.random)
        self.fixed += 1j * conditions.rough
        self.swept = np.zeros(count, np.complex64)
        self.payloads = {"swept": set(), "fixed": set()}

    def recording(self, level, format):
        samples = self.fixed + self.swept * 10 ** (level / 20)
        return encode_samples(samples * 10 ** (NOISE_DBFS[format] / 20), format)

    def amplitude(self, level):
        return (10 ** (level / 10) * _phy.BIT_RATE / self.conditions.rate) ** 0.5

    def add_burst(self, kind, time_s, level=0, part="swept"):
        """Made at a multiple of the sample rate, then filtered down as a radio would."""
        rate, ppm = self.conditions.rate, self.conditions.clock_ppm
        payload = random_payload(self.random, kind)
        frame = _phy.interleave(_phy.encode(payload))
        self.payloads[part].add(payload)

        factor = min(4, int(_phy.MAX_SAMPLE_RATE / rate))
        first = int((time_s - MARGIN_S) * rate)
        count = int(((_phy.SYNC_BITS + 8 * len(frame)) / _phy.BIT_RATE + 2 * MARGIN_S) * rate)
        wide = np.zeros(count * factor, np.complex64)
        looks = {
            "carrier_offset_hz": self.random.uniform(-DETUNING_HZ, DETUNING_HZ) - 978 * ppm,
            "bit_rate_error_ppm": self.random.uniform(-1, 1) * (20 if kind in ("basic", "long") else 2) - ppm,
            **self._transmitter(),
        }
        for delay_s, gain_db in self._paths():
            position = ((time_s + delay_s) * rate - first) * factor
            amplitude, phase = self.amplitude(level + gain_db), self.random.uniform(0, 2 * np.pi)
            _phy.add_burst(wide, frame, rate * factor, position, amplitude, phase, **looks)
        getattr(self, part)[first : first + count] += resample_poly(wide, 1, factor)

    def _transmitter(self):
        if not self.conditions.rough:
            return {}
        pulse = self.random.choice(["raised_cosine", "gaussian"])
        return {
            "index": self.random.uniform(0.6, 0.75),
            "pulse": pulse,
            "rolloff": self.random.uniform(0.4, 1),
        }

    def _paths(self):
        echo = (self.random.uniform(0, 2e-6), self.random.uniform(-20, -10))
        return [(0, 0), echo] if self.conditions.rough else [(0, 0)]

    def add_aircraft(self, second, mso, level, delay_s=0):
        kind = "basic" if self.random.random() < 0.4 else "long"
        self.add_burst(kind, second + 6e-3 + mso * MSO_S + delay_s, level)

    def add_uplink(self, second, slot, level):
        self.add_burst("uplink", second + 6e-3 + 22 * slot * MSO_S, level)


def train(conditions, kind):
    """Bursts of one kind, well apart."""
    count, spacing_s = (800, 1e-3) if kind in ("basic", "long") else (200, 6e-3)
    scene = Scene(conditions, count * spacing_s + 0.1)  # dump978-fa never reads the end of a file
    for n in range(count):
        scene.add_burst(kind, (n + 1) * spacing_s + scene.random.uniform(0, 1e-4))
    return scene


def beside(conditions, kind, interferer):
    """A train of bursts, and one of the kinds of interference in ``_interferers``."""
    scene = train(conditions, kind)
    make, level = INTERFERERS[interferer]
    scene.fixed += scene.amplitude(level) * make(scene.random, len(scene.fixed), conditions.rate)
    return scene


def overlap(conditions):
    """Pairs of long messages within 100 us. The weaker is fixed at 18 dB; the level is the difference."""
    scene = Scene(conditions, 0.5)
    for time_s in np.arange(1, 401) * 1e-3:
        scene.add_burst("long", time_s, 18, "fixed")
        scene.add_burst("long", time_s + scene.random.uniform(-1e-4, 1e-4), 18)
    return scene


def noise(conditions):
    return Scene(conditions, 2)


def typical(conditions):
    """Each second 8 uplinks and 60 aircraft, from the level to 25 dB above it."""
    scene = Scene(conditions, 2)
    for second in range(2):
        for slot in range(0, 32, 4):
            scene.add_uplink(second, slot, scene.random.uniform(0, 25))
        for mso in scene.random.integers(752, 3952, 60):
            scene.add_aircraft(second, mso, scene.random.uniform(0, 25), scene.random.uniform(0, 5e-4))
    return scene


def capacity(conditions):
    """The load of DO-282B 2.2.10: each second 32 uplinks and 700 aircraft, none overlapping."""
    scene = Scene(conditions, 2)
    for second in range(2):
        for slot in range(32):
            scene.add_uplink(second, slot, 0)
        for mso in scene.random.choice(range(752, 3952, 2), 700, replace=False):
            scene.add_aircraft(second, mso, 0, scene.random.uniform(0, 5e-5))
    return scene


def dense(conditions):
    """2,200 aircraft spread evenly within 150 NM, with 3 dB of fading. The level is that from the rim."""
    scene = Scene(conditions, 2)
    for range_nm in 150 * np.sqrt(scene.random.uniform(0.001, 1, 2200)):
        for second in range(2):
            level = 20 * np.log10(150 / range_nm) + scene.random.normal(0, 3)
            scene.add_aircraft(second, scene.random.integers(752, 3952), level, range_nm * 6.18e-6)
    return scene
