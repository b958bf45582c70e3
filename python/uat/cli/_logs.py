"""Reading logs of raw lines for a command, with their faults reported on standard error."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator, Sequence
from typing import IO

from ..formats import raw
from ..message import Message
from ._command import CommandError, describe, log

_REPORTED_BAD_LINES = 100
"""For each file. Any more are only counted."""


class Logs:
    """The messages of several files, in batches. A file that cannot be read does not stop the others."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.failed = False
        self._paths = paths

    def __iter__(self) -> Iterator[list[Message]]:
        for path in self._paths:
            try:
                with _open(path) as file:
                    yield from self._read(file, "standard input" if path == "-" else path)
            except OSError as error:
                log.error("%s", describe(error))
                self.failed = True

    def _read(self, file: IO[bytes], name: str) -> Iterator[list[Message]]:
        messages = bad_lines = 0

        def report(line: raw.BadLine) -> None:
            nonlocal bad_lines
            bad_lines += 1
            if bad_lines <= _REPORTED_BAD_LINES:
                log.warning("%s: %s", name, line)

        for batch in raw.read_batches(file, report):
            messages += len(batch)
            yield batch
        if bad_lines:
            log.warning("%s: bad lines: %d, messages: %d", name, bad_lines, messages)
        if bad_lines and not messages:
            log.error("%s holds no raw lines (for a recording of samples, use uat_rx.py --file)", name)
            self.failed = True


def _open(path: str) -> contextlib.AbstractContextManager[IO[bytes]]:
    if path != "-":
        return open(path, "rb")
    if sys.stdin is None:
        raise CommandError("standard input is closed")
    if sys.stdin.isatty():
        log.info("reading raw lines from the terminal; Ctrl-D ends")
    return contextlib.nullcontext(sys.stdin.buffer)
