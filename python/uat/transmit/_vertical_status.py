"""Whether a transmitter is airborne or on the ground (Doc 9861 I.2.1.5.2.5)."""

from __future__ import annotations

_LIGHT, _ROTORCRAFT = 1, 7
_SURFACE_VEHICLES = frozenset({17, 18})
_JUDGED_BY_SPEED = frozenset({2, 3, 4, 5, 6, 15})
"""Small, large, high-vortex large, heavy, highly manoeuvrable, space."""


def is_on_ground(
    category: int,
    *,
    ground_switch: bool | None = None,
    ground_speed_kt: float | None = None,
    airspeed_kt: float | None = None,
    radio_height_ft: float | None = None,
    taxi_threshold_kt: float | None = None,
) -> bool:
    """Decide for an emitter category (0 to 39). An input that is unavailable is ``None``.

    ``ground_switch`` is the automatic indication, such as weight on wheels. ``taxi_threshold_kt`` is the
    ground speed below which a light aircraft without one is surely not flying.
    """
    if category in _SURFACE_VEHICLES:
        return True
    speeds = [speed for speed in (ground_speed_kt, airspeed_kt) if speed is not None]
    if ground_switch is not None:
        surely_flying = any(speed > 100 for speed in speeds) or (radio_height_ft or 0) > 50
        return ground_switch and (category == _ROTORCRAFT or not surely_flying)
    if category == _LIGHT:
        return ground_speed_kt is not None and ground_speed_kt < (taxi_threshold_kt or 0)
    if category not in _JUDGED_BY_SPEED:
        return False
    if radio_height_ft is not None:
        # Every available speed must be low, as the tests of DO-282B Table 2-82 have it.
        return radio_height_ft < 50 and bool(speeds) and max(speeds) < 100
    return len(speeds) == 2 and max(speeds) < 50
