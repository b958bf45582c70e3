"""``uat_decode.py``: raw lines in; text, JSON lines or CSV out."""

from __future__ import annotations

import argparse
import contextlib
import sys
from collections.abc import Iterator, Sequence
from typing import IO

from ..adsb import Downlink
from ..formats import csv, full_json, raw, text
from ..message import Message
from ..traffic import Table
from ..uplink import Uplink
from . import _weather
from ._command import FAILED, CommandError, Parser, command, describe, log

_REPORTED_BAD_LINES = 100
"""For each file. Any more are only counted."""


def _parser() -> Parser:
    parser = Parser(
        prog="uat_decode.py",
        description="Show every field of raw UAT lines, as uat_rx.py, dump978 and Stratux write them.",
    )
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="a log, plain or gzip; - or no file reads standard input"
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print a JSON object for each message, not text")
    form.add_argument(
        "--csv", action="store_true", help="print a table with a row for each message, not text"
    )
    _weather.add_options(parser)
    return parser


@command("uat_decode.py")
def main(argv: Sequence[str]) -> int:
    args = _parser().parse_intermixed_args(argv)
    if sys.stdout is None:
        raise CommandError("standard output is closed")
    logs = _Logs(args.files or ["-"])
    traffic = Table()  # remembers each sender's version
    with _weather.Weather(args) as weather:
        if args.csv:
            sys.stdout.write(csv.header_line())
        for batch in logs:
            for message in batch:
                decoded = traffic.update(message)
                weather.feed(message, decoded)
                if weather.shows_messages:
                    sys.stdout.write(_render(args, message, decoded, weather))
            sys.stdout.flush()
    return FAILED if logs.failed else 0


def _render(
    args: argparse.Namespace, message: Message, decoded: Downlink | Uplink, weather: _weather.Weather
) -> str:
    """All that is printed for one message."""
    if args.csv:
        return csv.format_line(message, decoded)
    if args.json:
        return full_json.format_line(message, decoded, **weather.json(message, decoded))
    return text.format_message(message, decoded) + weather.text(message, decoded) + "\n"


class _Logs:
    """The messages of several files, in batches. A file that cannot be read does not stop the others."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.failed = False
        self._paths = paths

    def __iter__(self) -> Iterator[list[Message]]:
        for path in self._paths:
            try:
                with _open(path) as file:
                    yield from self._read(file, "standard input" if path == "-" else path)
            except OSError as error:
                log.error("%s", describe(error))
                self.failed = True

    def _read(self, file: IO[bytes], name: str) -> Iterator[list[Message]]:
        messages = bad_lines = 0

        def report(line: raw.BadLine) -> None:
            nonlocal bad_lines
            bad_lines += 1
            if bad_lines <= _REPORTED_BAD_LINES:
                log.warning("%s: %s", name, line)

        for batch in raw.read_batches(file, report):
            messages += len(batch)
            yield batch
        if bad_lines:
            log.warning("%s: bad lines: %d, messages: %d", name, bad_lines, messages)
        if bad_lines and not messages:
            log.error("%s holds no raw lines (for a recording of samples, use uat_rx.py --file)", name)
            self.failed = True


def _open(path: str) -> contextlib.AbstractContextManager[IO[bytes]]:
    if path != "-":
        return open(path, "rb")
    if sys.stdin is None:
        raise CommandError("standard input is closed")
    if sys.stdin.isatty():
        log.info("reading raw lines from the terminal; Ctrl-D ends")
    return contextlib.nullcontext(sys.stdin.buffer)
