"""The broadcast monitor: whether each scheduled message went out, and no other (DO-282B 2.2.13.2)."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass

from ..message import SECOND_NS, Message
from ..transmit._timing import LEAD_NS

_VERDICT_NS = 1_100_000_000
"""After a burst. By then the radio has reported it, and the receiver has tested itself."""
_ECHO_NS = 2_000_000
"""A burst may come back this much later, from the ground as well as by the shortest way."""
_FAILURE_LASTS_NS = 8 * SECOND_NS
"""In this time the schedule has brought every payload type again."""
_LONGEST_SILENCE_NS = 5 * SECOND_NS
"""DO-282B 4.1.7."""
_PAYLOADS_KEPT = 16


@dataclass
class _Expected:
    time_ns: int
    payload: bytes
    is_acknowledged: bool = False
    is_spoilt: bool = False
    is_heard: bool = False
    is_excused: bool = False
    follows_reception: bool = False


class BroadcastMonitor:
    """Has two witnesses: the radio, which reports each burst that it sent, and the receiver.

    Args:
        coupled: whether every burst reaches the receiver. If not, only the radio's reports count.

    Attributes:
        deafness: a complaint about the receiver, if the radio sends but nothing at all is heard.
        missed, unscheduled: counts of messages.
    """

    def __init__(self, coupled: bool) -> None:
        self.deafness: str | None = None
        self.missed = self.unscheduled = 0
        self._coupled = coupled
        self._radio_reports = False
        self._expected: deque[_Expected] = deque()
        self._recent: deque[_Expected] = deque(maxlen=_PAYLOADS_KEPT)
        self._now_ns = self._heard_ns = 0
        self._sending_ns: int | None = None
        self._failure = ("", 0)

    @property
    def failure(self) -> str | None:
        """Why the transmitter counts as failed, if it does."""
        reason, until_ns = self._failure
        return reason if self._now_ns < until_ns else None

    def expect(self, time_ns: int, payload: bytes) -> None:
        self._expected.append(_Expected(time_ns, payload))
        self._recent.append(self._expected[-1])

    def acknowledge(self, is_sent: bool) -> None:
        """Take the radio's report of a burst."""
        self._radio_reports = True
        waiting = [each for each in self._expected if not each.is_acknowledged]
        if not is_sent:
            if self._expected:
                self._expected[-1].is_spoilt = True
        elif waiting:
            waiting[-1].is_acknowledged = True
        elif self._recent:
            self._note_unscheduled()

    def hear(self, message: Message, time_ns: int) -> bool:
        """Take a reception, and say whether it is one of the unit's own bursts."""
        self.deafness = None
        for each in self._expected:
            each.follows_reception |= 0 < each.time_ns - time_ns < _VERDICT_NS
        self._heard_ns = max(self._heard_ns, time_ns)
        same = [each for each in self._recent if each.payload == message.payload]
        on_time = [each for each in same if abs(time_ns - each.time_ns) <= _ECHO_NS]
        for each in on_time:
            each.is_heard = True
        if same and not on_time:
            self._note_unscheduled()
        return bool(same)

    def excuse(self, start_ns: int, end_ns: int) -> None:
        """The radio was away, so what it was to send then, or had been handed, may be lost."""
        for each in self._expected:
            each.is_excused |= start_ns - _ECHO_NS < each.time_ns < end_ns + LEAD_NS

    def rest(self) -> None:
        """Nothing was to be sent until now."""
        self._sending_ns = None

    def restart(self) -> None:
        """The clock was set back."""
        for each in self._expected:
            each.is_excused = True
        self._failure, self._heard_ns = ("", 0), 0
        self.rest()

    def advance(self, now_ns: int, receiver_passed_ns: int) -> None:
        """Judge the bursts that have had their time. The receiver last passed its self test as given."""
        self._now_ns = now_ns
        while self._expected and not -_VERDICT_NS < now_ns - self._expected[0].time_ns < _VERDICT_NS:
            burst = self._expected.popleft()
            if not burst.is_excused or burst.is_heard or burst.is_acknowledged:
                self._sending_ns = now_ns
            if not burst.is_excused:
                self._judge(burst, receiver_passed_ns > burst.time_ns)
        if self._sending_ns is None:
            self._sending_ns = now_ns
        elif now_ns - self._sending_ns > _LONGEST_SILENCE_NS:
            self._fail("no message has gone out for 5 s")

    def _judge(self, burst: _Expected, receiver_works: bool) -> None:
        hears_others = self._heard_ns > burst.time_ns
        is_sent = burst.is_acknowledged and not burst.is_spoilt
        if burst.is_heard or (is_sent and not self._coupled):
            return
        if not is_sent and (self._radio_reports or not self._coupled):
            self._note_missed("the radio did not send a scheduled message")
        elif (hears_others and burst.follows_reception) or (receiver_works and not self._radio_reports):
            self._note_missed("a scheduled message was not heard leaving")
        elif is_sent and not hears_others:
            self.deafness = "it hears nothing, not even the unit's own messages"

    def _note_missed(self, reason: str) -> None:
        self.missed += 1
        self._fail(reason)

    def _note_unscheduled(self) -> None:
        self.unscheduled += 1
        self._fail("more messages go out than are scheduled")

    def _fail(self, reason: str) -> None:
        self._failure = (self.failure or reason, self._now_ns + _FAILURE_LASTS_NS)
