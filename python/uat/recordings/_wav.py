"""WAV files, as SDR#, SDR++, HDSDR, SDRuno and SDR Console write them: I on the left, Q on the right.

Libraries do not serve here: they hide where the samples begin, and believe a stale size.
"""

from __future__ import annotations

import re
import struct

from ._contents import Capture, Contents, Settings
from ._data import Data, Part
from ._encodings import Encoding, find_encoding

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_CHUNK = struct.Struct("<4sI")
_MOST_CHUNKS = 100
_LONGEST_KEPT = 1 << 14  # of a chunk that is not samples
_IN_DS64 = 0xFFFFFFFF
# What may follow the samples: a chunk with a name in plain letters and a size under 16 MB, or an ID3 tag.
_TRAILER = rb"(?s)[A-Za-z_][A-Za-z0-9_ ]{3}...\x00|ID3[\x02-\x04]\x00"
_AUXI_CENTRE = slice(32, 36)  # after two dates, whose time zone the recorders do not agree on


def is_wav(start: bytes) -> bool:
    """Whether a file's first twelve bytes are those of a WAV file."""
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def read_wav(data: Data, remarks: list[str]) -> Contents:
    """The samples of a WAV file, or raise ValueError."""
    chunks: dict[bytes, bytes] = {}
    position = 12
    for _ in range(_MOST_CHUNKS):
        header = data.read(position, _CHUNK.size)
        if len(header) < _CHUNK.size:
            break
        name, size = _CHUNK.unpack(header)
        position += _CHUNK.size
        if name == b"data":
            stated, channels = _layout(chunks.get(b"fmt ", b""))
            if size == _IN_DS64:
                size = int.from_bytes(chunks.get(b"ds64", b"")[8:16], "little")
            samples = _Samples(Part(data, position), size, remarks)
            return Contents(samples, stated, channels, [_capture(chunks.get(b"auxi", b""))])
        chunks[name] = data.read(position, min(size, _LONGEST_KEPT))
        position += size + size % 2
    raise ValueError("the WAV file has no data chunk: it is cut off or damaged")


class _Samples(Data):
    """The data chunk, whose size is believed only if the end of the file or another chunk comes there.

    A recorder that is killed leaves zero or an old size. Past 4 GB, the size wraps.
    """

    def __init__(self, rest: Data, stated_size: int, remarks: list[str]) -> None:
        super().__init__(rest.name, None, rest)
        self._rest, self._remarks = rest, remarks
        self._end: int | None = stated_size
        self._is_checked = False
        if rest.size is not None and rest.offset is not None:  # so looking ahead costs nothing
            self._check(stated_size)
            self.size, self.offset = (
                min(rest.size, rest.size if self._end is None else self._end),
                rest.offset,
            )
            if stated_size > rest.size:
                remarks.append(f"it is cut off, after {rest.size} of {stated_size} bytes of samples")

    def read_some(self, position: int, size: int) -> bytes:
        if self._end is not None and position >= self._end and not self._is_checked:
            self._check(self._end)
        size = size if self._end is None else min(size, self._end - position)
        return self._rest.read_some(position, size) if size > 0 else b""

    def _check(self, end: int) -> None:
        self._is_checked = True
        following = self._rest.read(end, _CHUNK.size)
        if len(following) == _CHUNK.size and not re.match(_TRAILER, following):
            self._end = None
            if end:
                self._remarks.append(
                    f"its header gives {end} bytes of samples, but more follow and are read too"
                )


def _layout(chunk: bytes) -> tuple[Settings, int]:
    if len(chunk) < 16:
        raise ValueError("the WAV file has no format chunk before its samples")
    coding, channels, rate, _, frame_size, bits = struct.unpack_from("<HHIIHH", chunk)
    if coding == _EXTENSIBLE:
        coding = int.from_bytes(chunk[24:26], "little")
    if channels not in (2, 4):
        raise ValueError(f"a WAV file of I and Q has 2 channels, or 4 for two antennas, not {channels}")
    if bits % 8 or (bits == 24 and frame_size == 4 * channels):  # they are stored at the top of a wider word
        bits = 8 * frame_size // channels
    return Settings(_encoding(coding, bits), rate or None), channels // 2


def _encoding(coding: int, bits: int) -> Encoding:
    kind = {_PCM: "u" if bits == 8 else "s", _FLOAT: "f"}.get(coding)
    if kind and (encoding := find_encoding(f"c{kind}{bits}")):
        return encoding
    raise ValueError(
        f"WAV samples must be PCM of 8 to 32 bits or floating point, not {bits}-bit of coding {coding}"
    )


def _capture(auxi: bytes) -> Capture:
    """What the ``auxi`` chunk says, in SpectraVue's binary layout or in SDR Console's XML."""
    text = auxi.replace(b"\0", b"").lstrip(b"\xff\xfe\xef\xbb\xbf")  # UTF-16 or UTF-8
    if not text.startswith(b"<"):
        return Capture(centre_hz=int.from_bytes(auxi[_AUXI_CENTRE], "little") or None)
    values = {key: int(value) for key, value in re.findall(rb'\b(\w+)="(\d{1,12})"', text)}
    time_ns = values.get(b"UTCSeconds", 0) * 10**9
    return Capture(centre_hz=values.get(b"RadioCenterFreq") or None, time_ns=time_ns or None)
