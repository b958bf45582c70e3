"""One tablet that GDL 90 is sent to, and whether it seems to be listening."""

from __future__ import annotations

import contextlib
import logging
import socket
from collections import deque
from collections.abc import Iterable

from ._address import Address, resolve

_PACKET_BYTES = 1400
# Linux's IP_RECVERR and IPV6_RECVERR, which pass on a tablet's answer that nothing is listening.
_REPORT_ERRORS = {socket.AF_INET: (socket.IPPROTO_IP, 11), socket.AF_INET6: (socket.IPPROTO_IPV6, 25)}
_AWAKE_TICKS = 4
"""Without a refusal for so long, it listens again. The news that a host has gone comes only every 3 s."""

_log = logging.getLogger(__name__)


def packets(frames: Iterable[bytes]) -> list[bytes]:
    """Whole frames, in packets that no network needs to cut up."""
    packed: list[bytes] = []
    for frame in frames:
        if packed and len(packed[-1]) + len(frame) <= _PACKET_BYTES:
            packed[-1] += frame
        else:
            packed.append(frame)
    return packed


class Tablet:
    """A tablet comes and goes, so a packet that cannot be sent is only counted.

    Attributes:
        address: with its host in numbers.
        backlog: the payloads of uplinks that it has missed.
    """

    def __init__(self, address: Address) -> None:
        family, self._destination = resolve(address)
        self.address = Address(*self._destination[:2])
        self.backlog: deque[bytes] = deque()
        self._socket = socket.socket(family, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        self._socket.setsockopt(*_REPORT_ERRORS[family], 1)
        self._is_failing = False
        self._ticks_to_wait = 0

    def send(self, packets: Iterable[bytes]) -> int:
        """Returns how many could not be sent."""
        dropped = 0
        for packet in packets:
            self._note_refusals()
            try:
                self._socket.sendto(packet, self._destination)
                self._is_failing = False
            except (BlockingIOError, ConnectionRefusedError):  # the refusal of a packet before
                dropped += 1
            except OSError as error:
                dropped += 1
                if not self._is_failing:
                    _log.warning("gdl90: cannot send to %s for now: %s", self.address, error.strerror)
                self._is_failing = True
                self._miss()
        return dropped

    def has_woken(self) -> bool:
        """Whether it has just begun to listen again. Ask once a second, after sending it something."""
        self._note_refusals()
        self._ticks_to_wait -= 1
        return self._ticks_to_wait == 0

    def close(self) -> None:
        self._socket.close()

    def _note_refusals(self) -> None:
        with contextlib.suppress(OSError):  # when there are no more
            while True:
                self._socket.recvmsg(0, 0, socket.MSG_ERRQUEUE)
                self._miss()

    def _miss(self) -> None:
        self._ticks_to_wait = _AWAKE_TICKS + 1
        self.backlog.clear()
