"""--web as a part of uat_rx.py, and the server among many and ill-behaved readers."""

import contextlib
import http.client
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
from gnuradio.uat import adsb
from gnuradio.uat.web import _output

LINE = (
    "-"
    + adsb.encode(adsb.Downlink(0xA00001, state_vector=adsb.StateVector(40, -100, 1000, nic=8))).hex()
    + ";\n"
)
SIGNAL_BESIDE_THE_MAIN_THREAD = """
import signal, sys, threading, time
from gnuradio.uat.cli.rx import main

def signal_when_told():
    sys.stdin.read()
    time.sleep(0.2)  # for the main thread to fall asleep
    signal.raise_signal(signal.SIGTERM)

threading.Thread(target=signal_when_told, daemon=True).start()
sys.exit(main())
"""


def connect(url):
    return socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=60)


def fetch(url, path):
    with contextlib.closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)) as connection:
        connection.request("GET", path)
        return json.load(connection.getresponse())


def stall(url):
    """A page that asks for more than the kernel's buffers hold, and reads none of it."""
    connection = connect(url)
    connection.sendall(b"GET /static/data/outlines.json HTTP/1.1\r\nHost: localhost\r\n\r\n" * 20)
    connection.recv(1)
    return connection


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_the_map_outlasts_a_recording_until_a_signal(command_line, tmp_path, ending):
    (tmp_path / "log").write_text(LINE * 3)
    command = command_line("uat_rx.py", "--raw-file", tmp_path / "log", "--raw-stdout", "--web", "0")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", process.stderr.readline())[0]
            assert "until Ctrl-C" in process.stderr.readline()
            assert fetch(url, "/api/status")["input"] == "ended"
            assert fetch(url, "/api/aircraft")["aircraft"][0]["messages"] == 3
            with stall(url):
                process.send_signal(ending)
                output, errors = process.communicate(timeout=30)
        finally:
            process.kill()
    assert (process.returncode, output.count(LINE[:30]), errors) == (0, 3, "")


def test_the_map_ends_on_a_signal_that_interrupts_no_sleep(tmp_path):
    """As one does that comes just before the sleep begins. Giving it to another thread does so every time."""
    (tmp_path / "log").write_text(LINE)
    command = [sys.executable, "-c", SIGNAL_BESIDE_THE_MAIN_THREAD, "--raw-file", tmp_path / "log", "--web=0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("until Ctrl-C" in line for line in process.stderr)
            process.stdin.close()
            assert process.wait(30) == 0
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("source", "data", "is_watched", "stays"),
    [
        (["--stdin", "--format", "CU8"], "", False, False),
        (["--raw-file", "-"], LINE.replace("\n", "t={now};\n"), False, False),
        (["--raw-file", "-"], LINE.replace("\n", "t={now};\n"), True, True),
        (["--raw-file", "-"], LINE.replace("\n", "t=1600000000;\n"), False, True),
        (["--raw-file", "-"], LINE, False, True),
    ],
    ids=["no radio", "live", "live at a terminal", "timed log", "untimed log"],
)
def test_a_service_ends_with_its_live_pipe(command_line, source, data, is_watched, stays):
    reading, writing = os.openpty() if is_watched else os.pipe()
    command = command_line("uat_rx.py", *source, "--web", "0")
    with open(reading) as log, subprocess.Popen(command, stdin=subprocess.PIPE, stderr=writing) as process:
        os.close(writing)
        process.stdin.write(data.format(now=time.time()).encode())
        process.stdin.close()
        has_stayed = any("until Ctrl-C" in line for line in log)
        process.terminate()
    assert has_stayed == stays


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--web", "70000"], "[HOST:]PORT"),
        (["--web", "0", "--web-tiles", "http://127.0.0.1/tiles"], "{z}/{x}/{y}"),
        (["--web-tiles", "http://127.0.0.1/{z}/{x}/{y}.png"], "needs --web"),
    ],
)
def test_bad_options(run_command, options, cause):
    assert cause in run_command("uat_rx.py", "--raw-file", "-", *options, status=64).stderr


def test_a_port_in_use_is_reported(run_command, sky):
    result = run_command("uat_rx.py", "--raw-file", "-", "--web", urlsplit(sky.url).port, status=1)
    assert "already in use" in result.stderr


def test_fifty_pages_and_a_stalled_one_cost_no_message(sky):
    def page(_):
        return [fetch(sky.url, f"/api/{name}") for name in ("aircraft", "health", "trails", "aircraft")]

    with stall(sky.url), ThreadPoolExecutor(50) as pages:
        answers = pages.map(page, range(50))
        for sky.second in range(40):
            for address in range(1, 51):
                sky.fly(address, longitude_deg=-100 + sky.second / 100)
            sky.hub.tick()
        assert len(list(answers)) == 50
        assert [each["messages"] for each in sky.get("api/aircraft")["aircraft"]] == [40] * 50


def test_past_the_limit_the_oldest_connection_makes_room(sky, monkeypatch):
    monkeypatch.setattr(_output, "MOST_CONNECTIONS", 3)
    with contextlib.ExitStack() as stack:
        idle = []
        for _ in range(3):
            idle.append(stack.enter_context(connect(sky.url)))
            idle[-1].sendall(b"HEAD / HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert idle[-1].recv(4096).endswith(b"\r\n\r\n")
        assert sky.get("api/status")["input"] == "running"
        assert idle[0].recv(1) == b""


def test_a_malformed_request_is_refused_quietly(sky, caplog):
    with connect(sky.url) as connection:
        connection.sendall(b"\x16\x03\x01 a browser that tries https\r\n\r\n")
        assert b" 400 " in connection.recv(100)
    assert not caplog.records


def test_the_map_follows_backup_navigation(run_command, command_line, root, tmp_path):
    flight = tmp_path / "flight.cu8"
    run_command("uat_tx.py", root / "examples/scenarios/navigation.toml", "--duration=6", "--output", flight)
    options = [
        "--format=CU8",
        "--navigate",
        "--alt=6500ft",
        "--station-alt=1500ft",
        "--fix-stdout",
        "--web=0",
    ]
    command = command_line("uat_rx.py", "--file", flight, *options)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = re.search(r"http://\S+", next(line for line in process.stderr if "Ctrl-C" in line))[0]
            receiver, stations = (
                fetch(url, "/api/status")["receiver"],
                fetch(url, "/api/stations")["stations"],
            )
        finally:
            process.terminate()
        fix = json.loads(process.stdout.readlines()[-1])
    assert (receiver["latitude_deg"], receiver["longitude_deg"]) == pytest.approx((fix["lat"], fix["lon"]))
    assert receiver["error_m"] == pytest.approx(fix["semi_major_m"], abs=1)
    assert stations and all(station["range_nm"] for station in stations)
