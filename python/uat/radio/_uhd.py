"""Receiving with a USRP through gr-uhd."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from typing import Any

from .._errors import SettingsError, SourceError
from ..recordings._samples import CHANNEL_HZ, DEFAULT_RATE
from ._tuning import (
    BUFFER_S,
    CHUNK_S,
    LO_OFFSET_HZ,
    GainControl,
    Radio,
    RadioSettings,
    check_choice,
    gain_control,
    rate_in,
)

_log = logging.getLogger(__name__)
_DEFAULT_GAIN = 0.7  # of the range; at the top a USRP overloads easily and hears no more
_LARGEST_DRIFT_S = 0.25  # dump978's consumers discard a time that is a second ahead


def open_uhd(settings: RadioSettings) -> Radio:
    """Open and tune a USRP, and set its clock to Unix time."""
    from gnuradio import uhd

    format = "CF32H" if settings.format == "CF32H" else "CS16H"
    channels = list(range(settings.antennas))
    cpu_format = "fc32" if format == "CF32H" else "sc16"
    stream = uhd.stream_args(cpu_format=cpu_format, args=settings.stream_settings, channels=channels)
    source = uhd.usrp_source(settings.device, stream)

    _set_references(source, settings)
    rate = _set_rate(source, settings.sample_rate)
    source.set_recv_timeout(0.1, False)  # many packets in each call
    source.set_max_noutput_items(round(CHUNK_S * rate))
    source.set_min_output_buffer(round(BUFFER_S * rate))
    scale = 1 + settings.ppm / 1e6
    for channel in channels:
        # The USRP's own mixer brings the channel back to the centre, so the offset costs no rate.
        source.set_center_freq(uhd.tune_request(CHANNEL_HZ / scale, LO_OFFSET_HZ), channel)
        if settings.antenna:
            source.set_antenna(
                check_choice("antenna", settings.antenna, source.get_antennas(channel)), channel
            )
        _set_gain(source, settings, channel)
    follows_pps = settings.time_source not in (None, "internal", "none")
    if follows_pps:
        _set_time_at_pps(source, uhd, settings.time_source == "gpsdo")
    else:
        source.set_time_now(uhd.time_spec(time.time()))
    return Radio(
        source,
        format,
        rate * scale,
        source.get_center_freq(0) * scale,
        None if settings.auto_gain else source.get_gain(0),
        antennas=settings.antennas,
        timed=True,
        maintain=(lambda: None) if follows_pps else _drift_check(source, uhd, CHANNEL_HZ / scale),
        gain_control=_gain_control(source, channels) if settings.adaptive_gain else None,
    )


def _set_references(source: Any, settings: RadioSettings) -> None:
    if settings.time_source:
        source.set_time_source(
            check_choice("time source", settings.time_source, source.get_time_sources(0)), 0
        )
    if settings.clock_source:
        name = check_choice("clock source", settings.clock_source, source.get_clock_sources(0))
        source.set_clock_source(name, 0)
        if name != "internal" and "ref_locked" in source.get_mboard_sensor_names(0):
            _await(
                lambda: source.get_mboard_sensor("ref_locked", 0).to_bool(), 5, f"the {name} clock to lock"
            )


def _set_rate(source: Any, wanted: float | None) -> float:
    source.set_samp_rate(wanted or DEFAULT_RATE)  # which a B200 changes its master clock to suit
    if not wanted and source.get_samp_rate() < DEFAULT_RATE - 1:
        source.set_samp_rate(rate_in(source.get_samp_rates()))
    return float(source.get_samp_rate())


def _set_gain(source: Any, settings: RadioSettings, channel: int) -> None:
    if settings.auto_gain:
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


def _set_time_at_pps(source: Any, uhd: Any, from_gps: bool) -> None:
    """Just after one pulse, tell the radio which second the next begins."""
    if from_gps and "gps_locked" not in source.get_mboard_sensor_names(0):
        raise SettingsError("the radio has no GPSDO")
    if from_gps and not source.get_mboard_sensor("gps_locked", 0).to_bool():
        raise SourceError("the GPSDO has no fix yet")
    _await_pps(source)
    second = source.get_mboard_sensor("gps_time", 0).to_int() if from_gps else round(time.time())
    source.set_time_next_pps(uhd.time_spec(float(second + 1)))
    _await_pps(source)


def _await_pps(source: Any) -> None:
    last = source.get_time_last_pps(0).get_real_secs()
    _await(lambda: source.get_time_last_pps(0).get_real_secs() != last, 2.5, "a pulse on the time source")


def _await(condition: Callable[[], bool], seconds: float, what: str) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise SourceError(f"waited {seconds:g} s in vain for {what}")
        time.sleep(0.02)


def _drift_check(source: Any, uhd: Any, frequency: float) -> Callable[[], None]:
    """A free-running clock drifts from the computer's, by a fraction of a second each day."""

    def check() -> None:
        before = time.time()
        radio = source.get_time_now(0).get_real_secs()
        if not before - _LARGEST_DRIFT_S < radio < time.time() + _LARGEST_DRIFT_S:
            _log.warning(
                "the radio's clock was %+.2f s from the computer's, and has been set", radio - before
            )
            source.set_time_now(uhd.time_spec(time.time()))
            time.sleep(0.2)  # samples stamped by the old clock are still on their way
            source.set_center_freq(uhd.tune_request(frequency, LO_OFFSET_HZ), 0)  # makes a new rx_time tag

    return check
