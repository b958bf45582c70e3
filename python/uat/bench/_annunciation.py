"""The procedures that inject a fault into a transceiver, and watch what it annunciates and sends."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..airborne._faults import FAULTS, Fault
from ..simulation import Arrival
from ._results import Requirement, Row
from ._rig import START_NS, Rig, probe, schedule, state_of

_ONSET_S = 1.0
_END_S = 4.0
_RECOVERY_S = 2.0
_TRANSMITTER_LIMITS = {
    "fast": ("2.4.13.5.1", 2.3),
    "slow": ("2.4.13.5.1", 3.9),
    "transmitter": ("2.4.13.5.1", 3.9),
    "amplifier": ("2.4.13.5.1", 3.9),
    "missing-type": ("2.4.13.2", 9.0),
    "address": ("2.4.13.3", 2.0),
}
"""The clause and the seconds. The last two limits are ours; a type may not be due for 7 s."""
TRANSMITTER_FAULTS = tuple(_TRANSMITTER_LIMITS)
RECEIVER_FAULTS = ("receiver", "deaf", "overload", "decoder")


def _traffic(duration_s: float) -> list[Arrival]:
    """Ten aircraft, each once a second."""
    return [probe(n, 0.2003 + n // 10 + n % 10 * 0.08) for n in range(10 * math.ceil(duration_s))]


def _seconds(key: str, clause: str, title: str, limit_s: float) -> Requirement:
    return Requirement(key, clause, title, "s", high=limit_s, digits=1)


def _cleared_s(times_s: list[float]) -> float:
    """How long after the end of the fault something was last seen."""
    return max(max(times_s) - _END_S, 0) if times_s else math.inf


def transmitter_fault(name: str) -> Iterator[Row]:
    clause, limit_s = _TRANSMITTER_LIMITS[name]
    duration_s = _ONSET_S + limit_s + 1
    rig = Rig("A1S", [Fault(name, _ONSET_S)]).run(
        duration_s, _traffic(duration_s), until=lambda now: now.failed
    )
    time_s, status = rig.statuses[-1]
    is_right = status.transmitter and time_s >= _ONSET_S
    requirement = _seconds(
        f"fail-{name}", f"DO-282B {clause}", f"Time to Fail/Warn if {FAULTS[name]}", limit_s
    )
    yield requirement.judge(
        time_s - _ONSET_S if is_right else math.inf, note="; ".join(status.lines().values())
    )


def receiver_fault(name: str) -> Iterator[Row]:
    """Once it has come on, Fail/Warn must stay until the fault ends. Its going off is what is timed."""
    duration_s = _END_S + _RECOVERY_S + 0.5
    rig = Rig("A1S", [Fault(name, _ONSET_S, _END_S)]).run(duration_s, _traffic(duration_s))
    failed_s, fine_s = rig.times_s(lambda now: now.receiver), rig.times_s(lambda now: not now.receiver)
    first_s = min(failed_s, default=math.inf)
    is_steady = _ONSET_S <= first_s < _END_S and not any(first_s < time_s < _END_S for time_s in fine_s)
    title = f"Time for Fail/Warn to go off, after {FAULTS[name]}"
    yield _seconds(f"fail-{name}", "DO-282B 2.4.13.4", title, _RECOVERY_S).judge(
        _cleared_s(rig.times_s(lambda now: now.failed)) if is_steady else math.inf,
        note=f"It came on after {first_s - _ONSET_S:.1f} s." if failed_s else "It never came on.",
    )


def power() -> Iterator[Row]:
    """It fails just before a message that the radio has been given."""
    start_s = schedule(2, "A1S")[-1][0] - 0.05
    end_s = start_s + 1
    duration_s = end_s + _RECOVERY_S + 0.5
    rig = Rig("A1S", [Fault("power", start_s, end_s)]).run(duration_s, _traffic(duration_s))
    note = "The radio is off for 1 s. The computer stays on."
    for verb, clause, times_s in (
        ("send", 1, [each.time_ns / 1e9 for each in rig.radio.sent]),
        ("receive", 2, [((each.message.time_ns or 0) - START_NS) / 1e9 for each in rig.reports]),
    ):
        resumed_s = min((time_s for time_s in times_s if time_s > end_s), default=math.inf) - end_s
        title = f"Time to {verb} again when power returns"
        yield _seconds(f"power-{verb}", f"DO-282B 2.4.16.{clause}", title, _RECOVERY_S).judge(
            resumed_s, note=note
        )
    requirement = Requirement(
        "power-alarms", "DO-282B 2.2.13.5.1", "Fail/Warn because of that", low=0, high=0
    )
    yield requirement.judge(bool(rig.times_s(lambda now: now.failed)))


def lost_source(name: str) -> Iterator[Row]:
    """Its last word comes at the start. Messages must go on, one each second."""
    duration_s = math.ceil(_END_S + _RECOVERY_S)
    rig = Rig("A1S", [Fault(name, 0.1, _END_S)]).run(duration_s)
    states = [(each.time_ns / 1e9, state_of(each.payload)) for each in rig.radio.sent]
    if name == "utc":  # whose first missing mark is a second after its last
        clause, lost_s, limit_s, what = "3.1.1.2.2", 1.0, 2.0, "the UTC flag, or an NIC above 8,"
        having = {time_s: bool(state.utc_coupled or state.nic > 8) for time_s, state in states}
    else:
        clause, lost_s, limit_s, what = "3.1.3.4", 0.0, 1.5, "the position"
        having = {time_s: state.latitude_deg is not None for time_s, state in states}
    is_right = len(states) == duration_s and rig.times_s(lambda now: getattr(now, name))
    kept_s = max((time_s for time_s, has in having.items() if has and time_s < _END_S), default=math.inf)
    requirement = _seconds(
        f"lost-{name}", f"Doc 9861 {clause}", f"Time for which {what} outlasts its source", limit_s
    )
    yield requirement.judge(
        max(kept_s - lost_s, 0) if is_right else math.inf, note="The loss must be annunciated."
    )
    back_s = min((time_s for time_s, has in having.items() if has and time_s > _END_S), default=math.inf)
    clause = "3.1.1.2.6" if name == "utc" else "3.1.3.1"
    title = "Time until it is sent again"
    yield _seconds(f"lost-{name}-back", f"Doc 9861 {clause}", title, _RECOVERY_S).judge(back_s - _END_S)
