"""``uat_airspace.py``: a whole airspace in; a receiver's range and capacity, or the samples, out."""

from __future__ import annotations

import argparse
import dataclasses
import functools
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..airspace import Airspace, Result, SampleReceiver, _antennas, _tables, load_airspace, simulate
from ..airspace._capacity import find_capacity
from ..airspace._minimum import MinimumReceiver
from ..airspace._rendering import SiteChannel, all_arrivals
from ..airspace._report import report
from ..airspace._run import Decoder
from ..airspace._scenario import LONGEST_S
from ..airspace._scenario_file import BUILT_IN
from ..airspace._traffic import START_S
from ..bench._report import table, to_html
from ..message import SECOND_NS
from ..recordings._samples import format_name
from ..simulation import Arrival
from . import _playback, _sink_options
from ._bench_options import check_writable
from ._command import (
    BAD_CONFIGURATION,
    BAD_USAGE,
    CommandError,
    Parser,
    command,
    file_name,
    log,
    number,
    whole,
)

_SAMPLES_S = 20
"""Enough for a range: every message in sight is a measurement."""
_PROGRESS_EVERY_S = 5
_PAGE = "report.html"
_FOR_RESULTS = ("report", "decoder", "command", "capacity", "jobs")
_FOR_PLAYING = ("truth", "throttle", "antenna")


def _parser() -> Parser:
    parser = Parser(
        prog="uat_airspace.py",
        description="Simulate a whole airspace as ICAO Doc 9861 does, and find how far a receiver hears "
        "in it. With --output or a radio, make the samples instead.",
    )
    parser.set_defaults(replay=None)
    add = parser.add_argument
    add(
        "scenario",
        nargs="?",
        metavar="SCENARIO",
        type=file_name,
        help=f"{', '.join(BUILT_IN)}, or a TOML file",
    )
    add("--list", action="store_true", help="describe the built-in scenarios")
    add("--copy", metavar="FILE", type=file_name, help="save a built-in scenario, to change it")
    add(
        "--receiver",
        metavar="NAME",
        action="append",
        help="one of the scenario's receivers; may be repeated (default: all, or with samples the first)",
    )
    add(
        "--duration",
        metavar="S",
        type=whole(1, LONGEST_S),
        help=f"seconds (default: the scenario's, but at most {_SAMPLES_S} for a decoder of samples)",
    )
    add("--seed", metavar="N", type=whole(0, 2**32 - 1), help="default: the scenario's")
    add(
        "--scale", metavar="X", type=number(0, 1000), default=1.0, help="multiplies the aircraft and vehicles"
    )

    add = parser.add_argument_group("results").add_argument
    add("--report", metavar="DIR", type=file_name, help=f"write {_PAGE} and CSV files there")
    add(
        "--decoder",
        choices=["minimum", "gr-uat"],
        action="append",
        help="the model of a minimum receiver (the default), or gr-uat's on samples; may be repeated",
    )
    add(
        "--command",
        action="append",
        help="a decoder that prints raw lines, such as 'dump978-fa --file {} --format CF32H --raw-stdout'; "
        "may be repeated. Without {} it reads stdin. {rate} and {format} are filled in too, and --format is "
        "CF32H unless given",
    )
    add("--capacity", action="store_true", help="also find the most traffic that leaves the required ranges")
    add("--jobs", metavar="N", type=whole(1, 256), help="processes (default: one for each core)")

    _playback.add_options(parser)
    parser.add_argument(
        "--antenna",
        metavar="N",
        type=whole(1, 3),
        help="whose samples: 1 top, 2 bottom, or a sector (default: 1)",
    )
    return parser


@command("uat_airspace.py")
def main(argv: Sequence[str]) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    if args.list:
        print(table([(name, load_airspace(name).description) for name in BUILT_IN]))
    elif args.scenario is None:
        parser.error(f"name a scenario: {', '.join(BUILT_IN)}, or a file")
    elif args.copy:
        _copy(args.scenario, args.copy)
    elif _sink_options.settings(args) or args.output is not None:
        _refuse(args, _FOR_RESULTS, "is for results, and cannot be given with --output or a radio")
        return _playback.play(args, _programme)
    else:
        _refuse(args, _FOR_PLAYING, "needs --output or a radio")
        _measure(args)
    return 0


def _refuse(args: argparse.Namespace, options: Sequence[str], reason: str) -> None:
    for option in options:
        if getattr(args, option):
            raise CommandError(f"--{option} {reason}", BAD_USAGE)


def _copy(name: str, destination: str) -> None:
    if name not in BUILT_IN:
        raise CommandError(f"--copy takes a built-in scenario: {', '.join(BUILT_IN)}", BAD_USAGE)
    with open(destination, "xb") as file:
        file.write(BUILT_IN[name].read_bytes())


def _load(args: argparse.Namespace, has_samples: bool, longest_s: int = LONGEST_S) -> Airspace:
    try:
        airspace = load_airspace(args.scenario).scaled(args.scale)
        named = tuple(map(airspace.site, dict.fromkeys(args.receiver or ())))
    except FileNotFoundError:
        complaint = f"{args.scenario} is neither a file nor a built-in scenario ({', '.join(BUILT_IN)})"
        raise CommandError(complaint, BAD_CONFIGURATION) from None
    except ValueError as error:
        raise CommandError(str(error), BAD_CONFIGURATION) from None
    return dataclasses.replace(
        airspace,
        sites=named or airspace.sites[: 1 if has_samples else None],
        duration_s=args.duration or min(airspace.duration_s, longest_s),
        seed=airspace.seed if args.seed is None else args.seed,
    )


def _programme(args: argparse.Namespace, full_scale_dbm: float) -> _playback.Programme:
    airspace, port = _load(args, has_samples=True), (args.antenna or 1) - 1
    site, *others = airspace.sites
    if others:
        raise CommandError("samples are those of one --receiver", BAD_USAGE)
    if port >= (ports := len(_antennas.in_use(site, 0))):
        raise CommandError(f"--antenna: {site.name} uses only {ports} at a time", BAD_USAGE)
    channel = SiteChannel(
        args.sample_rate,
        full_scale_dbm if site.full_scale_dbm is None else site.full_scale_dbm,
        None if args.output is None else site.noise_figure_db,  # what is on a cable has noise of its own
        seed=airspace.seed * ports + port,
        airspace=airspace,
        site=site,
    )
    about = f"Receiver {site.name}; full scale is {channel.full_scale_dbm:g} dBm at its antenna."
    log.info("%s", about)
    progress = _Progress("rendering")

    def arrivals() -> Iterator[Arrival]:
        for arrival in all_arrivals(airspace, site, port):
            progress(arrival.time_ns / SECOND_NS / airspace.duration_s)
            yield arrival

    description = f"Simulated UAT. {airspace.description or airspace.name}. {about}"
    return _playback.Programme(channel, arrivals(), airspace.duration_s, START_S * SECOND_NS, description)


def _decoders(args: argparse.Namespace) -> list[Decoder]:
    names = args.decoder or ([] if args.command else ["minimum"])
    commands = ([None] if "gr-uat" in names else []) + (args.command or [])
    if args.format and not commands:
        raise CommandError("--format is for samples: add --decoder gr-uat, --command or --output", BAD_USAGE)
    try:
        sample_format = format_name(args.format or "CF32H")
        real = [SampleReceiver(each, sample_format, args.sample_rate) for each in commands]
    except ValueError as error:
        raise CommandError(f"--command or --format: {error}", BAD_USAGE) from None
    decoders: list[Decoder] = [MinimumReceiver(), *real] if "minimum" in names else [*real]
    for place, decoder in enumerate(decoders):
        if any(decoder.name == earlier.name for earlier in decoders[:place]):
            decoder.name += f"-{place + 1}"
    return decoders


def _measure(args: argparse.Namespace) -> None:
    decoders = _decoders(args)
    real = [each for each in decoders if isinstance(each, SampleReceiver)]
    airspace = _load(args, bool(real), _SAMPLES_S if real else LONGEST_S)
    if args.capacity and not airspace.count:
        raise CommandError("--capacity needs a scenario with some traffic to multiply", BAD_CONFIGURATION)
    for each in real:
        each.check()
    if args.report:
        Path(args.report).mkdir(parents=True, exist_ok=True)
        check_writable(Path(args.report, _PAGE))

    def run(decoder: Decoder, airspace: Airspace) -> list[Result]:
        label = f"{airspace.count} transmitters for {airspace.duration_s} s, {decoder.name}"
        return simulate(airspace, decoder, args.jobs, _Progress(label))

    results, capacities = [], []
    for decoder in decoders:
        results += (latest := run(decoder, airspace))
        if args.capacity:
            capacities += [find_capacity(airspace, each, functools.partial(run, decoder)) for each in latest]
    try:
        if args.report:
            for name, text in _tables.csv_files(airspace, results, capacities).items():
                Path(args.report, name).write_text(text, "utf-8")
            page = to_html(report(airspace, decoders, results, capacities))
            Path(args.report, _PAGE).write_text(page, "utf-8")
            log.info("wrote %s", Path(args.report, _PAGE))
    finally:
        print(_tables.summary(results, capacities))


class _Progress:
    """Says every few seconds how far some work has come, so a short run says nothing."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._began = self._told = time.monotonic()

    def __call__(self, share: float) -> None:
        now = time.monotonic()
        if share and now - self._told >= _PROGRESS_EVERY_S:
            self._told = now
            left_s = (now - self._began) * (1 / share - 1)
            log.info("%s: %.0f %%, about %.0f s to go", self._label, 100 * share, left_s)
