"""Lists each burst that dump978-fa hears and uat_rx.py does not, among random transmitters, tuners and noise.

./run python3 benchmarks/misses.py --dump978 PATH [--rounds N] [--backgrounds FILE.cu8 ...]

Each round is one radio at one site, and follows from its seed alone. It fails if a message is false or
repeated, or if over 1 % of dump978-fa's are missed.
"""

import argparse
import sys
import tempfile
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path

import _receivers
import _scenes
import numpy as np
from _interferers import INTERFERERS, tone
from _receivers import DUMP978_RATE as RATE
from gnuradio.uat import _phy
from gnuradio.uat.recordings import encode_samples
from scipy.signal import butter, lfilter, resample_poly

SECONDS = 0.5
OVERSAMPLING = 4
MARGIN_S = 40e-6  # around a burst, for its ramps and its echo
MOST_MISSED = 0.01


def sometimes(random, chance, value, otherwise=0.0):
    return value if random.random() < chance else otherwise


@dataclass(frozen=True)
class Transmitter:
    kind: str
    level_db: float
    index: float
    pulse: str
    rolloff: float
    offset_hz: float
    rate_error_ppm: float
    ramp_bits: float
    pull_hz: float
    """How far off its carrier starts. It settles in `settling_us`."""
    settling_us: float
    linewidth_hz: float
    droop_db: float
    """How much power it loses during the burst."""
    echo_db: float
    echo_us: float

    @classmethod
    def draw(cls, random):
        uniform = random.uniform
        return cls(
            kind=str(random.choice(["basic", "long", "uplink", "empty"], p=[0.45, 0.45, 0.05, 0.05])),
            level_db=uniform(8, 55),
            index=sometimes(random, 0.5, uniform(0.45, 1.3), uniform(0.6, 0.75)),
            pulse=str(random.choice(["raised_cosine", "gaussian", "rectangular"])),
            rolloff=uniform(0.3, 1),
            offset_hz=uniform(-1, 1) * sometimes(random, 0.3, 120e3, 21e3),
            rate_error_ppm=uniform(-1, 1) * sometimes(random, 0.2, 200, 20),
            ramp_bits=uniform(0.5, 6),
            pull_hz=sometimes(random, 0.3, uniform(-150e3, 150e3)),
            settling_us=uniform(10, 200),
            linewidth_hz=sometimes(random, 0.4, 10 ** uniform(2, 4.3)),
            droop_db=sometimes(random, 0.3, uniform(-3, 8)),
            echo_db=sometimes(random, 0.5, uniform(-25, -2), -200),
            echo_us=10 ** uniform(-1.3, 1.3),
        )

    def burst(self, payload, random, ppm):
        """At the radio's rate, with an amplitude of one, between margins."""
        rate, frame = OVERSAMPLING * RATE, _phy.interleave(_phy.encode(payload))
        count = int(((_phy.SYNC_BITS + 8 * len(frame)) / _phy.BIT_RATE + 2 * MARGIN_S) * rate)
        samples = np.zeros(count, np.complex64)
        position = MARGIN_S / 2 * rate + random.uniform(0, 2 * OVERSAMPLING)
        carrier = (1, random.uniform(0, 7), self.offset_hz - 978 * ppm)  # amplitude, phase and offset
        shape = {"ramp_bits": self.ramp_bits, "pulse": self.pulse, "rolloff": self.rolloff}
        _phy.add_burst(
            samples,
            frame,
            rate,
            position,
            *carrier,
            self.index,
            bit_rate_error_ppm=self.rate_error_ppm - ppm,
            **shape,
        )
        settling_hz = self.pull_hz * np.exp(-np.arange(count) / (self.settling_us * 1e-6 * rate))
        jitter_hz = random.normal(0, (self.linewidth_hz * rate / (2 * np.pi)) ** 0.5, count)
        samples = (
            samples * tone(settling_hz + jitter_hz, count, rate) * np.logspace(0, -self.droop_db / 20, count)
        )
        echo = 10 ** (self.echo_db / 20) * np.exp(7j * random.random())
        return resample_poly(
            samples + echo * np.roll(samples, round(self.echo_us * 1e-6 * rate)), 1, OVERSAMPLING
        )


@dataclass(frozen=True)
class Site:
    """A radio, and what it hears besides bursts."""

    format: str
    noise_dbfs: float
    ppm: float
    dc_db: float
    image_db: float
    cutoff_hz: float
    """Of an analogue filter, whose delay is not flat."""
    compresses: bool
    """Whether its amplifier saturates softly before its converter clips."""
    background: Path | None
    interferer: str | None
    interferer_db: float
    """Beside that interferer's usual level."""
    crowded: bool
    """Whether bursts may overlap."""

    @classmethod
    def draw(cls, random, backgrounds):
        uniform, format = random.uniform, str(random.choice(["CU8", "CU8", "CS8", "CS16H", "CF32H"]))
        return cls(
            format=format,
            noise_dbfs=uniform(-50 if format in ("CU8", "CS8") else -70, -2),
            ppm=uniform(-1, 1) * sometimes(random, 0.4, 100, 2),
            dc_db=uniform(-30, 15),
            image_db=uniform(-50, -15),
            cutoff_hz=sometimes(random, 0.5, uniform(450e3, 1e6)),
            compresses=bool(random.random() < 0.3),
            background=sometimes(random, 0.5, random.choice(backgrounds or [None]), None),
            interferer=sometimes(random, 0.5, str(random.choice(list(INTERFERERS))), None),
            interferer_db=uniform(-15, 5),
            crowded=bool(random.random() < 0.2),
        )

    def noise(self, random):
        scene = _scenes.Scene(
            _scenes.Conditions(seed=random.integers(1 << 32), background=self.background), SECONDS
        )
        if self.interferer:
            make, level = INTERFERERS[self.interferer]
            scene.fixed += scene.amplitude(level + self.interferer_db) * make(random, len(scene.fixed), RATE)
        return scene

    def record(self, samples):
        if self.cutoff_hz:
            samples = lfilter(*butter(5, self.cutoff_hz, fs=RATE), samples)
        samples = (
            samples + 10 ** (self.image_db / 20) * samples.conj() + 10 ** (self.dc_db / 20) * (0.6 + 0.8j)
        )
        samples = samples * 10 ** (self.noise_dbfs / 20)
        if self.compresses:
            samples = samples / np.sqrt(1 + np.abs(samples) ** 2)
        return encode_samples(samples, self.format)


def draw_round(seed, backgrounds):
    """The site, its recording, and each payload's time and transmitter."""
    random = np.random.default_rng(seed)
    site = Site.draw(random, backgrounds)
    scene, sent, time_s = site.noise(random), {}, 1e-3
    while time_s < SECONDS - 0.02:
        transmitter = Transmitter.draw(random)
        payload = _scenes.random_payload(random, transmitter.kind)
        burst, first = transmitter.burst(payload, random, site.ppm), int(time_s * RATE)
        scene.fixed[first : first + len(burst)] += scene.amplitude(transmitter.level_db) * burst
        sent[payload] = (time_s + MARGIN_S / 2, transmitter)
        time_s += random.uniform(0, 1.5e-3) + (0 if site.crowded else len(burst) / RATE)
    return site, site.record(scene.fixed), sent


def describe(values):
    words = (
        f"{key}={f'{value:.4g}' if isinstance(value, float) else value}"
        for key, value in asdict(values).items()
    )
    return " ".join(words)


def play_round(seed, options, path):
    site, recording, sent = draw_round(seed, options.backgrounds)
    path.write_bytes(recording)
    ours = _receivers.payloads_heard(_receivers.receiver(path, site.format, RATE))
    theirs = (
        _receivers.payloads_heard(_receivers.dump978(options.dump978)(path, site.format, RATE)).keys() & sent
    )
    missed, wrong = theirs - ours.keys(), ours.total() - len(ours.keys() & sent)
    if missed or wrong:
        print(
            f"seed {seed}: {len(missed)} of {len(theirs)} missed, {wrong} false or repeated: {describe(site)}"
        )
        for time_s, transmitter in sorted((sent[payload] for payload in missed), key=lambda entry: entry[0]):
            print(f"    at {time_s:.6f} s: {describe(transmitter)}", flush=True)
        if options.keep:
            (options.keep / f"{seed}.{site.format.lower()}").write_bytes(recording)
    return Counter(
        sent=len(sent), ours=ours.total() - wrong, theirs=len(theirs), missed=len(missed), wrong=wrong
    )


def main(path):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    _receivers.add_options(parser, background=False)
    parser.add_argument("--rounds", type=int, default=100, help="of about 400 bursts each")
    parser.add_argument(
        "--backgrounds", type=Path, nargs="+", metavar="FILE", help="CU8 recordings of real noise"
    )
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save the rounds that have a miss here")
    options = parser.parse_args()
    if not options.dump978:
        parser.error("--dump978 is required")
    totals = Counter()
    for seed in range(options.seed, options.seed + options.rounds):
        totals.update(play_round(seed, options, path))
    print(
        "{sent} bursts: dump978-fa heard {theirs}, and uat_rx.py {ours}. It missed {missed} of dump978-fa's, "
        "and gave {wrong} false or repeated.".format_map(totals)
    )
    return totals["wrong"] > 0 or totals["missed"] > MOST_MISSED * totals["theirs"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        sys.exit(main(Path(directory) / "samples"))
