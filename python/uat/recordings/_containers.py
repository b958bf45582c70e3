"""Finding the samples inside compression, archives and headers, which are told by their first bytes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath

from ._compression import SUFFIXES, decompressed
from ._contents import Contents
from ._data import Data, open_data
from ._sdriq import is_sdriq, read_sdriq
from ._sigmf import DATA, META, UnreadableMetadata, dataset_name, describe, load_metadata, sigmf_base
from ._wav import is_wav, read_wav

_START_BYTES = 512
_TAR_MAGIC, _TAR_MAGIC_AT, _ZIP_MAGIC = b"ustar", 257, b"PK\3\4"
_MOST_LAYERS = 4
_DOCUMENTS = (".txt", ".md", ".json", ".xml", ".yml", ".csv", ".log", ".pdf", ".png", ".jpg", ".ini", ".db")
_BARE_DOCUMENTS = ("README", "LICENSE", "LICENCE", "COPYING")


def entry_point(path: Path) -> Path:
    """The file to open: for either file of a SigMF pair, or their common name, that is the metadata."""
    plain = path.with_suffix("") if path.suffix in SUFFIXES else path
    if plain.suffix == DATA or (plain.suffix != META and not path.exists()):
        return _existing(Path(sigmf_base(plain) + META)) or path
    return path


def unwrap(data: Data, remarks: list[str], format_is_given: bool = False) -> Contents:
    """The samples in a file or a pipe, or raise ValueError. What is amiss but not fatal goes in `remarks`.

    With `format_is_given`, SigMF metadata that is not JSON is passed over.
    """
    path = data.origin.path
    beside: Callable[[str], Data] = partial(_file_beside, path or Path())
    for _ in range(_MOST_LAYERS):
        start = data.read(0, _START_BYTES)
        if inner := decompressed(data, start):
            data = inner
        elif start.startswith(_ZIP_MAGIC) or start.startswith(_TAR_MAGIC, _TAR_MAGIC_AT):
            data, beside = _recording_in(data, start.startswith(_ZIP_MAGIC), remarks)
        elif data.name.endswith(META):
            return _sigmf(data, beside, remarks, format_is_given)
        elif is_wav(start):
            return read_wav(data, remarks)
        elif is_sdriq(start):
            return read_sdriq(data)
        elif start.lstrip().startswith(b"{") and (b'"global"' in start or b'"core:' in start):
            raise ValueError(
                f"this is SigMF metadata without its samples: give --file a name that ends in {META}"
            )
        else:
            if data.name.endswith((".wav", ".sdriq", ".sigmf")) and start:
                remarks.append("it lacks the header that its name promises, so it is read as bare samples")
            return Contents(data)
    raise ValueError(f"it is packed more than {_MOST_LAYERS - 1} times over: unpack it first")


def _sigmf(file: Data, beside: Callable[[str], Data], remarks: list[str], format_is_given: bool) -> Contents:
    def samples(name: str) -> Data:
        data = beside(name)
        return (data.name != name and decompressed(data, data.read(0, _START_BYTES))) or data

    usual_name = file.name.removesuffix(META) + DATA
    try:
        metadata = load_metadata(file)
    except UnreadableMetadata as error:
        if not (error.is_cut or format_is_given):
            raise ValueError(f"{error}; mend it, or give --format to do without it") from None
        remarks.append(f"{error}, so the samples are read without it")
        return Contents(samples(usual_name))
    return describe(metadata, samples(dataset_name(metadata) or usual_name))


def _existing(path: Path) -> Path | None:
    """The file, or a compressed one in its place."""
    return next(filter(Path.exists, (Path(f"{path}{suffix}") for suffix in ("", *SUFFIXES))), None)


def _file_beside(neighbour: Path, name: str) -> Data:
    path = _existing(neighbour.parent / name) or neighbour.parent / name
    if path.exists() and not path.is_file():
        raise ValueError(f"its samples should be in {path}, which is not a file")
    return open_data(path)


def _recording_in(archive: Data, is_zip: bool, remarks: list[str]) -> tuple[Data, Callable[[str], Data]]:
    """The one recording in an archive, and a way to open the files beside it."""
    from ._archives import members  # its libraries are slow to import

    files = members(archive, is_zip, remarks)
    paths = [path for path in files if path.suffix == META] or list(filter(_may_hold_samples, files))
    if not paths:
        raise ValueError("the archive holds no recording")
    if len(paths) > 1:
        names = ", ".join(repr(path.name) for path in paths[:3])
        raise ValueError(
            f"the archive holds {len(paths)} recordings, such as {names}: unpack it, and name one"
        )

    def beside(name: str) -> Data:
        for suffix in ("", *SUFFIXES):
            if opener := files.get(paths[0].parent / (name + suffix)):
                return opener()
        raise ValueError(f"the archive lacks {name!r}, which should hold the samples")

    return files[paths[0]](), beside


def _may_hold_samples(path: PurePosixPath) -> bool:
    return path.suffix.lower() not in _DOCUMENTS and path.name.upper() not in _BARE_DOCUMENTS
