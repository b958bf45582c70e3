"""What a scenario's aircraft tells its transmitter: its sensors' readings and its crew's actions."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from typing import Any, Protocol

from ..message import SECOND_NS
from ..transmit._route import displace
from ._scenario import Aircraft

_CONDITIONS = {
    "pressure_offset_ft": 0.0,
    "false_east_m": 0.0,
    "false_north_m": 0.0,
    "position_lost": False,
    "silent": False,
    "utc_coupled": True,
}
_WITH_THE_POSITION = ("nic", "nac_p", "nac_v")
"""Inputs that come from the satellite receiver, and so time out when it is lost."""
_SATELLITE_QUALITY = {"nic": 9, "nac_p": 10, "nac_v": 2, "sil": 3, "sda": 2, "gva": 2}
_RADAR_QUALITY = {"nic": 6, "nac_p": 6, "nac_v": 1, "sil": 2}
_RELAYED_QUALITY = {
    "adsr": _SATELLITE_QUALITY | {"nic": 8, "nac_p": 9},
    "tisb": _RADAR_QUALITY,
    "tisb_track": _RADAR_QUALITY,
}


class Equipment(Protocol):
    """Takes inputs as `transmit.FrameBuilder` does."""

    def update(self, time_ns: int, /, **inputs: Any) -> None: ...
    def hold(self, /, **inputs: Any) -> None: ...


class Sensors:
    """Plays an aircraft's settings and events into its equipment, and reads its instruments.

    Attributes:
        conditions: the settings that are not simply inputs, such as ``silent`` and ``utc_coupled``.
        place: where it truly was at the latest reading.
    """

    def __init__(self, aircraft: Aircraft, start_ns: int, equipment: Equipment) -> None:
        self.conditions: dict[str, Any] = dict(_CONDITIONS)
        self.place = aircraft.route.at(0).place
        self._route, self._start_ns, self._equipment = aircraft.route, start_ns, equipment
        self._events = deque(aircraft.events)
        quality = _RELAYED_QUALITY[aircraft.service] if aircraft.relay else _SATELLITE_QUALITY
        self._change({"squawk": "1200", **quality, **aircraft.settings}, start_ns)

    def read(self, time_ns: int) -> dict[str, float]:
        """Play the events up to a time, and give the inputs that the instruments then have."""
        elapsed_s = (time_ns - self._start_ns) / SECOND_NS
        while self._events and self._events[0].at_s <= elapsed_s:
            self._change(self._events.popleft().changes, time_ns)
        motion, conditions = self._route.at(elapsed_s), self.conditions
        self.place = place = motion.place
        pressure_ft = max(motion.altitude_ft + conditions["pressure_offset_ft"], -1_000)
        if conditions["position_lost"]:
            return {"pressure_altitude_ft": pressure_ft}
        latitude, longitude = displace(
            place.latitude, place.longitude, conditions["false_east_m"], conditions["false_north_m"]
        )
        return {
            "latitude": latitude,
            "longitude": longitude,
            "geometric_altitude_ft": motion.altitude_ft,
            "pressure_altitude_ft": pressure_ft,
            "speed_kt": motion.speed_kt,
            "track_deg": motion.track_deg,
            "climb_fpm": motion.climb_fpm,
            **{name: conditions[name] for name in _WITH_THE_POSITION},
        }

    def _change(self, changes: Mapping[str, Any], time_ns: int) -> None:
        inputs = dict(changes)
        for name in inputs.keys() & {*_CONDITIONS, *_WITH_THE_POSITION}:
            self.conditions[name] = inputs.pop(name)
        if "ident" in inputs:  # a button, which does not stay down
            self._equipment.update(time_ns, ident=inputs.pop("ident"))
        self._equipment.hold(**inputs)
