"""The aircraft that carries the receiver: its addresses, and where it has been."""

from __future__ import annotations

import re
from collections import deque
from typing import NamedTuple

from ..geodesy import Place
from ..message import SECOND_NS
from ..position import Fix
from ._nearby import offset_m, velocity_m_s

MOST_ADDRESSES = 32
FLYING_KT = 30
"""Anything slower is taken to be on the ground, or hovering."""

_LIFETIME_NS = 5 * SECOND_NS
_KEPT_FIXES = 600
_ADDRESS = re.compile(r"(?:0[xX])?([0-9A-Fa-f]{6})")


def parse_addresses(text: str) -> tuple[int, ...]:
    """Read ``HEX,...``."""
    words = text.replace(",", " ").split()
    if len(words) > MOST_ADDRESSES:
        raise ValueError(f"there may be {MOST_ADDRESSES} addresses, not {len(words)}")
    for word in words:
        if not _ADDRESS.fullmatch(word):
            raise ValueError(f"{word!r} is not an address of six hex digits, such as A1B2C3")
    return tuple(int(word, 16) for word in words)


class Separation(NamedTuple):
    """From the receiver to some place, at one moment."""

    offset_m: complex
    velocity_m_s: complex
    """The receiver's own."""
    fix: Fix


class Ownship:
    """It takes no lock, and reads no clock."""

    def __init__(self) -> None:
        self.address: int | None = None
        self.call_sign: str | None = None
        """These two are what a transmitter of our own is sending."""
        self.addresses: tuple[int, ...] = ()
        """Those of the aircraft that the pilot flies."""
        self.backup: Fix | None = None
        """What backup navigation has now. It stands in for GNSS."""
        self.has_gnss = False
        """Whether GNSS has ever given a fix."""
        self._track: deque[tuple[int, Fix]] = deque(maxlen=_KEPT_FIXES)

    def move(self, fix: Fix, now_ns: int) -> None:
        """Take a fix from GNSS, or the news that there is none."""
        self._track.append((now_ns, fix))
        self.has_gnss |= fix.is_valid

    def fix(self, now_ns: int) -> Fix | None:
        """The best that there is. It is valid, and recent."""
        return found[1] if (found := self._fix_at(now_ns)) else self.backup

    def place(self, time_ns: int) -> Place | None:
        """By GNSS alone, carried forward from the last fix before that time. It needs a height."""
        if not (found := self._fix_at(time_ns)) or found[1].height_ft is None:
            return None
        then_ns, fix = found
        way_m = velocity_m_s(fix.speed_kt, fix.track_deg) * (time_ns - then_ns) / SECOND_NS
        return fix.place.moved(way_m.real, way_m.imag) if way_m else fix.place

    def separation(self, latitude: float, longitude: float, time_ns: int) -> Separation | None:
        """From there too, whatever the height, and far quicker to find."""
        if not (found := self._fix_at(time_ns)):
            return None
        then_ns, fix = found
        velocity = velocity_m_s(fix.speed_kt, fix.track_deg)
        offset = offset_m(*fix.coordinates, latitude, longitude)
        return Separation(offset - velocity * (time_ns - then_ns) / SECOND_NS, velocity, fix)

    def _fix_at(self, time_ns: int) -> tuple[int, Fix] | None:
        if not self._track:
            return None
        then_ns, fix = next((each for each in reversed(self._track) if each[0] <= time_ns), self._track[0])
        return (then_ns, fix) if fix.is_valid and abs(time_ns - then_ns) <= _LIFETIME_NS else None
