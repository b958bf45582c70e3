"""How much traffic an airspace can hold before a receiver misses Appendix K's required ranges."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from typing import NamedTuple

from ._run import Result
from ._scenario import MOST_TRANSMITTERS, Airspace

_LEAST_SCALE = 1 / 64
_BISECTIONS = 2
"""Of the last doubling. Interpolation does the rest."""
_DIGITS = 2
"""Another seed would change any more."""


class Capacity(NamedTuple):
    site: str
    decoder: str
    transmitters: int
    """Aircraft and vehicles, in the scenario's proportions. 0 if even the thinnest traffic is too much."""
    is_exceeded: bool
    """False if the requirements were still met with as many as can be simulated."""
    strains: dict[int, float]
    """`Result.strain` at each count that was tried."""


def find_capacity(airspace: Airspace, first: Result, run: Callable[[Airspace], list[Result]]) -> Capacity:
    """`first` is the result for the airspace as it is, and `run` simulates another."""
    airspace = dataclasses.replace(airspace, sites=(first.site,))
    strains = {1.0: first.strain}
    most = (MOST_TRANSMITTERS - len(airspace.groups)) / airspace.count  # each group's count is rounded

    def holds(scale: float) -> bool:
        if scale not in strains:
            strains[scale] = run(airspace.scaled(scale))[0].strain
        return strains[scale] <= 1

    def conclude(scale: float, is_exceeded: bool = True) -> Capacity:
        tried = {airspace.scaled(each).count: strains[each] for each in sorted(strains)}
        count = round(float(f"{scale * airspace.count:.{_DIGITS}g}"))
        return Capacity(first.site.name, first.decoder, count, is_exceeded, tried)

    low = high = 1.0
    while holds(high):
        if high >= most:
            return conclude(high, is_exceeded=False)
        low, high = high, min(2 * high, most)
    while not holds(low):
        if low <= _LEAST_SCALE:
            return conclude(0)
        low, high = low / 2, low
    for _ in range(_BISECTIONS):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if holds(middle) else (low, middle)
    share = math.log(strains[low]) / (math.log(strains[low]) - math.log(strains[high]))
    return conclude(low * (high / low) ** share)
