"""``uat_conformance.py`` as a user runs it."""

import re
import shlex
import sys

import numpy as np
import pytest
from gnuradio.uat import recordings
from gnuradio.uat.bench import _devices
from gnuradio.uat.cli.conformance import main
from gnuradio.uat.simulation import Arrival, Channel


def verdicts(page):
    return dict(re.findall(r'<tr data-row="([^"]+)">.*?class="verdict ([a-z-]+)"', page.read_text()))


def record(path, sample_format="CS16H", sample_rate=8e6, clock_ppm=0, shift_hz=0, level_dbm=-33):
    rng = np.random.default_rng(0)
    arrivals = [Arrival(b"\x08" + rng.bytes(33), 1.0001e6 * (1 + n), level_dbm) for n in range(20)]
    samples = np.concatenate(list(Channel(sample_rate, -30, None, clock_ppm).render(arrivals)))
    samples *= np.exp(2j * np.pi * shift_hz / sample_rate * np.arange(len(samples)))
    path.write_bytes(recordings.encode_samples(samples + 0.02, sample_format))
    return [str(path), "--format", sample_format, "--sample-rate", str(sample_rate)]


@pytest.fixture(autouse=True)
def in_scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_report_is_one_page_with_plots_that_certifies_nothing(run_command, tmp_path):
    result = run_command("uat_conformance.py", "transmitter", *record(tmp_path / "<b>&.iq"))
    page = (tmp_path / "transmitter.html").read_text()
    assert "is no certification" in page and "no certification" in result.stdout
    assert "&lt;b&gt;&amp;.iq" in page
    assert re.findall(r'(?:src|href)="(.{10})', page) == ["data:image"] * 3
    assert re.search(r"Annex 10 12.4.3</td>.*≥ 560 kHz</td><td>6\d\d kHz</td>.*>pass<", page)
    found = verdicts(tmp_path / "transmitter.html")
    assert (found["mask"], found["power"], found["installation"]) == ("pass", "not-tested", "not-tested")


def test_a_recorders_crystal_and_tuning_can_be_allowed_for(tmp_path):
    options = [
        "transmitter",
        *record(tmp_path / "a", "CU8", 4e6, 50, -0.8e6),
        "--centre-frequency",
        "978.8e6",
    ]
    assert main(options) == 1
    assert {key for key, v in verdicts(tmp_path / "transmitter.html").items() if v == "fail"} == {
        "frequency",
        "bit-rate",
    }
    assert main([*options, "--clock-ppm", "50"]) == 0


def test_clipping_is_blamed_on_the_recorder(tmp_path):
    assert main(["transmitter", *record(tmp_path / "a", level_dbm=-27)]) == 0
    found = verdicts(tmp_path / "transmitter.html")
    assert (found["mask"], found["flatness"], found["parity"]) == ("inconclusive", "inconclusive", "pass")


def test_our_transmitter_passes(run_command, root, tmp_path):
    run_command("uat_tx.py", root / "examples/scenarios/cable.toml", "--output", "a.sigmf-data")
    assert main(["transmitter", "a.sigmf-meta", "--second-mark", "0", "--class", "a1h"]) == 0
    (tmp_path / "a.sigmf-data").unlink()
    found = verdicts(tmp_path / "transmitter.html")
    assert {found[key] for key in ("eye-height", "mso-time", "mso-generator", "schedule", "events")} == {
        "pass"
    }


def test_invalid_samples_between_bursts_do_no_harm(tmp_path):
    options = record(tmp_path / "a", "CF32H")
    with open(tmp_path / "a", "r+b") as file:
        file.write(np.array([np.nan, np.inf, 3e38] * 99, np.float32).tobytes())
    assert main(["transmitter", *options]) == 0


@pytest.mark.parametrize(
    ("options", "status", "complaint"),
    [
        (["--format", "CU8"], 2, "no UAT burst was found"),
        (["--address", "ABCDEF"], 2, "none of the 20 bursts"),
        (["--address", "N123"], 64, "hexadecimal"),
        (["--report", "nowhere/a.html"], 1, "cannot be written"),
        (["--report", "a"], 64, "overwrite the recording"),
    ],
)
def test_the_transmitter_bench_names_bad_input(tmp_path, caplog, options, status, complaint):
    assert main(["transmitter", *record(tmp_path / "a"), *options]) == status
    assert complaint in caplog.text


@pytest.mark.parametrize("source", ["--file {}", "--stdin"])
def test_any_command_can_be_the_receiver(command_line, tmp_path, source):
    command = f"{shlex.join(command_line('uat_rx.py'))} {source} --format {{format}} --raw-stdout"
    options = ["--format", "cu8", "--only", "decoding-type,false-triggers-adsb,dme-980-x", "--messages", "10"]
    assert main(["receiver", "--command", command, *options]) == 0
    found = verdicts(tmp_path / "receiver.html")
    assert found["decoding-type"] == "pass"
    assert found["false-triggers-adsb"] == found["dme-980-x"] == found["recovery"] == "not-tested"


def test_a_poor_noise_figure_fails(tmp_path):
    assert main(["receiver", "--only", "sensitivity-long", "--messages", "10", "--noise-figure", "20"]) == 1
    assert verdicts(tmp_path / "receiver.html")["sensitivity-long"] == "fail"


@pytest.mark.parametrize(
    ("options", "status", "complaint"),
    [
        (["--command", "./absent {}"], 2, "cannot run ./absent"),
        (["--command", "sh -c 'echo no licence >&2; exit 3'"], 2, "status 3: no licence"),
        (["--command", "echo hello"], 2, "gave back none"),
        (["--command", "'unclosed"], 64, "quotation"),
        (["--command", ""], 64, "empty"),
        (["--only", "colour"], 64, "no row starts with"),
    ],
)
def test_the_receiver_bench_names_bad_input(caplog, options, status, complaint):
    assert main(["receiver", *options]) == status
    assert complaint in caplog.text


def test_a_command_that_hangs_is_ended(caplog, monkeypatch):
    monkeypatch.setattr(_devices, "_PATIENCE_S", 0.2)
    monkeypatch.setattr(_devices, "_PATIENCE_PER_SIGNAL_S", 0)
    assert main(["receiver", "--command", f"{sys.executable} -c 'import time; time.sleep(600)'"]) == 2
    assert "did not end" in caplog.text
