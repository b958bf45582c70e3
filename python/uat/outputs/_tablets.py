"""The tablets that are served: those that were named, and a bounded number that announce themselves."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence

from .._errors import OutputError
from ..message import SECOND_NS
from ._address import Address
from ._discovery import Auto, Discovery
from ._tablet import Tablet

MOST_TABLETS = 8
"""Of those that announce themselves."""
_ASLEEP_NS = 12 * SECOND_NS
"""An app announces itself every 5 s while it is on the screen, and one announcement may be lost."""
_GONE_NS = 60 * SECOND_NS

_log = logging.getLogger(__name__)


class Tablets:
    def __init__(self, destinations: Sequence[Address | Auto]) -> None:
        self._tablets: dict[Address, Tablet] = {}
        self._named: set[Address] = set()
        self._announced_ns: dict[Address, int] = {}
        self._has_turned_away = False
        self.discoveries: list[Discovery] = []
        try:
            for destination in dict.fromkeys(destinations):
                self._open(destination)
        except OutputError:
            self.close()
            raise

    def __iter__(self) -> Iterator[Tablet]:
        return iter(self._tablets.values())

    def __len__(self) -> int:
        return len(self._tablets)

    def follow_announcements(self, now_ns: int) -> list[Tablet]:
        """Let tablets in and out. Returns those that have just joined, or woken."""
        announced = dict.fromkeys(each for discovery in self.discoveries for each in discovery.announced())
        woken = []
        for address in sorted(announced, key=lambda each: each not in self._tablets):  # newcomers last
            if address in self._tablets or self._admit(address, now_ns):
                if address not in self._announced_ns or now_ns - self._announced_ns[address] > _ASLEEP_NS:
                    woken.append(self._tablets[address])
                self._announced_ns[address] = now_ns
        for address in [each for each, then_ns in self._announced_ns.items() if now_ns - then_ns > _GONE_NS]:
            self._dismiss(address)
        return woken

    def close(self) -> None:
        for tablet in self._tablets.values():
            tablet.close()
        for discovery in self.discoveries:
            discovery.close()

    def _open(self, destination: Address | Auto) -> None:
        if isinstance(destination, Auto):
            self.discoveries.append(Discovery(destination.address))
            return
        try:
            tablet = Tablet(destination)
        except OSError as error:
            raise OutputError(f"gdl90: cannot send to {destination}: {error.strerror}") from None
        self._named.add(tablet.address)
        if self._tablets.setdefault(tablet.address, tablet) is not tablet:
            tablet.close()

    def _admit(self, address: Address, now_ns: int) -> bool:
        """When there is no room, one that is asleep gives way."""
        guests = {each: then_ns for each, then_ns in self._announced_ns.items() if each not in self._named}
        if len(guests) >= MOST_TABLETS:
            stalest = min(guests, key=guests.__getitem__)
            if now_ns - guests[stalest] <= _ASLEEP_NS:
                if not self._has_turned_away:
                    _log.warning("gdl90: no room for %s: there are %d tablets already", address, MOST_TABLETS)
                self._has_turned_away = True
                return False
            self._dismiss(stalest)
        self._tablets[address] = Tablet(address)
        _log.info("gdl90: sending to the tablet at %s", address)
        return True

    def _dismiss(self, address: Address) -> None:
        del self._announced_ns[address]
        if address not in self._named:
            self._tablets.pop(address).close()
            self._has_turned_away = False
            _log.info("gdl90: the tablet at %s has gone", address)
