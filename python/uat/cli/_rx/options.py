"""The command line: all of dump978-fa's, and ours."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from functools import partial
from typing import Any

from ... import feeds
from ...outputs._address import peer_address
from .. import _output_options, _position_options, _radio_options
from .._command import Parser, checked, file_name, log, number
from . import file_options

_SOURCES = ("file", "stdin", "sdr", "uhd", "osmosdr", "stratuxv3", "raw_file", "raw_connect")
_DUMP978_OPTIONS = """
    --help --version --raw-stdout --json-stdout --format --stdin --file --file-throttle --sdr --sdr-auto-gain
    --sdr-gain --sdr-ppm --sdr-antenna --sdr-stream-settings --sdr-device-settings --stratuxv3 --raw-port
    --raw-legacy-port --json-port
"""
_DESCRIPTION = """Receive UAT (978 MHz ADS-B and FIS-B). Give one source and any number of outputs.
With no output, a terminal shows a live table."""
_EPILOG = """examples:
  %(prog)s --list-radios
  %(prog)s --sdr driver=rtlsdr --gain adaptive --raw-port 30978 --json-port 30979
  %(prog)s --file capture.cu8 --format CU8 --raw-stdout

exit status: 0 end of input, 1 failure or signal, 2 no such radio or setting, 64 bad command line"""


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Read the command line by dump978-fa's rules."""
    parser = Parser(
        prog="uat_rx.py",
        usage="%(prog)s SOURCE [OUTPUT ...] [OPTION ...]",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, max_help_position=34),
    )
    _refuse_repeats(parser)
    file_options.add_options(parser)
    _add_message_sources(parser)
    _radio_options.add_options(parser)
    record = "save the samples as SigMF, with each message annotated"
    _output_options.add_options(parser).add_argument("--record", metavar="NAME", type=file_name, help=record)
    _position_options.add_options(parser)

    args, extra = parser.parse_known_args([_expanded(word) for word in argv])
    if unknown := [word for word in extra if word.startswith("-") and word.strip("-")]:
        parser.error(f"there is no option {unknown[0]}")
    if args.list_radios:
        return args
    if sum(getattr(args, source) not in (None, False) for source in _SOURCES) != 1:
        parser.error("give exactly one of " + ", ".join(f"--{name.replace('_', '-')}" for name in _SOURCES))
    _output_options.check(parser, args)
    for name in ("second_file", "start_time"):
        if getattr(args, name) is not None and args.file is None:
            parser.error(f"--{name.replace('_', '-')} needs --file")
    if args.live and not args.stdin:
        parser.error("--live needs --stdin")
    file_options.check(parser, args)
    if extra:
        log.warning("ignoring %s", " ".join(extra))
    return args


def _add_message_sources(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("messages that are already demodulated").add_argument
    add("--raw-file", metavar="PATH", type=file_name, help="raw lines, plain or gzip; - for standard input")
    peer = checked(partial(peer_address, default_port=feeds.RAW_PORT))
    add("--raw-connect", metavar="HOST[:PORT]", type=peer, help="another receiver's raw port")
    interval = number(0, feeds.LONGEST_RETRY_S)
    add("--reconnect-interval", metavar="S", type=interval, default=5, help="0 exits instead (5)")
    add("--stratuxv3", metavar="PATH", type=file_name, help="a Stratux v3 radio's serial port")


def _expanded(word: str) -> str:
    """An abbreviation that dump978-fa takes keeps its meaning, though we have more options."""
    prefix, equals, value = word.partition("=")
    matches = [option for option in _DUMP978_OPTIONS.split() if option.startswith(prefix)]
    return matches[0] + equals + value if len(matches) == 1 else word


def _refuse_repeats(parser: argparse.ArgumentParser) -> None:
    seen: set[argparse.Action] = set()

    class Once(argparse.Action):
        def __call__(self, _: Any, args: argparse.Namespace, value: Any, option: str | None = None) -> None:
            if self in seen:
                parser.error(f"{option} is given more than once")
            seen.add(self)
            setattr(args, self.dest, True if self.nargs == 0 else value)

    parser.register("action", None, Once)
    parser.register("action", "store_true", partial(Once, nargs=0, default=False))
