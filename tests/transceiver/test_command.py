"""``uat_transceiver.py`` on the simulated channel."""

import json
import re
import socket
import subprocess

import pytest
from gnuradio.uat import adsb
from gnuradio.uat.airborne._faults import FAULTS
from gnuradio.uat.cli import transceiver

SCENARIO = """
version = 1
duration_s = 3
station = [{ latitude = 40.2, longitude = -80.1 }]
aircraft = [
    { address = "F00001", call_sign = "FIRST", latitude = 40.1, longitude = -80.2, altitude_ft = 3000 },
    { address = "F00002", call_sign = "SECOND", latitude = 40, longitude = -80, event = [
        { at_s = 1, squawk = "7600" },
    ] },
    { address = "F00002", latitude = 40.001, longitude = -80.001, relay = "station1" },
]
"""


@pytest.fixture(autouse=True)
def _scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scene.toml").write_text(SCENARIO)


@pytest.fixture
def run(capfd):
    """In this process, which is quicker. Gives the status, what was printed, and what was logged."""
    return lambda *arguments: (transceiver.main(list(map(str, arguments))), *capfd.readouterr())


def sent():
    with open("sent.978") as lines:
        return [adsb.decode(bytes.fromhex(line[1 : line.index(";")])) for line in lines]


def test_by_default_it_is_simulated_and_hears_others_but_not_itself(run_command):
    result = run_command(
        "uat_transceiver.py", "--duration", 2, "--fast", "--json-stdout", "--ownship", "sent.978"
    )
    assert "nothing is transmitted" in result.stderr and not re.search("FAIL|WARN", result.stderr)
    assert [json.loads(line)["address"] for line in result.stdout.splitlines()] == ["f00002"] * 2
    assert {message.address for message in sent()} == {0xF00001}


def test_it_flies_the_aircraft_of_a_scenario_as_the_options_amend_it(run):
    options = "--address", "f00002", "--class", "a2", "--set", "category=glider", "--set", "nic=7"
    status, printed, _ = run("scene.toml", *options, "--fast", "--raw-stdout", "--ownship", "sent.978")
    first, second, _ = sent()
    assert (first.mode_status.call_sign, first.mode_status.emitter_category) == ("SECOND", 9)
    assert (
        second.mode_status.squawk,
        second.state_vector.nic,
        second.state_vector.latitude_deg,
    ) == pytest.approx(("7600", 7, 40), abs=1e-4)
    heard = [
        adsb.decode(bytes.fromhex(line[1:].partition(";")[0])) for line in printed.split() if line[0] == "-"
    ]
    assert status == 0 and {(each.address, each.qualifier) for each in heard} == {
        (0xF00001, 0),
        (0xF00002, 2),
    }


@pytest.mark.parametrize(
    ("fault", "seconds", "annunciated"),
    [
        ("transmitter", 2.2, "FAIL transmitter: the radio did not send"),
        ("address", 0.1, "FAIL transmitter: its address"),
        ("overload", 1.1, "FAIL receiver: its input is overloaded"),
        ("position", 0.9, "WARN no position"),
        ("utc", 0.9, "WARN no UTC"),
    ],
)
def test_a_fault_is_annunciated(run, fault, seconds, annunciated):
    status, printed, logged = run("--fault", fault, "--duration", seconds, "--fast", "--table")
    assert annunciated in logged and annunciated in printed
    assert status == annunciated.startswith("FAIL")


def test_it_flies_on_evenly_through_a_leap_second(run, tmp_path):
    flight = 'address = "F00001", latitude = 40, longitude = -80, speed_kt = 2160, nic = 8, nac_p = 9'
    text = f"version = 1\nstart = 2016-12-31T23:59:58Z\nduration_s = 5\naircraft = [{{ {flight} }}]"
    (tmp_path / "scene.toml").write_text(text)
    assert run("scene.toml", "--fast", "--ownship", "sent.978")[0] == 0
    latitudes = [message.state_vector.latitude_deg for message in sent()]
    assert latitudes == pytest.approx([40 + 0.01 * second for second in range(5)], abs=2e-4)


def test_the_manual_lists_every_fault(root):
    manual = (root / "docs" / "transceiver.md").read_text().partition("### Injecting a fault")[2]
    assert [name for name in FAULTS if f"`{name}`" not in manual] == []


def test_a_position_from_nmea_is_what_is_sent_until_it_ends(run, track):
    _, _, logged = run("--nmea", track(3), "--fast", "--duration", 5, "--ownship", "sent.978")
    *fixed, _, last = (message.state_vector for message in sent())
    assert [state.latitude_deg for state in fixed] == pytest.approx([48.0002, 48.0007, 48.0012], abs=2.5e-4)
    assert {(round(state.longitude_deg), state.altitude_ft, state.north_kt) for state in fixed} == {
        (11, 3000, 108)
    }
    assert last.latitude_deg is None and "WARN no position" in logged


def test_a_tablet_gets_the_ownship_and_the_failure_but_no_target_for_itself(command_line):
    with socket.socket(type=socket.SOCK_DGRAM) as tablet:
        tablet.bind(("127.0.0.1", 0))
        tablet.settimeout(60)
        options = "--address", "F00002", "--duration", 60, "--fault", "address:1.5"
        command = command_line(
            "uat_transceiver.py", "scene.toml", *options, "--gdl90", f"127.0.0.1:{tablet.getsockname()[1]}"
        )
        frames = []
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as unit:
            try:
                while sum(frame[0] == 0 and frame[1] & 0x40 > 0 for frame in frames) < 2:
                    frames += filter(None, tablet.recv(1 << 16).split(b"\x7e"))
            finally:
                unit.terminate()
    assert not frames[0][1] & 0x40
    assert {frame[2:5].hex() for frame in frames if frame[0] == 20} == {"f00001"}
    assert any(frame[0] == 10 and frame[2:5].hex() == "f00002" and b"SECOND" in frame for frame in frames)


@pytest.mark.parametrize(
    ("arguments", "status", "complaint"),
    [
        (["--on-cable"], 64, "--on-cable needs --uhd"),
        (["--fault", "reciever"], 64, "did you mean receiver"),
        (["--fault", "utc:5:2"], 64, "is not NAME[:START[:END]]"),
        (["--address", "N123"], 64, "six hexadecimal digits"),
        (["--set", "nic"], 64, "is not NAME=VALUE"),
        (["--set", "nic=12"], 64, "nic must be a whole number from 0 to 11, not 12"),
        (["--set", "callsign=A"], 64, "did you mean call_sign"),
        (["--set", "length_m=9"], 2, "must be given together"),
        (["--fast", "--gpsd"], 64, "real time"),
        (["missing.toml"], 1, "missing.toml: No such file"),
        (["--ownship", "no/such"], 1, "no/such: No such file"),
        (["--ownship", "/dev/full", "--fast"], 1, "/dev/full: No space left"),
        (["scene.toml", "--ownship", "scene.toml"], 64, "would overwrite"),
    ],
)
def test_a_mistake_is_named(run, arguments, status, complaint):
    result, _, logged = run(*arguments)
    assert result == status and complaint in logged
