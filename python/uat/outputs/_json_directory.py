"""The files that skyaware978 writes, for the tar1090 and SkyAware maps."""

from __future__ import annotations

import contextlib
import os
from functools import partial
from pathlib import Path
from typing import Any

from .._errors import OutputError
from ..formats import aircraft_json
from ..formats._compact import json_line
from ..traffic import Table
from ._pace import Pace
from ._protocol import Output, Tick
from ._spooler import Spooler

_BACKLOG_BYTES = 4 << 20


class JsonDirectoryOutput(Output):
    """Keeps ``aircraft.json``, ``receiver.json`` and ``history_N.json`` in a directory, made if need be."""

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
        self._history_written = 0
        self._history_ns: int | None = None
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

    def tick(self, tick: Tick) -> None:
        if self._receiver != self._receiver_written and self._save("receiver.json", self._receiver):
            self._receiver_written = self._receiver
        contents = _encode(aircraft_json.aircraft(self._traffic, tick.now_ns))
        self._save("aircraft.json", contents)
        is_due = self._history_ns is None or abs(tick.now_ns - self._history_ns) >= self._history_interval_ns
        if self._history_count and is_due:
            self._save(f"history_{self._history_written % self._history_count}.json", contents)
            self._history_written += 1
            self._history_ns = tick.now_ns

    def catch_up(self) -> None:
        self._spooler.catch_up()

    def close(self) -> None:
        self._spooler.close()

    def _save(self, name: str, contents: bytes) -> bool:
        is_taken = self._spooler.submit(partial(_replace, self._directory / name, contents), len(contents))
        self.dropped += not is_taken
        return is_taken


def _encode(fields: dict[str, Any]) -> bytes:
    return json_line(fields).encode()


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
