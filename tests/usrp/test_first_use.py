"""The manual's USRP commands, taken from its text, and the example flowgraphs, on the stand-in.

They run in real time and mostly wait, so several run at once.
"""

import itertools
import re
import shlex
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pytest
import yaml
from tests.usrp.stand_in import Beacon, Record, environment

ROOT = Path(__file__).resolve().parents[2]
MODELS = ["B210", "N210", "X310"]
PAYLOAD = bytes.fromhex("00a66ef135445d525a0c0519119021204800")
EQUIPMENT = {
    "gpsdo": True,
    "external_pulse": True,
    "external_reference": True,
    "cable_db": 50,  # as the manual says
}
AIR = [Beacon(PAYLOAD, offset_ns) for offset_ns in range(5_000_000, 10**9, 100_000_000)]
ISOLATED = ["unshare", "--map-root-user", "--net"]
USES_THE_NETWORK = re.compile(r"--(gpsd|gdl90|web|\S+-port)")
CLOCK = "gnuradio.uat.radio._usrp_clock"  # a transceiver that lags on a loaded machine would send nothing
PATIENCE_S = 120
AT_ONCE = 5


class Outcome(NamedTuple):
    status: int
    stdout: str
    stderr: str
    record: Record


def manual_commands(name):
    """The arguments of each use of a command with a USRP."""
    found = []
    for page in [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))]:
        for block in re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
            lines = re.findall(rf"^(?:\./run )?{name} (.*uhd.*)$", block.replace("\\\n", ""), re.MULTILINE)
            found += [shlex.split(line, comments=True) for line in lines]
    assert found
    return found


def uses(name, trial, spread=False):
    """With each model that a command can mean or, if `spread`, with the models in turn."""
    turns = itertools.cycle(MODELS[1:] + MODELS[:1])
    cases = []
    for words in manual_commands(name):
        text = " ".join(words)
        named = [model for model, key in zip(MODELS, ("b200", "usrp2", "x300"), strict=True) if key in text]
        models = named or ([next(turns)] if spread or "serial" in text else MODELS)
        cases += [pytest.param(trial, model, words, id=f"{model} {name} {text}") for model in models]
    return cases


def run(directory, command, radios, until=None, paced=None):
    """To its end, or until a condition holds of its output and the radio's record, and then Ctrl-C."""
    command = [sys.executable, *map(str, command)]
    if any(map(USES_THE_NETWORK.match, command)):
        if subprocess.run([*ISOLATED, "true"], capture_output=True).returncode:
            pytest.skip("cannot make a network namespace here")
        command = ISOLATED + command
    (directory / "examples").symlink_to(ROOT / "examples")
    stdout, stderr, record = (directory / name for name in ("stdout", "stderr", "record"))
    env = environment(record, *(EQUIPMENT | radio for radio in radios), paced=paced) | {
        "PYTHONUNBUFFERED": "1"
    }
    with stdout.open("w") as out, stderr.open("w") as err:
        process = subprocess.Popen(command, cwd=directory, env=env, stdout=out, stderr=err)
    try:
        deadline = time.monotonic() + PATIENCE_S
        while until and process.poll() is None and not until(stdout.read_text(), Record.load(record)):
            assert time.monotonic() < deadline, stderr.read_text()
            time.sleep(0.2)
        if until:
            process.send_signal(signal.SIGINT)
        process.wait(PATIENCE_S)
    finally:
        process.kill()
        process.wait()
    outcome = Outcome(process.returncode, stdout.read_text(), stderr.read_text(), Record.load(record))
    record.unlink(missing_ok=True)
    assert "Traceback" not in outcome.stderr, outcome.stderr
    return outcome


def app(name, *words):
    return [ROOT / "apps" / name, *words]


def assert_no_leak_on_the_channel(record):
    assert min(abs(hz - 978e6) for hz in record.all("oscillator")) > 1e6


def receive(directory, model, words):
    radio = {"model": model, "air": AIR, "unplugged_after_s": 0.4}
    outcome = run(directory, app("uat_rx.py", *words), [radio])
    assert PAYLOAD.hex() in outcome.stdout or "targets 1," in outcome.stderr, outcome.stderr
    assert "drift" not in outcome.stderr


def loop_back(directory, model, words):
    serials = re.findall(r"serial=(\d+)", " ".join(words)) or ["1"]
    radios = [{"model": model, "serial": serial, "ppm": 2 - 4 * n} for n, serial in enumerate(serials)]
    radios[0] |= {"cable_to": serials[-1], "analog_delay_ns": 600}
    radios = [radio | {"grace_s": 0.5} for radio in radios]
    brief = ["--messages", "10", "--levels", "-96", "-90", "3"]
    outcome = run(directory, app("uat_loopback.py", *words, *brief), radios)
    assert outcome.status == 0 and "7 pass" in outcome.stdout, outcome.stdout + outcome.stderr
    assert max(outcome.record.all("output")) <= (-20 if model == "B210" else -11.5)
    if len(serials) == 1:
        measured_us, estimate_us = re.search(
            r"back: (\S+) us, against an estimate of ([\d.]*\d)", outcome.stdout
        ).groups()
        assert float(measured_us) - float(estimate_us) == pytest.approx(1.2, abs=0.2)


def transmit(directory, model, words):
    outcome = run(directory, app("uat_tx.py", *words, "--duration", "1"), [{"model": model}])
    assert outcome.status == 0, outcome.stderr
    assert f"{len(outcome.record.sent())} messages in" in outcome.stderr
    assert_no_leak_on_the_channel(outcome.record)


def transceive(directory, model, words):
    command = app("uat_transceiver.py", *words, "--duration", "3")
    outcome = run(directory, command, [{"model": model, "air": AIR}], paced=CLOCK)
    sent = outcome.record.sent()
    assert re.search(r"and [1-9]\d* received", outcome.stderr), outcome.stderr
    if "missed its time" in outcome.stderr or "late" in outcome.record.faults:
        pytest.skip("this machine is too loaded to send on time")
    assert outcome.status == 0 and len(sent) >= 2, outcome.stderr
    if "--time-source" in words:  # Doc 9861 3.1.2.2: on a message start opportunity, to 500 ns
        assert max(abs((each.time_ns + 125_000) % 250_000 - 125_000) for each in sent) < 500
    if "--suppression-pin" in words:
        pin = int(words[words.index("--suppression-pin") + 1])
        assert len(outcome.record.pin(pin)) >= 2 * len(sent)


def compile_example(directory, name, changes):
    pytest.importorskip("gnuradio.grc")
    flowgraph = yaml.safe_load((ROOT / "examples" / f"{name}.grc").read_text())
    for block in flowgraph["blocks"]:
        for part, entries in changes.get(block["name"], {}).items():
            block[part] |= entries
    (directory / f"{name}.grc").write_text(yaml.safe_dump(flowgraph))
    subprocess.run(["grcc", "-o", ".", f"{name}.grc"], cwd=directory, capture_output=True, check=True)
    return directory / f"{name}.py"


def receiver_example(directory, model, script):
    outcome = run(directory, [script], [{"model": model, "air": AIR, "unplugged_after_s": 0.4}])
    assert outcome.status == 0 and "a66ef1" in outcome.stdout.lower(), outcome.stderr


def loopback_example(directory, model, script):
    outcome = run(directory, [script], [{"model": model}], lambda stdout, _: '"f00001"' in stdout)
    assert '"f00001"' in outcome.stdout, outcome.stderr
    assert outcome.record.sent(), "at the true bit rate, which the loopback itself cannot tell"
    assert_no_leak_on_the_channel(outcome.record)
    assert "underflow" not in outcome.record.faults
    assert max(outcome.record.all("output")) <= -10


def transceiver_example(directory, model, script):
    def is_working(stdout, record):
        return '"a66ef1"' in stdout and record.sent()

    outcome = run(directory, [script], [{"model": model, "air": AIR}], is_working, CLOCK)
    assert is_working(outcome.stdout, outcome.record), outcome.stderr


ANY_PORT = {"parameters": {"port": "0"}}
EXAMPLES = {  # and what the user changes in each
    receiver_example: ("usrp_receiver", {"raw_port": ANY_PORT, "json_port": ANY_PORT}),
    loopback_example: ("usrp_loopback", {"usrp_sink": {"states": {"state": "enabled"}}}),
    transceiver_example: ("usrp_transceiver", {"radio": {"parameters": {"on_cable": "True"}}}),
}
COMMANDS = [
    *uses("uat_transceiver.py", transceive),
    *uses("uat_loopback.py", loop_back),
    *uses("uat_rx.py", receive, spread=True),
    *uses("uat_tx.py", transmit),
]


@pytest.fixture(scope="module")
def trials(request, tmp_path_factory):
    """Starts each test of this file that was selected, and gives its future by its name."""

    def try_example(directory, trial, model):
        trial(directory, model, scripts[trial].result())

    scripts, futures = {}, {}
    with ThreadPoolExecutor(AT_ONCE) as pool:
        for item in request.session.items:
            if item.module is request.module and "trials" in item.fixturenames:
                given, directory = item.callspec.params, tmp_path_factory.mktemp("usrp")
                trial = given["trial"]
                if trial not in EXAMPLES:
                    futures[item.name] = pool.submit(trial, directory, given["model"], given["words"])
                    continue
                if trial not in scripts:
                    scripts[trial] = pool.submit(compile_example, directory, *EXAMPLES[trial])
                futures[item.name] = pool.submit(try_example, directory, trial, given["model"])
        yield futures


@pytest.mark.parametrize(("trial", "model", "words"), COMMANDS)
def test_a_command_from_the_manual(trials, request, trial, model, words):
    trials[request.node.name].result()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("trial", EXAMPLES)
def test_an_example(trials, request, trial, model):
    trials[request.node.name].result()


def test_the_transceiver_example_refuses_to_run_as_it_stands(tmp_path):
    script = compile_example(tmp_path, "usrp_transceiver", {})
    env = environment(tmp_path / "record", {})
    result = subprocess.run(
        [sys.executable, script], env=env, capture_output=True, text=True, timeout=PATIENCE_S
    )
    assert "safety-of-life" in result.stderr and not (tmp_path / "record").exists()
