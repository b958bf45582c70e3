"""Reading SigMF recordings: a pair of files, or an archive of them."""

from __future__ import annotations

import json
import math
import re
import tarfile
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Any

from ._recording import Recording
from ._samples import FORMATS

META, DATA, _ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
_LARGEST_METADATA = 256 << 20
_OUR_ANNOTATION = re.compile(rb'"core:label": "UAT \w+", "core:comment": "[0-9a-f]+"},?\s*$')
_DATATYPES = {layout.sigmf: name for name, layout in FORMATS.items()} | {"cu8_le": "CU8", "ci8_le": "CS8"}


def sigmf_base(path: Path) -> str:
    """A recording's name without its SigMF suffix."""
    return str(path.with_suffix("") if path.suffix in (META, DATA, _ARCHIVE) else path)


def sigmf_beside(path: Path) -> Path | None:
    """The metadata or archive that `path` stands for: either file of a pair, or their common name."""
    if path.suffix == META or (path.suffix == _ARCHIVE and path.exists()):
        return path
    metadata = Path(sigmf_base(path) + META)
    return metadata if (path.suffix == DATA or not path.exists()) and metadata.exists() else None


def read_sigmf(path: Path) -> Recording:
    """Describe a recording by its metadata file or archive, or raise ValueError."""
    if path.suffix == _ARCHIVE:
        return _read_archive(path)
    with path.open("rb") as file:
        metadata = _load(file)
    name = _value(metadata["global"], "core:dataset", str, "")
    data = path.with_name(Path(name).name) if name else path.with_suffix(DATA)
    size = data.stat().st_size
    if not data.is_file():
        raise ValueError(f"its samples should be in {data}, which is not a file")
    return describe(metadata, data, 0, size)


def _read_archive(path: Path) -> Recording:
    try:
        with tarfile.open(path, "r:") as archive:
            files = {member.name: member for member in archive if member.isfile()}
            names = [name.removesuffix(META) for name in files if name.endswith(META)]
            if len(names) != 1 or names[0] + DATA not in files:
                raise ValueError("the archive must hold exactly one recording: unpack it, and name one")
            file, data = archive.extractfile(files[names[0] + META]), files[names[0] + DATA]
            assert file
            return describe(_load(file), path, data.offset_data, data.size)
    except tarfile.TarError as error:
        raise ValueError(f"not a SigMF archive, which is an uncompressed tar file ({error})") from None


def _load(file: IO[bytes]) -> dict[str, Any]:
    data = bytearray()
    while line := file.readline(1 << 20):
        # A long recording of ours has millions of these, so each is cut down before it takes up memory.
        is_annotation = line.startswith(b'{"core:sample_start": ') and _OUR_ANNOTATION.search(line)
        data += b"0" + line[line.rindex(b"}") + 1 :] if is_annotation else line
        if len(data) > _LARGEST_METADATA:
            raise ValueError(f"the SigMF metadata is larger than {_LARGEST_METADATA >> 20} MB")
    return parse_metadata(bytes(data))


def parse_metadata(data: bytes) -> dict[str, Any]:
    """The metadata without its annotations, which can number millions."""
    # The keys that matter are ASCII, so a description in some code page need not stop us.
    text = data.decode(json.detect_encoding(data), errors="replace")
    try:
        metadata = json.loads(text, object_hook=lambda item: None if "core:sample_count" in item else item)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"the SigMF metadata is not valid JSON: {error}") from None
    if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
        raise ValueError('the SigMF metadata has no "global" object')
    return metadata


def describe(metadata: dict[str, Any], path: Path, offset: int, size: int) -> Recording:
    """The recording whose dataset is `size` bytes of `path`, from `offset` on."""
    top = metadata["global"]
    datatype = _value(top, "core:datatype", str, "")
    if datatype.lower() not in _DATATYPES:
        raise ValueError(f"core:datatype must be cu8, ci8, ci16_le or cf32_le, not {datatype!r}")
    channels = _value(top, "core:num_channels", int, 1)
    if channels not in (1, 2):
        raise ValueError(f"core:num_channels must be 1 or 2, not {channels}")
    first, *later = _value(metadata, "captures", list, []) or [{}]
    if not all(isinstance(capture, dict) for capture in (first, *later)):
        raise ValueError("each of the captures must be an object")
    centre_hz = _value(first, "core:frequency", float, 0)
    if any(_value(capture, "core:frequency", float, centre_hz) != centre_hz for capture in later):
        raise ValueError("the frequency changes between captures, which is not supported")
    if any(_value(capture, "core:header_bytes", int, 0) for capture in later):
        raise ValueError("there are header bytes between captures, which is not supported")
    header = _value(first, "core:header_bytes", int, 0)
    return Recording(
        path,
        _DATATYPES[datatype.lower()],
        _value(top, "core:sample_rate", float, 0),
        centre_hz,
        _start_ns(first),
        offset + header,
        max(0, size - header - _value(top, "core:trailing_bytes", int, 0)),
        channels,
    )


def _value(section: dict[str, Any], key: str, kind: type, default: Any) -> Any:
    value = section.get(key)
    if value is None:
        return default
    if kind in (int, float):
        if (
            type(value) in (int, float)
            and 0 <= value < 1e18
            and (kind is float or value == math.floor(value))
        ):
            return kind(value)
    elif isinstance(value, kind):
        return value
    wanted = {int: "a whole number", float: "a positive number", str: "text", list: "a list"}[kind]
    raise ValueError(f"{key} must be {wanted}, not {json.dumps(value)[:40]}")


def _start_ns(capture: dict[str, Any]) -> int | None:
    """Reception does not need the date, so one that cannot be read is merely unknown."""
    try:
        return parse_time(_value(capture, "core:datetime", str, ""))
    except ValueError:
        return None


def parse_time(text: str) -> int:
    """An ISO 8601 time, UTC unless it says otherwise, as Unix nanoseconds."""
    moment = datetime.fromisoformat(text)
    fraction = re.search(r"[.,](\d{1,9})", text)
    seconds = int(moment.replace(microsecond=0, tzinfo=moment.tzinfo or UTC).timestamp())
    return seconds * 10**9 + (int(fraction[1].ljust(9, "0")) if fraction else 0)
