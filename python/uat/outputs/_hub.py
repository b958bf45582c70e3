"""One place where messages are decoded once and handed to every output."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from ..message import Message
from ..traffic import Table
from ._health import Health, Monitor
from ._interference import Spectrum
from ._pace import Pace
from ._protocol import Batch, Output, Tick

if TYPE_CHECKING:
    from ..locate import OwnFix

Stage = Callable[[Sequence[Message]], Sequence[Message]]

_EXPIRY_INTERVAL_NS = 5 * 10**9


class Hub:
    """Passes messages through `stages`, into the traffic table, and on to `outputs`, in that order.

    Args:
        live: whether the source is unable to wait. If None, that is judged from how fast messages come.
    """

    def __init__(self, live: bool | None = None) -> None:
        self.outputs: list[Output] = []
        self.stages: list[Stage] = []
        """Each returns the messages to use in place of those given, with better times for instance."""
        self.notes: dict[str, str] = {}
        """Appears as `Health.notes`."""
        self.fix: OwnFix | None = None
        """Where backup navigation has the receiver now."""
        self.lock = threading.RLock()
        """Held while stages and outputs run. Hold it, briefly, to read `traffic` from another thread."""
        self.pace = Pace(live)
        self.monitor = Monitor()
        self.health = Health()
        """As of the latest tick."""
        self._traffic: Table | None = None
        self._latest_ns = time.time_ns() if self.pace.live else 0
        self._latest_at_ns = time.monotonic_ns()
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
    def now_ns(self) -> int:
        """The time of the latest message and, if the source is live, what has passed since."""
        return self._latest_ns + (time.monotonic_ns() - self._latest_at_ns if self.pace.live else 0)

    def write(self, messages: Sequence[Message]) -> None:
        """Deliver some messages. If the source can wait, this waits for outputs that are behind."""
        with self.lock:
            for stage in self.stages:
                messages = stage(messages)
            if not messages:
                return
            latest = messages[-1]
            self.pace.observe(messages)
            self._latest_ns = time.time_ns() if latest.time_ns is None else latest.time_ns
            self._latest_at_ns = time.monotonic_ns()
            self.monitor.count(messages)
            batch = Batch(messages)
            if self._traffic is not None:
                self._track(self._traffic, batch)
            for output in self.outputs:
                output.write(batch)
        if not self.pace.live:
            for output in self.outputs:
                output.catch_up()

    def tick(
        self,
        statistics: Mapping[str, float] | None = None,
        seconds: float | None = None,
        spectrum: Spectrum | None = None,
    ) -> None:
        """Age the traffic and let the outputs do their periodic work. Call it once a second.

        Args:
            statistics: the running totals of the receiver and its source.
            seconds: how much signal has been received, if that differs from the time that has passed.
            spectrum: the receiver's spectrum of the noise.
        """
        with self.lock:
            now_ns = self.now_ns
            if self._traffic is not None:
                self._expire(self._traffic, now_ns)
            totals = dict(statistics or {})
            totals["dropped"] = totals.pop("dropped_messages", 0) + sum(o.dropped for o in self.outputs)
            seconds = time.monotonic() if seconds is None else seconds
            self.health = self.monitor.health(seconds, totals, self.notes, spectrum)
            for output in self.outputs:
                output.tick(Tick(now_ns, self.health))

    def close(self, outputs: Sequence[Output] | None = None) -> None:
        """Close and remove some outputs, or all. If one fails, the rest are still closed."""
        with contextlib.ExitStack() as closing, self.lock:
            for output in reversed(list(self.outputs if outputs is None else outputs)):
                self.outputs.remove(output)
                closing.callback(output.close)

    def _track(self, table: Table, batch: Batch) -> None:
        untimed_ns = self._latest_ns
        batch.downlinks = [
            (message, table.update(message, value, untimed_ns if message.time_ns is None else None))
            for message, value in batch.downlinks
        ]
        for message, header in batch.uplinks:
            table.update(message, header, untimed_ns if message.time_ns is None else None)
        if abs(self._latest_ns - self._expired_ns) > _EXPIRY_INTERVAL_NS:  # a recording outruns the ticks
            self._expire(table, self._latest_ns)

    def _expire(self, table: Table, now_ns: int) -> None:
        table.expire(now_ns)
        self._expired_ns = now_ns
