"""A transmitter's position from its times of arrival at three or more sites (Doc 9861, Part II, 9)."""

from __future__ import annotations

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..adsb import Downlink, decode
from ..geodesy import Place
from ..message import PAYLOAD_BYTES, SECOND_NS, Message
from ._claims import TargetKey, claimed_height, claimed_place
from ._consensus import CLAIM_AGREES_NS, Consensus, excess_over_claim, find_consensus
from ._matching import Matcher, Transmission
from ._solver import Ellipse, Height, Path, Solution, places
from ._timing import error_ns, is_precise, knows_utc
from ._watch import ClockWatch

MOST_SITES = 64
SKIPPED = "skipped to keep up"
_ANY_HEIGHT = Height(3000.0, 4000.0)  # above the sites
_AGREES_SIGMAS = 4.0


class Site(NamedTuple):
    """A receiver, and where its antenna is."""

    name: str
    place: Place


class Fix(NamedTuple):
    """Where one transmission came from."""

    time_ns: int
    """When it was sent, by the sites' clocks."""
    downlink: Downlink
    place: Place
    ellipse: Ellipse
    height_error_m: float
    sites: tuple[str, ...]
    checked: bool
    """There were more times than unknowns, and they agreed. If not, a wrong clock could go unseen."""
    reported_distance_m: float | None
    """From the position in the message, on the level."""


@dataclass
class SiteState:
    """How a site has fared. The counts are of ADS-B messages."""

    site: Site
    messages: int = 0
    coarse: int = 0
    """Dropped, because the time was missing, coarse, or from a clock that said it was not locked."""
    coarse_reason: str = ""
    """Why the latest of those was dropped."""
    lone: int = 0
    shared: int = 0
    """Heard by another site too."""
    used: int = 0
    _has_known_utc: bool = field(default=False, repr=False)
    _watch: ClockWatch = field(default_factory=ClockWatch, repr=False)

    @property
    def clock_offset_ns(self) -> float | None:
        """How late its clock is, while it is rejected for that. Otherwise None."""
        return self._watch.offset_ns


class Multilaterator:
    """Matches the sites' messages and solves for each transmission.

    `add` each message as it comes, and collect `fixes` now and then. Both take the present on any steady
    scale: the computer's monotonic clock for live feeds, or the messages' own times for logs that are merged
    in order.

    Args:
        clock_error_ns: the standard deviation of a site's clock, beyond what its messages state.
        max_error_m: the largest semi-major axis that still counts as a fix.
        wait_s: how long to wait for the slowest site.

    Attributes:
        outcomes: transmissions so far, by what became of them.
    """

    def __init__(
        self,
        sites: Sequence[Site],
        clock_error_ns: float = 50.0,
        max_error_m: float = 500.0,
        wait_s: float = 2.0,
    ) -> None:
        if not 3 <= len(sites) <= MOST_SITES:
            raise ValueError(f"multilateration takes from 3 to {MOST_SITES} receivers, not {len(sites)}")
        if not (clock_error_ns >= 0 and max_error_m > 0 and wait_s > 0):
            raise ValueError(
                "clock_error_ns may not be negative, and max_error_m and wait_s must be positive"
            )
        for one, other in itertools.combinations(sites, 2):
            if one.name == other.name:
                raise ValueError(f"{one.name} is given twice")
        self.sites = [SiteState(site) for site in sites]
        self.outcomes: Counter[str] = Counter()
        self._clock_error_ns = clock_error_ns
        self._max_error_m = max_error_m
        self._matcher = Matcher(len(sites), round(wait_s * SECOND_NS))
        ground_m = statistics.fmean(site.place.height_m for site in sites)
        self._any_height = _ANY_HEIGHT._replace(metres=ground_m + _ANY_HEIGHT.metres)

    def add(self, site: int, message: Message, now_ns: int) -> None:
        """Take a message from the site with that index. Uplinks are passed over."""
        if len(message.payload) == PAYLOAD_BYTES["uplink"]:
            return
        state = self.sites[site]
        state.messages += 1
        if knows_utc(message):
            state._has_known_utc = is_good = True
        else:  # recordings that were made in step need not know UTC, but a site that has lost it is adrift
            is_good = is_precise(message) and message.time_source != "system" and not state._has_known_utc
        if is_good and message.time_ns is not None:
            self._matcher.add(site, message, message.time_ns, now_ns)
        else:
            state.coarse += 1
            state.coarse_reason = _why_coarse(message)

    def fixes(self, now_ns: int | None = None, most: int | None = None) -> list[Fix]:
        """Solve for the transmissions that need wait no longer, or for all if the input has ended.

        To keep up with live feeds, give the `most` to work on in one call. The rest stay for the next, until
        they are two seconds overdue and count as "skipped to keep up".
        """
        found, worked = [], 0
        for transmission in self._matcher.ready(now_ns):
            result: _Found | str
            if not self._count_hearers(transmission):
                result = "heard by too few"
            elif most is not None and now_ns is not None and self._matcher.is_overdue(transmission, now_ns):
                result = SKIPPED
            else:
                result = self._locate(transmission)
                worked += 1
            self.outcomes[result if isinstance(result, str) else "fixed"] += 1
            if not isinstance(result, str):
                found.append(result)
            if worked == most:
                break
        return list(map(self._fix, found, places([each.solution for each in found]))) if found else []

    def _count_hearers(self, transmission: Transmission) -> bool:
        """True if there are enough for a fix."""
        for site in transmission.heard:
            if len(transmission.heard) > 1:
                self.sites[site].shared += 1
            else:
                self.sites[site].lone += 1
        return len(transmission.heard) >= 3

    def _locate(self, transmission: Transmission) -> _Found | str:
        downlink = decode(transmission.payload)
        if downlink.qualifier.is_rebroadcast:
            return "sent by a ground station"
        paths = {
            site: Path(
                self.sites[site].site.place,
                (message.time_ns or 0) - transmission.time_ns,
                math.hypot(error_ns(message), self._clock_error_ns),
            )
            for site, message in transmission.heard.items()
        }
        return self._solve(transmission, downlink, paths)

    def _solve(self, transmission: Transmission, downlink: Downlink, paths: dict[int, Path]) -> _Found | str:
        height = claimed_height(downlink)
        claim = claimed_place(downlink, transmission.time_ns, (height or self._any_height).metres)
        trusted = {site: path for site, path in paths.items() if self._is_trusted(site)}
        consensus = find_consensus(trusted, height, self._any_height, claim)
        solutions = consensus.solutions if consensus else None
        solution = solutions[0] if solutions and len(solutions) == 1 else None
        if solution and solution.ellipse.semi_major_m > self._max_error_m:
            solution = None

        witness = _Witness((downlink.address, downlink.qualifier), transmission.opened_ns, paths)
        if consensus and consensus.is_checked and solution:
            self._judge_by_solution(witness, consensus, solution)
        elif claim and height and len(trusted) >= 2:
            self._judge_by_claim(witness, list(trusted), consensus, claim)

        if len(trusted) < 3 or not consensus or not all(map(self._is_trusted, consensus.sites)):
            return "clocks disagree"
        if solution is None:
            return "poor geometry"
        for site in consensus.sites:
            self.sites[site].used += 1
        return _Found(transmission.time_ns, downlink, claim, consensus, solution)

    def _fix(self, found: _Found, place: Place) -> Fix:
        time_ns, downlink, claim, consensus, solution = found
        level_m = None
        if claim:
            rise_m = claim.height_m - place.height_m
            level_m = math.sqrt(max(solution.range_m(claim) ** 2 - rise_m**2, 0.0))
        return Fix(
            time_ns + round(solution.shared_ns),
            downlink,
            place,
            solution.ellipse,
            solution.height_error_m,
            tuple(self.sites[site].site.name for site in sorted(consensus.sites)),
            consensus.is_checked,
            level_m,
        )

    def _is_trusted(self, site: int) -> bool:
        return self.sites[site].clock_offset_ns is None

    def _judge_by_solution(self, witness: _Witness, consensus: Consensus, solution: Solution) -> None:
        for site, path in witness.paths.items():
            if site in consensus.sites:
                self.sites[site]._watch.agree(witness.target, witness.now_ns)
                continue
            excess = solution.excess_ns(path)
            is_right = abs(excess) < _AGREES_SIGMAS * path.error_ns
            self._testify(witness, site, None if is_right else excess, is_proven=True)

    def _judge_by_claim(
        self, witness: _Witness, trusted: list[int], consensus: Consensus | None, claim: Place
    ) -> None:
        excess = excess_over_claim(witness.paths, claim, trusted)
        if 2 * sum(abs(excess[site]) < CLAIM_AGREES_NS for site in trusted) <= len(trusted):
            return  # the target is not where it says
        for site, path in witness.paths.items():
            is_proven = site not in trusted or (consensus is not None and site not in consensus.sites)
            limit = _AGREES_SIGMAS * path.error_ns + (0.0 if is_proven else CLAIM_AGREES_NS)
            self._testify(witness, site, excess[site] if abs(excess[site]) > limit else None, is_proven)

    def _testify(
        self, witness: _Witness, site: int, offset_ns: float | None, is_proven: bool = False
    ) -> None:
        watch = self.sites[site]._watch
        if offset_ns is None:
            watch.agree(witness.target, witness.now_ns)
        else:
            watch.accuse(witness.target, witness.now_ns, offset_ns, is_proven)


def _why_coarse(message: Message) -> str:
    if message.time_ns is None:
        return "its messages have no times"
    if message.time_source == "system":
        return "its times are from the computer's clock"
    if is_precise(message) or error_ns(message) > SECOND_NS / 10:
        return "its clock is not locked"
    return "its times have too few decimals (dump978's are whole milliseconds, which is 300 km)"


class _Found(NamedTuple):
    time_ns: int
    downlink: Downlink
    claim: Place | None
    consensus: Consensus
    solution: Solution


class _Witness(NamedTuple):
    target: TargetKey
    now_ns: int
    paths: dict[int, Path]
