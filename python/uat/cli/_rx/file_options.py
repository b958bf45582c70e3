"""The options for samples from a recording or a pipe."""

from __future__ import annotations

import argparse

from ...recordings._samples import HIGHEST_RATE, LOWEST_RATE, format_name
from ...recordings._sigmf import parse_time
from .._command import checked, file_name, hertz


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add them as a group of their own."""
    add = parser.add_argument_group("samples from a file or pipe").add_argument
    add("--file", metavar="PATH", type=file_name, help="a recording: bare samples, SigMF or WAV")
    add("--stdin", action="store_true", help="bare samples on standard input")
    add("--live", action="store_true", help="they come from a radio: shed work rather than fall behind")
    add("--format", type=checked(format_name), help="CU8, CS8, CS16H or CF32H")
    add("--sample-rate", metavar="HZ", type=hertz(LOWEST_RATE, HIGHEST_RATE), help="2M to 20M (2083334)")
    add(
        "--centre-frequency",
        "--center-frequency",
        metavar="HZ",
        type=hertz(1, 1e11),
        help="of the samples (978M)",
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
        help="of the file's first sample: as in 2026-06-01T12:00:00Z, or 'recorded' for SigMF's own",
    )


def _start_time(text: str) -> int | str:
    if text == "recorded":
        return text
    if not 0 <= (time_ns := parse_time(text)) < 1 << 62:
        raise ValueError(f"{text} is not between 1970 and 2115")
    return time_ns
