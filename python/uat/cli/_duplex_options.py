"""The options that open one USRP in both directions, and the guard in front of them."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Literal

from ._command import BAD_USAGE, CommandError, number
from ._radio_options import add_timing_options, delay_us

if TYPE_CHECKING:
    from ..blocks.usrp import usrp

_ARGUMENTS = {
    "on_cable": "on_cable",
    "tx_gain": "tx_gain_db",
    "rx_gain": "rx_gain_db",
    "clock_source": "clock_source",
    "time_source": "time_source",
    "rx_delay": "rx_delay_us",
    "tx_delay": "tx_delay_us",
    "antenna_switch": "antenna_switch",
    "suppression_pin": "suppression_pin",
    "failure_pin": "failure_pin",
    "gpio_bank": "gpio_bank",
}
"""The block's argument for each option."""
_PINS = range(32)


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options. None of them may be abbreviated into ``--on-cable``."""
    parser.allow_abbrev = False
    warning = "978 MHz is a safety-of-life channel. Never connect an antenna."
    add = parser.add_argument_group("sending and receiving with a USRP", warning).add_argument
    add("--uhd", metavar="ARGS", nargs="?", const="", help="the USRP, such as type=b200")
    add(
        "--on-cable",
        action="store_true",
        default=None,
        help="required: states that the radio's output is on a cable or in a shielded box",
    )
    add("--tx-gain", metavar="DB", type=number(-100, 200), help="default: the radio's lowest")
    add("--rx-gain", metavar="DB", type=number(-100, 200), help="default: 70%% of its range")
    add_timing_options(add)
    add("--tx-delay", metavar="US", type=delay_us, help="the same when it sends")
    add(
        "--antenna-switch",
        metavar="ports|PIN",
        type=_switch,
        help="top and bottom are on channels 0 and 1, or behind a switch on this GPIO pin",
    )
    add("--suppression-pin", metavar="PIN", type=_pin, help="the GPIO pin that is high during each burst")
    add("--failure-pin", metavar="PIN", type=_pin, help="the GPIO pin that is high while the unit has failed")
    add("--gpio-bank", metavar="NAME", help="default: the radio's own GPIO connector")
    add("--show-driver-log", action="store_true", help="show what the radio's driver prints")


def open_usrp(args: argparse.Namespace, antennas: int = 1, sample_rate: float | None = None) -> usrp | None:
    """The USRP that was asked for, if any."""
    given = {option: value for option in _ARGUMENTS if (value := getattr(args, option)) is not None}
    if args.uhd is None:
        if given:
            raise CommandError(f"--{next(iter(given)).replace('_', '-')} needs --uhd", BAD_USAGE)
        return None
    from ..blocks.usrp import usrp

    arguments = {_ARGUMENTS[option]: value for option, value in given.items()}
    try:
        return usrp(
            args.uhd, sample_rate=sample_rate, antennas=antennas, verbose=args.show_driver_log, **arguments
        )
    except ValueError as error:
        advice = "" if args.on_cable else ". If this one does, add --on-cable"
        raise CommandError(f"{error}{advice}", BAD_USAGE) from None


def _pin(text: str) -> int:
    if not (text.isdecimal() and int(text) in _PINS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a GPIO pin, from 0 to {_PINS[-1]}")
    return int(text)


def _switch(text: str) -> Literal["ports"] | int:
    try:
        return "ports" if text == "ports" else _pin(text)
    except argparse.ArgumentTypeError as error:
        raise argparse.ArgumentTypeError(f"{error}, or 'ports'") from None
