"""A TCP connection to another program, made again whenever it fails."""

from __future__ import annotations

import contextlib
import logging
import socket
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from .._errors import SourceError
from ..outputs._address import Address
from ..outputs._server import notice_vanishing

_CONNECT_TIMEOUT_S = 10

_log = logging.getLogger(__name__)
T = TypeVar("T")


class Client:
    """Silence may be an empty sky, so only the kernel's keep-alive probes decide that the peer has vanished.

    Args:
        retry_s: the waits before trying again, of which the last is repeated. They start over once the
            peer has sent something. With none, the first failure is a `SourceError`.
        request: sent at the start of each connection.

    Attributes:
        connections: how many have been made.
    """

    def __init__(self, name: str, address: Address, retry_s: Sequence[float], request: bytes = b"") -> None:
        self.retry_s = retry_s
        self.connections = 0
        self._name, self._address, self._request = name, address, request
        self._closed = threading.Event()
        self._connection: socket.socket | None = None
        self._lock = threading.Lock()
        self._failures = 0
        self._logged_trouble = ""
        self._logged_as_connected = False

    @property
    def is_connected(self) -> bool:
        return self._connection is not None

    def close(self) -> None:
        """End `follow`, however idle the connection is."""
        with self._lock, contextlib.suppress(OSError):
            self._closed.set()
            if self._connection:
                self._connection.shutdown(socket.SHUT_RDWR)

    def follow(self, read: Callable[[socket.socket], Iterator[T]]) -> Iterator[T]:
        """What `read` makes of one connection after another, until another thread calls `close`."""
        while not self._closed.is_set():
            try:
                with self._connected() as connection:
                    yield from self._read(connection, read)
                trouble = f"{self._name} closed the connection"
            except OSError as error:
                trouble = f"cannot read from {self._name}: {error.strerror or error}"
            if not self._closed.is_set():
                self._wait_after(trouble)

    def _read(self, connection: socket.socket, read: Callable[[socket.socket], Iterator[T]]) -> Iterator[T]:
        if self._closed.is_set():  # while it was connecting
            return
        if not self._logged_as_connected:
            _log.info("connected to %s", self._name)
            self._logged_as_connected = True
        if self._request:
            connection.sendall(self._request)
        if connection.recv(1, socket.MSG_PEEK):  # a tunnel that leads nowhere accepts, and then closes
            self._failures, self._logged_trouble = 0, ""
        for item in read(connection):
            if self._closed.is_set():
                return
            yield item

    @contextlib.contextmanager
    def _connected(self) -> Iterator[socket.socket]:
        with socket.create_connection(self._address, _CONNECT_TIMEOUT_S) as connection:
            connection.settimeout(None)
            notice_vanishing(connection)
            self.connections += 1
            self._connection = connection
            try:
                yield connection
            finally:
                with self._lock:  # or `close` might use a descriptor that has been given to another
                    self._connection = None

    def _wait_after(self, trouble: str) -> None:
        retry_s = self.retry_s
        if not retry_s:
            raise SourceError(trouble)
        if trouble != self._logged_trouble:
            _log.warning(
                "%s; trying again %severy %g s", trouble, "at least " * (len(retry_s) > 1), retry_s[-1]
            )
            self._logged_trouble, self._logged_as_connected = trouble, False
        self._closed.wait(retry_s[min(self._failures, len(retry_s) - 1)])
        self._failures += 1
