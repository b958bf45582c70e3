"""Choosing a radio's gain from what the receiver hears. It knows no radio and no clock.

Too little gain leaves weak signals under the converter's own noise, and too much leaves no room for strong
ones. The noise floor less the gain is the noise as at the antenna, which sets the sensitivity. A survey
measures that from the highest gain down, and picks the gain below which it worsens. From then on the gain
holds the noise at the level that it had there, except to make room for bursts that clip.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Sequence
from statistics import median
from typing import NamedTuple

_SMALLEST_STEP_DB = 2.5
_MOST_STEPS = 16  # so that a survey ends within a minute
_WINDOW_S = 3  # each figure is the median of so many seconds, which ignores one that is odd or stale

_HEADROOM_WORTH = 0.05  # in dB of sensitivity for each dB: the noise ends 13 dB over the converter's own
_PAST_THE_BEST_DB = 1.0
_LOWEST_NOISE_DBFS_8, _LOWEST_NOISE_DBFS = -40, -64  # 10 dB over the rounding of 8 and of 12 bits
_HIGHEST_NOISE_DBFS = -18

_TOO_QUIET_DB, _TOO_LOUD_DB = 2.0, 1.0  # the noise may stray this far under its aim, and a step more over it
_LOUD_PATIENCE_S = 20
_RISE_PATIENCE_S, _LONGEST_PATIENCE_S = 30, 960

_CLIPPING_DBFS = -0.5
_CLIPPING_SHARE = 0.05  # of the messages
_CLIPPING_MARGIN_DB = 2.0
_BACK_OFF_LOSS_DB = 0.5  # a burst that clips is still received, so room for it is worth little sensitivity

_OVERLOAD_SHARE = 0.6  # of the samples: a steady signal clips so many, and pulses leave gaps to receive in
_OVERLOAD_DBFS = -3


class Reading(NamedTuple):
    """What was heard in one second."""

    noise_dbfs: float
    strong_dbfs: float = -math.inf
    """The `strong_level` of the messages. Pulses are no messages, so they cannot move it."""
    clipped_share: float = 0.0
    """Of the samples."""
    power_dbfs: float = -math.inf
    """Of all that is heard between bursts, steady interference included."""


def strong_level(levels_dbfs: Sequence[float]) -> float:
    """The level that enough messages reach for their clipping to matter."""
    return sorted(levels_dbfs)[-math.ceil(_CLIPPING_SHARE * len(levels_dbfs))] if levels_dbfs else -math.inf


class AdaptiveGain:
    """Set the radio to `gain_db`, and call `update` after each second of signal.

    Args:
        gains_db: those that the radio has.
        eight_bit: whether its converter has only eight bits.
    """

    def __init__(self, gains_db: Iterable[float], eight_bit: bool) -> None:
        self._gains_db = _ladder(gains_db)
        self._step = len(self._gains_db) - 1
        self._lowest_noise_dbfs = _LOWEST_NOISE_DBFS_8 if eight_bit else _LOWEST_NOISE_DBFS
        self._window: deque[Reading] = deque(maxlen=_WINDOW_S)
        self._surveyed: dict[int, float] = {}  # the noise at each step that was not overloaded
        self._aim_dbfs: float | None = None
        self._backed_off_from: tuple[int, float] | None = None  # the step, and the noise as at the antenna
        self._loud_s = self._room_s = self._held_s = 0
        self._patience_s, self._has_risen = _RISE_PATIENCE_S, False

    @property
    def gain_db(self) -> float:
        return self._gains_db[self._step]

    @property
    def is_settled(self) -> bool:
        """Whether the survey is over."""
        return self._aim_dbfs is not None

    def update(self, reading: Reading) -> str | None:
        """Perhaps change `gain_db`. Says why when the survey ends, and at each change after that."""
        self._window.append(reading)
        self._held_s += 1
        if len(self._window) < _WINDOW_S:
            return None
        heard = Reading(*map(median, zip(*self._window, strict=True)))
        if self._aim_dbfs is None:
            return self._survey(heard)
        return self._fall(heard, self._aim_dbfs) or self._rise(heard, self._aim_dbfs)

    def _survey(self, heard: Reading) -> str | None:
        is_done = self._step == 0
        if not _is_overloaded(heard):
            is_too_quiet = heard.noise_dbfs < self._lowest_noise_dbfs
            if not (is_too_quiet and self._surveyed):
                self._surveyed[self._step] = heard.noise_dbfs
            least = min(map(self._cost_db, self._surveyed))
            is_done = is_done or is_too_quiet or self._cost_db(self._step) > least + _PAST_THE_BEST_DB
        if not is_done:
            self._move_to(self._step - 1)
            return None
        self._move_to(min(self._surveyed, key=self._cost_db, default=0))
        noise_dbfs = self._surveyed.get(self._step, heard.noise_dbfs)
        self._aim_dbfs = min(max(noise_dbfs, self._lowest_noise_dbfs), _HIGHEST_NOISE_DBFS)
        return f"settled, with the noise at {noise_dbfs:.0f} dBFS"

    def _cost_db(self, step: int) -> float:
        return self._surveyed[step] - (1 - _HEADROOM_WORTH) * self._gains_db[step]

    def _fall(self, heard: Reading, aim_dbfs: float) -> str | None:
        if self._step == 0:
            return None
        drop_db = self.gain_db - self._gains_db[self._step - 1]
        self._loud_s = self._loud_s + 1 if heard.noise_dbfs - drop_db > aim_dbfs + _TOO_LOUD_DB else 0
        if _is_overloaded(heard):
            reason = "the radio is overloaded"
        elif self._loud_s >= _LOUD_PATIENCE_S:
            reason, self._backed_off_from = "the noise has risen", None
        elif heard.strong_dbfs > _CLIPPING_DBFS and self._may_back_off(heard):
            reason = "strong messages are clipping"
        else:
            return None
        # Each rise that has to be taken back makes the next wait twice as long.
        if self._held_s > 2 * _LONGEST_PATIENCE_S:
            self._patience_s = _RISE_PATIENCE_S
        elif self._has_risen:
            self._patience_s = min(2 * self._patience_s, _LONGEST_PATIENCE_S)
        self._room_s, self._has_risen = 0, False
        self._move_to(self._step - 1)
        return reason

    def _may_back_off(self, heard: Reading) -> bool:
        at_antenna_db = heard.noise_dbfs - self.gain_db
        self._backed_off_from = self._backed_off_from or (self._step, at_antenna_db)
        return at_antenna_db - self._backed_off_from[1] < _BACK_OFF_LOSS_DB

    def _rise(self, heard: Reading, aim_dbfs: float) -> str | None:
        if self._step == len(self._gains_db) - 1:
            return None
        rise_db = self._gains_db[self._step + 1] - self.gain_db
        is_wanted = self._backed_off_from or heard.noise_dbfs < aim_dbfs - _TOO_QUIET_DB
        has_room = (
            heard.strong_dbfs + rise_db < _CLIPPING_DBFS - _CLIPPING_MARGIN_DB
            and heard.power_dbfs + rise_db < _OVERLOAD_DBFS
            and heard.noise_dbfs + rise_db < _HIGHEST_NOISE_DBFS
        )
        self._room_s = self._room_s + 1 if is_wanted and has_room else 0
        if self._room_s < self._patience_s:
            return None
        reason = "the strong messages have gone" if self._backed_off_from else "the noise is low"
        self._loud_s, self._has_risen = 0, True
        self._move_to(self._step + 1)
        if self._backed_off_from and self._step >= self._backed_off_from[0]:
            self._backed_off_from = None
        return reason

    def _move_to(self, step: int) -> None:
        self._step, self._held_s = step, 0
        self._window.clear()


def _is_overloaded(heard: Reading) -> bool:
    return heard.clipped_share > _OVERLOAD_SHARE or heard.noise_dbfs > _HIGHEST_NOISE_DBFS


def _ladder(gains_db: Iterable[float]) -> list[float]:
    """The highest gain and those a worthwhile step apart below it, in rising order."""
    highest, *lower = gains = sorted(gains_db, reverse=True)
    spacing_db, ladder = max(_SMALLEST_STEP_DB, (highest - gains[-1]) / _MOST_STEPS), [highest]
    for gain_db in lower:
        if round(ladder[-1] - gain_db, 1) >= spacing_db:
            ladder.append(gain_db)
    return ladder[::-1]
