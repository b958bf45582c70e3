"""Which targets are the receiver's own aircraft, heard directly or sent back from the ground.

To show the pilot their own shadow is a nuisance, but to hide another aircraft is a danger. So whatever is in
doubt is shown.
"""

from __future__ import annotations

import math
import statistics
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ..adsb import Qualifier
from ..geodesy import KNOT_M_S, NAUTICAL_MILE_M
from ..message import SECOND_NS
from ..position import Fix, accuracy_m
from ._heights import Height, height_above
from ._nearby import velocity_m_s
from ._ownship import FLYING_KT, Ownship, Separation
from ._target import Target

_NAMELESS = (Qualifier.ADSB_SELF_ASSIGNED, Qualifier.TISB_TRACK, Qualifier.ADSR_OTHER)


class _Gate(NamedTuple):
    """How far from our own track a shadow may be."""

    distance_m: float
    lead_s: float
    """It may be ahead along the track by so much, since our own fix takes time to come."""
    lag_s: float
    speed_m_s: float


_DIRECT = _Gate(25, 1.0, 1.5, 10 * KNOT_M_S)
_RELAYED = _Gate(120, 1.0, 3.0, 25 * KNOT_M_S)
_GEOMETRIC_FT, _PRESSURE_FT = 80, 200

# An aircraft whose address is listed is ours, unless it is plainly elsewhere: someone else is flying it.
_LISTED_DIRECT = _Gate(300, 15, 15, math.inf)
_LISTED_RELAYED = _Gate(NAUTICAL_MILE_M, 15, 15, math.inf)
_LISTED_GEOMETRIC_FT, _LISTED_PRESSURE_FT = 500, 1500

_AVERAGED_REPORTS = 8
_FEWEST_REPORTS, _SHORTEST_NS = 3, 4 * SECOND_NS
_ASTRAY = 2.0
"""In gates. A report that is further off ends a match, and two in a row are of another aircraft for good."""
_ALONGSIDE = 1.25
"""In gates. So is one that keeps further off on average, though it may later drop in behind us."""
_STANDARD_ERRORS = 2.0
"""The mean of reports that scatter must be so far inside the gate, or a neighbour would match by luck."""
_RIVAL_RATIO, _RIVAL_MARGIN = 2.0, 0.1
"""Of two that match at once, one is ours only if it fits this much better."""
_ONE_TRANSMITTER_NS = 3 * SECOND_NS
_USUAL_ERROR_M = 15.0


class _Misfit(NamedTuple):
    """Of one report, in gates."""

    time_ns: int
    position: complex
    height: float
    velocity: complex


@dataclass
class _Evidence:
    position_ns: int | None = None
    misfits: deque[_Misfit] = field(default_factory=lambda: deque(maxlen=_AVERAGED_REPORTS))
    since_ns: int = 0
    """When the present run of fitting reports began."""
    offsets_m: deque[complex] = field(default_factory=lambda: deque(maxlen=_AVERAGED_REPORTS))
    """Of the last reports, whether they fitted or not."""
    furthest: float = 0
    """In gates: how far from us it may truly be, given the scatter of those reports."""
    times_apart: int = 0
    is_another: bool = False

    @property
    def misfit(self) -> float:
        """Up to 1, it matches."""
        misfits = self.misfits
        if len(misfits) < _FEWEST_REPORTS or misfits[-1].time_ns - self.since_ns < _SHORTEST_NS:
            return math.inf
        position = sum(each.position for each in misfits) / len(misfits)
        velocity = sum(each.velocity for each in misfits) / len(misfits)
        return max(abs(position), abs(velocity), abs(statistics.fmean(each.height for each in misfits)))

    def overlaps(self, other: _Evidence) -> bool:
        return self.since_ns < other.misfits[-1].time_ns and other.since_ns < self.misfits[-1].time_ns


class Shadows:
    """Give it each target after each report.

    Args:
        excess_ft: gives our height less our pressure altitude, at a fix and a time, if that is known.
    """

    def __init__(self, ownship: Ownship, excess_ft: Callable[[Fix, int], float | None]) -> None:
        self._ownship, self._excess_ft = ownship, excess_ft
        self._evidence: WeakKeyDictionary[Target, _Evidence] = WeakKeyDictionary()

    def observe(self, target: Target) -> None:
        is_listed = self.is_listed(target)
        if not self._ownship.has_gnss or not (is_listed or target.qualifier in _NAMELESS):
            return
        evidence = self._evidence.get(target) or self._evidence.setdefault(target, _Evidence())
        if target.position_ns == evidence.position_ns:
            return
        evidence.position_ns = target.position_ns
        if is_listed or not evidence.is_another:
            self._follow(target, evidence)
        if is_listed:
            self._check_listed(target, evidence)

    def is_listed(self, target: Target) -> bool:
        """A track number is no address, though it may have the same digits."""
        is_named = target.address == self._ownship.address or target.address in self._ownship.addresses
        return is_named and target.qualifier != Qualifier.TISB_TRACK

    def may_speak_for_us(self, target: Target) -> bool:
        """If it is hidden. A radar track may not, nor one of several listed that has given no position."""
        if self.is_listed(target):
            return target.position_ns is not None or len(self._ownship.addresses) <= 1
        return target.qualifier == Qualifier.ADSB_SELF_ASSIGNED and self._matches(target)

    def among(self, *links: Iterable[Target]) -> list[Target]:
        """Our own, of the targets of each link."""
        listed: list[Target] = []
        nameless: list[Target] = []
        for targets in links:
            named, matching = [], []
            for target in targets:
                if self.is_listed(target):
                    named.append(target)
                elif target.qualifier in _NAMELESS and self._matches(target):
                    matching.append(target)
            listed += named
            with_us = [target for target in named if not self._is_another(target)]
            nameless += [target for target in matching if self._is_unrivalled(target, with_us, matching)]
        return self._flown(listed) + nameless

    def _flown(self, listed: Sequence[Target]) -> list[Target]:
        """An address is judged once for both links. While one is right on us, the rest are other pilots'."""
        on_us = [each for each in listed if not each.qualifier.is_rebroadcast and self._matches(each)]
        aircraft = defaultdict(list)
        for target in listed:
            aircraft[target.address].append(target)
        own = []
        for address, targets in aircraft.items():
            heard_ns = max(each.last_ns for each in targets)
            placed_ns = max(each.position_ns or 0 for each in targets)
            latest = [each for each in targets if placed_ns - (each.position_ns or 0) < _ONE_TRANSMITTER_NS]
            flown = {each.address for each in on_us if heard_ns - each.last_ns < _ONE_TRANSMITTER_NS}
            is_with_us = not all(map(self._is_another, latest)) and (not flown or address in flown)
            if is_with_us or address == self._ownship.address:
                own += targets
        return own

    def _matches(self, target: Target) -> bool:
        evidence = self._evidence.get(target)
        return evidence is not None and max(evidence.misfit, evidence.furthest) <= 1

    def _is_another(self, target: Target) -> bool:
        evidence = self._evidence.get(target)
        return evidence is not None and evidence.is_another

    def _is_unrivalled(self, target: Target, listed: list[Target], matching: list[Target]) -> bool:
        """We have one transmitter on a link, and the ground sends us back once in each way."""
        if not target.qualifier.is_rebroadcast and any(
            not each.qualifier.is_rebroadcast and target.last_ns - each.last_ns < _ONE_TRANSMITTER_NS
            for each in listed
        ):
            return False
        own = self._evidence[target]
        rivals = [self._evidence[t] for t in matching if t is not target and t.qualifier == target.qualifier]
        return all(r.misfit > _RIVAL_RATIO * own.misfit + _RIVAL_MARGIN for r in rivals if r.overlaps(own))

    def _check_listed(self, target: Target, evidence: _Evidence) -> None:
        gate = _LISTED_RELAYED if target.qualifier.is_rebroadcast else _LISTED_DIRECT
        if nearest := self._nearest(target, gate):
            height = self._height(target, nearest.fix) or Height(0, False)
            limit_ft = _LISTED_GEOMETRIC_FT if height.is_geometric else _LISTED_PRESSURE_FT
            evidence.is_another = abs(nearest.offset_m) > gate.distance_m or abs(height.above_ft) > limit_ft

    def _follow(self, target: Target, evidence: _Evidence) -> None:
        gate = _RELAYED if target.qualifier.is_rebroadcast else _DIRECT
        if not (nearest := self._nearest(target, gate)):
            evidence.misfits.clear()
            return
        distance_m = _distance_gate_m(target, gate, nearest.fix)
        own_error_m = nearest.fix.horizontal_error_m or _USUAL_ERROR_M
        is_apart = abs(nearest.offset_m) > _ASTRAY * distance_m + own_error_m
        height = None if is_apart else self._height(target, nearest.fix)
        state = target.state_vector
        if height:
            rise = height.above_ft / (_GEOMETRIC_FT if height.is_geometric else _PRESSURE_FT)
            is_apart = height.is_geometric and abs(rise) > _ASTRAY
        else:
            rise = 0 if state.on_ground and not _is_flying(nearest.fix) else math.inf
        direction_deg = state.surface_direction_deg if state.on_ground else state.track_deg
        velocity = velocity_m_s(state.ground_speed_kt, direction_deg) - nearest.velocity_m_s
        misfit = _Misfit(target.last_ns, nearest.offset_m / distance_m, rise, velocity / gate.speed_m_s)

        evidence.times_apart = evidence.times_apart + 1 if is_apart else 0
        evidence.offsets_m.append(nearest.offset_m)
        mean_m, error_m = _mean_and_error_m(evidence.offsets_m)
        evidence.furthest = (mean_m + _STANDARD_ERRORS * error_m) / distance_m
        is_alongside = (
            len(evidence.offsets_m) == _AVERAGED_REPORTS and mean_m > _ALONGSIDE * distance_m + own_error_m
        )
        evidence.is_another = evidence.times_apart > 1 or is_alongside
        if max(abs(misfit.position), abs(misfit.height), abs(misfit.velocity)) > _ASTRAY:
            evidence.misfits.clear()
            return
        if not evidence.misfits:
            evidence.since_ns = misfit.time_ns
        evidence.misfits.append(misfit)

    def _nearest(self, target: Target, gate: _Gate) -> Separation | None:
        """From the point of our track, within the gate's times, that is nearest to the target."""
        place, time_ns = target._coordinates, target.position_ns
        if place is None or time_ns is None:
            return None
        now = self._ownship.separation(*place, time_ns)
        if not now or not now.velocity_m_s:
            return now
        lead_s = min(max((now.offset_m / now.velocity_m_s).real, -gate.lag_s), gate.lead_s)
        then = self._ownship.separation(*place, time_ns + round(lead_s * SECOND_NS))
        return then or now._replace(offset_m=now.offset_m - now.velocity_m_s * lead_s)

    def _height(self, target: Target, fix: Fix) -> Height | None:
        return height_above(target, fix, self._excess_ft(fix, target.last_ns))


def _mean_and_error_m(offsets_m: Sequence[complex]) -> tuple[float, float]:
    """The length of their mean, and its standard error."""
    count = len(offsets_m)
    mean_m = sum(offsets_m) / count
    variance = sum(abs(each - mean_m) ** 2 for each in offsets_m) / max(count - 1, 1)
    return abs(mean_m), math.sqrt(variance / count)


def _is_flying(fix: Fix) -> bool:
    return (fix.speed_kt or 0) >= FLYING_KT


def _distance_gate_m(target: Target, gate: _Gate, fix: Fix) -> float:
    """No wider than the target's own accuracy. At rest a shared course proves nothing, so it is narrow."""
    if not _is_flying(fix):
        return _DIRECT.distance_m
    claimed_m = accuracy_m(target.mode_status.nac_p) if target.mode_status else None
    return min(max(claimed_m or math.inf, _DIRECT.distance_m), gate.distance_m)
