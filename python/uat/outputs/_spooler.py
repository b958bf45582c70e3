"""A thread that does an output's writing, so that a slow disk or reader holds up nothing else."""

from __future__ import annotations

import logging
import queue
import threading
import time
from collections.abc import Callable

from .._errors import OutputError
from ._pace import Pace

_log = logging.getLogger(__name__)
_COMFORTABLE_BYTES = 1 << 19
_POLL_S = 0.2
_PATIENCE_S = 2.0


class Spooler:
    """Runs jobs in order. Once `limit` bytes are waiting, it refuses those of a live source."""

    def __init__(self, name: str, pace: Pace, limit: int) -> None:
        self._name, self._pace, self._limit = name, pace, limit
        self._jobs: queue.SimpleQueue[tuple[Callable[[], object], int] | None] = queue.SimpleQueue()
        self._counting = threading.Lock()
        self._backlog = 0
        self._has_room = threading.Event()
        self._progress_at = time.monotonic()
        self._error: OSError | None = None
        self._has_refused = False
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._thread.start()

    def submit(self, job: Callable[[], object], size: int) -> bool:
        """Queue a job that holds `size` bytes. False if it was refused."""
        self.check()
        if self._backlog >= self._limit and self._pace.live:
            if not self._has_refused:
                _log.warning("%s cannot keep up, and a live source cannot wait: dropping data", self._name)
            self._has_refused = True
            return False
        with self._counting:
            self._backlog += size
        self._jobs.put((job, size))
        return True

    def note_progress(self) -> None:
        """For a long job to show that it is not stuck."""
        self._progress_at = time.monotonic()

    def check(self) -> None:
        """Raise the failure of an earlier job, if there was one."""
        if isinstance(self._error, BrokenPipeError):
            raise OutputError(f"{self._name} was closed by its reader")
        if self._error:
            raise OutputError(f"cannot write {self._error.filename or self._name}: {self._error.strerror}")

    def catch_up(self) -> None:
        """If the source can wait, wait until the backlog is small."""
        while self._backlog > _COMFORTABLE_BYTES and self._pace.may_wait:
            self._has_room.clear()
            if self._backlog > _COMFORTABLE_BYTES:
                self._has_room.wait(_POLL_S)

    def close(self) -> None:
        """Finish every job, however long that takes. After an interruption, give up once they stall."""
        self._jobs.put(None)
        self.note_progress()
        while self._thread.is_alive():
            self._thread.join(_POLL_S)
            if self._pace.interrupted() and time.monotonic() - self._progress_at > _PATIENCE_S:
                _log.warning("%s is not being read: gave up on %d bytes", self._name, self._backlog)
                return
        self.check()

    def _run(self) -> None:
        for job, size in iter(self._jobs.get, None):
            try:
                if not self._error:
                    job()
            except OSError as error:
                self._error = error
            with self._counting:
                self._backlog -= size
            self.note_progress()
            if self._backlog < _COMFORTABLE_BYTES / 2 and not self._has_room.is_set():
                self._has_room.set()
