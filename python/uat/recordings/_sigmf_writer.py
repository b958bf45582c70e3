"""Writing SigMF recordings that are valid at every moment, whatever happens to the process or the disk."""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from .. import __version__
from ..message import Message
from ._samples import CHANNEL_HZ, FORMATS, format_name
from ._sigmf import DATA, META, sigmf_base

_BIT_RATE = 1_041_667
_BURST_BITS = {"basic": 276, "long": 420, "uplink": 4452}


class SigmfWriter:
    """Writes ``NAME.sigmf-data`` and ``NAME.sigmf-meta``; `path` is either of them, or just ``NAME``.

    Nothing is held in memory. After an OSError, what was written before is still a whole recording.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        format: str,
        sample_rate: float,
        centre_hz: float = CHANNEL_HZ,
        start_ns: int | None = None,
        description: str = "UAT on 978 MHz",
        channels: int = 1,
    ) -> None:
        layout, base = FORMATS[format_name(format)], sigmf_base(Path(path))
        self.data_path, self.meta_path = Path(base + DATA), Path(base + META)
        self.frame_size = layout.size * channels
        self.start_ns = start_ns
        """Unix time of the first sample. It may be set at any time before `close`."""
        self._sample_rate, self._centre_hz = sample_rate, centre_hz
        self._data_end = self._annotations_end = self._last_start = self.annotations = 0
        self._tail = b""
        top = {
            "core:datatype": layout.sigmf,
            "core:sample_rate": sample_rate,
            "core:num_channels": channels,
            "core:version": "1.0.0",
            "core:recorder": f"gr-uat {__version__}",
            "core:description": description,
        }
        with contextlib.ExitStack() as files:
            self._data = files.enter_context(self.data_path.open("wb", buffering=0))
            self._meta = files.enter_context(self.meta_path.open("wb", buffering=0))
            self._extend_metadata(f'{{\n"global": {json.dumps(top, indent=2)},\n"annotations": [')
            self._files = files.pop_all()

    def write(self, data: bytes, position: int | None = None) -> None:
        """Add stored samples at the end, or `position` bytes from the start. A gap reads as zero bytes."""
        position = self._data_end if position is None else position
        with _naming(self.data_path):
            try:
                _write_at(self._data.fileno(), data, position)
            except OSError:
                with contextlib.suppress(OSError):
                    self._data.truncate(self._data_end)
                raise
        self._data_end = position + len(data)

    def annotate(self, message: Message) -> None:
        """Mark the burst that begins at the message's ``stream_ns``. Give messages in order of time."""
        if message.stream_ns is None:
            raise ValueError("an annotation needs the message's stream_ns")
        per_bit = self._sample_rate / _BIT_RATE
        self._last_start = max(
            self._last_start, round(message.stream_ns * self._sample_rate / 1e9 - per_bit / 2)
        )
        annotation = {
            "core:sample_start": self._last_start,
            "core:sample_count": round(_BURST_BITS[message.kind] * per_bit),
            "core:freq_lower_edge": CHANNEL_HZ - 650e3,
            "core:freq_upper_edge": CHANNEL_HZ + 650e3,
            "core:label": f"UAT {message.kind}",
            "core:comment": message.payload.hex(),
        }
        self._extend_metadata((",\n" if self.annotations else "\n") + json.dumps(annotation))
        self.annotations += 1

    def close(self) -> None:
        """Finish both files."""
        with self._files:
            if not self._meta.closed:
                self._extend_metadata("")

    def __enter__(self) -> SigmfWriter:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _extend_metadata(self, text: str) -> None:
        """Write over the end of the file, then end it again. If that fails, put the old end back."""
        capture: dict[str, Any] = {"core:sample_start": 0, "core:frequency": self._centre_hz}
        if self.start_ns is not None:
            seconds, nanoseconds = divmod(self.start_ns, 10**9)
            capture["core:datetime"] = f"{datetime.fromtimestamp(seconds, UTC):%FT%T}.{nanoseconds:09}Z"
        added, tail = text.encode(), f'\n],\n"captures": [{json.dumps(capture)}]\n}}\n'.encode()
        with _naming(self.meta_path):
            try:
                _write_at(self._meta.fileno(), added + tail, self._annotations_end)
            except OSError:
                with contextlib.suppress(OSError):
                    _write_at(self._meta.fileno(), self._tail, self._annotations_end)
                    self._meta.truncate(self._annotations_end + len(self._tail))
                raise
        self._annotations_end += len(added)
        self._tail = tail


def _write_at(descriptor: int, data: bytes, position: int) -> None:
    written = 0
    while written < len(data):
        written += os.pwrite(descriptor, memoryview(data)[written:], position + written)


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        error.filename = str(path)
        raise
