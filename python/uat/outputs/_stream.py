"""Lines of text to standard output, a pipe or a file."""

from __future__ import annotations

import contextlib
import os
import select
import stat
from functools import partial

from ._pace import Pace
from ._protocol import Batch, Output, Tick
from ._spooler import Spooler

BACKLOG_BYTES = 8 << 20
_PIECE_BYTES = 1 << 16


class StreamOutput(Output):
    """Writes raw lines, JSON lines or both to a descriptor, which stays the caller's.

    When 8 MB are waiting, further lines from a live source are dropped and counted. A file that cannot
    grow is left ending in a whole line.
    """

    def __init__(
        self, descriptor: int, name: str, pace: Pace, *, raw: bool = False, json: bool = False
    ) -> None:
        self._descriptor, self._raw, self._json = descriptor, raw, json
        self._spooler = Spooler(name, pace, BACKLOG_BYTES)

    def write(self, batch: Batch) -> None:
        self.send((batch.raw_lines if self._raw else b"") + (batch.json_lines if self._json else b""))

    def send(self, lines: bytes) -> None:
        """Queue some whole lines."""
        if lines and not self._spooler.submit(partial(self._write_all, lines), len(lines)):
            self.dropped += lines.count(b"\n")

    def catch_up(self) -> None:
        self._spooler.catch_up()

    def tick(self, tick: Tick) -> None:
        self._spooler.check()

    def close(self) -> None:
        self._spooler.close()

    def _write_all(self, lines: bytes) -> None:
        written = 0
        while written < len(lines):
            try:
                written += os.write(self._descriptor, lines[written : written + _PIECE_BYTES])
                self._spooler.note_progress()
            except BlockingIOError:  # whoever made the pipe left it non-blocking
                select.select([], [self._descriptor], [])
            except OSError:
                self._take_back(written - (lines.rfind(b"\n", 0, written) + 1))
                raise

    def _take_back(self, count: int) -> None:
        with contextlib.suppress(OSError):
            if count and stat.S_ISREG(os.fstat(self._descriptor).st_mode):
                os.ftruncate(self._descriptor, os.lseek(self._descriptor, -count, os.SEEK_CUR))
