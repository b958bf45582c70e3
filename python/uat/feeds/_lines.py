"""Reading one source's raw lines, with the bad ones counted and reported."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from typing import IO

from ..formats import raw
from ..message import Message

LISTED_BAD_LINES = 100
"""For each source. Any more are only counted."""

_log = logging.getLogger(__name__)


class Lines:
    """The counts run on from one stream to the next, as when a feed is connected again."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.messages = 0
        self.bad = 0
        self._summarised = 0

    def read(self, stream: IO[bytes]) -> Iterator[list[Message]]:
        """The messages in a stream, in lists that are never empty."""
        for batch in raw.read_batches(stream, self._report):
            self.messages += len(batch)
            yield batch

    def summarise(self) -> None:
        """Log the counts, if there have been bad lines since they were last logged."""
        if self.bad > self._summarised:
            self._summarised = self.bad
            _log.warning("%s: bad lines: %d, messages: %d", self.name, self.bad, self.messages)

    def _report(self, line: raw.BadLine) -> None:
        self.bad += 1
        if self.bad <= LISTED_BAD_LINES:
            last = " (any more will only be counted)" if self.bad == LISTED_BAD_LINES else ""
            _log.warning("%s: %s%s", self.name, line, last)
