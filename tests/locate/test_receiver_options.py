"""uat_rx.py's clock, range validation and navigation, mostly on raw lines with exact times."""

import contextlib
import json
import re
import socket

import pytest
from gnuradio.uat import Message, simulation
from gnuradio.uat.formats import raw

HOME = ("--lat", 39, "--lon", -98, "--alt", "1500ft")


@pytest.fixture
def log_of(root, tmp_path):
    """An example's scenario as a receiver without UTC would log it, perhaps losing samples at some second."""

    def write(name, lost_at_s=1e9, more=""):
        scenario = simulation.parse_scenario(
            (root / "examples" / "scenarios" / f"{name}.toml").read_text() + more
        )
        count = simulation.front_end(scenario).stream_ns
        path = tmp_path / f"{name}.log"
        with path.open("w") as file:
            for arrival in simulation.arrivals(scenario):
                time_ns = round(count(arrival)) - 48_000 * (arrival.time_ns > lost_at_s * 1e9)
                file.write(raw.format_line(Message(arrival.payload, time_ns, "stream")))
        return path

    return write


def verdicts(directory):
    targets = json.loads((directory / "aircraft.json").read_text())["aircraft"]
    return [target.get("range_check", "unchecked") for target in sorted(targets, key=lambda t: t["hex"])]


@pytest.mark.parametrize("place", [HOME, HOME[:4]])
def test_lat_and_lon_turn_validation_on_and_lost_samples_accuse_nobody(run_command, log_of, tmp_path, place):
    log = log_of("range_validation", lost_at_s=20)
    result = run_command("uat_rx.py", "--raw-file", log, *place, "--json-dir", tmp_path)
    assert verdicts(tmp_path) == ["confirmed"] * 2 + ["suspect"] * 2 + ["unchecked"] * 2
    changes = [line for line in result.stderr.splitlines() if "clock:" in line]
    assert ["not trusted" in line for line in changes] == [True, False, True, False]
    assert "samples were lost" in changes[2]
    assert "+50.00 ppm" in changes[3]


def test_millisecond_times_check_nothing_and_say_why(run_command, log_of, tmp_path):
    log = log_of("range_validation")
    log.write_text(re.sub(r"(t=\d+\.\d{3})\d+", r"\1", log.read_text()))
    result = run_command("uat_rx.py", "--raw-file", log, *HOME, "--json-dir", tmp_path)
    assert verdicts(tmp_path) == ["unchecked"] * 6
    assert "too coarse" in result.stderr

    log.write_text("".join(line for line in log.read_text().splitlines(True) if line.startswith("-")))
    assert "too coarse" in run_command("uat_rx.py", "--raw-file", log, *HOME, "--table").stdout


def test_a_moving_receiver_checks_each_range_from_where_it_was(run_command, log_of):
    ahead = '[[aircraft]]\naddress = "F00001"\nlatitude = 39\nlongitude = -97.6\naltitude_ft = 5000\n'
    log = log_of("navigation", more=ahead + ahead.replace("F00001", "F00002") + "utc_coupled = false\n")
    table = run_command("uat_rx.py", "--raw-file", log, "--navigate", "--alt", "6500ft", "--table").stdout
    assert re.findall(r"^f0000.* (\w+)$", table, re.MULTILINE)[-2:] == ["confirmed", "unchecked"]
    assert "not for navigation" in table


def test_navigation_gives_fixes_and_a_coarse_own_ship(run_command, log_of):
    with socket.socket(type=socket.SOCK_DGRAM) as tablet:
        tablet.bind(("127.0.0.1", 0))
        options = (
            "--navigate",
            "--alt",
            "6500ft",
            "--fix-stdout",
            "--gdl90",
            f"127.0.0.1:{tablet.getsockname()[1]}",
        )
        log = log_of("navigation")
        log.write_text("".join(log.read_text().splitlines(keepends=True)[:60]))
        result = run_command("uat_rx.py", "--raw-file", log, *options)
        tablet.setblocking(False)
        packets = []
        with contextlib.suppress(BlockingIOError):
            while True:
                packets.append(tablet.recv(2000))
    fix = json.loads(result.stdout.splitlines()[-1])
    assert (fix["lat"], fix["ground_speed_kt"]) == (pytest.approx(39, abs=3e-4), pytest.approx(150, abs=5))
    frames = [
        f.replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d") for f in packets[-1].split(b"\x7e")
    ]
    (report,) = (frame for frame in frames if frame[:1] == b"\x0a")
    assert int.from_bytes(report[8:11], signed=True) * 180 / 2**23 == pytest.approx(fix["lon"], abs=1e-4)
    assert (report[13], report[19:27]) == (0x06, b"COARSE  ")  # NIC 0 and NACp 6


@pytest.mark.parametrize(
    ("options", "complaint"),
    [("--navigate", "needs --alt"), ("--fix-stdout", "needs --navigate"), ("--alt 5m", "need --lat")],
)
def test_options_that_need_others(run_command, options, complaint):
    assert complaint in run_command("uat_rx.py", "--raw-file", "-", *options.split(), status=64).stderr
