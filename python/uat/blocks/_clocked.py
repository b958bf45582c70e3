"""What the transmit blocks share: a clock to send by, and the PDU of a scheduled payload."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import pmt

from .. import pdu
from ..message import SECOND_NS, Message
from ..transmit import Transmission
from ..transmit import _checks as checks
from ..transmit._leap_seconds import LeapSeconds
from ..transmit._timing import LEAD_NS
from ._adjustable import AdjustableBlock

T = TypeVar("T")

LONGEST_RUN_S = 1_800
"""What a modulator can queue of a station that has every data channel."""

_TICK_S = 0.02
_LONGEST_CATCH_UP_S = 60
_TICKS = pmt.intern("ticks")

unix_time = checks.number(0, 2**33)


class ClockedBlock(AdjustableBlock[T]):
    """A block that acts as time passes. Subclasses write `take` and `advance`.

    With the clock ``system``, time is the computer's. With ``messages`` it is whatever the subclass reads
    from its input. With ``free``, ``duration_s`` seconds from ``start_time`` pass at once, and it ends.
    The block's own time runs on through a leap second, as its samples and a radio's clock do.

    Attributes:
        now_ns: the latest time so far, or None.
    """

    def __init__(
        self,
        name: str,
        parse: Callable[[Any], T],
        port: str,
        clock: str,
        start_time: float,
        duration_s: float = 1,
        leap_seconds: Sequence[str] | None = None,
    ) -> None:
        self.clock = checks.named("clock", checks.one_of(["system", "messages", "free"]), clock)
        self.start_ns = int(checks.named("start_time", unix_time, start_time)) * SECOND_NS
        self._duration_s = int(checks.named("duration_s", checks.number(1, LONGEST_RUN_S), duration_s))
        self._leaps, self._message_leaps = LeapSeconds(leap_seconds), LeapSeconds(leap_seconds)
        super().__init__(name, parse, port=port, publishes=True)
        self.now_ns: int | None = None
        self._stopped = threading.Event()
        self.message_port_register_in(_TICKS)
        self.set_msg_handler(_TICKS, self._on_tick)

    def take(self, item: T) -> None:
        """Take one parsed message. A ValueError drops it."""
        raise NotImplementedError

    def advance(self, now_ns: int) -> None:
        """Publish whatever has become due."""
        raise NotImplementedError

    def handle(self, batch: list[T]) -> None:
        for item in batch:
            try:
                self.take(item)
            except ValueError as reason:
                self.drop(reason)

    def observe(self, time_ns: int | None) -> int:
        """Bring the block up to a message's time if that is its clock, and say when the message applies."""
        if self.clock == "system":
            self._read_clock()
        elif self.clock == "messages" and time_ns is not None:
            self._move_to(time_ns)
        elif self.now_ns is None:
            self._move_to(self.start_ns)
        return (self.now_ns or 0) if time_ns is None else time_ns

    def _counted(self, unix_ns: int | None) -> int | None:
        """The block's own time for a Unix time that a message gives."""
        return None if unix_ns is None else self._message_leaps.count_ns(unix_ns)

    def statistics(self) -> dict[str, int]:
        """How many messages were dropped as ``malformed``."""
        return {"malformed": self.malformed}

    def start(self) -> bool:
        self._stopped.clear()
        if self.clock != "messages":
            self._post(_TICKS, pmt.PMT_T)
        if self.clock == "system":
            threading.Thread(target=self._tick_until_stopped, daemon=True).start()
        return super().start()

    def stop(self) -> bool:
        self._stopped.set()
        return super().stop()

    def _read_clock(self) -> None:
        self._move_to(self._leaps.count_ns(time.time_ns()))

    def _move_to(self, time_ns: int) -> None:
        self.now_ns = time_ns if self.clock == "system" else max(time_ns, self.now_ns or 0)
        self.advance(self.now_ns)

    def _tick_until_stopped(self) -> None:
        while not self._stopped.wait(_TICK_S):
            self._post(_TICKS, pmt.PMT_T)

    def _on_tick(self, _: Any) -> None:
        if self._finished:
            return
        if self.clock == "system":
            self._guarded(self._read_clock)
            return
        for elapsed_s in range(self._duration_s):
            self._guarded(self._move_to, self.start_ns + elapsed_s * SECOND_NS)
        self._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    def _post(self, port: Any, message: Any) -> None:
        self.to_basic_block()._post(port, message)


class SecondsBlock(ClockedBlock[T]):
    """A block that sends something in every UTC second. Subclasses write `take`, `due_ns` and `build`.

    Attributes:
        second: the next one to be built, once there is a time.
        time_marks: whether an empty PDU follows each second, which lets a modulator fill it with silence.
    """

    second: int | None = None
    time_marks = False

    def due_ns(self, second: int, now_ns: int) -> int:
        """When a second's messages are to be made."""
        raise NotImplementedError

    def build(self, second: int) -> list[Transmission]:
        raise NotImplementedError

    def advance(self, now_ns: int) -> None:
        is_live = self.clock == "system"
        current = now_ns // SECOND_NS
        if self.second is None or abs(current - self.second) > _LONGEST_CATCH_UP_S:
            self.second = (now_ns + LEAD_NS) // SECOND_NS + 1 if is_live else current
        elif is_live:
            self.second = max(self.second, current)  # after a stall, what was missed is too late
        while self.due_ns(self.second, now_ns) <= now_ns:
            self.send_second(self.second)

    def finish(self) -> None:
        if self.second is not None and self.second * SECOND_NS <= (self.now_ns or 0):
            self.send_second(self.second)

    def send_second(self, second: int) -> None:
        self.second = second + 1
        offset_ns = 0
        for sent in self.build(second):
            offset_ns = sent.offset_ns
            self.publish(pdu.pack(keys_of(sent), sent.payload))
        if self.time_marks:
            self.publish(pdu.pack({"tx_time": self.second * SECOND_NS + min(offset_ns, 0)}, b""))


def keys_of(sent: Transmission) -> dict[str, Any]:
    """A PDU's keys for a payload's place in the frame, from which a scheduler makes ``tx_time``."""
    return {
        "kind": Message(sent.payload).kind,
        "second": sent.second,
        "mso": sent.mso,
        "antenna": sent.antenna,
        "offset_ns": sent.offset_ns or None,
    }


def unpack(message: Any) -> tuple[dict[str, Any], bytes]:
    """The keys and bytes of a PDU, or of a bare dictionary."""
    return pdu.unpack(pmt.cons(message, pmt.make_u8vector(0, 0)) if pmt.is_dict(message) else message)


def time_of(keys: dict[str, Any]) -> int | None:
    """Take out the key ``time``: Unix seconds, or UHD's pair of whole and fractional seconds."""
    given = keys.pop("time", None)
    if given is None:
        return None
    parts = given if isinstance(given, tuple) and len(given) == 2 else (given,)
    return sum(round(checks.named("time", unix_time, part) * 10**6) * 1000 for part in parts)
