"""A transceiver on the bench: a simulated radio, a position source and time marks, and a record of it all."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from .. import adsb
from ..airborne._faults import Fault
from ..airborne._simulated_radio import SimulatedRadio
from ..airborne._status import Status
from ..airborne._unit import Burst, Unit
from ..message import SECOND_NS, Message
from ..simulation import Arrival, Channel
from ._standard import BIT_S, burst_bits

ADDRESS = 0xF00001
START_NS = 1_800_000_000 * SECOND_NS
POSITION = {"latitude": 40.0, "longitude": -80.0, "pressure_altitude_ft": 5000, "nic": 9, "nac_p": 10}
CRYSTAL_PPM = 20.0
"""The most that the carrier's tolerance allows."""

_STEP_NS = 20_000_000
_LEVEL_DBM = -85.0


class Report(NamedTuple):
    elapsed_s: float
    """When it left the unit."""
    message: Message


def new_unit(equipment_class: str = "A1H") -> Unit:
    return Unit({"address": ADDRESS, "equipment_class": equipment_class}, leap_seconds=[])


def probe(number: int, time_s: float, level_dbm: float = _LEVEL_DBM) -> Arrival:
    """A long message that no other number gives."""
    return Arrival(adsb.encode(adsb.Downlink(0xA00000 + number, payload_type=1)), time_s * 1e9, level_dbm)


def bits_s(payload: bytes) -> float:
    """From the centre of a message's first bit to that of its last."""
    return (burst_bits(Message(payload).kind) - 1) * BIT_S


def state_of(payload: bytes) -> adsb.StateVector:
    return adsb.decode(payload).state_vector or adsb.StateVector()


class Rig:
    """Runs a unit on samples. Times are true seconds since the start.

    Attributes:
        reports: of what it received.
        ownship: its reports of what it sent.
        statuses: its status after each piece of samples, with the time.
    """

    def __init__(
        self, equipment_class: str = "A1H", faults: Sequence[Fault] = (), ppm: float = 0.0, **inputs: Any
    ) -> None:
        self.unit = new_unit(equipment_class)
        self.radio = SimulatedRadio(self.unit, Channel(clock_ppm=ppm), START_NS, faults)
        self.radio.each_second.append(lambda time_ns: self.radio.locate(time_ns, POSITION))
        self.unit.aircraft.hold(**inputs)
        self.reports: list[Report] = []
        self.ownship: list[Message] = []
        self.statuses: list[tuple[float, Status]] = []

    def run(
        self,
        duration_s: float,
        top: Sequence[Arrival] = (),
        bottom: Sequence[Arrival] | None = None,
        until: Callable[[Status], object] = lambda status: False,
    ) -> Rig:
        antennas = [sorted(each, key=lambda one: one.time_ns) for each in (top, bottom) if each is not None]
        for step in self.radio.run(duration_s, *antennas):
            self.reports += [Report(self.radio.elapsed_s, message) for message in step.reports]
            self.ownship += [burst.report for burst in step.bursts]
            self.statuses.append((self.radio.elapsed_s, self.unit.status))
            if until(self.unit.status):
                break
        return self

    def report_of(self, arrival: Arrival) -> Report | None:
        return next((each for each in self.reports if each.message.payload == arrival.payload), None)

    def times_s(self, condition: Callable[[Status], object]) -> list[float]:
        """Those at which the status met a condition."""
        return [time_s for time_s, status in self.statuses if condition(status)]


def without_samples(
    unit: Unit, duration_s: float, each_step: Callable[[int], object], ppm: float = 0.0
) -> Iterator[tuple[float, Burst]]:
    """Pass time much faster than `Rig` can, telling ``each_step`` the true nanoseconds since the start.

    Yields each burst with its true time in seconds.
    """
    pace = 1 + ppm * 1e-6
    for elapsed_ns in range(0, round(duration_s * SECOND_NS), _STEP_NS):
        each_step(elapsed_ns)
        for burst in unit.advance(START_NS + round(elapsed_ns * pace)).bursts:
            yield (burst.time_ns - START_NS) / pace / SECOND_NS, burst


def schedule(duration_s: float, equipment_class: str = "A1H", **inputs: Any) -> list[tuple[float, Burst]]:
    """What a unit that stays where `Rig` has it will send, and when."""
    unit = new_unit(equipment_class)
    unit.aircraft.hold(**POSITION, **inputs)
    return list(without_samples(unit, duration_s, lambda elapsed_ns: None))
