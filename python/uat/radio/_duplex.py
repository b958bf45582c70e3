"""One USRP that sends and receives at once, by one clock. For a cable or a shielded box, never an antenna."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from ._drivers import open_radio, opening
from ._sink import SinkSettings, open_usrp_sink
from ._tuning import Radio, RadioSettings
from ._usrp_clock import UsrpClock
from ._usrp_model import estimate_delays, pairs_its_channels
from ._usrp_pins import PinNumbers, Pins

LENGTH_TAG = "burst_length"
"""With tx_sob and tx_eob instead, UHD loses the end of the first burst if that fits in one packet."""


@dataclass(frozen=True)
class DuplexSettings:
    """The two halves of one USRP, and how it is wired. `sink` holds the word that it is on a cable."""

    sink: SinkSettings
    source: RadioSettings
    two_ports: bool
    """Whether the bottom antenna is on channel 1. Otherwise every burst leaves by channel 0."""
    pins: PinNumbers
    gpio_bank: str | None
    """``None`` is the radio's own connector."""
    transmit_delay_us: float | None
    """``None`` is the estimate for the model and the rate."""

    def __post_init__(self) -> None:
        if self.two_ports and self.source.antennas != 2:
            raise ValueError(
                "antennas on two ports need a receiver each: for a single one, put a switch on a GPIO pin"
            )
        used = [pin for pin in self.pins if pin is not None]
        if len(set(used)) < len(used):
            raise ValueError(
                "the antenna switch, the suppression signal and the failure lamp need a pin each"
            )
        if self.gpio_bank and not used:
            raise ValueError("a GPIO bank is named, but none of its pins")


class Duplex(NamedTuple):
    """Both halves, tuned, at one rate."""

    radio: Radio
    clock: UsrpClock
    sink: Any
    """It takes bursts with `LENGTH_TAG`."""
    sink_channels: int
    transmit_delay_ns: int
    pins: Pins


def open_duplex(settings: DuplexSettings, verbose: bool = False) -> Duplex:
    """Raises `SourceError`. What the driver prints meanwhile is hidden unless `verbose`."""
    radio = open_radio(settings.source, verbose)
    assert radio.clock
    with opening("uhd", settings.sink.device, verbose):
        pins = Pins(radio.block, radio.clock, settings.gpio_bank, settings.pins)
        channels = radio.antennas if settings.two_ports or pairs_its_channels(radio.block) else 1
        sink = open_usrp_sink(
            settings.sink, settings.source.sample_rate or radio.sample_rate, channels, LENGTH_TAG
        )
        given_us = settings.transmit_delay_us
        delay_ns = estimate_delays(sink).transmit_ns if given_us is None else round(given_us * 1000)
    return Duplex(radio, radio.clock, sink, channels, delay_ns, pins)
