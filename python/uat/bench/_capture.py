"""A recording on disk, as the transmitter bench reads it."""

from __future__ import annotations

import numpy as np

from ..recordings import FORMATS, Recording, decode_samples
from ._standard import CARRIER_HZ, Samples

_LARGEST_SAMPLE = 1e15  # beyond it, as for NaN, the bytes cannot be what they are said to be


class FileCapture:
    """``clock_ppm`` is how fast the crystal ran that tuned the recorder and timed its samples."""

    def __init__(self, recording: Recording, clock_ppm: float = 0) -> None:
        if recording.length is None:
            raise ValueError(
                "the bench reads a recording more than once, so it must be a file, not a pipe, and need no "
                "unpacking or conversion: uat_rx.py --record makes such a file"
            )
        self._recording = recording
        self._length = recording.length // recording.frame_size
        layout, speed = FORMATS[recording.format], 1 + clock_ppm * 1e-6
        self._item = np.dtype(f"u{layout.size}")
        self.sample_rate = recording.sample_rate * speed
        self.channel_offset_hz = CARRIER_HZ - recording.centre_hz * speed
        self.resolution = 0.0 if recording.format == "CF32H" else 1 / layout.full_scale

    def __len__(self) -> int:
        return self._length

    def read(self, start: int, stop: int, step: int = 1) -> Samples:
        recording = self._recording
        count = max(stop - start, 0) * recording.channels
        items = np.fromfile(
            recording.path, self._item, count, offset=recording.offset + start * recording.frame_size
        )
        samples = decode_samples(items[:: step * recording.channels].tobytes(), recording.format)
        if not self.resolution:
            parts = samples.view(np.float32)
            parts[~(np.abs(parts) < _LARGEST_SAMPLE)] = 0
        return samples
