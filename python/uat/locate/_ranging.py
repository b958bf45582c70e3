"""Range validation: is a target as far away as it says? (Doc 9861, Part II, Appendix J.)"""

from __future__ import annotations

import math
from collections import OrderedDict, deque
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .._grid import MSO_NS, mso_time_ns
from ..adsb import Downlink, decode
from ..geodesy import FOOT_M, LIGHT_M_PER_NS, NAUTICAL_MILE_M, Place
from ..message import SECOND_NS, Message
from ._claims import TargetKey, claimed_height, claimed_place
from ._timing import is_precise, knows_utc, wrapped

Verdict = Literal["confirmed", "suspect", "unchecked"]

# An installed transmitter may be from 1,600 ns early to 2,532 ns late (Table II-J-1). Half a mile about
# the middle of that span leaves 300 m to spare both for an honest target and for one that is a mile out.
_MIDDLE_M = (2532 - 1600) / 2 * LIGHT_M_PER_NS
_TOLERANCE_M = NAUTICAL_MILE_M / 2

_REMEMBERED = 8
_TO_SUSPECT = 3  # so that a stray time, as after lost samples, accuses nobody
_TO_CONFIRM = 2
_VERDICT_LASTS_NS = 60 * SECOND_NS
_MOST_TARGETS = 10_000

_HIGHEST_GROUND_M = 3000.0
_HIGHEST_FLIGHT_M = 18_000 * FOOT_M  # where UAT stops being allowed in the United States


class RangeCheck(NamedTuple):
    """What is known of a target after one of its messages."""

    verdict: Verdict = "unchecked"
    error_m: float | None = None
    """The latest measured range, less the range to the position reported with it."""
    measured_m: float | None = None
    """The range by this very message, if it carries an MSO and its time is good."""


@dataclass
class _Evidence:
    time_ns: int = 0
    check: RangeCheck = field(default_factory=RangeCheck)
    misses: deque[bool] = field(default_factory=lambda: deque(maxlen=_REMEMBERED))

    def add(self, time_ns: int, error_m: float) -> RangeCheck:
        self.time_ns = time_ns
        self.misses.append(abs(error_m - _MIDDLE_M) > _TOLERANCE_M)
        verdict: Verdict = "unchecked"
        if sum(self.misses) >= _TO_SUSPECT:
            verdict = "suspect"
        elif list(self.misses)[-_TO_CONFIRM:] == [False] * _TO_CONFIRM:
            verdict = "confirmed"
        self.check = RangeCheck(verdict, error_m)
        return self.check


class RangeValidator:
    """Compares each target's range by the time of flight with its range by its reported position.

    Args:
        place: where the antenna is. Assign to the attribute if it moves.
        height_is_known: if not, a target that is nearly overhead gets the benefit of the doubt.
        trust_times: take every fine time as UTC, not only those from a disciplined radio or a `Clock`.
    """

    def __init__(self, place: Place, height_is_known: bool = True, trust_times: bool = False) -> None:
        self.configure(place, height_is_known, trust_times)
        self._targets: OrderedDict[TargetKey, _Evidence] = OrderedDict()

    def configure(self, place: Place, height_is_known: bool, trust_times: bool) -> None:
        """Change the constructor's arguments. Each verdict stands until new measurements outweigh it."""
        self.place = place
        self._height_is_known = height_is_known
        self._is_good = is_precise if trust_times else knows_utc

    def check(
        self, message: Message, downlink: Downlink | None = None, steady_ns: int | None = None
    ) -> RangeCheck:
        """Take the next message, and its decoded value if that is at hand.

        Verdicts age by `steady_ns`, the message's time on a clock that nobody sets. By default that is its
        count of samples or, with none, its own time.
        """
        if message.kind == "uplink" or message.time_ns is None:
            return RangeCheck()
        if steady_ns is None:
            steady_ns = message.time_ns if message.stream_ns is None else message.stream_ns
        downlink = downlink or decode(message.payload)
        key, state = (downlink.address, downlink.qualifier), downlink.state_vector
        evidence = self._targets.get(key)
        is_uncoupled = state is not None and not state.utc_coupled  # as all TIS-B and ADS-R is
        if evidence and (is_uncoupled or abs(steady_ns - evidence.time_ns) > _VERDICT_LASTS_NS):
            del self._targets[key]
            evidence = None
        measurement = None
        if not is_uncoupled and self._is_good(message):
            measurement = self._measure(downlink, message.time_ns)
        if measurement is None:
            return evidence.check if evidence else RangeCheck()
        evidence = self._targets.setdefault(key, evidence or _Evidence())
        self._targets.move_to_end(key)
        if len(self._targets) > _MOST_TARGETS:
            self._targets.popitem(last=False)
        measured_m, error_m = measurement
        return evidence.add(steady_ns, error_m)._replace(measured_m=measured_m)

    def _measure(self, downlink: Downlink, time_ns: int) -> tuple[float, float] | None:
        """The range by the time of flight, and how far that lies outside the ranges that the claim allows."""
        if downlink.mode_status is None:
            return None
        height = claimed_height(downlink)
        claim = claimed_place(downlink, time_ns, height.metres if height else self.place.height_m)
        if claim is None:
            return None
        # Six bits of the MSO repeat every 16 ms, which is 4,800 km.
        sent_ns = mso_time_ns(downlink.mode_status.transmit_mso)
        measured_m = wrapped(time_ns % SECOND_NS - sent_ns, 64 * MSO_NS) * LIGHT_M_PER_NS

        east, north, up = self.place.offset_m(claim).tolist()
        lowest = highest = up
        if height is None and not (downlink.state_vector and downlink.state_vector.on_ground):
            highest += _HIGHEST_FLIGHT_M
        if height and not self._height_is_known:
            lowest -= max(min(height.metres, _HIGHEST_GROUND_M) - self.place.height_m, 0.0)
        nearest = math.hypot(east, north, min(max(0.0, lowest), highest))
        farthest = math.hypot(east, north, max(abs(lowest), abs(highest)))
        return measured_m, measured_m - min(max(measured_m, nearest), farthest)
