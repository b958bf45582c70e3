"""Receiving with a USRP through gr-uhd."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..recordings._samples import CHANNEL_HZ, DEFAULT_RATE
from ._tuning import (
    BUFFER_S,
    CHUNK_S,
    LO_OFFSET_HZ,
    GainControl,
    Radio,
    RadioSettings,
    check_choice,
    follows_pulse,
    gain_control,
    keeps_utc,
    rate_in,
)
from ._usrp_clock import UsrpClock, set_references
from ._usrp_model import estimate_delays, fix_master_clock, has_agc

_DEFAULT_GAIN = 0.7  # of the range; at the top a USRP overloads easily and hears no more


def open_uhd(settings: RadioSettings) -> Radio:
    """Open and tune a USRP, and set its clock to Unix time."""
    from gnuradio import uhd

    format = "CF32H" if settings.format == "CF32H" else "CS16H"
    channels = list(range(settings.antennas))
    cpu_format = "fc32" if format == "CF32H" else "sc16"
    stream = uhd.stream_args(cpu_format=cpu_format, args=settings.stream_settings, channels=channels)
    source = uhd.usrp_source(settings.device, stream)

    set_references(source, settings)
    rate = _set_rate(source, settings.sample_rate, settings.antennas)
    source.set_recv_timeout(0.1, False)  # many packets in each call
    source.set_max_noutput_items(round(CHUNK_S * rate))
    source.set_min_output_buffer(round(BUFFER_S * rate))
    scale = 1 + settings.ppm / 1e6
    uses_agc = settings.auto_gain and has_agc(source)
    for channel in channels:
        # The USRP's own mixer brings the channel back to the centre, so the offset costs no rate.
        source.set_center_freq(uhd.tune_request(CHANNEL_HZ / scale, LO_OFFSET_HZ), channel)
        if settings.antenna:
            source.set_antenna(
                check_choice("antenna", settings.antenna, source.get_antennas(channel)), channel
            )
        _set_gain(source, settings, uses_agc, channel)
    delay_ns = (
        estimate_delays(source).receive_ns if settings.delay_us is None else round(settings.delay_us * 1000)
    )
    return Radio(
        source,
        format,
        rate * scale,
        source.get_center_freq(0) * scale,
        None if uses_agc else source.get_gain(0),
        antennas=settings.antennas,
        clock=UsrpClock(source, settings, delay_ns),
        remarks=tuple(_remarks(settings, uses_agc, delay_ns)),
        gain_control=_gain_control(source, channels) if settings.adaptive_gain else None,
    )


def _remarks(settings: RadioSettings, uses_agc: bool, delay_ns: int) -> Iterator[str]:
    if settings.auto_gain and not uses_agc:
        yield "it has no automatic gain control, so its gain is fixed: see --gain adaptive"
    if keeps_utc(settings.time_source, settings.clock_source):
        if settings.delay_us is None and not delay_ns:
            yield "this model's delay is not known, so its times are some microseconds late: see --rx-delay"
    elif follows_pulse(settings.time_source):
        yield "its oscillator is not locked to the pulse, so its time will drift from UTC: see --clock-source"


def _set_rate(source: Any, wanted: float | None, channels: int) -> float:
    source.set_samp_rate(wanted or DEFAULT_RATE)  # which a B200 changes its master clock to suit
    if not wanted and source.get_samp_rate() < DEFAULT_RATE - 1:
        source.set_samp_rate(rate_in(source.get_samp_rates()))
    rate = source.get_samp_rate()
    fix_master_clock(source, channels)
    source.set_samp_rate(rate)  # or UHD would go on reporting it, even if the new clock cannot give it
    return float(source.get_samp_rate())


def _set_gain(source: Any, settings: RadioSettings, uses_agc: bool, channel: int) -> None:
    if uses_agc:
        source.set_rx_agc(True, channel)
    elif settings.gain_db is None:
        source.set_normalized_gain(_DEFAULT_GAIN, channel)
    else:
        source.set_gain(settings.gain_db, channel)
    for stage, gain_db in settings.stage_gains_db.items():
        source.set_gain(gain_db, check_choice("gain stage", stage, source.get_gain_names(channel)), channel)


def _gain_control(source: Any, channels: list[int]) -> GainControl | None:
    def set_all(gain_db: float) -> None:
        for channel in channels:
            source.set_gain(gain_db, channel)

    limits = source.get_gain_range(0)
    return gain_control(limits.start(), limits.stop(), lambda gain_db: limits.clip(gain_db, True), set_all)
