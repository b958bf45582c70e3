"""The blocks that join a flowgraph to the outputs."""

from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gnuradio import gr

from .. import pdu
from .._errors import OutputError
from ..message import Message
from ..outputs import Hub
from ._base import PduBlock

_SMALL_BATCH = 64


class HubFeed(PduBlock[Message]):
    """Hands PDUs to a hub.

    Waking this thread and those of the outputs costs more than the messages do. With `rest_s` it rests
    after a small batch, so that the next is larger.
    """

    def __init__(self, name: str, hub: Hub, producers: int = 1, rest_s: float = 0) -> None:
        super().__init__(name, pdu.to_message, producers=producers)
        self.hub, self._rest_s = hub, rest_s

    def start(self) -> bool:
        # This is the block's own thread. Left as it is, it would pre-empt the receiver for each message.
        with contextlib.suppress(OSError):
            if os.sched_getscheduler(0) == os.SCHED_OTHER:
                os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
        return super().start()

    def handle(self, batch: list[Message]) -> None:
        self.hub.write(batch)
        if self._rest_s and len(batch) < _SMALL_BATCH:
            time.sleep(self._rest_s)


class SampleTap(gr.sync_block):
    """Hands the bytes of one or two streams, sample by sample in turn, to a function."""

    def __init__(
        self,
        item_size: int,
        streams: int,
        write: Callable[[bytes], None],
        on_error: Callable[[Exception], None],
    ) -> None:
        super().__init__(name="sample_tap", in_sig=[(np.uint8, item_size)] * streams, out_sig=None)
        self._write, self._on_error = write, on_error

    def work(self, input_items: Sequence[Any], output_items: Sequence[Any]) -> int:
        try:
            self._write((np.hstack(input_items) if len(input_items) > 1 else input_items[0]).tobytes())
        except OutputError as error:
            self._on_error(error)
        return len(input_items[0])
