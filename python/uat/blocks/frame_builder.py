"""An aircraft's state in, its ADS-B payloads out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pmt

from .. import pdu, uplink
from ..message import SECOND_NS, Message
from ..transmit import FrameBuilder, Installation, Transmission
from ..transmit._aircraft import Aircraft
from ._aircraft import AircraftParameters, State
from ._clocked import SecondsBlock, keys_of, unpack

_OWNSHIP, _UPLINKS = pmt.intern("ownship"), pmt.intern("uplinks")


class frame_builder(AircraftParameters, SecondsBlock[State]):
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
        builder = FrameBuilder(Installation(equipment_class=equipment_class, **settings), leap_seconds)
        self._board(Aircraft(builder), call_sign, squawk, state)
        super().__init__("frame_builder", _parse_state, "state", clock, start_time, duration_s, leap_seconds)
        self.message_port_register_in(_UPLINKS)
        self.set_msg_handler(_UPLINKS, self._on_uplink)
        self.message_port_register_out(_OWNSHIP)

    def take(self, item: State) -> None:
        time_ns = self._counted(item.time_ns)
        if time_ns is None and self.clock == "messages" and self.now_ns is not None:
            time_ns = self.now_ns + SECOND_NS
        self._aircraft.update(self.observe(time_ns), **item.inputs)

    def due_ns(self, second: int, now_ns: int) -> int:
        return self._aircraft.due_ns(second, now_ns)

    def build(self, second: int) -> list[Transmission]:
        sent = self._aircraft.build(second)
        report = keys_of(sent) | {"ownship": True, "rx_time": sent.time_ns}
        self.gateway.message_port_pub(_OWNSHIP, pdu.pack(report, sent.payload))
        return [sent]

    def _on_uplink(self, message: Any) -> None:
        try:
            self._guarded(self._hear, pdu.to_message(message))
        except ValueError as reason:
            self.drop(reason)

    def _hear(self, message: Message) -> None:
        if message.kind == "uplink" and message.time_ns is not None:
            header = uplink.decode(message.payload)
            self._aircraft.builder.hear_uplink(message.time_ns, header.slot_id + 1, header.utc_coupled)


def _parse_state(message: Any) -> State:
    return State.of(unpack(message)[0])
