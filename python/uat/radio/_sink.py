"""Radios that transmit: UHD, gr-osmosdr and SoapySDR. For a cable or a shielded box, never an antenna."""

from __future__ import annotations

import os
import select
from collections.abc import Iterable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from io import FileIO
from typing import Any

import numpy as np

from .._errors import SettingsError, SourceError
from .._flowgraph import running
from ..recordings._samples import CHANNEL_HZ, Samples
from ._drivers import opening
from ._tuning import Driver

__all__ = ["Driver", "SinkSettings", "open_sink", "play"]

_RATE_TOLERANCE = 20e-6
"""That of the bit rate."""
_BUFFERED_SAMPLES = 1 << 21
_PATIENCE_S = 10


@dataclass(frozen=True)
class SinkSettings:
    """Which radio transmits, and how. Cannot be made without ``on_cable=True``."""

    driver: Driver
    device: str = ""
    """The driver's own arguments."""
    on_cable: bool = False
    """The caller's word that the radio's output goes into a cable or a shielded box."""
    gain_db: float | None = None
    """``None`` is the lowest that the radio has."""
    antenna: str | None = None
    """The name of the output connector."""

    def __post_init__(self) -> None:
        if self.on_cable is not True:
            raise ValueError(
                "978 MHz is a safety-of-life channel: a radio may send only into a cable or a shielded box"
            )


def open_sink(settings: SinkSettings, sample_rate: float) -> Any:
    """A GNU Radio block that takes complex samples, tuned to 978 MHz. Raises `SourceError`."""
    open_driver = {"uhd": _open_uhd, "osmosdr": _open_osmosdr, "soapy": _open_soapy}[settings.driver]
    with opening(settings.driver, settings.device):
        sink, rate = open_driver(settings, sample_rate)
        if abs(rate / sample_rate - 1) > _RATE_TOLERANCE:
            raise SettingsError(f"it offers {rate:.9g} S/s, not {sample_rate:.9g}: choose a rate that it has")
    return sink


def play(chunks: Iterable[Samples], sink: Any) -> None:
    """Stream samples into a sink, limited to full scale. Any exception, Ctrl-C too, stops the radio.

    Raises `SourceError` if the radio fails, or stops taking samples.
    """
    from gnuradio import blocks, gr

    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    source = blocks.file_descriptor_source(gr.sizeof_gr_complex, read_end)  # which closes it
    source.set_min_output_buffer(_BUFFERED_SAMPLES)
    graph = gr.top_block("play")
    graph.connect(source, sink)
    ended: Future[Exception | None] = Future()
    with running(graph, ended.set_result, patience_s=2), open(write_end, "wb", buffering=0) as pipe:
        is_sent = all(_write(pipe, np.clip(chunk.view(np.float32), -1, 1).data.cast("B")) for chunk in chunks)
        pipe.close()
        wait([ended], _PATIENCE_S if is_sent else 0)
        if ended.done() and (error := ended.result()):
            raise SourceError(f"the transmitting radio failed: {' '.join(str(error).split())}")
        if not (is_sent and ended.done()):
            raise SourceError(f"the transmitting radio has taken no samples for {_PATIENCE_S} s")


def _write(pipe: FileIO, data: memoryview) -> bool:
    """False if the reader stalls."""
    while data and select.select([], [pipe], [], _PATIENCE_S)[1]:
        data = data[pipe.write(data) :]
    return not data


def _gain(settings: SinkSettings, lowest: float, highest: float) -> float:
    if settings.gain_db is None:
        return lowest
    if not lowest <= settings.gain_db <= highest:
        raise SettingsError(f"its gain is from {lowest:g} to {highest:g} dB, not {settings.gain_db:g}")
    return settings.gain_db


# Each driver sets the gain before it tunes, so that whatever leaks from its oscillator at the gain that it
# woke with is not on the channel.


def _open_uhd(settings: SinkSettings, sample_rate: float) -> tuple[Any, float]:
    from gnuradio import uhd

    sink = uhd.usrp_sink(settings.device, uhd.stream_args(cpu_format="fc32", channels=[0]), "")
    gains = sink.get_gain_range(0)
    sink.set_gain(_gain(settings, gains.start(), gains.stop()), 0)
    if settings.antenna:
        sink.set_antenna(settings.antenna, 0)
    sink.set_samp_rate(sample_rate)
    sink.set_center_freq(CHANNEL_HZ, 0)
    return sink, sink.get_samp_rate()


def _open_osmosdr(settings: SinkSettings, sample_rate: float) -> tuple[Any, float]:
    import osmosdr

    sink = osmosdr.sink(settings.device)
    stages = sink.get_gain_names(0)
    for stage in stages:  # the overall gain leaves some alone, such as a HackRF's IF stage
        sink.set_gain(sink.get_gain_range(stage, 0).start(), stage, 0)
    if stages and settings.gain_db is not None:
        gains = sink.get_gain_range(0)
        sink.set_gain(_gain(settings, gains.start(), gains.stop()), 0)
    if settings.antenna:
        sink.set_antenna(settings.antenna, 0)
    sink.set_sample_rate(sample_rate)
    sink.set_center_freq(CHANNEL_HZ, 0)
    return sink, sink.get_sample_rate()


def _open_soapy(settings: SinkSettings, sample_rate: float) -> tuple[Any, float]:
    from gnuradio import soapy

    sink = soapy.sink(settings.device, "fc32", 1, "", "", [""], [""])
    gains = sink.get_gain_range(0)
    sink.set_gain(0, _gain(settings, gains.minimum(), gains.maximum()))
    if settings.antenna:
        sink.set_antenna(0, settings.antenna)
    sink.set_sample_rate(0, sample_rate)
    sink.set_frequency(0, CHANNEL_HZ)
    return sink, sink.get_sample_rate(0)
