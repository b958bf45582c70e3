"""Known messages through a link: simulated or, with ``--on-cable``, through real radios."""

import contextlib
import importlib.util
import os
import select
import subprocess
import sys
import threading
from unittest import mock

import numpy as np
import pytest
from gnuradio.uat import recordings
from gnuradio.uat.bench import _links, _loopback
from gnuradio.uat.bench._links import Cable, SimulatedLink
from gnuradio.uat.cli._link_options import open_link
from gnuradio.uat.cli.loopback import main
from gnuradio.uat.radio._sink import SinkSettings
from gnuradio.uat.radio._tuning import Radio


@pytest.fixture(scope="module")
def sweep(request):
    with open_link(request.config.option) as link:
        return _loopback.run_sweep(link, [-115, -85], messages=100)


def failed(sweep):
    return {row.key for row in _loopback.judge(sweep) if row.verdict == "fail"}


def test_the_link_meets_the_standards_limits(sweep):
    assert [row for row in _loopback.judge(sweep) if row.verdict != "pass"] == []


def test_nothing_comes_back_from_under_the_noise(sweep):
    assert sweep.steps[0].percent == {"basic": 0, "long": 0, "uplink": 0}


def test_times_of_receipt_are_steady(sweep):
    assert sweep.steps[-1].time_rms_ns < 100


def test_a_crystal_error_shows_as_carrier_offset_and_not_as_timing_error():
    sweep = _loopback.run_sweep(SimulatedLink(clock_ppm=10), [], messages=10)
    assert sweep.steps[-1].offset_hz == pytest.approx(-9780, abs=150)
    assert not failed(sweep)


class Spoilt(SimulatedLink):
    def __init__(self, change):
        super().__init__()
        object.__setattr__(self, "change", change)

    def exchange(self, arrivals):
        return self.change(super().exchange(arrivals))


@pytest.mark.parametrize(
    ("link", "rows"),
    [
        (
            SimulatedLink(noise_figure_db=25),
            {"sensitivity-basic", "sensitivity-long", "sensitivity-uplink", "dynamic-range"},
        ),
        (SimulatedLink(clock_ppm=21), {"frequency"}),
        (Spoilt(lambda heard: [m._replace(stream_ns=m.stream_ns + 600) for m in heard]), {"time-accuracy"}),
        (Spoilt(lambda heard: heard + heard[:1]), {"false-messages"}),
    ],
)
def test_a_spoilt_link_fails_its_rows(link, rows):
    assert failed(_loopback.run_sweep(link, [], messages=10)) == rows


def test_the_command_prints_a_table_and_draws_a_plot(run_command, tmp_path):
    result = run_command("uat_loopback.py", "--levels", -110, -100, 5, "--messages", 10, cwd=tmp_path)
    rows = {words[0]: words[1:] for words in map(str.split, result.stdout.splitlines()) if words}
    assert rows["-110.0"][:3] == ["0.0"] * 3
    assert rows["-93.0"][:3] == ["100.0"] * 3
    assert (tmp_path / "loopback.png").read_bytes().startswith(b"\x89PNG")


def test_the_command_fails_below_the_limits(run_command, tmp_path):
    options = [
        "--noise-figure",
        30,
        "--levels",
        -100,
        -100,
        1,
        "--messages",
        10,
        "--plot",
        tmp_path / "a.svg",
    ]
    assert "fail " in run_command("uat_loopback.py", *options, status=1).stdout


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--on-cable", "osmosdr:hackrf=0"], "a pair such as"),
        (["--on-c", "nothing"], "unrecognized"),
        (["--tx-gain", "10"], "need --on-cable"),
        (["--levels", "-80", "-90", "1"], "must rise"),
        (["--levels", "-90", "-80", "0"], "must rise"),
        (["--plot", "plot.txt"], ".png"),
    ],
)
def test_the_command_names_a_bad_option(options, complaint, caplog):
    assert main(options) == 64
    assert complaint in caplog.text


def test_a_full_disk_does_not_lose_the_table(tmp_path, capsys):
    (tmp_path / "full.svg").symlink_to("/dev/full")
    assert main(["--levels", "-90", "-90", "1", "--messages", "10", f"--plot={tmp_path}/full.svg"]) == 1
    out, err = capsys.readouterr()
    assert "7 pass" in out and "full.svg: No space left" in err


def test_one_usrp_serves_both_ends_unless_two_are_named():
    assert Cable.parse("uhd:type=b200") == Cable("uhd", "type=b200", "type=b200")
    assert Cable.parse("uhd:serial=1+serial=2") == Cable("uhd", "serial=1", "serial=2")


@contextlib.contextmanager
def pipes_as_cable(directory, full_scale_ebn0_db):
    """An osmosdr file sink and file source, joined by an attenuator that adds noise."""
    paths = [directory / name for name in ("tx", "rx")]
    for path in paths:
        os.mkfifo(path)
    sent, received = (os.open(path, os.O_RDWR | os.O_NONBLOCK) for path in paths)
    done, rng = threading.Event(), np.random.default_rng(0)
    sigma = (4e6 * 0.96e-6 / 2 / 10 ** (full_scale_ebn0_db / 10)) ** 0.5

    def relay():
        while not done.is_set():
            # A radio goes on hearing noise when nothing is sent.
            data = os.read(sent, 1 << 16) if select.select([sent], [], [], 1)[0] else bytes(1 << 21)
            values = np.frombuffer(data, np.float32)
            data = (0.1 * (values + sigma * rng.standard_normal(len(values), np.float32))).tobytes()
            while data and not done.is_set():
                if select.select([], [received], [], 0.1)[1]:
                    data = data[os.write(received, data[: 1 << 16]) :]

    thread = threading.Thread(target=relay)
    thread.start()
    try:
        settings = "rate=4e6,freq=978e6,throttle=false"
        yield f"osmosdr:file={paths[0]},{settings}+file={paths[1]},{settings},repeat=false"
    finally:
        done.set()
        thread.join()
        os.close(sent)
        os.close(received)


@pytest.fixture
def isolated_loopback(command_line, tmp_path):
    """Runs the command without a network, since drivers may search it for radios."""
    isolated = ["unshare", "--map-root-user", "--net"]
    if subprocess.run([*isolated, "true"], capture_output=True).returncode:
        pytest.skip("cannot make a network namespace here")

    def run(*options, beside=()):
        command = [*isolated, *map(str, beside), *command_line("uat_loopback.py", *options)]
        result = subprocess.run(command, capture_output=True, text=True, timeout=200, cwd=tmp_path)
        assert "Traceback" not in result.stderr
        return result.returncode, result.stdout + result.stderr

    return run


@pytest.mark.parametrize(
    ("ebn0_db", "status", "words"), [(40, 0, "7 pass"), (15, 2, "too weak for the sweep")]
)
def test_an_osmosdr_pair_is_calibrated_and_swept(isolated_loopback, tmp_path, ebn0_db, status, words):
    if not importlib.util.find_spec("osmosdr"):
        pytest.skip("gr-osmosdr is absent")
    with pipes_as_cable(tmp_path, ebn0_db) as cable:
        returned, said = isolated_loopback("--on-cable", cable, "--levels", -112, -112, 1, "--messages", 10)
    assert returned == status and words in said, said
    reference_dbm = -float(said.partition(" at -")[2].split()[0])
    assert reference_dbm == pytest.approx(ebn0_db + 5 - 113.8, abs=1.5)


def test_a_receiver_that_stalls_ends_the_run_with_no_verdict(isolated_loopback, root, tmp_path):
    if not importlib.util.find_spec("osmosdr"):
        pytest.skip("gr-osmosdr is absent")
    (tmp_path / "brief").write_bytes(b"\x80" * 1_000_000)
    server = (sys.executable, root / "tests/rx/rtl_tcp_server.py", "brief")
    cable = "osmosdr:file=/dev/null,rate=4e6,freq=978e6,throttle=false+rtl_tcp=127.0.0.1:1234"
    status, said = isolated_loopback("--on-cable", cable, beside=server)
    assert status == 2 and "stopped delivering samples" in said, said


def test_a_usrp_transmits_at_its_lowest_gain_and_at_the_rate_it_receives(monkeypatch):
    source = Radio(None, "CS16H", 100e6 / 48, 978e6, "")
    open_sink = mock.Mock(side_effect=recordings.SourceError)
    monkeypatch.setattr(_links, "open_radio", lambda settings: source)
    monkeypatch.setattr(_links, "open_sink", open_sink)
    with pytest.raises(recordings.SourceError), _links.cable_link(Cable.parse("uhd:serial=1")):
        pass
    open_sink.assert_called_once_with(
        SinkSettings("uhd", "serial=1", on_cable=True, gain_db=None), 100e6 / 48
    )
