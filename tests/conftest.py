"""Fixtures for all tests: reference data from beside the checkout, and running the commands."""

import gzip
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")  # GNU Radio reads this once, on import

ROOT = Path(__file__).resolve().parent.parent
WHOLE_LINE = re.compile(r"(?:-[0-9a-f]{36}|-[0-9a-f]{68}|\+[0-9a-f]{864});")


def pytest_addoption(parser):
    from gnuradio.uat.cli import _link_options

    _link_options.add_options(parser.getgroup("uat", "loopback tests with real radios").addoption)


def pytest_sessionstart():
    from gnuradio import uat

    if not Path(uat.__file__).resolve().is_relative_to(ROOT):
        pytest.exit(f"{uat.__file__} hides this checkout: remove that copy, and use ./test", returncode=2)


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """The reference material that may not be distributed with the module. Skips the test without it."""
    directory = ROOT.parent / "shared"
    if not (directory / "spec" / "vectors").is_dir():
        pytest.skip("the standard's vectors and the off-air messages are not in ../shared")
    return directory


@pytest.fixture(scope="session")
def vectors(shared):
    """``vectors("rs_parity")`` gives that file of the standard's test vectors, parsed."""
    return lambda name: json.loads((shared / "spec" / "vectors" / f"{name}.json").read_text())


@pytest.fixture(scope="session")
def real_logs(shared):
    """Logs of off-air messages: their text, blemishes included, by a name such as ``california-2015``."""
    paths = sorted((shared / "data" / "messages").glob("*.978.gz"))
    return {p.name.removesuffix(".978.gz"): gzip.decompress(p.read_bytes()).decode() for p in paths}


@pytest.fixture(scope="session")
def real_payloads(real_logs):
    """The payloads of all 11,329 whole messages in those logs."""
    lines = (line for text in real_logs.values() for line in text.splitlines())
    return [bytes.fromhex(match[0][1:-1]) for match in map(WHOLE_LINE.match, lines) if match]


@pytest.fixture(scope="session")
def command_line():
    """``command_line("uat_rx.py", "--file", path)`` gives the arguments for ``subprocess.Popen``."""
    return lambda name, *arguments: [sys.executable, str(ROOT / "apps" / name), *map(str, arguments)]


@pytest.fixture(scope="session")
def run_command(command_line):
    """``run_command("uat_rx.py", "--stdin", input=samples)`` runs a command to its end.

    The result's ``stdout`` and ``stderr`` are text; with ``binary=True``, ``stdout`` stays bytes.
    A traceback fails the test, and so does any exit status but ``status`` (``None`` accepts all).
    """

    def run(name, *arguments, input=b"", status=0, binary=False, timeout=120, **options):
        result = subprocess.run(
            command_line(name, *arguments),
            input=input.encode() if isinstance(input, str) else input,
            capture_output=True,
            timeout=timeout,
            **options,
        )
        result.stderr = result.stderr.decode(errors="replace")
        if not binary:
            result.stdout = result.stdout.decode()
        assert "Traceback" not in result.stderr, result.stderr
        assert status is None or result.returncode == status, result.stderr
        return result

    return run
