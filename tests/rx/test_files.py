"""Receiving from recordings, sound and damaged."""

import gzip
import json
import struct
import wave

import numpy as np
import pytest
import sigmf
from gnuradio.uat import Message, recordings


@pytest.fixture
def receive(rx, tmp_path):
    def run(data, *options, name="x.iq", status=0):
        (tmp_path / name).write_bytes(data)
        return rx("--file", tmp_path / name, "--raw-stdout", *options, status=status)

    return run


@pytest.mark.parametrize(
    ("format", "rate"), [("CU8", 2083334), ("cs8", 2e6), ("Cs16h", 2.4e6), ("CF32H", 2e7)]
)
def test_every_message_with_its_time_from_the_first_sample(receive, scene, format, rate):
    result = receive(scene.bytes(format, rate=rate), "--format", format, "--sample-rate", rate)
    assert (result.payloads, result.stderr) == (scene.payloads, "")
    assert [m.time_ns / 1e9 for m in result.messages] == pytest.approx(scene.times, abs=1e-6)
    assert result.stdout.count("\n") == len(scene.payloads)


def test_json_has_a_line_for_each_downlink(rx, scene, capture):
    lines = rx("--file", capture, "--format", "CU8", "--json-stdout").stdout.splitlines()
    assert [json.loads(s)["address"] for s in lines] == [p[1:4].hex() for p in scene.payloads if len(p) < 432]


def test_files_that_cannot_be_read(rx, receive, tmp_path):
    assert "No such file" in rx("--file", tmp_path / "none", "--format", "CU8", status=1).stderr
    assert "is a directory" in rx("--file", tmp_path, "--format", "CU8", status=1).stderr
    assert "is empty" in receive(b"", "--format", "CU8", status=1).stderr
    assert "gzip" in receive(gzip.compress(bytes(100)), "--format", "CU8", status=1).stderr


def test_damage_is_reported_and_costs_no_message(receive, scene):
    samples = scene.samples()
    samples[15_000:15_010], samples[16_000] = np.nan, np.inf
    result = receive(samples.tobytes() + b"abc", "--format", "CF32H")
    assert result.payloads == scene.payloads
    assert "11 samples were NaN" in result.stderr
    assert "last 3 byte(s)" in result.stderr


def test_two_files_are_two_antennas(receive, scene, tmp_path):
    (tmp_path / "second").write_bytes(scene.bytes(only=slice(3, None), seed=1))
    result = receive(scene.bytes(only=slice(6)), "--format", "CU8", "--second-file", tmp_path / "second")
    assert result.payloads == scene.payloads


def test_start_time_dates_the_messages(receive, scene):
    result = receive(scene.bytes(), "--format", "CU8", "--start-time", "2026-01-01T00:00:00.5Z")
    assert result.messages[0].time_ns == pytest.approx(1767225600_502_000_000, abs=1000)


@pytest.mark.parametrize(
    ("actual", "given"),
    [("CU8", "CS8"), ("CS8", "CU8"), ("CS16H", "CU8"), ("CF32H", "CS16H"), ("CU8", "CF32H")],
)
def test_hint_for_the_wrong_format(receive, scene, actual, given):
    result = receive(scene.bytes(actual), "--format", given)
    assert len(result.payloads) < len(scene.payloads)
    assert f"--format {actual}" in result.stderr


def test_hint_for_swapped_i_and_q_and_its_remedy(receive, scene):
    swapped = recordings.encode_samples(1j * scene.samples().conj(), "CS16H")
    assert "--swap-iq" in receive(swapped, "--format", "CS16H").stderr
    assert receive(swapped, "--format", "CS16H", "--swap-iq").payloads == scene.payloads


def test_hint_on_a_channel_that_is_seldom_quiet(receive, scene):
    busy = scene.samples()[round(0.0215 * recordings.DEFAULT_RATE) : round(0.0275 * recordings.DEFAULT_RATE)]
    assert "--swap-iq" in receive(recordings.encode_samples(busy.conj(), "CU8") * 9, "--format", "CU8").stderr


def test_other_hints(receive, scene):
    noise = scene.samples(only=slice(0))
    assert "--sample-rate 2400000" in receive(scene.bytes(rate=2.4e6), "--format", "CU8").stderr
    assert "silent" in receive(bytes(100_000), "--format", "CS8").stderr
    assert "clipped" in receive(recordings.encode_samples(noise * 200, "CU8"), "--format", "CU8").stderr
    assert "--format CU8" in receive(recordings.encode_samples(noise, "CU8"), "--format", "CS8").stderr
    assert receive(recordings.encode_samples(noise * 3, "CU8"), "--format", "CU8").stderr.endswith(
        "in 0.09 s\n"
    )


def test_wav_from_the_standard_library_with_its_frequency_in_the_name(rx, scene, tmp_path):
    path = tmp_path / "SDRSharp_20260101_977000000Hz_IQ.wav"
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, 4_000_000, 0, "NONE", ""))
        file.writeframes(scene.bytes("CS16H", rate=4e6, offset_hz=1e6))
    assert rx("--file", path, "--raw-stdout").payloads == scene.payloads


def wav(data, coding=3, bits=32, channels=2, rate=4_000_000, centre=978_500_000, size=None):
    def chunk(name, body, size=None):
        return name + struct.pack("<I", len(body) if size is None else size) + body + bytes(len(body) % 2)

    layout = chunk(b"fmt ", struct.pack("<HHIIHH", coding, channels, rate, 0, 0, bits))
    auxi = chunk(b"auxi", bytes(32) + struct.pack("<I", centre))
    return b"RIFF\0\0\0\0WAVE" + layout + chunk(b"JUNK", b"odd") + auxi + chunk(b"data", data, size)


@pytest.mark.parametrize(("size", "after"), [(None, b"LIST\3\0\0\0abc"), (0, b""), (0xFFFFFFFF, b"")])
def test_float_wav_with_an_auxi_chunk(receive, scene, size, after):
    result = receive(wav(scene.bytes("CF32H", rate=4e6, offset_hz=-5e5), size=size) + after)
    assert (result.payloads, result.stderr) == (scene.payloads, "")


@pytest.mark.parametrize(
    ("data", "status", "complaint"),
    [
        (wav(bytes(96), channels=1), 1, "2 channels"),
        (wav(bytes(96), coding=1, bits=24), 1, "24-bit"),
        (wav(bytes(96))[:40], 1, "cut off"),
        (wav(bytes(96), rate=48000), 2, "2 to 20 MS/s"),
        (wav(bytes(96), centre=1_090_000_000), 2, "1090 MHz does not cover"),
    ],
    ids=range(5),
)
def test_unusable_wav(receive, data, status, complaint):
    assert complaint in receive(data, status=status).stderr


@pytest.fixture
def pair(scene, tmp_path):
    """A recording made by the sigmf library."""
    (tmp_path / "a.sigmf-data").write_bytes(scene.bytes("CS16H", rate=4e6, offset_hz=-1e6))
    top = {"core:datatype": "ci16_le", "core:sample_rate": 4e6}
    recording = sigmf.SigMFFile(data_file=tmp_path / "a.sigmf-data", global_info=top)
    recording.add_capture(0, {"core:frequency": 979e6, "core:datetime": "2026-01-01T00:00:00Z"})
    recording.tofile(tmp_path / "a")
    recording.archive(tmp_path / "b.sigmf")
    return tmp_path / "a.sigmf-meta"


@pytest.mark.parametrize("name", ["a", "a.sigmf-meta", "a.sigmf-data", "b.sigmf"])
def test_sigmf_by_any_of_its_names(rx, scene, pair, name):
    result = rx("--file", pair.with_name(name), "--raw-stdout")
    assert result.payloads == scene.payloads
    assert result.messages[0].time_ns == pytest.approx(2_000_000, abs=1000)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_sigmf_as_windows_saves_it(pair, encoding):
    text = pair.read_text().replace('"global": {', '"global": {"core:author": "é",').replace("\n", "\r\n")
    pair.write_bytes(text.encode(encoding))
    recording = recordings.open_recording(pair)
    assert (recording.sample_rate, recording.centre_hz, recording.start_ns) == (
        4e6,
        979e6,
        1767225600 * 10**9,
    )


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("ci16_le", "ri16_le", "core:datatype"),
        ("4000000.0", '"fast"', "core:sample_rate"),
        ("4000000.0", "NaN", "core:sample_rate"),
        ('"global"', '"world"', "global"),
        ("}", "", "not valid JSON"),
        ('"captures": [', '"captures": [{"core:frequency": 978e6},', "frequency changes"),
    ],
)
def test_unusable_sigmf(rx, pair, old, new, complaint):
    pair.write_text(pair.read_text().replace(old, new))
    assert complaint in rx("--file", pair, status=1).stderr


def test_a_format_that_contradicts_the_file_is_refused(rx, pair):
    assert "holds CS16H, not CU8" in rx("--file", pair, "--format", "CU8", status=2).stderr


def test_record_is_valid_sigmf_with_an_annotation_for_each_message(rx, scene, capture, tmp_path):
    rx("--file", capture, "--format", "CU8", "--record", tmp_path / "r", "--start-time", "2026-01-01")
    recording = sigmf.sigmffile.fromfile(tmp_path / "r")
    recording.validate()
    marks = recording.get_annotations()
    assert [bytes.fromhex(mark["core:comment"]) for mark in marks] == scene.payloads
    assert [mark["core:sample_start"] for mark in marks] == pytest.approx(
        np.array(scene.times) * 2083334, abs=2
    )
    assert recording.get_captures()[0]["core:datetime"] == "2026-01-01T00:00:00.000000000Z"
    assert (tmp_path / "r.sigmf-data").read_bytes() == capture.read_bytes()
    assert "would overwrite" in rx("--file", tmp_path / "r", "--record", tmp_path / "r", status=2).stderr


def test_our_own_annotations_do_not_count_against_the_size_limit(scene, tmp_path, monkeypatch):
    monkeypatch.setattr("gnuradio.uat.recordings._sigmf._LARGEST_METADATA", 2000)
    with recordings.SigmfWriter(tmp_path / "r", "CU8", 2.4e6) as writer:
        writer.write(bytes(100))
        for _ in range(100):
            writer.annotate(Message(scene.payloads[2], stream_ns=0))
    assert recordings.open_recording(tmp_path / "r").sample_rate == 2.4e6


def test_two_antennas_are_recorded_and_read_back(rx, scene, tmp_path):
    (tmp_path / "a").write_bytes(scene.bytes(only=slice(5)))
    (tmp_path / "b").write_bytes(scene.bytes(only=slice(5, None), seed=1))
    rx(
        "--file",
        tmp_path / "a",
        "--second-file",
        tmp_path / "b",
        "--format",
        "CU8",
        "--record",
        tmp_path / "r",
    )
    assert rx("--file", tmp_path / "r", "--raw-stdout").payloads == scene.payloads
