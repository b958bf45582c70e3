"""Running a flowgraph whose radio may fail to start, or refuse to stop."""

from __future__ import annotations

import contextlib
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from typing import Any

stuck: list[Any] = []
"""Graphs that would not stop. Their destructors would wait for ever, so the process must end without them."""


@contextlib.contextmanager
def running(
    graph: Any, on_end: Callable[[Exception | None], object], patience_s: float | None = None
) -> Iterator[None]:
    """Run a top block meanwhile. If it ends or fails, `on_end` is told from another thread.

    Some drivers cannot be stopped: after `patience_s` the graph is left running, and listed in `stuck`.
    """
    started = threading.Event()

    # Neither is done on the caller's thread: if a driver's start() throws, the graph's never returns.
    def run() -> None:
        from gnuradio import gr

        try:
            with _writable_home():
                graph.start()
            started.set()
            gr.top_block_wait_unlocked(graph._impl)  # graph.wait() would wake ten times a second
        except Exception as error:
            on_end(error)
        else:
            on_end(None)

    def halt() -> None:
        while runner.is_alive() and not started.wait(0.05):
            pass
        graph.stop()
        runner.join()

    runner, halter = (threading.Thread(target=target, daemon=True) for target in (run, halt))
    runner.start()
    try:
        yield
    finally:
        halter.start()
        halter.join(patience_s)
        if halter.is_alive():
            stuck.append(graph)


@contextlib.contextmanager
def _writable_home() -> Iterator[None]:
    """GNU Radio fails to start a graph unless it can make this directory, and a service has no home."""
    home = os.environ.get("HOME", "/tmp")
    directory = os.path.join(home, ".gnuradio", "prefs")
    if os.path.isdir(home):
        with contextlib.suppress(OSError):
            os.makedirs(directory, exist_ok=True)
    if os.path.isdir(directory):
        yield
        return
    with tempfile.TemporaryDirectory() as os.environ["HOME"]:
        try:
            yield
        finally:
            os.environ["HOME"] = home
