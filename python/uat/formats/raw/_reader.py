"""Raw lines out of a stream of bytes, however an editor, a shell or a Stratux left it."""

from __future__ import annotations

import contextlib
import itertools
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import IO, NamedTuple

from ...message import Message
from .._lines import MAX_LINE_LENGTH, LineSplitter, trimmed
from ._line import parse_line

_CHUNK_BYTES = 1 << 16
_MAGIC_BYTES = 4
_GZIP = b"\x1f\x8b"
_OTHER_ARCHIVES = {b"PK\3\4": "zip", b"\xfd7zX": "xz", b"BZh": "bzip2", b"\x28\xb5\x2f\xfd": "zstd"}

_STRATUX_MESSAGE = re.compile(r"([0-9]{1,18}),(.*)")
_STRATUX_START = re.compile(r"START,\w+ (\w+ +\d+ [\d:]+ [-+]\d{4}) \S+ (20\d\d)")
_STRATUX_ERROR_NS = 1e9  # its start is written in whole seconds
_NOT_MESSAGES = ("!", "#", "PAUSE,", "UNPAUSE,")
_MESSAGE_START = re.compile(r"(?:[0-9]{1,18},)?[-+]")
_LOG_START = re.compile(r"[-+](?=[0-9a-fA-F]{36,};)|START,")


class BadLine(NamedTuple):
    number: int
    """From 1."""
    reason: str

    def __str__(self) -> str:
        return f"line {self.number}: {self.reason}"


class Reader:
    """Turns bytes, in pieces of any size, into messages. No input raises an exception.

    The text may be UTF-8, UTF-16 or UTF-32, with any line ending. Blank lines, ``!`` headers and
    ``#`` comments are skipped. Any other line that is not a message is counted and passed to
    ``on_bad_line``. Where a log that was cut off runs into the next, each part is a line.
    """

    def __init__(self, on_bad_line: Callable[[BadLine], object] | None = None) -> None:
        self.lines = 0
        self.bad_lines = 0
        self._on_bad_line = on_bad_line
        self._splitter = LineSplitter()
        self._stratux_start_ns: int | None = None

    def feed(self, data: bytes) -> list[Message]:
        """The messages on the lines that these bytes complete."""
        return self._parse_all(self._splitter.feed(data))

    def finish(self) -> list[Message]:
        """At the end of the input: the message on a last line that has no line ending."""
        return self._parse_all(self._splitter.finish())

    def _parse_all(self, lines: list[str]) -> list[Message]:
        messages = []
        for line in lines:
            self.lines += 1
            for part in _parts(line):
                try:
                    if message := self._parse(part):
                        messages.append(message)
                except ValueError as error:
                    self.bad_lines += 1
                    if self._on_bad_line:
                        self._on_bad_line(BadLine(self.lines, str(error)))
        return messages

    def _parse(self, line: str) -> Message | None:
        line = trimmed(line)
        if not line or line.startswith(_NOT_MESSAGES):
            return None
        if line[0] not in "-+":
            if line.startswith("START,"):
                self._stratux_start_ns = _stratux_start_ns(line)
                return None
            if match := _STRATUX_MESSAGE.match(line):
                return self._with_stratux_time(parse_line(match[2]), int(match[1]))
        return parse_line(line)

    def _with_stratux_time(self, message: Message, elapsed_ns: int) -> Message:
        if message.time_ns is not None:
            return message
        start_ns = self._stratux_start_ns
        return message._replace(
            time_ns=(start_ns or 0) + elapsed_ns,
            time_source="log" if start_ns else "stream",
            time_error_ns=_STRATUX_ERROR_NS,
        )


def _parts(line: str) -> list[str]:
    """The line, cut wherever another log begins in the middle of a message."""
    if len(line) > MAX_LINE_LENGTH or not (first := _MESSAGE_START.match(line)):
        return [line]
    cuts = [match.start() for match in _LOG_START.finditer(line, first.end())]
    return [line[start:end] for start, end in itertools.pairwise([0, *cuts, len(line)])] if cuts else [line]


def _stratux_start_ns(line: str) -> int | None:
    """The time in a line such as ``START,Mon Sep 7 14:17:41 +0000 UTC 2015``."""
    match = _STRATUX_START.match(line)
    try:
        start = match and datetime.strptime(" ".join(match.groups()), "%b %d %H:%M:%S %z %Y")
    except ValueError:
        return None
    return int(start.timestamp()) * 10**9 if start else None


def read(file: IO[bytes], on_bad_line: Callable[[BadLine], object] | None = None) -> Iterator[Message]:
    """The messages in a binary file or pipe, plain or gzip, as a `Reader` finds them."""
    return itertools.chain.from_iterable(read_batches(file, on_bad_line))


def read_batches(
    file: IO[bytes], on_bad_line: Callable[[BadLine], object] | None = None
) -> Iterator[list[Message]]:
    """As `read`, in lists of what each read brought. A pipe's lines come as soon as they are written.

    A damaged gzip file gives what precedes the damage, and then one bad line.
    """
    reader = Reader(on_bad_line)
    failure = None
    try:
        yield from filter(None, map(reader.feed, _plain_chunks(file)))
    except _Unreadable as error:
        failure = str(error)
    if last := reader.finish():
        yield last
    if failure and on_bad_line:
        on_bad_line(BadLine(reader.lines + 1, failure))


class _Unreadable(Exception):
    """The rest of the file cannot be unpacked."""


def _plain_chunks(file: IO[bytes]) -> Iterator[bytes]:
    read_some = getattr(file, "read1", file.read)
    chunks = iter(lambda: read_some(_CHUNK_BYTES), b"")
    start = b""
    while len(start) < _MAGIC_BYTES and (chunk := next(chunks, b"")):
        start += chunk
    for magic, name in _OTHER_ARCHIVES.items():
        if start.startswith(magic):
            raise _Unreadable(f"this is packed with {name}: unpack it first, or use gzip")
    whole = itertools.chain([start], chunks)
    return _gunzip(whole) if start.startswith(_GZIP) else whole


def _gunzip(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Unlike ``gzip.open``, this waits for no full buffer, so it can follow a log that is being written."""
    member = None
    for data in chunks:
        while data := data if member else data.lstrip(b"\0"):
            member = member or zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
            before = member.copy()
            try:
                yield member.decompress(data, _CHUNK_BYTES)
            except zlib.error as error:
                # The failed call gave nothing, so creep up to the damage.
                with contextlib.suppress(zlib.error):
                    yield from (before.decompress(bytes([byte])) for byte in data)
                raise _Unreadable(f"the gzip data is damaged ({error})") from None
            data, member = (member.unused_data, None) if member.eof else (member.unconsumed_tail, member)
    if member:
        with contextlib.suppress(zlib.error):
            yield member.flush()
        raise _Unreadable("the gzip data is cut off")
