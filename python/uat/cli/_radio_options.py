"""The options that choose and set up a radio to receive with."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Callable

from ..radio import _driver_log, _drivers
from ..radio._tuning import LONGEST_DELAY_US, Driver, Radio, RadioSettings, pairs
from ._command import BAD_CONFIGURATION, BAD_USAGE, CommandError, guarded_stdout, log, number

delay_us = number(0, LONGEST_DELAY_US)

_ADAPTIVE = "adaptive"
_DRIVERS: dict[str, Driver] = {"uhd": "uhd", "osmosdr": "osmosdr", "sdr": "soapy"}
_ONLY_FOR = {
    "antennas": ("uhd",),
    "time_source": ("uhd",),
    "rx_delay": ("uhd",),
    "sdr_device_settings": ("sdr",),
    "sdr_stream_settings": ("sdr", "uhd"),
}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the three kinds of radio and their settings."""
    add = parser.add_argument_group("radios").add_argument
    add("--sdr", metavar="ARGS", help="receive with a SoapySDR device, such as driver=rtlsdr")
    add("--uhd", metavar="ARGS", nargs="?", const="", help="receive with a USRP, such as type=b200")
    add("--osmosdr", metavar="ARGS", help="receive with rtl, hackrf, airspy, rtl_tcp=HOST:PORT...")
    add("--list-radios", action="store_true", help="show the radios that are there, and how to choose each")
    add(
        "--sdr-gain",
        "--gain",
        metavar="DB",
        type=_gain,
        help="or 'adaptive'; default: the most, 70%% on a USRP",
    )
    add("--sdr-auto-gain", action="store_true", help="use the radio's AGC instead")
    add("--stage-gains", metavar="NAME=DB,..", type=_stage_gains, help="such as IF=32,BB=30 on a HackRF")
    add("--sdr-ppm", "--ppm", metavar="PPM", type=number(-1000, 1000), help="frequency correction")
    add("--sdr-antenna", "--antenna", metavar="NAME", help="antenna port")
    add("--antennas", type=int, choices=(1, 2), help="2 combines two channels of a USRP")
    add_timing_options(add)
    add("--sdr-device-settings", metavar="K=V,..", help="SoapySDR device settings")
    add("--sdr-stream-settings", metavar="K=V,..", help="SoapySDR or UHD stream arguments")
    add("--show-driver-log", action="store_true", help="show what the radio's driver prints")


def add_timing_options(add: Callable[..., object]) -> None:
    """Add a receiver's references and its delay. ``add`` is argparse's ``add_argument``."""
    add("--clock-source", metavar="NAME", help="such as external or gpsdo")
    add("--time-source", metavar="NAME", help="a USRP's pulse per second: external or gpsdo")
    add("--rx-delay", metavar="US", type=delay_us, help="a USRP's delay in microseconds (default: estimated)")


def chosen(args: argparse.Namespace) -> list[str]:
    """Those of ``uhd``, ``osmosdr`` and ``sdr`` that were given."""
    return [option for option in _DRIVERS if getattr(args, option) is not None]


def driver_log(args: argparse.Namespace) -> contextlib.AbstractContextManager[None]:
    """Meanwhile what radios' drivers print is hidden, unless it was asked for."""
    is_hidden = (chosen(args) or args.list_radios) and not args.show_driver_log
    return _driver_log.hidden() if is_hidden else contextlib.nullcontext()


def list_radios() -> None:
    """Print a line for each radio, and then the cures for those that cannot be used."""
    from ..radio._listing import find_radios

    with guarded_stdout():
        found = find_radios()
    radios = [radio for radio in found if radio.option]
    for radio in radios:
        print(f"{radio.option:{max(len(other.option) for other in radios)}}  {radio.description}".rstrip())
    if not radios:
        log.info("no radio was found: is it plugged in, and its driver installed?")
        log.info("a USRP also needs its firmware, which sudo uhd_images_downloader fetches")
    for advice in dict.fromkeys(advice for radio in found for advice in radio.advice):
        log.warning("%s", advice)


def open_radio(args: argparse.Namespace) -> Radio:
    """Open the one radio that was chosen, with ``--sample-rate`` and ``--format`` if the command has them."""
    if len(chosen(args)) != 1:
        raise CommandError("give exactly one of --sdr, --uhd and --osmosdr", BAD_USAGE)
    [option] = chosen(args)
    for name, drivers in _ONLY_FOR.items():
        if getattr(args, name) not in (None, 1, "") and option not in drivers:
            raise CommandError(f"--{name.replace('_', '-')} does not work with --{option}", BAD_CONFIGURATION)
    is_adaptive = args.sdr_gain == _ADAPTIVE
    if is_adaptive and (args.sdr_auto_gain or args.stage_gains):
        other = "--sdr-auto-gain" if args.sdr_auto_gain else "--stage-gains"
        log.warning("--gain adaptive is ignored, because %s is given too", other)
    settings = RadioSettings(
        _DRIVERS[option],
        getattr(args, option),
        sample_rate=getattr(args, "sample_rate", None),
        format=getattr(args, "format", None),
        gain_db=None if is_adaptive else args.sdr_gain,
        adaptive_gain=is_adaptive and not (args.sdr_auto_gain or args.stage_gains),
        auto_gain=args.sdr_auto_gain,
        stage_gains_db=args.stage_gains or {},
        ppm=args.sdr_ppm or 0.0,
        antenna=args.sdr_antenna,
        antennas=args.antennas or 1,
        clock_source=args.clock_source,
        time_source=args.time_source,
        delay_us=args.rx_delay,
        device_settings=args.sdr_device_settings or "",
        stream_settings=args.sdr_stream_settings or "",
    )
    return _drivers.open_radio(settings, args.show_driver_log)


def _gain(text: str) -> float | str:
    if text.strip().lower() == _ADAPTIVE:
        return _ADAPTIVE
    try:
        return number(-100, 200)(text)
    except argparse.ArgumentTypeError as error:
        raise argparse.ArgumentTypeError(f"{error}: give decibels, or '{_ADAPTIVE}'") from None


def _stage_gains(text: str) -> dict[str, float]:
    return {stage: number(-100, 200)(gain) for stage, gain in pairs(text).items()}
