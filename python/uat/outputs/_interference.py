"""What the receiver is fighting, and what the user could do about it."""

from __future__ import annotations

import math
from collections.abc import Mapping, MutableMapping, Sequence
from dataclasses import dataclass

Spectrum = Mapping[str, Sequence[float]]
"""As ``receiver.noise_spectrum()`` gives it."""

_NOTICEABLE_DB = 2.0
_PULSED_SHARE = 0.01
_OVERLOAD_DBFS = -12  # the peaks of a noise-like signal clip from here on
_OVER_NOISE_DB = 6


@dataclass(frozen=True)
class Band:
    """One of the spectrum's bands. A level is the power that white noise of the same density would have."""

    offset_hz: float
    heard_dbfs: float
    left_dbfs: float
    """What the receiver cannot remove."""


@dataclass(frozen=True)
class Interference:
    """All that is on the air besides bursts and white noise, over the last two seconds or so."""

    loss_db: float
    """An estimate of how much stronger a burst must be than in the noise floor alone."""
    pulse_share: float
    """Of the time."""
    excised_share: float
    """Of the channel's bandwidth, which is filtered out with the interference."""
    spectrum: tuple[Band, ...] = ()

    @classmethod
    def taken_from(cls, statistics: MutableMapping[str, float], spectrum: Spectrum) -> Interference | None:
        """Removes its figures from a receiver's statistics, for they are not totals."""
        if "interference_loss_db" not in statistics:
            return None
        columns = (spectrum.get(name, ()) for name in ("offset_hz", "heard_dbfs", "left_dbfs"))
        return cls(
            round(statistics.pop("interference_loss_db"), 1),
            statistics.pop("pulse_share"),
            statistics.pop("excised_share"),
            tuple(
                Band(round(hz), round(heard, 1), round(left, 1))
                for hz, heard, left in zip(*columns, strict=True)
            ),
        )

    @property
    def power_dbfs(self) -> float:
        """Of all that is heard, noise included."""
        total = sum(10 ** (band.heard_dbfs / 10) for band in self.spectrum)
        return 10 * math.log10(total / len(self.spectrum)) if total else -math.inf

    def advice(self, noise_dbfs: float, *, on_gain: bool = True) -> str | None:
        """A sentence, if something can be done. Less gain is among the cures only with `on_gain`."""
        cure = "add a 978 MHz filter" + (", or try less gain" if on_gain else "")
        if self.power_dbfs > max(_OVERLOAD_DBFS, noise_dbfs + _OVER_NOISE_DB):
            return f"{cure}: interference is near full scale"
        if self.loss_db < _NOTICEABLE_DB:
            return None
        cost = f"about {self.loss_db:.0f} dB"
        if self.pulse_share > _PULSED_SHARE:
            return f"move the antenna away from computers, or add a 978 MHz filter: pulses cost {cost}"
        return f"{cure}: other signals cost {cost}"
