"""Runs uat_rx.py with every output on through hours of signal that straddle midnight on New Year's Eve.

./run benchmarks/soak.py [--hours 6] [--navigate]

The samples are made as they are piped in, and the recording's go to /dev/null. The exit status is 1 if any
output misses a message, a time is wrong, anything is warned of, or memory grows in the second half.
"""

import argparse
import contextlib
import fcntl
import json
import re
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections import Counter, deque
from datetime import UTC, datetime, timedelta
from pathlib import Path

import _soak_signal as scene
from gnuradio.uat.formats import raw

UAT_RX = Path(__file__).resolve().parent.parent / "apps" / "uat_rx.py"
MIDNIGHT = datetime(2027, 1, 1, tzinfo=UTC)
PAGES = ["status", "health", "aircraft", "stations", "trails", "weather", "reports", "shapes"]
MOST_GROWTH_MB = 2
MOST_ERROR_NS = 500
USUAL_LOG = re.compile(r"listening on|the map is at|the input has ended|clock: |: targets \d+, ground")


class Lines:
    """Follows an output, and compares its raw lines with what was sent, one by one."""

    def __init__(self, stream):
        self.expected = deque()
        self.matched = self.strays = self.json_lines = self.untimed = self.worst_ns = 0
        self.thread = background(self._read, stream)

    def _read(self, stream):
        for line in stream:
            if line.startswith(b"{"):
                self.json_lines += "address_qualifier" in json.loads(line)
            elif not line.startswith(b"!"):
                self._compare(raw.parse_line(line.decode()))

    def _compare(self, message):
        while self.expected and self.expected[0][1] < message.time_ns - 10**9:
            self.expected.popleft()  # lost
        for index in range(min(len(self.expected), 100)):
            if self.expected[index][0] == message.payload:
                time_ns = [self.expected.popleft() for _ in range(index + 1)][-1][1]
                break
        else:
            self.strays += 1
            return
        self.matched += 1
        if message.time_source == "uplink":
            self.worst_ns = max(self.worst_ns, abs(message.time_ns - time_ns))
        else:
            self.untimed += 1


class Tablet:
    """Counts GDL 90 frames by their message ID."""

    def __init__(self):
        self.frames = Counter()
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self._socket.bind(("127.0.0.1", 0))
        self.address = "{}:{}".format(*self._socket.getsockname())
        background(self._read)

    def _read(self):
        while True:
            self.frames.update(frame[0] for frame in self._socket.recv(2048).split(b"\x7e") if frame)


class Browser:
    """Asks for everything that the map shows, once a second."""

    def __init__(self, url):
        self._url, self._opener = url, urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self.requests, self.closing = 0, threading.Event()
        self.thread = background(self._browse)

    def get(self, path):
        self.requests += 1
        with self._opener.open(self._url + path, timeout=120) as response:
            return response.read()

    def metric(self, name):
        return sum(map(float, re.findall(rf"^{name}\S* (\S+)$", self.get("metrics").decode(), re.MULTILINE)))

    def _browse(self):
        while not self.closing.wait(1):
            documents = {page: json.loads(self.get(f"api/{page}")) for page in PAGES}
            for image in documents["weather"]["images"]:
                self.get(f"api/images/{image['id']}")
            self.get("metrics")


class Receiver:
    """uat_rx.py, with a client on each of its outputs."""

    def __init__(self, directory, start, navigate):
        self.directory, self.tablet, self.log = directory, Tablet(), []
        (directory / "soak.sigmf-data").symlink_to("/dev/null")
        place = "--navigate --fix-stdout" if navigate else f"--lat {scene.LATITUDE} --lon {scene.LONGITUDE}"
        options = f"""
            --file - --format CU8 --start-time {start:%FT%TZ} --raw-stdout --json-stdout --stats 10
            --raw-port 127.0.0.1:0 --raw-legacy-port 127.0.0.1:0 --json-port 127.0.0.1:0 --heartbeat 1
            --json-dir json --gdl90 {self.tablet.address} --record soak --web 127.0.0.1:0
            {place} --alt {scene.ALTITUDE_FT}ft --station-alt {scene.ALTITUDE_FT}ft"""
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        self.process = subprocess.Popen([sys.executable, UAT_RX, *options.split()], cwd=directory, **pipes)
        fcntl.fcntl(self.process.stdin, fcntl.F_SETPIPE_SZ, 1 << 20)
        self._logger = background(lambda: self.log.extend(line.decode() for line in self.process.stderr))
        self.lines = {"standard output": Lines(self.process.stdout)}
        for name in ("raw-port", "raw-legacy-port", "json-port"):
            port = int(self.logged(rf"{name}: listening on .*:(\d+)"))
            self.lines[name] = Lines(socket.create_connection(("127.0.0.1", port)).makefile("rb"))
        self.browser = Browser(self.logged(r"the map is at (\S+?)/?$") + "/")

    def logged(self, pattern):
        """Wait for a line of the log, and give its first group."""
        while not (match := re.search(pattern, "".join(self.log), re.MULTILINE)):
            if not self._logger.is_alive():
                sys.exit("uat_rx.py has ended:\n" + "".join(self.log[-20:]))
            time.sleep(0.1)
        return match[1]

    def resident_mb(self):
        return (
            int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) / 1024
        )

    def held(self):
        descriptors = len(list(Path(f"/proc/{self.process.pid}/fd").iterdir()))
        aircraft, reports = self.browser.metric("uat_aircraft"), self.browser.metric("uat_fisb_reports")
        return f"{aircraft:.0f} aircraft, {reports:.0f} reports, {descriptors} descriptors"


def background(function, *arguments):
    thread = threading.Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread


def play(receiver, start, seconds):
    """Send the signal. Returns the messages' counts by kind, and the memory in use at each act."""
    air, sent, memory = scene.Air(receiver.process.stdin.write), Counter(), []
    queues = [lines.expected for name, lines in receiver.lines.items() if name != "json-port"]
    start_ns = int(start.timestamp()) * 10**9
    for payload, time_ns in scene.bursts(start, seconds):
        if time_ns >= len(memory) * scene.ACT_S * 10**9:
            if len(memory) % 6 == 0:
                now = start + timedelta(seconds=time_ns // 10**9)
                print(f"{now:%H:%M} {receiver.resident_mb():6.1f} MB, {receiver.held()}", flush=True)
            memory.append(receiver.resident_mb())
        for queue in queues:
            queue.append((payload, start_ns + time_ns))
        sent["uplink" if len(payload) == 432 else "adsb"] += 1
        air.send(payload, time_ns)
    air.idle()
    receiver.process.stdin.close()
    receiver.logged("(the input has ended)")
    return sent, [*memory, receiver.resident_mb()]


def counts(receiver, sent):
    """Yield each output's name, how many messages it gave, and how many it should have."""
    for name, lines in receiver.lines.items():
        if name in ("standard output", "json-port"):
            yield f"{name}, JSON lines", lines.json_lines, sent["adsb"]
        if name != "json-port":
            yield f"{name}, raw lines as sent", lines.matched, sent.total()
            yield f"{name}, other raw lines", lines.strays, 0
    aircraft = json.loads((receiver.directory / "json" / "aircraft.json").read_text())
    yield "aircraft.json, messages", aircraft["messages"], sent["adsb"]
    yield "GDL 90, uplinks", receiver.tablet.frames[7], sent["uplink"]
    with (receiver.directory / "soak.sigmf-meta").open() as meta:
        yield "recording, annotations", sum("core:label" in line for line in meta), sent.total()


def verdicts(receiver, sent, memory):
    """End the receiver, and yield whether each check holds, with its figures."""
    browser, output = receiver.browser, receiver.lines["standard output"]
    yield browser.thread.is_alive(), f"web: {browser.requests} requests"
    browser.closing.set()
    browser.thread.join()
    on_map = browser.metric("uat_messages_total")
    yield on_map == sent.total(), f"web, messages: {on_map:.0f} of {sent.total()}"
    receiver.process.send_signal(signal.SIGINT)
    yield receiver.process.wait(60) == 0, f"exit status {receiver.process.returncode}"
    for lines in receiver.lines.values():
        lines.thread.join()
    for name, count, expected in counts(receiver, sent):
        yield count == expected, f"{name}: {count} of {expected}"
    yield output.worst_ns <= MOST_ERROR_NS, f"times are at most {output.worst_ns} ns from UTC"
    yield output.untimed < 100, f"{output.untimed} messages came while the clock was not locked"
    growth = max(memory[len(memory) // 2 :]) - max(memory[: len(memory) // 2 + 1])
    yield growth <= MOST_GROWTH_MB, f"at most {max(memory):.1f} MB, {growth:+.1f} MB in the second half"
    warnings = [line for line in receiver.log if not USUAL_LOG.search(line)]
    yield not warnings, f"{len(warnings)} warnings {''.join(warnings[:10])}".strip()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--hours", type=float, default=6, help="of signal (6)")
    parser.add_argument("--navigate", action="store_true", help="find the position instead of being told it")
    args = parser.parse_args()
    seconds = round(args.hours * 3600)
    start, began = MIDNIGHT - timedelta(seconds=seconds // 2), time.monotonic()
    with tempfile.TemporaryDirectory() as directory, contextlib.ExitStack() as cleanup:
        receiver = Receiver(Path(directory), start, args.navigate)
        cleanup.callback(receiver.process.kill)
        results = list(verdicts(receiver, *play(receiver, start, seconds)))
    for holds, figures in results:
        print("ok    " if holds else "FAILED", figures)
    print(f"{seconds} s of signal took {time.monotonic() - began:.0f} s")
    return not all(holds for holds, _ in results)


if __name__ == "__main__":
    sys.exit(main())
