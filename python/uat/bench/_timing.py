"""When a transmitter sends: message start opportunities (MSOs) for an aircraft, slots for a station."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .. import adsb, uplink
from ._bursts import Burst
from ._results import Curve, Plot, Requirement, Row
from ._standard import (
    ADSB_MSOS,
    FIRST_ADSB_MSO,
    MSO_S,
    MSO_ZERO_S,
    MSOS_PER_SECOND,
    MSOS_PER_SLOT,
    SLOTS,
    TIME_TOLERANCE_NS,
    Reals,
)

GRID = Requirement(
    "mso-grid",
    "Doc 9861 3.1.2.2",
    "Scatter about the 250 µs grid",
    "ns",
    -TIME_TOLERANCE_NS,
    TIME_TOLERANCE_NS,
)
UTC = replace(GRID, key="mso-time", title="Error against the UTC second")
SEGMENT = Requirement("mso-range", "Doc 9861 3.1.2.1.3", "Messages outside MSOs 752 to 3951", low=0, high=0)
MSO_FIELD = Requirement("mso-field", "Doc 9861 2.1.5.4.9", "Messages that misstate their MSO", low=0, high=0)
GENERATOR = Requirement(
    "mso-generator", "Doc 9861 3.1.2.1.2", "MSOs that do not follow from the one before", low=0, high=0
)
RESTRICTED = Requirement(
    "mso-ground", "Doc 9861 3.1.2.1.4", "Departures from the restricted range on the ground", low=0, high=0
)
SLOT = Requirement("slot", "Doc 9861 3.2.2.3", "Uplinks not at the start of their stated slot", low=0, high=0)
ROTATION = Requirement("slot-rotation", "Doc 9861 3.2.2.2", "Slots moved on each second", low=1, high=1)

_RESTRICTED_MSOS = 800
_POSITION_CODES = 1 << 12
_FEWEST_TO_FIT = 5
_MOST_DRIFT = 110e-6  # of the recorder's clock; at 125 ppm a second's drift is half a grid step
_ZERO_TICK = round(MSO_ZERO_S / MSO_S)

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Placed:
    """An ADS-B message, with the second (from an arbitrary one) and the MSO in which it was sent."""

    second: int
    mso: int
    message: adsb.Downlink

    @property
    def on_ground(self) -> bool:
        return bool(self.message.state_vector and self.message.state_vector.on_ground)


class Timeline:
    """Bursts on the grid of MSOs, counted in ticks of 250 µs from the start of a UTC second.

    ``second_mark_s`` is when a UTC second began, by the recording's clock. Without it, only the
    differences between ticks are known.
    """

    def __init__(self, bursts: Sequence[Burst], second_mark_s: float | None) -> None:
        self._times_s = np.array([burst.time_s for burst in bursts]) - (second_mark_s or 0)
        self.ticks = _count_ticks(self._times_s)
        self.has_origin = second_mark_s is not None

    def check(self, coupled: Sequence[bool]) -> tuple[list[Row], list[Plot]]:
        if not any(coupled):
            reason = "The transmitter says that it is not coupled to UTC."
            return [GRID.not_tested(reason), UTC.not_tested(reason)], []
        times_s = self._times_s[np.array(coupled)]
        errors_ns = (times_s - self.ticks[np.array(coupled)] * MSO_S) * 1e9
        grid, curves = GRID.not_tested(f"It takes {_FEWEST_TO_FIT} messages."), []
        if len(times_s) >= _FEWEST_TO_FIT:
            degree = 2 if len(times_s) > 2 * _FEWEST_TO_FIT else 1
            scatter_ns = less_drift(times_s, errors_ns, degree)
            grid = GRID.judge(largest(scatter_ns), note="Less a smooth drift, which may be the recorder's.")
            curves.append(Curve("less drift", times_s, scatter_ns, "points"))
        utc = UTC.not_tested("It takes --second-mark, and a recorder whose clock is locked to UTC.")
        if self.has_origin:
            utc = UTC.judge(largest(errors_ns), note="The delay of the cable or the path counts too.")
            curves.append(Curve("against UTC", times_s, errors_ns, "points"))
        limit = time_limits(times_s[0], times_s[-1])
        return [grid, utc], [
            Plot("Transmit time", "seconds", "error, ns", [*curves, limit])
        ] if curves else []


def less_drift(times: Reals, errors: Reals, degree: int) -> Reals:
    """What is left of the errors once a polynomial in time is taken out."""
    scaled = (times - times.mean()) / np.ptp(times)
    return errors - np.polyval(np.polyfit(scaled, errors, degree), scaled)


def largest(values: Reals) -> float:
    """The value furthest from zero, with its sign."""
    return float(values[np.argmax(np.abs(values))])


def time_limits(left: float, right: float) -> Curve:
    levels = TIME_TOLERANCE_NS * np.array([1, 1, np.nan, -1, -1])
    return Curve("limits", [left, right, np.nan, left, right], levels, "limit")


def _count_ticks(times_s: Reals) -> Integers:
    """Round to the grid, following a recorder whose clock drifts through it."""
    cycles = (times_s - times_s[0]) / MSO_S
    drift = 0.0
    if len(cycles) >= _FEWEST_TO_FIT:
        early = cycles[: max(_FEWEST_TO_FIT, min(np.searchsorted(cycles, 20 * MSOS_PER_SECOND), 200))]
        drifts = np.linspace(-_MOST_DRIFT, _MOST_DRIFT, 441)
        agreement = np.abs(np.exp(2j * np.pi * np.outer(1 - drifts, early)).mean(axis=1))
        drift = drifts[np.argmax(agreement - 10 * np.abs(drifts))]  # of equal fits, the least drift
    steps = np.round(np.diff(cycles, prepend=0) * (1 - drift)).astype(np.int64)
    return np.asarray(np.cumsum(steps) + round(times_s[0] / MSO_S))


def check_station(bursts: Sequence[Burst], second_mark_s: float | None) -> tuple[list[Row], list[Plot]]:
    headers = [uplink.decode(burst.payload) for burst in bursts]
    timeline = Timeline(bursts, second_mark_s)
    rows, plots = timeline.check([header.utc_coupled for header in headers])
    slots = np.array([header.slot_id for header in headers])
    second_starts = timeline.ticks - _ZERO_TICK - MSOS_PER_SLOT * slots
    origin = 0 if timeline.has_origin else np.bincount(second_starts % MSOS_PER_SECOND).argmax()
    seconds, misplaced = np.divmod(second_starts - origin + MSOS_PER_SECOND // 2, MSOS_PER_SECOND)
    rows.append(SLOT.judge(np.count_nonzero(misplaced != MSOS_PER_SECOND // 2), note=f"Of {len(bursts)}."))
    if len(set(seconds)) < 2:
        return [*rows, ROTATION.not_tested("It takes uplinks from two seconds.")], plots
    # The right step explains the slots with the fewest data channels.
    step = min([1, 0, *range(2, SLOTS)], key=lambda step: len(set((slots - step * seconds) % SLOTS)))
    return [*rows, ROTATION.judge(step, note="Which data channels are assigned is not checked.")], plots


def check_aircraft(
    bursts: Sequence[Burst], second_mark_s: float | None
) -> tuple[list[Row], list[Plot], list[Placed]]:
    messages = [adsb.decode(burst.payload) for burst in bursts]
    coupled = [bool(each.state_vector and each.state_vector.utc_coupled) for each in messages]
    timeline = Timeline(bursts, second_mark_s)
    rows, plots = timeline.check(coupled)
    knows_origin = timeline.has_origin and all(coupled)
    origins = [0] if knows_origin else _likely_origins(timeline.ticks, messages)
    placed = min((_place(timeline.ticks - origin, messages) for origin in origins), key=_implausibility)
    note = "" if knows_origin else "The start of the second is inferred from the messages."
    for requirement, faults, reason in (
        (SEGMENT, _outside_segment(placed), ""),
        (MSO_FIELD, _misstated(placed), "No message has a mode status."),
        (GENERATOR, _off_sequence(placed), "It takes positions in successive seconds."),
        (RESTRICTED, _out_of_quarter(placed), "It takes successive seconds on the ground."),
    ):
        row = requirement.judge(sum(faults), note=f"Of {len(faults)}. {note}".strip())
        rows.append(row if faults else requirement.not_tested(reason))
    return rows, plots, placed


def _place(ticks: Integers, messages: Sequence[adsb.Downlink]) -> list[Placed]:
    return [
        Placed(tick // MSOS_PER_SECOND, tick % MSOS_PER_SECOND - _ZERO_TICK, message)
        for tick, message in zip(ticks.tolist(), messages, strict=True)
    ]


def _likely_origins(ticks: Integers, messages: Sequence[adsb.Downlink]) -> list[int]:
    """The ticks at which a second could begin, judged by the ADS-B segment and the stated MSOs."""
    origins = np.arange(MSOS_PER_SECOND)
    faults = np.zeros(MSOS_PER_SECOND)
    for tick, message in zip(ticks, messages, strict=True):
        mso = (tick - origins) % MSOS_PER_SECOND - _ZERO_TICK
        faults += (mso < FIRST_ADSB_MSO) | (mso >= FIRST_ADSB_MSO + ADSB_MSOS)
        if message.mode_status:
            faults += mso % 64 != message.mode_status.transmit_mso
    best = np.flatnonzero(faults == faults.min())
    return list(best[:: 1 + 4 * (len(best) // 256)].tolist())  # the generator tells origins apart modulo 4


def _implausibility(placed: Sequence[Placed]) -> int:
    return sum(_off_sequence(placed)) + sum(_out_of_quarter(placed))


def _outside_segment(placed: Sequence[Placed]) -> list[bool]:
    return [not 0 <= each.mso - FIRST_ADSB_MSO < ADSB_MSOS for each in placed]


def _misstated(placed: Sequence[Placed]) -> list[bool]:
    statuses = ((each.mso, each.message.mode_status) for each in placed)
    return [status.transmit_mso != mso % 64 for mso, status in statuses if status]


def _successive(placed: Sequence[Placed]) -> list[tuple[Placed, Placed]]:
    return [(before, after) for before, after in pairwise(placed) if after.second == before.second + 1]


def _out_of_quarter(placed: Sequence[Placed]) -> list[bool]:
    return [
        len({(each.mso - FIRST_ADSB_MSO) // _RESTRICTED_MSOS for each in pair}) > 1
        for pair in _successive(placed)
        if all(each.on_ground for each in pair)
    ]


def _off_sequence(placed: Sequence[Placed]) -> list[bool]:
    """Latitude and longitude seed the generator in turn, and either may be first."""
    pairs = [pair for pair in _successive(placed) if all(_position_codes(each) for each in pair)]
    orders = ([not _follows(*pair, (pair[1].second + first) % 2) for pair in pairs] for first in (0, 1))
    return min(orders, key=sum)


def _follows(before: Placed, after: Placed, axis: int) -> bool:
    modulus = _RESTRICTED_MSOS if before.on_ground or after.on_ground else ADSB_MSOS
    seed = (after.mso - FIRST_ADSB_MSO - 4001 * (before.mso - FIRST_ADSB_MSO)) % modulus
    # Any recent position may be the seed, not only one that was sent. Messages may be 0.2 s apart.
    earlier, later = _position_codes(before)[axis], _position_codes(after)[axis]
    apart_s = 1 + (after.mso - before.mso) * MSO_S
    reach = 0 if earlier == later else min(round(abs(later - earlier) / apart_s * 1.5) + 1, _POSITION_CODES)
    codes = np.arange(min(earlier, later) - reach, max(earlier, later) + 1 + reach)[: 2 * _POSITION_CODES]
    state = after.message.state_vector
    if earlier == later and state and (state.north_kt or state.east_kt or state.surface_speed_kt):
        codes = earlier + np.arange(-2, 3)
    return bool(np.any(codes % _POSITION_CODES % modulus == seed))


def _position_codes(placed: Placed) -> tuple[int, ...]:
    state = placed.message.state_vector
    if not state or state.latitude_deg is None or state.longitude_deg is None:
        return ()
    return tuple(round(degrees * (1 << 24) / 360) for degrees in (state.latitude_deg, state.longitude_deg))
