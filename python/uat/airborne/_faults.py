"""The faults that can be injected on the simulated channel."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..transmit import _checks as checks

FAULTS = {
    "transmitter": "the radio sends nothing",
    "amplifier": "the radio says that it sends, but no power leaves",
    "slow": "one message in four is lost",
    "fast": "every other message is sent twice",
    "missing-type": "no message with a mode status is sent",
    "address": "the stored address is all zeros",
    "receiver": "the samples are all zero",
    "deaf": "the receiver's cable is off, which leaves only noise",
    "overload": "a carrier drives the receiver far past full scale",
    "decoder": "samples come, but no messages",
    "power": "the radio is off, and then on again",
    "position": "the position source is lost",
    "utc": "the time marks stop",
}


class Fault(NamedTuple):
    """One of `FAULTS`, and when it is there, in seconds from the start."""

    name: str
    start_s: float = 0.0
    end_s: float = math.inf

    @classmethod
    def parse(cls, text: str) -> Fault:
        """Read ``NAME[:START[:END]]``."""
        name, *times = text.strip().lower().split(":")
        if name not in FAULTS:
            raise ValueError(f"there is no fault {name!r}{checks.suggestion(name, FAULTS)}")
        try:
            fault = cls(name, *map(float, times))
            if 0 <= fault.start_s < fault.end_s:
                return fault
        except (ValueError, TypeError):
            pass
        raise ValueError(f"{text!r} is not NAME[:START[:END]], in seconds from 0 on, such as {name}:3:8")
