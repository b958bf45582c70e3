"""Receiving through gr-osmosdr: RTL-SDR, HackRF, Airspy, rtl_tcp and others."""

from __future__ import annotations

from typing import Any

from ..recordings._samples import CHANNEL_HZ, DEFAULT_RATE
from . import _dongles
from ._librtlsdr import find_dongles
from ._tuning import (
    CHUNK_S,
    GainControl,
    Radio,
    RadioSettings,
    check_choice,
    choose_centre,
    gain_control,
    pairs,
    rate_in,
)

_EXTRA_ARGUMENTS = {
    # It delivers nothing until three buffers are full, which by default takes 190 ms.
    "rtl": {"buflen": "32768", "buffers": "64"},
    # It reads as much as the scheduler asks for into a buffer of this size, without checking.
    "rtl_tcp": {"psize": str(1 << 23)},
}


def open_osmosdr(settings: RadioSettings) -> Radio:
    """Open and tune a gr-osmosdr device."""
    import osmosdr

    given = pairs(settings.device)
    extra = {key: value for kind in given for key, value in _EXTRA_ARGUMENTS.get(kind, {}).items()}
    extra = {key: value for key, value in extra.items() if key not in given}
    choice = None
    if "rtl" in given:
        extra["rtl"], choice = _choose_dongle(given["rtl"])  # of two values, the later counts
    source = osmosdr.source(settings.device + "".join(f",{key}={value}" for key, value in extra.items()))
    is_rtl, is_file = "rtl" in given or "rtl_tcp" in given, "file" in given

    if settings.clock_source:
        source.set_clock_source(
            check_choice("clock source", settings.clock_source, source.get_clock_sources(0))
        )
    # An RTL-SDR takes any rate up to 3.2 MS/s, though the driver lists only a few.
    source.set_sample_rate(
        settings.sample_rate or (DEFAULT_RATE if is_rtl else rate_in(source.get_sample_rates()))
    )
    rate = source.get_sample_rate()
    source.set_min_output_buffer(round(2 * CHUNK_S * rate))  # rtl_tcp waits until it has filled half
    if settings.ppm:
        source.set_freq_corr(settings.ppm)
    source.set_center_freq(choose_centre(rate))
    if settings.antenna:
        source.set_antenna(check_choice("antenna", settings.antenna, source.get_antennas()))
    return Radio(
        source,
        "CF32H",
        rate,
        source.get_center_freq() or (CHANNEL_HZ if is_file else 0),
        _set_gain(source, settings),
        eight_bit=is_rtl or "hackrf" in given,
        is_file=is_file,
        live=not is_file or given.get("throttle", "true") == "true",
        gain_control=_gain_control(source) if settings.adaptive_gain else None,
        choice=choice,
    )


def _choose_dongle(wish: str) -> tuple[str, str | None]:
    """The value for ``rtl=``, and words for the log.

    The driver takes a serial that no dongle has, such as 00000001, for an index, and so opens the wrong one.
    """
    if (dongles := find_dongles()) is None:
        return wish, None
    wish, serials = wish.strip("'"), [dongle.serial for dongle in dongles]
    is_index = _dongles.is_index(wish) and wish not in serials
    serial, index = (None, wish) if is_index else (wish or None, None)
    dongle, report = _dongles.choose(dongles, serial, index, by_index=True)
    value = str(dongle.index)
    while value in serials:  # the driver would take it for that serial
        value = "0" + value
    return value, report


def _gain_control(source: Any) -> GainControl | None:
    if not source.get_gain_names():
        return None
    limits = source.get_gain_range()
    return gain_control(limits.start(), limits.stop(), lambda db: limits.clip(db, True), source.set_gain)


def _set_gain(source: Any, settings: RadioSettings) -> float | None:
    source.set_gain_mode(settings.auto_gain)
    if settings.auto_gain:
        return None
    stages = source.get_gain_names()
    if not stages:
        return None
    limits = source.get_gain_range()
    gain_db = limits.stop() if settings.gain_db is None else limits.clip(settings.gain_db)
    source.set_gain(gain_db)
    for stage, stage_db in settings.stage_gains_db.items():
        source.set_gain(stage_db, check_choice("gain stage", stage, stages))
    return float(gain_db)  # rtl_tcp cannot be asked
