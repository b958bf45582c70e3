"""Which times are good enough to compare with the grid on which transmissions start."""

from __future__ import annotations

from ..message import SECOND_NS, Message

_COARSEST_NS = 280.0  # just finer than whole microseconds
_ASSUMED_ERROR_NS = 20.0
_LEAST_ERROR_NS = 5.0


def wrapped(value: float, period: int = SECOND_NS) -> float:
    """The value, plus or minus whole periods, that is nearest to zero. Integers stay exact."""
    return (value + period // 2) % period - period // 2


def error_ns(message: Message) -> float:
    """The error of a message's time, or a typical one if it states none."""
    stated = message.time_error_ns
    return _ASSUMED_ERROR_NS if stated is None else max(stated, _LEAST_ERROR_NS)


def is_precise(message: Message) -> bool:
    """Whether the time is fine enough to measure a distance with, whatever it is counted from."""
    return error_ns(message) <= _COARSEST_NS


def knows_utc(message: Message) -> bool:
    """Whether a message's time is UTC, within the second, to a fraction of a microsecond."""
    return message.time_ns is not None and message.time_source in ("radio", "uplink") and is_precise(message)


def counted_ns(message: Message) -> int | None:
    """The time by the receiver's own steady count, or None if that is unknown or coarse."""
    if not is_precise(message):
        return None
    return message.time_ns if message.stream_ns is None else message.stream_ns
