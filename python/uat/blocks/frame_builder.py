"""An aircraft's state in, its ADS-B payloads out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pmt

from .. import pdu, uplink
from .._grid import mso_time_ns
from ..message import SECOND_NS, Message
from ..transmit import FrameBuilder, Installation, Transmission
from ..transmit._inputs import DEFAULTS, changes, checked
from ..transmit._route import SteadyFlight
from ..transmit._timing import FIRST_ADSB_MSO
from ._adjustable import adjustable
from ._clocked import LEAD_NS, SecondsBlock, keys_of, time_of, unpack

_OWNSHIP, _UPLINKS = pmt.intern("ownship"), pmt.intern("uplinks")


class _State(NamedTuple):
    time_ns: int | None
    inputs: dict[str, Any]


class frame_builder(SecondsBlock[_State]):
    """Makes the payload that an aircraft or a vehicle sends in each second (Doc 9861 I.2.1, I.3.1, II.3).

    Input ``state``: dictionaries of inputs, perhaps with the ``time`` at which they were true. Input
    ``uplinks``: a receiver's PDUs, for the uplink feedback and for timing without UTC.

    Output ``pdus``: payloads with ``kind``, ``second``, ``mso`` and ``antenna``. The MSO is foreseen here
    because the payload depends on it. Output ``ownship``: the same payloads as a receiver would report
    them, with ``ownship`` true.

    ``call_sign``, ``squawk`` and ``state`` have setters. ``set_state`` applies only what differs from the
    state before, so a new speed does not put the aircraft back at its start.

    Args:
        address: six hexadecimal digits or a number. ``None`` always uses a self-assigned address.
        state: inputs that hold until a message replaces them. A position moves on with the velocity.
        clock: ``system`` sends in real time. ``messages`` follows each state's ``time``, or counts a second
            for each from ``start_time``. ``free`` makes ``duration_s`` seconds at once, and ends.
        leap_seconds: as for `transmit.FrameBuilder`.
        installation: the other fields of `transmit.Installation`.
    """

    def __init__(
        self,
        address: int | str | None = "F00001",
        equipment_class: str = "A1H",
        category: int | str = "light",
        call_sign: str | None = None,
        squawk: str | None = "1200",
        state: Mapping[str, Any] | None = None,
        clock: str = "system",
        start_time: float = 0,
        duration_s: float = 10,
        leap_seconds: Sequence[str] | None = None,
        **installation: Any,
    ) -> None:
        settings: dict[str, Any] = {"address": address, "category": category, **installation}
        self._builder = FrameBuilder(Installation(equipment_class=equipment_class, **settings), leap_seconds)
        self._flight = SteadyFlight()
        self._standing: dict[str, Any] = {}
        self._hold_call_sign(call_sign)
        self._hold_squawk(squawk)
        self._hold_state(state)
        super().__init__("frame_builder", _parse_state, "state", clock, start_time, duration_s, leap_seconds)
        self._flown: int | None = None
        self.message_port_register_in(_UPLINKS)
        self.set_msg_handler(_UPLINKS, self._on_uplink)
        self.message_port_register_out(_OWNSHIP)

    @adjustable
    def _hold_call_sign(self, call_sign: str | None) -> None:
        self._builder.hold(call_sign=call_sign or None)

    @adjustable
    def _hold_squawk(self, squawk: str | None) -> None:
        self._builder.hold(squawk=squawk or None)

    @adjustable
    def _hold_state(self, state: Mapping[str, Any] | None) -> None:
        unless_given = DEFAULTS | {"call_sign": self.call_sign() or None, "squawk": self.squawk() or None}
        standing = checked(state or {})
        changed = checked(changes(unless_given | self._standing, unless_given | standing))
        self._builder.hold(**changed)
        self._flight.hold(changed)
        self._standing = standing

    def take(self, item: _State) -> None:
        time_ns = self.counted(item.time_ns)
        if time_ns is None and self.clock == "messages" and self.now_ns is not None:
            time_ns = self.now_ns + SECOND_NS
        time_ns = self.observe(time_ns)
        self._flight.steer(item.inputs)
        self._builder.update(time_ns, **item.inputs)

    def due_ns(self, second: int, now_ns: int) -> int:
        earliest_ns = second * SECOND_NS + mso_time_ns(FIRST_ADSB_MSO) - LEAD_NS
        if now_ns < earliest_ns:
            return earliest_ns
        self._fly(second)
        return self._builder.plan(second) - LEAD_NS

    def build(self, second: int) -> list[Transmission]:
        self._fly(second)
        sent = self._builder.build(second)
        report = keys_of(sent) | {"ownship": True, "rx_time": sent.time_ns}
        self.gateway.message_port_pub(_OWNSHIP, pdu.pack(report, sent.payload))
        return [sent]

    def _fly(self, second: int) -> None:
        if second != self._flown:
            self._builder.update(second * SECOND_NS, **self._flight.inputs(second))
            self._flown = second

    def _on_uplink(self, message: Any) -> None:
        try:
            self._guarded(self._hear, pdu.to_message(message))
        except ValueError as reason:
            self.drop(reason)

    def _hear(self, message: Message) -> None:
        if message.kind == "uplink" and message.time_ns is not None:
            header = uplink.decode(message.payload)
            self._builder.hear_uplink(message.time_ns, header.slot_id + 1, header.utc_coupled)


def _parse_state(message: Any) -> _State:
    keys, _ = unpack(message)
    time_ns = time_of(keys)
    return _State(time_ns, checked(keys))
