"""One UAT message as bytes, with what is known of its reception."""

from __future__ import annotations

from typing import Literal, NamedTuple

__all__ = ["PAYLOAD_BYTES", "Kind", "Message", "TimeSource"]

Kind = Literal["basic", "long", "uplink"]

TimeSource = Literal["stream", "system", "radio", "uplink", "log"]
"""Where a time came from.

``stream``: samples counted from the start of a recording. ``system``: the computer's clock.
``radio``: the radio's ``rx_time`` tags. ``uplink``: a sample clock locked to ground stations.
``log``: a raw line, which does not say how its writer knew.
"""

SECOND_NS = 10**9
EARLIEST_DATE_NS = 10**17
"""In 1973. A smaller time counts from the start of a recording, or is from a clock that was never set."""
PAYLOAD_BYTES: dict[Kind, int] = {"basic": 18, "long": 34, "uplink": 432}
_KINDS = {length: kind for kind, length in PAYLOAD_BYTES.items()}


class Message(NamedTuple):
    """A payload without its parity. Whatever is unknown is ``None``.

    Times refer to the centre of the first sync bit. They are whole nanoseconds because a float of
    Unix seconds is only good to 240 ns. A PDU carries each field under the same name, except that
    ``time_ns`` travels as ``rx_time``.
    """

    payload: bytes
    time_ns: int | None = None
    """Since the Unix epoch or, if ``time_source`` is ``stream``, since the first sample."""
    time_source: TimeSource | None = None
    time_error_ns: float | None = None
    """Standard deviation of the arrival time. A radio's or the computer's clock adds its own error."""
    stream_ns: int | None = None
    """Samples before the burst divided by the nominal sample rate, whatever the time source."""
    level_dbfs: float | None = None
    ebn0_db: float | None = None
    carrier_offset_hz: float | None = None
    corrected: int = 0
    """Bytes that Reed-Solomon decoding repaired."""
    antenna: int | None = None
    """The input that heard it best, from 0, if the receiver has two."""
    radio_ticks: int | None = None
    """The time stamp of a Stratux v3 radio, at 4 MHz."""

    @property
    def kind(self) -> Kind:
        """The format, which follows from the payload's length."""
        try:
            return _KINDS[len(self.payload)]
        except KeyError:
            raise ValueError(f"a UAT payload has 18, 34 or 432 bytes, not {len(self.payload)}") from None

    @property
    def deep(self) -> bool:
        """Whether it was recovered by soft decisions, after hard ones had failed."""
        return isinstance(self, _DeepMessage)


class _DeepMessage(Message):
    """The mark is a type, and no further field, because programs unpack a message's fields."""

    __slots__ = ()
