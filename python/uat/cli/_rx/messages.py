"""Sources of messages that are already demodulated. They need no flowgraph, only a thread to read in."""

from __future__ import annotations

import argparse
import contextlib
import threading
from collections.abc import Callable, Iterable, Mapping

from ... import feeds
from ...message import Message
from ...outputs import Hub
from ...radio._stratux import StratuxRadio
from .._command import Stop
from .source import Source

_LARGEST_BATCH = 256


def open_messages(args: argparse.Namespace) -> Source:
    """Open the log, feed or serial radio that the command line names."""
    if args.raw_file is not None:
        return _LogSource(args.raw_file, args.file_throttle)
    return _FeedSource(args) if args.raw_connect else _StratuxSource(args.stratuxv3)


class _MessageSource(Source):
    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        self._hub, self._stop, self._present_time = hub, stop, present_time

    def run(self, each_second: Callable[[], None]) -> None:
        # A daemon, since nothing can interrupt its read of an idle pipe.
        threading.Thread(target=self._pump, daemon=True).start()
        try:
            while not self._stop.wait(1.0):
                each_second()
        finally:
            self._stop.request()
        self._stop.check()

    def _batches(self) -> Iterable[list[Message]]:
        raise NotImplementedError

    def _pump(self) -> None:
        try:
            for batch in self._batches():
                for start in range(0, len(batch), _LARGEST_BATCH):
                    self._hub.write(batch[start : start + _LARGEST_BATCH])
                if self._stop.wait(0):
                    break
        except Exception as error:
            self._stop.request(error)
        self._stop.request()


class _StratuxSource(_MessageSource):
    live = True

    def __init__(self, path: str) -> None:
        self._radio = StratuxRadio(path)

    def statistics(self) -> Mapping[str, float]:
        return {"bad_frames": self._radio.parser.bad_frames}

    def _batches(self) -> Iterable[list[Message]]:
        return self._radio


class _LineSource(_MessageSource):
    def __init__(self, origin: feeds.Log | feeds.Feed) -> None:
        self._lines = origin.lines

    def run(self, each_second: Callable[[], None]) -> None:
        try:
            super().run(each_second)
        finally:
            self._lines.summarise()

    def statistics(self) -> Mapping[str, float]:
        return {"bad_lines": self._lines.bad}


class _LogSource(_LineSource):
    def __init__(self, path: str, throttle: bool) -> None:
        self._log, self._throttle = feeds.Log(path), throttle
        super().__init__(self._log)
        self.live = False if self._log.size is not None and not throttle else None

    def seconds(self) -> float | None:
        return None if self._throttle else self._log.span_s

    def progress(self) -> float | None:
        return self._log.progress

    def _batches(self) -> Iterable[list[Message]]:
        if not self._throttle:
            return self._log
        replay = feeds.paced(self._log, self._stop.wait)
        return ([feeds.stamped(message) if self._present_time else message] for message in replay)


class _FeedSource(_LineSource):
    live = True

    def __init__(self, args: argparse.Namespace) -> None:
        self._feed = feeds.Feed(args.raw_connect, feeds.every(args.reconnect_interval))
        super().__init__(self._feed)

    def run(self, each_second: Callable[[], None]) -> None:
        with contextlib.closing(self._feed):
            super().run(each_second)

    def _batches(self) -> Iterable[list[Message]]:
        return self._feed
