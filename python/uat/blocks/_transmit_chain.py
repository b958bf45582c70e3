"""What ``transmitter`` and ``ground_station`` share: everything from payloads to samples."""

from __future__ import annotations

import itertools
from typing import Any

import pmt
from gnuradio import gr

from .. import _native
from ._adjustable import delegates
from ._clocked import SecondsBlock
from .mso_scheduler import mso_scheduler


def output_signature(suppression: bool) -> Any:
    """A modulator's samples, and perhaps its suppression signal."""
    sizes = [gr.sizeof_gr_complex, gr.sizeof_char][: 1 + bool(suppression)]
    return gr.io_signature.makev(len(sizes), len(sizes), sizes)


@delegates("modulator", "amplitude")
class TransmitChain(gr.hier_block2):
    """A builder, then ``mso_scheduler``, ``rs_encoder``, ``uplink_interleaver`` and ``cpfsk_mod``.

    Attributes:
        builder, modulator: the first and the last of them.
    """

    def __init__(self, name: str, builder: SecondsBlock[Any], suppression: bool, **modulation: Any) -> None:
        self.builder = builder
        self.modulator = _native.cpfsk_mod(**modulation)
        outputs = output_signature(suppression)
        super().__init__(name, gr.io_signature(0, 0, 0), outputs)
        builder.time_marks = True
        self._stages = [
            builder,
            mso_scheduler(clock="messages"),
            _native.rs_encoder(),
            _native.uplink_interleaver(),
            self.modulator,
        ]
        for earlier, later in itertools.pairwise(self._stages):
            self.msg_connect(earlier, "pdus", later, "pdus")
        # The end of a flowgraph travels only along with messages. This link carries none, but lets a
        # `head` after the modulator stop the builder, which would otherwise keep time for ever.
        self.modulator.message_port_register_out(pmt.intern("ended"))
        self.msg_connect(self.modulator, "ended", builder, "ticks")
        for output in range(outputs.max_streams()):
            self.connect((self.modulator, output), (self, output))

    def statistics(self) -> dict[str, float]:
        """The modulator's counts, with ``malformed`` counting the messages dropped at the input."""
        return {**self.modulator.statistics(), **self.builder.statistics()}

    def _expose_input(self, port: str) -> None:
        self.message_port_register_hier_in(port)
        self.msg_connect(self, port, self.builder, port)
