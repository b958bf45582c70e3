"""An aircraft's or vehicle's transmitter, from its inputs to one payload a second."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from typing import Any

from .. import adsb
from .._grid import mso_time_ns
from ..geodesy import KNOT_M_S
from ..message import SECOND_NS
from . import _elements as elements
from ._feedback import UplinkFeedback
from ._inputs import DEFAULTS, Inputs, checked
from ._installation import Installation
from ._leap_seconds import LeapSeconds
from ._route import displace
from ._timing import MsoGenerator, Transmission, slot_mso
from ._trajectory import Trajectory
from ._vertical_status import is_on_ground

_EVENT_INPUTS = ("squawk", "emergency", "nic_supplement", "ident")
_EVENT_MESSAGES = 6
_IDENT_MESSAGES = 20
_SWITCH_RELEASE_S = 2
_PRECISION_EPOCH_NS = SECOND_NS // 5
_DAY_S = 86_400
_REPORTS_FEEDBACK = (adsb.Qualifier.ADSB_ICAO, adsb.Qualifier.ADSB_SELF_ASSIGNED)


def temporary_address(seeds: tuple[int, int], icao_address: int | None, second: int) -> int:
    """The self-assigned address (DO-282B 2.2.4.5.1.3.2)."""
    return (seeds[0] << 12 | seeds[1]) ^ (second % _DAY_S if icao_address is None else icao_address)


class FrameBuilder:
    """Says what a transmitter sends in each second. It has no clock: every call says what time it is.

    Give it inputs by the names in docs/transmitting.md with `update` or `hold`, and call `build` once for
    each second, in order. It starts UTC-coupled, with every other input unavailable.

    Times are Unix times, but run on through a leap second, as a radio's clock does. ``leap_seconds`` lists
    the days that end with one, such as ``2016-12-31``; by default the system's time zone data does.
    """

    def __init__(self, installation: Installation, leap_seconds: Sequence[str] | None = None) -> None:
        self.installation = installation
        self._inputs = Inputs()
        self._inputs.store(DEFAULTS, None)
        stored = zlib.crc32(str(installation.address).encode())
        self._generator = MsoGenerator(seeds=(stored & 0xFFF, stored >> 12 & 0xFFF))
        self._feedback = UplinkFeedback(LeapSeconds(leap_seconds))
        self._trajectory = Trajectory(installation.trajectory_schedule)
        self._frame = 0
        self._planned: Transmission | None = None
        self._offset_ns = 0
        self._supersonic = False
        self._squawk_is_next = False
        self._temporary_address: int | None = None
        # The first frame after each of these ends
        self._event_until = self._squawk_until = self._ident_until = 0

    def update(self, time_ns: int, /, **inputs: Any) -> None:
        """Take inputs that were true at a time. Each lapses after its lifetime; ``None`` withdraws it.

        Raises ValueError, and takes none of them, if one is unknown or out of range.
        """
        self._take(checked(inputs), time_ns)

    def hold(self, /, **inputs: Any) -> None:
        """Take inputs that do not lapse, as though they were repeated for ever."""
        self._take(checked(inputs), None)

    def hear_uplink(self, time_ns: int, slot: int, utc_coupled: bool = True) -> None:
        """Note an uplink in a slot from 1 to 32, for the feedback and, when UTC is lost, for the time."""
        if not self.installation.equipment.receives:
            return
        second_start_ns = time_ns - mso_time_ns(slot_mso(slot))
        second = (second_start_ns + SECOND_NS // 2) // SECOND_NS
        self._feedback.hear(second, slot)
        if utc_coupled:
            self._offset_ns = second_start_ns - second * SECOND_NS  # 3.1.1.2.3

    def plan(self, second: int) -> int:
        """Choose a second's MSO from what is known now, if not yet done, and return its time.

        Inputs that arrive between this and `build` still get into the payload.
        """
        return self._plan(second).time_ns

    def build(self, second: int) -> Transmission:
        """The message of a UTC second."""
        planned = self._plan(second)
        values = self._values_for(planned)
        on_ground = self._is_on_ground(values)
        equipment = self.installation.equipment
        given_ns = self._inputs.given_ns("trajectory")
        self._trajectory.follow(values.get("trajectory", ()), given_ns, second * SECOND_NS)
        payload_type = self._payload_type()

        qualifier, address = self._address(values, second)
        altitude_type, altitude_ft, secondary_ft = elements.altitudes(values)
        state = adsb.StateVector(
            values.get("latitude"),
            values.get("longitude"),
            altitude_ft,
            altitude_type,
            nic=values.get("nic", 0),
            utc_coupled=values.get("utc_coupled", False),
            uplink_feedback=self._feedback.code(second) if qualifier in _REPORTS_FEEDBACK else 0,
            **self._motion(values, on_ground),
        )
        status = self._mode_status(values, planned.mso) if payload_type == equipment.selections[0] else None
        intent = elements.target_state(values) if payload_type >= 3 else None
        message = adsb.Downlink(address, qualifier, payload_type, state, status, secondary_ft, intent)
        if change := self._trajectory.report(payload_type):
            message = message.with_trajectory_change(change)

        antenna = equipment.antenna(self._frame, on_ground)
        self._frame += 1
        self._planned = None
        return planned._replace(payload=adsb.encode(message), antenna=antenna)

    def _renumber(self, seconds: int) -> None:
        self._inputs.renumber(seconds)
        self._trajectory.renumber(seconds)

    def _payload_type(self) -> int:
        equipment = self.installation.equipment
        if self._frame < self._event_until:
            return equipment.selections[0]
        return self._trajectory.payload_type(equipment.payload_type(self._frame), self._frame)

    def _take(self, inputs: dict[str, Any], time_ns: int | None) -> None:
        for name in _EVENT_INPUTS:
            if name in inputs and self._is_modified(name, inputs[name], time_ns):
                self._start_event(name, inputs[name])
        self._inputs.store(inputs, time_ns)

    def _is_modified(self, name: str, value: Any, time_ns: int | None) -> bool:
        before = self._inputs.latest.get(name)
        if name != "ident":
            return self._frame > 0 and (value or None) != (before or None)
        # A source that reports only presses never says that the switch was let go.
        held = before and (time_ns is None or self._inputs.age_s(name, time_ns) <= _SWITCH_RELEASE_S)
        return bool(value) != bool(held)

    def _start_event(self, name: str, value: Any) -> None:
        """Doc 9861 II.3.1.2, and I.2.1.5.4.15.2 for IDENT."""
        self._event_until = self._frame + _EVENT_MESSAGES
        if name == "squawk":
            self._squawk_until = self._event_until
        elif name == "ident" and value:
            self._ident_until = self._frame + _IDENT_MESSAGES

    def _plan(self, second: int) -> Transmission:
        if self._planned is None or self._planned.second != second:
            values = self._values_at(second * SECOND_NS)
            has_position = "latitude" in values and "longitude" in values
            position = (values["latitude"], values["longitude"]) if has_position else None
            mso = self._generator.next(position, self._is_on_ground(values))
            offset_ns = 0 if values.get("utc_coupled") else self._offset_ns
            self._planned = Transmission(b"", second, mso, offset_ns=offset_ns)
        return self._planned

    def _values_at(self, time_ns: int) -> dict[str, Any]:
        values = self._inputs.available(time_ns)
        elements.complete_velocity(values)
        return values

    def _values_for(self, planned: Transmission) -> dict[str, Any]:
        """The inputs as of the message's time of applicability (3.1.3)."""
        values = self._values_at(planned.time_ns)
        elements.limit_quality(values)
        if not values.get("utc_coupled"):
            return values
        epoch_ns = _PRECISION_EPOCH_NS if elements.is_precise(values) else SECOND_NS
        applicable_ns = planned.time_ns // epoch_ns * epoch_ns
        values = self._values_at(applicable_ns)
        elements.limit_quality(values)
        self._extrapolate(values, applicable_ns)
        return values

    def _extrapolate(self, values: dict[str, Any], time_ns: int) -> None:
        if values.keys() >= {"latitude", "longitude", "north_kt", "east_kt"}:
            metres_per_kt = KNOT_M_S * self._inputs.age_s("latitude", time_ns)
            values["latitude"], values["longitude"] = displace(
                values["latitude"],
                values["longitude"],
                east_m=values["east_kt"] * metres_per_kt,
                north_m=values["north_kt"] * metres_per_kt,
            )
        if "geometric_altitude_ft" in values:
            minutes = self._inputs.age_s("geometric_altitude_ft", time_ns) / 60
            values["geometric_altitude_ft"] += values.get("climb_fpm", 0) * minutes

    def _is_on_ground(self, values: elements.Values) -> bool:
        return is_on_ground(
            self.installation.category,
            ground_switch=values.get("ground_switch"),
            ground_speed_kt=values.get("speed_kt"),
            airspeed_kt=values.get("airspeed_kt"),
            radio_height_ft=values.get("radio_height_ft"),
            taxi_threshold_kt=self.installation.taxi_threshold_kt,
        )

    def _address(self, values: elements.Values, second: int) -> tuple[adsb.Qualifier, int]:
        qualifier, address = self.installation.qualifier, self.installation.address
        if address is not None and not (values.get("anonymous") and qualifier == adsb.Qualifier.ADSB_ICAO):
            return qualifier, address
        if self._temporary_address is None:
            self._temporary_address = temporary_address(self._generator.seeds, address, second)
        return adsb.Qualifier.ADSB_SELF_ASSIGNED, self._temporary_address

    def _motion(self, values: elements.Values, on_ground: bool) -> dict[str, Any]:
        if on_ground:
            return elements.surface_motion(values, self.installation, longitudinal=self._frame % 2 == 1)
        fastest_kt = max(abs(values.get("north_kt", 0)), abs(values.get("east_kt", 0)))
        self._supersonic = fastest_kt > 1022 or (self._supersonic and fastest_kt >= 1000)
        return elements.airborne_motion(values, self._supersonic)

    def _mode_status(self, values: dict[str, Any], mso: int) -> adsb.ModeStatus:
        is_due = self._squawk_is_next or self._frame < self._squawk_until
        squawk = is_due and self.installation.alternate_squawk
        self._squawk_is_next = not squawk
        values["ident"] = self._frame < self._ident_until
        return elements.mode_status(values, self.installation, mso, squawk)
