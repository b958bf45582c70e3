"""A whole airborne unit: it sends, receives, and watches itself."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from gnuradio import gr

from .. import _native
from ..airborne._unit import Unit
from ..message import SECOND_NS
from ..transmit import _checks as checks
from ._adjustable import delegates
from ._clocked import unix_time
from ._transmit_chain import output_signature
from ._unit import INPUTS, OUTPUTS, UnitBlock


@delegates("_modulator", "amplitude")
@delegates("_core", "call_sign", "squawk", "state", "standby")
class transceiver(gr.hier_block2):
    """An ADS-B transmitter and its receivers, which all keep the time of the received samples.

    Input 0 is the complex samples of the top antenna, or of the only receiver. With ``dual`` diversity
    input 1 is those of the bottom one. Output 0 is the samples to send, each burst tagged ``antenna``.
    978 MHz is a safety-of-life channel: they belong in a file, a simulation, or a radio on a cable.

    Message inputs:
        state: as for ``frame_builder``.
        time_marks: dictionaries whose ``rx_time`` is the radio's time at a pulse that began a UTC second.
        async_msgs: from a USRP Sink, for the broadcast monitor.

    Message outputs:
        pdus: what others sent, as ``receiver`` gives it.
        ownship: as for ``frame_builder``.
        status: at the start and at each change, the flags ``failed``, ``transmitter_failed``,
            ``receiver_failed``, ``position_lost`` and ``utc_lost``, and a ``text`` for the crew.
        switch: with ``switched`` diversity, the ``antenna`` that the receiver is to have from ``tx_time`` on.

    ``amplitude``, ``call_sign``, ``squawk``, ``state`` and ``standby`` have setters.

    Args:
        mode: ``continuous`` is for simulations: both streams begin at ``start_time``, and the output may be
            fed back to the input. ``bursts`` is for a USRP, whose ``rx_time`` tags give the time.
        diversity: ``single``, ``switched`` or ``dual``. By default it is that of the equipment class.
        coupled: whether every burst reaches the input. If not, the monitor needs ``async_msgs``.
        standby: it only receives.
        address: as for ``frame_builder``, but all zeros or all ones is a failure rather than an error.
        channel_offset_hz: as for ``receiver``.
        sample_rate, amplitude, length_tag, suppression: as for ``transmitter``, and so are the rest.
    """

    def __init__(
        self,
        sample_rate: float = 2_083_334,
        mode: str = "continuous",
        start_time: float = 0,
        address: int | str | None = "F00001",
        equipment_class: str = "A1H",
        category: int | str = "light",
        call_sign: str | None = None,
        squawk: str | None = "1200",
        state: Mapping[str, Any] | None = None,
        diversity: str | None = None,
        coupled: bool = True,
        standby: bool = False,
        amplitude: float = 0.7,
        length_tag: str = "",
        suppression: bool = False,
        channel_offset_hz: float = 0,
        leap_seconds: Sequence[str] | None = None,
        **installation: Any,
    ) -> None:
        mode = checks.named("mode", checks.one_of(["continuous", "bursts"]), mode)
        start_ns = round(checks.named("start_time", unix_time, start_time) * 10**6) * (SECOND_NS // 10**6)
        settings = {"address": address, "equipment_class": equipment_class, "category": category}
        unit = Unit(settings | installation, sample_rate, channel_offset_hz, diversity, coupled, leap_seconds)
        self._core = UnitBlock(
            unit, None if mode == "bursts" else start_ns, call_sign, squawk, state, standby
        )
        self._encoder = _native.rs_encoder()
        self._modulator = _native.cpfsk_mod(sample_rate, mode, amplitude, start_ns, length_tag)
        inputs, outputs = len(unit.receivers), output_signature(suppression)
        super().__init__("transceiver", gr.io_signature(inputs, inputs, gr.sizeof_gr_complex), outputs)

        for stream in range(inputs):
            self.connect((self, stream), (self._core, stream))
        for stream in range(outputs.max_streams()):
            self.connect((self._modulator, stream), (self, stream))
        self.msg_connect(self._core, "bursts", self._encoder, "pdus")
        self.msg_connect(self._encoder, "pdus", self._modulator, "pdus")
        for port in INPUTS:
            self.message_port_register_hier_in(port)
            self.msg_connect(self, port, self._core, port)
        for port in OUTPUTS:
            self.message_port_register_hier_out(port)
            self.msg_connect(self._core, port, self, port)

    def statistics(self) -> dict[str, float]:
        """Those of the top antenna's receiver, with the counts that docs/transceiver.md lists."""
        return self._core.statistics()
