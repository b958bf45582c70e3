"""dump978's three kinds of TCP port."""

from __future__ import annotations

import time
from typing import Literal

from ..formats import raw
from ._address import Address
from ._pace import Pace
from ._protocol import Batch, Output, Tick
from ._server import Broadcaster

PortKind = Literal["raw", "raw-legacy", "json"]

# FlightAware's readers hang up on a blank line, but take a header at any time. Legacy readers take neither.
_HEARTBEATS = {"raw": raw.header_line().encode(), "json": b'{"heartbeat":true}\n'}


class PortOutput(Output):
    """Serves lines to TCP clients. With `heartbeat_s`, a port that has been idle so long sends a filler."""

    def __init__(self, kind: PortKind, address: Address, pace: Pace, heartbeat_s: float = 0) -> None:
        self._server = Broadcaster(f"{kind}-port", address, _HEARTBEATS["raw"] if kind == "raw" else b"")
        self.address = self._server.address
        """Where it listens, with the port that the system chose if 0 was asked for."""
        self._is_json, self._pace = kind == "json", pace
        self.heartbeat_s = heartbeat_s
        self._heartbeat = _HEARTBEATS.get(kind)
        self._sent_at = time.monotonic()

    @property
    def dropped(self) -> int:  # type: ignore[override]
        return self._server.dropped

    def write(self, batch: Batch) -> None:
        if self._server.has_clients and (lines := batch.json_lines if self._is_json else batch.raw_lines):
            self._send(lines)

    def catch_up(self) -> None:
        while self._pace.may_wait and self._server.is_busy():
            time.sleep(0.005)

    def tick(self, tick: Tick) -> None:
        half_a_tick, idle_s = 0.5, time.monotonic() - self._sent_at
        if self._heartbeat and self.heartbeat_s > 0 and idle_s > self.heartbeat_s - half_a_tick:
            self._send(self._heartbeat)

    def close(self) -> None:
        self._server.close()

    def _send(self, data: bytes) -> None:
        self._server.send(data)
        self._sent_at = time.monotonic()
