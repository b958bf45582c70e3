"""Recognising a recording: bare samples, SigMF or WAV."""

from __future__ import annotations

import logging
import os
import stat
from dataclasses import replace
from pathlib import Path

from .._errors import SettingsError, SourceError
from ._recording import Recording
from ._samples import CHANNEL_HZ, DEFAULT_RATE, check_band, format_name
from ._sigmf import read_sigmf, sigmf_beside
from ._wav import is_wav, read_wav

_log = logging.getLogger(__name__)
_COMPRESSED = {b"\x1f\x8b\x08": "gzip", b"\xfd7zXZ\0": "xz", b"\x28\xb5\x2f\xfd": "zstd", b"PK\3\4": "zip"}


def open_recording(
    path: str | os.PathLike[str],
    format: str | None = None,
    sample_rate: float | None = None,
    centre_hz: float | None = None,
) -> Recording:
    """Find out what a file holds, without reading its samples.

    Bare samples need a `format`. SigMF and WAV files describe themselves, and a `sample_rate` or `centre_hz`
    overrules what they say.

    Raises:
        SourceError: the file is missing, empty or damaged, or cannot hold UAT.
    """
    path, format = Path(path), format_name(format) if format else None
    try:
        recording = _described(path) or _bare(path, format)
    except OSError as error:
        raise SourceError(f"{error.filename or path}: {error.strerror}") from None
    except ValueError as error:
        raise SourceError(f"{path}: {error}") from None
    if format and format != recording.format:
        raise SettingsError(f"{path}: the file says that it holds {recording.format}, not {format}")
    if sample_rate and recording.sample_rate and abs(sample_rate - recording.sample_rate) > 1:
        _log.warning(
            "%s: using %.9g S/s, though the file says %.9g", path, sample_rate, recording.sample_rate
        )
    if not (sample_rate or recording.sample_rate) and recording.path != path:
        _log.warning("%s: the file gives no sample rate, so %.9g S/s is assumed", path, DEFAULT_RATE)
    recording = replace(
        recording,
        sample_rate=sample_rate or recording.sample_rate or DEFAULT_RATE,
        centre_hz=centre_hz or recording.centre_hz or CHANNEL_HZ,
    )
    check_band(str(path), recording.sample_rate, recording.centre_hz)
    if recording.length is not None and recording.length < recording.frame_size:
        raise SourceError(f"{recording.path}: the file is empty: it holds no samples")
    return recording


def _described(path: Path) -> Recording | None:
    """What the file says of itself, with 0 for a rate or frequency that it does not give."""
    if metadata := sigmf_beside(path):
        return read_sigmf(metadata)
    if not path.is_file():  # to look into a pipe would use up its samples
        return None
    with path.open("rb") as file:
        start = file.read(12)
        for magic, name in _COMPRESSED.items():
            if start.startswith(magic):
                raise ValueError(f"the file is compressed with {name}: unpack it, or pipe it to --stdin")
        return read_wav(file, path) if is_wav(start) else None


def _bare(path: Path, format: str | None) -> Recording:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise ValueError("is a directory, not a recording")
    if format is None:
        raise SettingsError(f"{path}: bare samples need --format CU8, CS8, CS16H or CF32H")
    return Recording(path, format, 0, length=status.st_size if stat.S_ISREG(status.st_mode) else None)
