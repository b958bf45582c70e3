"""Sources of messages that are already demodulated. They need no flowgraph, only a thread to read in."""

from __future__ import annotations

import argparse
import os
import socket
import stat
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping

from ..._errors import SourceError
from ...formats import raw
from ...message import Message
from ...outputs import Hub
from ...outputs._server import notice_vanishing
from ...radio._stratux import StratuxRadio
from .._command import Stop, log
from .source import Source

_BAD_LINES_LISTED = 100
_LARGEST_BATCH = 256
_UNTIMED_INTERVAL_S = 0.02
_CONNECT_TIMEOUT_S = 10


def open_messages(args: argparse.Namespace) -> Source:
    """Open the log, feed or serial radio that the command line names."""
    if args.raw_file is not None:
        return _LogSource(args.raw_file, args.file_throttle)
    return _FeedSource(args) if args.raw_connect else _StratuxSource(args.stratuxv3)


class _MessageSource(Source):
    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        self._hub, self._stop, self._present_time = hub, stop, present_time

    def run(self, each_second: Callable[[], None]) -> None:
        # A daemon, since nothing can interrupt its read of an idle pipe.
        threading.Thread(target=self._pump, daemon=True).start()
        try:
            while not self._stop.wait(1.0):
                each_second()
        finally:
            self._stop.request()
        self._stop.check()

    def _batches(self) -> Iterable[list[Message]]:
        raise NotImplementedError

    def _pump(self) -> None:
        try:
            for batch in self._batches():
                for start in range(0, len(batch), _LARGEST_BATCH):
                    self._hub.write(batch[start : start + _LARGEST_BATCH])
                if self._stop.wait(0):
                    break
        except Exception as error:
            self._stop.request(error)
        self._stop.request()


class _StratuxSource(_MessageSource):
    live = True

    def __init__(self, path: str) -> None:
        self._radio = StratuxRadio(path)

    def statistics(self) -> Mapping[str, float]:
        return {"bad_frames": self._radio.parser.bad_frames}

    def _batches(self) -> Iterable[list[Message]]:
        return self._radio


class _LineSource(_MessageSource):
    def __init__(self, name: str) -> None:
        self._name, self._bad_lines = name, 0

    def run(self, each_second: Callable[[], None]) -> None:
        try:
            super().run(each_second)
        finally:
            if self._bad_lines:
                log.warning("%s: skipped %d bad line(s)", self._name, self._bad_lines)

    def statistics(self) -> Mapping[str, float]:
        return {"bad_lines": self._bad_lines}

    def _report(self, line: raw.BadLine) -> None:
        self._bad_lines += 1
        if self._bad_lines <= _BAD_LINES_LISTED:
            last = " (any more will only be counted)" if self._bad_lines == _BAD_LINES_LISTED else ""
            log.warning("%s: %s%s", self._name, line, last)


class _LogSource(_LineSource):
    def __init__(self, path: str, throttle: bool) -> None:
        super().__init__("standard input" if path == "-" else path)
        self._file = open(os.dup(0) if path == "-" else path, "rb", buffering=0)  # noqa: SIM115
        status = os.fstat(self._file.fileno())
        self._size = status.st_size if stat.S_ISREG(status.st_mode) else None
        self._position, self._throttle = 0, throttle
        self._first_ns = self._last_ns = 0
        self.live = False if self._size is not None and not throttle else None

    def seconds(self) -> float | None:
        return None if self._throttle else (self._last_ns - self._first_ns) / 1e9

    def progress(self) -> float | None:
        return min(self._position / self._size, 1) if self._size else None

    def _batches(self) -> Iterable[list[Message]]:
        return self._replayed(self._read()) if self._throttle else self._read()

    def _read(self) -> Iterator[list[Message]]:
        is_empty = True
        with self._file:
            for batch in raw.read_batches(self._file, self._report):
                is_empty = False
                self._first_ns = self._first_ns or batch[0].time_ns or 0
                self._last_ns = batch[-1].time_ns or self._first_ns
                self._position = self._file.tell() if self._size else 0
                yield batch
        if is_empty and self._bad_lines:
            raise SourceError(f"{self._name} holds no raw lines (for samples, use --file)")
        if is_empty:
            log.warning("%s is empty: it holds no messages", self._name)

    def _replayed(self, batches: Iterable[list[Message]]) -> Iterator[list[Message]]:
        """One message at a time, as far apart as their times say."""
        due, previous_ns = time.monotonic(), None
        for batch in batches:
            for message in batch:
                if message.time_ns is None:
                    due += _UNTIMED_INTERVAL_S
                else:
                    if previous_ns is not None:
                        due += max(message.time_ns - previous_ns, 0) / 1e9
                    previous_ns = message.time_ns
                if self._stop.wait(min(max(due - time.monotonic(), 0), threading.TIMEOUT_MAX)):
                    return
                yield [_stamped(message) if self._present_time else message]


class _FeedSource(_LineSource):
    live = True

    def __init__(self, args: argparse.Namespace) -> None:
        super().__init__(str(args.raw_connect))
        self._address, self._interval_s = args.raw_connect, args.reconnect_interval

    def _batches(self) -> Iterator[list[Message]]:
        self._trouble = ""
        while True:
            try:
                yield from self._read_connection()
                trouble = f"{self._name} closed the connection"
            except OSError as error:
                trouble = f"cannot read from {self._name}: {error.strerror or error}"
            if not self._interval_s:
                raise SourceError(trouble)
            if trouble != self._trouble:
                log.warning("%s; trying again every %g s", trouble, self._interval_s)
            self._trouble = trouble
            if self._stop.wait(self._interval_s):
                return

    def _read_connection(self) -> Iterator[list[Message]]:
        with socket.create_connection(self._address, _CONNECT_TIMEOUT_S) as connection:
            connection.settimeout(None)
            notice_vanishing(connection)
            log.info("connected to %s", self._name)
            self._trouble = ""
            with connection.makefile("rb") as lines:
                for batch in raw.read_batches(lines, self._report):
                    yield [_stamped(message) if message.time_ns is None else message for message in batch]


def _stamped(message: Message) -> Message:
    return message._replace(time_ns=time.time_ns(), time_source="system", time_error_ns=None)
