"""What is known of a recording's samples."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ._data import Data
from ._encodings import Encoding


class Settings(NamedTuple):
    """What it takes to read samples, as far as one witness tells: a flag, a header, a name or the samples."""

    encoding: Encoding | None = None
    sample_rate: float | None = None
    centre_hz: float | None = None

    def over(self, other: Settings) -> Settings:
        """These, with the other's where these are unknown."""
        return Settings._make(mine or theirs for mine, theirs in zip(self, other, strict=True))


class Finding(NamedTuple):
    """A way to read some samples, with I and Q `swapped` or not."""

    settings: Settings
    swapped: bool


class Capture(NamedTuple):
    """A stretch that was recorded without a pause or a change of frequency. It lasts until the next."""

    start: int = 0
    """In samples."""
    centre_hz: float | None = None
    time_ns: int | None = None
    lost: int = 0
    """Samples that are missing just before it."""


class Contents(NamedTuple):
    """Samples, free of all that was around them, and what their header says."""

    samples: Data
    stated: Settings = Settings()
    channels: int = 1
    captures: Sequence[Capture] = ()
