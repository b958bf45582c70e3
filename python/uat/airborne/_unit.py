"""The transceiver: samples and inputs in; reports, bursts, antenna changes and its status out."""

from __future__ import annotations

import dataclasses
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

from .. import adsb, uplink
from .._grid import mso_time_ns
from ..message import EARLIEST_DATE_NS, SECOND_NS, Message, TimeSource
from ..transmit import FrameBuilder, Installation, Transmission
from ..transmit import _checks as checks
from ..transmit._aircraft import Aircraft
from ..transmit._equipment import DIVERSITIES
from ..transmit._installation import InvalidAddress
from ..transmit._leap_seconds import LeapSeconds
from ..transmit._timing import LEAD_NS, slot_mso
from ._antennas import AntennaSwitch, Switch
from ._monitor import BroadcastMonitor
from ._receiver import TEST_NS, Receiver, Samples
from ._status import Status
from ._timekeeper import Timekeeper

MOMENTARY_NS = 2 * SECOND_NS
"""The radio may be away for this long without a failure (DO-282B 2.2.13.5.1)."""
LEAST_LEAD_NS = 60_000_000
"""What a radio needs to send a burst on time."""

_TOTAL_LATENCY_NS = 1_500_000_000
"""Doc 9861 I.3.1.3.5."""
_SAME_BURST_NS = 50_000
_RECEPTIONS_KEPT = 64
_EARLY_INPUTS_KEPT = 64
_GAP_SAMPLES = 0.5


class Burst(NamedTuple):
    """A message for the radio to send."""

    time_ns: int
    """By the radio's clock."""
    sent: Transmission
    report: Message
    """The own-ship report (DO-282B 2.2.6.3)."""


class Step(NamedTuple):
    """What comes of some samples. Bursts and switches lie up to 150 ms ahead, by the radio's clock."""

    reports: list[Message]
    bursts: list[Burst]
    switches: list[Switch]


class Unit:
    """Its only clock is the time of the samples that it is given, so it runs as fast as they come.

    Args:
        settings: those of `transmit.Installation`. An invalid address is a failure here, not an error.
        diversity: ``single``, ``switched`` or ``dual``. By default it is that of the equipment class.
        coupled: whether the receiver hears every burst that the unit sends.

    Attributes:
        address: as it was set, valid or not.
        aircraft: takes the standing inputs.
        standby: nothing is sent while this is true.
        is_unheeded: whoever should take the reports does not, which counts as a failure of the receiver.
        receivers: one for each stream of samples, the top antenna's first.
        unix_ns: what it takes the time to be, at the end of the latest samples.
    """

    def __init__(
        self,
        settings: dict[str, Any],
        sample_rate: float = 2_083_334,
        channel_offset_hz: float = 0.0,
        diversity: str | None = None,
        coupled: bool = True,
        leap_seconds: Sequence[str] | None = None,
    ) -> None:
        try:
            installation = Installation(**settings)
        except InvalidAddress:
            without_address: dict[str, Any] = settings | {"address": None}
            installation = Installation(**without_address)
        self.aircraft = Aircraft(FrameBuilder(installation, leap_seconds))
        self.set_address(settings["address"])
        self.standby = self.is_unheeded = False
        self.unix_ns = 0
        self.sample_rate = checks.named("sample_rate", checks.number(2e6, 20e6), sample_rate)
        equipment = installation.equipment
        diversity = checks.named("diversity", checks.one_of(DIVERSITIES), diversity or equipment.reception)
        self.diversity = diversity
        self.receivers = [Receiver(sample_rate, channel_offset_hz) for _ in range(DIVERSITIES[diversity])]
        self._receives = equipment.receives
        self._clock = Timekeeper()
        self._leaps, self._input_leaps = LeapSeconds(leap_seconds), LeapSeconds(leap_seconds)
        self._switch = AntennaSwitch()
        self._monitor = BroadcastMonitor(checks.named("coupled", checks.flag, coupled))
        self._receptions: deque[Message] = deque(maxlen=_RECEPTIONS_KEPT)
        self._early_inputs: deque[tuple[int | None, dict[str, Any]]] = deque(maxlen=_EARLY_INPUTS_KEPT)
        self._radio_ns: int | None = None
        self._second: int | None = None
        self._position_ns: int | None = None
        self._state: adsb.StateVector | None = None
        self._is_starved = False
        self._counts = dict.fromkeys(("bursts", "own_receptions", "gaps", "lost_samples"), 0)

    @property
    def status(self) -> Status:
        starved = "the radio delivers no samples" if self._is_starved else None
        failures = (receiver.failure for receiver in self.receivers)
        deaf = next(filter(None, failures), None) or self._monitor.deafness
        unheeded = "its reports are not being taken" if self.is_unheeded else None
        transmitter = self._address_failure or starved or self._monitor.failure
        if self._receives:
            status = Status(transmitter, starved or deaf or unheeded)
        else:  # its receiver is only part of its monitor
            status = Status(transmitter or deaf)
        if self._state and self._state.latitude_deg is None:
            status = status._replace(position="the source has given none that is under 1.5 s old")
        if self._state and not self._state.utc_coupled:
            status = status._replace(utc="the time is kept by uplinks, or else by the radio's crystal")
        return status

    def statistics(self) -> dict[str, float]:
        """The first receiver's, and the unit's own counts."""
        counts = {"missed": self._monitor.missed, "unscheduled": self._monitor.unscheduled}
        return self.receivers[0].statistics() | self._counts | counts

    def set_address(self, address: int | str | None) -> None:
        """Verify the address (DO-282B 2.2.13.3). Nothing is sent while it is invalid."""
        builder = self.aircraft.builder
        self.address = None if address is None else checks.named("address", checks.address, address)
        self._address_failure: str | None = None
        try:
            builder.installation = dataclasses.replace(builder.installation, address=self.address)
        except InvalidAddress:
            self._address_failure = "its address is all zeros or all ones, so it sends nothing"

    def update(self, unix_ns: int | None, /, **inputs: Any) -> None:
        """Take inputs that were true at a time, or are now."""
        if self._radio_ns is None:
            return self._early_inputs.append((unix_ns, inputs))
        now_ns = self._clock.frame_ns(self._radio_ns)
        time_ns = now_ns if unix_ns is None else self._input_leaps.count_ns(unix_ns)
        self.aircraft.update(time_ns, **inputs)
        if "latitude" in inputs:
            self._position_ns = None if inputs["latitude"] is None else time_ns

    def mark_time(self, radio_ns: int) -> None:
        """Take a pulse that began a UTC second, as the radio's clock timed it."""
        if (frame_ns := self._clock.mark(radio_ns)) is not None:
            self.aircraft.update(frame_ns, utc_coupled=True)

    def renumber(self, seconds: int) -> None:
        """Put the date and the time of day right, by so many whole seconds."""
        self._clock.renumber(seconds)
        self.unix_ns += seconds * SECOND_NS
        self._second = None if self._second is None else self._second + seconds
        self.aircraft.renumber(seconds)

    def acknowledge(self, is_sent: bool = True) -> None:
        """Take the radio's word that it has sent a burst, or has failed to."""
        self._monitor.acknowledge(is_sent)

    def starve(self, waited_ns: int) -> None:
        """No samples have come for this long."""
        self._is_starved = waited_ns > MOMENTARY_NS

    def receive(self, radio_ns: int, samples: Sequence[Samples]) -> Step:
        """Take as many samples for each receiver, the first of which were taken at that time."""
        follows_gap = self._follow_radio(radio_ns)
        second = (self._clock.frame_ns(radio_ns) - TEST_NS) // SECOND_NS + 1
        test_ns = self._clock.radio_ns(second * SECOND_NS + TEST_NS)
        heard = [
            receiver.push(own, radio_ns, test_ns, follows_gap)
            for receiver, own in zip(self.receivers, samples, strict=True)
        ]
        return self.advance(radio_ns + round(len(samples[0]) * SECOND_NS / self.sample_rate), heard)

    def finish(self) -> list[Message]:
        """End the streams, and give the last reports."""
        return self._report([receiver.finish() for receiver in self.receivers])

    def advance(self, radio_ns: int, heard: Sequence[Sequence[Message]] = ()) -> Step:
        """Move on to a time, given what each receiver has heard since the last."""
        self._radio_ns, self._is_starved = radio_ns, False
        while self._early_inputs:
            unix_ns, inputs = self._early_inputs.popleft()
            self.update(unix_ns, **inputs)
        reports = self._report(heard)
        now_ns = self._clock.frame_ns(radio_ns)
        self.unix_ns = self._leaps.unix_ns(now_ns)
        bursts = self._transmit(radio_ns, now_ns)
        if self.standby or self._address_failure:
            self._monitor.rest()
        self._monitor.advance(radio_ns, min(receiver.passed_ns for receiver in self.receivers))
        return Step(reports, bursts, self._switches(now_ns) if self.diversity == "switched" else [])

    def _follow_radio(self, radio_ns: int) -> bool:
        """Note any samples that were lost, or a clock that was set back, and say whether there was either."""
        if self._radio_ns is None:
            return False
        lost = (radio_ns - self._radio_ns) * self.sample_rate / SECOND_NS
        if lost >= _GAP_SAMPLES:
            self._counts["gaps"] += 1
            self._counts["lost_samples"] += round(lost)
            self._monitor.excuse(self._radio_ns, radio_ns)
            if radio_ns - self._radio_ns > MOMENTARY_NS:
                self._monitor.rest()
        elif lost <= -_GAP_SAMPLES:  # to Unix time, which has dropped any leap seconds
            self._clock.restart(radio_ns, radio_ns + self._clock.frame_ns(self._radio_ns) - self.unix_ns)
            self._monitor.restart()
        return abs(lost) >= _GAP_SAMPLES

    def _report(self, heard: Sequence[Sequence[Message]]) -> list[Message]:
        """Each message once, whichever antennas heard it, and none of the unit's own."""
        numbered = [
            message._replace(antenna=number if len(heard) > 1 else None)
            for number, messages in enumerate(heard)
            for message in messages
        ]
        reports = []
        for message in sorted(numbered, key=lambda each: -(each.ebn0_db or 0)):
            radio_ns = message.time_ns or 0
            if len(heard) > 1 and self._is_repeat(message):
                continue
            if self._monitor.hear(message, radio_ns):
                self._counts["own_receptions"] += 1
            elif self._receives:
                if message.kind == "uplink":
                    self._hear_uplink(uplink.decode(message.payload), radio_ns)
                reports.append(self._dated(message, self._clock.frame_ns(radio_ns)))
        return sorted(reports, key=lambda each: each.stream_ns or 0)

    def _is_repeat(self, message: Message) -> bool:
        for other in self._receptions:
            apart_ns = abs((other.time_ns or 0) - (message.time_ns or 0))
            if apart_ns < _SAME_BURST_NS and other.payload == message.payload:
                return True
        self._receptions.append(message)
        return False

    def _hear_uplink(self, header: uplink.Uplink, radio_ns: int) -> None:
        slot = header.slot_id + 1
        if header.utc_coupled and self._state and not self._state.utc_coupled:
            self._clock.align(radio_ns, mso_time_ns(slot_mso(slot)))
        # Only for the feedback: the time has been seen to above, for the receiver as well.
        self.aircraft.builder.hear_uplink(self._clock.frame_ns(radio_ns), slot, utc_coupled=False)

    def _dated(self, message: Message, frame_ns: int) -> Message:
        time_ns = max(self._leaps.unix_ns(frame_ns), 0)
        source: TimeSource = "radio" if time_ns > EARLIEST_DATE_NS else "stream"
        return message._replace(time_ns=time_ns, time_source=source)

    def _transmit(self, radio_ns: int, now_ns: int) -> list[Burst]:
        current = now_ns // SECOND_NS
        if self._second is None or not current <= self._second <= current + MOMENTARY_NS // SECOND_NS + 1:
            self._second = current
        bursts = []
        while (due_ns := self.aircraft.due_ns(self._second, now_ns)) <= now_ns:
            self._withhold_late_position(due_ns + LEAD_NS)
            sent = self.aircraft.build(self._second)
            self._second += 1
            self._state = adsb.decode(sent.payload).state_vector
            if self._state and self._state.utc_coupled:
                self._clock.claim_utc(radio_ns)
            time_ns = self._clock.radio_ns(sent.time_ns)
            if time_ns - radio_ns >= LEAST_LEAD_NS and not (self.standby or self._address_failure):
                self._monitor.expect(time_ns, sent.payload)
                bursts.append(Burst(time_ns, sent, self._dated(Message(sent.payload), sent.time_ns)))
        self._counts["bursts"] += len(bursts)
        return bursts

    def _withhold_late_position(self, sent_ns: int) -> None:
        if self._position_ns is not None and sent_ns - self._position_ns > _TOTAL_LATENCY_NS:
            self.aircraft.builder.update(sent_ns, latitude=None, longitude=None)
            self._position_ns = None

    def _switches(self, now_ns: int) -> list[Switch]:
        on_ground = bool(self._state and self._state.on_ground)
        planned = self._switch.plan(now_ns, now_ns + LEAD_NS, on_ground)
        return [each._replace(time_ns=self._clock.radio_ns(each.time_ns)) for each in planned]
