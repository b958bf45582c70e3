"""What every Python block with a PDU input has in common."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

import pmt
from gnuradio import gr

from .. import pdu

PDUS = pmt.intern("pdus")
_SYSTEM = pmt.intern("system")
_LARGEST_BATCH = 256

_log = logging.getLogger(__name__)
T = TypeVar("T")


def note_malformed(block: str, count: int, reason: object) -> None:
    """Log a dropped message, if its number is a power of ten."""
    if str(count).rstrip("0") == "1":
        _log.warning("%s: dropped a malformed message (%d so far): %s", block, count, reason)


class PduBlock(gr.basic_block, Generic[T]):
    """A block that takes whatever is queued on its input port as one batch.

    Subclasses write `handle`, and perhaps `finish`. Every message that was sent is handled before the
    flowgraph ends.

    Args:
        parse: turns a PMT into what `handle` takes. A ValueError drops that one message.
        port: the name of the input.
        publishes: whether there is an output named ``pdus``, for `publish`.
        producers: how many blocks feed the input. GNU Radio would stop with the first of them to end.

    Attributes:
        malformed: messages dropped so far.
        error: what `handle` or `finish` raised. The block discards its input from then on.
        on_error: called with that exception on the block's thread. By default it is logged.
    """

    def __init__(
        self,
        name: str,
        parse: Callable[[Any], T],
        *,
        port: str = "pdus",
        publishes: bool = False,
        producers: int = 1,
    ) -> None:
        if producers < 1:
            raise ValueError(f"producers must be at least 1, not {producers}")
        super().__init__(name=name, in_sig=None, out_sig=None)
        self.malformed = 0
        self.error: Exception | None = None
        self.on_error: Callable[[Exception], None] = lambda error: _log.error("%s: %s", name, error)
        self._parse = parse
        self._port = pmt.intern(port)
        self._producers = producers
        self._producers_done = 0
        self._finished = False
        self.message_port_register_in(self._port)
        self.set_msg_handler(self._port, self._on_message)
        self.set_msg_handler(_SYSTEM, self._on_system)
        if publishes:
            self.message_port_register_out(PDUS)

    def handle(self, batch: list[T]) -> None:
        """Take one or more parsed messages, oldest first."""
        raise NotImplementedError

    def finish(self) -> None:
        """Called once after the last batch. What it publishes arrives, unless the graph was stopped."""

    def publish(self, message: Any) -> None:
        """Send a PDU from the ``pdus`` output."""
        self.gateway.message_port_pub(PDUS, message)

    def drop(self, reason: object) -> None:
        """Count a message that cannot be used. The first, tenth, hundredth and so on are logged."""
        self.malformed += 1
        note_malformed(self.name(), self.malformed, reason)

    def drain(self) -> None:
        """Handle what is still queued. Producers may send more as they stop, after this block has."""
        while self.gateway.nmsgs(self._port):
            self._on_message(self.gateway.delete_head_nowait(self._port))

    def start(self) -> bool:
        """Called by the scheduler."""
        self._producers_done = 0
        self._finished = False
        return True

    def stop(self) -> bool:
        """Called by the scheduler."""
        self._end()
        return True

    def _on_message(self, first: Any) -> None:
        if batch := self._take(first):
            self._guarded(self.handle, batch)

    def _take(self, first: Any) -> list[T]:
        if self._parse is pdu.to_message:  # the same, ten times as fast
            messages, faults = pdu.take_messages(self.gateway, self._port, first, _LARGEST_BATCH)
            for fault in faults:
                self.drop(fault)
            return cast(list[T], messages)
        take, port = self.gateway.delete_head_nowait, self._port
        waiting = min(self.gateway.nmsgs(port), _LARGEST_BATCH - 1)
        batch = []
        for message in [first, *[take(port) for _ in range(waiting)]]:
            try:
                batch.append(self._parse(message))
            except ValueError as reason:
                self.drop(reason)
        return batch

    def _on_system(self, message: Any) -> None:
        self._producers_done += 1
        if self._producers_done >= self._producers:
            self._end()
            self.gateway.system_handler(message)

    def _end(self) -> None:
        self.drain()
        if not self._finished:
            self._finished = True
            self._guarded(self.finish)

    def _guarded(self, method: Callable[..., None], *arguments: object) -> None:
        # An exception that reached the scheduler would end this thread alone, and its producers would wait
        # for it for ever.
        if self.error is None:
            try:
                method(*arguments)
            except Exception as error:
                self.error = error
                self.on_error(error)
