"""How well the receiver is doing."""

from __future__ import annotations

import math
from collections import OrderedDict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..adsb import Qualifier
from ..message import PAYLOAD_BYTES, Message
from ._interference import Interference, Spectrum

_UPLINK_BYTES = PAYLOAD_BYTES["uplink"]
_REBROADCAST = frozenset(int(qualifier) for qualifier in Qualifier if qualifier.is_rebroadcast)
_GROUND = b""  # stands for the sender of all TIS-B and ADS-R, whatever the address
_MOST_SENDERS = 256
_SAMPLED = 8  # of each batch, for the ppm error
_WINDOW_TICKS = 10

# Rounding to 8 bits adds noise at -50 dBFS, and to 12 bits at -74 dBFS. 8 dB above that, it costs 0.7 dB.
_LOWEST_NOISE_DBFS_8, _LOWEST_NOISE_DBFS = -42, -66
_HIGHEST_NOISE_DBFS = -14
_MOST_CLIPPED = 0.02  # one nearby ground station may clip 1.7 % of the time, and is received all the same


@dataclass(frozen=True)
class Health:
    """Figures for the last few seconds of signal, and totals. Whatever is unknown is ``None``."""

    downlinks_per_s: float = 0.0
    uplinks_per_s: float = 0.0
    noise_dbfs: float | None = None
    clipped_fraction: float | None = None
    """The share of samples at full scale, from 0 to 1."""
    ppm_error: float | None = None
    """How fast the radio's crystal runs, judged by the carrier offsets of what it hears."""
    advice: str | None = None
    """What to do about the gain or the interference, if anything."""
    totals: Mapping[str, float] = field(default_factory=dict)
    """``downlinks``, ``uplinks``, ``dropped``, and the counters of the source and the receiver."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """Remarks from other parts, such as ``{"clock": "locked to 3 stations"}``."""
    interference: Interference | None = None
    gain_db: float | None = None
    """What the radio's gain is set to."""


class Monitor:
    """Works out `Health` from the messages and from a receiver's running totals."""

    def __init__(self) -> None:
        self.eight_bit = False
        """Whether the radio's converter has only eight bits, and so a noise floor of its own."""
        self.is_gain_adaptive = False
        """Whether the receiver sets the gain, so that the user needs no advice on it."""
        self._messages = self._uplinks = 0
        self._offsets_hz: OrderedDict[bytes, float] = OrderedDict()
        self._history: deque[tuple[float, Mapping[str, float]]] = deque(maxlen=_WINDOW_TICKS + 1)

    def count(self, messages: Sequence[Message]) -> None:
        """Take note of some messages."""
        self._messages += len(messages)
        self._uplinks += [len(message.payload) for message in messages].count(_UPLINK_BYTES)
        for message in messages[:_SAMPLED]:
            if message.carrier_offset_hz is not None:
                self._offsets_hz[_sender(message.payload)] = message.carrier_offset_hz
        while len(self._offsets_hz) > _MOST_SENDERS:
            self._offsets_hz.popitem(last=False)

    def health(
        self,
        seconds: float,
        figures: Mapping[str, float],
        notes: Mapping[str, str],
        spectrum: Spectrum | None = None,
    ) -> Health:
        """The state at a time, in `seconds` of signal, given the receiver's statistics then."""
        totals = {**figures, "downlinks": self._messages - self._uplinks, "uplinks": self._uplinks}
        noise_dbfs = totals.pop("noise_dbfs", None) if totals.get("samples") else None
        gain_db = totals.pop("gain_db", None)
        interference = Interference.taken_from(totals, spectrum or {})
        self._history.append((seconds, totals))
        then, before = self._history[0]

        def increase(name: str) -> float:
            return totals.get(name, 0) - before.get(name, 0)

        span_s = seconds - then if seconds > then else math.inf
        clipped = increase("clipped_samples") / increase("samples") if increase("samples") else None
        return Health(
            downlinks_per_s=increase("downlinks") / span_s,
            uplinks_per_s=increase("uplinks") / span_s,
            noise_dbfs=noise_dbfs,
            clipped_fraction=clipped,
            ppm_error=self._ppm_error(),
            advice=self._advice(noise_dbfs, clipped, interference),
            totals=totals,
            notes=dict(notes),
            interference=interference if totals.get("samples") else None,
            gain_db=gain_db,
        )

    def _ppm_error(self) -> float | None:
        """Each sender has an error of its own, so each has one vote. A fast crystal tunes too high."""
        if not self._offsets_hz:
            return None
        ordered = sorted(self._offsets_hz.values())
        return -(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2 / 978

    def _advice(
        self, noise_dbfs: float | None, clipped: float | None, interference: Interference | None
    ) -> str | None:
        if noise_dbfs is None or clipped is None:
            return None
        if self.is_gain_adaptive:
            return interference.advice(noise_dbfs, on_gain=False) if interference else None
        if noise_dbfs > _HIGHEST_NOISE_DBFS:
            return "lower the gain: the noise alone is near full scale"
        if clipped > _MOST_CLIPPED:
            return "lower the gain, or add a filter: strong signals are clipping"
        if noise_dbfs < (_LOWEST_NOISE_DBFS_8 if self.eight_bit else _LOWEST_NOISE_DBFS):
            return "raise the gain: the converter's own noise is hiding weak signals"
        return interference.advice(noise_dbfs) if interference else None


def _sender(payload: bytes) -> bytes:
    """A station's position or an aircraft's address."""
    if len(payload) == _UPLINK_BYTES:
        return payload[:6]
    return _GROUND if payload[0] & 7 in _REBROADCAST else payload[1:4]
