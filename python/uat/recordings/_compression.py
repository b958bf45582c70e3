"""Compressed files, unpacked as they are read. Each library is imported when a file needs it."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

from ._data import PIECE_BYTES, Data, Fault, Sequential

SUFFIXES = (".gz", ".bz2", ".xz", ".zst")
_MAGIC = {
    b"\x1f\x8b\x08": "gzip",
    b"\xfd7zXZ\0": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\x50\x2a\x4d\x18\4\0\0\0": "zstd",  # as pzstd begins
    **{b"BZh%d1AY&SY" % level: "bzip2" for level in range(1, 10)},
}
_MODULES = {"gzip": "gzip", "bzip2": "bz2", "xz": "lzma", "zstd": "zstandard"}
_ZSTD_SKIPPABLE, _ZSTD_LONGEST_HEADER = b"\x2a\x4d\x18", 18
_UNSUPPORTED = {
    b"\x04\x22\x4d\x18": "lz4",
    b"7z\xbc\xaf\x27\x1c": "7-Zip",
    b"Rar!\x1a\x07": "RAR",
    b"fLaC\0\0\0\x22": "FLAC",
}


class Unpacked(Sequential):
    """What `opener` gives, piece by piece. To go far back, it is called again.

    `errors` are the library's words for damaged data.
    """

    def __init__(
        self,
        packed: Data,
        name: str,
        method: str,
        opener: Callable[[], Iterator[bytes]],
        errors: tuple[type[Exception], ...],
        size: int | None = None,
    ) -> None:
        super().__init__(name, size, packed)
        self._method, self._opener = method, opener
        self._errors: tuple[type[Exception], ...] = (OSError, *errors)
        self._rewind()

    def _rewind(self) -> None:
        self._pieces = filter(None, self._opener())

    def _next(self) -> bytes:
        try:
            return next(self._pieces, b"")
        except EOFError:
            self._fault = Fault(f"the {self._method} data is cut off", is_cut=True)
        except self._errors as error:
            self._fault = Fault(f"the {self._method} data is damaged ({error})", is_cut=False)
        return b""


def decompressed(data: Data, start: bytes) -> Data | None:
    """What compressed data holds, or None if its first bytes, `start`, show no compression."""
    for magic, method in _UNSUPPORTED.items():
        if start.startswith(magic):
            raise ValueError(f"it is packed with {method}, which cannot be read here: unpack it first")
    for magic, method in _MAGIC.items():
        if start.startswith(magic):
            return _unpacked(data, method)
    return None


def _unpacked(data: Data, method: str) -> Data:
    try:
        library = import_module(_MODULES[method])
    except ImportError:
        raise ValueError(
            f"it is packed with {method}: unpack it first, or install Python's {_MODULES[method]} module"
        ) from None

    def pieces() -> Iterator[bytes]:
        return _zstd_pieces(library, data) if method == "zstd" else pieces_of(library.open(data.open()))

    errors = [getattr(library, name) for name in ("LZMAError", "ZstdError") if hasattr(library, name)]
    name = data.name.rpartition(".")[0] if data.name.lower().endswith(SUFFIXES) else data.name
    return Unpacked(data, name, method, pieces, (zlib.error, *errors))


def pieces_of(file: Any) -> Iterator[bytes]:
    """From a library's file object, whose ``read`` would lose what precedes any damage."""
    return iter(partial(file.read1, PIECE_BYTES), b"")


def _zstd_pieces(library: Any, data: Data) -> Iterator[bytes]:
    """The library's own reader does not notice a cut. Fed a block at a time, its output is bounded."""
    position = 0

    def take(size: int) -> bytes:
        nonlocal position
        if len(piece := data.read(position, size)) < size:
            raise EOFError
        position += size
        return piece

    while start := data.read(position, _ZSTD_LONGEST_HEADER):
        if start.startswith(_ZSTD_SKIPPABLE, 1):
            position += 8 + int.from_bytes(start[4:8], "little")
            continue
        frame, is_last = library.ZstdDecompressor().decompressobj(), False
        frame.decompress(take(library.frame_header_size(start.ljust(_ZSTD_LONGEST_HEADER, b"\0"))))
        while not is_last:
            header = int.from_bytes(block := take(3), "little")  # RFC 8878, 3.1.1.2
            is_last, is_one_byte_repeated, size = bool(header & 1), header >> 1 & 3 == 1, header >> 3
            yield frame.decompress(block + take(1 if is_one_byte_repeated else size))
        if not frame.eof:
            frame.decompress(take(4))  # the checksum
