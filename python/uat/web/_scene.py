"""Everything that the map shows, as the receiver's thread keeps it."""

from __future__ import annotations

from .. import adsb, fisb
from ..geodesy import Place
from ..message import Message
from ..outputs import Batch, Health, Hub, Tick
from ..traffic import TargetKey
from ._history import Activity, Level, Levels, Trails


class Scene:
    """Only quick bookkeeping is done here. Documents are made in the server's thread, if someone asks.

    That thread holds `lock` while it copies from `table`, `trails`, `activity` and `levels`.
    """

    def __init__(self, hub: Hub, site: Place | None) -> None:
        self.site = site
        self.lock = hub.lock
        self.table = hub.traffic
        self.weather = fisb.Store()
        self.trails = Trails()
        self.activity = Activity()
        self.levels = Levels()
        self.health = Health()
        self.ticks = 0
        self.ended = False
        self._pace = hub.pace

    def write(self, batch: Batch) -> None:
        for message, downlink in batch.downlinks:
            self.activity.at(self._time_ns(message)).downlinks += 1
            self._place(message, downlink)
        for message, header in batch.uplinks:
            second = self.activity.at(self._time_ns(message))
            second.uplinks += 1
            second.slots.add(header.slot_id + 1)
            if message.level_dbfs is not None and (header.latitude_deg or header.longitude_deg):
                self.levels.add(
                    Level("uplink", header.latitude_deg, header.longitude_deg, 0, message.level_dbfs)
                )
            self.weather.feed(message, header)

    def tick(self, tick: Tick) -> None:
        self.health = tick.health
        self.trails.keep_only(self.table.targets)
        if self.table.downlinks or self.table.uplinks or self._pace.live:
            self.activity.at(tick.now_ns).noise_dbfs = tick.health.noise_dbfs
        if self._pace.live:
            self.weather.advance(tick.now_ns)
        self.ticks += 1

    def end(self) -> None:
        """The input has ended, so time stands still."""
        self.ended = True

    def _time_ns(self, message: Message) -> int:
        return self.table.now_ns if message.time_ns is None else message.time_ns

    def _place(self, message: Message, downlink: adsb.Downlink) -> None:
        state, key = downlink.state_vector, TargetKey.of(downlink)
        if state is None or state.latitude_deg is None or state.longitude_deg is None:
            return
        # The table passes over a station's coarse copy of a target that is heard directly.
        target = self.table.targets.get(key)
        if target and target.qualifier == downlink.qualifier:
            self.trails.add(key, state.latitude_deg, state.longitude_deg, state.altitude_ft)
        if message.level_dbfs is not None and not downlink.qualifier.is_rebroadcast:
            place = state.latitude_deg, state.longitude_deg, state.altitude_ft or 0
            self.levels.add(Level("downlink", *place, message.level_dbfs))
