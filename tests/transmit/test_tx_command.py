"""uat_tx.py, and the guard in front of its radios. No test opens a real one."""

import json
import random
import shutil
import signal
import subprocess
import sys
import time
from types import SimpleNamespace
from unittest import mock

import gnuradio
import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio.uat import Message, _phy, recordings
from gnuradio.uat.cli import tx
from gnuradio.uat.formats import raw
from gnuradio.uat.radio import _sink
from gnuradio.uat.simulation._replay import Replay

BASIC = bytes.fromhex("00a66ef135445d525a0c0519119021204800")
LONG = b"\x08" + bytes(range(33))


@pytest.fixture
def bay(root):
    return str(root / "examples/scenarios/bay.toml")


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def receive(data, format="CU8", sample_rate=2_083_334):
    receiver = _phy.Receiver(sample_rate, format)
    return receiver.push(data) + receiver.finish()


def read_log(path):
    with open(path, "rb") as file:
        return list(raw.read(file, pytest.fail))


@pytest.mark.parametrize(
    ("format", "rate"), [("CU8", 2_083_334), ("CS8", 2e6), ("CS16H", 2.4e6), ("CF32H", 4e6)]
)
def test_everything_sent_is_received(bay, tmp_path, format, rate):
    options = f"--duration 1 --format {format} --sample-rate {rate} --output out --truth truth".split()
    assert tx.main([bay, *options]) == 0
    data, truth = (tmp_path / "out").read_bytes(), read_log("truth")
    assert len(data) == rate * recordings.FORMATS[format].size
    assert [m.payload for m in receive(data, format, rate)] == [m.payload for m in truth]
    assert len(truth) == 25


def test_the_default_is_a_sigmf_file_that_replaces_nothing(bay, tmp_path, capsys):
    assert tx.main([bay, "--duration", "0.5"]) == 0
    recording = recordings.open_recording("bay.sigmf-meta")
    assert recording.start_ns == 1_773_522_000 * 10**9
    notes = json.loads((tmp_path / "bay.sigmf-meta").read_text())["annotations"]
    messages = receive(recording.path.read_bytes())
    assert [note["core:comment"] for note in notes] == [message.payload.hex() for message in messages]
    assert tx.main([bay]) == 64
    assert "exists" in capsys.readouterr().err


def test_replay_from_a_pipe_to_a_pipe(run_command):
    log = f"-{BASIC.hex()};\nnonsense\n-{LONG.hex()};rs=1;\n+{'5a' * 432};\n"
    result = run_command("uat_tx.py", "--replay", "-", "--stdout", input=log, binary=True)
    assert [message.payload for message in receive(result.stdout)] == [BASIC, LONG, b"Z" * 432]
    assert "line 2" in result.stderr


def test_replay_of_real_messages(real_logs, tmp_path):
    (tmp_path / "log").write_text("\n".join(real_logs["california-2015"].splitlines()[:300]))
    assert tx.main(["--replay", "log", "-o", "out.cs16"]) == 0
    received = receive((tmp_path / "out.cs16").read_bytes(), "CS16H")
    assert [message.payload for message in received] == [message.payload for message in read_log("log")]


@pytest.mark.skipif(not shutil.which("dump978-fa"), reason="dump978-fa is not on the PATH")
@pytest.mark.parametrize("is_replay", [False, True])
def test_dump978_receives_everything(bay, tmp_path, is_replay):
    generator = random.Random(1)
    (tmp_path / "log").write_text("".join(f"-08{generator.randbytes(33).hex()};\n" for _ in range(10_000)))
    assert tx.main([*(["--replay", "log"] if is_replay else [bay]), "-o", "out", "--truth", "truth"]) == 0
    command = ["dump978-fa", "--file", "out", "--format", "CU8", "--raw-stdout"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    (tmp_path / "out").unlink()
    assert [raw.parse_line(line).payload for line in lines] == [m.payload for m in read_log("truth")]


def test_replay_avoids_where_dump978_is_blind_unless_the_time_is_precise():
    blind_ns = round((524_288 - 8_904 - 30) * 1e9 / 2_083_334)
    coarse, precise = (next(iter(Replay([Message(LONG, blind_ns, "log", error)]))) for error in (3e5, None))
    assert precise.time_ns == blind_ns
    assert 30 * 480 < coarse.time_ns - blind_ns < 40_000


def test_replay_keeps_times_but_not_overlaps_silences_or_steps_back():
    times_ms = [100_250, 101_500, 101_500, 5_000_750, 20_900]
    replay = Replay(Message(LONG, time_ms * 10**6) for time_ms in times_ms)
    sent_ms = [arrival.time_ns / 1e6 for arrival in replay]
    assert sent_ms == pytest.approx([250, 1_500, 1_500.46, 10_750, 10_900], abs=0.01)
    assert (replay.start_ns, replay.delayed, replay.shortened) == (100 * 10**9, 1, 1)


@pytest.mark.parametrize(
    ("options", "status", "complaint"),
    [
        ("", 64, "SCENARIO --replay is required"),
        ("missing.toml", 1, "missing.toml: No such file"),
        ("bad.toml", 2, "bad.toml:2: duration_s must be"),
        ("BAY --receiver rooof", 2, "did you mean roof"),
        ("BAY --format CU4", 64, "CU8, CS8"),
        ("BAY --sample-rate 1M", 64, "not between"),
        ("BAY -o x.wav", 64, "WAV is not written"),
        ("BAY -o x --truth x", 64, "named twice"),
        ("BAY -o x --duration 86400 --sample-rate 20e6 --format CF32H", 1, "GB are free"),
        ("BAY -o /dev/full", 1, "No space left"),
        ("--replay log -o log", 64, "named twice"),
        ("--replay bad.toml", 1, "nothing to send"),
        ("BAY --tx-gain 3", 64, "need --tx-uhd"),
        ("BAY --on-cable", 64, "need --tx-uhd"),
    ],
)
def test_refusals(bay, tmp_path, capsys, options, status, complaint):
    (tmp_path / "bad.toml").write_text("version = 1\nduration_s = 'long'")
    (tmp_path / "log").write_text(f"-{BASIC.hex()};\n")
    assert tx.main([bay if word == "BAY" else word for word in options.split()]) == status
    assert complaint in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.toml", "log"]


@pytest.mark.parametrize("interrupt", [True, False], ids=["SIGTERM", "closed pipe"])
def test_it_stops_cleanly(bay, command_line, interrupt):
    arguments = command_line("uat_tx.py", bay, "--stdout", "--duration", 86_400)
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(1000)
        if interrupt:
            process.send_signal(signal.SIGTERM)
            process.stdout.read()
        process.stdout.close()
        assert process.wait(60) == 1
        assert process.stderr.read() == (b"uat_tx.py: interrupted\n" if interrupt else b"")


class Gains(SimpleNamespace):
    start = minimum = staticmethod(lambda: -4.0)
    stop = maximum = staticmethod(lambda: 47.0)


@pytest.fixture
def device(monkeypatch):
    """Stands in for the sink of all three drivers, and records what is asked of it."""
    device = mock.Mock()
    device.get_gain_range.return_value = Gains()
    device.get_gain_names.return_value = ["RF", "IF"]
    device.get_samp_rate.return_value = device.get_sample_rate.return_value = 2_083_333.3
    driver = device.driver = mock.Mock()
    driver.sink.return_value = driver.usrp_sink.return_value = device
    monkeypatch.setitem(sys.modules, "osmosdr", driver)
    for name in ("uhd", "soapy"):
        monkeypatch.setattr(gnuradio, name, driver, raising=False)
    return device


@pytest.mark.parametrize("radio_option", ["--tx-uhd=", "--tx-osmosdr=hackrf", "--tx-sdr=driver=lime"])
@pytest.mark.parametrize("almost", [[], ["--on"]])
def test_no_radio_is_opened_without_the_whole_flag(bay, device, radio_option, almost):
    assert tx.main([bay, radio_option, *almost]) == 64
    assert not device.driver.mock_calls


def test_the_library_has_the_same_guard():
    for word in (False, "no", 1):
        with pytest.raises(ValueError, match="cable"):
            _sink.SinkSettings("uhd", on_cable=word)


@pytest.mark.parametrize(
    ("driver", "gains"),
    [("uhd", [(-4, 0)]), ("osmosdr", [(-4, "RF", 0), (-4, "IF", 0)]), ("soapy", [(0, -4)])],
)
def test_a_radio_is_at_its_lowest_gain_before_it_is_tuned(device, driver, gains):
    assert _sink.open_sink(_sink.SinkSettings(driver, on_cable=True), 2_083_334) is device
    settings = [call for call in device.method_calls if call[0].startswith("set_")]
    assert settings[: len(gains)] == [mock.call.set_gain(*gain) for gain in gains]
    tuning = device.driver.tune_request.call_args if driver == "uhd" else settings[-1]
    assert 978e6 in tuning.args and "freq" in settings[-1][0]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [("--tx-gain=48", "from -4 to 47 dB"), ("--sample-rate=8e6", "offers 2083333.3 S/s")],
)
def test_what_a_radio_cannot_do_is_refused(bay, device, capsys, options, complaint):
    assert tx.main([bay, "--tx-uhd=", "--on-cable", options]) == 2
    assert complaint in capsys.readouterr().err


def test_a_radio_gets_the_whole_signal_within_full_scale(bay, monkeypatch):
    collector = blocks.vector_sink_c()
    monkeypatch.setattr(_sink, "open_sink", lambda *_: collector)
    assert tx.main([bay, "--tx-uhd=", "--on-cable", "--duration=0.2", "--truth=truth"]) == 0
    samples = np.array(collector.data(), np.complex64)
    assert [m.payload for m in receive(samples, "CF32H")] == [m.payload for m in read_log("truth")]

    collector = blocks.vector_sink_c()
    _sink.play([np.array([3 - 0.5j], np.complex64)], collector)
    assert list(collector.data()) == [1 - 0.5j]


@pytest.mark.parametrize("chunks", [1, 100], ids=["at the end", "on the way"])
def test_a_radio_that_stalls_is_given_up(monkeypatch, chunks):
    monkeypatch.setattr(_sink, "_PATIENCE_S", 0.2)

    class Stalled(gr.sync_block):
        def work(self, *_):
            time.sleep(0.01)
            return 0

    stalled = Stalled("stalled", [np.complex64], None)
    with pytest.raises(recordings.SourceError, match="taken no samples"):
        _sink.play([np.zeros(1 << 16, np.complex64)] * chunks, stalled)
