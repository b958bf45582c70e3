"""The traffic as a person should see it: one target for each aircraft, from both links, and not our own."""

from __future__ import annotations

import copy
import itertools
import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

from ..adsb import Qualifier
from ..geodesy import NAUTICAL_MILE_M
from ..message import SECOND_NS
from ..position import Fix
from ._heights import excess_nearby_ft
from ._mode_s import ModeSTable, ModeSTarget, Source
from ._nearby import offset_m
from ._ownship import Ownship
from ._shadows import Shadows
from ._table import Table
from ._target import Target

Link = Literal["uat", "1090"]

# A position is preferred to one that is this much newer. So a target does not flit between the links, nor
# pass for one on 1090 MHz because a decoder that is fed from UAT sends it back.
_DIRECT_PREFERRED_NS = 5 * SECOND_NS
_UAT_PREFERRED_NS = 2 * SECOND_NS
_HEARD_NS = 60 * SECOND_NS
_SAME_PLACE_M = 3 * NAUTICAL_MILE_M  # one link may be a minute behind
_GREATEST_EXCESS_FT = 2000  # that the weather accounts for


class Contact(NamedTuple):
    """One aircraft."""

    target: Target
    """From the link with the best position. Its call sign and the like may be from the other."""
    links: tuple[Link, ...]
    """Those on which it has been heard in the last minute, that of `target` first."""

    @property
    def source(self) -> Source:
        """On UAT, TIS-B and ADS-R share a qualifier, but radar cannot tell an emitter category."""
        target = self.target
        if isinstance(target, ModeSTarget):
            return target.source or "mode_s"
        if not target.qualifier.is_rebroadcast:
            return "adsb"
        has_category = target.mode_status and target.mode_status.emitter_category
        if target.qualifier == Qualifier.ADSR_OTHER or (target.qualifier.is_icao and has_category):
            return "adsr"
        return "tisb"


class Picture:
    """A view of two tables. It takes no lock, and reads no clock."""

    def __init__(self, uat: Table, ownship: Ownship) -> None:
        self.uat, self.mode_s, self.ownship = uat, ModeSTable(), ownship
        self._shadows = Shadows(ownship, self.excess_ft)
        self._own_excess: tuple[int, float] | None = None

    def observe(self, target: Target) -> None:
        """Take note that one of the tables has updated a target."""
        self._shadows.observe(target)
        if target.pressure_altitude_ft is None or not self._shadows.may_speak_for_us(target):
            return
        fix = self.ownship.fix(target.last_ns)
        if fix and not fix.is_coarse and fix.height_ft is not None:
            excess_ft = fix.height_ft - target.pressure_altitude_ft
            if abs(excess_ft) <= _GREATEST_EXCESS_FT and target in self.own_targets():
                self._own_excess = target.last_ns, excess_ft

    def own_targets(self) -> list[Target]:
        """Those that are hidden."""
        return self._shadows.among(self.uat.targets.values(), self.mode_s.targets.values())

    def contacts(self) -> list[Contact]:
        """All the rest."""
        own = set(self.own_targets())
        single = dict.fromkeys(target for target in self.mode_s.targets.values() if target not in own)
        twins = {str(target.key): target for target in single}
        contacts = []
        for target in self.uat.targets.values():
            twin = twins.get(str(target.key)) if twins else None
            if twin and twin in single and _are_one(target, twin):
                del single[twin]
            else:
                twin = None
            if target not in own:
                contacts.append(_merged(target, twin) if twin else Contact(target, ("uat",)))
        return contacts + [Contact(target, ("1090",)) for target in single]

    def identity(self) -> tuple[int | None, str | None]:
        """Our address and call sign, as far as they are known.

        An app hides traffic that has this address, so a listed one that is heard elsewhere is never given.
        """
        ownship, shadows, hidden = self.ownship, self._shadows, self.own_targets()
        own = [
            target for target in hidden if shadows.may_speak_for_us(target) or not shadows.is_listed(target)
        ]
        heard = [target.address for target in own if shadows.is_listed(target)]
        is_elsewhere = any(shadows.is_listed(target) and target not in hidden for target in self._all())
        only = ownship.addresses if len(ownship.addresses) == 1 and not is_elsewhere else ()
        address = next(iter([*heard, *only]), None) if ownship.address is None else ownship.address
        return address, ownship.call_sign or next((t.call_sign for t in own if t.call_sign), None)

    def own_excess_ft(self, now_ns: int) -> float | None:
        """Our height less our pressure altitude, if our own aircraft has lately been heard to report that."""
        then_ns, feet = self._own_excess or (0, None)
        return feet if abs(now_ns - then_ns) < _HEARD_NS else None

    def excess_ft(self, fix: Fix, now_ns: int) -> float | None:
        """The same or, failing that, as it is for the aircraft around."""
        feet = self.own_excess_ft(now_ns)
        return excess_nearby_ft(fix, self._all()) if feet is None else feet

    def _all(self) -> Iterable[Target]:
        return itertools.chain(self.uat.targets.values(), self.mode_s.targets.values())


def _are_one(uat: Target, mode_s: Target) -> bool:
    """Of two with the same digits. Only ICAO's addresses are unique, so others must be in one place too."""
    here, there = uat._coordinates, mode_s._coordinates
    return uat.qualifier.is_icao or not here or not there or abs(offset_m(*here, *there)) < _SAME_PLACE_M


def _merged(uat: Target, mode_s: Target) -> Contact:
    best, other = Contact(uat, ("uat",)), Contact(mode_s, ("1090",))
    if _merit(other) > _merit(best):
        best, other = other, best
    target = copy.copy(best.target)
    target.last_ns = max(uat.last_ns, mode_s.last_ns)
    target.messages = uat.messages + mode_s.messages
    for name in ("call_sign", "squawk", "pressure_altitude_ft", "geometric_altitude_ft", "mode_status"):
        if getattr(target, name) is None:
            setattr(target, name, getattr(other.target, name))
    status, other_status = target.mode_status, other.target.mode_status
    if status and other_status and other_status.emergency and not status.emergency:
        target.mode_status = status._replace(emergency=other_status.emergency)
    is_on_both = target.last_ns - other.target.last_ns < _HEARD_NS
    return Contact(target, best.links + other.links * is_on_both)


def _merit(contact: Contact) -> tuple[float, int]:
    target = contact.target
    if target.position_ns is None:
        return -math.inf, target.last_ns
    preference_ns = _DIRECT_PREFERRED_NS * (contact.source == "adsb")
    return target.position_ns + preference_ns + _UAT_PREFERRED_NS * (contact.links[0] == "uat"), 0
