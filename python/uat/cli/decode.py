"""``uat_decode.py``: raw lines in; text, JSON lines or CSV out."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from ..adsb import Downlink
from ..formats import csv, full_json, text
from ..message import Message
from ..traffic import Table
from ..uplink import Uplink
from . import _weather
from ._command import FAILED, Parser, command
from ._logs import Logs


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
    logs = Logs(args.files or ["-"])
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
        if logs.failed and not traffic.downlinks + traffic.uplinks:
            weather.abandon_exports()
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
