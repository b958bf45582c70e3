"""Gives a hub the outputs that a command line asks for, and the feeds that go with them."""

from __future__ import annotations

import argparse
import contextlib
import os
from collections.abc import Iterator

from .. import feeds
from ..outputs import Gdl90Output, Hub, Output
from ..outputs._display import StatsOutput, TableOutput
from ..outputs._json_directory import JsonDirectoryOutput
from ..outputs._port import PortOutput
from ..outputs._stream import StreamOutput
from ..traffic._alert import AlertZone
from . import _locate, _web
from ._command import BAD_USAGE, CommandError, Stop, log


class Outputs:
    """Entering opens all but what is printed, and leaving closes everything.

    Attributes:
        is_served: whether other programs follow the messages as they happen.
    """

    def __init__(
        self, args: argparse.Namespace, hub: Hub, stop: Stop, position: feeds.PositionFeed | None = None
    ) -> None:
        self._args, self._hub, self._stop, self._position = args, hub, stop, position
        self.is_served = False

    def __enter__(self) -> Outputs:
        args, hub, stop = self._args, self._hub, self._stop
        if args.mode_s_connect and hub.pace.is_surely_recorded:
            raise CommandError("--1090-connect is live, so a recording needs --file-throttle", BAD_USAGE)
        with contextlib.ExitStack() as opened:
            opened.callback(hub.close)
            hub.pace.interrupted = lambda: bool(stop.signal or (stop.error and hub.pace.live))
            hub.ownship.addresses = args.own_address
            hub.outputs += _served_outputs(args, hub)
            self.is_served = bool(hub.outputs) or args.web is not None
            _locate.attach(args, hub, has_gnss=self._position is not None)
            first_of_map = len(hub.outputs)
            self._linger = _web.attach(args, hub)
            self._lingering = hub.outputs[first_of_map:]
            mode_s = feeds.ModeSFeed(args.mode_s_connect) if args.mode_s_connect else None
            self._feeds = feeds.CockpitFeeds(hub, self._position, mode_s)
            self._lingering.append(self._feeds)
            self._opened = opened.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._opened.close()

    def print_to(self, stdout: int, has_others: bool = False) -> None:
        """Add what is printed or logged, and start the feeds. The command may have other outputs."""
        self._hub.outputs += _printed_outputs(self._args, self._hub, stdout, has_others or self.is_served)
        self._feeds.join()

    def finish(self, path: str | None = None) -> None:
        """Deliver what is held, and raise what has failed. The map stays up after a recording from `path`."""
        self._hub.close([output for output in self._hub.outputs if output not in self._lingering])
        self._stop.check()
        if self._linger:
            self._linger(self._stop, path)


def _served_outputs(args: argparse.Namespace, hub: Hub) -> Iterator[Output]:
    """Those that other programs follow as they happen."""
    for address in args.raw_port:
        yield PortOutput("raw", address, hub.pace, args.heartbeat)
    for address in args.raw_legacy_port:
        yield PortOutput("raw-legacy", address, hub.pace)
    for address in args.json_port:
        hub.start_tracking()
        yield PortOutput("json", address, hub.pace, args.heartbeat)
    if args.json_dir is not None:
        yield JsonDirectoryOutput(
            args.json_dir,
            hub.traffic,
            hub.pace,
            history_count=args.history_count,
            history_interval_s=args.history_interval,
            latitude_deg=args.lat,
            longitude_deg=args.lon,
        )
    if args.gdl90:
        tablets = Gdl90Output(hub, args.gdl90)
        zone = {"range_nm": args.alert_range, "height_ft": args.alert_height}
        tablets.alert_zone = AlertZone(**{name: value for name, value in zone.items() if value is not None})
        yield tablets


def _printed_outputs(args: argparse.Namespace, hub: Hub, stdout: int, has_others: bool) -> Iterator[Output]:
    if args.stats:
        yield StatsOutput(hub.picture, args.stats, log.info)
    if args.json_stdout:
        hub.start_tracking()
    if args.raw_stdout or args.json_stdout or args.fix_stdout:
        yield StreamOutput(stdout, "standard output", hub.pace, raw=args.raw_stdout, json=args.json_stdout)
    elif args.table or (os.isatty(stdout) and not has_others and not args.stats):
        yield TableOutput(stdout, hub.picture, hub.pace)
    elif not has_others and not args.stats:
        log.warning("no output was chosen, so only a summary is logged: try --raw-stdout, or see --help")
        yield StatsOutput(hub.picture, 60, log.info)
