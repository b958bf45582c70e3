"""The receiver's own position, from NMEA sentences in a file, a pipe or a serial port."""

from __future__ import annotations

import contextlib
import itertools
import logging
import os
import re
import stat
import termios
import time
import weakref
from collections.abc import Iterable, Iterator
from typing import IO, Any

from .._errors import SourceError
from ..formats._lines import LineSplitter
from ..message import SECOND_NS
from ..position import DAY_NS, Fix, NmeaReader
from ._follower import CHUNK_BYTES, RETRY_S
from ._position import POLL_S, SILENCE_S, PositionFeed, is_readable

_BAUD_RATES = (9600, 4800, 38400, 115200, 57600, 19200, 230400, 460800)
_LISTEN_S = 2.5  # at each of them: long enough for two fixes
_SENTENCE_START = re.compile(r"\$[A-Z]{5},")
_SEARCHED_BYTES = 1 << 20  # of a file, for its first sentence

_log = logging.getLogger(__name__)


def open_nmea(path: str) -> PositionFeed:
    """The feed that suits what `path` is. It is opened at once, so that a mistake shows at once."""
    try:
        mode = os.stat(path).st_mode
        return (_Port if stat.S_ISCHR(mode) else _Pipe if stat.S_ISFIFO(mode) else _File)(path)
    except OSError as error:
        raise SourceError(f"cannot read NMEA from {path}: {error.strerror}") from None


class _File(PositionFeed):
    """Replayed as fast as its times say."""

    is_file = True

    def __init__(self, path: str) -> None:
        super().__init__(path)
        self._file = open(path, "rb")  # noqa: SIM115
        weakref.finalize(self, self._file.close).atexit = False
        reader, reason = NmeaReader(), "it has no lines of text" if self._file.peek(1) else "it is empty"
        for line in itertools.takewhile(lambda _: self._file.tell() <= _SEARCHED_BYTES, _lines(self._file)):
            try:
                list(reader.read(line))
            except ValueError as error:
                reason = str(error) if line else reason
            if reader.sentences:
                return
        raise SourceError(f"cannot read NMEA from {path}: {reason}")

    def recorded(self) -> Iterator[tuple[int, Fix]]:
        reader = NmeaReader()
        return _timed(itertools.chain(self._parsed(_lines(self._file), reader.read), reader.finish()))

    def _fixes(self) -> Iterator[Fix | None]:
        started = time.monotonic()
        try:
            for elapsed_ns, fix in self.recorded():
                yield from self._idle_until(started + elapsed_ns / SECOND_NS)
                if self._closed.is_set():
                    return
                yield fix
            _log.info("%s has ended", self.name)
        except OSError as error:
            _log.warning("cannot read NMEA from %s: %s", self.name, error.strerror)
        yield from self._idle_until(time.monotonic() + SILENCE_S)
        yield Fix()

    def _idle_until(self, due: float) -> Iterator[None]:
        while (wait_s := due - time.monotonic()) > 0 and not self._closed.wait(min(wait_s, POLL_S)):
            yield None


class _Pipe(PositionFeed):
    """Writers may come and go."""

    def __init__(self, path: str) -> None:
        super().__init__(path)
        self._descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        self._release = weakref.finalize(self, os.close, self._descriptor)
        self._release.atexit = False

    def _fixes(self) -> Iterator[Fix | None]:
        lines, reader = LineSplitter(), NmeaReader()
        while not self._closed.is_set():
            with contextlib.suppress(BlockingIOError):
                if not is_readable(self._descriptor):
                    pass
                elif data := os.read(self._descriptor, CHUNK_BYTES):
                    yield from self._parsed(lines.feed(data), reader.read)
                else:
                    yield from self._parsed(lines.finish(), reader.read)
                    yield from reader.finish()
                    lines = LineSplitter()
                    self._closed.wait(POLL_S)
            yield None
        self._release()


class _Port(PositionFeed):
    """Its speed is found by trial, and it is opened again after it has been unplugged."""

    def __init__(self, path: str) -> None:
        super().__init__(path)
        self._rates = itertools.cycle(_BAUD_RATES)
        self._rate = next(self._rates)
        self._port = self._open()

    def _open(self) -> Any:
        import serial

        try:
            return serial.Serial(self.name, self._rate, timeout=POLL_S, exclusive=True)
        except (OSError, ValueError) as error:
            raise OSError(0, _explain(error)) from None

    def _fixes(self) -> Iterator[Fix | None]:
        while not self._closed.is_set():
            try:
                with self._port:
                    yield from self._listen()
            except (OSError, termios.error):
                _log.warning("%s has gone away; trying again every %g s", self.name, RETRY_S[0])
                yield Fix()
                self._reopen()

    def _listen(self) -> Iterable[Fix | None]:
        lines, reader = LineSplitter("latin-1"), NmeaReader()
        understood_at = time.monotonic()
        while not self._closed.is_set():
            sentences = reader.sentences
            arrived = lines.feed(self._port.read(max(1, self._port.in_waiting)))
            # The rest is a binary protocol, or what a wrong speed makes of the sentences.
            yield from self._parsed((line for line in arrived if _SENTENCE_START.search(line)), reader.read)
            yield None
            if reader.sentences > sentences:
                understood_at = time.monotonic()
            elif time.monotonic() - understood_at > _LISTEN_S:
                self._port.baudrate = self._rate = next(self._rates)
                understood_at = time.monotonic()

    def _reopen(self) -> None:
        while not self._closed.wait(RETRY_S[0]):
            with contextlib.suppress(OSError):
                self._port = self._open()
                return


def _explain(error: Exception) -> str:
    """Why pyserial could not open a port."""
    if "lock" in str(error):
        return "another program has it"
    number = getattr(error, "errno", None)
    return os.strerror(number) if number else "it is not a serial port"


def _lines(file: IO[bytes]) -> Iterator[str]:
    file.seek(0)
    lines = LineSplitter()
    while data := file.read(CHUNK_BYTES):
        yield from lines.feed(data) or [""]
    yield from lines.finish()


def _timed(fixes: Iterable[Fix]) -> Iterator[tuple[int, Fix]]:
    """Without a fix a receiver's time may be anything, so it then counts for a second at most."""
    elapsed_ns, previous_ns = 0, None
    fixed: tuple[int, int] | None = None  # the time elapsed and the time of day, at the last valid fix
    for fix in fixes:
        if (time_ns := fix.time_of_day_ns) is not None:
            if fix.is_valid and fixed:
                elapsed_ns = max(elapsed_ns, fixed[0] + _passed_ns(fixed[1], time_ns))
            elif previous_ns is not None:
                elapsed_ns += min(_passed_ns(previous_ns, time_ns), SECOND_NS)
            previous_ns, fixed = time_ns, (elapsed_ns, time_ns) if fix.is_valid else fixed
        yield elapsed_ns, fix


def _passed_ns(earlier_ns: int, later_ns: int) -> int:
    """Between two times of day. One that goes back begins another log, a second later."""
    passed_ns = (later_ns - earlier_ns) % (DAY_NS + SECOND_NS * (earlier_ns >= DAY_NS))
    return passed_ns if passed_ns < DAY_NS // 2 else SECOND_NS
