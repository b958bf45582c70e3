"""One place where messages are decoded once and handed to every output."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from ..message import Message
from ._health import Health
from ._protocol import Batch, Output, Tick

if TYPE_CHECKING:
    from ..traffic import Table

Stage = Callable[[Sequence[Message]], Sequence[Message]]


class Hub:
    """Passes messages through `stages`, into the traffic table, and on to `outputs`, in that order."""

    def __init__(self, *outputs: Output) -> None:
        self.outputs = list(outputs)
        self.stages: list[Stage] = []
        """Each returns the messages to use in place of those given, with better times for instance."""
        self.notes: dict[str, str] = {}
        """Appears as `Health.notes`."""
        self.lock = threading.RLock()
        """Held while stages and outputs run. Hold it, briefly, to read `traffic` from another thread."""
        self._traffic: Table | None = None
        self._now_ns = 0

    @property
    def traffic(self) -> Table:
        """The table that all outputs share. Nothing is tracked until someone has asked for it."""
        if self._traffic is None:
            from ..traffic import Table

            self._traffic = Table()
        return self._traffic

    def write(self, messages: Sequence[Message]) -> None:
        """Deliver some messages."""
        with self.lock:
            for stage in self.stages:
                messages = stage(messages)
            batch = Batch(messages)
            for output in self.outputs:
                output.write(batch)

    def tick(self, statistics: Mapping[str, float] | None = None) -> None:
        """Age the traffic and let the outputs do their periodic work. Call it once a second."""
        with self.lock:
            tick = Tick(self._now_ns, Health(totals=statistics or {}, notes=self.notes))
            for output in self.outputs:
                output.tick(tick)

    def close(self) -> None:
        """Close every output."""
        for output in self.outputs:
            output.close()
