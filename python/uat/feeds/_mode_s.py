"""Traffic on 1090 MHz, from a port of readsb or dump1090."""

from __future__ import annotations

import logging
import socket
from collections.abc import Iterator

from ..formats import _mode_s
from ..formats._lines import LineSplitter
from ..outputs._address import Address
from ..traffic._mode_s import ModeSReport
from ._client import Client
from ._follower import CHUNK_BYTES, RETRY_S, Follower

SBS_PORT = 30003
_BEAST_ESCAPE = b"\x1a"
_GATHER_S = 0.05  # a busy site sends a thousand lines a second

_log = logging.getLogger(__name__)


class ModeSFeed(Follower[list[ModeSReport]]):
    """The decoder need not be running yet, and may be restarted."""

    def __init__(self, address: Address) -> None:
        super().__init__(f"the 1090 MHz feed at {address}")
        self._client = Client(self.name, address, RETRY_S)

    @property
    def is_connected(self) -> bool:
        return self._client.is_connected

    def close(self) -> None:
        self._client.close()
        super().close()

    def _run(self) -> None:
        for reports in self._client.follow(self._read):
            self._publish(reports)

    def _read(self, connection: socket.socket) -> Iterator[list[ModeSReport]]:
        if connection.recv(1, socket.MSG_PEEK) == _BEAST_ESCAPE:
            _log.warning("%s is in Beast's binary format: give the SBS port, usually %d", self.name, SBS_PORT)
            while connection.recv(CHUNK_BYTES):
                pass
        lines = LineSplitter("utf-8")
        while data := connection.recv(CHUNK_BYTES):
            if reports := list(self._parsed(lines.feed(data), _mode_s.read)):
                yield reports
            if len(data) < CHUNK_BYTES:
                self._closed.wait(_GATHER_S)
