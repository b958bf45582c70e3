"""``uat_tx.py``: a scenario or a log in; samples out, to a file, a pipe or a radio on a cable."""

from __future__ import annotations

import argparse
import dataclasses
import itertools
from collections.abc import Sequence

from .. import simulation
from ..simulation._replay import Replay
from ..simulation._scenario_file import LONGEST_S
from . import _playback
from ._command import BAD_CONFIGURATION, BAD_USAGE, FAILED, CommandError, Parser, command, log, number
from ._logs import Logs
from ._playback import Programme


def _parser() -> Parser:
    parser = Parser(
        prog="uat_tx.py",
        description="Make the UAT signal of a scenario or a log. It goes to SigMF in this directory, named "
        "after the input, unless a file or a radio is named.",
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
    _playback.add_options(parser)
    return parser


@command("uat_tx.py")
def main(argv: Sequence[str]) -> int:
    args = _parser().parse_args(argv)
    return _playback.play(args, _scenario if args.replay is None else _replay)


def _scenario(args: argparse.Namespace, full_scale_dbm: float) -> Programme:
    try:
        scenario = simulation.load_scenario(args.scenario)
        channel = simulation.front_end(scenario, args.receiver, args.sample_rate, full_scale_dbm)
    except ValueError as error:
        raise CommandError(str(error), BAD_CONFIGURATION) from None
    scenario = dataclasses.replace(scenario, duration_s=args.duration or scenario.duration_s)
    description = f"Simulated UAT. {scenario.description}".strip()
    arrivals = simulation.arrivals(scenario, args.receiver)
    return Programme(channel, arrivals, scenario.duration_s, scenario.start_ns, description)


def _replay(args: argparse.Namespace, _full_scale_dbm: float) -> Programme:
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
    return Programme(channel, replay, args.duration, replay.start_ns, "UAT replayed from a log", conclude)
