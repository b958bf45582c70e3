"""GDL 90 over UDP, for tablets."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence

from ..formats import _cockpit, gdl90
from ..message import EARLIEST_DATE_NS, Message
from ..traffic._alert import AlertZone
from ._address import Address
from ._discovery import Auto
from ._hub import Hub
from ._protocol import Batch, Output, Tick
from ._tablet import packets
from ._tablets import Tablets

REPLAYED_PER_SECOND = 30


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
        self.tablets = Tablets(destinations)

    def write(self, batch: Batch) -> None:
        uplinks = [(message, value) for message, value in batch.uplinks if value.application_data_valid]
        self._send_to_all([gdl90.uplink(message) for message, _ in uplinks])
        for message, value in uplinks:
            if self._uplinks.add(message.payload, value, self._hub.timeline.arrival_ns):
                for tablet in self.tablets:
                    if tablet.backlog:  # the older issue may be yet to come, and must not be the last
                        tablet.backlog.append(message.payload)

    def tick(self, tick: Tick) -> None:
        self._uplinks.expire(tick.steady_ns)
        if self.tablets.discoveries:
            for tablet in self.tablets.follow_announcements(self._hub.timeline.uptime_ns()):
                tablet.backlog = deque(self._uplinks)
            found = ", ".join(str(tablet.address) for tablet in self.tablets)
            self._hub.notes["tablets"] = found or "none has announced itself"
        fix = self._picture.ownship.fix(tick.steady_ns)
        heartbeat = self._heartbeat(tick, has_fix=fix is not None)
        if self.tablets:
            self._send_to_all([heartbeat, *_cockpit.frames(self._picture, tick.steady_ns, self.alert_zone)])
        for tablet in self.tablets:
            if tablet.has_woken():
                tablet.backlog = deque(self._uplinks)
            self.dropped += tablet.send(packets(self._missed(tablet.backlog)))

    def close(self) -> None:
        self.tablets.close()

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
        self.dropped += sum(tablet.send(packed) for tablet in self.tablets)

    def _missed(self, backlog: deque[bytes]) -> Iterator[bytes]:
        """What has been replaced meanwhile is left out: the tablet has had the newer one."""
        count = 0
        while backlog and count < REPLAYED_PER_SECOND:
            if (payload := backlog.popleft()) in self._uplinks:
                count += 1
                yield gdl90.uplink(Message(payload))
