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

from .._errors import SettingsError, SourceError, one_line
from .._flowgraph import running
from ..recordings._samples import CHANNEL_HZ, Samples
from ._drivers import opening
from ._tuning import LO_OFFSET_HZ, Driver, GainControl

__all__ = ["Driver", "SinkSettings", "open_sink", "open_usrp_sink", "play", "quiet_gains"]

_RATE_TOLERANCE = 20e-6
"""That of the bit rate."""
_BUFFERED_SAMPLES = 1 << 21
_PATIENCE_S = 10
_QUIET_DB = 30  # under the highest gain
_GAIN_STEP_DB = 20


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
    open_driver = {"uhd": open_usrp_sink, "osmosdr": _open_osmosdr, "soapy": _open_soapy}[settings.driver]
    with opening(settings.driver, settings.device):
        return open_driver(settings, sample_rate)


def quiet_gains(usrp_sink: Any) -> GainControl:
    """The gains that may be tried unasked, from the lowest up.

    They keep a B2xx near -20 dBm, which its receiver survives with no attenuator. Other models give more
    than that at their lowest gain, and stay there.
    """
    limits = usrp_sink.get_gain_range(0)
    lowest_db, highest_db = limits.start(), limits.stop() - _QUIET_DB
    gains_db = [lowest_db]
    if highest_db - lowest_db >= _GAIN_STEP_DB:
        gains_db = [*np.arange(lowest_db, highest_db, _GAIN_STEP_DB).tolist(), highest_db]
    return GainControl(gains_db, lambda gain_db: usrp_sink.set_gain(gain_db, 0))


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
            raise SourceError(f"the transmitting radio failed: {one_line(error)}")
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


def _check_rate(offered: float, wanted: float) -> None:
    if abs(offered / wanted - 1) > _RATE_TOLERANCE:
        raise SettingsError(f"it offers {offered:.9g} S/s, not {wanted:.9g}: choose a rate that it has")


# Each driver sets the gain before it tunes, so that whatever leaks from its oscillator at the gain that it
# woke with is not on the channel.


def open_usrp_sink(
    settings: SinkSettings, sample_rate: float, channels: int = 1, length_tag: str = ""
) -> Any:
    """With `length_tag` it takes bursts, and drops the whole of one that is late, not its first packets."""
    from gnuradio import uhd

    policy = "underflow_policy=next_burst" if length_tag else ""
    stream = uhd.stream_args(cpu_format="fc32", args=policy, channels=list(range(channels)))
    sink = uhd.usrp_sink(settings.device, stream, length_tag)
    for channel in range(channels):
        gains = sink.get_gain_range(channel)
        sink.set_gain(_gain(settings, gains.start(), gains.stop()), channel)
        if settings.antenna:
            sink.set_antenna(settings.antenna, channel)
    sink.set_samp_rate(sample_rate)
    for channel in range(channels):
        sink.set_center_freq(uhd.tune_request(CHANNEL_HZ, LO_OFFSET_HZ), channel)  # whose leak is then aside
    _check_rate(sink.get_samp_rate(), sample_rate)
    return sink


def _open_osmosdr(settings: SinkSettings, sample_rate: float) -> Any:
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
    _check_rate(sink.get_sample_rate(), sample_rate)
    return sink


def _open_soapy(settings: SinkSettings, sample_rate: float) -> Any:
    from gnuradio import soapy

    sink = soapy.sink(settings.device, "fc32", 1, "", "", [""], [""])
    gains = sink.get_gain_range(0)
    sink.set_gain(0, _gain(settings, gains.minimum(), gains.maximum()))
    if settings.antenna:
        sink.set_antenna(0, settings.antenna)
    sink.set_sample_rate(0, sample_rate)
    sink.set_frequency(0, CHANNEL_HZ)
    _check_rate(sink.get_sample_rate(0), sample_rate)
    return sink
