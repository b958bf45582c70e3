"""The files that skyaware978 writes, for the tar1090 and SkyAware maps, and dump1090's statistics."""

from __future__ import annotations

import contextlib
import json
import os
import time
from functools import partial
from pathlib import Path
from typing import Any

from .._errors import OutputError
from ..formats import aircraft_json
from ..formats._compact import json_line
from ..formats._stats_json import stats
from ..traffic import Table
from ._pace import Pace
from ._protocol import Batch, Output, Tick
from ._spooler import Spooler
from ._statistics import Statistics

_BACKLOG_BYTES = 4 << 20
_STATS_INTERVAL_S = 10  # it divides a minute, so that each minute is written as it ends


class JsonDirectoryOutput(Output):
    """Keeps ``aircraft.json``, ``receiver.json``, ``history_N.json`` and ``stats.json`` in a directory.

    The directory is made if need be.
    """

    def __init__(
        self,
        directory: str | os.PathLike[str],
        traffic: Table,
        pace: Pace,
        *,
        history_count: int = 120,
        history_interval_s: float = 30,
        latitude_deg: float | None = None,
        longitude_deg: float | None = None,
    ) -> None:
        self._directory, self._traffic = Path(directory), traffic
        self._statistics, self._stats_due_s = Statistics(traffic), 0.0
        self._history_written = 0
        self._history_ns: int | None = None
        self._steps_ns = 0
        self.configure(history_count, history_interval_s, latitude_deg, longitude_deg)
        self._receiver_written = self._receiver
        try:
            self._directory.mkdir(parents=True, exist_ok=True)
            _replace(self._directory / "receiver.json", self._receiver)
        except FileExistsError:
            raise OutputError(f"cannot write in {directory}: it is not a directory") from None
        except OSError as error:
            raise OutputError(f"cannot write in {directory}: {error.strerror}") from None
        self._spooler = Spooler(str(directory), pace, _BACKLOG_BYTES)

    def configure(
        self,
        history_count: int,
        history_interval_s: float,
        latitude_deg: float | None,
        longitude_deg: float | None,
    ) -> None:
        """Change these arguments, from the next tick on."""
        self._receiver = _encode(aircraft_json.receiver(history_count, latitude_deg, longitude_deg))
        self._history_count, self._history_interval_ns = history_count, history_interval_s * 1e9

    def write(self, batch: Batch) -> None:
        self._statistics.count(batch)

    def tick(self, tick: Tick) -> None:
        self._statistics.update(tick.health)
        if self._statistics.elapsed_s >= self._stats_due_s:
            self._save_stats()
        if self._receiver != self._receiver_written and self._save("receiver.json", self._receiver):
            self._receiver_written = self._receiver
        now_ns, steady_ns = tick.now_ns, tick.steady_ns
        self._follow_steps(now_ns - steady_ns)
        fields = aircraft_json.aircraft(self._traffic, steady_ns) | {"now": max(now_ns, 0) // 10**6 / 1000}
        contents = _encode(fields)
        self._save("aircraft.json", contents)
        is_due = self._history_ns is None or abs(steady_ns - self._history_ns) >= self._history_interval_ns
        if self._history_count and is_due:
            self._save(f"history_{self._history_written % self._history_count}.json", contents)
            self._history_written += 1
            self._history_ns = steady_ns

    def catch_up(self) -> None:
        self._spooler.catch_up()

    def close(self) -> None:
        with contextlib.closing(self._spooler):
            self._save_stats()

    def _save_stats(self) -> None:
        """The periods are dated back from the present, so they keep their lengths if the clock is set."""
        statistics = self._statistics
        self._save("stats.json", _encode(stats(statistics.periods(), time.time() - statistics.elapsed_s)))
        self._stats_due_s = (statistics.elapsed_s // _STATS_INTERVAL_S + 1) * _STATS_INTERVAL_S

    def _follow_steps(self, steps_ns: int) -> None:
        """A map orders and ages the history by its times, so they move when the clock is set."""
        if steps_ns != self._steps_ns:
            count = min(self._history_written, self._history_count)
            paths = [self._directory / f"history_{number}.json" for number in range(count)]
            if self._spooler.submit(partial(_redate, paths, (steps_ns - self._steps_ns) / 1e9), 1):
                self._steps_ns = steps_ns

    def _save(self, name: str, contents: bytes) -> bool:
        is_taken = self._spooler.submit(partial(_replace, self._directory / name, contents), len(contents))
        self.dropped += not is_taken
        return is_taken


def _encode(fields: dict[str, Any]) -> bytes:
    return json_line(fields).encode()


def _redate(paths: list[Path], step_s: float) -> None:
    for path in paths:
        with contextlib.suppress(FileNotFoundError, ValueError, KeyError):  # someone else has been at it
            fields = json.loads(path.read_bytes())
            _replace(path, _encode(fields | {"now": round(fields["now"] + step_s, 3)}))


def _replace(path: Path, contents: bytes) -> None:
    """A reader finds the old file or the new, never part of one, even when the disk is full."""
    temporary = path.with_name(path.name + ".new")
    try:
        temporary.write_bytes(contents)
        temporary.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            temporary.unlink()
        error.filename = str(path)
        raise
