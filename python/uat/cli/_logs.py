"""The logs that a command line names, read one after another."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence

from .. import feeds
from .._errors import SourceError
from ..message import Message
from ._command import CommandError, log


class Logs:
    """Their messages, in batches. A file that cannot be read does not stop the others."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.failed = False
        self._paths = paths

    def __iter__(self) -> Iterator[list[Message]]:
        for path in self._paths:
            if path == feeds.STANDARD_INPUT:
                _check_standard_input()
            try:
                yield from feeds.Log(path, may_be_empty=True)
            except SourceError as error:
                log.error("%s", error)
                self.failed = True


def _check_standard_input() -> None:
    if sys.stdin is None:
        raise CommandError("standard input is closed")
    if sys.stdin.isatty():
        log.info("reading raw lines from the terminal; Ctrl-D ends")
