"""Everything that the map shows, as the receiver's thread keeps it."""

from __future__ import annotations

from .. import adsb
from ..geodesy import Place
from ..message import Message
from ..outputs import Batch, Health, Hub, Tick
from ..position import Fix
from ..traffic import TargetKey
from ._history import Activity, Level, Levels, Trails


class Scene:
    """Only quick bookkeeping is done here. Documents are made in the server's thread, if someone asks.

    That thread holds `lock` while it copies from `picture`, `trails`, `activity` and `levels`.
    """

    def __init__(self, hub: Hub, site: Place | None) -> None:
        self._site, self._hub = site, hub
        self.lock = hub.lock
        self.table, self.picture = hub.traffic, hub.picture
        self.weather = hub.weather.store
        self.trails = Trails()
        self.activity = Activity()
        self.levels = Levels()
        self.health = Health()
        self.now_ns = 0
        """On the messages' clock, as of the latest tick."""
        self.clock_error_ns = 0
        """How far that is ahead of the time from GNSS."""
        self.ticks = 0
        self.ended = False

    @property
    def fix(self) -> Fix | None:
        return self._hub.fix

    @property
    def site(self) -> Place | None:
        """Where the receiver is. The place that was given serves until GNSS shows that it may move."""
        fix = self.fix
        return fix.place if fix else None if self._hub.ownship.has_gnss else self._site

    def write(self, batch: Batch) -> None:
        steady_ns, site = self._hub.timeline.steady_ns, self.site
        for message, downlink in batch.downlinks:
            self.activity.at(steady_ns(message)).downlinks += 1
            self._place(message, downlink, site)
        for message, header in batch.uplinks:
            second = self.activity.at(steady_ns(message))
            second.uplinks += 1
            second.slots.add(header.slot_id + 1)
            if header.latitude_deg or header.longitude_deg:
                self._note_level("uplink", message, site, header.latitude_deg, header.longitude_deg, 0)

    def tick(self, tick: Tick) -> None:
        self.health = tick.health
        self._trace_mode_s()
        self.trails.keep_only(self.table.targets.keys() | self.picture.mode_s.targets.keys())
        if self.table.downlinks or self.table.uplinks or self._hub.pace.live:
            self.activity.at(tick.steady_ns).noise_dbfs = tick.health.noise_dbfs
        self.now_ns, self.clock_error_ns = tick.now_ns, self._hub.timeline.error_ns() or 0
        self.ticks += 1

    def end(self) -> None:
        """The input has ended, so time stands still."""
        self.ended = True

    def _trace_mode_s(self) -> None:
        for target, links in self.picture.contacts() if self.picture.mode_s.targets else ():
            if links[0] == "1090" and target.latitude_deg is not None and target.longitude_deg is not None:
                self.trails.add(
                    target.key, target.latitude_deg, target.longitude_deg, target.pressure_altitude_ft
                )

    def _place(self, message: Message, downlink: adsb.Downlink, site: Place | None) -> None:
        state, key = downlink.state_vector, TargetKey.of(downlink)
        if state is None or state.latitude_deg is None or state.longitude_deg is None:
            return
        # The table passes over a station's coarse copy of a target that is heard directly.
        target = self.table.targets.get(key)
        if target and target.qualifier == downlink.qualifier:
            self.trails.add(key, state.latitude_deg, state.longitude_deg, state.altitude_ft)
        if not downlink.qualifier.is_rebroadcast:
            place = state.latitude_deg, state.longitude_deg, state.altitude_ft or 0
            self._note_level("downlink", message, site, *place)

    def _note_level(
        self, kind: str, message: Message, site: Place | None, latitude: float, longitude: float, feet: float
    ) -> None:
        if message.level_dbfs is not None and site:
            self.levels.add(Level(kind, site, latitude, longitude, feet, message.level_dbfs))
