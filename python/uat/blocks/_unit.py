"""The first stage of ``transceiver``: samples, tags and messages to and from the airborne unit."""

from __future__ import annotations

import functools
import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .. import _native, _phy, pdu
from ..airborne._status import Status
from ..airborne._unit import LEAST_LEAD_NS, MOMENTARY_NS, Step, Unit
from ..message import SECOND_NS, Message
from ..transmit import _checks as checks
from ._adjustable import adjustable
from ._aircraft import AircraftParameters, State
from ._base import note_malformed
from ._clocked import keys_of, unpack

OUTPUTS = ("pdus", "ownship", "status", "switch")
INPUTS = ("state", "time_marks", "async_msgs")

_RX_TIME = pmt.intern("rx_time")
_LONGEST_PIECE_S = 0.02
"""What the unit takes at once. It comes off the time by which a burst is made ahead."""
_SILENCE_STEP_NS = LEAST_LEAD_NS // 3
_MOST_REPORTS_WAITING = 65_536
_REST_S = 0.005
_WATCH_S = 0.25

_log = logging.getLogger(__name__)


class UnitBlock(AircraftParameters, gr.sync_block):
    """See ``transceiver``. The output ``bursts`` has the payloads to send.

    Args:
        start_ns: the time of the first sample, or None for a radio, whose tags give it.

    Attributes:
        listeners: are given each step, and may use the unit meanwhile.
        on_error: is given whatever ends the block. By default that is logged.
    """

    def __init__(
        self,
        unit: Unit,
        start_ns: int | None,
        call_sign: str | None,
        squawk: str | None,
        state: Mapping[str, Any] | None,
        standby: bool,
    ) -> None:
        self.unit = unit
        self._board(unit.aircraft, call_sign, squawk, state)
        self._stand_by(standby)
        super().__init__(name="transceiver", in_sig=[np.complex64] * len(unit.receivers), out_sig=None)
        self.listeners: list[Callable[[Step], object]] = []
        self.on_error: Callable[[Exception], None] = lambda error: _log.error("transceiver: %s", error)
        self._is_live = start_ns is None
        self._origin = (0, start_ns or 0)
        """A sample's number and its time."""
        self._silent_until_ns = 0
        self._waiting: deque[Message] = deque(maxlen=_MOST_REPORTS_WAITING)
        self._malformed = self._dropped = 0
        self._governor, self._work_limit = _phy.LoadGovernor(), 1.0
        self._announced: Status | None = None
        self._worked_ns = self._delivered_ns = 0
        self._stopped = threading.Event()
        self._ports = {name: pmt.intern(name) for name in (*OUTPUTS, "bursts")}
        for port in self._ports.values():
            self.message_port_register_out(port)
        for name, handler in zip(INPUTS, (self._on_state, self._on_time_mark, self._on_radio), strict=True):
            self.message_port_register_in(pmt.intern(name))
            self.set_msg_handler(pmt.intern(name), handler)

    @adjustable
    def _stand_by(self, standby: bool) -> None:
        self.unit.standby = checks.named("standby", checks.flag, standby)

    def statistics(self) -> dict[str, float]:
        own = {
            "malformed": self._malformed,
            "dropped_messages": self._dropped,
            "work_limit": self._work_limit,
        }
        with self._lock:
            return self.unit.statistics() | own

    def start(self) -> bool:
        self._worked_ns = self._delivered_ns = time.monotonic_ns()
        if self._is_live:
            self._stopped = threading.Event()
            threading.Thread(target=self._watch, args=[self._stopped], daemon=True).start()
        else:
            self._allow_silence(self._time_ns(0))  # or a flowgraph that feeds this back would never start
        return True

    def stop(self) -> bool:
        self._stopped.set()
        return True

    def work(self, input_items: Sequence[Any], output_items: Sequence[Any]) -> int:
        try:
            if not (self._deliver() or self._is_live):
                time.sleep(_REST_S)
                return 0
            first, most = self.nitems_read(0), int(_LONGEST_PIECE_S * self.unit.sample_rate)
            count = self._read_times(first, min(len(input_items[0]), most))
            with self._lock:
                self._worked_ns = time.monotonic_ns()
                self._pass_on(self.unit.receive(self._time_ns(first), [each[:count] for each in input_items]))
            if self._is_live:
                self._shed_work(count)
            else:
                self._allow_silence(self._time_ns(first + count))
            return count
        except Exception as error:  # which would otherwise end the whole process
            self.on_error(error)
            return int(gr.WORK_DONE)

    def _time_ns(self, sample: int) -> int:
        first, time_ns = self._origin
        return time_ns + round((sample - first) * SECOND_NS / self.unit.sample_rate)

    def _read_times(self, first: int, count: int) -> int:
        """Follow a tag on the first sample, and say how many of the samples come before the next."""
        for tag in self.get_tags_in_range(0, first, first + count, _RX_TIME) if self._is_live else ():
            if tag.offset > first:
                count = min(count, tag.offset - first)
                continue
            try:
                self._origin = first, unpack(pdu.pack({"rx_time": tag.value}, b""))[0]["rx_time"]
            except ValueError as reason:
                self._drop(reason)
        return count

    def _shed_work(self, count: int) -> None:
        """If the receivers fell behind, the bursts would be made too late."""
        spent_s = (time.monotonic_ns() - self._worked_ns) / SECOND_NS
        self._work_limit = self._governor.update(count / self.unit.sample_rate, spent_s)
        for receiver in self.unit.receivers:
            receiver.set_work_limit(self._work_limit)

    def _allow_silence(self, now_ns: int) -> None:
        """Let the modulator run on to where the next burst could be."""
        if now_ns + _SILENCE_STEP_NS >= self._silent_until_ns:
            self._silent_until_ns = now_ns + 2 * _SILENCE_STEP_NS
            self._publish("bursts", pdu.pack({"tx_time": self._silent_until_ns}, b""))

    def _pass_on(self, step: Step) -> None:
        for burst in step.bursts:
            keys, payload = keys_of(burst.sent), burst.sent.payload
            self._publish("bursts", pdu.pack(keys | {"tx_time": burst.time_ns}, payload))
            self._publish(
                "ownship", pdu.pack(keys | {"ownship": True, "rx_time": burst.report.time_ns}, payload)
            )
        for switch in step.switches:
            self._publish("switch", pdu.pack({"antenna": switch.antenna, "tx_time": switch.time_ns}, b""))
        self._dropped += max(len(self._waiting) + len(step.reports) - _MOST_REPORTS_WAITING, 0)
        self._waiting += step.reports
        self._deliver()
        self.unit.is_unheeded = self._is_live and self._worked_ns - self._delivered_ns > MOMENTARY_NS
        for listener in self.listeners:
            listener(step)
        if (status := self.unit.status) != self._announced:
            self._announced = status
            self._publish("status", pdu.pack(status.keys(), b""))

    def _deliver(self) -> bool:
        """Publish the reports that wait, unless a subscriber is far behind."""
        if self._waiting and not _native.has_room(self.to_basic_block()):
            return False
        while self._waiting:
            self._publish("pdus", pdu.from_message(self._waiting.popleft()))
        self._delivered_ns = time.monotonic_ns()
        return True

    def _publish(self, port: str, message: Any) -> None:
        self.gateway.message_port_pub(self._ports[port], message)

    def _watch(self, stopped: threading.Event) -> None:
        while not stopped.wait(_WATCH_S):
            with self._lock:
                if (waited_ns := time.monotonic_ns() - self._worked_ns) > MOMENTARY_NS:
                    self.unit.starve(waited_ns)
                    self._pass_on(Step([], [], []))

    def _drop(self, reason: object) -> None:
        self._malformed += 1
        note_malformed(self.name(), self._malformed, reason)

    @staticmethod
    def _handler(take: Callable[[Any, Any], None]) -> Callable[[Any, Any], None]:
        @functools.wraps(take)
        def handle(self: UnitBlock, message: Any) -> None:
            try:
                with self._lock:
                    take(self, message)
            except ValueError as reason:
                self._drop(reason)

        return handle

    @_handler
    def _on_state(self, message: Any) -> None:
        state = State.of(unpack(message)[0])
        self.unit.update(state.time_ns, **state.inputs)

    @_handler
    def _on_time_mark(self, message: Any) -> None:
        keys, _ = unpack(message)
        if "rx_time" not in keys:
            raise ValueError("a time mark needs an rx_time")
        self.unit.mark_time(keys["rx_time"])

    @_handler
    def _on_radio(self, message: Any) -> None:
        """gr-uhd sends ``uhd_async_msg`` paired with a dictionary, whose ``event_code`` lists symbols."""
        if not (pmt.is_pair(message) and pmt.is_dict(pmt.cdr(message))):
            raise ValueError("it is not from a USRP Sink")
        events = pmt.dict_ref(pmt.cdr(message), pmt.intern("event_code"), pmt.PMT_NIL)
        self.unit.acknowledge(pmt.list_has(events, pmt.intern("burst_ack")))
