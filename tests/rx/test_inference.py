"""Finding the format, rate and frequency from a file's name and from its samples."""

import numpy as np
import pytest
from gnuradio.uat import _phy, recordings
from gnuradio.uat.recordings._names import settings_in


@pytest.mark.parametrize(
    ("name", "format", "rate", "centre_hz"),
    [
        ("gqrx_20260601_120000_977600000_1800000_fc.raw", "CF32H", 1.8e6, 977.6e6),
        ("g001_978M_2400k.cu8", "CU8", 2.4e6, 978e6),
        ("g002_433.92M_250k.cs16", "CS16H", 250e3, 433.92e6),
        ("baseband_978000000Hz_12-00-00_01-06-2026.wav", None, None, 978e6),
        ("SDRconnect_IQ_20260601_120000_977000000HZ.wav", None, None, 977e6),
        ("HDSDR_20260601_120000Z_977500kHz_RF.wav", None, None, 977.5e6),
        ("01-Jun-2026 120000.000 977,250MHz.wav", None, None, 977.25e6),
        ("uat 977,000,000 Hz 2.5 MSPS.CFILE", "CF32H", 2.5e6, 977e6),
        ("uat-978MHz-2MHz-sc16.dat", "CS16H", 2e6, 978e6),
        ("uat_978e6_2.083Msps.complex16s", "CS8", 2083334, 978e6),
        ("20260601_120000_take2_10s_-100k.bin", None, None, None),
    ],
)
def test_names(name, format, rate, centre_hz):
    encoding, *numbers = settings_in(name)
    assert [encoding and encoding.name, *numbers] == [format, rate, centre_hz]


@pytest.mark.parametrize(
    ("type", "format", "rate"),
    [
        ("u1", "CU8", 2.048e6),
        ("i1", "CS8", 8e6),
        ("<i2", "CS16H", 2.7e6),
        (">i2", "CS16BE", 2.4e6),
        ("<u2", "CU16", 2.56e6),
        ("<i3", "CS24", 2083334),
        ("<i4", "CS32", 2.175e6),
        ("<f4", "CF32H", 3.2e6),
        ("<f8", "CF64", 2e6),
    ],
)
def test_format_and_rate_from_the_samples_alone_said_once(receive, scene, type, format, rate):
    result = receive(scene.stored(type, rate=rate))
    assert result.payloads == scene.payloads
    assert (
        f"taken as {format} (from its samples), {rate / 1e6:.7g} MS/s (from its samples)\n" in result.stderr
    )
    assert result.stderr.count("taken as") == 1


def test_eight_bits_stored_in_sixteen(receive, scene):
    result = receive((np.frombuffer(scene.bytes("CS8"), "i1").astype("<i2") << 8).tobytes())
    assert result.payloads == scene.payloads
    assert "taken as CS16H" in result.stderr


def test_one_weak_empty_uplink_off_centre_after_a_long_silence(receive):
    payload, rate = b"\x35\x14\xc9\x52\xd6\x5c\xa7\xb0" + bytes(424), 5.5e6
    samples = np.random.default_rng(1).normal(0, 0.03, 200_000).astype("f4").view("c8")
    _phy.add_burst(
        samples, _phy.interleave(_phy.encode(payload)), rate, 50_000, 0.08, carrier_offset_hz=-1.2e6
    )
    result = receive(bytes(30 << 20) + recordings.encode_samples(samples, "CS16H"))
    assert result.payloads == [payload]
    assert "5.5 MS/s (from its samples), 979.2 MHz (from its samples)" in result.stderr


def test_noise_shows_its_format_but_not_its_rate(receive, scene):
    log = receive(scene.bytes("CS16H", only=slice(0))).stderr
    assert "CS16H (from its samples), 2.083334 MS/s (assumed)" in log and "no messages" in log


def test_samples_overrule_a_name_and_flags_overrule_both(receive, scene):
    data, name = scene.bytes("CS8", rate=2.4e6), "x_1090MHz_2000k.cu8"
    assert receive(data, name=name).payloads == scene.payloads
    flagged = receive(data, "--sample-rate", "3M", "--centre-frequency", "978M", name=name)
    assert not flagged.payloads and "with --sample-rate 2400000" in flagged.stderr


def test_a_name_tells_why_there_is_nothing(receive, scene):
    noise, name = scene.bytes(only=slice(0)), "g001_1090M_2400k.cu8"
    assert "around 1090 MHz does not cover" in receive(noise, name=name, status=2).stderr
    assert "by its name it is 2.4 MS/s around 1090 MHz" in receive(noise, "--format", "CU8", name=name).stderr


def test_gqrx_names_its_time(receive, scene):
    name = "gqrx_20260601_120000_978000000_2400000_fc.raw"
    result = receive(scene.bytes("CF32H", rate=2.4e6), "--start-time", "recorded", name=name)
    assert result.messages[0].time_ns == pytest.approx(1780315200_002_000_000, abs=1000)


def test_a_file_that_gives_nothing_at_the_default_rate_is_read_again(receive, scene, tmp_path):
    data = scene.bytes(rate=2.4e6)
    result = receive(data, "--format", "CU8", "--record", tmp_path / "r", "--start-time", "1970-01-01T00:01Z")
    assert result.payloads == scene.payloads
    assert [m.time_ns / 1e9 - 60 for m in result.messages] == pytest.approx(scene.times, abs=1e-6)
    assert result.stderr.count("\n") == 1 and "2.4 MS/s (from its samples)" in result.stderr
    assert recordings.open_recording(tmp_path / "r").sample_rate == 2.4e6
    assert (tmp_path / "r.sigmf-data").read_bytes() == data


def test_a_long_one_is_begun_again_before_its_end(receive, scene):
    result = receive(scene.bytes(rate=2.4e6) * 11, "--format", "CU8", "--file-throttle")
    assert result.payloads == scene.payloads * 11


def test_the_second_antenna_is_read_like_the_first(receive, scene, tmp_path):
    (tmp_path / "second").write_bytes(scene.bytes("CS8", rate=3e6, only=slice(3, None), seed=1))
    result = receive(scene.bytes("CS8", rate=3e6, only=slice(6)), "--second-file", tmp_path / "second")
    assert result.payloads == scene.payloads


def test_a_program_is_not_given_a_centre_that_only_the_samples_show(scene, tmp_path):
    (tmp_path / "x.cu8").write_bytes(scene.bytes(rate=4e6, offset_hz=5e5))
    assert recordings.open_recording(tmp_path / "x.cu8", sample_rate=4e6).centre_hz == 978e6
