"""Which antenna a single receiver listens to, and when it changes (DO-282B 2.2.8.1 c)."""

from __future__ import annotations

from typing import NamedTuple

from ..message import SECOND_NS
from ..transmit._timing import Antenna

_ADSB_SEGMENT_NS = 188_000_000
"""In the guard time after the uplinks."""


class Switch(NamedTuple):
    """From this time on the receiver has this antenna."""

    time_ns: int
    antenna: Antenna


class AntennaSwitch:
    """In the air: the bottom for uplinks, and each in turn for ADS-B. On the ground: always the top."""

    def __init__(self) -> None:
        self._antenna: Antenna | None = None
        self._planned_ns = 0

    def plan(self, now_ns: int, until_ns: int, on_ground: bool) -> list[Switch]:
        """The changes up to a frame time that have not been given before."""
        is_behind_or_set_back = not now_ns <= self._planned_ns <= until_ns + SECOND_NS
        since_ns = now_ns if is_behind_or_set_back else self._planned_ns
        self._planned_ns = max(since_ns, until_ns)
        switches = []
        for second in range(since_ns // SECOND_NS, until_ns // SECOND_NS + 1):
            turns: dict[int, Antenna] = {0: "bottom", _ADSB_SEGMENT_NS: "bottom" if second % 2 else "top"}
            for offset_ns, airborne in turns.items():
                time_ns, antenna = second * SECOND_NS + offset_ns, "top" if on_ground else airborne
                if since_ns <= time_ns < until_ns and antenna != self._antenna:
                    self._antenna = antenna
                    switches.append(Switch(time_ns, antenna))
        return switches
