"""The part of ``usrp`` that deals in messages."""

from __future__ import annotations

import logging
import threading
from collections import Counter
from typing import Any

import pmt
from gnuradio import gr

from .. import pdu
from .._errors import one_line
from ..radio._duplex import Duplex
from ..transmit import _checks as checks
from ._base import note_malformed
from ._clocked import unpack

INPUTS = ("switch", "status")
OUTPUTS = ("time_marks", "async_msgs")

_POLL_S = 0.4  # so that no pulse is missed
_SAME_BURST_S = 0.005  # an X3x0 complains of each packet
_OUTCOMES = {"burst_ack": "sent", "time_error": "late"}  # anything else broke a burst off
_COMPLAINTS = {
    "late": "a burst missed its time, and was not sent",
    "underflows": "a burst broke off, because its samples did not reach the radio in time",
}

_log = logging.getLogger(__name__)


class UsrpControl(gr.basic_block):
    """The input ``reports`` is for the USRP sink's ``async_msgs``.

    Attributes:
        counts: of bursts ``sent``, ``late`` and broken off by ``underflows``, and of ``malformed`` messages.
    """

    def __init__(self, duplex: Duplex) -> None:
        super().__init__("usrp", None, None)
        self.counts: Counter[str] = Counter(sent=0, late=0, underflows=0, malformed=0)
        self._clock, self._pins = duplex.clock, duplex.pins
        self._reported_at_s: dict[str, float] = {}
        handlers = {"switch": self._on_switch, "status": self._on_status, "reports": self._on_report}
        for port, handler in handlers.items():
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), handler)
        for port in OUTPUTS:
            self.message_port_register_out(pmt.intern(port))

    def count(self, outcome: str) -> None:
        self.counts[outcome] += 1
        if outcome in _COMPLAINTS and self.counts[outcome].bit_count() == 1:  # ever more seldom
            _log.warning("%s (%d so far)", _COMPLAINTS[outcome], self.counts[outcome])

    def start(self) -> bool:
        self._pins.start()
        self._stopped = threading.Event()
        self._watcher = threading.Thread(target=self._watch_pulses, daemon=True)
        self._watcher.start()
        return True

    def stop(self) -> bool:
        self._stopped.set()
        self._watcher.join()
        self._pins.stop()
        return True

    def _watch_pulses(self) -> None:
        previous_ns = None
        try:
            while not self._stopped.wait(_POLL_S):
                if (pulse_ns := self._clock.last_pulse_ns()) not in (None, previous_ns):
                    self.message_port_pub(pmt.intern("time_marks"), pdu.pack({"rx_time": pulse_ns}, b""))
                    previous_ns = pulse_ns
        except RuntimeError as error:
            _log.error("the radio's clock can be read no more: %s", one_line(error))

    def _on_switch(self, message: Any) -> None:
        try:
            keys, _ = unpack(message)
            antenna = checks.named("antenna", checks.one_of(["top", "bottom"]), keys.get("antenna"))
            if "tx_time" not in keys:
                raise ValueError("a switch of antennas needs a tx_time")
            self._pins.listen(antenna, keys["tx_time"])
        except ValueError as reason:
            self._drop(reason)

    def _on_status(self, message: Any) -> None:
        try:
            self._pins.show_failure(checks.named("failed", checks.flag, unpack(message)[0].get("failed")))
        except ValueError as reason:
            self._drop(reason)

    def _on_report(self, message: Any) -> None:
        def field(key: str) -> Any:
            return pmt.dict_ref(pmt.cdr(message), pmt.intern(key), pmt.PMT_NIL)

        if pmt.to_uint64(field("channel")):  # both channels tell of the same burst
            return
        outcome = _OUTCOMES.get(str(pmt.car(field("event_code"))), "underflows")
        if outcome != "sent" and pmt.is_pair(when := field("time_spec")):
            time_s = pmt.to_long(pmt.car(when)) + pmt.to_double(pmt.cdr(when))
            previous_s, self._reported_at_s[outcome] = self._reported_at_s.get(outcome, 0), time_s
            if abs(time_s - previous_s) < _SAME_BURST_S:
                return
        self.count(outcome)
        self.message_port_pub(pmt.intern("async_msgs"), message)

    def _drop(self, reason: object) -> None:
        self.count("malformed")
        note_malformed(self.name(), self.counts["malformed"], reason)
