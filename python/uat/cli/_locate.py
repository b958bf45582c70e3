"""The options of ``uat_rx.py`` that use the time of arrival."""

from __future__ import annotations

import argparse
import re
from functools import partial
from typing import TYPE_CHECKING

from ..geodesy import FOOT_M, Place
from ..radio._tuning import keeps_utc
from ._command import BAD_USAGE, CommandError

if TYPE_CHECKING:
    from ..locate import Clock, Navigator
    from ..outputs import Hub

_ALTITUDE = re.compile(r"([-+]?[0-9]+(?:\.[0-9]*)?) *(m|ft)?")
_LOWEST_M, _HIGHEST_M = -1000, 30_000


def altitude(text: str) -> float:
    """An argparse type: metres, from a number and its unit. Both units are usual, so neither is assumed."""
    match = _ALTITUDE.fullmatch(text.strip().lower())
    if not match or (match[2] is None and float(match[1]) != 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not an altitude with its unit, such as 120m or 400ft")
    metres = float(match[1]) * (FOOT_M if match[2] == "ft" else 1)
    if not _LOWEST_M <= metres <= _HIGHEST_M:
        raise argparse.ArgumentTypeError(f"{text} is not between {_LOWEST_M}m and {_HIGHEST_M}m")
    return metres


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "time and place", "--lat and --lon lock the clock to ground stations, and check each target's range."
    ).add_argument
    add("--alt", type=altitude, help="the antenna's height above the ellipsoid, as in 120m or 400ft")
    add("--station-alt", metavar="ALT", type=altitude, help="the ground stations' (--alt; 0 with --navigate)")
    add(
        "--clock",
        choices=("auto", "uplinks", "given"),
        default="auto",
        help="take UTC from a disciplined radio or else uplinks (auto), from uplinks, or as given",
    )
    add("--navigate", action="store_true", help="find the receiver's position: coarse, not for navigation")
    add("--fix-stdout", action="store_true", help="print a line of JSON for each of those fixes")


def attach(args: argparse.Namespace, hub: Hub, has_gnss: bool) -> None:
    _check(args, has_gnss)
    if args.lat is None and not args.navigate and not has_gnss:
        return
    from ..locate import RangeValidator
    from ..outputs._location import Location, MovingLocation

    place = Place(args.lat or 0.0, args.lon or 0.0, args.alt or 0.0)  # a fix replaces it
    knows_height = args.alt is not None or args.lat is None
    validator = RangeValidator(place, knows_height, trust_times=args.clock == "given")
    clock = _clock(args, place, has_gnss)
    if has_gnss and not args.navigate:
        MovingLocation(hub, clock, validator, is_placed=args.lat is not None).join()
    else:
        Location(hub, clock, validator, prints_fixes=args.fix_stdout).join()


def _check(args: argparse.Namespace, has_gnss: bool) -> None:
    refuse = partial(CommandError, status=BAD_USAGE)
    if args.navigate and args.alt is None:
        raise refuse("--navigate needs --alt")
    if args.navigate and args.clock != "auto":
        raise refuse("--navigate finds the time itself, so it takes no --clock")
    if args.fix_stdout and not args.navigate:
        raise refuse("--fix-stdout needs --navigate")
    has_options = args.alt is not None or args.station_alt is not None or args.clock != "auto"
    if has_options and args.lat is None and not args.navigate and not has_gnss:
        raise refuse("--alt, --station-alt and --clock need --lat and --lon, --gpsd, --nmea or --navigate")


def _clock(args: argparse.Namespace, place: Place, moves: bool) -> Clock | Navigator | None:
    from ..locate import Clock, Navigator

    if args.navigate:
        return Navigator(place.height_m, args.station_alt or 0.0)
    if args.clock == "given":
        return None
    is_adrift = getattr(args, "uhd", None) is not None and not keeps_utc(args.time_source, args.clock_source)
    return Clock(place, args.clock == "auto" and not is_adrift, args.station_alt, moves=moves)
