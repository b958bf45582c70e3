"""What an output is given, and what it does in return."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from .. import adsb, uplink
from ..formats import dump978_json, raw
from ..message import PAYLOAD_BYTES, Message
from ._health import Health

_UPLINK_BYTES = PAYLOAD_BYTES["uplink"]


class Batch:
    """Messages in order of arrival. Each view is worked out once, when an output first asks for it."""

    def __init__(self, messages: Sequence[Message]) -> None:
        self.messages = messages

    @cached_property
    def downlinks(self) -> list[tuple[Message, adsb.Downlink]]:
        """Each ADS-B message with its decoded value."""
        return [(m, adsb.decode(m.payload)) for m in self.messages if len(m.payload) != _UPLINK_BYTES]

    @cached_property
    def uplinks(self) -> list[tuple[Message, uplink.Uplink]]:
        """Each ground uplink with its decoded value."""
        return [(m, uplink.decode(m.payload)) for m in self.messages if len(m.payload) == _UPLINK_BYTES]

    @cached_property
    def raw_lines(self) -> bytes:
        """A raw line for each message."""
        return "".join(map(raw.format_line, self.messages)).encode()

    @cached_property
    def json_lines(self) -> bytes:
        """A line of dump978's JSON for each ADS-B message."""
        return "".join([dump978_json.format_line(*pair) for pair in self.downlinks]).encode()


class Tick(NamedTuple):
    """The state of things, once a second."""

    now_ns: int
    """The present on the messages' own clock, which for a recording is not the computer's.

    That clock may be wrong, and may step. Write it where a time is asked for, but work out no age from it.
    """
    steady_ns: int
    """The present without the steps. The traffic table keeps this time."""
    health: Health


class Output:
    """Somewhere for messages to go. Override what you need.

    A `Hub` calls `write` and `tick` with its lock held, so they must not wait for a peer or a disk.
    To stop the receiver, raise `OutputError`.
    """

    dropped = 0
    """Messages, packets or clients given up on so as not to keep the receiver waiting."""

    def write(self, batch: Batch) -> None:
        """Take some messages. The traffic table already has them."""

    def catch_up(self) -> None:
        """Wait for a backlog to shrink, if the source can wait. Called after `write`, without the lock."""

    def tick(self, tick: Tick) -> None:
        """Do periodic work: at the start, about once a second, and once more after the last message."""

    def close(self) -> None:
        """Deliver what is still held, and release everything. The lock is not held."""
