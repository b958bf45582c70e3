"""Stereo WAV files, as SDR#, SDR++, HDSDR and SDRuno write them: I on the left, Q on the right.

The standard library's reader knows neither floats, RF64 nor where the samples begin.
"""

from __future__ import annotations

import os
import re
import struct
from pathlib import Path
from typing import BinaryIO

from ._recording import Recording

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMATS = {(_PCM, 8): "CU8", (_PCM, 16): "CS16H", (_FLOAT, 32): "CF32H"}
_MOST_CHUNKS = 100
_FREQUENCY_IN_NAME = re.compile(r"(?<![\d.,])(\d+(?:\.\d+)?)([kM]?)Hz")


def is_wav(start: bytes) -> bool:
    """Whether a file's first twelve bytes are those of a WAV file."""
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def read_wav(file: BinaryIO, path: Path) -> Recording:
    """Describe a WAV file, or raise ValueError."""
    end = file.seek(0, os.SEEK_END)
    chunks: dict[bytes, bytes] = {}
    position = 12
    for _ in range(_MOST_CHUNKS):
        file.seek(position)
        header = file.read(8)
        if len(header) < 8:
            break
        name, size = struct.unpack("<4sI", header)
        position += 8
        if name == b"data":
            format, rate = _layout(chunks.get(b"fmt ", b""))
            length = _data_length(size, chunks.get(b"ds64", b""), end - position)
            centre_hz = _centre_hz(chunks.get(b"auxi", b""), path.name)
            return Recording(path, format, rate, centre_hz, offset=position, length=length)
        chunks[name] = file.read(min(size, 64))
        position += size + size % 2
    raise ValueError("the WAV file has no data chunk: it is cut off or damaged")


def _layout(chunk: bytes) -> tuple[str, float]:
    if len(chunk) < 16:
        raise ValueError("the WAV file has no format chunk before its samples")
    coding, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", chunk)
    if coding == _EXTENSIBLE:
        coding = int.from_bytes(chunk[24:26], "little")
    if channels != 2:
        raise ValueError(f"a WAV file of I and Q has 2 channels, and this one has {channels}")
    if (coding, bits) not in _FORMATS:
        raise ValueError(
            f"WAV samples must be 8- or 16-bit PCM or 32-bit float, not {bits}-bit of coding {coding}"
        )
    return _FORMATS[coding, bits], rate


def _data_length(size: int, ds64: bytes, available: int) -> int:
    if size == 0xFFFFFFFF:
        size = int.from_bytes(ds64[8:16], "little")
    # A recorder that was killed leaves zero. One that wrote past 4 GB leaves a size that has wrapped.
    unusable = size == 0 or (not ds64 and available >= 1 << 32)
    return available if unusable else min(size, available)


def _centre_hz(auxi: bytes, name: str) -> float:
    """From the ``auxi`` chunk, after its two dates; else from a name such as ``x_978000000Hz_IQ.wav``."""
    is_binary = len(auxi) >= 36 and not auxi.lstrip(b"\xff\xfe").startswith(b"<")  # SDR Console puts XML here
    if is_binary and (centre := int.from_bytes(auxi[32:36], "little")):
        return centre
    in_name = [float(n) * {"": 1, "k": 1e3, "M": 1e6}[unit] for n, unit in _FREQUENCY_IN_NAME.findall(name)]
    return next((hz for hz in in_name if hz > 30e6), 0)  # a smaller figure is the rate
