"""SDRangel's ``.sdriq`` files."""

from __future__ import annotations

import struct
import zlib

from ._contents import Capture, Contents, Settings
from ._data import Data, Part
from ._encodings import Encoding

_HEADER = struct.Struct("<IQQI4xI")  # rate, frequency, time, bits, and the CRC-32 of what precedes it
_ENCODINGS = {16: Encoding("i", 16), 24: Encoding("i", 32, spare_bits=8)}
_LATEST_SECONDS = 1 << 32  # older versions give the time in seconds, and newer ones in milliseconds


def is_sdriq(start: bytes) -> bool:
    """Whether a file's first bytes are SDRangel's header, which has no magic number but its checksum."""
    if len(start) < _HEADER.size:
        return False
    *_, bits, checksum = _HEADER.unpack_from(start)
    return bits in _ENCODINGS and checksum == zlib.crc32(start[: _HEADER.size - 4])


def read_sdriq(data: Data) -> Contents:
    """The samples of a file that `is_sdriq`."""
    rate, centre_hz, time, bits, _ = _HEADER.unpack(data.read(0, _HEADER.size))
    time_ns = time * (10**9 if time < _LATEST_SECONDS else 10**6)
    capture = Capture(centre_hz=centre_hz or None, time_ns=time_ns or None)
    return Contents(Part(data, _HEADER.size), Settings(_ENCODINGS[bits], rate or None), captures=[capture])
