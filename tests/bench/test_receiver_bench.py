"""Our receiver passes every row, and a receiver that is spoilt in one way fails that row."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from gnuradio.uat import _phy
from gnuradio.uat.bench import _processing, _reception
from gnuradio.uat.bench._devices import FLOAT_FULL_SCALE_DBM, Heard, OwnReceiver
from gnuradio.uat.bench._stimulus import Carrier, Dme, Emission, Stimulus
from gnuradio.uat.bench._trial import Setup
from gnuradio.uat.message import Message

PROCEDURES = _reception.PROCEDURES | _processing.PROCEDURES
KINDS = ("basic", "long", "uplink")
SYNC = 2.0 * np.array([int(bit) for bit in f"{0xEACDDA4E2:036b}"]) - 1


def run(key, device, **conditions):
    return PROCEDURES[key](Setup(device, **{"messages": 10} | conditions), key)[0]


def render(stimulus):
    return np.concatenate(list(stimulus.render(FLOAT_FULL_SCALE_DBM)))


@dataclass(frozen=True)
class Ours:
    """Our receiver, with something wrong before it or after it."""

    before: object = lambda samples, rate: samples
    keep: object = lambda message, samples: True
    after: object = lambda messages: messages
    extra_noise_db: float = 0
    takes_any_rate = counts_triggers = True

    def receive(self, stimulus):
        stimulus = replace(stimulus, noise_figure_db=stimulus.noise_figure_db + self.extra_noise_db)
        samples = self.before(render(stimulus), stimulus.sample_rate).astype(np.complex64)
        heard = OwnReceiver().listen([samples], stimulus.sample_rate)
        return heard._replace(messages=self.after([m for m in heard.messages if self.keep(m, samples)]))


@dataclass(frozen=True)
class Slicer:
    """A plain discriminator behind a very quiet radio, for faults in the logic that ours cannot be given."""

    sync_errors: int = 1
    least_deviation_hz: float = 0
    while_busy: str = "also decode"
    checks_parity: bool = True
    checks_type: bool = True
    takes_any_rate = counts_triggers = True

    def receive(self, stimulus):
        samples = render(replace(stimulus, sample_rate=4 * _phy.BIT_RATE, noise_figure_db=-20))
        hz = np.angle(samples[2:] * samples[:-2].conj()) * _phy.BIT_RATE / np.pi
        triggers = self.triggers(hz)
        messages, busy_until = [], 0
        for (start, is_uplink), (following, _) in zip(triggers, [*triggers[1:], (np.inf, 0)], strict=False):
            end = start + 4 * (4452 if is_uplink else 420)
            if {"ignore": start < busy_until, "start again": following < end}.get(self.while_busy):
                continue
            busy_until = end
            if end < len(hz) and np.abs(hz[start:end:4][:276]).mean() > self.least_deviation_hz:
                messages.append(self.decode(_phy.deinterleave(np.packbits(hz[start:end:4][36:] > 0))))
        uplinks = sum(is_uplink for _, is_uplink in triggers)
        return Heard([message for message in messages if message], len(triggers) - uplinks, uplinks)

    def triggers(self, hz):
        phases = hz[: len(hz) // 4 * 4].reshape(-1, 4).T
        score = np.column_stack(
            [np.correlate(np.sign(phase), SYNC.astype(np.float32)) for phase in phases]
        ).ravel()
        found = np.abs(score) >= 36 - 2 * self.sync_errors
        runs = np.flatnonzero(np.diff(found, prepend=False, append=False)).reshape(-1, 2)
        starts = (max(range(*run), key=lambda at: abs(hz[at : at + 144 : 4] @ SYNC)) for run in runs)
        return [(start, score[start] < 0) for start in starts]

    def decode(self, frame):
        message = _phy.decode(frame)
        if not (message or self.checks_type):
            message = next(
                (Message(frame[:n]) for n in (34, 18) if frame.startswith(_phy.encode(frame[:n]))), None
            )
        if not (message or self.checks_parity):
            message = Message(frame[: 432 if len(frame) == 552 else 34])
        return message


def overflow(samples, _):
    """A converter that wraps around above -24 dBm."""
    return ((samples.view(np.float32).astype(float) + 0.1) % 0.2 - 0.1).view(complex)


def noisy_oscillator(samples, _):
    return samples * np.exp(0.5j * np.random.default_rng(0).standard_normal(len(samples), np.float32))


def slow_gain_control(samples, rate):
    """Deaf for 100 µs after any sudden rise above -72 dBm."""
    magnitude = np.abs(samples)
    lag, deaf = round(6e-6 * rate), round(100e-6 * rate)
    peaks = magnitude[lag:-lag] > 3 * (magnitude[: -2 * lag] + magnitude[2 * lag :]) + 4e-4
    recent = np.cumsum(np.pad(peaks, (lag + deaf, lag)))
    return samples * (recent[deaf:] == recent[:-deaf])


def has_steady_envelope(message, samples):
    magnitude = np.abs(samples[round(message.time_ns * 2.083334e-3) :][:550])
    return magnitude.std() < 0.2 * magnitude.mean()


def in_own_segment(message, _):
    return (message.kind == "uplink") == (message.time_ns % 10**9 < 0.19e9)


def at_most(count, seconds):
    def limit(messages):
        kept = []
        for message in messages:
            if len(kept) < count or message.time_ns - kept[-count].time_ns > seconds * 1e9:
                kept.append(message)
        return kept

    return limit


def retimed(change):
    return Ours(after=lambda messages: [each._replace(time_ns=change(each.time_ns)) for each in messages])


SPOILT = [
    *((f"sensitivity-{kind}", "noisy", Ours(extra_noise_db=17)) for kind in KINDS),
    *(
        (f"doppler-{kind}", "narrow search", Ours(keep=lambda m, _: m.carrier_offset_hz < 20e3))
        for kind in KINDS
    ),
    *((f"distortion-{kind}", "wants full deviation", Slicer(least_deviation_hz=285e3)) for kind in KINDS),
    ("dynamic-range", "overflows", Ours(overflow)),
    *((f"selectivity-{mhz}", "noisy oscillator", Ours(noisy_oscillator)) for mhz in (976, 977, 979, 980)),
    *((f"dme-{mhz}", "slow AGC", Ours(slow_gain_control)) for mhz in (978, 979, "980-x", "980-y")),
    ("overlap", "no capture", Ours(keep=has_steady_envelope)),
    ("false-triggers-adsb", "lax sync", Slicer(sync_errors=7)),
    ("false-triggers-uplink", "lax sync", Slicer(sync_errors=7)),
    ("trigger-rate", "slow", Ours(after=at_most(650, 1))),
    *((f"decoding-{kind}", "mends too little", Ours(keep=lambda m, _: m.corrected < 6)) for kind in KINDS),
    *((f"decoding-{kind}", "refuses nothing", Slicer(checks_parity=False)) for kind in KINDS),
    ("decoding-type", "any type", Slicer(checks_type=False)),
    ("decoding-sync", "goes by the time", Ours(keep=in_own_segment)),
    ("false-messages", "repeats one", Ours(after=lambda messages: [*messages, messages[-1]])),
    ("false-messages", "invents one", Ours(after=lambda messages: [*messages, Message(bytes(18))])),
    *(
        (f"retrigger-{kind}", how, Slicer(while_busy=how))
        for kind in ("adsb", "uplink")
        for how in ("ignore", "start again")
    ),
    ("time-accuracy", "late", retimed(lambda ns: ns + 550)),
    ("time-accuracy", "no times", retimed(lambda ns: None)),
    ("time-resolution", "coarse", retimed(lambda ns: ns // 200 * 200)),
    ("capacity", "short queue", Ours(after=at_most(15, 0.01))),
]


@pytest.mark.parametrize("key", PROCEDURES)
def test_our_receiver_passes(key):
    row = run(key, OwnReceiver(), messages=250 if key.startswith("false-triggers") else 30)
    assert row.verdict == "pass", row


@pytest.mark.parametrize(
    "key", [key for key in PROCEDURES if key.startswith(("selectivity", "dme", "overlap"))]
)
def test_our_receiver_passes_as_class_a3(key):
    row = run(key, OwnReceiver(), equipment_class="A3", messages=20)
    assert row.verdict == "pass", row


@pytest.mark.parametrize(("key", "device"), [pytest.param(k, d, id=f"{k}: {how}") for k, how, d in SPOILT])
def test_a_spoilt_receiver_fails_its_row(key, device):
    assert run(key, device).verdict == "fail"


@pytest.mark.parametrize("key", sorted({key for key, _, device in SPOILT if isinstance(device, Slicer)}))
def test_the_slicer_fails_nothing_until_it_is_spoilt(key):
    assert run(key, Slicer()).verdict != "fail"


@pytest.mark.parametrize(
    "device",
    {d for key, _, d in SPOILT if not key.startswith(("sens", "false-t"))} - {Slicer()},
    ids=lambda _: "",
)
def test_a_spoilt_receiver_still_hears_a_plain_signal(device):
    payload = bytes([8, *range(33)])
    stimulus = Stimulus(2083334, 5, 0, 0.22, [Emission(_phy.encode(payload), 0.21, -80)])
    assert payload in [message.payload for message in device.receive(stimulus).messages]


def test_every_row_has_its_proof():
    assert {key for key, _, _ in SPOILT} == set(PROCEDURES)


def test_a_row_outside_the_band_is_not_tested():
    class FixedRate(OwnReceiver):
        takes_any_rate = False

    assert run("selectivity-980", FixedRate()).verdict == "not tested"


def test_the_generators_give_the_levels_asked_for():
    def dbm(power):
        return 10 * np.log10(power) + FLOAT_FULL_SCALE_DBM

    def power(**contents):
        return np.abs(render(Stimulus(4e6, 7, 0, 0.1, **contents))) ** 2

    assert dbm(power().mean()) == pytest.approx(-174 + 7 + 66.02, abs=0.05)
    assert dbm(power(interference=Carrier(1e6, -50)).mean()) == pytest.approx(-50, abs=0.05)
    assert dbm(power(emissions=[Emission(bytes(48), 0.01, -60)])[40000:41600].mean()) == pytest.approx(
        -60, abs=0.05
    )
    pulses = power(interference=Dme(1e6, -36))
    assert dbm(pulses.max()) == pytest.approx(-36, abs=0.1)
    assert np.mean(pulses > pulses.max() / 4) == pytest.approx(2 * 3600 * 3.5e-6, rel=0.03)
