"""A ground station: uplinks on its data channels, and TIS-B and ADS-R in the ADS-B segment."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

from .. import adsb, fisb, uplink
from ..adsb import Qualifier
from ..uplink import APPLICATION_DATA_BYTES, InformationFrame
from . import _checks as checks
from ._scheduler import Scheduler
from ._timing import Transmission

MOST_FRAMES = 20_000
MOST_TARGETS = 1_000
_TIME_MARK_LASTS_S = 5
"""Doc 9861 I.3.2.1.2 allows 8."""
_STATUS_INTERVAL_S = 10
_CLIENTS_PER_FRAME = 64

repeat_interval_s = checks.integer(1, 86_400)

_RELAYED_AS = {
    Qualifier.ADSB_ICAO: Qualifier.TISB_ICAO,
    Qualifier.ADSB_SELF_ASSIGNED: Qualifier.ADSR_OTHER,
    Qualifier.VEHICLE: Qualifier.ADSR_OTHER,
    Qualifier.FIXED_BEACON: Qualifier.ADSR_OTHER,
}


class GroundStation:
    """Says what a station sends in each second. It has no clock: call `build` once a second, in order.

    Every data channel carries an uplink in every second, an empty one if there is nothing to say, since
    receivers take their time and their feedback from them. Seconds and ``leap_seconds`` are as for
    `FrameBuilder`.
    """

    def __init__(
        self,
        latitude: float,
        longitude: float,
        channels: Iterable[int] = (1,),
        site_id: int = 1,
        leap_seconds: Sequence[str] | None = None,
    ) -> None:
        self._coupled_until = math.inf
        self._scheduler = Scheduler(leap_seconds=leap_seconds)
        self._queue: deque[InformationFrame] = deque()
        self._round: deque[InformationFrame] = deque()
        self._carousel: list[InformationFrame] = []
        self._interval_s = 0
        self._carousel_due = 0
        self._targets: dict[tuple[int, int], bytes] = {}
        self._clients: dict[tuple[int, int], bool] = {}
        self._status_due = 0
        self.configure(latitude, longitude, channels, site_id)

    def configure(self, latitude: float, longitude: float, channels: Iterable[int], site_id: int) -> None:
        """Change the constructor's arguments. Raises ValueError, and takes none, if one is out of range."""
        header = uplink.Uplink(
            checks.named("latitude", checks.latitude, latitude),
            checks.named("longitude", checks.longitude, longitude),
            tisb_site_id=checks.named("site_id", checks.integer(0, 15), site_id),
        )
        self._scheduler.use_channels(channels)
        self._header = header
        if not site_id:
            self._targets.clear()

    @property
    def is_busy(self) -> bool:
        """Whether anything that was given to `send` or `relay` has yet to go out."""
        return bool(self._queue or self._targets)

    def mark_time(self, second: int, utc_coupled: bool = True) -> None:
        """Say whether the time source had UTC in that second.

        Headers claim UTC until the first call, and from then on only for five seconds after each that had.
        """
        is_coupled = checks.named("utc_coupled", checks.flag, utc_coupled)
        self._coupled_until = second + _TIME_MARK_LASTS_S if is_coupled else -math.inf

    def send(self, frames: Iterable[InformationFrame]) -> None:
        """Queue frames to go out once. Raises ValueError, and takes none, if they do not fit."""
        self._queue.extend(_checked(frames, room=MOST_FRAMES - len(self._queue)))

    def repeat(self, frames: Iterable[InformationFrame], interval_s: int = 10) -> None:
        """Send these frames, in place of any given before, at that interval or as often as they fit."""
        interval_s = checks.named("interval_s", repeat_interval_s, interval_s)
        self._carousel, self._interval_s = _checked(frames, room=MOST_FRAMES), interval_s
        self._round.clear()
        self._carousel_due = 0

    def relay(self, target: adsb.Downlink) -> None:
        """Send a target's report in the next second, under the station's site ID.

        A report from the target itself goes out as ADS-R. One with a ground station's qualifier keeps it.
        """
        site_id = self._header.tisb_site_id
        qualifier = _RELAYED_AS.get(target.qualifier, target.qualifier)
        key = qualifier, target.address
        if not site_id:
            raise ValueError("a station with site ID 0 sends no TIS-B or ADS-R")
        if target.state_vector is None or not qualifier.is_rebroadcast:
            raise ValueError("a target needs a state vector and an address of a known kind")
        if key not in self._targets and len(self._targets) >= MOST_TARGETS:
            raise ValueError(f"a station sends at most {MOST_TARGETS} targets a second")
        state = target.state_vector._replace(tisb_site_id=site_id)
        self._targets[key] = adsb.encode(target._replace(qualifier=qualifier, state_vector=state))

    def serve(self, clients: Iterable[tuple[int, int]]) -> None:
        """Set the aircraft, each a qualifier and an address, that the service status names every 10 s.

        One that is no longer among them is named once more, as leaving.
        """
        served = dict.fromkeys(clients, True)
        if len(served) > MOST_TARGETS:
            raise ValueError(f"a station serves at most {MOST_TARGETS} aircraft")
        self._clients = dict.fromkeys(list(self._clients)[-MOST_TARGETS:], False) | served

    def build(self, second: int) -> list[Transmission]:
        """The messages of a UTC second, in order of time."""
        if second >= self._carousel_due and not self._round:
            self._round.extend(self._carousel)
            self._carousel_due = second + self._interval_s
        if second >= self._status_due and self._clients:
            self._queue.extendleft(reversed(self._service_status()))
            self._status_due = second + _STATUS_INTERVAL_S
        payloads = [self._uplink(second) for _ in self._scheduler.channels] + list(self._targets.values())
        self._targets.clear()
        return sorted((self._scheduler.place(payload, second) for payload in payloads), key=lambda t: t.mso)

    def _uplink(self, second: int) -> bytes:
        frames, room = [], APPLICATION_DATA_BYTES
        for waiting in (self._queue, self._round):
            while waiting and waiting[0].size_bytes <= room:
                frames.append(waiting.popleft())
                room -= frames[-1].size_bytes
        is_coupled = second <= self._coupled_until
        return uplink.encode(self._header._replace(utc_coupled=is_coupled, frames=tuple(frames)))

    def _service_status(self) -> list[InformationFrame]:
        entries = [fisb.Client(address, kind, served) for (kind, address), served in self._clients.items()]
        self._clients = {client: True for client, served in self._clients.items() if served}
        groups = (entries[i : i + _CLIENTS_PER_FRAME] for i in range(0, len(entries), _CLIENTS_PER_FRAME))
        return [frame for group in groups for frame in fisb.encode(fisb.ServiceStatus(tuple(group)))]


def text_frames(report: str, second: int) -> list[InformationFrame]:
    """A text product, such as a METAR, issued in a UTC second. Raises ValueError if it cannot be sent."""
    return frames_of(fisb.make_text(report, datetime.fromtimestamp(second, UTC)))


def frames_of(products: Iterable[fisb.Product]) -> list[InformationFrame]:
    return [frame for product in products for frame in fisb.encode(product)]


def _checked(frames: Iterable[InformationFrame], room: int) -> list[InformationFrame]:
    listed = list(frames)
    if len(listed) > room:
        raise ValueError(f"a station holds at most {MOST_FRAMES} frames")
    for frame in listed:
        uplink.encode(uplink.Uplink(frames=(frame,)))
    return listed
