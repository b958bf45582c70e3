"""The unit's one clock: the radio's, corrected by whatever is known of UTC (Doc 9861 I.3.1.1)."""

from __future__ import annotations

from collections import deque

from ..message import SECOND_NS

_MARKS_KEPT = 16
"""Enough to average a pulse's jitter away, and few enough to follow a crystal as it warms."""
_MARK_LASTS_NS = 3 * SECOND_NS
_WORST_CRYSTAL = 200e-6
_LONGEST_PATH_NS = 1_500_000
"""The guard time after an uplink, which is 240 NM."""


class Timekeeper:
    """Converts between the radio's time and *frame time*, whose whole seconds are those of UTC.

    The two are the same until a time mark or an uplink says otherwise. Marks also give the crystal's error,
    which goes on being taken off when they stop. That is what keeps the drift within 3.1.1.2.4.
    """

    def __init__(self) -> None:
        self._radio_ns = self._frame_ns = 0
        self._crystal_error = 0.0
        self._marks: deque[tuple[int, int]] = deque(maxlen=_MARKS_KEPT)

    def frame_ns(self, radio_ns: int) -> int:
        elapsed_ns = radio_ns - self._radio_ns
        return (
            self._frame_ns + elapsed_ns - round(elapsed_ns * self._crystal_error / (1 + self._crystal_error))
        )

    def radio_ns(self, frame_ns: int) -> int:
        elapsed_ns = frame_ns - self._frame_ns
        return self._radio_ns + elapsed_ns + round(elapsed_ns * self._crystal_error)

    def mark(self, radio_ns: int) -> int | None:
        """Take the radio's time at the start of a UTC second.

        Gives that second's frame time if the mark agrees with the one before, so that the rate is known too.
        """
        estimate_ns = self.frame_ns(radio_ns)
        frame_ns = estimate_ns - _within_second(estimate_ns)
        if self._marks and self._error_since(self._marks[-1], radio_ns, frame_ns) is None:
            self._marks.clear()
        if self._marks and (error := self._error_since(self._marks[0], radio_ns, frame_ns)) is not None:
            self._crystal_error = error
        self._marks.append((radio_ns, frame_ns))
        self._radio_ns, self._frame_ns = radio_ns, frame_ns
        return frame_ns if len(self._marks) > 1 else None

    def renumber(self, seconds: int) -> None:
        """Move frame time on by whole seconds."""
        self._frame_ns += seconds * SECOND_NS
        marks = [(radio_ns, frame_ns + seconds * SECOND_NS) for radio_ns, frame_ns in self._marks]
        self._marks = deque(marks, _MARKS_KEPT)

    def align(self, radio_ns: int, sent_in_second_ns: int) -> None:
        """Follow a station's uplink, unless the path can explain its delay (3.1.1.2.3)."""
        late_ns = _within_second(self.frame_ns(radio_ns) - sent_in_second_ns)
        if not 0 <= late_ns <= _LONGEST_PATH_NS:
            self._frame_ns -= late_ns

    def restart(self, radio_ns: int, frame_ns: int) -> None:
        """The radio's clock has been set, and now reads the one at the other."""
        self._radio_ns, self._frame_ns = radio_ns, frame_ns
        self._marks.clear()

    def claim_utc(self, radio_ns: int) -> None:
        """The unit is UTC-coupled. Unless time marks are why, the radio's own seconds must be UTC's."""
        if self._marks and radio_ns - self._marks[-1][0] < _MARK_LASTS_NS:
            return
        offset_ns = self.frame_ns(radio_ns) - radio_ns
        self.restart(0, offset_ns - _within_second(offset_ns))
        self._crystal_error = 0.0

    @staticmethod
    def _error_since(mark: tuple[int, int], radio_ns: int, frame_ns: int) -> float | None:
        """The crystal's error between two marks, if any crystal could have it."""
        elapsed_ns = frame_ns - mark[1]
        gained_ns = radio_ns - mark[0] - elapsed_ns
        return gained_ns / elapsed_ns if abs(gained_ns) < _WORST_CRYSTAL * elapsed_ns else None


def _within_second(ns: int) -> int:
    """From the nearest whole second."""
    return (ns + SECOND_NS // 2) % SECOND_NS - SECOND_NS // 2
