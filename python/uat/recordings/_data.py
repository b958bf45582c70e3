"""Bytes that are read by position, whether they lie in a file, come down a pipe or must be unpacked."""

from __future__ import annotations

import io
import os
import select
import stat
import weakref
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

LOOKAHEAD_BYTES = 24 << 20
"""How far into a pipe one may read and still go back to its start."""
PIECE_BYTES = 1 << 18
POLL_MS = 50
_PIPE_MEMORY = LOOKAHEAD_BYTES + (8 << 20)  # for headers, and for what a decompressor reads ahead
_LEAST_MEMORY = 4 << 20
_LOOKBACK_BYTES = 1 << 12


class Fault(NamedTuple):
    """Why some data ended early. What came before is sound."""

    text: str
    is_cut: bool
    """Whether the rest is merely missing, as when a recorder is killed."""


class Data:
    """A run of bytes.

    Attributes:
        name: the file name that it goes by, which may say what it holds.
        size: None unless it is known without reading to the end.
        origin: the file or pipe that it comes from.
        offset: where it begins in `origin`, if it lies there in one piece and as it is.
    """

    origin: File | Pipe
    offset: int | None = None

    def __init__(self, name: str, size: int | None, parent: Data | None = None) -> None:
        self.name, self.size, self._parent = name, size, parent
        self._fault: Fault | None = None
        if parent:
            self.origin = parent.origin

    @property
    def is_piped(self) -> bool:
        return isinstance(self.origin, Pipe)

    @property
    def fault(self) -> Fault | None:
        """The first thing that has gone wrong on the way from `origin`."""
        return (self._parent and self._parent.fault) or self._fault

    def read_some(self, position: int, size: int) -> bytes:
        """At most `size` bytes, as soon as there are any. Empty only at the end."""
        raise NotImplementedError

    def read(self, position: int, size: int) -> bytes:
        """`size` bytes, or as many as there are."""
        pieces = []
        while size > 0 and (piece := self.read_some(position, size)):
            pieces.append(piece)
            position, size = position + len(piece), size - len(piece)
        return b"".join(pieces)

    def open(self) -> IO[bytes]:
        """As a file object with a position of its own, for libraries."""
        return cast("IO[bytes]", _Cursor(self))


class File(Data):
    """A regular file, from where its descriptor stands."""

    offset: int

    def __init__(self, descriptor: int, path: Path | None) -> None:
        self.descriptor, self.path, self.origin = descriptor, path, self
        self.offset = os.lseek(descriptor, 0, os.SEEK_CUR)
        super().__init__(path.name if path else "", max(os.fstat(descriptor).st_size - self.offset, 0))
        self.progress = 0.0

    def read_some(self, position: int, size: int) -> bytes:
        assert self.size is not None
        if position >= self.size:
            return b""
        self.progress = position / self.size
        return os.pread(self.descriptor, min(size, self.size - position), self.offset + position)


class Sequential(Data):
    """Bytes that come only in order. The first few megabytes are held, and after those the latest."""

    _memory = _LEAST_MEMORY

    def __init__(self, name: str, size: int | None, parent: Data | None = None) -> None:
        super().__init__(name, size, parent)
        self._held, self._start, self._ended = bytearray(), 0, False

    def read_some(self, position: int, size: int) -> bytes:
        if position < self._start:
            self._rewind()
            self._held, self._start, self._ended = bytearray(), 0, False
        while position >= self._start + len(self._held) and not self._ended:
            if len(self._held) > self._memory:
                self._start += len(self._held) - _LOOKBACK_BYTES
                del self._held[:-_LOOKBACK_BYTES]
            piece = self._next()
            self._held += piece
            self._ended = not piece
        return bytes(memoryview(self._held)[position - self._start :][:size])

    def _next(self) -> bytes:
        raise NotImplementedError

    def _rewind(self) -> None:
        raise NotImplementedError


class Pipe(Sequential):
    """A pipe, a socket or a device.

    Attributes:
        on_idle: called often while a read waits. It may raise to give up.
    """

    _memory = _PIPE_MEMORY
    offset = 0

    def __init__(self, descriptor: int, path: Path | None) -> None:
        super().__init__(path.name if path else "", None)
        self.descriptor, self.path, self.origin = descriptor, path, self
        self.on_idle: Callable[[], None] = lambda: None

    def taken(self) -> bytes:
        """All that has been read, for a reader that goes on from the descriptor."""
        if self._start:
            self._rewind()
        held, self._held = self._held, bytearray()
        return bytes(held)

    def stop_looking_back(self) -> None:
        """Say that from now on it is read once, in order."""
        self._memory = _LEAST_MEMORY

    def _next(self) -> bytes:
        poller = select.poll()
        poller.register(self.descriptor, select.POLLIN)
        while True:
            self.on_idle()
            try:
                if poller.poll(POLL_MS):
                    return os.read(self.descriptor, PIECE_BYTES)
            except BlockingIOError:
                continue

    def _rewind(self) -> None:
        raise ValueError("it cannot be read in one pass, as a pipe must be: save it, and name it with --file")


class Part(Data):
    """`size` bytes of other data, from `start` on. With no size, all that follow."""

    def __init__(self, whole: Data, start: int, size: int | None = None, name: str | None = None) -> None:
        self._whole, self._from, self._promised = whole, start, size
        if whole.size is not None:
            available = max(whole.size - start, 0)
            size = available if size is None else min(size, available)
        super().__init__(whole.name if name is None else name, size, whole)
        if whole.offset is not None and not (whole.is_piped and size is not None):
            self.offset = whole.offset + start
        if size is not None:
            self._ends_at(size)

    def read_some(self, position: int, size: int) -> bytes:
        size = size if self.size is None else min(size, self.size - position)
        if size <= 0:
            return b""
        if not (piece := self._whole.read_some(self._from + position, size)):
            self._ends_at(position)
        return piece

    def _ends_at(self, position: int) -> None:
        if self._promised and position < self._promised:
            self._fault = Fault(f"it is cut off, after {position} of {self._promised} bytes", is_cut=True)


class Joined(Data):
    """Stretches of other data, each a start and a size, and then all that follows `rest`."""

    def __init__(self, whole: Data, stretches: Sequence[tuple[int, int]], rest: int) -> None:
        super().__init__(whole.name, None, whole)
        self._whole, self._sources = whole, [*(start for start, _ in stretches), rest]
        self._starts = [0, *accumulate(size for _, size in stretches)]

    def read_some(self, position: int, size: int) -> bytes:
        index = bisect_right(self._starts, position) - 1
        if index + 1 < len(self._starts):
            size = min(size, self._starts[index + 1] - position)
        return self._whole.read_some(self._sources[index] + position - self._starts[index], size)


def open_data(path: Path | None) -> File | Pipe:
    """A file or a pipe, or with None standard input. Nothing is read yet."""
    # Without O_NONBLOCK, opening a named pipe would wait for its writer.
    descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK) if path else os.dup(0)
    mode = os.fstat(descriptor).st_mode
    data = File(descriptor, path) if stat.S_ISREG(mode) else Pipe(descriptor, path)
    weakref.finalize(data, os.close, descriptor).atexit = False
    if stat.S_ISDIR(mode):
        raise ValueError("is a directory, not a recording")
    return data


class _Cursor(io.RawIOBase):
    def __init__(self, data: Data) -> None:
        self._data, self._position = data, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_END:
            offset += self._end()
        elif whence == os.SEEK_CUR:
            offset += self._position
        if offset < 0:
            raise OSError("it is cut off or damaged")
        self._position = offset
        return offset

    def read(self, size: int = -1) -> bytes:
        if size > _PIPE_MEMORY:  # a library believes whatever size a damaged header gives
            raise OSError("it is damaged: one of its headers is absurdly large")
        return super().read(size) or b""

    def readinto(self, buffer: Any) -> int:
        piece = self._data.read(self._position, len(buffer))
        buffer[: len(piece)] = piece
        self._position += len(piece)
        return len(piece)

    def _end(self) -> int:
        end = self._data.size or 0
        while piece := self._data.read_some(end, PIECE_BYTES):
            end += len(piece)
        return end
