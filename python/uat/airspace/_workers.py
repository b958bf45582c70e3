"""Spreads jobs over the processor's cores."""

from __future__ import annotations

import contextlib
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
_GIVE_UP = signal.SIGUSR1

# Each worker has its own.
_unwanted = threading.Event()
_working = threading.Lock()


def in_order(jobs: Iterable[Callable[[], T]], workers: int | None = None) -> Iterator[T]:
    """The jobs' results. Only a few jobs are taken ahead, so they may be many and large."""
    workers = workers or len(os.sched_getaffinity(0))
    if workers == 1:
        yield from (job() for job in jobs)
        return
    lifeline = os.pipe()
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(workers, context, initializer=_prepare, initargs=lifeline)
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
        for end in lifeline:
            os.close(end)
        pool.shutdown(cancel_futures=True)


def _prepare(read_end: int, write_end: int) -> None:
    """A worker leaves Ctrl-C to its parent, and gives up its work when the parent's end of a pipe closes."""
    os.close(write_end)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(_GIVE_UP, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_follow_parent, args=(read_end,), daemon=True).start()


def _follow_parent(read_end: int) -> None:
    os.read(read_end, 1)
    _unwanted.set()
    os.kill(os.getpid(), _GIVE_UP)
    if parent := multiprocessing.parent_process():
        parent.join()
        with _working:
            os._exit(1)


def _interruptible(job: Callable[[], T]) -> T:
    """A signal ends the job as an exception would, so that it removes its files and stops its programs."""
    with _working, contextlib.ExitStack() as handlers:
        for number in (_GIVE_UP, signal.SIGTERM):
            handlers.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        if _unwanted.is_set():
            raise KeyboardInterrupt
        return job()
