"""What each class of equipment sends, through which antenna and how strongly (Doc 9861 II.2.4.2, II.3)."""

from __future__ import annotations

from typing import NamedTuple

from ._timing import Antenna

_SELECTION_CYCLE = tuple("ABCD".index(letter) for letter in "ABCDDABCCDABBCDA")
_ANTENNA_CYCLE: tuple[Antenna, ...] = ("top", "top", "bottom", "bottom")
_LOW_DBM, _MEDIUM_DBM, _HIGH_DBM = 40.5, 44.0, 52.0

DIVERSITIES = {"single": 1, "switched": 1, "dual": 2}
"""The ways to receive, and how many receivers each takes."""


class EquipmentClass(NamedTuple):
    """A row of Tables II-2-1 and II-3-1."""

    selections: tuple[int, int, int, int]
    """The payload types of selections A to D. Selection A carries the mode status."""
    power_dbm: float
    """The middle of the range allowed."""
    diversity: bool
    """Whether it has both a top and a bottom antenna."""
    receives: bool
    dual_receiver: bool = False

    @property
    def reception(self) -> str:
        """One of `DIVERSITIES`."""
        return "dual" if self.dual_receiver else "switched" if self.diversity and self.receives else "single"

    def payload_type(self, frame: int) -> int:
        """The type scheduled in a frame, counted from power-up."""
        return self.selections[_SELECTION_CYCLE[frame % len(_SELECTION_CYCLE)]]

    def antenna(self, frame: int, on_ground: bool) -> Antenna:
        """The antenna of a frame. A single antenna counts as the top one."""
        if on_ground or not self.diversity:
            return "top"
        return _ANTENNA_CYCLE[frame % len(_ANTENNA_CYCLE)]


EQUIPMENT_CLASSES = {
    "A0": EquipmentClass((1, 0, 2, 0), _LOW_DBM, diversity=False, receives=True),
    "A1L": EquipmentClass((1, 0, 2, 0), _LOW_DBM, diversity=True, receives=True),
    "A1S": EquipmentClass((1, 0, 2, 0), _MEDIUM_DBM, diversity=False, receives=True),
    "A1H": EquipmentClass((1, 0, 2, 0), _MEDIUM_DBM, diversity=True, receives=True),
    "A1H-TS": EquipmentClass((3, 6, 0, 6), _MEDIUM_DBM, diversity=True, receives=True),
    "A2": EquipmentClass((1, 4, 4, 4), _MEDIUM_DBM, diversity=True, receives=True, dual_receiver=True),
    "A3": EquipmentClass((1, 4, 5, 4), _HIGH_DBM, diversity=True, receives=True, dual_receiver=True),
    "B0": EquipmentClass((1, 0, 2, 0), _LOW_DBM, diversity=False, receives=False),
    "B1": EquipmentClass((1, 0, 2, 0), _MEDIUM_DBM, diversity=True, receives=False),
    "B1-TS": EquipmentClass((3, 6, 0, 6), _MEDIUM_DBM, diversity=True, receives=False),
    "B1S": EquipmentClass((1, 0, 2, 0), _MEDIUM_DBM, diversity=False, receives=False),
    "B2": EquipmentClass((1, 0, 0, 0), 30.0, diversity=False, receives=False),
    "B3": EquipmentClass((1, 0, 0, 0), 30.0, diversity=False, receives=False),
}
"""By name. ``-TS`` marks the optional schedule of an installation that sends its target state."""
