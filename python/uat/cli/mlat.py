"""``uat_mlat.py``: several receivers' raw lines in; a JSON line for each position found out."""

from __future__ import annotations

import argparse
import contextlib
import gc
import itertools
import os
import sys
import time
from collections.abc import Iterator, Sequence

from .. import feeds
from ..formats import fixes
from ..locate import Multilaterator, Place, Site, SiteState
from ..locate._multilateration import SKIPPED
from ..message import Message
from ..outputs._address import Address, peer_address
from ._command import BAD_USAGE, CommandError, Parser, Stop, command, log, number
from ._locate import altitude

_LINES_BETWEEN_SOLVING = 500
_FIXES_BETWEEN_READING = 500
_ENOUGH_TO_JUDGE = 50
_BETWEEN_WARNINGS_S = 60
_RETRY_S = (0.25, 0.5, 1.0, 2.0, 5.0)


def _site(text: str) -> Site:
    source, _, position = text.rpartition("@")
    parts = position.split(",")
    if not source or len(parts) != 3:
        raise argparse.ArgumentTypeError(f"{text!r} is not like north.log@47.6,-122.3,120m")
    return Site(source, Place(number(-90, 90)(parts[0]), number(-180, 180)(parts[1]), altitude(parts[2])))


def _port_of(source: str) -> Address | None:
    """None if the source names a file."""
    _, colon, port = source.rpartition(":")
    if "/" in source or not colon or not port.isdecimal() or os.path.exists(source):
        return None
    try:
        return peer_address(source, default_port=0)
    except ValueError as error:
        raise CommandError(str(error), BAD_USAGE) from None


def _parser() -> Parser:
    parser = Parser(
        prog="uat_mlat.py",
        description="Find where UAT messages came from, by their times of arrival at three or more "
        "receivers. Prints a JSON line for each fix. Not for navigating or separating aircraft.",
    )
    parser.add_argument(
        "sites",
        nargs="+",
        type=_site,
        metavar="SOURCE@LAT,LON,ALT",
        help="a log or the HOST:PORT of a raw port, and where that receiver's antenna is: degrees, and "
        "height above the ellipsoid such as 120m or 400ft",
    )
    parser.add_argument(
        "--clock-error",
        type=number(0, 10_000),
        default=50.0,
        metavar="NS",
        help="standard deviation between the receivers' clocks (default: %(default)g)",
    )
    parser.add_argument(
        "--max-error",
        type=number(1, 100_000),
        default=500.0,
        metavar="M",
        help="give no fix whose 95%% ellipse has a longer semi-major axis (default: %(default)g)",
    )
    parser.add_argument(
        "--wait",
        type=number(0.01, 30),
        default=2.0,
        metavar="S",
        help="how long to wait for the slowest receiver (default: %(default)g)",
    )
    return parser


@command("uat_mlat.py")
def main(argv: Sequence[str]) -> None:
    args = _parser().parse_intermixed_args(argv)
    try:
        run = _Run(Multilaterator(args.sites, args.clock_error, args.max_error, args.wait))
    except ValueError as error:
        raise CommandError(str(error), BAD_USAGE) from None
    sources = [site.name for site in args.sites]
    ports = [address for source in sources if (address := _port_of(source))]
    if 0 < len(ports) < len(sources):
        raise CommandError("give either logs or ports, not some of each", BAD_USAGE)
    for one, other in itertools.combinations([] if ports else sources, 2):
        if os.path.samefile(one, other):
            raise CommandError(f"{one} and {other} are the same log", BAD_USAGE)
    with Stop() as stop, _seldom_collecting():
        if ports:
            sites = [feeds.Feed(address, _RETRY_S, stamps_untimed=False) for address in ports]
            feeds.follow(sites, run.take_live, run.solve_live, lambda: stop.wait(0))
        else:
            run.read_logs(sources, stop)
        run.finish()
        stop.check()
    usable = sum(state.messages > state.coarse for state in run.solver.sites)
    if usable < 3:
        raise CommandError(
            f"no fix is possible: three receivers must have messages with precise times, and {usable} did. "
            "Use uat_rx.py with a GPS-disciplined radio, or with --lat, --lon and --alt"
        )


@contextlib.contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Waiting messages form no cycles, and there are so many that looking for some would be a waste."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class _Run:
    """Prints the fixes, and says when a receiver goes wrong or recovers."""

    def __init__(self, solver: Multilaterator) -> None:
        self.solver = solver
        self._faults: dict[str, str | None] = {}
        self._skipped, self._next_warning_s = 0, 0.0

    def take_live(self, site: int, messages: list[Message]) -> None:
        now_ns = time.monotonic_ns()
        for message in messages:
            self.solver.add(site, message, now_ns)

    def solve_live(self) -> bool:
        """Do a share of the work, so that the feeds are still read. True if there may be more."""
        outcomes = self.solver.outcomes
        before = outcomes.total()
        self.solve(time.monotonic_ns(), _FIXES_BETWEEN_READING)
        if outcomes[SKIPPED] > self._skipped and time.monotonic() >= self._next_warning_s:
            self._skipped, self._next_warning_s = outcomes[SKIPPED], time.monotonic() + _BETWEEN_WARNINGS_S
            log.warning("too many transmissions to solve them all: %d %s so far", self._skipped, SKIPPED)
        return outcomes.total() - before >= _FIXES_BETWEEN_READING

    def read_logs(self, paths: Sequence[str], stop: Stop) -> None:
        now_ns = 0
        for count, (time_ns, site, message) in enumerate(
            feeds.merged([feeds.Log(path) for path in paths]), 1
        ):
            now_ns = max(now_ns, time_ns)
            self.solver.add(site, message, now_ns)
            if count % _LINES_BETWEEN_SOLVING == 0:
                self.solve(now_ns)
                if stop.wait(0):
                    return

    def solve(self, now_ns: int | None, most: int | None = None) -> None:
        found = self.solver.fixes(now_ns, most)
        sys.stdout.writelines(fixes.format_line(fixes.target_dict(fix)) for fix in found)
        sys.stdout.flush()
        for state in self.solver.sites:
            fault, detail = self._fault(state, enough=1 if now_ns is None else _ENOUGH_TO_JUDGE)
            if fault != self._faults.get(state.site.name):
                self._faults[state.site.name] = fault
                log.warning("%s: %s", state.site.name, f"{fault}{detail}" if fault else "in use again")

    def finish(self) -> None:
        self.solve(None)
        for state in self.solver.sites:
            counts = state.messages, state.coarse, state.shared, state.used
            log.info(
                "%s: %d messages, %d without a precise time, %d shared, %d in fixes", state.site.name, *counts
            )
        outcomes = {"fixed": 0, **self.solver.outcomes}
        log.info("transmissions: %s", ", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))

    def _fault(self, state: SiteState, enough: int) -> tuple[str | None, str]:
        if state.clock_offset_ns is not None:
            return (
                "rejected: its clock is off",
                f" by {state.clock_offset_ns:+.0f} ns, or its position is wrong",
            )
        if state.coarse == state.messages >= enough:
            return f"not used: {state.coarse_reason}", ""
        if state.lone >= enough and not state.shared:
            return "shares no message with another receiver", ": it is too far away, or its clock is far off"
        return None, ""
