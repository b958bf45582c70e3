"""Plays a simulated signal to a file, a pipe or a radio on a cable."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .. import recordings, simulation
from ..formats import raw
from ..message import Message
from ..radio import _sink
from ..recordings._samples import HIGHEST_RATE, LOWEST_RATE, Samples
from . import _sink_options, _tx_files
from ._command import BAD_USAGE, CommandError, hertz, log

_EIGHT_BIT_FULL_SCALE_DBM = -66.0
"""Puts the noise of a 5 dB receiver at one step of the converter."""
_FULL_SCALE_DBM = -30.0


class Programme(NamedTuple):
    """What is to be sent."""

    channel: simulation.Channel
    arrivals: Iterable[simulation.Arrival]
    duration_s: float | None
    start_ns: int | None
    description: str
    conclude: Callable[[], int] = lambda: 0
    """Reports on the input once it has been read, and gives the exit status."""


def add_options(parser: argparse.ArgumentParser) -> None:
    _tx_files.add_options(parser)
    parser.add_argument(
        "--sample-rate",
        metavar="HZ",
        type=hertz(LOWEST_RATE, HIGHEST_RATE),
        default=recordings.DEFAULT_RATE,
        help="from 2M to 20M (default: 2083334)",
    )
    parser.add_argument("--throttle", action="store_true", help="write no faster than real time")
    _sink_options.add_options(parser)


def play(args: argparse.Namespace, prepare: Callable[[argparse.Namespace, float], Programme]) -> int:
    """Play what ``prepare`` makes of the options and of the full scale, in dBm, that suits the format."""
    settings = _sink_options.settings(args)
    if settings and (args.output or args.format):
        raise CommandError("--output, --stdout and --format are for files, not for a radio", BAD_USAGE)
    format = "CF32H" if settings else _tx_files.choose_format(args)
    is_eight_bit = recordings.FORMATS[format].size == 2
    programme = prepare(args, _EIGHT_BIT_FULL_SCALE_DBM if is_eight_bit else _FULL_SCALE_DBM)
    output = None if settings else _tx_files.choose_output(args, format, programme.duration_s)
    _tx_files.check_distinct(args, output)

    performance = _Performance(programme, args.throttle)
    with contextlib.ExitStack() as files:
        if args.truth:
            truth = files.enter_context(open(args.truth, "w"))
            performance.listeners.append(lambda message: truth.write(raw.format_line(message)))
        if settings:
            _sink.play(performance.samples(), _sink.open_sink(settings, args.sample_rate))
        else:
            about = programme.start_ns, programme.description
            writer = files.enter_context(_tx_files.open_output(output, format, args.sample_rate, *about))
            performance.listeners.append(writer.annotate)
            for chunk in performance.samples():
                writer.write(recordings.encode_samples(chunk, format))
    destination = "the radio" if settings else f"{output or 'standard output'} as {format}"
    performance.report(destination, clips=bool(settings) or format != "CF32H")
    return programme.conclude()


class _Performance:
    """Renders a programme, telling its listeners of each burst and counting what goes by."""

    def __init__(self, programme: Programme, throttle: bool) -> None:
        self.listeners: list[Callable[[Message], object]] = []
        self._programme, self._throttle = programme, throttle
        self._messages = self._too_strong = self._samples = 0

    def samples(self) -> Iterator[Samples]:
        channel, began = self._programme.channel, time.monotonic()
        for chunk in channel.render(self._arrivals(), self._programme.duration_s):
            self._samples += len(chunk)
            if self._throttle:
                time.sleep(max(began + self._samples / channel.sample_rate - time.monotonic(), 0))
            yield chunk

    def report(self, destination: str, clips: bool) -> None:
        rate = self._programme.channel.sample_rate
        seconds = self._samples / rate
        log.info("%d messages in %.3f s at %.9g S/s to %s", self._messages, seconds, rate, destination)
        if self._too_strong and clips:
            log.warning(
                "%d were clipped: raise the receiver's full_scale_dbm to avoid that", self._too_strong
            )

    def _arrivals(self) -> Iterator[simulation.Arrival]:
        channel, start_ns = self._programme.channel, self._programme.start_ns
        end_ns = (self._programme.duration_s or math.inf) * 1e9
        for arrival in itertools.takewhile(lambda each: each.time_ns < end_ns, self._programme.arrivals):
            message = Message(
                arrival.payload,
                time_ns=(start_ns or 0) + round(arrival.time_ns),
                stream_ns=round(channel.stream_ns(arrival)),
                level_dbfs=arrival.level_dbm - channel.full_scale_dbm,
            )
            self._messages += 1
            self._too_strong += arrival.level_dbm > channel.full_scale_dbm
            for listener in self.listeners:
                listener(message)
            yield arrival
