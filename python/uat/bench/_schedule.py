"""What an aircraft sends each second: the cycle of payload types, and the event-driven messages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from ._results import Requirement, Row
from ._timing import Placed

RATE = Requirement("message-rate", "Doc 9861 3.1.2.1", "Seconds without exactly one message", low=0, high=0)
SCHEDULE = Requirement("schedule", "Doc 9861 II 3.1.1", "Payload types out of their turn", low=0, high=0)
EVENTS = Requirement(
    "events", "Doc 9861 II 3.1.2", "Messages without a mode status within 6 s of a change", low=0, high=0
)

_CYCLE = "ABCDDABCCDABBCDA"
_SELECTIONS = {
    (1, 0, 2, 0): ("A0", "A1L", "A1S", "A1H", "B0", "B1", "B1S"),
    (3, 6, 0, 6): ("A1H", "B1"),
    (1, 4, 4, 4): ("A2",),
    (1, 4, 5, 4): ("A3",),
    (1, 0, 0, 0): ("B2", "B3"),
}
EQUIPMENT_CLASSES = sorted({name for names in _SELECTIONS.values() for name in names})
_EVENT_SECONDS = 6
_FEWEST_IN_CYCLE = 8


def check_schedule(placed: Sequence[Placed], shared: bool, equipment_class: str | None) -> list[Row]:
    certain, possible = _changes(placed)
    return [_rate(placed, shared), _cycle(placed, possible, equipment_class), _events(placed, certain)]


def _rate(placed: Sequence[Placed], shared: bool) -> Row:
    counts = Counter(each.second for each in placed)
    seconds = range(min(counts), max(counts) + 1)
    missing = {second for second in seconds if second not in counts}
    repeated = sum(count > 1 for count in counts.values())
    if len(seconds) < 2 and not repeated:
        return RATE.not_tested("It takes two seconds.")
    note = f"Of {len(seconds)}."
    if missing and any(missing == {s for s in seconds if (s + phase) % 4 < 2} for phase in range(4)):
        return RATE.judge(repeated, note=f"{note} The gaps are those of one antenna port out of two.")
    if missing and shared:
        return RATE.judge(repeated, above=len(missing), note=f"{note} Other transmitters may hide messages.")
    return RATE.judge(repeated + len(missing), note=note)


def _changes(placed: Sequence[Placed]) -> tuple[list[int], list[int]]:
    """The seconds in which an event is seen to begin, and those in which one may have begun."""
    statuses = [(each.second, each.message.mode_status) for each in placed if each.message.mode_status]
    heard = {each.second for each in placed}
    certain, possible = [], [placed[0].second]
    flight_plan = None
    for (_, before), (second, after) in pairwise([*statuses[:1], *statuses]):
        changed = (before.emergency, before.nic_supplement) != (after.emergency, after.nic_supplement)
        changed |= bool(after.ident and not before.ident)
        new_plan = not after.identifier_is_call_sign and after.identifier != flight_plan
        if second - 1 in heard and (changed or (new_plan and flight_plan is not None)):
            certain.append(second)
        if changed or new_plan or before.ident != after.ident:
            possible.append(second)
        if new_plan:
            flight_plan = after.identifier
    return certain, possible


def _follows_event(each: Placed, starts: Sequence[int]) -> bool:
    return any(0 <= each.second - start < _EVENT_SECONDS for start in starts)


def _events(placed: Sequence[Placed], starts: Sequence[int]) -> Row:
    due = [each for each in placed if _follows_event(each, starts)]
    if not due:
        return EVENTS.not_tested("Squawk, emergency, IDENT and NIC supplement did not change.")
    return EVENTS.judge(sum(not each.message.mode_status for each in due), note=f"Of {len(due)}.")


def _cycle(placed: Sequence[Placed], events: Sequence[int], equipment_class: str | None) -> Row:
    def is_excused(each: Placed) -> bool:
        return bool(each.message.mode_status) and _follows_event(each, events)

    # The standard does not say where the cycle resumes after an event, so each stretch has its own phase.
    stretches: list[list[Placed]] = [[]]
    for excused, group in groupby(placed, is_excused):
        run = list(group)
        if not excused:
            stretches[-1] += run
        elif run[-1].second - run[0].second >= _EVENT_SECONDS - 2:
            stretches.append([])
    faults = {
        selection: sum(_out_of_turn(stretch, selection) for stretch in stretches)
        for selection, classes in _SELECTIONS.items()
        if equipment_class is None or equipment_class in classes
    }
    best = min(faults, key=faults.__getitem__)
    count = sum(map(len, stretches))
    if count < _FEWEST_IN_CYCLE and not faults[best]:
        return SCHEDULE.not_tested(f"It takes {_FEWEST_IN_CYCLE} messages that are not driven by an event.")
    classes = equipment_class or ", ".join(_SELECTIONS[best])
    return SCHEDULE.judge(faults[best], note=f"Of {count}, against types {best} of class {classes}.")


def _out_of_turn(stretch: Sequence[Placed], selection: Sequence[int]) -> int:
    types = [selection["ABCD".index(letter)] for letter in _CYCLE]
    return min(
        sum(each.message.payload_type != types[(each.second + phase) % len(types)] for each in stretch)
        for phase in range(len(types))
    )
