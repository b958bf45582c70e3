"""What the blocks that send for an aircraft share: three parameters, and the messages of a state port."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..transmit._aircraft import Aircraft
from ..transmit._inputs import checked
from ._adjustable import Adjustable, adjustable
from ._clocked import time_of


class AircraftParameters(Adjustable):
    """Gives a block ``call_sign``, ``squawk`` and ``state``, with their setters."""

    def _board(
        self, aircraft: Aircraft, call_sign: str | None, squawk: str | None, state: Mapping[str, Any] | None
    ) -> None:
        self._aircraft = aircraft
        self._hold_call_sign(call_sign)
        self._hold_squawk(squawk)
        self._hold_state(state)

    @adjustable
    def _hold_call_sign(self, call_sign: str | None) -> None:
        self._aircraft.identify(call_sign=call_sign or None)

    @adjustable
    def _hold_squawk(self, squawk: str | None) -> None:
        self._aircraft.identify(squawk=squawk or None)

    @adjustable
    def _hold_state(self, state: Mapping[str, Any] | None) -> None:
        self._aircraft.stand(state or {})


class State(NamedTuple):
    time_ns: int | None
    inputs: dict[str, Any]

    @classmethod
    def of(cls, keys: dict[str, Any]) -> State:
        time_ns = time_of(keys)
        return cls(time_ns, checked(keys))
