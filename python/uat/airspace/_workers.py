"""Spreads jobs over the processor's cores."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

T = TypeVar("T")

_WAITING_PER_WORKER = 3


def in_order(jobs: Iterable[Callable[[], T]], workers: int | None = None) -> Iterator[T]:
    """The jobs' results. Only a few jobs are taken ahead, so they may be many and large."""
    workers = workers or len(os.sched_getaffinity(0))
    if workers == 1:
        yield from (job() for job in jobs)
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), initializer=_prepare)
    waiting: deque[Future[T]] = deque()
    try:
        for job in jobs:
            waiting.append(pool.submit(_interruptible, job))
            if len(waiting) > _WAITING_PER_WORKER * workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenProcessPool:
        raise OSError("a worker process was killed; if memory ran out, use fewer") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    """An idle worker leaves Ctrl-C to its parent, and no worker outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _interruptible(job: Callable[[], T]) -> T:
    """A signal ends the job as an exception would, so that it removes its files and stops its programs."""
    before = {
        each: signal.signal(each, signal.default_int_handler) for each in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        return job()
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
