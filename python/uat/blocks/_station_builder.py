"""The first stage of ``ground_station``: products and targets in, each second's payloads out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pmt

from .. import adsb, fisb, uplink
from ..message import SECOND_NS, Message
from ..transmit import GroundStation, Transmission
from ..transmit import _checks as checks
from ..transmit._station import frames_of, repeat_interval_s, text_frames
from ..transmit._timing import LEAD_NS
from ._adjustable import adjustable
from ._clocked import LONGEST_RUN_S, SecondsBlock, time_of, unpack

_Pdu = tuple[dict[str, Any], bytes]


class StationBuilder(SecondsBlock[_Pdu]):
    """See ``ground_station``."""

    def __init__(
        self,
        latitude: float,
        longitude: float,
        channels: Iterable[int],
        site_id: int,
        reports: Iterable[str],
        products: Iterable[fisb.Product],
        clients: Iterable[int | str],
        repeat_s: int,
        clock: str,
        start_time: float,
        duration_s: float,
        leap_seconds: Sequence[str] | None,
    ) -> None:
        self._station = GroundStation(latitude, longitude, leap_seconds=leap_seconds)
        self._configure(latitude, longitude, channels, site_id)
        self._serve(clients)
        self._repeat(reports, products, repeat_s)
        super().__init__("ground_station", _parse, "pdus", clock, start_time, duration_s, leap_seconds)

    @adjustable
    def _configure(self, latitude: float, longitude: float, channels: Iterable[int], site_id: int) -> None:
        self._station.configure(latitude, longitude, channels, site_id)

    @adjustable
    def _serve(self, clients: Iterable[int | str]) -> None:
        clients = [clients] if isinstance(clients, str) else clients
        self._station.serve(
            (adsb.Qualifier.ADSB_ICAO, checks.named("a client", checks.address, each)) for each in clients
        )

    @adjustable
    def _repeat(self, reports: Iterable[str], products: Iterable[fisb.Product], repeat_s: int) -> None:
        texts = [reports] if isinstance(reports, str) else list(reports)
        frames, interval_s = frames_of(products), checks.named("repeat_s", repeat_interval_s, repeat_s)

        def load(second: int) -> None:
            dated = [frame for text in texts for frame in text_frames(text, second)]
            self._station.repeat(dated + frames, interval_s)

        load(second=0)  # so that a report that cannot be sent is refused now
        self._load: Callable[[int], None] | None = load
        """Dates the reports, in the first second that sends them."""

    def take(self, item: _Pdu) -> None:
        keys, data = item
        time_ns = self._counted(time_of(keys))
        second = self.observe(keys.get("rx_time") if time_ns is None else time_ns) // SECOND_NS
        if "utc_coupled" in keys:
            self._station.mark_time(second, keys["utc_coupled"])
        if "text" in keys:
            self._station.send(text_frames(str(keys["text"]), second))
        elif "frame_type" in keys:
            frame_type = checks.named("frame_type", checks.integer(0, 15), keys["frame_type"])
            self._station.send([uplink.InformationFrame(frame_type, data)])
        elif data and Message(data).kind == "uplink":
            self._station.send(uplink.decode(data).frames)
        elif data:
            self._station.relay(adsb.decode(data))

    def due_ns(self, second: int, now_ns: int) -> int:
        # Without a radio to keep ahead of, a second waits for all the messages that are dated within it.
        return second * SECOND_NS + (-LEAD_NS if self.clock == "system" else SECOND_NS)

    def build(self, second: int) -> list[Transmission]:
        if self._load:
            self._load(second)
            self._load = None
        return self._station.build(second)

    def finish(self) -> None:
        super().finish()
        for _ in range(LONGEST_RUN_S if self.clock != "free" else 0):
            if self.second is None or not self._station.is_busy:
                break
            self.send_second(self.second)


def _parse(message: Any) -> _Pdu:
    return ({"text": pmt.symbol_to_string(message)}, b"") if pmt.is_symbol(message) else unpack(message)
