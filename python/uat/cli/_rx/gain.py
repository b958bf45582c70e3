"""``--gain adaptive``: joins the controller to the receiver's figures, the radio and the log."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping, Sequence

from ...message import Message
from ...outputs import Hub
from ...radio._adaptive_gain import AdaptiveGain, Reading, strong_level
from ...radio._tuning import GainControl
from .._command import log

_MOST_LEVELS = 4096  # more than a second holds


class GainLoop:
    """Call `each_second` after the hub's tick."""

    def __init__(self, control: GainControl, eight_bit: bool, hub: Hub) -> None:
        self._control, self._hub = control, hub
        self._controller = AdaptiveGain(control.gains_db, eight_bit)
        self._levels_dbfs: deque[float] = deque(maxlen=_MOST_LEVELS)
        self._totals: Mapping[str, float] = {"samples": 0, "clipped_samples": 0}
        hub.monitor.is_gain_adaptive = True
        hub.stages.append(self._note_levels)
        self._apply()

    @property
    def gain_db(self) -> float:
        return self._controller.gain_db

    def each_second(self) -> None:
        if (reading := self._reading()) is None:
            return
        before_db, was_settled = self._controller.gain_db, self._controller.is_settled
        reason = self._controller.update(reading)
        if reason or self._controller.gain_db != before_db:
            self._apply()
        if reason:
            change = f"from {before_db:g} to " if was_settled else ""
            log.info("gain %s%g dB: %s", change, self._controller.gain_db, reason)

    def _note_levels(self, messages: Sequence[Message]) -> Sequence[Message]:
        self._levels_dbfs.extend([m.level_dbfs for m in messages if m.level_dbfs is not None])
        return messages

    def _reading(self) -> Reading | None:
        """None if no samples have come since the last."""
        health, before = self._hub.health, self._totals
        samples = health.totals["samples"] - before["samples"]
        if not samples or health.noise_dbfs is None:
            return None
        self._totals = health.totals
        with self._hub.lock:
            levels_dbfs = list(self._levels_dbfs)
            self._levels_dbfs.clear()
        return Reading(
            health.noise_dbfs,
            strong_level(levels_dbfs),
            (health.totals["clipped_samples"] - before["clipped_samples"]) / samples,
            health.interference.power_dbfs if health.interference else -math.inf,
        )

    def _apply(self) -> None:
        self._control.set(self._controller.gain_db)
        state = "adaptive" if self._controller.is_settled else "adaptive, still settling"
        self._hub.notes["gain"] = f"{self._controller.gain_db:g} dB, {state}"
