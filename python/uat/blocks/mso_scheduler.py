"""Payloads in, the same payloads out with the time at which each is to be sent."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from .. import pdu
from ..message import SECOND_NS
from ..transmit import Scheduler, Transmission
from ..transmit import _checks as checks
from ..transmit._timing import ADSB_MSOS, FIRST_ADSB_MSO, LEAD_NS
from ._adjustable import adjustable
from ._clocked import ClockedBlock, keys_of

_MOST_WAITING = 20_000
_PLACE = {
    "second": checks.integer(0, 2**33),
    "mso": checks.integer(0, FIRST_ADSB_MSO + ADSB_MSOS - 1),
    "offset_ns": checks.integer(-SECOND_NS, SECOND_NS),
}

_Pdu = tuple[dict[str, Any], bytes]


class mso_scheduler(ClockedBlock[_Pdu]):
    """Gives each payload its message start opportunity, and sets ``tx_time`` (Doc 9861 I.3.1.2, I.3.2.2).

    An ADS-B payload gets the next second that its address has not used, and the MSO that the standard's
    generator makes of its position, from the restricted range if it is on the ground. An uplink gets the
    slot of the next data channel. The payload's own MSO or slot ID field is set to match, and the PDUs
    leave in order of time.

    A PDU may name the earliest ``second``. One that also has an ``mso``, as ``frame_builder`` gives it, keeps
    both. An empty PDU passes unchanged.

    Args:
        channels: a ground station's data channels, from 1 to 32. ``set_channels`` applies to the
            uplinks that come after it.
        clock: with ``system``, payloads go into the computer's next second and leave shortly before it.
            With ``messages`` the seconds count from ``start_time``, and each leaves once a later has begun.
        leap_seconds: as for `transmit.FrameBuilder`.
    """

    def __init__(
        self,
        channels: Iterable[int] = (1,),
        clock: str = "system",
        start_time: float = 0,
        leap_seconds: Sequence[str] | None = None,
    ) -> None:
        self._scheduler = Scheduler(leap_seconds=leap_seconds)
        self._configure(channels)
        checks.named("clock", checks.one_of(["system", "messages"]), clock)
        super().__init__("mso_scheduler", pdu.unpack, "pdus", clock, start_time, leap_seconds=leap_seconds)
        self._open_second = self.start_ns // SECOND_NS
        self._waiting: list[tuple[int, int, Any]] = []
        self._order = itertools.count()

    @adjustable
    def _configure(self, channels: Iterable[int]) -> None:
        self._scheduler.use_channels(channels)

    def take(self, item: _Pdu) -> None:
        keys, payload = item
        place = {
            name: checks.named(name, check, keys[name]) for name, check in _PLACE.items() if name in keys
        }
        if not payload:
            self.publish(pdu.pack(keys, payload))
        elif "second" in place and "mso" in place:
            given: dict[str, Any] = place
            self.publish(_timed(keys, Transmission(payload, **given)))
        elif len(self._waiting) >= _MOST_WAITING:
            raise ValueError(f"{_MOST_WAITING} payloads are waiting already")
        else:
            self.observe(None)
            sent = self._scheduler.place(payload, max(place.get("second", 0), self._open_second))
            heapq.heappush(self._waiting, (sent.time_ns, next(self._order), _timed(keys, sent)))
            if self.clock == "messages":
                self._open(sent.second)

    def advance(self, now_ns: int) -> None:
        if self.clock == "system":
            self._open((now_ns + LEAD_NS) // SECOND_NS + 1)

    def finish(self) -> None:
        while self._waiting:
            self.publish(heapq.heappop(self._waiting)[-1])

    def _open(self, second: int) -> None:
        """Nothing more will be put before this second, so what is there can leave."""
        self._open_second = second
        while self._waiting and self._waiting[0][0] < second * SECOND_NS:
            self.publish(heapq.heappop(self._waiting)[-1])


def _timed(keys: dict[str, Any], sent: Transmission) -> pdu.Pdu:
    antenna = {"antenna": keys["antenna"]} if isinstance(keys.get("antenna"), str) else {}
    return pdu.pack(keys | keys_of(sent) | antenna | {"tx_time": sent.time_ns}, sent.payload)
