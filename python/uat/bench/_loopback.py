"""Sweeps the level of known messages through a link, and holds what comes back to the standard's limits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..message import Kind, Message
from ..simulation import Arrival
from ._links import Link
from ._reception import success_rate, threshold_dbm
from ._report import table
from ._results import Curve, Plot, Requirement, Row
from ._standard import BIT_S, SENSITIVITY_CLAUSES, SENSITIVITY_DBM, burst_bits
from ._stimulus import random_payload
from ._timing import less_drift, time_limits
from ._waveform import FREQUENCY

_KINDS = tuple(SENSITIVITY_DBM)
_RELIABLE_DBM = -90
_RELIABLE = success_rate("dynamic-range", "DO-282B 2.2.8.2.2", "Long messages from -90 dBm up", 99)
_TIMING = Requirement("time-accuracy", "Doc 9861 5.1.1 c", "Error in the time of receipt", "ns", -500, 500)
_FALSE = Requirement("false-messages", "Doc 9861 4.1, 4.2", "Wrong or repeated messages", low=0, high=0)
_LEAD_IN_NS = 20e6
_GAP_NS = (0.4e6, 0.8e6)
_STRAIGHT_NS = 0.5e9  # for this long, two crystals keep a steady difference


class Step(NamedTuple):
    """The outcome at one level. What could not be measured is NaN."""

    level_dbm: float
    percent: dict[Kind, float]
    time_rms_ns: float
    time_worst_ns: float
    offset_hz: float
    offset_spread_hz: float


class Sweep(NamedTuple):
    steps: list[Step]
    false_messages: int


def run_sweep(link: Link, levels_dbm: Iterable[float], messages: int, seed: int = 0) -> Sweep:
    """At each level, send that many basic and long messages and a fifth as many uplinks.

    The levels at which the standard sets limits are added, and those beyond the link's reach left out.
    """
    rng = np.random.default_rng(seed)
    levels = {*levels_dbm, *SENSITIVITY_DBM.values(), _RELIABLE_DBM}
    kinds: list[Kind] = ["basic", "long"] * messages
    kinds += ["uplink"] * math.ceil(messages / 5)
    plan: dict[float, list[Arrival]] = {level: [] for level in sorted(levels) if level <= link.strongest_dbm}
    time_ns = _LEAD_IN_NS
    for level_dbm, arrivals in plan.items():
        for number in rng.permutation(len(kinds)):
            arrivals.append(Arrival(random_payload(rng, kinds[number]), time_ns, level_dbm))
            time_ns += burst_bits(kinds[number]) * BIT_S * 1e9 + rng.uniform(*_GAP_NS)
    sent = [arrival for arrivals in plan.values() for arrival in arrivals]
    heard = link.exchange(sent)
    received = {message.payload: message for message in heard}
    steps = [_step(arrivals, received, link.shares_a_clock) for arrivals in plan.values()]
    return Sweep(steps, len(heard) - sum(arrival.payload in received for arrival in sent))


def _step(arrivals: Sequence[Arrival], received: dict[bytes, Message], shares_a_clock: bool) -> Step:
    percent = {
        kind: 100
        * float(np.mean([a.payload in received for a in arrivals if Message(a.payload).kind == kind]))
        for kind in _KINDS
    }
    pairs = [(each.time_ns, received[each.payload]) for each in arrivals if each.payload in received]
    if len(pairs) < 3:
        return Step(arrivals[0].level_dbm, percent, math.nan, math.nan, math.nan, math.nan)
    sent_ns = np.array([time_ns for time_ns, _ in pairs])
    errors_ns = np.array([message.stream_ns for _, message in pairs], float) - sent_ns
    if not shares_a_clock:
        parts = min(math.ceil(np.ptp(sent_ns) / _STRAIGHT_NS), len(pairs) // 3)
        for part in np.array_split(np.arange(len(pairs)), parts):
            errors_ns[part] = less_drift(sent_ns[part], errors_ns[part], 1)
    offsets_hz = np.array([message.carrier_offset_hz for _, message in pairs], float)
    rms_ns, worst_ns = math.sqrt(np.mean(errors_ns**2)), np.abs(errors_ns).max()
    return Step(arrivals[0].level_dbm, percent, rms_ns, worst_ns, offsets_hz.mean(), offsets_hz.std())


def judge(sweep: Sweep) -> list[Row]:
    """Each limit holds from its own level upwards, so the worst of those levels counts."""

    def lowest(kind: Kind, from_dbm: float) -> float:
        return min(step.percent[kind] for step in sweep.steps if step.level_dbm >= from_dbm)

    rows = [
        success_rate(
            f"sensitivity-{kind}",
            SENSITIVITY_CLAUSES[kind],
            f"{kind.capitalize()} messages from {dbm} dBm up",
            90,
        ).judge(lowest(kind, dbm))
        for kind, dbm in SENSITIVITY_DBM.items()
    ]
    rows += [_RELIABLE.judge(lowest("long", _RELIABLE_DBM)), _FALSE.judge(sweep.false_messages)]
    due = [step for step in sweep.steps if step.level_dbm >= min(SENSITIVITY_DBM.values())]
    if not (measured := [step for step in due if not math.isnan(step.offset_hz)]):
        return [*rows, *(each.not_tested("Too little came back.") for each in (_TIMING, FREQUENCY))]
    return [
        *rows,
        _TIMING.judge(max(step.time_worst_ns for step in measured)),
        FREQUENCY.judge(max((step.offset_hz for step in measured), key=abs) / 1e3),
    ]


def to_table(sweep: Sweep) -> str:
    def cell(value: float, digits: int = 0) -> str:
        return "-" if math.isnan(value) else f"{round(value, digits) + 0.0:.{digits}f}"

    lines = [
        ("level", *_KINDS, "time rms", "worst", "offset", "spread"),
        ("dBm", *"%" * len(_KINDS), "ns", "ns", "Hz", "Hz"),
        *(
            (cell(step.level_dbm, 1), *(cell(step.percent[kind], 1) for kind in _KINDS), *map(cell, step[2:]))
            for step in sweep.steps
        ),
    ]
    levels = [step.level_dbm for step in sweep.steps]
    thresholds = {
        kind: threshold_dbm(levels, [step.percent[kind] for step in sweep.steps]) for kind in _KINDS
    }
    found = ", ".join(f"{kind} {dbm:.1f} dBm" for kind, dbm in thresholds.items() if dbm is not None)
    return table(lines, ">") + (f"\n\n90 % get through from: {found}" if found else "")


def to_plots(sweep: Sweep) -> list[Plot]:
    levels, percents, rms_ns, worst_ns, offsets_hz, spreads_hz = map(np.array, zip(*sweep.steps, strict=True))
    x_label = "dBm at the receiver"
    corners = [(x, y) for dbm in SENSITIVITY_DBM.values() for x, y in ((dbm, 0), (dbm, 90), (np.nan, np.nan))]
    success = [Curve(kind, levels, [percent[kind] for percent in percents], "marked") for kind in _KINDS]
    success.append(Curve("90 % is due", [x for x, _ in corners], [y for _, y in corners], "limit"))
    timing = [Curve("rms", levels, rms_ns, "marked"), Curve("worst", levels, worst_ns, "marked")]
    top_ns = 1.1 * max(_TIMING.high, *np.nan_to_num(worst_ns))
    band_hz = np.concatenate([offsets_hz + spreads_hz, [np.nan], offsets_hz - spreads_hz])
    offset = [
        Curve("mean", levels, offsets_hz, "marked"),
        Curve("± one standard deviation", [*levels, np.nan, *levels], band_hz),
    ]
    return [
        Plot("Success rate", x_label, "% received", success, (-3, 103)),
        Plot("Timing error", x_label, "ns", [*timing, time_limits(levels[0], levels[-1])], (0, top_ns)),
        Plot("Carrier offset", x_label, "Hz", offset),
    ]
