"""A recording that is open, with all that it takes to read it."""

from __future__ import annotations

import logging
from collections.abc import Iterator

from .._errors import SourceError
from ._captures import Retuner, Timeline
from ._contents import Contents, Settings
from ._data import PIECE_BYTES

_log = logging.getLogger(__name__)


class Input:
    """Samples with their `settings`, of which the `known` ones come from flags or a header.

    Attributes:
        label: what to call it in a message.
        remarks: what is amiss, and has yet to be said.
        doubt: a cause to offer if there are no messages.
        leftover: bytes of an incomplete sample, once `pieces` has ended.
    """

    def __init__(
        self, label: str, contents: Contents, settings: Settings, known: Settings, remarks: list[str]
    ) -> None:
        assert settings.encoding and settings.sample_rate and settings.centre_hz
        self.label, self.contents, self.remarks = label, contents, remarks
        self.settings, self.known = settings, known
        self.encoding, self.sample_rate, self.centre_hz = (
            settings.encoding,
            settings.sample_rate,
            settings.centre_hz,
        )
        self.samples, self.channels = contents.samples, contents.channels
        self.frame_size = self.encoding.size * self.channels
        self.timeline = Timeline(contents.captures, self.sample_rate)
        self.doubt: str | None = None
        self.leftover = 0
        self._retuner = Retuner(contents.captures, self.sample_rate, self.centre_hz)

    @property
    def format(self) -> str:
        """The key in `FORMATS` for what `pieces` gives."""
        return "CF32H" if self._retuner.is_needed else self.encoding.format

    @property
    def is_direct(self) -> bool:
        """Whether the samples lie in their file or pipe just as the receiver takes them."""
        return self.samples.offset is not None and self.encoding.is_native and not self._retuner.is_needed

    def pieces(self) -> Iterator[bytes]:
        """Whole samples of every channel, each piece as soon as it has come."""
        position, rest = 0, b""
        while piece := self.samples.read_some(position, PIECE_BYTES):
            first, data = position // self.frame_size, rest + piece
            position, whole = position + len(piece), len(data) - len(data) % self.frame_size
            data, rest = data[:whole], data[whole:]
            if self._retuner.is_needed:
                samples = self.encoding.decode(data)
                self._retuner.shift(samples.reshape(-1, self.channels), first)
                yield samples.tobytes()
            else:
                yield self.encoding.convert(data)
        self.leftover = len(rest)

    def say_remarks(self) -> None:
        say_remarks(self.label, self.remarks)

    def finish(self) -> None:
        """After the last sample: warn of an early end, or raise SourceError for damage."""
        self.say_remarks()
        if fault := self.samples.fault:
            if not fault.is_cut:
                raise SourceError(f"{self.label}: {fault.text}")
            _log.warning("%s: %s", self.label, fault.text)


def say_remarks(label: str, remarks: list[str]) -> None:
    """Log each, and forget it."""
    while remarks:
        _log.warning("%s: %s", label, remarks.pop(0))
