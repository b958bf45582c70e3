"""``uat_tx.py``: a scenario or a log in; samples out, to a file, a pipe or a radio on a cable."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .. import recordings, simulation
from ..formats import raw
from ..message import Message
from ..radio import _sink
from ..recordings._samples import HIGHEST_RATE, LOWEST_RATE, Samples
from ..simulation._replay import Replay
from ..simulation._scenario_file import LONGEST_S
from . import _sink_options, _tx_files
from ._command import BAD_CONFIGURATION, BAD_USAGE, FAILED, CommandError, Parser, command, hertz, log, number
from ._logs import Logs

_EIGHT_BIT_FULL_SCALE_DBM = -66.0
"""Puts the noise of a 5 dB receiver at one step of the converter."""
_FULL_SCALE_DBM = -30.0


class _Programme(NamedTuple):
    """What is to be sent."""

    channel: simulation.Channel
    arrivals: Iterable[simulation.Arrival]
    duration_s: float | None
    start_ns: int | None
    description: str
    conclude: Callable[[], int] = lambda: 0
    """Reports on the input once it has been read, and gives the exit status."""


def _parser() -> Parser:
    parser = Parser(
        prog="uat_tx.py",
        description="Make the UAT signal of a scenario or a log. It goes to a file unless a radio is named.",
    )
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "scenario", nargs="?", metavar="SCENARIO", help="a TOML file of aircraft and stations"
    )
    source.add_argument("--replay", metavar="LOG", help="send raw lines instead: a file, gzip too, or -")
    parser.add_argument(
        "--receiver", metavar="NAME", help="the scenario's receiver to render (default: first)"
    )
    parser.add_argument(
        "--duration",
        metavar="S",
        type=number(0.001, LONGEST_S),
        help="seconds of signal (default: all of it)",
    )
    parser.add_argument(
        "--longest-gap",
        metavar="S",
        type=number(1, LONGEST_S),
        default=10.0,
        help="a log's longer silences are cut to this (default: 10)",
    )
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
    return parser


@command("uat_tx.py")
def main(argv: Sequence[str]) -> int:
    args = _parser().parse_args(argv)
    settings = _sink_options.settings(args)
    if settings and (args.output or args.format):
        raise CommandError("--output, --stdout and --format are for files, not for a radio", BAD_USAGE)
    format = "CF32H" if settings else _tx_files.choose_format(args)
    programme = _replay(args) if args.replay is not None else _scenario(args, format)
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


def _scenario(args: argparse.Namespace, format: str) -> _Programme:
    full_scale_dbm = _EIGHT_BIT_FULL_SCALE_DBM if recordings.FORMATS[format].size == 2 else _FULL_SCALE_DBM
    try:
        scenario = simulation.load_scenario(args.scenario)
        channel = simulation.front_end(scenario, args.receiver, args.sample_rate, full_scale_dbm)
    except ValueError as error:
        raise CommandError(str(error), BAD_CONFIGURATION) from None
    scenario = dataclasses.replace(scenario, duration_s=args.duration or scenario.duration_s)
    description = f"Simulated UAT. {scenario.description}".strip()
    arrivals = simulation.arrivals(scenario, args.receiver)
    return _Programme(channel, arrivals, scenario.duration_s, scenario.start_ns, description)


def _replay(args: argparse.Namespace) -> _Programme:
    if args.receiver is not None:
        raise CommandError("--receiver names a site in a scenario, and a log has none", BAD_USAGE)
    logs = Logs([args.replay])
    replay = Replay(itertools.chain.from_iterable(logs), args.longest_gap, args.sample_rate)
    if not replay:
        raise CommandError(f"{args.replay}: there is nothing to send")

    def conclude() -> int:
        if replay.shortened:
            log.info("%d silences were cut to %g s (see --longest-gap)", replay.shortened, args.longest_gap)
        if replay.delayed:
            log.info("%d messages were delayed so as not to overlap", replay.delayed)
        return FAILED if logs.failed else 0

    channel = simulation.Channel.ideal(args.sample_rate)
    return _Programme(channel, replay, args.duration, replay.start_ns, "UAT replayed from a log", conclude)


class _Performance:
    """Renders a programme, telling its listeners of each burst and counting what goes by."""

    def __init__(self, programme: _Programme, throttle: bool) -> None:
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
