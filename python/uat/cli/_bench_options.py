"""What ``uat_loopback.py`` and ``uat_conformance.py`` have in common."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from ._command import CommandError, number, whole


def add_options(add: Callable[..., object], messages: int) -> None:
    add(
        "--noise-figure",
        metavar="DB",
        type=number(0, 40),
        default=5.0,
        help="of the receiving radio, with its cable (default: 5)",
    )
    add(
        "--messages",
        metavar="N",
        type=whole(10, 2500),
        default=messages,
        help="for each condition, from 10 to 2500; a fifth as many uplinks (default: %(default)s)",
    )
    add("--seed", metavar="N", type=whole(0, 2**32), default=0, help="for payloads and noise (default: 0)")


def check_writable(path: Path) -> None:
    """Refuse now, and not after the measurements."""
    if path.is_dir():
        raise CommandError(f"{path}: is a directory")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise CommandError(f"{path}: cannot be written; does its directory exist?")


def deliver(text: str, path: Path, contents: bytes) -> None:
    """Write the file and print the text. The results were slow to get, so either is given if it can be."""
    try:
        path.write_bytes(contents)
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}") from None
    finally:
        print(text)
