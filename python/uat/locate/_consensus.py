"""Which of one transmission's times of arrival can be believed together."""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..geodesy import Place
from ._solver import Height, Path, Solution, solve

CLAIM_AGREES_NS = 400.0
"""What an honest report's error and age do to a difference of delays."""


class Consensus(NamedTuple):
    sites: list[int]
    solutions: list[Solution] | None
    """As from `solve`."""
    is_checked: bool
    """There was a time to spare."""


def find_consensus(
    paths: Mapping[int, Path], height: Height | None, any_height: Height, claim: Place | None
) -> Consensus | None:
    """Solve with all the times if they agree, or else with those that do. None if that cannot be told.

    The reported position only helps to choose among the times. It never enters a solution.
    """

    def attempt(sites: Iterable[int], height: Height | None) -> Consensus:
        sites = list(sites)
        spare = len(sites) - (3 if height else 4)
        solutions = solve([paths[site] for site in sites], height or any_height) if spare >= 0 else None
        return Consensus(sites, solutions, spare > 0)

    everything = attempt(paths, height)
    if everything.solutions != []:
        return everything

    if claim:
        excess = excess_over_claim(paths, claim, paths)
        ranked = sorted(paths, key=lambda site: abs(excess[site]))
        agreed = [site for site in ranked[:-1] if abs(excess[site]) < CLAIM_AGREES_NS]
        if 2 * len(agreed) > len(paths) and (found := attempt(sorted(agreed), height)).solutions:
            return found

    # Without a true report to go by, there must be just one culprit whose absence reconciles the rest.
    if len(paths) < (5 if height else 6):
        return None
    trials = [attempt((site for site in paths if site != culprit), height) for culprit in paths]
    if height:
        trials.append(attempt(paths, None))
    reconciled = [trial for trial in trials if trial.solutions]
    return reconciled[0] if len(reconciled) == 1 else None


def excess_over_claim(paths: Mapping[int, Path], claim: Place, references: Iterable[int]) -> dict[int, float]:
    """How late each site is, if the sender is where it says and the middle one of `references` is right."""
    sent_ns = {site: path.delay_ns - claim.delay_ns(path.end) for site, path in paths.items()}
    middle = statistics.median_low(sent_ns[site] for site in references)
    return {site: time_ns - middle for site, time_ns in sent_ns.items()}
