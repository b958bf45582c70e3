"""A full-duplex radio on a simulated channel, with two antennas, a source of time marks, and faults."""

from __future__ import annotations

import dataclasses
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _phy, adsb
from ..message import SECOND_NS
from ..simulation import Arrival, Channel
from ..transmit._leap_seconds import LeapSeconds
from ..transmit._timing import Antenna
from ._antennas import Switch
from ._faults import Fault
from ._receiver import Samples
from ._unit import Burst, Step, Unit

ISOLATION_DB = 40
"""From the transmitter to the receivers, which its bursts therefore drive far past full scale."""

_BURST_NS = 420_000
_RAMP_NS = 10_000
_REPEAT_NS = 100_000_000
_LOST_ONE_IN = 4
_OVERLOAD = 10.0
_SENT_KEPT = 4096


class OnAir(NamedTuple):
    """A burst as it left."""

    time_ns: float
    """True time since the start."""
    payload: bytes
    antenna: Antenna


class SimulatedRadio:
    """Runs a unit. The channel's crystal is the radio's clock, which is right at the start.

    Attributes:
        elapsed_s: true time since the start.
        each_second: are called with the true time at which each second begins, counted on from the start.
        has_utc: whether there are time marks.
        sent: the latest bursts.
    """

    def __init__(self, unit: Unit, channel: Channel, start_ns: int, faults: Sequence[Fault] = ()) -> None:
        self.elapsed_s = 0.0
        self.each_second: list[Callable[[int], object]] = []
        self.has_utc = True
        self.sent: deque[OnAir] = deque(maxlen=_SENT_KEPT)
        self._unit, self._channel, self._start_ns, self._faults = unit, channel, start_ns, faults
        self._pace = 1 + channel.clock_ppm * 1e-6
        self._second = start_ns // SECOND_NS - 1  # its sources were running before
        self._leaps = LeapSeconds()
        self._waiting: list[Burst] = []
        self._leaking: list[Burst] = []
        self._switches: deque[Switch] = deque()
        self._antenna: Antenna = "top"
        self._faulty_bursts = 0
        self._address_is_zero = False
        self._address = unit.address
        installation = unit.aircraft.builder.installation
        self._leak = 10 ** ((installation.equipment.power_dbm - ISOLATION_DB - channel.full_scale_dbm) / 20)

    def locate(self, time_ns: int | None, inputs: dict[str, Any]) -> bool:
        """Give the unit what its position source says of a time, and tell whether that got through."""
        is_lost = self._has("position") or self._has("power")
        barometric = {name: inputs[name] for name in inputs.keys() & {"pressure_altitude_ft"}}
        unix_ns = None if time_ns is None else self._leaps.unix_ns(time_ns)
        self._unit.update(unix_ns, **barometric if is_lost else inputs)
        return not is_lost

    def run(
        self, duration_s: float, top: Iterable[Arrival], bottom: Iterable[Arrival] | None = None
    ) -> Iterator[Step]:
        """Play what reaches the antennas, and yield a step for each piece. By default both hear the same."""
        quiet = dataclasses.replace(self._channel, noise_figure_db=None)
        signals = [quiet.render(arrivals, duration_s) for arrivals in (top, bottom) if arrivals is not None]
        noises = [
            dataclasses.replace(self._channel, seed=self._channel.seed + number).render((), duration_s)
            for number in range(len(self._unit.receivers))
        ]
        first, powered_ns = 0, self._start_ns
        for antennas, noise in zip(zip(*signals, strict=True), zip(*noises, strict=True), strict=True):
            start_ns, end_ns = self._radio_ns(first), self._radio_ns(first := first + len(noise[0]))
            self.elapsed_s = self._true_ns(end_ns) / SECOND_NS
            self._pass_seconds()
            self._send(end_ns)
            inputs = self._connect(antennas[0], antennas[-1], start_ns)
            if self._has("power"):
                self._unit.starve(end_ns - powered_ns)
                yield Step([], [], [])
                continue
            powered_ns = end_ns
            self._break_unit()
            samples = [self._digitise(*pair) for pair in zip(inputs, noise, strict=True)]
            step = self._unit.receive(start_ns, samples)
            self._waiting += step.bursts
            self._switches += step.switches
            yield step
        yield Step(self._unit.finish(), [], [])

    def _has(self, name: str) -> bool:
        return any(each.name == name and each.start_s <= self.elapsed_s < each.end_s for each in self._faults)

    def _radio_ns(self, sample: int) -> int:
        return self._start_ns + round(sample * SECOND_NS / self._channel.sample_rate)

    def _true_ns(self, radio_ns: int) -> float:
        return (radio_ns - self._start_ns) / self._pace

    def _position(self, radio_ns: int, start_ns: int) -> float:
        return (radio_ns - start_ns) * self._channel.sample_rate / SECOND_NS

    def _pass_seconds(self) -> None:
        while (elapsed_ns := self._second * SECOND_NS - self._start_ns) <= self.elapsed_s * SECOND_NS:
            for listener in self.each_second:
                listener(self._second * SECOND_NS)
            if self.has_utc and not (self._has("utc") or self._has("power")):
                self._unit.mark_time(self._start_ns + round(elapsed_ns * self._pace))
            self._second += 1

    def _break_unit(self) -> None:
        for receiver in self._unit.receivers:
            receiver.is_broken = self._has("decoder")
        if self._has("address") != self._address_is_zero:
            self._address_is_zero = not self._address_is_zero
            self._unit.set_address(0 if self._address_is_zero else self._address)

    def _send(self, end_ns: int) -> None:
        due = [burst for burst in self._waiting if burst.time_ns - _RAMP_NS < end_ns]
        self._waiting = [burst for burst in self._waiting if burst not in due]
        for burst in due if not self._has("power") else ():
            is_sent = self._gets_through(burst)
            self._unit.acknowledge(is_sent)
            if is_sent and not self._has("amplifier"):
                self._leaking.append(burst)
                self.sent.append(OnAir(self._true_ns(burst.time_ns), burst.sent.payload, burst.sent.antenna))

    def _gets_through(self, burst: Burst) -> bool:
        """Also repeats it, if that is the fault."""
        turn = self._faulty_bursts
        self._faulty_bursts = turn + 1 if self._has("slow") or self._has("fast") else 0
        if self._has("fast") and turn % 3 == 0:  # the repeat takes a turn too
            self._waiting.append(burst._replace(time_ns=burst.time_ns + _REPEAT_NS))
        return not (
            self._has("transmitter")
            or (self._has("slow") and turn % _LOST_ONE_IN == 0)
            or (self._has("missing-type") and adsb.decode(burst.sent.payload).mode_status)
        )

    def _connect(self, top: Samples, bottom: Samples, start_ns: int) -> list[Samples]:
        """What reaches each receiver: its antenna, and the unit's own bursts."""
        inputs = [top.copy(), bottom.copy()] if self._unit.diversity == "dual" else [top.copy()]
        if self._antenna == "bottom":
            inputs[0][:] = bottom
        while self._switches and (at := self._position(self._switches[0].time_ns, start_ns)) < len(top):
            self._antenna, since = self._switches.popleft().antenna, max(round(at), 0)
            inputs[0][since:] = (top if self._antenna == "top" else bottom)[since:]
        self._leaking = [burst for burst in self._leaking if burst.time_ns + _BURST_NS > start_ns]
        for burst in self._leaking:
            frame, position = _phy.encode(burst.sent.payload), self._position(burst.time_ns, start_ns)
            for samples in inputs:
                _phy.add_burst(samples, frame, self._channel.sample_rate, position, self._leak)
        return inputs

    def _digitise(self, signal: Samples, noise: Samples) -> Samples:
        if self._has("receiver"):
            return np.zeros_like(noise)
        samples = noise if self._has("deaf") else noise + signal
        if self._has("overload"):
            samples += _OVERLOAD * np.exp(1j * np.arange(len(samples), dtype=np.float32))
        return samples.view(np.float32).clip(-1, 1).view(np.complex64)
