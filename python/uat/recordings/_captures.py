"""Recordings that were paused or retuned: the time of each sample, and one centre frequency for them all."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from ._band import covers
from ._contents import Capture
from ._samples import Samples

_JITTER_HZ = 1e3  # a tuner's rounding, and far less than any transmitter's error
_LATEST_NS = 1 << 62


class Timeline:
    """How much later each sample was taken than the first, pauses and lost samples included.

    Attributes:
        start_ns: Unix time of the first sample, if any capture has a date.
    """

    def __init__(self, captures: Sequence[Capture], sample_rate: float) -> None:
        self._starts_ns = [round(capture.start * 1e9 / sample_rate) for capture in captures]
        self._pauses_ns: list[int] = []
        self.start_ns: int | None = None
        paused_ns = 0
        for capture, start_ns in zip(captures, self._starts_ns, strict=True):
            paused_ns += round(capture.lost * 1e9 / sample_rate)
            if capture.time_ns is not None and 0 <= capture.time_ns < _LATEST_NS:
                if self.start_ns is None:
                    self.start_ns = capture.time_ns - start_ns - paused_ns
                paused_ns = capture.time_ns - start_ns - self.start_ns
            self._pauses_ns.append(paused_ns)

    def elapsed_ns(self, stream_ns: int) -> int:
        """For a place in the samples, given as their count over their rate."""
        index = bisect_right(self._starts_ns, stream_ns) - 1
        return stream_ns + (self._pauses_ns[index] if index >= 0 else 0)


def centres_in(captures: Sequence[Capture], sample_rate: float) -> list[float]:
    """The centre frequencies at which the channel is in the band. If there are none, all of them."""
    centres = list(dict.fromkeys(capture.centre_hz for capture in captures if capture.centre_hz))
    return [hz for hz in centres if covers(sample_rate, hz)] or centres


class Retuner:
    """Shifts each capture that holds the channel, so that all seem to have been tuned to `centre_hz`."""

    def __init__(self, captures: Sequence[Capture], sample_rate: float, centre_hz: float) -> None:
        def shift(hz: float | None) -> float:
            is_moved = hz and abs(hz - centre_hz) > _JITTER_HZ and covers(sample_rate, hz)
            return (hz - centre_hz) / sample_rate if hz and is_moved else 0

        self._starts = [0, *(capture.start for capture in captures)]
        self._turns = [0, *(shift(capture.centre_hz) for capture in captures)]

    @property
    def is_needed(self) -> bool:
        return any(self._turns)

    def shift(self, samples: Samples, first: int) -> None:
        """In place. Each row has a sample of every channel, and `first` is the index of the first row."""
        position, end = first, first + len(samples)
        while position < end:
            index = bisect_right(self._starts, position)
            stop = min([end, *self._starts[index : index + 1]])
            if turns := self._turns[index - 1]:
                stretch = samples[position - first : stop - first]
                with np.errstate(invalid="ignore", over="ignore"):
                    # Once it is shifted, the receiver would not find the DC offset.
                    stretch -= np.nan_to_num(stretch.mean(0))
                    stretch *= np.exp(2j * np.pi * (np.arange(position, stop) * turns % 1))[:, None]
            position = stop
