"""The example flowgraphs: each is compiled with grcc and run, with stock blocks in place of any radio."""

import itertools
import json
import re
import subprocess
import sys
import threading
from collections import Counter
from pathlib import Path

import pytest
import yaml
from gnuradio.uat import _phy, adsb, fisb

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
RADIO_SINK = re.compile(r"(uhd\.usrp_|osmosdr\.|soapy\.)sink")


@pytest.fixture(autouse=True)
def _scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    yield
    for recording in tmp_path.glob("*.cf32"):
        recording.unlink()


def compiled(name, **changes):
    """The script that grcc makes of an example, with some of its blocks' entries replaced."""
    path = EXAMPLES / f"{name}.grc"
    if changes:
        flowgraph = yaml.safe_load(path.read_text())
        blocks = {block["name"]: block for block in flowgraph["blocks"]}
        for block, entries in changes.items():
            blocks[block].update(entries)
        path = Path(path.name)
        path.write_text(yaml.safe_dump(flowgraph))
    result = subprocess.run(["grcc", "-o", ".", path], capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout + result.stderr
    return Path(f"{name}.py")


def output(script):
    return subprocess.check_output([sys.executable, script], text=True, timeout=120)


def first_lines(script, count):
    """Of a flowgraph that does not end by itself."""
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as run:
        watchdog = threading.Timer(120, run.kill)
        watchdog.start()
        # Companion's own preamble prints this where libx11-dev is not installed.
        ours = (line for line in run.stdout if "failed to XInitThreads" not in line)
        lines = list(itertools.islice(ours, count))
        watchdog.cancel()
        run.kill()
    return lines


def received(recording):
    receiver = _phy.Receiver()
    return receiver.push(Path(recording).read_bytes()) + receiver.finish()


def file_source(path):
    return {"id": "blocks_file_source", "parameters": {"file": path, "type": "complex", "repeat": "False"}}


def test_the_readme_lists_every_example():
    files = [*EXAMPLES.glob("[a-z]*.*"), *EXAMPLES.glob("scenarios/*")]
    listed = re.findall(r"\]\(([^)]+)\)", (EXAMPLES / "README.md").read_text())
    assert {str(path.relative_to(EXAMPLES)) for path in files} <= set(listed)


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.grc")))
def test_an_example_compiles_and_does_not_transmit(name):
    assert not RADIO_SINK.search(compiled(name).read_text())


def test_the_aircraft_transmitter():
    reports = [json.loads(line) for line in output(compiled("aircraft_transmitter")).splitlines()]
    messages = received("aircraft.cf32")
    assert [message.kind for message in messages] == ["long", "basic", "long", "basic"]
    assert {adsb.decode(message.payload).address for message in messages} == {0xF00001}
    assert [report["address"] for report in reports] == ["f00001"] * 4


def test_the_ground_station():
    output(compiled("ground_station_transmitter"))
    messages, store = received("ground_station.cf32"), fisb.Store()
    assert [message.kind for message in messages] == ["uplink"] * 8
    products = [product for message in messages for product in store.feed(message)]
    assert [product.location for product in products if isinstance(product, fisb.Metar)] == ["KSFO"]


def test_the_simulated_loopback():
    text = output(compiled("simulated_loopback"))
    assert [json.loads(line)["address"] for line in text.splitlines()] == ["f00001"] * 4
    assert "TEST1" in text


def test_two_transceivers_and_a_ground_station_see_each_other():
    assert "FAIL" not in output(compiled("two_transceivers"))
    senders = {}
    for name in ("aircraft_1", "aircraft_2", "station"):
        lines = Path(f"{name}.978").read_text().splitlines()
        senders[name] = Counter("station" if line[0] == "+" else line[3:9] for line in lines)
    assert senders == {
        "aircraft_1": {"f00002": 4, "station": 16},
        "aircraft_2": {"f00001": 4, "station": 16},
        "station": {"f00001": 4, "f00002": 4, "station": 16},
    }


def test_the_receive_chain():
    assert [line[:9] for line in first_lines(compiled("receive_chain"), 3)] == ["-08a1b2c3"] * 3


def use_dashboard(steps, **changes):
    """Run the dashboard under the steps of that name in dashboard_user.py, which assert what it shows."""
    user = Path(__file__).with_name("dashboard_user.py")
    command = [sys.executable, user, compiled("dashboard", **changes), steps]
    result = subprocess.run(command, capture_output=True, text=True, timeout=180)
    assert result.returncode == 0, result.stderr


def test_the_dashboard_shows_traffic_and_obeys_its_sliders():
    use_dashboard("move_the_sliders")


def test_the_dashboard_with_a_file_for_its_radio(run_command):
    run_command("uat_tx.py", EXAMPLES / "scenarios/bay.toml", "--duration", 2, "--output", "bay.cf32")
    simulation = ["aircraft_1", "aircraft_2", "noise", "add", "tuning", "throttle"]
    disabled = {name: {"states": {"state": "disabled"}} for name in simulation}
    radio = file_source("bay.cf32") | {"states": {"state": "enabled"}}
    use_dashboard("watch_the_bay", radio=radio, **disabled)


@pytest.mark.parametrize("name", ["rtlsdr_receiver", "usrp_receiver"])
def test_a_receiver_with_a_file_for_its_radio(name, run_command):
    run_command("uat_tx.py", EXAMPLES / "scenarios/bay.toml", "--duration", 2, "--output", "bay.cf32")
    any_port = {"parameters": {"port": "0"}}
    table = output(compiled(name, radio=file_source("bay.cf32"), raw_port=any_port, json_port=any_port))
    assert "f00003" in table.lower()


def test_the_usrp_loopback_compiles_with_its_sink_enabled():
    script = compiled("usrp_loopback", usrp_sink={"states": {"state": "enabled"}})
    assert RADIO_SINK.search(script.read_text())


def test_the_usrp_loopback_with_a_wire_for_its_radio():
    wire = {"parameters": {"stream_id": "cable"}}
    script = compiled(
        "usrp_loopback", bursts={"id": "virtual_sink", **wire}, usrp_source={"id": "virtual_source", **wire}
    )
    assert json.loads(first_lines(script, 1)[0])["address"] == "f00001"
