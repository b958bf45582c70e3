"""Another receiver's raw port, kept connected."""

from __future__ import annotations

import socket
from collections.abc import Iterator, Sequence

from ..message import Message
from ..outputs._address import Address
from ._client import Client
from ._lines import Lines
from ._replay import stamped

RAW_PORT = 30978
"""Where dump978 and its successors serve raw lines."""
LONGEST_RETRY_S = 86_400


def every(interval_s: float) -> Sequence[float]:
    """The `retry_s` of a feed that tries again at a steady interval or, with 0, never."""
    return (interval_s,) if interval_s else ()


class Feed(Client):
    """Iterating connects, and gives messages until another thread calls `close`.

    Args:
        stamps_untimed: give the computer's time to a message that comes with none.
    """

    def __init__(self, address: Address, retry_s: Sequence[float], *, stamps_untimed: bool = True) -> None:
        super().__init__(str(address), address, retry_s)
        self.lines = Lines(str(address))
        self._stamps_untimed = stamps_untimed

    def close(self) -> None:
        super().close()
        self.lines.summarise()

    def __iter__(self) -> Iterator[list[Message]]:
        return self.follow(self._messages)

    def _messages(self, connection: socket.socket) -> Iterator[list[Message]]:
        with connection.makefile("rb") as stream:
            for batch in self.lines.read(stream):
                if self._stamps_untimed:
                    batch = [stamped(message) if message.time_ns is None else message for message in batch]
                yield batch
