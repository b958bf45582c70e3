"""The options that put a loopback on a cable. ``uat_loopback.py`` and the test suite share them."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Callable

from ..bench._links import Cable, Link, SimulatedLink, cable_link
from ..recordings import DEFAULT_RATE
from ._command import BAD_USAGE, CommandError, checked, number


def add_options(add: Callable[..., object]) -> None:
    """``add`` is argparse's ``add_argument`` or pytest's ``addoption``."""
    add(
        "--on-cable",
        metavar="RADIO",
        type=checked(Cable.parse),
        help="transmit with real radios, and state that they are on a cable or in a shielded box: "
        "uhd, uhd:ARGS, or a pair such as osmosdr:hackrf=0+rtl=0",
    )
    add("--tx-gain", metavar="DB", type=number(-100, 200), help="default: the lowest, or what a B2xx needs")
    add("--rx-gain", metavar="DB", type=number(-100, 200), help="default: as in uat_rx.py")
    add(
        "--reference-dbm",
        metavar="DBM",
        type=number(-120, 0),
        help="the measured level of a full-scale burst at the receiver (default: inferred from its noise)",
    )


def open_link(
    args: argparse.Namespace,
    sample_rate: float | None = None,
    noise_figure_db: float = 5,
    clock_ppm: float = 0,
    seed: int = 0,
) -> contextlib.AbstractContextManager[Link]:
    """The cable if there is one, and otherwise a simulated channel."""
    if args.on_cable is None:
        if (args.tx_gain, args.rx_gain, args.reference_dbm) != (None, None, None):
            raise CommandError("--tx-gain, --rx-gain and --reference-dbm need --on-cable", BAD_USAGE)
        return contextlib.nullcontext(
            SimulatedLink(sample_rate or DEFAULT_RATE, noise_figure_db, clock_ppm, seed)
        )
    if clock_ppm:
        raise CommandError("--clock-ppm is for the simulated channel, not for --on-cable", BAD_USAGE)
    return cable_link(
        args.on_cable,
        sample_rate=sample_rate,
        transmit_gain_db=args.tx_gain,
        receive_gain_db=args.rx_gain,
        reference_dbm=args.reference_dbm,
        noise_figure_db=noise_figure_db,
    )
