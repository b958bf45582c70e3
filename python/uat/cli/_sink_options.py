"""The options that choose a transmitting radio, and the guard in front of them."""

from __future__ import annotations

import argparse

from ..radio._sink import Driver, SinkSettings
from ._command import BAD_USAGE, CommandError, number


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options. None of them may be abbreviated into ``--on-cable``."""
    parser.allow_abbrev = False
    group = parser.add_argument_group(
        "transmitting with a radio", "978 MHz is a safety-of-life channel. Never connect an antenna."
    )
    radios = group.add_mutually_exclusive_group()
    radios.add_argument("--tx-uhd", metavar="ARGS", help="a USRP, such as type=b200")
    radios.add_argument("--tx-osmosdr", metavar="ARGS", help="a gr-osmosdr device, such as hackrf=0")
    radios.add_argument("--tx-sdr", metavar="ARGS", help="a SoapySDR device, such as driver=lime")
    group.add_argument(
        "--on-cable",
        action="store_true",
        help="required: states that the radio's output is on a cable or in a shielded box",
    )
    group.add_argument("--tx-gain", metavar="DB", type=number(), help="default: the radio's lowest")
    group.add_argument("--tx-antenna", metavar="NAME", help="the output connector, such as TX/RX")


def settings(args: argparse.Namespace) -> SinkSettings | None:
    """The radio that was asked for, if any."""
    devices: dict[Driver, str | None] = {"uhd": args.tx_uhd, "osmosdr": args.tx_osmosdr, "soapy": args.tx_sdr}
    for driver, device in devices.items():
        if device is not None:
            try:
                return SinkSettings(driver, device, args.on_cable, args.tx_gain, args.tx_antenna)
            except ValueError as error:
                raise CommandError(f"{error}. If this one does, add --on-cable", BAD_USAGE) from None
    if args.on_cable or args.tx_gain is not None or args.tx_antenna is not None:
        raise CommandError(
            "--on-cable, --tx-gain and --tx-antenna need --tx-uhd, --tx-osmosdr or --tx-sdr", BAD_USAGE
        )
    return None
