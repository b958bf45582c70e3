"""One run of the receiver: open the source and the outputs, keep them going, and shut down in order."""

from __future__ import annotations

import argparse
import gc
import sys

from ..._errors import OutputError, SourceError
from ...feeds import PositionFeed
from ...outputs import Hub
from ...outputs._display import TableOutput
from .. import _position_options, _radio_options
from .._command import BAD_USAGE, CommandError, Stop, guarded_stdout, log
from .._outputs import Outputs
from .source import Source


def run(args: argparse.Namespace, source: Source | None = None, position: PositionFeed | None = None) -> None:
    """Do what the command line asks. Another command may bring its own `source` and `position`."""
    with guarded_stdout() as stdout:
        position = position if source else _position_options.open_feed(args)
        path = None if source else _input_path(args)
        source = source or _open_source(args)
        hub = Hub(source.live)
        with Stop() as stop, Outputs(args, hub, stop, position) as outputs:
            source.connect(hub, stop, present_time=outputs.is_served)
            outputs.print_to(stdout, has_others=bool(getattr(args, "record", None)))
            gc.freeze()  # what has been imported need never be examined again
            _receive(source, hub, stop)
            outputs.finish(path)


def _input_path(args: argparse.Namespace) -> str | None:
    path: str | None = "-" if args.stdin else args.file or args.raw_file
    return path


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
