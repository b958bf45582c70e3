"""A lawful transmitter passes every row, and one that is spoilt in one way fails that row."""

from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio.uat import _phy, adsb, simulation, uplink
from gnuradio.uat.bench import _schedule, _timing, _waveform
from gnuradio.uat.bench._results import Requirement
from gnuradio.uat.bench._transmitter import check_transmitters

BIT_S = 0.96e-6
MARGIN_S = 100e-6


class Recording:
    """Stores only the bursts, so that half a minute of it costs nothing."""

    channel_offset_hz = 0
    resolution = 0

    def __init__(self, sample_rate=8e6, ebn0_db=None):
        self.sample_rate, self.pieces, self.length = sample_rate, [], 0
        self.rng = np.random.default_rng(1)
        self.noise = 0 if ebn0_db is None else np.sqrt(sample_rate * BIT_S / 2 / 10 ** (ebn0_db / 10))

    def send(self, time_s, payload, frame=None, shape=None, **knobs):
        """``shape(samples, bits from the first centre, bits in the burst)`` gives the samples spoilt."""
        frame = frame or _phy.interleave(_phy.encode(payload))
        bits = 36 + 8 * len(frame)
        first = round((time_s - MARGIN_S) * self.sample_rate)
        samples = np.zeros(round((bits * BIT_S + 2 * MARGIN_S) * self.sample_rate), np.complex64)
        position = time_s * self.sample_rate - first
        _phy.add_burst(samples, frame, self.sample_rate, position, phase=self.rng.uniform(0, 6), **knobs)
        if shape:
            samples = shape(samples, (np.arange(len(samples)) - position) / self.sample_rate / BIT_S, bits)
        self.pieces.append((first, samples))
        self.length = max(self.length, first + len(samples) + 4000)

    def __len__(self):
        return self.length

    def read(self, start, stop, step=1):
        out = np.zeros(len(range(start, stop, step)), np.complex64)
        for first, samples in self.pieces:
            if first < stop and first + len(samples) > start:
                skipped = max(-((start - first) // step), 0)
                part = samples[start + skipped * step - first : stop - first : step]
                out[skipped : skipped + len(part)] += part
        if self.noise:
            out += self.noise * self.rng.standard_normal(2 * len(out), np.float32).view(np.complex64)
        return out


def patterns(size=34, count=12, sample_rate=8e6, ebn0_db=None, damage=None, **knobs):
    """The pseudorandom messages of DO-282B 2.4.2."""
    recording = Recording(sample_rate, ebn0_db)
    for number in range(count):
        payload = bytes([0 if size == 18 else 8]) + recording.rng.bytes(size - 1)
        frame = damage(payload) if damage else None
        recording.send(0.001 + number * (5.0001e-3 if size == 432 else 1.0001e-3), payload, frame, **knobs)
    return recording


def rows_of(recording, **options):
    return {row.key: row for row in check_transmitters(recording, **options)[0].rows}


def having(verdict, rows):
    return {key for key, row in rows.items() if row.verdict == verdict}


def value(row):
    return float(row.measured.split()[0])


def deviate(hz):
    """Adds ``hz(bits)`` to the frequency."""
    return lambda x, bits, _: x * np.exp(2j * np.pi * np.cumsum(hz(bits)) * (bits[1] - bits[0]) * BIT_S)


def bump(bits, centre, width):
    return np.exp(-(((bits - centre) / width) ** 2))


def wrong_sync(samples, bits, _):
    """Turns bit 3 of the sync word, a zero, into a one."""
    return deviate(lambda at: 625e3 * np.sinc(at - 3) * bump(at, 3, 2.5))(samples, bits, _)


def flip_parity(payload):
    frame = _phy.encode(payload)
    return frame[:-1] + bytes([frame[-1] ^ 1])


SPOILT_SIGNALS = {
    "frequency": {"carrier_offset_hz": -20e3},
    "bit-rate": {"bit_rate_error_ppm": 25},
    "index": {"index": 0.58},
    "eye-height": {"shape": deviate(lambda bits: 45e3 * np.sin(bits / 3))},
    "eye-width": {"shape": deviate(lambda bits: 190e3 * np.sin(np.pi * bits) ** 2 * np.sin(bits))},
    "ramp-up": {"shape": lambda x, bits, _: x + 0.15 * bump(bits, -9, 3)},
    "flatness": {"shape": lambda x, bits, _: x * (1 - 0.4 * bump(bits, 200, 40))},
    "overshoot": {"shape": lambda x, bits, count: x * (1 + 2.2 * bump(bits, count + 2.3, 1.4))},
    "ramp-down": {"shape": lambda x, bits, count: x + 0.15 * bump(bits, count + 8, 3)},
    "mask": {"shape": lambda x, bits, _: x + 0.002 * np.abs(x) * np.exp(2j * np.pi * 2.9 * bits)},
    "polarity": {"shape": lambda x, *_: x.conj()},
    "sync": {"shape": wrong_sync},
    "parity": {"damage": flip_parity},
}
SIDE_EFFECTS = {"eye-width": {"mask"}, "overshoot": {"flatness"}, "flatness": {"overshoot"}}


@pytest.mark.parametrize("size", [18, 34, 432])
def test_the_modulator_passes_with_3_db_to_spare_under_the_mask(size):
    rows = rows_of(patterns(size, count=3 if size == 432 else 12))
    assert having("pass", rows) == set(SPOILT_SIGNALS)
    assert value(rows["mask"]) >= 3


@pytest.mark.parametrize("key", SPOILT_SIGNALS)
def test_a_spoilt_signal_fails_its_row(key):
    failed = having("fail", rows_of(patterns(**SPOILT_SIGNALS[key])))
    assert failed - SIDE_EFFECTS.get(key, set()) == {key}


@pytest.mark.parametrize(
    ("key", "spoilt"),
    [
        ("bit-rate", {"bit_rate_error_ppm": 3}),
        ("bit-rate", {"bit_rate_error_ppm": -400}),
        ("parity", {"damage": _phy.encode}),
        ("polarity", SPOILT_SIGNALS["polarity"]),
    ],
    ids=["a station's tolerance", "two bits of drift", "no interleaving", "mirrored"],
)
def test_a_spoilt_uplink_fails_its_row(key, spoilt):
    assert having("fail", rows_of(patterns(432, count=3, **spoilt))) == {key}


def test_an_unfiltered_transmitter_breaks_the_mask():
    assert "mask" in having("fail", rows_of(patterns(pulse="rectangular")))


@pytest.mark.parametrize("sample_rate", [2e6, 2.4e6, 4e6, 20e6])
def test_the_measured_values_are_those_sent(sample_rate):
    rows = rows_of(
        patterns(sample_rate=sample_rate, carrier_offset_hz=12345, bit_rate_error_ppm=-12, index=0.7)
    )
    assert value(rows["frequency"]) == pytest.approx(12.345, abs=0.05)
    assert value(rows["bit-rate"]) == pytest.approx(-12, abs=1.5)
    assert value(rows["index"]) == 0.7
    assert value(rows["eye-height"]) == pytest.approx(0.7 / BIT_S / 1e3, rel=0.03)
    assert rows["mask"].verdict == {4e6: "inconclusive", 20e6: "pass"}.get(sample_rate, "not tested")


@pytest.mark.parametrize("ebn0_db", [18, 25, 35, 45, 60])
def test_a_noisy_recording_fails_no_lawful_transmitter(ebn0_db):
    rows = rows_of(patterns(count=40, ebn0_db=ebn0_db))
    assert not having("fail", rows)
    assert rows["mask"].verdict == ("pass" if ebn0_db == 60 else "inconclusive")


@pytest.mark.parametrize(
    ("key", "spoilt"), [("eye-height", {"pulse": "gaussian", "rolloff": 0.35}), ("index", {"index": 0.57})]
)
def test_noise_does_not_hide_a_fault(key, spoilt):
    assert key in having("fail", rows_of(patterns(count=40, ebn0_db=30, **spoilt)))


def test_noise_alone_is_refused():
    recording = Recording(ebn0_db=0)
    recording.length = 400_000
    with pytest.raises(ValueError, match="no UAT burst"):
        check_transmitters(recording)


def aircraft(
    *,
    types=(1, 0, 2, 0),
    cycle="ABCDDABCCDABBCDA",
    multiplier=4001,
    first_mso=752,
    misstated_by=0,
    on_ground=False,
    restricted=True,
    emergency_from=99,
    event_seconds=6,
    silent=(),
    retime=lambda second, time_s: time_s,
    address=0xA12345,
    north_kt=0,
    recording=None,
):
    """Twenty seconds of an aircraft, from the text of Doc 9861 3.1.2 and not from ``uat.transmit``."""
    recording = recording or Recording(2.4e6)
    random = 0
    for second in range(20):
        codes = (0x1AA868 + address % 997 + round(second * north_kt * 0.216), 0x05A23A)
        random = (multiplier * random + codes[second % 2] % 4096) % 3200
        mso = first_mso + (1600 + random % 800 if on_ground and restricted else random)
        state = adsb.StateVector(
            latitude_deg=codes[0] * 360 / 2**24,
            longitude_deg=codes[1] * 360 / 2**24,
            air_ground=adsb.AirGround.ON_GROUND if on_ground else adsb.AirGround.SUBSONIC,
            north_kt=north_kt,
            utc_coupled=True,
        )
        status = adsb.ModeStatus(
            identifier="N1",
            transmit_mso=(mso + misstated_by) % 64,
            emergency=adsb.Emergency(int(second >= emergency_from)),
        )
        in_event = 0 <= second - emergency_from < event_seconds
        payload_type = types[0 if in_event else "ABCD".index(cycle[second % len(cycle)])]
        message = adsb.Downlink(address, adsb.Qualifier(0), payload_type, state, status)
        if second not in silent:
            recording.send(retime(second, second + 6e-3 + 250e-6 * mso), adsb.encode(message))
    return recording


def station(step=1, late_msos=0, late_s=0):
    recording = Recording(2.4e6)
    for second in range(3):
        for channel in (4, 31):
            slot = (channel + step * second) % 32
            header = uplink.Uplink(latitude_deg=37.5, longitude_deg=-122, utc_coupled=True, slot_id=slot)
            payload = uplink.encode(header)[:8] + recording.rng.bytes(424)
            recording.send(second + 6e-3 + 250e-6 * (22 * slot + late_msos) + late_s, payload)
    return recording


SPOILT_AIRCRAFT = {
    "mso-grid": {"retime": lambda second, time_s: time_s + 480e-9 * (1 if second == 9 else -1)},
    "mso-time": {"retime": lambda second, time_s: time_s + 550e-9},
    "mso-range": {"first_mso": 752 - 2400, "on_ground": True, "retime": lambda _, time_s: time_s + 1},
    "mso-field": {"misstated_by": 1},
    "mso-generator": {"multiplier": 4003},
    "mso-ground": {"on_ground": True, "restricted": False},
    "message-rate": {"silent": [11]},
    "schedule": {"cycle": "ABCD"},
    "events": {"emergency_from": 10, "event_seconds": 1},
}
SPOILT_STATIONS = {"slot": {"late_msos": 1}, "slot-rotation": {"step": 0}, "mso-time": {"late_s": 1e-6}}


@pytest.mark.parametrize("mark_s", [0, None])
@pytest.mark.parametrize(
    "lawful",
    [
        {"emergency_from": 8},
        {"on_ground": True, "types": (1, 0, 0, 0)},
        {"north_kt": 250, "types": (3, 6, 0, 6)},
        {"silent": [second for second in range(20) if second % 4 > 1], "types": (1, 4, 5, 4)},
    ],
    ids=["event", "ground", "moving", "one antenna"],
)
def test_a_lawful_aircraft_passes(lawful, mark_s):
    rows = rows_of(aircraft(**lawful), second_mark_s=mark_s)
    not_exercised = {"events", "mso-ground"} | ({"mso-time"} if mark_s is None else set())
    not_exercised -= {"events"} if "emergency_from" in lawful else set()
    not_exercised -= {"mso-ground"} if "on_ground" in lawful else set()
    assert having("pass", rows) >= set(SPOILT_AIRCRAFT) - not_exercised
    assert not having("fail", rows)


@pytest.mark.parametrize("key", SPOILT_AIRCRAFT)
def test_a_spoilt_aircraft_fails_its_row(key):
    assert having("fail", rows_of(aircraft(**SPOILT_AIRCRAFT[key]), second_mark_s=0)) == {key}


@pytest.mark.parametrize("key", ["mso-grid", "mso-generator", "mso-ground", "schedule"])
def test_a_recorder_with_a_free_clock_still_shows_the_fault(key):
    spoilt = SPOILT_AIRCRAFT[key]
    retime = spoilt.get("retime", lambda _, time_s: time_s)
    recording = aircraft(**spoilt | {"retime": lambda s, time_s: retime(s, time_s) * (1 + 87e-6) + 0.31234})
    assert having("fail", rows_of(recording)) == {key}


def test_the_schedule_is_held_to_the_class_given():
    assert having("fail", rows_of(aircraft(), equipment_class="A3")) == {"schedule"}


def test_an_endless_event_is_no_schedule():
    assert having("fail", rows_of(aircraft(cycle="A"))) == {"schedule"}


@pytest.mark.parametrize("mark_s", [0, None])
def test_a_lawful_station_passes(mark_s):
    rows = rows_of(station(), second_mark_s=mark_s)
    assert having("pass", rows) >= {"mso-grid", "slot", "slot-rotation"}
    assert not having("fail", rows)


@pytest.mark.parametrize("key", SPOILT_STATIONS)
def test_a_spoilt_station_fails_its_row(key):
    assert having("fail", rows_of(station(**SPOILT_STATIONS[key]), second_mark_s=0)) == {key}


def test_each_transmitter_is_judged_apart():
    recording = aircraft(address=0xB00001, cycle="ABCD", recording=aircraft())
    failed = {
        section.title: [row.key for row in section.rows if row.verdict == "fail"]
        for section in check_transmitters(recording)
    }
    assert failed == {"Address A12345": [], "Address B00001": ["schedule"], "Not tested": []}
    assert check_transmitters(recording, address=0xB00001)[0].title == "Address B00001"


@pytest.mark.parametrize("equipment_class", _schedule.EQUIPMENT_CLASSES)
def test_our_own_schedule_and_msos_pass_for_every_class(root, equipment_class):
    text = (root / "examples/scenarios/cable.toml").read_text().replace("A1H", equipment_class)
    scenario = simulation.parse_scenario(text.replace("duration_s = 24", "duration_s = 70"))
    bursts = [
        SimpleNamespace(time_s=a.time_ns / 1e9, payload=a.payload) for a in simulation.arrivals(scenario)
    ]
    rows, _, placed = _timing.check_aircraft(bursts, 0)
    rows += _schedule.check_schedule(placed, False, equipment_class)
    assert {row.key for row in rows if row.verdict != "pass"} <= {"mso-ground"}


def test_every_row_has_its_proof():
    modules = (_waveform, _timing, _schedule)
    keys = {each.key for module in modules for each in vars(module).values() if isinstance(each, Requirement)}
    assert keys == {*SPOILT_SIGNALS, *SPOILT_AIRCRAFT, *SPOILT_STATIONS}
