"""A SigMF recording of what the receiver is given, with an annotation for each message."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..message import Message
from ..recordings import SigmfWriter
from ._pace import Pace
from ._protocol import Batch, Output, Tick
from ._spooler import Spooler

_BACKLOG_BYTES = 32 << 20
_ANNOTATION_BYTES = 1000


class RecorderOutput(Output):
    """When the disk is 32 MB behind a live source, samples are left as zero bytes, so the rest stay put."""

    def __init__(self, writer: SigmfWriter, pace: Pace, bytes_per_s: float) -> None:
        self._writer, self._pace, self._bytes_per_s = writer, pace, bytes_per_s
        self._spooler = Spooler(str(writer.data_path), pace, _BACKLOG_BYTES)
        self._position = self._steps_ns = 0
        self._was_set = False  # the clock, since the last message

    def write_samples(self, data: bytes) -> None:
        """Take the next stored samples, on any one thread."""
        self._pace.observe_signal(self._position / self._bytes_per_s)  # there may be no message to judge by
        if not self._spooler.submit(partial(self._writer.write, data, self._position), len(data)):
            self.dropped += 1
        self._position += len(data)
        self._spooler.catch_up()

    def write(self, batch: Batch) -> None:
        size = _ANNOTATION_BYTES * len(batch.messages)
        if not self._spooler.submit(partial(self._annotate, batch.messages, self._was_set), size):
            self.dropped += len(batch.messages)
        else:
            self._was_set = False

    def tick(self, tick: Tick) -> None:
        self._spooler.check()
        if self._steps_ns != (steps_ns := tick.now_ns - tick.steady_ns):
            self._steps_ns, self._was_set = steps_ns, True

    def close(self) -> None:
        with self._writer:
            self._spooler.close()

    def _annotate(self, messages: Sequence[Message], redates: bool) -> None:
        """A clock is set in order to be right, so the recording is then dated afresh."""
        redates |= self._writer.start_ns is None
        for message in messages:
            if message.stream_ns is None:
                continue
            if message.time_ns and message.time_source != "stream" and redates:
                self._writer.start_ns, redates = max(message.time_ns - message.stream_ns, 0), False
            self._writer.annotate(message)
