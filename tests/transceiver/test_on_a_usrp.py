"""``uat_transceiver.py`` on the stand-in USRP, in real time. A loaded machine may lose it some bursts."""

import contextlib
import json
import socket
import subprocess
import threading
import time

import pytest
from gnuradio.uat import adsb
from gnuradio.uat._grid import MSO_NS, mso_time_ns
from gnuradio.uat.cli import transceiver
from tests.usrp.stand_in import Beacon, Record, Usrp, environment, plugged_in

pytest.importorskip("gnuradio.uhd")

S = 10**9
SWITCH, SUPPRESSION, FAILURE = 0, 1, 2
PINS = "--antenna-switch", SWITCH, "--suppression-pin", SUPPRESSION, "--failure-pin", FAILURE


@pytest.fixture
def run_until(command_line, tmp_path):
    """Runs the command until the radio's record and the printed lines meet a condition, and gives both."""

    def run(condition, radio, *arguments):
        command = command_line("uat_transceiver.py", "--uhd", "--on-cable", "--raw-stdout", *arguments)
        record, heard, deadline = tmp_path / "record", tmp_path / "heard", time.monotonic() + 90
        with (
            heard.open("w") as file,
            subprocess.Popen(command, env=environment(record, radio), stdout=file) as unit,
        ):
            try:
                while not condition(*(seen := (Record.load(record), heard.read_text()))):
                    assert unit.poll() is None and time.monotonic() < deadline
                    time.sleep(0.25)
            finally:
                unit.terminate()
        return seen

    return run


def located(record):
    states = ((sent, adsb.decode(sent.payload).state_vector) for sent in record.sent())
    return [(sent, state) for sent, state in states if state.latitude_deg is not None]


def level(record, pin, time_ns):
    return next((level for edge_ns, level in reversed(record.pin(pin)) if edge_ns <= time_ns), 0)


def test_an_nmea_position_goes_on_the_air_on_time_with_the_pins_driven(run_until, track):
    top, bottom = (adsb.encode(adsb.Downlink(address, payload_type=1)) for address in (0xA00001, 0xA00002))
    air = Beacon(top, 191_000_000, antenna="top"), Beacon(bottom, 192_000_000, antenna="bottom")
    radio = {"model": "B210", "gpsdo": True, "cable_db": 0, "switch_pin": SWITCH, "air": air}

    def coupled(record):
        return [(sent, state) for sent, state in located(record) if state.utc_coupled]

    def is_done(record, heard):
        antennas = {level(record, SWITCH, sent.time_ns) for sent, _ in coupled(record)}
        return len(antennas) == 2 and top.hex() in heard and bottom.hex() in heard

    options = "--time-source", "gpsdo", "--nmea", track(120), "--tx-gain", 20, *PINS
    record, heard = run_until(is_done, radio, *options)
    assert "f00001" not in heard
    for sent, state in coupled(record):
        assert 47.999 < state.latitude_deg < 48.06 and round(state.longitude_deg, 3) == 11
        assert abs((sent.time_ns - mso_time_ns(0) + MSO_NS // 2) % MSO_NS - MSO_NS // 2) < 500
    around_ns = (-15_000, 0, 250_000, 430_000)
    pulses = [
        [level(record, SUPPRESSION, sent.time_ns + ns) for ns in around_ns] for sent, _ in coupled(record)
    ]
    assert [0, 1, 1, 0] in pulses


@pytest.fixture
def gpsd():
    """Speaks as much of gpsd's protocol as a client needs. tests/rx has the real one."""
    report = {"class": "TPV", "mode": 3, "lat": -33.9, "lon": 151.2, "altHAE": 304.8, "speed": 0, "track": 0}

    def serve():
        with contextlib.suppress(OSError), server.accept()[0] as client:
            while True:
                client.sendall(json.dumps(report).encode() + b"\r\n")
                time.sleep(0.2)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"127.0.0.1:{server.getsockname()[1]}"


def test_a_gpsd_position_goes_on_the_air_and_a_burst_that_breaks_off_lights_the_lamp(run_until, gpsd):
    radio = {"model": "X310", "stalls": 1}
    record, _ = run_until(
        lambda record, _: located(record) and record.pin(FAILURE), radio, "--gpsd", gpsd, *PINS
    )
    _, state = located(record)[0]
    assert (state.latitude_deg, state.longitude_deg) == pytest.approx((-33.9, 151.2), abs=1e-4)
    assert (state.altitude_ft, state.utc_coupled, record.pin(FAILURE)[0][1]) == (1000, False, 1)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([], "add --on-cable"),
        (["--on"], "unrecognized"),
        (["--on-cable", "--fault", "utc"], "simulated channel"),
    ],
)
def test_the_radio_is_not_opened_without_the_word_or_with_a_fault(capfd, arguments, complaint):
    with plugged_in(radio := Usrp()):
        assert transceiver.main(["--uhd", *arguments]) == 64
    assert complaint in capfd.readouterr().err and not radio.streamers
