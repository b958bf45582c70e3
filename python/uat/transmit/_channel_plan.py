"""Sharing the 32 data channels among ground stations (Doc 9861 Part II, Appendix I)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..geodesy import NAUTICAL_MILE_M, Place

Plan = Literal["5-4-2", "equal"]


class _Tier(NamedTuple):
    """A tier of pattern (4, 3, 3). Distances are in units of the spacing of the closest sites."""

    blocks: str
    spacing: float
    reuse: float
    """From here on, a site's horizon at the tier's ceiling stays outside the cell of its block's twin."""


_TIERS = (_Tier("ABCD", 3, 6), _Tier("ab", math.sqrt(3), 3), _Tier("12", 1, math.sqrt(3)))
_BLOCKS = "".join(tier.blocks for tier in _TIERS)
_SLACK = 0.97
"""No grid on a round earth has exactly the ideal distances."""

EQUAL_BLOCKS = tuple(tuple(range(first, 33, 8)) for first in range(1, 9))
"""Eight blocks of four evenly spaced channels (4.2)."""

_CHANNELS: dict[Plan, dict[str, tuple[int, ...]]] = {
    "5-4-2": {  # Table II-I-1
        "A": (5, 12, 18, 24, 30),
        "B": (2, 8, 14, 21, 28),
        "C": (4, 10, 16, 22, 29),
        "D": (6, 13, 20, 26, 32),
        "a": (3, 11, 19, 27),
        "b": (7, 15, 23, 31),
        "1": (1, 17),
        "2": (9, 25),
    },
    "equal": dict(zip(_BLOCKS, EQUAL_BLOCKS, strict=True)),
}


class ChannelAssignment(NamedTuple):
    """What one site is given."""

    block: str
    """The data channel block: A to D in tier 1 (the highest), a or b in tier 2, 1 or 2 in tier 3."""
    tier: int
    channels: tuple[int, ...]
    site_id: int
    """The TIS-B site ID, one for each block (II.6.2.2.1)."""
    clear: bool
    """False if another site with this block is nearer than the tier allows."""


def assign_data_channels(
    sites: Sequence[Place], spacing_nm: float = 60.25, plan: Plan = "5-4-2"
) -> list[ChannelAssignment]:
    """Give each site a block of data channels, filling the tiers of pattern (4, 3, 3) from the top (4.5).

    ``spacing_nm`` is the intended distance between neighbouring sites. ``plan`` gives the tiers 5, 4 and
    2 channels a site, or 4 each. A site that fits no tier gets the block whose nearest user is furthest
    away (5). The earth is taken to be smooth.
    """
    if plan not in _CHANNELS:
        raise ValueError(f"the plan is '5-4-2' or 'equal', not {plan!r}")
    if not 0 < spacing_nm < math.inf:
        raise ValueError(f"the spacing must be above 0 NM, not {spacing_nm}")
    if not sites:
        return []
    network = _Network(sites, spacing_nm * NAUTICAL_MILE_M)
    for tier in _TIERS:
        for block in tier.blocks:
            network.spread(block, tier)
    network.fill_gaps()
    return [network.assignment(site, plan) for site in range(len(sites))]


class _Network:
    def __init__(self, sites: Sequence[Place], spacing_m: float) -> None:
        points = np.array([site.ecef for site in sites]) / spacing_m
        self._distances = np.array([np.linalg.norm(points - point, axis=1) for point in points])
        self._blocks: dict[int, str] = {}

    def spread(self, block: str, tier: _Tier) -> None:
        """Give a block to as many sites as can share it, packed as closely as the tier allows."""
        while True:
            users, taken = self._users(block), list(self._blocks)
            candidates = [
                site
                for site in self._free()
                if self._nearest(site, users) >= _SLACK * tier.reuse
                and self._nearest(site, taken) >= _SLACK * tier.spacing
            ]
            if not candidates:
                return
            self._blocks[min(candidates, key=lambda site: self._remoteness(site, users or taken))] = block

    def fill_gaps(self) -> None:
        for site in self._free():
            room = {block: self._nearest(site, self._users(block)) for block in reversed(_BLOCKS)}
            self._blocks[site] = max(room, key=lambda block: room[block] / _tier_of(block).reuse)

    def assignment(self, site: int, plan: Plan) -> ChannelAssignment:
        block = self._blocks[site]
        tier = _tier_of(block)
        twins = [other for other in self._users(block) if other != site]
        return ChannelAssignment(
            block=block,
            tier=_TIERS.index(tier) + 1,
            channels=_CHANNELS[plan][block],
            site_id=_BLOCKS.index(block) + 1,
            clear=self._nearest(site, twins) >= _SLACK * tier.reuse,
        )

    def _free(self) -> list[int]:
        return [site for site in range(len(self._distances)) if site not in self._blocks]

    def _users(self, block: str) -> list[int]:
        return [site for site, given in self._blocks.items() if given == block]

    def _nearest(self, site: int, others: list[int]) -> float:
        return float(self._distances[site, others].min(initial=math.inf))

    def _remoteness(self, site: int, others: list[int]) -> float:
        """The distance to the two nearest. The very first site is taken from the edge of the area."""
        if not others:
            return -float(self._distances[site].sum())
        return float(np.sort(self._distances[site, others])[:2].sum())


def _tier_of(block: str) -> _Tier:
    return next(tier for tier in _TIERS if block in tier.blocks)
