"""GDL 90 over UDP, for a tablet."""

from __future__ import annotations

import logging
import socket
from collections.abc import Iterable
from typing import TYPE_CHECKING

from .._errors import OutputError
from ..formats import gdl90
from ..message import EARLIEST_DATE_NS
from ..traffic import Table
from ._address import Address, resolve
from ._protocol import Batch, Output, Tick

if TYPE_CHECKING:
    from ._weather import Weather

_log = logging.getLogger(__name__)
_PACKET_BYTES = 1400


class Gdl90Output(Output):
    """Sends uplinks as they come, and each second a heartbeat and the traffic.

    A tablet comes and goes, so a packet that cannot be sent is only counted. It may date the weather by the
    heartbeat, which therefore carries no time that `weather` contradicts.
    """

    def __init__(self, address: Address, traffic: Table, weather: Weather | None = None) -> None:
        self.ownship: list[bytes] = []
        """Frames that give the receiver's own position, to follow each heartbeat."""
        self._address, self._traffic, self._weather = address, traffic, weather
        self._counted = (traffic.uplinks, traffic.downlinks)
        self._is_failing = False
        try:
            family, self._destination = resolve(address)
            self._socket = socket.socket(family, socket.SOCK_DGRAM)
        except OSError as error:
            raise OutputError(f"gdl90: cannot send to {address}: {error.strerror}") from None
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)

    def write(self, batch: Batch) -> None:
        self._send(gdl90.uplink(message) for message, value in batch.uplinks if value.application_data_valid)

    def tick(self, tick: Tick) -> None:
        uplinks, downlinks = self._counted
        self._counted = (self._traffic.uplinks, self._traffic.downlinks)
        better = self._weather.better_time() if self._weather else None
        time_ns, is_utc = better or (tick.now_ns, tick.now_ns >= EARLIEST_DATE_NS)
        heartbeat = gdl90.heartbeat(
            time_ns,
            self._traffic.uplinks - uplinks,
            self._traffic.downlinks - downlinks,
            position_valid=bool(self.ownship),
            utc_valid=is_utc,
        )
        reports = gdl90.traffic_reports(self._traffic, tick.steady_ns)
        self._send([heartbeat, gdl90.identification(), *self.ownship, *reports])

    def close(self) -> None:
        self._socket.close()

    def _send(self, frames: Iterable[bytes]) -> None:
        packet = b""
        for frame in frames:
            if len(packet) + len(frame) > _PACKET_BYTES:
                self._send_packet(packet)
                packet = b""
            packet += frame
        if packet:
            self._send_packet(packet)

    def _send_packet(self, packet: bytes) -> None:
        try:
            self._socket.sendto(packet, self._destination)
            self._is_failing = False
        except BlockingIOError:
            self.dropped += 1
        except OSError as error:
            self.dropped += 1
            if not self._is_failing:
                _log.warning("gdl90: cannot send to %s for now: %s", self._address, error.strerror)
            self._is_failing = True
