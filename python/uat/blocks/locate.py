"""Blocks that use the time of arrival. Each passes every message on, with the best time that it knows.

Every argument has a setter, which keeps what the block has learnt of the ground stations.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import pmt

from .. import pdu
from ..formats import fixes
from ..geodesy import FOOT_M
from ..locate import Clock, ClockStatus, Navigator, OwnFix, Place, RangeValidator
from ..message import Message
from ._adjustable import AdjustableBlock, adjustable

_CLOCKS = ("auto", "uplinks", "given")
_FIXES = pmt.intern("fixes")


class _Received(NamedTuple):
    message: Message
    meta: dict[str, Any]
    """Everything that the PDU had, including keys that other blocks have added."""

    @classmethod
    def parse(cls, received: pdu.Pdu) -> _Received:
        return cls(pdu.to_message(received), pdu.unpack(received)[0])

    def pack(self, stamped: Message, **keys: object) -> pdu.Pdu:
        times = {
            "rx_time": stamped.time_ns,
            "time_source": stamped.time_source,
            "time_error_ns": stamped.time_error_ns,
        }
        return pdu.pack(self.meta | times | keys, stamped.payload)


class uplink_clock(AdjustableBlock[_Received]):
    """Locks a fixed receiver's sample clock to ground stations, and rewrites ``rx_time``.

    While it is locked, ``time_source`` is ``uplink``.

    Args:
        latitude, longitude: of the antenna, in degrees.
        altitude_ft: above the ellipsoid.
        use_radio: keep a GPS-disciplined radio's times, unless the uplinks contradict them.
    """

    def __init__(
        self, latitude: float, longitude: float, altitude_ft: float = 0.0, use_radio: bool = True
    ) -> None:
        self._clock = Clock(Place(latitude, longitude))
        self._configure(latitude, longitude, altitude_ft, use_radio)
        super().__init__("uplink_clock", _Received.parse, publishes=True)

    @adjustable
    def _configure(self, latitude: float, longitude: float, altitude_ft: float, use_radio: bool) -> None:
        self._clock.configure(Place(latitude, longitude, altitude_ft * FOOT_M), use_radio)

    def status(self) -> ClockStatus:
        """Whether the time is to be trusted, and why."""
        return self._clock.status

    def handle(self, batch: list[_Received]) -> None:
        for received in batch:
            self.publish(received.pack(self._clock.stamp(received.message)))


class range_validator(AdjustableBlock[_Received]):
    """Checks that each target is as far away as it says.

    Every ADS-B PDU gains ``range_check`` (``confirmed``, ``suspect`` or ``unchecked``) and, once the target
    has been measured, ``range_error_m``. One that was measured itself gains ``range_m`` too.

    Args:
        latitude, longitude: of the antenna, in degrees.
        altitude_ft: above the ellipsoid. Without it, a target nearly overhead gets the benefit of the doubt.
        clock: ``auto`` takes a GPS-disciplined radio's times or else locks to uplinks, ``uplinks`` always
            does that, and ``given`` takes ``rx_time`` as UTC wherever it came from.
    """

    def __init__(
        self, latitude: float, longitude: float, altitude_ft: float | None = None, clock: str = "auto"
    ) -> None:
        place = Place(latitude, longitude)
        self._clock, self._validator = Clock(place), RangeValidator(place)
        self._configure(latitude, longitude, altitude_ft, clock)
        super().__init__("range_validator", _Received.parse, publishes=True)

    @adjustable
    def _configure(self, latitude: float, longitude: float, altitude_ft: float | None, clock: str) -> None:
        if clock not in _CLOCKS:
            raise ValueError(f"clock must be one of {', '.join(_CLOCKS)}, not {clock!r}")
        place = Place(latitude, longitude, (altitude_ft or 0.0) * FOOT_M)
        self._is_given = clock == "given"
        self._clock.configure(place, use_radio=clock == "auto")
        self._validator.configure(place, altitude_ft is not None, trust_times=self._is_given)

    def status(self) -> ClockStatus:
        """Whether the time is to be trusted, and why."""
        return ClockStatus(True, "the times are taken as given") if self._is_given else self._clock.status

    def handle(self, batch: list[_Received]) -> None:
        for received in batch:
            message = received.message if self._is_given else self._clock.stamp(received.message)
            if message.kind == "uplink":
                self.publish(received.pack(message))
                continue
            verdict, error_m, range_m = self._validator.check(message)
            self.publish(received.pack(message, range_check=verdict, range_error_m=error_m, range_m=range_m))


class navigator(AdjustableBlock[_Received]):
    """Finds the receiver's own position and clock from three or more ground stations.

    Once a second, the port ``fixes`` sends a PDU whose dict describes the fix and whose bytes are a coarse
    GDL 90 own-ship report. It is not for navigating an aircraft.

    Args:
        altitude_ft: the receiver's, above the ellipsoid.
        station_altitude_ft: taken for every station, since an uplink does not give it.
        max_error_m: the largest semi-major axis of the 95 % ellipse that still counts as a fix.
    """

    def __init__(
        self, altitude_ft: float, station_altitude_ft: float = 0.0, max_error_m: float = 1000.0
    ) -> None:
        self._navigator = Navigator(height_m=0.0)
        self._configure(altitude_ft, station_altitude_ft, max_error_m)
        super().__init__("navigator", _Received.parse, publishes=True)
        self.message_port_register_out(_FIXES)

    @adjustable
    def _configure(self, altitude_ft: float, station_altitude_ft: float, max_error_m: float) -> None:
        self._navigator.configure(altitude_ft * FOOT_M, station_altitude_ft * FOOT_M, max_error_m)

    def fix(self) -> OwnFix | None:
        """The present fix, if there is one."""
        return self._navigator.fix

    def status(self) -> ClockStatus:
        """Whether there is a fix, and why not."""
        return self._navigator.status

    def handle(self, batch: list[_Received]) -> None:
        for received in batch:
            earlier = self.fix()
            self.publish(received.pack(self._navigator.stamp(received.message)))
            fix = self.fix()
            if fix and fix is not earlier:
                meta = fixes.own_dict(fix) | {"rx_time": fix.time_ns}
                self.message_port_pub(_FIXES, pdu.pack(meta, fixes.ownship(fix)))
