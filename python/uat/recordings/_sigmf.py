"""SigMF's metadata. The sigmf library is not used to read it, since it holds every annotation in memory."""

from __future__ import annotations

import io
import json
import math
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ._contents import Capture, Contents, Settings
from ._data import Data, Joined, Part
from ._encodings import Encoding, find_encoding

META, DATA, _ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
_LARGEST_METADATA = 256 << 20
_OUR_ANNOTATION = re.compile(rb'"core:label": "UAT \w+", "core:comment": "[0-9a-f]+"},?\s*$')
_NOT_IN_ANNOTATIONS = {
    "core:datatype",
    "core:frequency",
    "core:datetime",
    "core:header_bytes",
    "core:global_index",
}


class UnreadableMetadata(ValueError):
    """The metadata is not JSON. If it `is_cut`, it only ends too soon, as a killed recorder's does."""

    def __init__(self, problem: str, is_cut: bool = False) -> None:
        super().__init__(f"the SigMF metadata is {problem}")
        self.is_cut = is_cut


def sigmf_base(path: Path) -> str:
    """A recording's name without its SigMF suffix."""
    return str(path.with_suffix("") if path.suffix in (META, DATA, _ARCHIVE) else path)


def load_metadata(source: Data) -> dict[str, Any]:
    """Read and parse a metadata file."""
    data, file = bytearray(), io.BufferedReader(source.open())  # type: ignore[arg-type, type-var, unused-ignore]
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
    text = data.decode(json.detect_encoding(data), errors="replace").rstrip("\0 \t\r\n")
    try:
        metadata = json.loads(text, object_hook=_unless_annotation)
    except json.JSONDecodeError as error:
        if error.msg.startswith("Unterminated") or re.fullmatch(r"[\w.+-]*", text[error.pos :]):
            raise UnreadableMetadata("cut off" if text else "empty", is_cut=True) from None
        raise UnreadableMetadata(f"not valid JSON: {error}") from None
    except RecursionError:
        raise UnreadableMetadata("nested too deeply") from None
    if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
        raise ValueError('the SigMF metadata has no "global" object')
    return metadata


def _unless_annotation(item: dict[str, Any]) -> dict[str, Any] | None:
    """Some recorders give a capture a count too. One that says nothing more is no loss."""
    return None if "core:sample_count" in item and _NOT_IN_ANNOTATIONS.isdisjoint(item) else item


def dataset_name(metadata: dict[str, Any]) -> str:
    """The file beside the metadata that holds the samples, if it is not named as usual."""
    return Path(_value(metadata["global"], "core:dataset", str, "")).name


def describe(metadata: dict[str, Any], dataset: Data) -> Contents:
    """The samples in a dataset."""
    top = metadata["global"]
    encoding = _encoding(_value(top, "core:datatype", str, ""))
    channels = _value(top, "core:num_channels", int, 1)
    if channels not in (1, 2):
        raise ValueError(f"core:num_channels must be 1 or 2, not {channels}")
    items = [item for item in _value(metadata, "captures", list, []) if item is not None]
    if not all(isinstance(item, dict) for item in items):
        raise ValueError("each of the captures must be an object")
    items.sort(key=_start)
    captures = _captures(items, _value(top, "core:offset", int, 0))
    if dataset.size is not None and (trailing := _value(top, "core:trailing_bytes", int, 0)):
        dataset = Part(dataset, 0, max(dataset.size - trailing, 0))
    headers = [
        (capture.start * encoding.size * channels, size)
        for capture, item in zip(captures, items, strict=True)
        if (size := _value(item, "core:header_bytes", int, 0))
    ]
    stated = Settings(encoding, _value(top, "core:sample_rate", float, 0) or None)
    return Contents(_without(headers, dataset), stated, channels, captures)


def _encoding(datatype: str) -> Encoding:
    if encoding := find_encoding(datatype):
        return encoding
    raise ValueError(f"core:datatype must be a complex type, of I and Q, such as ci16_le, not {datatype!r}")


def _start(capture: dict[str, Any]) -> int:
    return int(_value(capture, "core:sample_start", int, 0))


def _captures(items: list[dict[str, Any]], first_index: int) -> list[Capture]:
    """`first_index` is that of the file's first sample, from which some writers count and some do not."""
    origin = first_index if items and _start(items[0]) >= first_index else 0
    captures: list[Capture] = []
    centre_hz = None
    missing: int | None = None  # samples of the original stream, before this capture
    for item in items:
        centre_hz = _value(item, "core:frequency", float, 0) or centre_hz
        before = missing
        missing = _value(item, "core:global_index", int, _start(item) + (before or 0)) - _start(item)
        lost = 0 if before is None else max(missing - before, 0)
        captures.append(Capture(_start(item) - origin, centre_hz, _start_ns(item), lost))
    return captures


def _without(headers: list[tuple[int, int]], dataset: Data) -> Data:
    """Each header is a count of the bytes of samples before it, and its own size."""
    stretches, position, kept = [], 0, 0
    for before, size in headers:
        if before > kept:
            stretches.append((position, before - kept))
        position, kept = position + before - kept + size, before
    return Joined(dataset, stretches, position) if stretches else Part(dataset, position)


def _value(section: dict[str, Any], key: str, kind: type, default: Any) -> Any:
    value = section.get(key)
    if value is None:
        return default
    if kind in (int, float):
        if isinstance(value, str) and re.fullmatch(r"\d+(\.\d*)?([eE]\+?\d+)?", value):  # as people type them
            value = float(value)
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
