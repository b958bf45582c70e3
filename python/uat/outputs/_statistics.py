"""Counts what is received, minute by minute, for ``stats.json``."""

from __future__ import annotations

import functools
import operator
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable

from ..formats._stats_json import Period, Power
from ..traffic import Table, TargetKey
from ._health import Health
from ._protocol import Batch

_MINUTE_S = 60
_SPANS = {"last1min": 1, "last5min": 5, "last15min": 15}  # in minutes
_STRONG_DBFS = -3  # as in dump1090
_ABSURD_DBFS = 200  # a level beyond this, either way, is from a damaged line, and would swamp the mean
_SOURCE_TOTALS = (
    *("samples", "lost_samples", "clipped_samples", "gaps"),
    *("adsb_triggers", "uplink_triggers", "bad_lines", "bad_frames"),
)


class Statistics:
    """Its minutes are those of `clock`, which nobody sets. The messages' own times play no part."""

    def __init__(self, traffic: Table, clock: Callable[[], float] = time.monotonic) -> None:
        self._traffic, self._clock = traffic, clock
        self._start_s = clock()
        self._latest = Period(0, 0)
        self._earlier = Period(0, 0)  # all that came before the latest
        self._minutes: deque[Period] = deque(maxlen=max(_SPANS.values()))
        self._totals = Counter({"cpu_ms": _cpu_ms()})
        self._tracks: dict[TargetKey, int] = {}  # the messages of each

    @property
    def elapsed_s(self) -> float:
        """From the start to the latest `update`."""
        return self._latest.end_s

    def count(self, batch: Batch) -> None:
        """Take note of some messages."""
        counts, levels_dbfs = self._latest.counts, []
        for message in batch.messages:
            counts[message.kind] += 1
            if message.stream_ns is None and message.radio_ticks is None:
                counts["remote_repaired" if message.corrected else "remote_clean"] += 1
                continue
            counts["local_repaired" if message.corrected else "local_clean"] += 1
            if message.level_dbfs is not None and abs(message.level_dbfs) < _ABSURD_DBFS:
                levels_dbfs.append(message.level_dbfs)
        self._latest.signal += Power.of(levels_dbfs)
        counts["strong_signals"] += sum([level > _STRONG_DBFS for level in levels_dbfs])
        self._count_tracks(batch)

    def update(self, health: Health) -> None:
        """Take the receiver's figures, and begin a new minute if it is time. Call it once a second."""
        latest = self._latest
        latest.end_s, latest.gain_db = self._clock() - self._start_s, health.gain_db
        totals = Counter({name: int(health.totals.get(name, 0)) for name in _SOURCE_TOTALS})
        totals["cpu_ms"] = _cpu_ms()
        latest.counts += totals - self._totals
        self._totals = totals
        if health.noise_dbfs is not None:
            latest.noise += Power.of([health.noise_dbfs])
        for key in self._tracks.keys() - self._traffic.targets.keys():
            latest.counts["single_message"] += self._tracks.pop(key) == 1
        if latest.end_s // _MINUTE_S > latest.start_s // _MINUTE_S:
            self._minutes.append(latest)
            self._earlier += latest
            self._latest = Period(latest.end_s, latest.end_s, gain_db=latest.gain_db)

    def periods(self) -> dict[str, Period]:
        """By dump1090's names. Until the first minute is over, the last ones are empty."""
        minutes = list(self._minutes) or [self._earlier]
        spans = {name: _joined(minutes[-count:]) for name, count in _SPANS.items()}
        return {"latest": self._latest, **spans, "total": self._earlier + self._latest}

    def _count_tracks(self, batch: Batch) -> None:
        counts, tracks, before = self._latest.counts, self._tracks, len(self._tracks)
        for message, downlink in batch.downlinks:
            state = downlink.state_vector
            if state and any(message.payload):  # as the table has it
                key = TargetKey.of(downlink)
                tracks[key] = tracks.get(key, 0) + 1
                if state.latitude_deg is not None:
                    counts["surface" if state.on_ground else "airborne"] += 1
        counts["tracks"] += len(tracks) - before


def _joined(periods: Iterable[Period]) -> Period:
    return functools.reduce(operator.add, periods)


def _cpu_ms() -> int:
    return time.process_time_ns() // 10**6
