"""A file or a pipe of raw lines."""

from __future__ import annotations

import contextlib
import logging
import os
import stat
import weakref
from collections.abc import Iterator

from .._errors import SourceError
from ..message import SECOND_NS, Message
from ._lines import Lines
from ._replay import passed_ns

STANDARD_INPUT = "-"
_STDIN = 0

_log = logging.getLogger(__name__)


class Log:
    """A log, plain or gzip. It is opened at once, so that a mistake shows at once. Iterate once.

    One that has bad lines and no good one ends in `SourceError`. One with neither gets a warning, unless
    it `may_be_empty`.

    Attributes:
        size: in bytes, or None for a pipe.
    """

    def __init__(self, path: str, *, may_be_empty: bool = False) -> None:
        self.lines = Lines("standard input" if path == STANDARD_INPUT else path)
        with self._as_source_error():
            self._file = open(os.dup(_STDIN) if path == STANDARD_INPUT else path, "rb", buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close).atexit = False
        status = os.fstat(self._file.fileno())
        self.size = status.st_size if stat.S_ISREG(status.st_mode) else None
        self._may_be_empty = may_be_empty
        self._position = self._span_ns = 0
        self._last_ns: int | None = None

    @property
    def progress(self) -> float | None:
        """The share of a file that has been read."""
        return min(self._position / self.size, 1) if self.size else None

    @property
    def span_s(self) -> float:
        """From the first message's time to that of the latest one read, without the clock's steps."""
        return self._span_ns / SECOND_NS

    def __iter__(self) -> Iterator[list[Message]]:
        lines = self.lines
        with self._as_source_error(), self._file:
            for batch in lines.read(self._file):
                self._note(batch[0].time_ns)
                self._note(batch[-1].time_ns)
                self._position = self._file.tell() if self.size else 0
                yield batch
        lines.summarise()
        if lines.bad and not lines.messages:
            raise NotALog(
                f"{lines.name} holds no raw lines (for a recording of samples, use uat_rx.py --file)"
            )
        if not lines.messages and not self._may_be_empty:
            _log.warning("%s is empty: it holds no messages", lines.name)

    def _note(self, time_ns: int | None) -> None:
        if time_ns is not None:
            self._span_ns += 0 if self._last_ns is None else passed_ns(self._last_ns, time_ns)
            self._last_ns = time_ns

    @contextlib.contextmanager
    def _as_source_error(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SourceError(f"{self.lines.name}: {error.strerror or error}") from None


class NotALog(SourceError):
    """A file was read to its end, and all its lines were bad."""
