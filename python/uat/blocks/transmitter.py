"""An aircraft's state in, its signal out."""

from __future__ import annotations

from typing import Any

from ._adjustable import delegates
from ._transmit_chain import TransmitChain
from .frame_builder import frame_builder


@delegates("builder", "call_sign", "squawk", "state")
class transmitter(TransmitChain):
    """A whole ADS-B transmitter: ``frame_builder`` and every stage after it.

    The message ports ``state``, ``uplinks`` and ``ownship`` are those of ``frame_builder``. Output 0 is
    complex samples. 978 MHz is a safety-of-life channel: they belong in a file, or in a radio on a cable.

    ``amplitude`` has a setter, and so have the arguments that have one in ``frame_builder``.

    Args:
        sample_rate, mode, amplitude, length_tag: as for ``cpfsk_mod``.
        suppression: adds output 1, the suppression signal.
        aircraft: the arguments of ``frame_builder``.
    """

    def __init__(
        self,
        sample_rate: float = 2_083_334,
        mode: str = "continuous",
        amplitude: float = 0.7,
        length_tag: str = "",
        suppression: bool = False,
        **aircraft: Any,
    ) -> None:
        super().__init__(
            "transmitter",
            frame_builder(**aircraft),
            suppression,
            sample_rate=sample_rate,
            mode=mode,
            amplitude=amplitude,
            length_tag=length_tag,
        )
        self._expose_input("state")
        self._expose_input("uplinks")
        self.message_port_register_hier_out("ownship")
        self.msg_connect(self.builder, "ownship", self, "ownship")
