"""Another receiver's raw port, kept connected."""

from __future__ import annotations

import contextlib
import logging
import socket
import threading
from collections.abc import Iterator, Sequence

from .._errors import SourceError
from ..message import Message
from ..outputs._address import Address
from ..outputs._server import notice_vanishing
from ._lines import Lines
from ._replay import stamped

RAW_PORT = 30978
"""Where dump978 and its successors serve raw lines."""
LONGEST_RETRY_S = 86_400

_CONNECT_TIMEOUT_S = 10

_log = logging.getLogger(__name__)


def every(interval_s: float) -> Sequence[float]:
    """The `retry_s` of a feed that tries again at a steady interval or, with 0, never."""
    return (interval_s,) if interval_s else ()


class Feed:
    """Iterating connects, and gives messages until another thread calls `close`.

    Silence may be an empty sky, so only the kernel's keep-alive probes decide that the peer has vanished.

    Args:
        retry_s: the waits before trying again, of which the last is repeated. They start over once the
            peer has sent something. With none, the first failure is a `SourceError`.
        stamps_untimed: give the computer's time to a message that comes with none.

    Attributes:
        connections: how many have been made.
    """

    def __init__(self, address: Address, retry_s: Sequence[float], *, stamps_untimed: bool = True) -> None:
        self.lines = Lines(str(address))
        self.retry_s = retry_s
        self.connections = 0
        self._address, self._stamps_untimed = address, stamps_untimed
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
        """End the iteration, however idle the connection is."""
        with self._lock, contextlib.suppress(OSError):
            self._closed.set()
            if self._connection:
                self._connection.shutdown(socket.SHUT_RDWR)
        self.lines.summarise()

    def __iter__(self) -> Iterator[list[Message]]:
        while not self._closed.is_set():
            try:
                with self._connected() as connection:
                    yield from self._read(connection)
                trouble = f"{self.lines.name} closed the connection"
            except OSError as error:
                trouble = f"cannot read from {self.lines.name}: {error.strerror or error}"
            if not self._closed.is_set():
                self._wait_after(trouble)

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

    def _read(self, connection: socket.socket) -> Iterator[list[Message]]:
        if self._closed.is_set():  # while it was connecting
            return
        if not self._logged_as_connected:
            _log.info("connected to %s", self.lines.name)
            self._logged_as_connected = True
        if connection.recv(1, socket.MSG_PEEK):  # a tunnel that leads nowhere accepts, and then closes
            self._failures, self._logged_trouble = 0, ""
        with connection.makefile("rb") as stream:
            for batch in self.lines.read(stream):
                if self._closed.is_set():
                    return
                if self._stamps_untimed:
                    batch = [stamped(message) if message.time_ns is None else message for message in batch]
                yield batch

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
