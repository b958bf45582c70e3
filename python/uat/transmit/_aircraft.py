"""A frame builder as a block drives it: with a standing state, and making each message just in time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._grid import mso_time_ns
from ..message import SECOND_NS
from ._frame_builder import FrameBuilder
from ._inputs import DEFAULTS, changes, checked
from ._route import SteadyFlight
from ._timing import FIRST_ADSB_MSO, LEAD_NS, Transmission


class Aircraft:
    """Adds inputs that stand until others replace them, among which a position moves with the velocity."""

    def __init__(self, builder: FrameBuilder) -> None:
        self.builder = builder
        self._flight = SteadyFlight()
        self._identity: dict[str, Any] = {"call_sign": None, "squawk": None}
        self._standing: dict[str, Any] = {}
        self._flown: int | None = None

    def identify(self, **identity: str | None) -> None:
        """Set the ``call_sign`` or the ``squawk``."""
        self.builder.hold(**identity)
        self._identity |= identity

    def stand(self, state: Mapping[str, Any]) -> None:
        """Take the whole standing state, and apply what differs from the one before."""
        unless_given, standing = DEFAULTS | self._identity, checked(state)
        self.hold(**changes(unless_given | self._standing, unless_given | standing))
        self._standing = standing

    def hold(self, /, **inputs: Any) -> None:
        """Take some standing inputs."""
        self.builder.hold(**inputs)
        self._flight.hold(checked(inputs))

    def update(self, time_ns: int, /, **inputs: Any) -> None:
        """Take inputs that lapse."""
        self.builder.update(time_ns, **inputs)
        self._flight.steer(inputs)

    def renumber(self, seconds: int) -> None:
        """Its clock has been moved on by that much, but no time has passed."""
        self.builder._renumber(seconds)
        self._flight.renumber(seconds)

    def due_ns(self, second: int, now_ns: int) -> int:
        """When a second's message is to be made. Its MSO is chosen no sooner than it must be."""
        earliest_ns = second * SECOND_NS + mso_time_ns(FIRST_ADSB_MSO) - LEAD_NS
        if now_ns < earliest_ns:
            return earliest_ns
        self._fly(second)
        return self.builder.plan(second) - LEAD_NS

    def build(self, second: int) -> Transmission:
        self._fly(second)
        return self.builder.build(second)

    def _fly(self, second: int) -> None:
        if second != self._flown:
            self.builder.update(second * SECOND_NS, **self._flight.inputs(second))
            self._flown = second
