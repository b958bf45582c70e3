"""What an output is given, and what it does in return."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ..message import PAYLOAD_BYTES, Message

if TYPE_CHECKING:
    from .. import adsb, uplink
    from ._health import Health


class Batch:
    """Messages in order of arrival. Each view is worked out once, when an output first asks for it."""

    def __init__(self, messages: Sequence[Message]) -> None:
        self.messages = messages

    @cached_property
    def downlinks(self) -> list[tuple[Message, adsb.Downlink]]:
        """Each ADS-B message with its decoded value."""
        from ..adsb import decode

        return [(m, decode(m.payload)) for m in self.messages if len(m.payload) != PAYLOAD_BYTES["uplink"]]

    @cached_property
    def uplinks(self) -> list[tuple[Message, uplink.Uplink]]:
        """Each ground uplink with its decoded value."""
        from ..uplink import decode

        return [(m, decode(m.payload)) for m in self.messages if len(m.payload) == PAYLOAD_BYTES["uplink"]]


class Tick(NamedTuple):
    """The state of things, once a second."""

    now_ns: int
    """The present on the messages' own clock, which for a recording is not the computer's."""
    health: Health


class Output:
    """Somewhere for messages to go. Override what you need.

    A `Hub` makes one call at a time, with its lock held, so no method may wait for a peer. To stop the
    receiver, raise `OutputError`.
    """

    dropped = 0
    """Messages, packets or clients given up on so as not to keep the receiver waiting."""

    def write(self, batch: Batch) -> None:
        """Take some messages. The traffic table already has them."""

    def tick(self, tick: Tick) -> None:
        """Do periodic work: about once a second, and once more after the last message."""

    def close(self) -> None:
        """Deliver what is still held, and release everything. The lock is not held."""
