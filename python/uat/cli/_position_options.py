"""The options that name a source of the receiver's own position."""

from __future__ import annotations

import argparse
from functools import partial

from .. import feeds
from ..outputs._address import peer_address
from ._command import checked, file_name


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("own position", "It also gives the time, if the computer's is wrong.")
    add = group.add_mutually_exclusive_group().add_argument
    add(
        "--gpsd",
        metavar="HOST[:PORT]",
        type=checked(partial(peer_address, default_port=feeds.GPSD.port)),
        nargs="?",
        const=feeds.GPSD,
        help=f"from gpsd ({feeds.GPSD})",
    )
    add("--nmea", metavar="PATH", type=file_name, help="from a GNSS receiver's serial port, a FIFO or a file")


def open_feed(args: argparse.Namespace) -> feeds.PositionFeed | None:
    """The feed that the command line names, not yet started."""
    if args.nmea is not None:
        return feeds.open_nmea(args.nmea)
    return feeds.GpsdFeed(args.gpsd) if args.gpsd else None
