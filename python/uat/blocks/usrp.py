"""A USRP on a cable, open in both directions."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from gnuradio import gr

from ..radio import _duplex
from ..radio._sink import SinkSettings
from ..radio._tuning import LONGEST_DELAY_US, RadioSettings
from ..radio._usrp_pins import PinNumbers
from ..recordings._samples import HIGHEST_RATE, LOWEST_RATE
from ..transmit import _checks as checks
from ._burst_router import BurstRouter
from ._usrp_control import INPUTS, OUTPUTS, UsrpControl

_pin = checks.integer(0, 31)
_gain_db = checks.number(-100, 200)
_delay_us = checks.number(0, LONGEST_DELAY_US)


class usrp(gr.hier_block2):
    """The radio for a ``transceiver``. Each time, received or sent, is at its connector and by its clock.

    978 MHz is a safety-of-life channel: it opens only with ``on_cable=True``, which is your word that its
    output goes into a cable or a shielded box.

    The inputs are the samples and the suppression signal of ``transceiver`` or another modulator, with
    ``mode="bursts"`` and ``length_tag=usrp.LENGTH_TAG``. A burst should come 60 ms to 2 s ahead. The outputs
    are the complex samples of each antenna, the top one first.

    Message inputs:
        switch: the ``antenna`` at which the switch rests from ``tx_time`` on.
        status: its flag ``failed`` goes to ``failure_pin``.

    Message outputs:
        time_marks: the ``rx_time`` of each pulse from the time source, while that is sound.
        async_msgs: as from a USRP Sink, but one for each burst.

    Args:
        device: UHD's arguments, such as ``type=b200``.
        sample_rate: of both directions. By default it is the radio's nearest to two samples a bit.
        antennas: how many channels receive, 1 or 2.
        tx_gain_db, rx_gain_db: by default the lowest, and 70 % of the range.
        time_source, clock_source: ``gpsdo`` or ``external``. By default the time is the computer's.
        rx_delay_us, tx_delay_us: the radio's own, by default estimated from its model and the rate.
        antenna_switch: ``ports`` for top and bottom on channels 0 and 1, or the GPIO pin of a switch.
        suppression_pin, failure_pin: GPIO pins.
        gpio_bank: by default the radio's own connector.
        verbose: show what UHD prints as the radio opens.

    Attributes:
        sample_rate: exactly as the radio has it.
    """

    LENGTH_TAG = _duplex.LENGTH_TAG

    def __init__(
        self,
        device: str = "",
        on_cable: bool = False,
        sample_rate: float | None = None,
        antennas: int = 1,
        tx_gain_db: float | None = None,
        rx_gain_db: float | None = None,
        time_source: str | None = None,
        clock_source: str | None = None,
        rx_delay_us: float | None = None,
        tx_delay_us: float | None = None,
        antenna_switch: str | int | None = None,
        suppression_pin: int | None = None,
        failure_pin: int | None = None,
        gpio_bank: str | None = None,
        verbose: bool = False,
    ) -> None:
        two_ports = antenna_switch == "ports"
        sink = SinkSettings("uhd", device, on_cable, _optional("tx_gain_db", _gain_db, tx_gain_db))
        source = RadioSettings(
            "uhd",
            device,
            _optional("sample_rate", checks.number(LOWEST_RATE, HIGHEST_RATE), sample_rate),
            "CF32H",
            _optional("rx_gain_db", _gain_db, rx_gain_db),
            antennas=checks.named("antennas", checks.integer(1, 2), antennas),
            clock_source=clock_source or None,
            time_source=time_source or None,
            delay_us=_optional("rx_delay_us", _delay_us, rx_delay_us),
        )
        pins = PinNumbers(
            None if two_ports else _optional("antenna_switch, unless it is 'ports',", _pin, antenna_switch),
            _optional("suppression_pin", _pin, suppression_pin),
            _optional("failure_pin", _pin, failure_pin),
        )
        delay_us = _optional("tx_delay_us", _delay_us, tx_delay_us)
        settings = _duplex.DuplexSettings(sink, source, two_ports, pins, gpio_bank, delay_us)
        self._duplex = _duplex.open_duplex(settings, verbose)
        self.sample_rate = self._duplex.radio.sample_rate
        self._control = UsrpControl(self._duplex)
        self._router = BurstRouter(self._duplex, two_ports, functools.partial(self._control.count, "late"))
        inputs = gr.io_signature.makev(2, 2, [gr.sizeof_gr_complex, gr.sizeof_char])
        super().__init__("usrp", inputs, gr.io_signature(antennas, antennas, gr.sizeof_gr_complex))
        self._wire()

    def statistics(self) -> dict[str, int]:
        """Bursts ``sent``, ``late`` and broken by ``underflows``; ``late_switches``; ``malformed``."""
        counts = self._control.counts
        malformed = counts["malformed"] + self._router.malformed
        return {**counts, "malformed": malformed, "late_switches": self._duplex.pins.late}

    def _wire(self) -> None:
        radio, sink = self._duplex.radio, self._duplex.sink
        for stream in range(2):
            self.connect((self, stream), (self._router, stream))
        for channel in range(self._duplex.sink_channels):
            self.connect((self._router, channel), (sink, channel))
        for channel in range(radio.antennas):
            self.connect((radio.block, channel), (self, channel))
        self.msg_connect(sink, "async_msgs", self._control, "reports")
        for port in INPUTS:
            self.message_port_register_hier_in(port)
            self.msg_connect(self, port, self._control, port)
        for port in OUTPUTS:
            self.message_port_register_hier_out(port)
            self.msg_connect(self._control, port, self, port)


def _optional(name: str, check: Callable[[Any], Any], value: Any) -> Any:
    return None if value is None else checks.named(name, check, value)
