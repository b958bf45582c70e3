"""What the feeds beside the messages' own have in common."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, Self, TypeVar

from ..formats._lines import trimmed

RETRY_S = (2,)
CHUNK_BYTES = 1 << 16
_LISTED_BAD_LINES = 5
_FAREWELL_S = 1.0

_log = logging.getLogger(__name__)
T = TypeVar("T")
_Item = TypeVar("_Item")


class Follower(Generic[T]):
    """Reads in a thread of its own, and hands on what it reads. Its troubles never stop reception.

    Attributes:
        listeners: each is called in that thread.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.listeners: list[Callable[[T], object]] = []
        self.bad_lines = 0
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join(_FAREWELL_S)  # nothing can interrupt an attempt to connect

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _run(self) -> None:
        raise NotImplementedError

    def _publish(self, item: T) -> None:
        if not self._closed.is_set():
            for listener in self.listeners:
                listener(item)

    def _parsed(self, lines: Iterable[str], read: Callable[[str], Iterable[_Item]]) -> Iterator[_Item]:
        """What `read` finds in the lines. One that it refuses is counted, and the first few are logged."""
        for line in lines:
            try:
                if text := trimmed(line):
                    yield from read(text)
            except ValueError as error:
                self.bad_lines += 1
                if self.bad_lines <= _LISTED_BAD_LINES:
                    last = " (any more will not be logged)" * (self.bad_lines == _LISTED_BAD_LINES)
                    _log.warning("%s: skipped %a: %s%s", self.name, line[:24], error, last)
