"""Several receivers as one stream: their logs in order of time, or their feeds as they come."""

from __future__ import annotations

import contextlib
import heapq
import itertools
import logging
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence

from ..message import Message
from ._feed import Feed
from ._log import Log, NotALog

_POLL_S = 0.05
_QUEUED_BATCHES = 2
"""For each feed. The rest waits in the kernel's buffers, and then comes in larger batches."""

_log = logging.getLogger(__name__)

_Arrival = tuple[int, list[Message]] | Exception


def merged(logs: Sequence[Log]) -> Iterator[tuple[int, int, Message]]:
    """Every message, with a time by which they are in order and the index of its log.

    A file that is no log gets a warning, and the others go on without it.
    """
    return heapq.merge(*itertools.starmap(_in_order, enumerate(logs)))


def _in_order(index: int, log: Log) -> Iterator[tuple[int, int, Message]]:
    """A message goes no later than the next, so that one wild time cannot hold back the rest of its log."""
    messages = itertools.chain.from_iterable(log)
    try:
        held = next(messages, None)
    except NotALog as error:
        _log.warning("%s", error)
        return
    if held is None:
        return
    for message in messages:
        yield min(held.time_ns or 0, message.time_ns or 0), index, held
        held = message
    yield held.time_ns or 0, index, held


def follow(
    feeds: Sequence[Feed],
    take: Callable[[int, list[Message]], None],
    poll: Callable[[], bool],
    is_stopped: Callable[[], bool],
) -> None:
    """Pass what the feeds send to `take` with the feed's index, call `poll` often, and close them at the end.

    While `poll` returns True it has more to do, and is called again as soon as what has come is taken.
    All three are called on this thread.
    """
    arrivals: queue.Queue[_Arrival] = queue.Queue(_QUEUED_BATCHES * len(feeds))
    for index, feed in enumerate(feeds):
        threading.Thread(target=_forward, args=(index, feed, arrivals), daemon=True).start()
    try:
        while not is_stopped():
            for arrival in _arriving(arrivals, 0 if poll() else _POLL_S):
                if isinstance(arrival, Exception):
                    raise arrival
                take(*arrival)
    finally:
        for feed in feeds:
            feed.close()
        for _ in _arriving(arrivals, 0):  # which lets the threads that wait for room end
            pass


def _forward(index: int, feed: Feed, arrivals: queue.Queue[_Arrival]) -> None:
    try:
        for batch in feed:
            arrivals.put((index, batch))
    except Exception as error:
        arrivals.put(error)


def _arriving(arrivals: queue.Queue[_Arrival], duration_s: float) -> Iterator[_Arrival]:
    """What is queued now, and what comes within so many seconds."""
    deadline = time.monotonic() + duration_s
    for _ in range(arrivals.qsize()):
        yield arrivals.get()
    with contextlib.suppress(queue.Empty):
        while (left_s := deadline - time.monotonic()) > 0:
            yield arrivals.get(timeout=left_s)
