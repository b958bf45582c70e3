"""The options that say where received messages go. `Outputs` acts on them."""

from __future__ import annotations

import argparse
from functools import partial

from .. import feeds
from ..outputs._address import listening_address, peer_address
from ..outputs._discovery import destination
from ..traffic import _alert
from ..traffic._ownship import parse_addresses
from . import _locate, _web
from ._command import checked, file_name, number


def add_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Returns the group of outputs, for any that are a command's own."""
    group = _add_outputs(parser)
    _add_cockpit(parser)
    _locate.add_options(parser)
    _web.add_options(parser)
    return group


def check(parser: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    """Refuse what does not go together."""
    if (args.lat is None) != (args.lon is None):
        parser.error("--lat and --lon go together")
    if args.table and (args.raw_stdout or args.json_stdout or args.fix_stdout):
        parser.error("--table needs standard output to itself")
    if not args.gdl90 and (args.alert_range, args.alert_height) != (None, None):
        parser.error("--alert-range and --alert-height need --gdl90")


def _add_outputs(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("outputs")
    add = group.add_argument
    add("--raw-stdout", action="store_true", help="print raw lines")
    add("--json-stdout", action="store_true", help="print a line of JSON for each ADS-B message")
    port = partial(add, metavar="[HOST:]PORT", type=checked(listening_address), action="append", default=[])
    port("--raw-port", help="serve raw lines, usually on 30978")
    port("--raw-legacy-port", help="the same without the header line")
    port("--json-port", help="serve JSON lines, usually on 30979")
    add("--heartbeat", metavar="S", type=number(0, 86400), default=0, help="fill a port's silences this long")
    add(
        "--json-dir", metavar="DIR", type=file_name, help="keep aircraft.json there, for tar1090 and SkyAware"
    )
    add("--history-count", metavar="N", type=_count, default=120, help="history files in it (120)")
    add("--history-interval", metavar="S", type=number(1, 86400), default=30, help="between them (30)")
    add("--lat", metavar="DEG", type=number(-90, 90), help="the receiver's latitude")
    add("--lon", metavar="DEG", type=number(-180, 180), help="and its longitude, negative in the west")
    add("--table", action="store_true", help="show the live table as well")
    add(
        "--stats", metavar="S", type=number(1, 86400), nargs="?", const=60, help="log its figures (each 60 s)"
    )
    return group


def _add_cockpit(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("cockpit").add_argument
    add(
        "--gdl90",
        metavar="HOST[:PORT]",
        type=checked(destination),
        action="append",
        default=[],
        help="send to a tablet or, with auto, to each that announces itself",
    )
    add(
        "--own-address",
        metavar="HEX,...",
        type=checked(_addresses),
        default=(),
        help="your aircraft, which the table, the map and tablets then leave out",
    )
    zone, miles, feet = _alert.AlertZone(), _alert.LONGEST_RANGE_NM, _alert.GREATEST_HEIGHT_FT
    add("--alert-range", metavar="NM", type=number(0, miles), help=f"of a traffic alert ({zone.range_nm:g})")
    add("--alert-height", metavar="FT", type=number(0, feet), help=f"above and below ({zone.height_ft:g})")
    add(
        "--1090-connect",
        dest="mode_s_connect",
        metavar="HOST[:PORT]",
        type=checked(partial(peer_address, default_port=feeds.SBS_PORT)),
        help=f"merge traffic from readsb's or dump1090's SBS port ({feeds.SBS_PORT}), or a JSON port",
    )


def _addresses(text: str) -> tuple[int, ...]:
    if not (addresses := parse_addresses(text)):
        raise ValueError("there is no address")
    return addresses


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a count")
    return int(number(0, 10_000)(text))
