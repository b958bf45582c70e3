"""Finding tablets by the announcements of their apps (ForeFlight's extension of GDL 90)."""

from __future__ import annotations

import contextlib
import ipaddress
import logging
import socket
from collections.abc import Iterator
from typing import NamedTuple

from .._errors import OutputError
from .._json import json_object
from ..formats import gdl90
from ._address import Address, listening_address, peer_address

ANNOUNCEMENT_PORT = 63093
_LONGEST_BYTES = 2048
_MOST_AT_ONCE = 256

_log = logging.getLogger(__name__)


class Auto(NamedTuple):
    """Stands for all the tablets that announce themselves at this address."""

    address: Address = Address("0.0.0.0", ANNOUNCEMENT_PORT)


def destination(text: str) -> Address | Auto:
    """Read ``HOST[:PORT]``, or ``auto[:[HOST:]PORT]``."""
    word, colon, rest = text.partition(":")
    if word.lower() != "auto":
        return peer_address(text, gdl90.PORT)
    return Auto(listening_address(rest)) if colon else Auto()


class Discovery:
    """Other programs may listen on the same port."""

    def __init__(self, address: Address) -> None:
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._socket.setblocking(False)
        try:
            self._socket.bind(address)
        except OSError as error:
            self._socket.close()
            raise OutputError(f"gdl90: cannot listen for tablets on {address}: {error.strerror}") from None
        self.address = Address(*self._socket.getsockname())
        self._has_refused = False
        _log.info("gdl90: listening on %s for tablets", self.address)

    def announced(self) -> Iterator[Address]:
        """Where the apps that have spoken since the last call want their GDL 90."""
        for _ in range(_MOST_AT_ONCE):
            try:
                data, (host, _) = self._socket.recvfrom(_LONGEST_BYTES)
            except OSError:
                return
            if (port := _port(data)) is None:
                continue
            if _is_local(Address(host, port)):
                yield Address(host, port)
            elif not self._has_refused:
                self._has_refused = True
                _log.warning("gdl90: ignoring %s, which is not on the local network", host)

    def close(self) -> None:
        self._socket.close()


def _port(announcement: bytes) -> int | None:
    with contextlib.suppress(ValueError, KeyError, TypeError):
        port = json_object(announcement.rstrip(b"\0"))["GDL90"]["port"]
        if type(port) is int and 0 < port <= 65535:
            return port
    return None


def _is_local(address: Address) -> bool:
    """Whether it is one private host, with no router on the way. Our position is not for the world."""
    host = ipaddress.ip_address(address.host)
    if host.is_global or host.is_unspecified:
        return False
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_DONTROUTE, 1)
        return probe.connect_ex(address) == 0  # this only looks up the route
