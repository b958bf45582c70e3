"""One experiment on a receiver: send known messages, then count which came back."""

from __future__ import annotations

import math
import zlib
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from ..message import Kind, Message
from ._devices import Device, Heard
from ._results import Plot, Row
from ._stimulus import Emission, Stimulus, frame_of, random_payload

_LEAD_IN_S = 0.05  # for the receiver to learn its noise and any carrier
_GAP_S = (0.4e-3, 0.8e-3)
_WIDE_RATE = 6e6
_SKIRT_HZ = 30e3


@dataclass(frozen=True)
class Setup:
    """The receiver under test, and the conditions that all its trials share."""

    device: Device
    sample_rate: float = 2_083_334
    noise_figure_db: float = 5
    equipment_class: str = "A2"
    messages: int = 500
    """For each condition. Trials that are measured in seconds scale with it."""
    seed: int = 0

    def rate_to_hold(self, offset_hz: float) -> float | None:
        """A sample rate whose band includes that offset, if the device takes one."""
        rates = [self.sample_rate, _WIDE_RATE] if self.device.takes_any_rate else [self.sample_rate]
        return next((rate for rate in rates if abs(offset_hz) + _SKIRT_HZ < rate / 2), None)

    def count(self, kind: Kind) -> int:
        """Uplinks are ten times as long, and the procedures ask for fewer."""
        return math.ceil(self.messages / 5) if kind == "uplink" else self.messages


Finding = tuple[Row, list[Plot]]
Procedure = Callable[[Setup, str], Finding]
"""Makes the row whose key it is given."""


class Trial:
    """Messages are sent in groups, each of which is one condition with its own success rate."""

    def __init__(self, setup: Setup, name: str, sample_rate: float | None = None) -> None:
        self._device = setup.device
        self.rng = np.random.default_rng([setup.seed, zlib.crc32(name.encode())])
        seed = int(self.rng.integers(1 << 31))
        self.stimulus = Stimulus(sample_rate or setup.sample_rate, setup.noise_figure_db, seed, _LEAD_IN_S)
        self.groups: dict[Hashable, list[bytes]] = defaultdict(list)
        self.times_s: dict[bytes, float] = {}
        self.heard = Heard([])
        self.received: dict[bytes, Message] = {}

    def payload(self, kind: Kind) -> bytes:
        return random_payload(self.rng, kind)

    def next_time_s(self) -> float:
        """A moment soon after all that has been sent."""
        return self.stimulus.duration_s + self.rng.uniform(*_GAP_S)

    def send(
        self,
        group: Hashable,
        payload: bytes,
        level_dbm: float,
        time_s: float | None = None,
        frame: bytes | None = None,
        **modulation: float,
    ) -> None:
        """``frame`` replaces the payload's proper one. ``modulation`` sets fields of `Emission`."""
        time_s = self.next_time_s() if time_s is None else time_s
        phase = self.rng.uniform(0, 2 * math.pi)
        emission = Emission(frame or frame_of(payload), time_s, level_dbm, phase, **modulation)
        self.stimulus.emissions.append(emission)
        self.stimulus.duration_s = max(self.stimulus.duration_s, emission.end_s)
        self.groups[group].append(payload)
        self.times_s[payload] = time_s

    def run(self) -> None:
        self.stimulus.duration_s += _LEAD_IN_S  # some receivers drop what is still in their buffers
        self.heard = self._device.receive(self.stimulus)
        self.received = {message.payload: message for message in self.heard.messages}

    def successes(self, group: Hashable) -> int:
        return sum(payload in self.received for payload in self.groups[group])

    def percent(self, group: Hashable) -> float:
        return 100 * self.successes(group) / len(self.groups[group])

    @property
    def false_messages(self) -> int:
        """Those that were never sent, and every repeat of one that was."""
        return len(self.heard.messages) - len(self.received.keys() & self.times_s.keys())
