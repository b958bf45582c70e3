"""One place where messages are decoded once and handed to every output."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from ..message import SECOND_NS, Message
from ..position import Fix
from ..traffic import Table
from ..traffic._mode_s import ModeSReport
from ..traffic._ownship import Ownship
from ..traffic._picture import Picture
from ._health import Health, Monitor
from ._interference import Spectrum
from ._pace import Pace
from ._protocol import Batch, Output, Tick
from ._timeline import Timeline, in_words, read_clocks

if TYPE_CHECKING:
    from ._weather import Weather

Stage = Callable[[Sequence[Message]], Sequence[Message]]

_EXPIRY_INTERVAL_NS = 5 * 10**9


class Hub:
    """Passes messages through `stages`, then into the traffic table and the weather, then to `outputs`.

    Args:
        live: whether the source is unable to wait. If None, that is judged from how fast messages come.
        clocks: as for `Timeline`.
    """

    def __init__(self, live: bool | None = None, clocks: Callable[[], tuple[int, int]] = read_clocks) -> None:
        self.outputs: list[Output] = []
        self.stages: list[Stage] = []
        """Each returns the messages to use in place of those given, with better times for instance."""
        self.notes: dict[str, str] = {}
        """Appears as `Health.notes`."""
        self.ownship = Ownship()
        self.lock = threading.RLock()
        """Held while stages and outputs run. Hold it, briefly, to read `traffic` from another thread."""
        self.pace = Pace(live, lambda: clocks()[0] / 1e9)
        self.timeline = Timeline(self.pace, clocks)
        self.monitor = Monitor()
        self.health = Health()
        """As of the latest tick."""
        self._traffic: Table | None = None
        self._picture: Picture | None = None
        self._weather: Weather | None = None
        self._expired_ns = 0

    @property
    def traffic(self) -> Table:
        """The table that all outputs share. Nothing is tracked until someone has asked for it."""
        return self.start_tracking()

    def start_tracking(self) -> Table:
        """Keep the table from now on. Messages are then decoded by their senders' remembered versions."""
        if self._traffic is None:
            self._traffic = Table()
        return self._traffic

    @property
    def picture(self) -> Picture:
        """The traffic for the outputs that people look at. Feeds take theirs from `traffic`, as it came."""
        if self._picture is None:
            self._picture = Picture(self.traffic, self.ownship)
        return self._picture

    @property
    def fix(self) -> Fix | None:
        """Where the receiver is now, by GNSS or by backup navigation."""
        with self.lock:
            return self.ownship.fix(self.timeline.present()[1])

    @property
    def weather(self) -> Weather:
        """The weather that all outputs share. None is decoded until someone has asked for it."""
        if self._weather is None:
            from ._weather import Weather

            self._weather = Weather(self.timeline)
        return self._weather

    @property
    def now_ns(self) -> int:
        """The time of the latest message and, if the source is live, what has passed since."""
        return self.timeline.present()[0]

    def write(self, messages: Sequence[Message]) -> None:
        """Deliver some messages. If the source can wait, this waits for outputs that are behind."""
        with self.lock:
            for stage in self.stages:
                messages = stage(messages)
            for part in self.timeline.follow(messages):
                self._deliver(Batch(part))
        if not self.pace.live:
            for output in self.outputs:
                output.catch_up()

    def move(self, fix: Fix) -> None:
        """Take a fix that GNSS has just given, or the news that there is none. Any thread may call it."""
        with self.lock:
            self.ownship.move(fix, self.timeline.present()[1])
            if fix.time_ns is not None:
                self.timeline.set_utc(fix.time_ns)

    def merge(self, reports: Sequence[ModeSReport]) -> None:
        """Take what has just been heard on 1090 MHz. Any thread may call it."""
        with self.lock:
            picture, (_, steady_ns) = self.picture, self.timeline.present()
            for report in reports:
                picture.observe(picture.mode_s.merge(report, steady_ns))

    def tick(
        self,
        statistics: Mapping[str, float] | None = None,
        seconds: float | None = None,
        spectrum: Spectrum | None = None,
    ) -> None:
        """Age the traffic and the weather, and let the outputs do their periodic work. Call it once a second.

        Args:
            statistics: the running totals of the receiver and its source.
            seconds: how much signal has been received, if that differs from the time that has passed.
            spectrum: the receiver's spectrum of the noise.
        """
        with self.lock:
            now_ns, steady_ns = self.timeline.present()
            if self._traffic is not None:
                self._expire(self._traffic, steady_ns)
            if self._weather is not None:
                self._weather.advance()
            self._note("time", self._remark_on_time(now_ns))
            if self._picture is not None:
                own = sorted({str(target.key) for target in self._picture.own_targets()})
                self._note("own aircraft", f"{', '.join(own)} (not shown)" if own else None)
            totals = dict(statistics or {})
            totals["dropped"] = totals.pop("dropped_messages", 0) + sum(o.dropped for o in self.outputs)
            seconds = time.monotonic() if seconds is None else seconds
            self.health = self.monitor.health(seconds, totals, self.notes, spectrum)
            for output in self.outputs:
                output.tick(Tick(now_ns, steady_ns, self.health))

    def close(self, outputs: Sequence[Output] | None = None) -> None:
        """Close and remove some outputs, or all. If one fails, the rest are still closed."""
        with contextlib.ExitStack() as closing, self.lock:
            for output in reversed(list(self.outputs if outputs is None else outputs)):
                self.outputs.remove(output)
                closing.callback(output.close)

    def _note(self, name: str, text: str | None) -> None:
        if text:
            self.notes[name] = text
        else:
            self.notes.pop(name, None)

    def _remark_on_time(self, now_ns: int) -> str | None:
        if self._weather is not None and (remark := self._weather.remark(now_ns)):
            return remark
        if error_ns := self.timeline.error_ns():
            fault = f"{in_words(error_ns / SECOND_NS)} {'ahead' if error_ns > 0 else 'behind'}"
            return f"the clock is {fault}, so the time is taken from GNSS"
        return None

    def _deliver(self, batch: Batch) -> None:
        self.monitor.count(batch.messages)
        if self._traffic is not None:
            self._track(self._traffic, batch)
        if self._weather is not None:
            for message, header in batch.uplinks:
                self._weather.feed(message, header)
        for output in self.outputs:
            output.write(batch)

    def _track(self, table: Table, batch: Batch) -> None:
        steady_ns, present_ns = self.timeline.steady_ns, self.timeline.arrival_ns
        picture = self._picture if self.ownship.has_gnss else None
        downlinks = batch.downlinks
        for index, (message, value) in enumerate(downlinks):
            downlinks[index] = message, table.update(message, value, steady_ns(message))
            if picture and (target := table.find(value)):
                picture.observe(target)
        for message, header in batch.uplinks:
            table.update(message, header, steady_ns(message))
        table.now_ns = max(table.now_ns, present_ns)  # the last of them may have been late
        if abs(present_ns - self._expired_ns) > _EXPIRY_INTERVAL_NS:  # a recording outruns the ticks
            self._expire(table, present_ns)

    def _expire(self, table: Table, now_ns: int) -> None:
        table.expire(now_ns)
        if self._picture is not None:
            self._picture.mode_s.expire(now_ns)
        self._expired_ns = now_ns
