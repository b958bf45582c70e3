"""Where a file keeps its samples, and what they are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ._samples import CHANNEL_HZ, FORMATS, Samples, decode_samples


@dataclass(frozen=True)
class Recording:
    """A run of samples in a file."""

    path: Path
    format: str
    sample_rate: float
    centre_hz: float = CHANNEL_HZ
    start_ns: int | None = None
    """Unix time of the first sample, if the file says."""
    offset: int = 0
    """Bytes before the first sample."""
    length: int | None = None
    """Bytes of samples, or None for a pipe."""
    channels: int = 1
    """Antennas, whose samples alternate."""

    @property
    def channel_offset_hz(self) -> float:
        """Where 978 MHz lies in the samples."""
        return CHANNEL_HZ - self.centre_hz

    @property
    def frame_size(self) -> int:
        """Bytes in one sample of every channel."""
        return FORMATS[self.format].size * self.channels

    def chunks(self, size: int = 1 << 18) -> Iterator[Samples]:
        """The first channel, `size` samples at a time."""
        with self.path.open("rb") as file:
            if self.offset:
                file.seek(self.offset)
            left = (1 << 63) if self.length is None else self.length
            while len(data := file.read(min(left, size * self.frame_size))) >= self.frame_size:
                left -= len(data)
                yield decode_samples(data, self.format)[:: self.channels]
