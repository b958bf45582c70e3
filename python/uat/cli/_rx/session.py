"""One run of the receiver: open the source and the outputs, keep them going, and shut down in order."""

from __future__ import annotations

import argparse
import contextlib
import gc
import os
import sys
from collections.abc import Iterator

from ..._errors import OutputError, SourceError
from ...outputs import Gdl90Output, Hub, Output
from ...outputs._display import StatsOutput, TableOutput
from ...outputs._json_directory import JsonDirectoryOutput
from ...outputs._port import PortOutput
from ...outputs._stream import StreamOutput
from .. import _locate, _radio_options, _web
from .._command import BAD_USAGE, CommandError, Stop, guarded_stdout, log
from .source import Source


def run(args: argparse.Namespace) -> None:
    """Do what the command line asks."""
    with guarded_stdout() as stdout:
        source = _open_source(args)
        hub = Hub(source.live)
        with Stop() as stop, contextlib.closing(hub):
            hub.pace.interrupted = lambda: bool(stop.signal or (stop.error and hub.pace.live))
            hub.outputs += _served_outputs(args, hub)
            is_served = bool(hub.outputs) or args.web is not None
            _locate.attach(args, hub)
            first_of_map = len(hub.outputs)
            linger = _web.attach(args, hub)
            lingering = hub.outputs[first_of_map:]  # the map stays up after a recording has ended
            source.connect(hub, stop, present_time=is_served)
            hub.outputs += _printed_outputs(args, hub, stdout, has_others=is_served or bool(args.record))

            gc.freeze()  # what has been imported need never be examined again
            _receive(source, hub, stop)
            hub.close([output for output in hub.outputs if output not in lingering])
            stop.check()
            if linger:
                linger(stop)


def _open_source(args: argparse.Namespace) -> Source:
    if _radio_options.chosen(args):
        from .radios import RadioSource

        return RadioSource(args)
    if args.stdin or args.file is not None:
        from .files import FileSource

        return FileSource(args)
    if args.record:
        raise CommandError("--record needs samples, and this source gives only messages", BAD_USAGE)
    from .messages import open_messages

    return open_messages(args)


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
    for address in args.gdl90:
        yield Gdl90Output(address, hub.traffic, hub.weather)


def _printed_outputs(args: argparse.Namespace, hub: Hub, stdout: int, has_others: bool) -> Iterator[Output]:
    if args.stats:
        yield StatsOutput(hub.traffic, args.stats, log.info)
    if args.json_stdout:
        hub.start_tracking()
    if args.raw_stdout or args.json_stdout or args.fix_stdout:
        yield StreamOutput(stdout, "standard output", hub.pace, raw=args.raw_stdout, json=args.json_stdout)
    elif args.table or (os.isatty(stdout) and not has_others and not args.stats):
        yield TableOutput(stdout, hub.traffic, hub.pace)
    elif not has_others and not args.stats:
        log.warning("no output was chosen, so only a summary is logged: try --raw-stdout, or see --help")
        yield StatsOutput(hub.traffic, 60, log.info)


def _receive(source: Source, hub: Hub, stop: Stop) -> None:
    has_table = any(isinstance(output, TableOutput) for output in hub.outputs)
    shows_progress = sys.stderr.isatty() and not has_table

    def tick() -> None:
        hub.tick(source.statistics(), source.seconds(), source.noise_spectrum())

    def each_second() -> None:
        done = source.progress()
        if done is not None and has_table:
            hub.notes["file"] = f"{done:.0%} read"
        tick()
        if done is not None and shows_progress:
            count = hub.health.totals["downlinks"] + hub.health.totals["uplinks"]
            sys.stderr.write(f"\x1b[K{done:4.0%}, {count:.0f} messages\r")  # any other line covers it
            sys.stderr.flush()

    tick()
    try:
        source.run(each_second)
    except (SourceError, OutputError) as error:
        stop.request(error)  # so that a stalled reader cannot keep a failed service from ending
        raise
    finally:
        if shows_progress and source.progress() is not None:
            sys.stderr.write("\x1b[K")
            sys.stderr.flush()
        hub.notes.pop("file", None)
        tick()
        if dropped := hub.health.totals["dropped"]:
            log.warning("lines, packets or clients dropped so as not to hold up reception: %d", dropped)
