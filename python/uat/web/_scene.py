"""Everything that the map shows, as the receiver's thread keeps it."""

from __future__ import annotations

from .. import adsb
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
        self._site, self._hub = site, hub
        self.lock = hub.lock
        self.table = hub.traffic
        self.weather = hub.weather.store
        self.trails = Trails()
        self.activity = Activity()
        self.levels = Levels()
        self.health = Health()
        self.now_ns = 0
        """On the messages' clock, as of the latest tick."""
        self.ticks = 0
        self.ended = False

    @property
    def position(self) -> tuple[Place | None, float | None]:
        """Where the receiver is and, if it navigates, how many metres that may be out."""
        fix = self._hub.fix
        return (fix.place, fix.ellipse.semi_major_m) if fix else (self._site, None)

    @property
    def site(self) -> Place | None:
        return self.position[0]

    def write(self, batch: Batch) -> None:
        steady_ns = self._hub.timeline.steady_ns
        for message, downlink in batch.downlinks:
            self.activity.at(steady_ns(message)).downlinks += 1
            self._place(message, downlink)
        for message, header in batch.uplinks:
            second = self.activity.at(steady_ns(message))
            second.uplinks += 1
            second.slots.add(header.slot_id + 1)
            if header.latitude_deg or header.longitude_deg:
                self._note_level("uplink", message, header.latitude_deg, header.longitude_deg, 0)

    def tick(self, tick: Tick) -> None:
        self.health = tick.health
        self.trails.keep_only(self.table.targets)
        if self.table.downlinks or self.table.uplinks or self._hub.pace.live:
            self.activity.at(tick.steady_ns).noise_dbfs = tick.health.noise_dbfs
        self.now_ns = tick.now_ns
        self.ticks += 1

    def end(self) -> None:
        """The input has ended, so time stands still."""
        self.ended = True

    def _place(self, message: Message, downlink: adsb.Downlink) -> None:
        state, key = downlink.state_vector, TargetKey.of(downlink)
        if state is None or state.latitude_deg is None or state.longitude_deg is None:
            return
        # The table passes over a station's coarse copy of a target that is heard directly.
        target = self.table.targets.get(key)
        if target and target.qualifier == downlink.qualifier:
            self.trails.add(key, state.latitude_deg, state.longitude_deg, state.altitude_ft)
        if not downlink.qualifier.is_rebroadcast:
            place = state.latitude_deg, state.longitude_deg, state.altitude_ft or 0
            self._note_level("downlink", message, *place)

    def _note_level(
        self, kind: str, message: Message, latitude: float, longitude: float, feet: float
    ) -> None:
        if message.level_dbfs is not None and (site := self.site):
            self.levels.add(Level(kind, site, latitude, longitude, feet, message.level_dbfs))
