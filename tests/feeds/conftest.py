"""A stand-in for another receiver's raw port."""

import contextlib
import socket

import pytest
from tests.waiting import PATIENCE_S


class Peer:
    """A port on loopback, which refuses connections until `listen` or `accept`."""

    def __init__(self, cleanup):
        self._cleanup = cleanup
        self._socket = cleanup.enter_context(socket.socket())
        self._socket.bind(("127.0.0.1", 0))
        self._socket.settimeout(PATIENCE_S)
        self.port = self._socket.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"

    def listen(self):
        self._socket.listen()

    def accept(self):
        self.listen()
        connection = self._cleanup.enter_context(self._socket.accept()[0])
        connection.settimeout(PATIENCE_S)
        return connection


@pytest.fixture
def make_peer():
    with contextlib.ExitStack() as cleanup:
        yield lambda: Peer(cleanup)


@pytest.fixture
def peer(make_peer):
    return make_peer()
