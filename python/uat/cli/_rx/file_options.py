"""The options for samples: how to read them from a recording or a pipe, and how hard to listen."""

from __future__ import annotations

import argparse

from ...recordings._band import LOWEST_RECORDED_RATE
from ...recordings._encodings import encoding_named
from ...recordings._samples import FORMATS, HIGHEST_RATE, LOWEST_RATE
from ...recordings._sigmf import parse_time
from .._command import checked, file_name, hertz


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add them as groups of their own."""
    add = parser.add_argument_group("samples from a file or pipe").add_argument
    add(
        "--file",
        metavar="PATH",
        type=file_name,
        help="a recording: bare samples, SigMF, WAV or .sdriq, packed or not",
    )
    add("--stdin", action="store_true", help="the same on standard input")
    add("--live", action="store_true", help="they come from a radio: shed work rather than fall behind")
    add(
        "--format", type=checked(_format), help="CU8, CS8, CS16H, CF32H... (by default, found from the input)"
    )
    add(
        "--sample-rate",
        metavar="HZ",
        type=hertz(LOWEST_RECORDED_RATE, HIGHEST_RATE),
        help="up to 20M (found, or 2083334)",
    )
    add(
        "--centre-frequency",
        "--center-frequency",
        metavar="HZ",
        type=hertz(1, 1e11),
        help="of the samples (found, or 978M)",
    )
    add("--swap-iq", action="store_true", help="the samples have Q first")
    add(
        "--second-file", metavar="PATH", type=file_name, help="a second antenna, sampled together with --file"
    )
    add("--file-throttle", action="store_true", help="replay --file or --raw-file in real time")
    add(
        "--start-time",
        metavar="TIME",
        type=checked(_start_time),
        help="of the file's first sample: as in 2026-06-01T12:00:00Z, or 'recorded' for the file's own",
    )
    add = parser.add_argument_group("decoding").add_argument
    add("--deep", action="store_true", help="hear about 1 dB more by soft decisions, for more CPU")


def check(parser: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    """Radios share some of them, but take fewer formats and rates than recordings may bring."""
    if args.deep and (args.raw_file, args.raw_connect, args.stratuxv3) != (None, None, None):
        parser.error("--deep needs samples, and this source gives only messages")
    if args.stdin or args.file is not None:
        return
    if args.format and args.format not in FORMATS:
        parser.error(f"--format {args.format} is for recordings: a radio gives CU8, CS8, CS16H or CF32H")
    if args.sample_rate and args.sample_rate < LOWEST_RATE:
        parser.error("a --sample-rate under 2M is for recordings: a radio needs 2M to 20M")


def _format(text: str) -> str:
    return encoding_named(text).name


def _start_time(text: str) -> int | str:
    if text == "recorded":
        return text
    if not 0 <= (time_ns := parse_time(text)) < 1 << 62:
        raise ValueError(f"{text} is not between 1970 and 2115")
    return time_ns
