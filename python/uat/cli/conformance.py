"""``uat_conformance.py``: run the standard's test procedures on a transmitter, a receiver or both."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from .. import __version__, recordings
from ..bench import _report
from ..bench._capture import FileCapture
from ..bench._devices import Command, OwnReceiver
from ..bench._receiver import RECEIVER_CLASSES, RECEIVER_ROWS, check_receiver
from ..bench._results import Report
from ..bench._schedule import EQUIPMENT_CLASSES
from ..bench._transceiver import TRANSCEIVER_PROCEDURES, check_transceiver
from ..bench._transmitter import check_transmitters
from ..bench._trial import Setup
from ..recordings._samples import format_name
from . import _bench_options
from ._command import (
    BAD_CONFIGURATION,
    BAD_USAGE,
    FAILED,
    CommandError,
    Parser,
    checked,
    command,
    hertz,
    log,
    number,
)

_EXIT_STATUS = "The exit status is 1 if a row fails. The report is no certification."
_FORMATS = "CU8, CS8, CS16H or CF32H"


@command("uat_conformance.py")
def main(argv: Sequence[str]) -> int:
    args = _parser().parse_args(argv)
    _bench_options.check_writable(args.report)
    report: Report = args.run(args)
    report.conditions["Bench"] = f"gr-uat {__version__}"
    page = _report.to_html(report).encode(errors="replace")
    _bench_options.deliver(_report.to_text(report), args.report, page)
    log.info("the report is in %s", args.report)
    return FAILED if report.counts["fail"] else 0


def _transmitter(args: argparse.Namespace) -> Report:
    recording = recordings.open_recording(
        args.recording, args.format, args.sample_rate, args.centre_frequency
    )
    if args.report.exists() and any(
        map(args.report.samefile, filter(Path.exists, (args.recording, recording.path)))
    ):
        raise CommandError("--report would overwrite the recording", BAD_USAGE)
    try:
        capture = FileCapture(recording, args.clock_ppm)
        sections = check_transmitters(
            capture,
            address=args.address,
            second_mark_s=args.second_mark,
            equipment_class=args.equipment_class,
        )
    except ValueError as error:
        raise CommandError(f"{args.recording}: {error}", BAD_CONFIGURATION) from None
    conditions = {
        "Recording": args.recording.name,
        "Samples": f"{len(capture) / capture.sample_rate:.3f} s of {recording.format} at "
        f"{recording.sample_rate / 1e6:.7g} MS/s around {recording.centre_hz / 1e6:.9g} MHz",
        "Recorder's clock": f"{args.clock_ppm:+g} ppm, as stated" if args.clock_ppm else "taken to be exact",
        "Start of a UTC second": "not stated" if args.second_mark is None else f"at {args.second_mark} s",
    }
    return Report("UAT transmitter conformance", conditions, sections)


def _receiver(args: argparse.Namespace) -> Report:
    try:
        device = OwnReceiver(args.format) if args.command is None else Command(args.command, args.format)
    except ValueError as error:
        raise CommandError(f"--command: {error}", BAD_USAGE) from None
    setup = Setup(device, args.sample_rate, args.noise_figure, args.equipment_class, args.messages, args.seed)
    sections = check_receiver(setup, args.only, _show_progress)
    conditions = {
        "Receiver": args.command or "gr-uat's own",
        "Equipment class": args.equipment_class,
        "Simulated radio": f"noise figure {args.noise_figure:g} dB",
        "Samples": f"{args.format} at {args.sample_rate / 1e6:.7g} MS/s",
        "Messages": f"{args.messages} for each condition (the procedures ask for up to 2500)",
        "Seed": str(args.seed),
    }
    if len(args.only) < len(RECEIVER_ROWS):
        conditions["Rows"] = f"only {len(args.only)} of {len(RECEIVER_ROWS)} were asked for"
    return Report("UAT receiver conformance", conditions, sections)


def _transceiver(args: argparse.Namespace) -> Report:
    conditions = {"Transceiver": "gr-uat's own", "Simulated radio": "full duplex, noise figure 5 dB"}
    if len(args.only) < len(TRANSCEIVER_PROCEDURES):
        conditions["Procedures"] = f"only {len(args.only)} of {len(TRANSCEIVER_PROCEDURES)} were asked for"
    return Report("UAT transceiver conformance", conditions, check_transceiver(args.only, _show_progress))


def _show_progress(key: str) -> None:
    if sys.stderr.isatty():
        log.info("%s", key)


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="uat_conformance.py",
        description="Run those test procedures of the UAT standards that need no laboratory, "
        "and write an HTML report.",
        epilog=_EXIT_STATUS,
    )
    kinds = parser.add_subparsers(required=True, metavar="{transmitter,receiver,transceiver}")
    for name, summary, add_options, run in (
        ("transmitter", "measure the transmitters in an IQ recording", _transmitter_options, _transmitter),
        ("receiver", "test our receiver, or a command that prints raw lines", _receiver_options, _receiver),
        ("transceiver", "test our transceiver on a simulated radio", _transceiver_options, _transceiver),
    ):
        kind = kinds.add_parser(name, help=summary, description=summary, epilog=_EXIT_STATUS)
        kind.set_defaults(run=run)
        add_options(kind)
        kind.add_argument(
            "--report", metavar="FILE", type=Path, default=Path(f"{name}.html"), help="default: %(default)s"
        )
    return parser


def _transmitter_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("recording", type=Path, help="bare IQ, SigMF or WAV")
    add("--format", type=checked(format_name), help=f"of bare IQ: {_FORMATS}")
    add("--sample-rate", metavar="RATE", type=hertz(2e6, 20e6), help="of bare IQ (default: 2083334)")
    add("--centre-frequency", "--center-frequency", metavar="HZ", type=hertz(1, 1e11), help="default: 978e6")
    add(
        "--clock-ppm",
        metavar="PPM",
        type=number(-200, 200),
        default=0.0,
        help="how fast the recorder's crystal ran",
    )
    add(
        "--second-mark",
        metavar="SECONDS",
        type=number(-1e6, 1e6),
        help="when in the recording a UTC second begins, plus the signal's delay on its way to the recorder",
    )
    add(
        "--address",
        metavar="HEX",
        type=_address,
        help="measure only this aircraft (default: the 8 strongest senders)",
    )
    add(
        "--class",
        dest="equipment_class",
        type=str.upper,
        choices=EQUIPMENT_CLASSES,
        help="whose schedule applies (default: any)",
    )


def _receiver_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--command",
        help="such as 'dump978-fa --file {} --format CF32H --raw-stdout'. Without {} it reads stdin; "
        "{rate} and {format} are filled in too (default: gr-uat's receiver)",
    )
    add(
        "--format",
        type=checked(format_name),
        default="CF32H",
        help=f"{_FORMATS} (default: %(default)s)",
    )
    add(
        "--sample-rate",
        metavar="RATE",
        type=hertz(2e6, 20e6),
        default=recordings.DEFAULT_RATE,
        help="default: 2083334",
    )
    add(
        "--class",
        dest="equipment_class",
        type=str.upper,
        choices=RECEIVER_CLASSES,
        default="A2",
        help="whose limits apply (default: %(default)s)",
    )
    _bench_options.add_options(add, messages=Setup.messages)
    add(
        "--only",
        metavar="ROW,..",
        type=partial(_rows, RECEIVER_ROWS),
        default=RECEIVER_ROWS,
        help="rows by name or prefix, such as dme",
    )


def _transceiver_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--only",
        metavar="ROW,..",
        type=partial(_rows, TRANSCEIVER_PROCEDURES),
        default=TRANSCEIVER_PROCEDURES,
        help="procedures by name or prefix, such as fail",
    )


def _address(text: str) -> int:
    try:
        if 0 <= int(text, 16) < 1 << 24:
            return int(text, 16)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not an address of six hexadecimal digits")


def _rows(keys: Sequence[str], text: str) -> list[str]:
    prefixes = tuple(part.strip().lower() for part in text.split(","))
    for prefix in prefixes:
        if not (prefix and any(key.startswith(prefix) for key in keys)):
            raise argparse.ArgumentTypeError(f"no row starts with {prefix!r}; they are {', '.join(keys)}")
    return [key for key in keys if key.startswith(prefixes)]
