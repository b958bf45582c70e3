"""What the unit annunciates (DO-282B 2.2.13.5)."""

from __future__ import annotations

from typing import NamedTuple


class Status(NamedTuple):
    """Each field says what is wrong, or is None."""

    transmitter: str | None = None
    receiver: str | None = None
    position: str | None = None
    utc: str | None = None

    @property
    def failed(self) -> bool:
        """The common Fail/Warn output. A lost position or time only changes what is sent."""
        return bool(self.transmitter or self.receiver)

    def lines(self) -> dict[str, str]:
        """A sentence for the crew on each thing that is wrong."""
        return {name: f"{_HEADINGS[name]}: {reason}" for name, reason in self._asdict().items() if reason}

    def keys(self) -> dict[str, bool | str]:
        """Those of its PDU."""
        return {
            "failed": self.failed,
            "transmitter_failed": bool(self.transmitter),
            "receiver_failed": bool(self.receiver),
            "position_lost": bool(self.position),
            "utc_lost": bool(self.utc),
            "text": "; ".join(self.lines().values()) or "OK",
        }

    def news(self, before: Status) -> list[str]:
        """A sentence on each change."""
        lines = self.lines()
        changed = (name for name, now, then in zip(self._fields, self, before, strict=True) if now != then)
        return [lines.get(name, _ALL_CLEAR[name]) for name in changed]


_HEADINGS = {
    "transmitter": "FAIL transmitter",
    "receiver": "FAIL receiver",
    "position": "WARN no position",
    "utc": "WARN no UTC",
}
_ALL_CLEAR = {
    "transmitter": "OK transmitter",
    "receiver": "OK receiver",
    "position": "OK position",
    "utc": "OK UTC",
}
