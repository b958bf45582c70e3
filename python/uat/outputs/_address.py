"""Hosts and ports as people type them."""

from __future__ import annotations

import re
import socket
from typing import Any, NamedTuple

_HOST_AND_PORT = re.compile(r"(?:\[(?P<ipv6>[^\]]+)\]|(?P<host>[^:\[\]\s]*))(?::(?P<port>[0-9]{1,5}))?")


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def listening_address(text: str, default_host: str = "0.0.0.0") -> Address:
    """Read ``[HOST:]PORT``. The usual default for the host is every IPv4 address."""
    host, port = _split(f":{text}" if text.isdecimal() else text)
    if port is None:
        raise ValueError(f"{text!r} is not [HOST:]PORT with a port up to 65535")
    return Address(host or default_host, port)


def peer_address(text: str, default_port: int) -> Address:
    """Read ``HOST[:PORT]``."""
    host, port = _split(text)
    if not host or host.isdecimal() or port == 0:
        raise ValueError(f"{text!r} is not HOST[:PORT] with a port from 1 to 65535")
    return Address(host, port or default_port)


def resolve(address: Address) -> tuple[socket.AddressFamily, Any]:
    """The family and socket address. IPv4 comes first: tablets and FlightAware's readers know no other."""
    family, _, _, _, where = min(socket.getaddrinfo(*address, type=socket.SOCK_STREAM))
    return family, where


def _split(text: str) -> tuple[str, int | None]:
    """An empty host and no port, if the text is malformed."""
    match = _HOST_AND_PORT.fullmatch(text)
    if not match or int(match["port"] or 0) > 65535:
        return "", None
    host = match["ipv6"] or match["host"]
    try:
        host.encode("idna")
    except UnicodeError:
        return "", None
    return host, int(match["port"]) if match["port"] else None
