"""A short scene with known contents, and ways to run ``uat_rx.py`` on it."""

import os
import random
import re
import select
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio.uat import _phy, recordings
from gnuradio.uat.cli.rx import main
from gnuradio.uat.formats import raw
from tests.waiting import PATIENCE_S

ISOLATED = ["unshare", "--map-root-user", "--net"]


class Scene:
    """Basic, long and uplink messages, one every 10 ms, in a little noise."""

    def __init__(self, count=9):
        draw = random.Random(1)
        starts = {18: b"\x00", 34: b"\x08", 432: b"\x35"}
        sizes = [(18, 34, 432)[n % 3] for n in range(count)]
        self.payloads = [starts[size] + draw.randbytes(size - 1) for size in sizes]
        self.times = [0.002 + 0.01 * n for n in range(count)]
        self.duration = 0.01 * count

    def samples(self, rate=recordings.DEFAULT_RATE, offset_hz=0.0, only=slice(None), seed=0):
        noise = np.random.default_rng(seed).normal(0, 0.01, 2 * round(self.duration * rate))
        samples = noise.astype(np.float32).view(np.complex64)
        for payload, start in list(zip(self.payloads, self.times, strict=True))[only]:
            frame = _phy.interleave(_phy.encode(payload))
            _phy.add_burst(samples, frame, rate, start * rate, 0.3, carrier_offset_hz=offset_hz)
        return samples

    def bytes(self, format="CU8", **options):
        return recordings.encode_samples(self.samples(**options), format)

    def stored(self, type, **options):
        """With each of I and Q as a numpy type, or as ``<i3``, which numpy lacks."""
        parts = self.samples(**options).view(np.float32).astype(float)
        if type == "<i3":
            return np.rint(parts * 2**23).astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes()
        if (type := np.dtype(type)).kind != "f":
            half = 2.0 ** (8 * type.itemsize - 1)
            parts = np.floor(parts * half + (half if type.kind == "u" else 0.5))
        return parts.astype(type).tobytes()


@pytest.fixture(scope="session")
def scene():
    return Scene()


@pytest.fixture
def capture(scene, tmp_path):
    """The scene as a CU8 file."""
    path = tmp_path / "capture.cu8"
    path.write_bytes(scene.bytes())
    return path


@pytest.fixture
def rx(capfd):
    """Run the command in this process, which saves starting Python, and check its exit status."""

    def run(*arguments, status=0):
        capfd.readouterr()
        result = main([str(argument) for argument in arguments])
        stdout, stderr = capfd.readouterr()
        assert result == status, stderr
        messages = [raw.parse_line(line) for line in stdout.splitlines() if line.startswith(("-", "+"))]
        payloads = [message.payload for message in messages]
        return SimpleNamespace(stdout=stdout, stderr=stderr, messages=messages, payloads=payloads)

    return run


@pytest.fixture
def receive(rx, tmp_path):
    def run(data, *options, name="x.iq", status=0):
        (tmp_path / name).write_bytes(data)
        return rx("--file", tmp_path / name, "--raw-stdout", *options, status=status)

    return run


@pytest.fixture
def isolated():
    """The words that put a command in a network namespace of its own."""
    if subprocess.run([*ISOLATED, "true"], capture_output=True).returncode:
        pytest.skip("cannot make a network namespace here")
    return ISOLATED


@pytest.fixture
def isolated_rx(isolated, command_line):
    def run(*arguments, status, beside=(), **environment):
        command = [*isolated, *beside, *command_line("uat_rx.py", "--raw-stdout", *arguments)]
        result = subprocess.run(
            command, capture_output=True, text=True, timeout=90, env=os.environ | environment
        )
        assert (result.returncode, "Traceback" in result.stderr) == (status, False), result.stderr
        result.messages = [
            raw.parse_line(s) for s in result.stdout.splitlines() if re.match("[+-][0-9a-f]", s)
        ]
        result.payloads = [message.payload for message in result.messages]
        return result

    return run


class Running(subprocess.Popen):
    """The command as a child, with all three streams piped."""

    def __init__(self, arguments, env=None):
        pipe = subprocess.PIPE
        super().__init__(arguments, stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0, env=env)

    @staticmethod
    def line(stream):
        line = b""
        while not line.endswith(b"\n"):
            assert select.select([stream], [], [], PATIENCE_S)[0], "no line came"
            byte = os.read(stream.fileno(), 1)
            assert byte, "the stream ended"
            line += byte
        return line.decode()

    def port(self):
        """The next port that it announces."""
        return int(re.search(r"listening on .*:(\d+)", self.line(self.stderr))[1])

    def end(self):
        """Its exit status and the rest of its log."""
        status, log = self.wait(PATIENCE_S), self.stderr.read().decode()
        assert "Traceback" not in log
        return status, log


@pytest.fixture
def start_rx(command_line):
    children = []

    def start(*arguments, beside=(), **environment):
        children.append(Running([*beside, *command_line("uat_rx.py", *arguments)], os.environ | environment))
        return children[-1]

    yield start
    for child in children:
        with child:
            child.kill()
