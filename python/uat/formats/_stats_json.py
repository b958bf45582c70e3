"""The contents of dump1090's ``stats.json``, for graphs1090 and the like."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._dump978 import available

# Counters of things that UAT does not have. Readers index them without looking, so they are there as zeros.
_MODE_S_ONLY = {"modeac": 0, "unknown_icao": 0}
_CPR_ONLY = dict.fromkeys(
    (
        *("global_bad", "global_range", "global_speed", "global_skipped", "filtered"),
        *("local_ok", "local_aircraft_relative", "local_receiver_relative"),
        *("local_skipped", "local_range", "local_speed"),
    ),
    0,
)


@dataclass
class Power:
    """The mean and the peak of some powers, with full scale as 1."""

    total: float = 0.0
    count: int = 0
    peak: float = 0.0

    def __add__(self, other: Power) -> Power:
        return Power(self.total + other.total, self.count + other.count, max(self.peak, other.peak))

    @classmethod
    def of(cls, levels_dbfs: Iterable[float]) -> Power:
        powers = [10 ** (level / 10) for level in levels_dbfs]
        return cls(sum(powers), len(powers), max(powers, default=0.0))

    @property
    def mean(self) -> float:
        return self.total / self.count if self.count else 0.0


@dataclass
class Period:
    """What happened between two times, in seconds from the start. Adding a later period joins the two."""

    start_s: float
    end_s: float
    counts: Counter[str] = field(default_factory=Counter)
    signal: Power = field(default_factory=Power)
    noise: Power = field(default_factory=Power)
    gain_db: float | None = None
    """At the end."""

    def __add__(self, later: Period) -> Period:
        return Period(
            self.start_s,
            later.end_s,
            self.counts + later.counts,
            self.signal + later.signal,
            self.noise + later.noise,
            self.gain_db if later.gain_db is None else later.gain_db,
        )


def stats(periods: Mapping[str, Period], epoch_s: float) -> dict[str, Any]:
    """``stats.json``. `epoch_s` is the Unix time of the start."""
    return {name: _period(period, epoch_s) for name, period in periods.items()}


def _period(period: Period, epoch_s: float) -> dict[str, Any]:
    counts = period.counts
    by_kind = {kind: counts[kind] for kind in ("basic", "long", "uplink")}
    positions = {"airborne": counts["airborne"], "surface": counts["surface"]}
    return {
        "start": round(epoch_s + period.start_s, 1),
        "end": round(epoch_s + period.end_s, 1),
        "messages": sum(by_kind.values()),
        "messages_by_kind": by_kind,
        "local": _local(period),
        "remote": _messages(counts["remote_clean"], counts["remote_repaired"], counts["bad_lines"]),
        "cpr": positions | {"global_ok": sum(positions.values())} | _CPR_ONLY,
        "tracks": {"all": counts["tracks"], "single_message": counts["single_message"], "unreliable": 0},
        "cpu": {"demod": counts["cpu_ms"], "reader": 0, "background": 0},
    }


def _local(period: Period) -> dict[str, Any]:
    counts = period.counts
    clean, repaired = counts["local_clean"], counts["local_repaired"]
    # A message may be counted in the period after that of its sync word.
    fruitless = max(counts["adsb_triggers"] + counts["uplink_triggers"] - clean - repaired, 0)
    return available(
        {
            "samples_processed": counts["samples"],
            "samples_dropped": counts["lost_samples"],
            "samples_clipped": counts["clipped_samples"],
            "overruns": counts["gaps"],
            **_messages(clean, repaired, fruitless + counts["bad_frames"]),
            "signal": _dbfs(period.signal.mean),
            "peak_signal": _dbfs(period.signal.peak),
            "noise": _dbfs(period.noise.mean),
            "strong_signals": counts["strong_signals"],
            "gain_db": period.gain_db,
        }
    )


def _messages(clean: int, repaired: int, bad: int) -> dict[str, Any]:
    # Not an entry for each number of bytes repaired: graphs1090 would make a database for each of 61.
    return {"modes": clean + repaired + bad, "bad": bad, "accepted": [clean, repaired]} | _MODE_S_ONLY


def _dbfs(power: float) -> float | None:
    return round(10 * math.log10(power), 1) if power else None
