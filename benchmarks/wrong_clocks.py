"""Runs uat_rx.py on a clock that is wrong and then steps, and compares its outputs with the truth.

    ./run python3 benchmarks/wrong_clocks.py [SOURCE...]

Only that process has the wrong clock. An aircraft and some weather are heard once, before the step, so
whatever is shown afterwards has been kept. Each case takes ten seconds. The status is 1 if any fails.
A machine that is too busy for samples in real time has true overruns, which count as faults here.
"""

from __future__ import annotations

import contextlib
import json
import os
import queue
import re
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.uat import Message, _phy, adsb, fisb, recordings, uplink
from gnuradio.uat.formats import raw

ROOT = Path(__file__).resolve().parent.parent
HOUR, DAY = 3600, 86400
CASES = {  # the clock's error in seconds, before and after the step
    "right, then 200 days ahead": (0, 200 * DAY),
    "right, then an hour behind": (0, -HOUR),
    "right, then an hour ahead": (0, HOUR),
    "1970, then right": (100 - int(time.time()), 0),
    "months behind, then right": (-100 * DAY - 5 * HOUR, 0),
    "40 minutes behind, then right": (-40 * 60, 0),
    "a year ahead, then right": (365 * DAY, 0),
}
SOURCES = ("samples", "stratux", "pipe", "feed", "untimed-feed", "remote-step")
RATE, CHUNK_S = recordings.DEFAULT_RATE, 0.02
METAR_AGE_S, RADAR_AGE_S = 1200, 120
TRAFFIC_TOLERANCE_S = 1.5
WEATHER_TOLERANCE_S = RADAR_AGE_S + 70  # without a right clock, the newest picture stands for the present
SILENT, TALKING = 0xA00001, 0xA00002


def position(address: int) -> bytes:
    state = adsb.StateVector(latitude_deg=40.1, longitude_deg=-100, altitude_ft=4500, nic=8)
    return adsb.encode(adsb.Downlink(address, state_vector=state))


def weather(now: datetime) -> list[bytes]:
    observed, scanned = (now - timedelta(seconds=age) for age in (METAR_AGE_S, RADAR_AGE_S))
    texts = [f"METAR K{letter * 3} {observed:%d%H%M}Z 28012KT 10SM CLR=" for letter in "ABCDE"]
    products = [
        *(product for text in texts for product in fisb.make_text(text, observed)),
        *fisb.make_nexrad([[25, 52]], scanned, north=40.3, south=40, west=-100.5, east=-100),
    ]
    frames = [frame for product in products for frame in fisb.encode(product)]
    return [uplink.encode(uplink.Uplink(40.5, -100, frames=(frame,))) for frame in frames]


class Sender(threading.Thread):
    """Writes the payloads in `waiting` in a source's own form and, for samples, noise between them."""

    def __init__(self, source: str, descriptor: int, error_s: int) -> None:
        super().__init__(daemon=True)
        self.source, self.descriptor, self.error_s = source, descriptor, error_s
        self.waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.is_done = False
        noise = np.random.default_rng(0).normal(0, 0.01, 2 * round(CHUNK_S * RATE))
        self._noise = noise.astype(np.float32).view(np.complex64)
        self._quiet = recordings.encode_samples(self._noise, "CU8") if source == "samples" else b""

    def run(self) -> None:
        due = time.monotonic()
        with contextlib.suppress(OSError):
            while not self.is_done:
                data = self._quiet if self.waiting.empty() else self._form(self.waiting.get())
                os.write(self.descriptor, data)
                due += len(self._noise) / RATE
                time.sleep(max(due - time.monotonic(), 0))

    def _form(self, payload: bytes) -> bytes:
        frame = _phy.interleave(_phy.encode(payload))
        if self.source == "samples":
            samples = self._noise.copy()
            _phy.add_burst(samples, frame, RATE, 1000, 0.3)
            return recordings.encode_samples(samples, "CU8")
        if self.source == "stratux":
            frame = frame.ljust(48, b"\0")  # it sends a basic frame at a long one's length
            return bytes.fromhex("0ab0cde0") + struct.pack("<HbI", len(frame), -40, 1) + frame
        time_ns = None if self.source == "untimed-feed" else time.time_ns() + self.error_s * 10**9
        return raw.format_line(Message(payload, time_ns)).encode()


def faults(source: str, before_s: int, after_s: int, shim: Path, directory: Path) -> Iterator[str]:
    """Run one case, and say what is wrong after the step."""
    own_before_s, own_after_s = (0, 0) if source == "remote-step" else (before_s, after_s)
    with contextlib.ExitStack() as stack:
        error = stack.enter_context((directory / "error").open("wb", buffering=0))
        error.write(struct.pack("q", own_before_s))
        tablet = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        tablet.bind(("127.0.0.1", 0))
        server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        serial_ends = os.openpty()
        for end in serial_ends:
            stack.callback(os.close, end)
        options = {
            "samples": "--stdin --format CU8 --live",
            "stratux": f"--stratuxv3 {os.ttyname(serial_ends[1])}",
            "pipe": "--raw-file -",
        }.get(source, f"--raw-connect 127.0.0.1:{server.getsockname()[1]}")
        options += f" --web 0 --table --json-dir {directory} --gdl90 127.0.0.1:{tablet.getsockname()[1]}"
        child = stack.enter_context(
            subprocess.Popen(
                [sys.executable, ROOT / "apps" / "uat_rx.py", *options.split()],
                stdin=subprocess.PIPE,
                stdout=stack.enter_context((directory / "table").open("wb")),
                stderr=subprocess.PIPE,
                env=os.environ | {"LD_PRELOAD": str(shim), "WRONG_CLOCK": error.name},
            )
        )
        stack.callback(child.kill)
        assert child.stdin and child.stderr
        url = next(found[0] for line in child.stderr if (found := re.search(r"http://\S+", line.decode())))
        descriptor = serial_ends[0] if source == "stratux" else child.stdin.fileno()
        if "--raw-connect" in options:
            descriptor = stack.enter_context(server.accept()[0]).fileno()
        while not (directory / "aircraft.json").exists():
            time.sleep(0.05)
        sender = Sender(source, descriptor, before_s)
        stack.callback(setattr, sender, "is_done", True)
        sender.start()

        def talk(seconds: int) -> None:
            for _ in range(2 * seconds):
                sender.waiting.put(position(TALKING))
                time.sleep(0.5)

        def get(path: str) -> Any:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url + path) as response:
                return json.load(response)

        talk(1)
        heard = time.time()
        for payload in [position(SILENT)] * 2 + weather(datetime.fromtimestamp(heard, UTC)):
            sender.waiting.put(payload)
        talk(2)
        gaps = get("api/health")["totals"].get("gaps")
        os.pwrite(error.fileno(), struct.pack("q", own_after_s), 0)
        sender.error_s = after_s
        talk(3)
        if get("api/health")["totals"].get("gaps") != gaps:
            yield "an overrun"
        yield from traffic_faults(get("api/aircraft")["aircraft"], directory, heard, after_s)
        yield from weather_faults(get("api/weather")["images"], get("api/reports")["reports"])
        yield from tablet_faults(tablet)


def traffic_faults(on_map: list[Any], directory: Path, heard: float, error_s: int) -> Iterator[str]:
    listing, history = (json.loads((directory / f"{n}.json").read_text()) for n in ("aircraft", "history_0"))
    table = (directory / "table").read_text().split("Address")[-1]
    ages = {
        "map": [each["seen_s"] for each in on_map if each["id"] == f"{SILENT:06x}"],
        "aircraft.json": [each["seen"] for each in listing["aircraft"] if each["hex"] == f"{SILENT:06x}"],
        "table": [int(row.split()[-1]) + 0.5 for row in table.splitlines() if row[:6] == f"{SILENT:06x}"],
    }
    true_s = time.time() - heard - 0.5  # each is made once a second
    for name, found in ages.items():
        if not found or abs(found[0] - true_s) > TRAFFIC_TOLERANCE_S:
            yield f"{name}: aircraft {f'{found[0]:.0f} s old' if found else 'lost'}"
    if abs(listing["now"] - time.time() - error_s) > 2 * TRAFFIC_TOLERANCE_S:
        yield "aircraft.json is not on the source's clock"
    if not 0 <= listing["now"] - history["now"] < 60:
        yield f"history {listing['now'] - history['now']:.0f} s old"


def weather_faults(images: list[Any], reports: list[Any]) -> Iterator[str]:
    for name, found, true_s in (("radar", images, RADAR_AGE_S), ("METAR", reports, METAR_AGE_S)):
        if not found:
            yield f"{name} lost"
        elif found[0]["age_s"] is None or abs(found[0]["age_s"] - true_s) > WEATHER_TOLERANCE_S:
            yield f"{name} {found[0]['age_s']} s old"


def tablet_faults(tablet: socket.socket) -> Iterator[str]:
    latest = b""
    with contextlib.suppress(BlockingIOError):
        while packet := tablet.recv(2000, socket.MSG_DONTWAIT):
            latest = packet if packet.startswith(b"\x7e\x00") else latest
    latest = latest.replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d")
    if SILENT.to_bytes(3, "big") not in latest:
        yield "GDL 90: aircraft lost"
    status, seconds = struct.unpack_from("<BH", latest, 3)
    error_s = ((status >> 7 << 16 | seconds) - time.time() + DAY / 2) % DAY - DAY / 2
    if status & 1 and abs(error_s) > 2 * TRAFFIC_TOLERANCE_S:
        yield f"GDL 90: time {error_s:.0f} s out, and marked valid"


def main() -> int:
    sources, failures = sys.argv[1:] or SOURCES, 0
    if not set(sources) <= set(SOURCES):
        sys.exit(f"the sources are {', '.join(SOURCES)}")
    with tempfile.TemporaryDirectory() as scratch:
        shim = Path(scratch, "wrong_clock.so")
        subprocess.run(["g++", "-shared", "-fPIC", ROOT / "tests/rx/wrong_clock.cc", "-o", shim], check=True)
        for source in sources:
            for name, errors in CASES.items():
                found = list(faults(source, *errors, shim, Path(tempfile.mkdtemp(dir=scratch))))
                failures += bool(found)
                print(f"{source:13} {name:30} {'; '.join(found) or 'right'}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
