"""The one-second frame: message start opportunities, uplink slots and data channels (Doc 9861 I.3)."""

from __future__ import annotations

from typing import Literal, NamedTuple

from .._bits import nearest
from .._grid import MSOS_PER_SLOT, mso_time_ns
from ..message import SECOND_NS

FIRST_ADSB_MSO = 752
ADSB_MSOS = 3200
RESTRICTED_MSOS = 800
SLOTS = 32
LEAD_NS = 150_000_000
"""How long before its time a message is made. Doc 9861 I.3.1.3 allows 200 ms."""

Antenna = Literal["top", "bottom"]


class Transmission(NamedTuple):
    """A payload and its place in the frame."""

    payload: bytes
    second: int
    """The UTC second, counted from the Unix epoch."""
    mso: int
    antenna: Antenna = "top"
    offset_ns: int = 0
    """How far a transmitter without UTC has shifted its frame to match a ground station's."""

    @property
    def time_ns(self) -> int:
        """When the centre of the first sync bit leaves the antenna."""
        return self.second * SECOND_NS + mso_time_ns(self.mso) + self.offset_ns


def slot_of_channel(channel: int, second: int) -> int:
    """The slot (1 to 32) that a data channel (1 to 32) has in a UTC second (3.2.2.2).

    A day is a whole number of rotations, so ``second`` may count from midnight or from the Unix epoch.
    """
    return 1 + (channel + second - 1) % SLOTS


def slot_mso(slot: int) -> int:
    """The MSO at which an uplink slot starts (Table I-3-2)."""
    return MSOS_PER_SLOT * (slot - 1)


def position_seeds(latitude: float, longitude: float) -> tuple[int, int]:
    """The low 12 bits of the two position fields, from which MSOs and temporary addresses are made."""
    codes_per_degree = 2**24 / 360
    return nearest(latitude * codes_per_degree) & 0xFFF, nearest(longitude * codes_per_degree) & 0xFFF


class MsoGenerator:
    """One transmitter's pseudorandom choice of message start opportunity (3.1.2.1).

    ``seeds`` serve until the first position. Real equipment keeps them in non-volatile memory, so that
    transmitters without a position do not all choose alike.
    """

    def __init__(self, seeds: tuple[int, int] = (0, 0)) -> None:
        self.seeds = seeds
        self._frame = 0
        self._random = 0
        self._restricted_base = 0

    def next(self, position: tuple[float, float] | None, on_ground: bool = False) -> int:
        """The MSO of the next frame. Without a latitude and longitude, the last valid ones are used."""
        if position is not None:
            self.seeds = position_seeds(*position)
        self._random = (4001 * self._random + self.seeds[self._frame % 2]) % ADSB_MSOS
        within_range = self._random % RESTRICTED_MSOS
        if self._frame == 0 or not on_ground:
            self._restricted_base = self._random - within_range
        self._frame += 1
        return FIRST_ADSB_MSO + self._restricted_base + within_range
