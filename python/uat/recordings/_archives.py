"""The files in a tar or zip archive."""

from __future__ import annotations

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import PurePosixPath

from ._compression import Unpacked, pieces_of
from ._data import LOOKAHEAD_BYTES, Data, Part

Members = dict[PurePosixPath, Callable[[], Data]]
"""For each path, a function that opens the file."""
_Member = tuple[PurePosixPath, Callable[[], Data]]

_MOST_ENTRIES = 1000


def members(archive: Data, is_zip: bool, remarks: list[str]) -> Members:
    """All but hidden files, such as the ``._NAME`` that a Mac adds for each of the others."""
    entries = list(islice(_zip_entries(archive) if is_zip else _tar_entries(archive, remarks), _MOST_ENTRIES))
    if len(entries) == _MOST_ENTRIES:
        raise ValueError(f"the archive has {_MOST_ENTRIES} entries or more: unpack it, and name one file")
    return {path: opener for path, opener in filter(None, entries) if not path.name.startswith(".")}


def _tar_entries(archive: Data, remarks: list[str]) -> Iterator[_Member | None]:
    has_entries = False
    try:
        for entry in tarfile.TarFile(fileobj=archive.open()):
            has_entries, path = True, PurePosixPath(entry.name)
            if entry.issparse():
                raise ValueError(f"the archive holds {path.name!r} as a sparse file: unpack it first")
            opener = partial(Part, archive, entry.offset_data, entry.size, path.name)
            yield (path, opener) if entry.isfile() else None
            if archive.is_piped and entry.offset_data + entry.size > LOOKAHEAD_BYTES:
                remarks.append(f"a pipe is read only once, so any files after {path.name!r} are ignored")
                return
    except (tarfile.TarError, OSError, OverflowError, MemoryError, RecursionError) as error:
        if not has_entries:  # otherwise the file that is cut off says so when it is read
            raise ValueError(f"the tar archive is damaged ({error})") from None


def _zip_entries(archive: Data) -> Iterator[_Member | None]:
    if archive.is_piped and archive.read(LOOKAHEAD_BYTES, 1):
        raise ValueError("a zip archive has its index at the end, so a large one needs --file, not a pipe")
    try:
        index = zipfile.ZipFile(archive.open())
    except (zipfile.BadZipFile, NotImplementedError) as error:
        raise ValueError(f"the zip archive is cut off or damaged ({error})") from None
    for entry in index.infolist():
        path = PurePosixPath(entry.filename.replace("\\", "/"))
        yield (
            None if entry.filename.endswith("/") else (path, partial(_unzipped, archive, index, entry, path))
        )


def _unzipped(archive: Data, index: zipfile.ZipFile, entry: zipfile.ZipInfo, path: PurePosixPath) -> Data:
    errors = (zipfile.BadZipFile, zlib.error, lzma.LZMAError)
    try:
        return Unpacked(
            archive, path.name, "zip", lambda: pieces_of(index.open(entry)), errors, entry.file_size
        )
    except (zipfile.BadZipFile, RuntimeError) as error:  # a password, or a method that Python lacks
        reason = "it needs a password" if entry.flag_bits & 1 else error
        raise ValueError(f"{path.name!r} cannot be read from the zip archive: {reason}") from None
