"""Places payloads in the frame: ADS-B by the standard's generator, uplinks by data channel."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .. import adsb, uplink
from ..message import Message
from . import _checks as checks
from ._leap_seconds import LeapSeconds
from ._timing import (
    ADSB_MSOS,
    FIRST_ADSB_MSO,
    SLOTS,
    MsoGenerator,
    Transmission,
    slot_mso,
    slot_of_channel,
)

MOST_SENDERS = 4096
MOST_SECONDS_LATE = 60
_MSOS_PER_MESSAGE = 2
"""A long message with its ramps takes 419 microseconds."""


def data_channels(value: object) -> tuple[int, ...]:
    """The check of a station's data channels."""
    channels = checks.list_of(checks.integer(1, SLOTS), most=SLOTS, least=1)(value)
    if len(set(channels)) < len(channels):
        raise checks.refusal("a list without repeats", value)
    return channels


@dataclass
class _Sender:
    generator: MsoGenerator
    next_second: int = 0


class Scheduler:
    """Gives each payload the next opportunity that its sender has, and writes that into the payload.

    An address sends once a second, and a station once on each of its data channels. What a station sends
    on behalf of targets is moved to the next free MSO if it would overlap another such message.

    Seconds and ``leap_seconds`` are as for `FrameBuilder`.
    """

    def __init__(self, channels: Iterable[int] = (1,), leap_seconds: Sequence[str] | None = None) -> None:
        self.use_channels(channels)
        self._unix_second = LeapSeconds(leap_seconds).unix_second
        self._senders: dict[tuple[int, int], _Sender] = {}
        self._last_uplink = (-1, 0)
        self._relayed: dict[int, set[int]] = {}

    def use_channels(self, channels: Iterable[int]) -> None:
        """Put later uplinks on these data channels."""
        self.channels = checks.named("channels", data_channels, tuple(channels))

    def place(self, payload: bytes, second: int) -> Transmission:
        """Schedule a payload in a UTC second or, if its sender has used that up, as soon after as can be.

        Raises ValueError if that would be over a minute late, or the payload has no UAT length.
        """
        if Message(payload).kind == "uplink":
            return self._place_uplink(payload, second)
        return self._place_adsb(adsb.decode(payload), payload, second)

    def _place_uplink(self, payload: bytes, earliest: int) -> Transmission:
        first = max(earliest, self._last_uplink[0])
        chances = [
            (second, slot_of_channel(channel, self._unix_second(second)))
            for second in (first, first + 1)
            for channel in self.channels
        ]
        second, slot = min(chance for chance in chances if chance > self._last_uplink)
        _check_backlog(second - earliest)
        self._last_uplink = second, slot
        stamped = uplink.encode(uplink.decode(payload)._replace(slot_id=slot - 1))
        return Transmission(stamped, second, slot_mso(slot))

    def _place_adsb(self, message: adsb.Downlink, payload: bytes, earliest: int) -> Transmission:
        sender = self._sender(message)
        second = max(earliest, sender.next_second)
        _check_backlog(second - earliest)
        sender.next_second = second + 1

        state = message.state_vector or adsb.StateVector()
        latitude, longitude = state.latitude_deg, state.longitude_deg
        position = None if latitude is None or longitude is None else (latitude, longitude)
        mso = sender.generator.next(position, state.on_ground)
        if message.qualifier.is_rebroadcast:
            mso = self._free_mso(second, mso)
        if message.mode_status:
            status = message.mode_status._replace(transmit_mso=mso % 64)
            payload = adsb.encode(message._replace(mode_status=status))
        return Transmission(payload, second, mso)

    def _sender(self, message: adsb.Downlink) -> _Sender:
        key = message.qualifier, message.address
        seeds = divmod(message.address, 1 << 12)
        sender = self._senders.pop(key, _Sender(MsoGenerator(seeds)))
        self._senders[key] = sender  # now the most recent
        if len(self._senders) > MOST_SENDERS:
            del self._senders[next(iter(self._senders))]
        return sender

    def _free_mso(self, second: int, wanted: int) -> int:
        taken = self._relayed.setdefault(second, set())
        if len(self._relayed) > MOST_SECONDS_LATE + 1:
            del self._relayed[next(iter(self._relayed))]
        for step in range(ADSB_MSOS):
            mso = FIRST_ADSB_MSO + (wanted - FIRST_ADSB_MSO + step) % ADSB_MSOS
            if taken.isdisjoint(span := range(mso, mso + _MSOS_PER_MESSAGE)):
                taken.update(span)
                return mso
        raise ValueError("no message start opportunity is free in this second")


def _check_backlog(seconds: int) -> None:
    if seconds > MOST_SECONDS_LATE:
        raise ValueError(f"its sender already has {MOST_SECONDS_LATE} seconds of messages waiting")
