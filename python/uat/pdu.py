"""Between GNU Radio's PDUs and Python's values. Whatever is malformed raises ValueError.

``rx_time`` and ``tx_time`` are whole nanoseconds in Python, and UHD's pair of seconds in a PDU.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from . import _native
from .message import Message

__all__ = ["Pdu", "from_message", "pack", "take_messages", "to_message", "unpack"]

Pdu: TypeAlias = Any
"""A PMT pair of a dict and a u8vector."""


def pack(meta: dict[str, Any], data: bytes) -> Pdu:
    """Make a PDU. Strings become symbols, and entries that are ``None`` are left out."""
    return _native.pack(meta, data)


def unpack(pdu: Pdu) -> tuple[dict[str, Any], bytes]:
    """The reverse of ``pack``."""
    return _native.unpack(pdu)


def from_message(message: Message) -> Pdu:
    """The PDU that a receiver would publish."""
    meta = message._asdict()
    meta["rx_time"] = meta.pop("time_ns")
    meta["kind"] = message.kind
    meta["deep"] = message.deep or None
    payload = meta.pop("payload")
    return _native.pack(meta, payload)


def to_message(pdu: Pdu) -> Message:
    """Read a decoded message. Keys that ``Message`` has no field for are ignored."""
    return _native.to_message(pdu)


def take_messages(
    block: Any, port: Any, first: Pdu | None = None, limit: int = 1024
) -> tuple[list[Message], list[str]]:
    """Take up to ``limit`` PDUs from a block's queue, for much less than a handler's call for each.

    ``port`` is the port's symbol. A handler passes the PDU that it was called with as ``first``.
    Gives the messages, and what was wrong with each PDU that held none.
    """
    return _native.take_messages(block.to_basic_block(), port, first, limit)
