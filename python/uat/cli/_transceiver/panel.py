"""Shows what the unit does: its status to the crew, and its own messages in a file."""

from __future__ import annotations

from io import FileIO

from ... import adsb
from ..._errors import OutputError
from ...airborne._status import Status
from ...airborne._unit import Step, Unit
from ...formats import raw
from ...outputs import Hub
from .._command import log


class Panel:
    """Follows the unit step by step.

    Attributes:
        status: the latest.
        made, received: counts of messages.
    """

    def __init__(self, ownship_path: str | None) -> None:
        self.status = Status()
        self.made = self.received = 0
        self._path = ownship_path
        self._file: FileIO | None = None

    def connect(self, hub: Hub, unit: Unit) -> None:
        self._hub, self._unit = hub, unit
        if unit.address is not None:  # which a station may use even while the unit is anonymous
            hub.ownship.addresses = (unit.address, *hub.ownship.addresses)
        self._file = open(self._path, "wb", buffering=0) if self._path else None  # noqa: SIM115

    def show(self, step: Step, elapsed_s: float) -> None:
        self.received += len(step.reports)
        for burst in step.bursts:
            self.made += 1
            self._identify(adsb.decode(burst.report.payload))
            self._write(raw.format_line(burst.report))
        if (status := self._unit.status) != self.status:
            self._annunciate(status, elapsed_s)

    def close(self) -> None:
        if self._file:
            self._file.close()

    def _identify(self, sent: adsb.Downlink) -> None:
        ownship = self._hub.ownship
        ownship.address = sent.address
        if sent.mode_status and sent.mode_status.identifier_is_call_sign:
            ownship.call_sign = sent.mode_status.call_sign

    def _write(self, line: str) -> None:
        try:
            if self._file:
                self._file.write(line.encode())
        except OSError as error:
            raise OutputError(f"{self._path}: {error.strerror}") from None

    def _annunciate(self, status: Status, elapsed_s: float) -> None:
        for line in status.news(self.status):
            log.warning("%.1f s: %s", elapsed_s, line)
        self.status, notes = status, self._hub.notes
        failures = [line for name, line in status.lines().items() if name in ("transmitter", "receiver")]
        warnings = [line for line in status.lines().values() if line not in failures]
        for name, lines in (("failure", failures), ("warning", warnings)):
            if lines:
                notes[name] = "; ".join(lines)
            else:
                notes.pop(name, None)
