"""The receiver's own position, as it comes from gpsd."""

from __future__ import annotations

import logging
import select
import socket
import time
from collections.abc import Iterable, Iterator

from ..formats._lines import LineSplitter
from ..outputs._address import Address
from ..position import Fix, GpsdReader
from ._client import Client
from ._follower import CHUNK_BYTES, RETRY_S, Follower

GPSD = Address("127.0.0.1", 2947)
SILENCE_S = 3.0
"""Without a fix for so long, it is lost."""
POLL_S = 0.25
_FIRST_FIX_S = 10.0

_log = logging.getLogger(__name__)


class PositionFeed(Follower[Fix]):
    """Gives each fix as it comes. The loss of the fix is one that is not valid.

    Attributes:
        fix: the latest.
        is_file: whether `recorded` has something to give.
    """

    is_file = False

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.fix = Fix()

    def recorded(self) -> Iterator[tuple[int, Fix]]:
        """A file's fixes without any waiting, each after the nanoseconds that have passed since the first."""
        return iter(())

    def _fixes(self) -> Iterable[Fix | None]:
        """Until the feed is closed. While there is a fix to lose, silence gives None every `POLL_S`."""
        raise NotImplementedError

    def _run(self) -> None:
        heard_at, is_explained = time.monotonic(), False
        for fix in self._fixes():
            silence_s = time.monotonic() - heard_at
            if fix is not None:
                heard_at, is_explained = time.monotonic(), True
                self._change(fix)
            elif self.fix.is_valid and silence_s > SILENCE_S:
                self._change(Fix())
            elif not is_explained and silence_s > _FIRST_FIX_S:
                is_explained = True
                _log.warning("%s has said nothing of a position yet: is a receiver attached?", self.name)

    def _change(self, fix: Fix) -> None:
        if fix.is_valid != self.fix.is_valid and not self._closed.is_set():
            _log.info("%s: %s", self.name, "there is a fix" if fix.is_valid else "the fix is lost")
        self.fix = fix
        self._publish(fix)


class GpsdFeed(PositionFeed):
    """gpsd need not be running yet, and may be restarted."""

    def __init__(self, address: Address = GPSD) -> None:
        super().__init__(f"gpsd at {address}")
        self._client = Client(self.name, address, RETRY_S, GpsdReader.REQUEST)

    def close(self) -> None:
        self._closed.set()
        self._client.close()
        super().close()

    def _fixes(self) -> Iterable[Fix | None]:
        return self._client.follow(self._watch)

    def _watch(self, connection: socket.socket) -> Iterator[Fix | None]:
        lines, reader = LineSplitter("utf-8"), GpsdReader()
        try:
            while True:
                if is_readable(connection.fileno()):
                    if not (data := connection.recv(CHUNK_BYTES)):
                        return
                    yield from self._parsed(lines.feed(data), reader.read)
                yield None
        finally:
            self._change(Fix())


def is_readable(descriptor: int) -> bool:
    """Waits for `POLL_S` at most."""
    poll = select.poll()
    poll.register(descriptor, select.POLLIN)
    return bool(poll.poll(POLL_S * 1000))
