"""GDL 90 over UDP, for tablets."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Iterator, Sequence

from .._errors import OutputError
from ..formats import _cockpit, gdl90
from ..message import EARLIEST_DATE_NS, SECOND_NS, Message
from ..traffic._alert import AlertZone
from ._address import Address
from ._discovery import Auto, Discovery
from ._hub import Hub
from ._protocol import Batch, Output, Tick
from ._tablet import Tablet, packets

MOST_TABLETS = 8
"""Of those that announce themselves."""
REPLAYED_PER_SECOND = 30
_ASLEEP_NS = 12 * SECOND_NS
"""An app announces itself every 5 s while it is on the screen, and one announcement may be lost."""
_GONE_NS = 60 * SECOND_NS

_log = logging.getLogger(__name__)


class Gdl90Output(Output):
    """Sends uplinks as they come, and each second a heartbeat, our own position and the traffic.

    After those, a tablet that has joined or woken gets a second's share of the weather that it has missed.
    """

    def __init__(self, hub: Hub, destinations: Sequence[Address | Auto]) -> None:
        from ._uplink_cache import UplinkCache

        self.alert_zone = AlertZone()
        self._hub, self._picture, self._weather = hub, hub.picture, hub.weather
        self._counted = (hub.traffic.uplinks, hub.traffic.downlinks)
        self._uplinks = UplinkCache()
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

    def write(self, batch: Batch) -> None:
        uplinks = [(message, value) for message, value in batch.uplinks if value.application_data_valid]
        self._send_to_all([gdl90.uplink(message) for message, _ in uplinks])
        for message, value in uplinks:
            if self._uplinks.add(message.payload, value, self._hub.timeline.arrival_ns):
                for tablet in self._tablets.values():
                    if tablet.backlog:  # the older issue may be yet to come, and must not be the last
                        tablet.backlog.append(message.payload)

    def tick(self, tick: Tick) -> None:
        self._uplinks.expire(tick.steady_ns)
        self._follow_announcements()
        fix = self._picture.ownship.fix(tick.steady_ns)
        heartbeat = self._heartbeat(tick, has_fix=fix is not None)
        if self._tablets:
            self._send_to_all([heartbeat, *_cockpit.frames(self._picture, tick.steady_ns, self.alert_zone)])
        for tablet in self._tablets.values():
            if tablet.has_woken():
                tablet.backlog = deque(self._uplinks)
            self.dropped += tablet.send(packets(self._missed(tablet.backlog)))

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

    def _heartbeat(self, tick: Tick, has_fix: bool) -> bytes:
        """A tablet may date the weather by it, so without GNSS it carries no time that the weather denies."""
        traffic, (uplinks, downlinks) = self._picture.uat, self._counted
        self._counted = (traffic.uplinks, traffic.downlinks)
        if (error_ns := self._hub.timeline.error_ns()) is not None:
            time_ns, is_utc = tick.now_ns - error_ns, True
        else:
            time_ns, is_utc = self._weather.better_time() or (tick.now_ns, tick.now_ns >= EARLIEST_DATE_NS)
        return gdl90.heartbeat(
            time_ns,
            traffic.uplinks - uplinks,
            traffic.downlinks - downlinks,
            position_valid=has_fix,
            utc_valid=is_utc,
            needs_maintenance="failure" in tick.health.notes,
        )

    def _send_to_all(self, frames: list[bytes]) -> None:
        packed = packets(frames)
        self.dropped += sum(tablet.send(packed) for tablet in self._tablets.values())

    def _missed(self, backlog: deque[bytes]) -> Iterator[bytes]:
        """What has been replaced meanwhile is left out: the tablet has had the newer one."""
        count = 0
        while backlog and count < REPLAYED_PER_SECOND:
            if (payload := backlog.popleft()) in self._uplinks:
                count += 1
                yield gdl90.uplink(Message(payload))

    def _follow_announcements(self) -> None:
        if not self.discoveries:
            return
        now_ns = self._hub.timeline.uptime_ns()
        announced = dict.fromkeys(each for discovery in self.discoveries for each in discovery.announced())
        for address in sorted(announced, key=lambda each: each not in self._tablets):  # newcomers last
            if address in self._tablets or self._admit(address, now_ns):
                if now_ns - self._announced_ns.get(address, now_ns - 2 * _ASLEEP_NS) > _ASLEEP_NS:
                    self._tablets[address].backlog = deque(self._uplinks)
                self._announced_ns[address] = now_ns
        for address in [each for each, then_ns in self._announced_ns.items() if now_ns - then_ns > _GONE_NS]:
            self._dismiss(address)
        found = ", ".join(str(address) for address in self._tablets)
        self._hub.notes["tablets"] = found or "none has announced itself"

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
