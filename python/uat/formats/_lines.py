"""Lines of text out of a stream of bytes, however an editor or a shell left it."""

from __future__ import annotations

import codecs
import io

MAX_LINE_LENGTH = 8192
"""In characters. A longer line is bad, and is not kept in memory."""
_PADDING = ' \t\xa0\ufeff\0\x1a"'
"""Besides spaces: the byte-order marks of joined files, the zeros that a power cut leaves in a log, the
end-of-file mark of DOS, and a spreadsheet's quotes."""

_MARK_BYTES = 4


class LineSplitter:
    """Takes bytes in pieces of any size, with any line ending.

    Unless an `encoding` is given, the first bytes tell whether they are UTF-8, UTF-16 or UTF-32.
    """

    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._first_bytes = b""
        self._decoder: io.IncrementalNewlineDecoder | None = None
        self._unfinished = ""

    def feed(self, data: bytes) -> list[str]:
        """The lines that these bytes complete."""
        *lines, rest = (self._unfinished + self._decode(data, final=False)).split("\n")
        self._unfinished = rest[: MAX_LINE_LENGTH + 1]
        return lines

    def finish(self) -> list[str]:
        """At the end of the input: a last line that has no line ending."""
        text, self._unfinished = self._unfinished + self._decode(b"", final=True), ""
        return text.removesuffix("\n").split("\n") if text else []

    def _decode(self, data: bytes, *, final: bool) -> str:
        if self._decoder is None:
            data = self._first_bytes = self._first_bytes + data
            if len(data) < _MARK_BYTES and not final:
                return ""
            characters = codecs.getincrementaldecoder(self._encoding or _encoding(data))(errors="replace")
            self._decoder, self._first_bytes = io.IncrementalNewlineDecoder(characters, translate=True), b""
        return self._decoder.decode(data, final)


def trimmed(line: str) -> str:
    """A line without its padding. Raises ValueError if it is too long."""
    if len(line) > MAX_LINE_LENGTH:
        raise ValueError(f"the line is longer than {MAX_LINE_LENGTH} characters")
    return line.strip(_PADDING)


def _encoding(start: bytes) -> str:
    """From the byte-order mark or, without one, from where the first ASCII character has its zeros."""
    zeros = tuple(byte == 0 for byte in start[:_MARK_BYTES])
    if start.startswith(codecs.BOM_UTF32_LE):
        return "utf-32-le"
    if start.startswith(codecs.BOM_UTF32_BE):
        return "utf-32-be"
    if start.startswith(codecs.BOM_UTF16_LE) or zeros == (False, True, False, True):
        return "utf-16-le"
    if start.startswith(codecs.BOM_UTF16_BE) or zeros == (True, False, True, False):
        return "utf-16-be"
    return "utf-8"
