"""Where ``uat_tx.py`` writes: bare samples, a SigMF recording or standard output."""

from __future__ import annotations

import argparse
import contextlib
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from .. import recordings
from ..message import Message
from ..recordings._samples import format_name
from ..recordings._sigmf import DATA, META, sigmf_base
from ._command import BAD_USAGE, CommandError

_SIGMF_SUFFIXES = (DATA, META, ".sigmf")


class Writer(NamedTuple):
    write: Callable[[bytes], object]
    annotate: Callable[[Message], object] = lambda message: None


def add_options(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        help="bare samples, or SigMF if it ends in .sigmf-data or .sigmf-meta",
    )
    where.add_argument(
        "--stdout", dest="output", action="store_const", const="-", help="the same as --output -"
    )
    parser.add_argument(
        "--format", help="CU8, CS8, CS16H or CF32H (default: by the file's extension, else CU8)"
    )
    parser.add_argument(
        "--truth", metavar="FILE", help="also write what was sent, as raw lines with true times"
    )


def choose_format(args: argparse.Namespace) -> str:
    try:
        return format_name(args.format or Path(args.output or "").suffix[1:])
    except ValueError as error:
        if args.format:
            raise CommandError(str(error), BAD_USAGE) from None
        return "CU8"


def choose_output(args: argparse.Namespace, format: str, duration_s: float | None) -> Path | None:
    """The file that takes the samples, or None for standard output. Refuses what would go wrong."""
    if args.output == "-":
        if sys.stdout is None or sys.stdout.isatty():
            raise CommandError("samples cannot go to a terminal: redirect standard output", BAD_USAGE)
        return None
    path = Path(args.output) if args.output else _default_output(args.scenario or args.replay)
    if path.suffix.lower() == ".wav":
        raise CommandError(f"{path}: WAV is not written; use bare samples or {DATA}", BAD_USAGE)
    if path.suffix in _SIGMF_SUFFIXES:
        path = Path(sigmf_base(path) + DATA)
    if duration_s and path.parent.is_dir() and (path.is_file() or not path.exists()):
        needed = duration_s * args.sample_rate * recordings.FORMATS[format].size
        free = shutil.disk_usage(path.parent).free + (path.stat().st_size if path.exists() else 0)
        if needed > free:
            raise CommandError(f"{path} would take {needed / 1e9:.1f} GB, and {free / 1e9:.1f} GB are free")
    return path


def check_distinct(args: argparse.Namespace, output: Path | None) -> None:
    """Refuse to write over the input, or two things into one file."""
    metadata = output.with_suffix(META) if output and output.suffix == DATA else None
    names = [
        name for name in (args.scenario or args.replay, output, metadata, args.truth) if name and name != "-"
    ]
    resolved = [os.path.realpath(name) for name in names]
    for name, real in zip(names, resolved, strict=True):
        if resolved.count(real) > 1 and real != os.devnull:
            raise CommandError(
                f"{name} is named twice: the input and each output need a file each", BAD_USAGE
            )
    if args.truth == "-":
        raise CommandError("--truth takes a file, not standard output", BAD_USAGE)


@contextlib.contextmanager
def open_output(
    path: Path | None, format: str, sample_rate: float, start_ns: int | None, description: str
) -> Iterator[Writer]:
    if path is None:
        yield Writer(sys.stdout.buffer.write)
    elif path.suffix == DATA:
        with recordings.SigmfWriter(
            path, format, sample_rate, start_ns=start_ns, description=description
        ) as sigmf:
            yield Writer(sigmf.write, sigmf.annotate)
    else:
        with path.open("wb") as file:
            yield Writer(file.write)


def _default_output(source: str) -> Path:
    path = Path(("replay" if source == "-" else Path(source).stem) + DATA)
    if path.exists() or path.with_suffix(META).exists():
        raise CommandError(f"{path} exists: to replace it, name it with --output", BAD_USAGE)
    return path
