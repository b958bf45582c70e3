"""Weather and targets in, a ground station's signal out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .. import fisb
from ._adjustable import delegates
from ._station_builder import StationBuilder
from ._transmit_chain import TransmitChain


@delegates("builder", "latitude", "longitude", "channels", "site_id")
@delegates("builder", "reports", "products", "clients", "repeat_s")
class ground_station(TransmitChain):
    """A whole ground station: uplinks on its data channels, TIS-B and ADS-R, and their service status.

    Input ``pdus`` takes, each to be sent once: a string, as a text report; a PDU with the key
    ``frame_type``, as that information frame; an uplink, for its frames; an ADS-B payload, as a target.
    A target that was heard from the aircraft itself goes out as ADS-R. A dictionary with ``utc_coupled`` is
    a time mark: once there has been one, headers claim UTC only within 5 s of one that is true.

    Output 0 is complex samples. 978 MHz is a safety-of-life channel: they belong in a file, or in a radio
    on a cable.

    ``amplitude`` and every argument before ``clock`` have setters. New ``reports``, ``products`` or
    ``repeat_s`` start the round afresh in the next second.

    Args:
        channels: its data channels, from 1 to 32. See `transmit.assign_data_channels`.
        site_id: from 1 to 15, or 0 if it sends no targets.
        reports: text reports, such as METARs, to send every ``repeat_s`` seconds.
        products: `fisb` products to send as often.
        clients: the ICAO addresses that the service status names.
        clock: ``system`` sends in real time. ``messages`` follows each PDU's ``time`` or ``rx_time``, from
            ``start_time`` if there is none. ``free`` makes ``duration_s`` seconds at once, and ends.
        sample_rate, mode, amplitude, length_tag: as for ``cpfsk_mod``.
        suppression: adds output 1, the suppression signal.
        leap_seconds: as for `transmit.FrameBuilder`.
    """

    def __init__(
        self,
        latitude: float = 0.0,
        longitude: float = 0.0,
        channels: Iterable[int] = (1, 9, 17, 25),
        site_id: int = 1,
        reports: Iterable[str] = (),
        products: Iterable[fisb.Product] = (),
        clients: Iterable[int | str] = (),
        repeat_s: int = 10,
        clock: str = "system",
        start_time: float = 0,
        duration_s: float = 10,
        sample_rate: float = 2_083_334,
        mode: str = "continuous",
        amplitude: float = 0.7,
        length_tag: str = "",
        suppression: bool = False,
        leap_seconds: Sequence[str] | None = None,
    ) -> None:
        site = latitude, longitude, channels, site_id
        timing = clock, start_time, duration_s, leap_seconds
        super().__init__(
            "ground_station",
            StationBuilder(*site, reports, products, clients, repeat_s, *timing),
            suppression,
            sample_rate=sample_rate,
            mode=mode,
            amplitude=amplitude,
            length_tag=length_tag,
        )
        self._expose_input("pdus")
