"""A TCP server that sends the same bytes to all its clients, and waits for none of them."""

from __future__ import annotations

import contextlib
import logging
import selectors
import socket
import threading
import time
from collections import deque

from .._errors import OutputError
from ._address import Address, resolve

MOST_CLIENTS = 500
BACKLOG_BYTES = 1 << 20
"""A client that falls further behind than this is dropped."""
FLOOD_BYTES = 1 << 16
"""So is one that sends more than this in a second."""
SILENCE_S = 60
"""And one that acknowledges nothing for this long."""

_STALLED_S = 0.5
_FAREWELL_S = 5.0
_log = logging.getLogger(__name__)


class _Client:
    def __init__(self, connection: socket.socket, address: Address) -> None:
        self.connection, self.address = connection, address
        self.pending: deque[memoryview] = deque()  # all clients' views share the same bytes
        self.backlog = 0
        self.sent_at = time.monotonic()
        self.received_in_second = (0, 0)

    def is_busy(self, backlog: int) -> bool:
        """Whether it is behind by more than `backlog`, yet still reading."""
        return self.backlog > backlog and time.monotonic() - self.sent_at < _STALLED_S


class Broadcaster:
    """`send` writes to the sockets at once. A thread accepts, discards input and works off backlogs."""

    def __init__(self, name: str, address: Address, greeting: bytes = b"") -> None:
        self._listener = listen(name, address)
        self.address = Address(*self._listener.getsockname()[:2])
        self.dropped = 0
        """Clients turned away or cut off."""
        self._name, self._greeting = name, greeting
        self._clients: set[_Client] = set()
        self._lock = threading.Lock()
        self._wake, self._woken = socket.socketpair()
        self._selector = selectors.EpollSelector()  # it sees changes that are made while it waits
        self._selector.register(self._listener, selectors.EVENT_READ)
        self._selector.register(self._woken, selectors.EVENT_READ)
        self._thread = threading.Thread(target=self._serve, name=name, daemon=True)
        self._thread.start()
        _log.info("%s: listening on %s", name, self.address)

    @property
    def has_clients(self) -> bool:
        return bool(self._clients)

    def send(self, data: bytes) -> None:
        """Send to every client, or queue for those that are behind."""
        with self._lock:
            view = memoryview(data)
            for client in list(self._clients):
                self._offer(client, view)

    def is_busy(self, backlog: int = BACKLOG_BYTES // 4) -> bool:
        """Whether a client that is still reading has more than `backlog` bytes waiting."""
        with self._lock:
            return any(client.is_busy(backlog) for client in self._clients)

    def close(self) -> None:
        """Give the clients a few seconds to take what is queued, and hang up."""
        deadline = time.monotonic() + _FAREWELL_S
        while self.is_busy(0) and time.monotonic() < deadline:
            time.sleep(0.01)
        self._wake.close()
        self._thread.join()
        for client in list(self._clients):
            with contextlib.suppress(OSError):
                client.connection.recv(FLOOD_BYTES)  # closing over unread input would discard our output
            self._remove(client)
        for resource in (self._selector, self._listener, self._woken):
            resource.close()

    def _serve(self) -> None:
        while True:
            for key, events in self._selector.select():
                if key.fileobj is self._woken:
                    return
                if key.fileobj is self._listener:
                    self._accept()
                    continue
                with self._lock:
                    if events & selectors.EVENT_READ and key.data in self._clients:
                        self._discard_input(key.data)
                    if events & selectors.EVENT_WRITE and key.data in self._clients:
                        self._flush(key.data)

    def _accept(self) -> None:
        try:
            connection, peer = self._listener.accept()
        except OSError:  # out of descriptors, or the client has left already
            time.sleep(0.1)
            return
        _configure(connection)
        client = _Client(connection, Address(*peer[:2]))
        with self._lock:
            self._clients.add(client)
            self._selector.register(connection, selectors.EVENT_READ, client)
            if len(self._clients) > MOST_CLIENTS:
                self._drop(client, f"there are {MOST_CLIENTS} clients already")
            elif self._greeting:
                self._offer(client, memoryview(self._greeting))

    def _offer(self, client: _Client, data: memoryview) -> None:
        if client.backlog > BACKLOG_BYTES:
            self._drop(client, f"it is more than {BACKLOG_BYTES >> 20} MB behind")
            return
        if not client.pending:
            sent = self._send_some(client, data)
            if sent is None or sent == len(data):
                return
            data = data[sent:]
            client.sent_at = time.monotonic()
            self._selector.modify(client.connection, selectors.EVENT_READ | selectors.EVENT_WRITE, client)
        client.pending.append(data)
        client.backlog += len(data)

    def _flush(self, client: _Client) -> None:
        while client.pending:
            sent = self._send_some(client, client.pending[0])
            if not sent:
                return
            client.backlog -= sent
            client.sent_at = time.monotonic()
            if rest := client.pending.popleft()[sent:]:
                client.pending.appendleft(rest)
        self._selector.modify(client.connection, selectors.EVENT_READ, client)

    def _send_some(self, client: _Client, data: memoryview) -> int | None:
        """How many bytes went, or None if the client has gone."""
        try:
            return client.connection.send(data, socket.MSG_NOSIGNAL)
        except BlockingIOError:
            return 0
        except OSError as error:
            self._lose(client, error)
            return None

    def _discard_input(self, client: _Client) -> None:
        try:
            size = len(client.connection.recv(FLOOD_BYTES))
        except BlockingIOError:
            return
        except OSError as error:
            self._lose(client, error)
            return
        second, (last_second, total) = int(time.monotonic()), client.received_in_second
        total = size + (total if second == last_second else 0)
        client.received_in_second = (second, total)
        if size == 0:
            self._remove(client)
        elif total > FLOOD_BYTES:
            self._drop(client, f"it sent more than {FLOOD_BYTES >> 10} kB in a second")

    def _lose(self, client: _Client, error: OSError) -> None:
        if isinstance(error, TimeoutError):
            self._drop(client, f"it acknowledged nothing for {SILENCE_S} s")
        else:
            self._remove(client)

    def _drop(self, client: _Client, reason: str) -> None:
        self.dropped += 1
        if self.dropped <= 20 or self.dropped % 1000 == 0:
            _log.warning("%s: dropped %s: %s (%d so far)", self._name, client.address, reason, self.dropped)
        self._remove(client)

    def _remove(self, client: _Client) -> None:
        self._clients.remove(client)
        self._selector.unregister(client.connection)
        client.connection.close()


def listen(name: str, address: Address) -> socket.socket:
    try:
        family, where = resolve(address)
        listener = socket.create_server(where, family=family, backlog=MOST_CLIENTS)
    except OSError as error:
        reason = str(error.strerror).partition(" (while")[0]
        raise OutputError(f"{name}: cannot listen on {address}: {reason}") from None
    listener.setblocking(False)
    return listener


def _configure(connection: socket.socket) -> None:
    connection.setblocking(False)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 17)  # or the kernel queues megabytes
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    notice_vanishing(connection)


def notice_vanishing(connection: socket.socket) -> None:
    """Have the kernel fail a connection whose other end is silent for `SILENCE_S`, even when it is idle."""
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, SILENCE_S // 2)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, SILENCE_S // 6)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, SILENCE_S * 1000)
