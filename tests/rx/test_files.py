"""Receiving from bare samples, sound and damaged, and recording them."""

import contextlib
import json
import os
import re

import numpy as np
import pytest
import sigmf
from gnuradio.uat import Message, _phy, recordings
from gnuradio.uat.recordings._band import covers
from scipy.signal import resample_poly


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
    assert "--raw-file" in receive(b"-%s;\n" % (b"0f" * 18) * 99, status=2).stderr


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
    flags = ("--format", "CU8", "--sample-rate", "2M", "--centre-frequency", "978M")
    assert "with --sample-rate 2400000\n" in receive(scene.bytes(rate=2.4e6), *flags).stderr
    assert "with --centre-frequency 977.6M\n" in receive(scene.bytes(rate=2e6, offset_hz=4e5), *flags).stderr
    assert "too short" in receive(bytes(100), "--format", "CU8").stderr
    assert "silent" in receive(bytes(100_000), "--format", "CS8").stderr
    assert "clipped" in receive(recordings.encode_samples(noise * 200, "CU8"), "--format", "CU8").stderr
    assert "--format CU8" in receive(recordings.encode_samples(noise, "CU8"), "--format", "CS8").stderr
    assert receive(recordings.encode_samples(noise * 3, "CU8"), "--format", "CU8").stderr.endswith(
        "in 0.09 s\n"
    )


@pytest.mark.parametrize(
    ("rate", "offset_hz", "warning"),
    [
        (1.8e6, 0, "ends 900 kHz from 978 MHz, which costs at most 0.1 dB"),
        (1.024e6, 0, "ends 512 kHz from 978 MHz, which costs about 1.1 dB"),
        (2.4e6, -8e5, "ends 400 kHz from 978 MHz, which costs about 2.0 dB"),
    ],
)
def test_a_narrow_band_is_taken_with_its_cost(receive, scene, rate, offset_hz, warning):
    filtered = resample_poly(scene.samples(rate=4 * rate, offset_hz=offset_hz), 1, 4)
    flags = ("--format", "CF32H", "--sample-rate", rate, "--centre-frequency", 978e6 - offset_hz)
    result = receive(recordings.encode_samples(filtered, "CF32H"), *flags)
    assert result.payloads == scene.payloads
    assert warning in result.stderr and result.stderr.count("\n") == 1


@pytest.mark.parametrize("rate", [1.023e6, 1.024e6, 2.4e6, 20e6, 20.1e6])
@pytest.mark.parametrize("margin_hz", [299e3, 300e3])
def test_what_is_refused_is_what_the_receiver_would_refuse(rate, margin_hz):
    offset_hz = rate / 2 - margin_hz
    with contextlib.nullcontext() if covers(rate, 978e6 - offset_hz) else pytest.raises(ValueError):
        _phy.Receiver(rate, "CU8", offset_hz)


def test_bare_samples_with_flags_load_nothing_that_they_do_not_need(run_command, capture):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    log = run_command(
        "uat_rx.py", "--file", capture, "--format", "CU8", "--raw-stdout", env=environment
    ).stderr
    assert "recordings._open" in log
    assert not re.findall(r"recordings\._(?:search|archives)|tarfile|zstandard", log)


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
