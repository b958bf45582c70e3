"""The receivers that are compared. Each is a command that reads IQ samples and prints raw lines."""

import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

HERE = Path(__file__).resolve().parent
UAT_RX = [sys.executable, str(HERE.parent / "apps" / "uat_rx.py")]
DUMP978_RATE = 2083334


def add_options(parser, background=True):
    def program(name):
        return shutil.which(name) or parser.error(f"{name} is not a program")

    parser.add_argument("--dump978", type=program, metavar="PATH", help="measure this dump978-fa too")
    parser.add_argument("--seed", type=int, default=1)
    if background:
        parser.add_argument(
            "--background", type=Path, metavar="FILE", help="a CU8 recording, in place of white noise"
        )


def receiver(path, format, rate):
    return [*UAT_RX, "--file", str(path), "--format", format, "--sample-rate", str(rate), "--raw-stdout"]


def deep(path, format, rate):
    return [*receiver(path, format, rate), "--deep"]


def chain(path, format, rate):
    return [sys.executable, str(HERE / "_chain.py"), str(path), format, str(rate)]


def dump978(program):
    """Gives no command for a rate that the program cannot take."""

    def command(path, format, rate):
        arguments = [program, "--file", str(path), "--format", format, "--raw-stdout"]
        return arguments if rate == DUMP978_RATE else None

    return command


def payloads_heard(command):
    """Runs a receiver, and counts how often it gives each payload."""
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return Counter(bytes.fromhex(line[1:].split(";")[0]) for line in lines if line.startswith(("+", "-")))


def cpu_seconds(pid):
    """Of a running process, to the nanosecond."""
    return (
        sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9
    )


def print_row(cells, rule=False):
    """A row of a Markdown table, as soon as it is known."""
    print("| " + " | ".join(cells) + " |" + ("\n|" + "---|" * len(cells)) * rule, flush=True)
