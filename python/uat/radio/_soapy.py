"""Receiving through gr-soapy, with the options that dump978-fa has."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from ..recordings._samples import CHANNEL_HZ
from . import _dongles
from ._librtlsdr import Dongle, find_dongles
from ._tuning import (
    BUFFER_S,
    GainControl,
    Radio,
    RadioSettings,
    check_choice,
    choose_centre,
    choose_rate,
    gain_control,
    pairs,
)

_STREAM_TYPES = {"CS8": "sc8", "CS16H": "sc16", "CF32H": "fc32"}
_BANDWIDTH_HZ = 3e6
# Each buffer wakes four threads, which costs more than its samples do. These hold 94 ms each, so that a
# message still leaves well within the 200 ms of Doc 9861 Part I, 5.1.4.1.
_RTL_STREAM = {"bufflen": "393216", "buffers": "8"}


def open_soapy(settings: RadioSettings) -> Radio:
    """Open and tune a SoapySDR device."""
    from gnuradio import soapy

    device, given = settings.device, pairs(settings.device)
    dongle, choice = _choose_dongle(given) or (None, None)
    if dongle:
        device += f",driver=rtlsdr,serial={dongle.serial}"  # of two values, the later counts
    driver = pairs(device).get("driver")
    eight_bit = driver in ("rtlsdr", "hackrf")
    format = settings.format or ("CS8" if eight_bit else "CF32H")
    format = "CS8" if format == "CU8" else format  # gr-soapy has no unsigned type
    stream = _stream_settings(settings.stream_settings, driver)
    try:
        source = soapy.source(device, _STREAM_TYPES[format], 1, "", stream, [""], [""])
    except RuntimeError as error:
        if "rtlsdr_get_index_by_serial" in str(error):  # no driver was named, and none has that serial
            _choose_dongle(given | {"driver": "rtlsdr"})  # raises, with the serials that there are
        raise

    if settings.clock_source:
        source.set_clock_source(
            check_choice("clock source", settings.clock_source, source.list_clock_sources())
        )
    ranges = ((r.minimum(), r.maximum()) for r in source.get_sample_rate_range(0))
    source.set_sample_rate(0, settings.sample_rate or choose_rate(ranges))
    rate = source.get_sample_rate(0)
    # The scheduler asks for half of its buffer at most, and one of the driver's should come in one piece.
    source.set_min_output_buffer(round((2 if driver == "rtlsdr" else 1) * BUFFER_S * rate))
    centre_hz = choose_centre(rate)
    source.set_frequency(0, centre_hz)
    if source.get_bandwidth_range(0):
        source.set_bandwidth(0, _BANDWIDTH_HZ + 2 * (CHANNEL_HZ - centre_hz))
    gain_db = _set_gain(source, settings)
    remarks: tuple[str, ...] = ()
    if settings.ppm and source.has_frequency_correction(0):
        source.set_frequency_correction(0, settings.ppm)
    elif settings.ppm:
        remarks = ("it has no frequency correction, so --sdr-ppm is ignored",)
    if settings.antenna:
        source.set_antenna(0, check_choice("antenna", settings.antenna, source.list_antennas(0)))
    for key, value in pairs(settings.device_settings).items():
        source.write_setting(key, value)
    eight_bit = eight_bit or format == "CS8"
    return Radio(
        source,
        format,
        rate,
        source.get_frequency(0),
        gain_db,
        eight_bit=eight_bit,
        gathers=driver == "rtlsdr",
        remarks=remarks,
        gain_control=_gain_control(source, dongle) if settings.adaptive_gain else None,
        choice=choice,
    )


def _choose_dongle(given: Mapping[str, str]) -> _dongles.Choice | None:
    """None leaves the choice to SoapySDR, as when another kind of radio is meant."""
    driver, serial = given.get("driver"), given.get("serial") or None
    if driver not in ("rtlsdr", None) or (dongles := find_dongles()) is None:
        return None
    if driver is None and not (serial and serial in [dongle.serial for dongle in dongles]):
        return None
    if not (dongles or serial):  # the driver says so well enough
        return None
    index = given.get("index") or given.get("rtl") or None  # which the driver itself would ignore
    return _dongles.choose(dongles, serial, index, by_index=False)


def _gain_control(source: Any, dongle: Dongle | None) -> GainControl | None:
    if dongle and len(dongle.gains_db) > 1:  # the driver passes the tuner's uneven steps off as a range
        return GainControl(dongle.gains_db, partial(source.set_gain, 0, "TUNER"))
    limits = source.get_gain_range(0)
    lowest, step = limits.minimum(), limits.step() or 1
    return gain_control(
        lowest,
        limits.maximum(),
        lambda db: lowest + (db - lowest) // step * step,
        partial(source.set_gain, 0),
    )


def _stream_settings(text: str, driver: str | None) -> str:
    stream = pairs(text)
    if driver == "rtlsdr":
        stream.pop("buffsize", None)  # dump978-fa presets it; the driver has no such key, so gr-soapy refuses
        stream = _RTL_STREAM | stream
    return ",".join(f"{key}={value}" for key, value in stream.items())


def _set_gain(source: Any, settings: RadioSettings) -> float | None:
    source.set_gain_mode(0, settings.auto_gain)
    if settings.auto_gain:
        return None
    # gr-soapy ignores a gain that is out of range, and "--sdr-gain 60" is a common way to ask for the most.
    limits = source.get_gain_range(0)
    wanted = limits.maximum() if settings.gain_db is None else settings.gain_db
    source.set_gain(0, min(max(wanted, limits.minimum()), limits.maximum()))
    for stage, gain_db in settings.stage_gains_db.items():
        source.set_gain(0, check_choice("gain stage", stage, source.list_gains(0)), gain_db)
    return float(source.get_gain(0))
