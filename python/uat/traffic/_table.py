"""The table of everything that has been heard lately."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Mapping
from typing import Any, overload

from .. import adsb, uplink
from ..adsb import Downlink
from ..message import SECOND_NS, Message
from ..uplink import Uplink
from ._station import Station
from ._target import Target, TargetKey


class Table:
    """Targets and ground stations. It takes no lock, and reads no clock.

    An entry goes after ``lifetime_s`` of silence. When the table is full, the entry that has been
    silent longest makes room.
    """

    def __init__(self, *, max_targets: int = 5000, max_stations: int = 256, lifetime_s: float = 300) -> None:
        if min(max_targets, max_stations) < 1 or not lifetime_s > 0:
            raise ValueError("max_targets, max_stations and lifetime_s must be positive")
        self.now_ns = 0
        """The time of the latest `update` or `expire`."""
        self.downlinks = 0
        self.uplinks = 0
        self.evicted = 0
        """Entries that had to make room."""
        self._max_targets, self._max_stations = max_targets, max_stations
        self._lifetime_ns = lifetime_s * SECOND_NS
        self._targets: OrderedDict[TargetKey, Target] = OrderedDict()
        self._stations: OrderedDict[tuple[float, float], Station] = OrderedDict()

    @property
    def targets(self) -> Mapping[TargetKey, Target]:
        return self._targets

    @property
    def stations(self) -> Mapping[tuple[float, float], Station]:
        """By latitude and longitude."""
        return self._stations

    def find(self, downlink: Downlink) -> Target | None:
        """The target that a message is about."""
        return self._targets.get(TargetKey.of(downlink))

    @overload
    def update(self, message: Message, decoded: Downlink, now_ns: int | None = None) -> Downlink: ...
    @overload
    def update(self, message: Message, decoded: Uplink, now_ns: int | None = None) -> Uplink: ...
    @overload
    def update(
        self, message: Message, decoded: None = None, now_ns: int | None = None
    ) -> Downlink | Uplink: ...

    def update(
        self, message: Message, decoded: Downlink | Uplink | None = None, now_ns: int | None = None
    ) -> Downlink | Uplink:
        """Take in a message, and return its values as read with the version that its sender last gave.

        Pass ``decoded`` if it is at hand. ``now_ns`` stands in for the message's time; with neither,
        the table's time stays as it is.
        """
        now_ns = message.time_ns if now_ns is None else now_ns
        if now_ns is not None:
            self.now_ns = now_ns
        if decoded is None:
            decoded = (uplink.decode if message.kind == "uplink" else adsb.decode)(message.payload)
        if isinstance(decoded, Uplink):
            self._update_station(message, decoded)
            return decoded
        return self._update_target(message, decoded)

    def expire(self, now_ns: int) -> None:
        """Drop what has gone stale. If the clock was set back, that includes what lies far ahead."""
        self.now_ns = now_ns
        tables: tuple[dict[Any, Any], ...] = (self._targets, self._stations)
        for table in tables:
            for key in [
                key for key, entry in table.items() if abs(now_ns - entry.last_ns) >= self._lifetime_ns
            ]:
                del table[key]
        for target in self._targets.values():
            target._forget_stale_fields(now_ns)

    def _update_target(self, message: Message, downlink: Downlink) -> Downlink:
        self.downlinks += 1
        key = TargetKey.of(downlink)
        target = self._targets.get(key)
        if target and not downlink.mode_status:
            version = target._versions.get(downlink.qualifier.is_rebroadcast, downlink.version)
            if version != downlink.version:
                downlink = adsb.decode(message.payload, version)
        # Types above 10 make no report, and a payload of zeros is what silence decodes to.
        if downlink.state_vector and any(message.payload):
            target = target or Target(key, downlink.qualifier, self.now_ns, self.now_ns)
            target._update(downlink, downlink.state_vector, self.now_ns, message.level_dbfs)
            self._put(self._targets, key, target, self._max_targets)
        return downlink

    def _update_station(self, message: Message, header: Uplink) -> None:
        self.uplinks += 1
        if not any(message.payload):
            return
        key = (header.latitude_deg, header.longitude_deg)
        before = self._stations.get(key)
        station = Station(
            *key,
            position_valid=header.position_valid,
            utc_coupled=header.utc_coupled,
            tisb_site_id=header.tisb_site_id,
            slot_id=header.slot_id,
            level_dbfs=message.level_dbfs,
            messages=before.messages + 1 if before else 1,
            last_ns=self.now_ns,
        )
        self._put(self._stations, key, station, self._max_stations)

    def _put(self, table: OrderedDict[Any, Any], key: object, entry: object, limit: int) -> None:
        table[key] = entry
        table.move_to_end(key)
        if len(table) > limit:
            table.popitem(last=False)
            self.evicted += 1
