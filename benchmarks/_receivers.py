"""The receivers that are compared. Each is a command that reads IQ samples and prints raw lines."""

import shutil
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
UAT_RX = [sys.executable, str(HERE.parent / "apps" / "uat_rx.py")]
DUMP978_RATE = 2083334


def add_options(parser):
    def program(name):
        return shutil.which(name) or parser.error(f"{name} is not a program")

    parser.add_argument("--dump978", type=program, metavar="PATH", help="measure this dump978-fa too")
    parser.add_argument("--seed", type=int, default=1)


def receiver(path, format, rate):
    return [*UAT_RX, "--file", str(path), "--format", format, "--sample-rate", str(rate), "--raw-stdout"]


def chain(path, format, rate):
    return [sys.executable, str(HERE / "_chain.py"), str(path), format, str(rate)]


def dump978(program):
    """Gives no command for a rate that the program cannot take."""

    def command(path, format, rate):
        arguments = [program, "--file", str(path), "--format", format, "--raw-stdout"]
        return arguments if rate == DUMP978_RATE else None

    return command


def print_row(cells, rule=False):
    """A row of a Markdown table, as soon as it is known."""
    print("| " + " | ".join(cells) + " |" + ("\n|" + "---|" * len(cells)) * rule, flush=True)
