"""``uat_loopback.py``: send known messages at a range of levels, and see what comes back."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

from ..bench import _loopback, _plots, _report
from ..bench._results import Report, Section
from . import _bench_options, _link_options
from ._command import BAD_USAGE, FAILED, CommandError, Parser, command, guarded_stdout, hertz, log, number

_IMAGE_FORMATS = ("png", "svg", "pdf")
_MOST_LEVELS = 100


@command("uat_loopback.py")
def main(argv: Sequence[str]) -> int:
    args = _parser().parse_args(argv)
    levels = _levels(*args.levels)
    image_format = args.plot.suffix[1:].lower()
    if image_format not in _IMAGE_FORMATS:
        raise CommandError(f"--plot must end in .png, .svg or .pdf, not {args.plot.name!r}", BAD_USAGE)
    _bench_options.check_writable(args.plot)
    with (
        guarded_stdout(),
        _link_options.open_link(args, args.sample_rate, args.noise_figure, args.clock_ppm, args.seed) as link,
    ):
        sweep = _loopback.run_sweep(link, levels, args.messages, args.seed)
    if skipped := sum(level > link.strongest_dbm for level in levels):
        log.warning("%d levels above %.0f dBm are beyond the link's reach", skipped, link.strongest_dbm)
    report = Report("Loopback", {}, [Section("Against the standard", rows=_loopback.judge(sweep))])
    text = "\n\n".join([link.description, _loopback.to_table(sweep), _report.to_text(report)])
    _bench_options.deliver(text, args.plot, _plots.draw(_loopback.to_plots(sweep), image_format))
    log.info("the plot is in %s", args.plot)
    return FAILED if report.counts["fail"] else 0


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="uat_loopback.py",
        description="Send known UAT messages at a range of levels, and receive them. "
        "The channel is simulated unless --on-cable is given.",
        epilog="The exit status is 1 if a limit of the standard is missed.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "--levels",
        nargs=3,
        metavar=("FROM", "TO", "STEP"),
        type=number(-140, 130),
        default=(-110, -84, 1),
        help="in dBm at the receiver; those of the standard's limits are added (default: -110 -84 1)",
    )
    _bench_options.add_options(add, messages=100)
    add(
        "--sample-rate",
        metavar="RATE",
        type=hertz(2e6, 20e6),
        help="default: 2083334, or the radio's choice",
    )
    add("--clock-ppm", metavar="PPM", type=number(-200, 200), default=0.0, help="the simulated radio's error")
    add("--plot", metavar="FILE", type=Path, default=Path("loopback.png"), help="default: %(default)s")
    warning = "978 MHz is a safety-of-life channel. Never connect an antenna."
    _link_options.add_options(parser.add_argument_group("hardware", warning).add_argument)
    return parser


def _levels(first: float, last: float, step: float) -> list[float]:
    if not (first <= last <= 0 < step and (last - first) / step < _MOST_LEVELS):
        raise CommandError(
            f"--levels must rise, by a positive step, to 0 dBm at most, and give up to {_MOST_LEVELS} levels",
            BAD_USAGE,
        )
    return [round(first + step * count, 6) for count in range(int((last - first) / step + 1e-9) + 1)]
