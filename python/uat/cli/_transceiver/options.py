"""The command line."""

from __future__ import annotations

import argparse
import os
import tomllib
from collections.abc import Sequence
from functools import partial
from typing import Any

from ...airborne._faults import FAULTS, Fault
from ...recordings._samples import HIGHEST_RATE, LOWEST_RATE
from ...simulation._scenario_file import LONGEST_S
from ...transmit import _checks as checks
from ...transmit._equipment import DIVERSITIES
from ...transmit._inputs import INPUTS
from ...transmit._installation import SETTINGS
from .. import _duplex_options, _output_options, _position_options
from .._command import Parser, checked, file_name, hertz, number

_CHECKS = SETTINGS | {name: each.check for name, each in INPUTS.items()}
_DESCRIPTION = """Send and receive UAT as one airborne unit, which watches itself and feeds a cockpit.
It runs on a simulated channel, and nothing is transmitted, unless --uhd and --on-cable are given."""
_EPILOG = """faults:
{faults}

examples:
  %(prog)s --fault receiver:5:10
  %(prog)s bay.toml --address F00003 --gdl90 auto
  %(prog)s --uhd type=b200 --on-cable --gpsd

exit status: 0 in order, 1 Fail/Warn at the end, a failure or a signal, 2 bad setting, 64 bad command line"""


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The result has the aircraft's options sorted into ``settings`` of the installation, and ``inputs``."""
    parser = Parser(
        prog="uat_transceiver.py",
        usage="%(prog)s [SCENARIO | --uhd [ARGS] --on-cable] [OUTPUT ...] [OPTION ...]",
        description=_DESCRIPTION,
        epilog=_EPILOG.format(faults="\n".join(f"  {name:14}{what}" for name, what in FAULTS.items())),
        formatter_class=partial(argparse.RawDescriptionHelpFormatter, max_help_position=34),
    )
    _add_unit(parser)
    _add_simulation(parser)
    _duplex_options.add_options(parser)
    _position_options.add_options(parser)
    outputs = _output_options.add_options(parser)
    outputs.add_argument("--ownship", metavar="FILE", type=file_name, help="write what it sends as raw lines")

    args = parser.parse_args(argv)
    _output_options.check(parser, args)
    if args.uhd is not None and (args.scenario or args.fault or args.fast):
        parser.error("a scenario, --fault and --fast are for the simulated channel, not for --uhd")
    if args.fast and args.gpsd:
        parser.error("--gpsd runs in real time, so it does not go with --fast")
    if args.ownship and any(_is_same_file(args.ownship, path) for path in (args.scenario, args.nmea) if path):
        parser.error("--ownship would overwrite the file that is to be read")
    given = dict(args.given)
    args.settings = {name: given[name] for name in given.keys() & SETTINGS}
    args.inputs = {name: given[name] for name in given.keys() & INPUTS}
    return args


def _is_same_file(one: str, other: str) -> bool:
    return os.path.exists(one) and os.path.exists(other) and os.path.samefile(one, other)


def _add_unit(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the unit").add_argument
    give = partial(add, dest="given", action="append", default=[])
    for option, name, metavar, help in (
        ("--address", "address", "HEX", "its ICAO address, which also picks it from a scenario (F00001)"),
        ("--class", "equipment_class", "CLASS", "A0, A1L, A1S, A1H, A2, A3, or a class B (A1H)"),
        ("--call-sign", "call_sign", "TEXT", "up to eight letters and digits"),
        ("--squawk", "squawk", "CODE", "four digits (1200)"),
    ):
        give(option, metavar=metavar, type=checked(partial(_given, name)), help=help)
    give("--set", metavar="NAME=VALUE", type=checked(_assignment), help="any other setting or input")
    add("--diversity", choices=DIVERSITIES, help="how it receives (as its class does)")
    add("--standby", action="store_true", help="only receive")
    add(
        "--coupled", action="store_true", help="a radio hears its own bursts, so the monitor is to check them"
    )
    add("--duration", metavar="S", type=number(0.001, LONGEST_S), help="default: a scenario's, or no end")
    add("--sample-rate", metavar="HZ", type=hertz(LOWEST_RATE, HIGHEST_RATE), help="default: about 2.08M")


def _add_simulation(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the simulated channel").add_argument
    add(
        "scenario",
        nargs="?",
        metavar="SCENARIO",
        type=file_name,
        help="a TOML file, whose first aircraft it is (default: one more aircraft and a station)",
    )
    add(
        "--fault",
        metavar="NAME[:FROM[:TO]]",
        type=checked(Fault.parse),
        action="append",
        default=[],
        help="inject one of the faults below, between those seconds",
    )
    add("--fast", action="store_true", help="do not keep to real time")


def _given(name: str, value: Any) -> tuple[str, Any]:
    return name, checks.named(name, _CHECKS[name], value)


def _assignment(text: str) -> tuple[str, Any]:
    """The value is written as in a scenario, but a word needs no quotes."""
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise ValueError(f"{text!r} is not NAME=VALUE")
    if name not in _CHECKS:
        raise ValueError(f"there is no setting or input {name!r}{checks.suggestion(name, _CHECKS)}")
    try:
        return _given(name, value)
    except ValueError as as_a_word:
        try:
            parsed = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            raise as_a_word from None
    return _given(name, parsed)
