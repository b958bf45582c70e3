"""The Stratux v3 serial radio, which demodulates by itself and leaves error correction to us."""

from __future__ import annotations

import os
import struct
import time
from collections.abc import Iterator

from .. import _phy
from .._errors import SourceError
from ..message import Message

_PREAMBLE = bytes.fromhex("0ab0cde0")
_HEADER = struct.Struct("<4xHbI")  # the frame's length, its level in dBm, a time stamp
_FRAME_BYTES = (48, 552)
_BAUD = 2_000_000
_BYTE_NS = 10 * 10**9 // _BAUD
_GATHER_S = 0.01  # without this pause, a record would take a read for every few bytes


class StratuxParser:
    """Finds records in bytes that come in pieces of any size. A damaged record costs only itself."""

    def __init__(self) -> None:
        self.bad_frames = 0
        self._pending = b""
        self._latest_ns = 0

    def feed(self, data: bytes, now_ns: int) -> list[Message]:
        """The messages that these bytes complete. The last of the bytes arrived at `now_ns`."""
        data, position, messages = self._pending + data, 0, []
        while (start := data.find(_PREAMBLE, position)) >= 0 and len(data) - start >= _HEADER.size:
            length, level, ticks = _HEADER.unpack_from(data, start)
            end = start + _HEADER.size + length
            if length in _FRAME_BYTES and end > len(data):
                break
            message = (
                _phy.decode(_phy.deinterleave(data[end - length : end])) if length in _FRAME_BYTES else None
            )
            if message is None:
                self.bad_frames += 1
                position = start + 1  # it may have been cut short by the next record
                continue
            self._latest_ns = max(now_ns - (len(data) - start) * _BYTE_NS, min(self._latest_ns, now_ns))
            messages.append(
                message._replace(
                    time_ns=self._latest_ns, time_source="system", level_dbfs=float(level), radio_ticks=ticks
                )
            )
            position = end
        self._pending = data[start if start >= 0 else max(position, len(data) - len(_PREAMBLE) + 1) :]
        return messages


class StratuxRadio:
    """Iterating gives lists of messages for ever, or until the port fails with `SourceError`."""

    def __init__(self, path: str) -> None:
        import serial

        self.parser, self._path = StratuxParser(), path
        try:
            self._port = serial.Serial(path, _BAUD, rtscts=True, exclusive=True)
        except (OSError, ValueError) as error:
            number = getattr(error, "errno", None)
            reason = os.strerror(number) if number else "it is not a serial port"
            reason = "another program has it" if "lock" in str(error) else reason
            raise SourceError(f"cannot open the Stratux radio at {path}: {reason}") from None

    def __iter__(self) -> Iterator[list[Message]]:
        with self._port:
            while True:
                try:
                    data = self._port.read(max(1, self._port.in_waiting))
                except OSError:
                    raise SourceError(f"the Stratux radio at {self._path} has gone away") from None
                yield self.parser.feed(data, time.time_ns())
                if len(data) == 1:
                    time.sleep(_GATHER_S)
