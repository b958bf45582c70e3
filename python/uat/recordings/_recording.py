"""Where a file keeps its samples, and what they are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ._input import Input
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
    """Bytes of samples. None for a pipe, or a file that only `chunks` can read, such as a packed one."""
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


@dataclass(frozen=True)
class ConvertedRecording(Recording):
    """Samples that must be unpacked or converted before they are in `format`."""

    opened: Input = field(kw_only=True, repr=False, compare=False)

    def chunks(self, size: int = 1 << 18) -> Iterator[Samples]:
        held, step = bytearray(), size * self.frame_size
        for piece in self.opened.pieces():
            held += piece
            while len(held) >= step:
                yield decode_samples(bytes(held[:step]), self.format)[:: self.channels]
                del held[:step]
        if held:
            yield decode_samples(bytes(held), self.format)[:: self.channels]
        self.opened.finish()
