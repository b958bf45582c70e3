"""A sink block for each of ``uat_rx.py``'s outputs.

Each has one input, ``pdus``, for decoded messages, and counts anything else in ``malformed``. From a
recording they lose nothing, and make the receiver wait. From a live source they never wait: past a bound
they drop, and count that in ``dropped``. Set ``producers`` to the number of blocks that feed the input.

Arguments that do not name a file, a socket or the producers have setters, which apply within a second.
"""

from __future__ import annotations

import contextlib
import os
import threading
import weakref
from collections.abc import Callable, Mapping

from .. import feeds
from .._errors import OutputError
from ..outputs import Gdl90Output, Hub, Output
from ..outputs._address import Address, peer_address
from ..outputs._discovery import destination
from ..outputs._display import StatsOutput, TableOutput
from ..outputs._json_directory import JsonDirectoryOutput
from ..outputs._port import PortKind, PortOutput
from ..outputs._stream import StreamOutput
from ..traffic._alert import AlertZone
from ..traffic._ownship import parse_addresses
from ..transmit import _checks as checks
from ._adjustable import Adjustable, adjustable
from ._base import PDUS
from ._feed import HubFeed

__all__ = [
    "aircraft_json_sink",
    "gdl90_sink",
    "json_server",
    "json_sink",
    "raw_server",
    "raw_sink",
    "table_sink",
]

_STDOUT = 1


class _Sink(Adjustable, HubFeed):
    """One output on a hub of its own. It is opened at once, so that a mistake shows at once.

    A setter never waits for a batch, since a slow reader can hold one up for any time.
    """

    _output = Output()  # until the first is opened

    def __init__(
        self,
        open_output: Callable[[Hub], Output],
        producers: int,
        statistics: Callable[[], Mapping[str, float]] | None = None,
    ) -> None:
        super().__init__(type(self).__name__, Hub(), producers)
        self._open_output, self._statistics = open_output, statistics or dict
        self._stopped = threading.Event()
        self._open()

    @property
    def dropped(self) -> int:
        """Lines, packets or clients given up on."""
        return self._output.dropped

    def start(self) -> bool:
        if not self.hub.outputs:  # the flowgraph has been run before, or unlocked
            self._guarded(self._open)
        self._stopped = threading.Event()
        self._guarded(self._tick)
        threading.Thread(target=self._guarded, args=(self._keep_ticking, self._stopped), daemon=True).start()
        return super().start()

    def finish(self) -> None:
        self._stopped.set()
        with contextlib.closing(self.hub):
            self._tick()

    def drain(self) -> None:
        if self.hub.outputs or not self.gateway.nmsgs(PDUS):
            super().drain()
            return
        self._guarded(self._open)  # stopping has closed it
        super().drain()
        self._guarded(self.finish)

    def _open(self) -> None:
        with self._lock, self.hub.lock:
            self._output = self._open_output(self.hub)
            self.hub.outputs.append(self._output)

    def _reopen(self) -> None:
        """Replace an output that is open. The old one closes on a thread of its own, as that may wait."""
        with self.hub.lock:
            if (old := self._output) in self.hub.outputs:
                self._open()
                self.hub.outputs.remove(old)
                threading.Thread(target=self._guarded, args=(old.close,), daemon=True).start()

    def _keep_ticking(self, stopped: threading.Event) -> None:
        while not stopped.wait(1.0) and not self.error:
            self._tick()

    def _tick(self) -> None:
        self.hub.tick(self._statistics())


class _FileSink(_Sink):
    def __init__(self, path: str, append: bool, producers: int, *, json: bool) -> None:
        flags = os.O_WRONLY | os.O_CREAT | (os.O_APPEND if append else os.O_TRUNC)
        try:
            descriptor = os.dup(_STDOUT) if path in ("", "-") else os.open(path, flags, 0o666)
        except OSError as error:
            raise OutputError(f"cannot write {path}: {error.strerror}") from None
        weakref.finalize(self, os.close, descriptor).atexit = False

        def open_output(hub: Hub) -> Output:
            if json:
                hub.start_tracking()
            return StreamOutput(descriptor, str(path) or "standard output", hub.pace, raw=not json, json=json)

        super().__init__(open_output, producers)


class raw_sink(_FileSink):
    """Writes a dump978 raw line for each message to a file or, with no `path`, to standard output."""

    def __init__(self, path: str = "", append: bool = False, producers: int = 1) -> None:
        super().__init__(path, append, producers, json=False)


class json_sink(_FileSink):
    """Writes dump978's JSON for each ADS-B message to a file or, with no `path`, to standard output."""

    def __init__(self, path: str = "", append: bool = False, producers: int = 1) -> None:
        super().__init__(path, append, producers, json=True)


class _Server(_Sink):
    def __init__(self, kind: PortKind, host: str, port: int, heartbeat_s: float, producers: int) -> None:
        if not 0 <= port <= 65535:
            raise ValueError(f"port must be 0 to 65535, not {port}")
        self.port = port
        self._configure(heartbeat_s)

        def open_output(hub: Hub) -> Output:
            if kind == "json":
                hub.start_tracking()
            output = PortOutput(kind, Address(host or "0.0.0.0", self.port), hub.pace, self.heartbeat_s())
            self.port = output.address.port
            return output

        super().__init__(open_output, producers)

    @adjustable
    def _configure(self, heartbeat_s: float) -> None:
        _check_not_negative("heartbeat_s", heartbeat_s)
        if isinstance(self._output, PortOutput):
            self._output.heartbeat_s = heartbeat_s


class raw_server(_Server):
    """Serves raw lines over TCP, after a header line unless `legacy`. Port 0 picks a free ``port``."""

    def __init__(
        self,
        host: str = "127.0.0.1",
        port: int = 30978,
        legacy: bool = False,
        heartbeat_s: float = 0,
        producers: int = 1,
    ) -> None:
        super().__init__("raw-legacy" if legacy else "raw", host, port, heartbeat_s, producers)


class json_server(_Server):
    """Serves dump978's JSON lines over TCP. Port 0 picks a free ``port``."""

    def __init__(
        self, host: str = "127.0.0.1", port: int = 30979, heartbeat_s: float = 0, producers: int = 1
    ) -> None:
        super().__init__("json", host, port, heartbeat_s, producers)


class aircraft_json_sink(_Sink):
    """Keeps ``aircraft.json``, ``receiver.json`` and history in a directory, for tar1090 and SkyAware."""

    def __init__(
        self,
        directory: str,
        history_count: int = 120,
        history_interval_s: float = 30,
        latitude: float | None = None,
        longitude: float | None = None,
        producers: int = 1,
    ) -> None:
        self._configure(history_count, history_interval_s, latitude, longitude)

        def open_output(hub: Hub) -> Output:
            return JsonDirectoryOutput(
                directory,
                hub.traffic,
                hub.pace,
                history_count=int(self.history_count()),
                history_interval_s=self.history_interval_s(),
                latitude_deg=self.latitude(),
                longitude_deg=self.longitude(),
            )

        super().__init__(open_output, producers)

    @adjustable
    def _configure(
        self, history_count: int, history_interval_s: float, latitude: float | None, longitude: float | None
    ) -> None:
        _check_not_negative("history_count", history_count)
        if not history_interval_s > 0:
            raise ValueError(f"history_interval_s must be more than 0, not {history_interval_s}")
        checks.named("latitude", checks.latitude, latitude or 0)
        checks.named("longitude", checks.longitude, longitude or 0)
        if isinstance(self._output, JsonDirectoryOutput):
            with self.hub.lock:
                self._output.configure(int(history_count), history_interval_s, latitude, longitude)


class gdl90_sink(_Sink):
    """Sends traffic, weather and the receiver's own position to tablets, as GDL 90 over UDP.

    Args:
        address: ``HOST[:PORT]``, or ``auto`` for those that announce themselves, or several between commas.
        own_address: the pilot's own aircraft, as ``HEX,...``. It is left out of the traffic.
        gpsd: ``HOST[:PORT]`` of a gpsd that gives the position.
        nmea: instead, a GNSS receiver's serial port, a FIFO or a file.
        connect_1090: ``HOST[:PORT]`` of readsb's or dump1090's SBS port, or of readsb's JSON port.
    """

    def __init__(
        self,
        address: str = "127.0.0.1:4000",
        producers: int = 1,
        own_address: str = "",
        gpsd: str = "",
        nmea: str = "",
        connect_1090: str = "",
        alert_range_nm: float = AlertZone.range_nm,
        alert_height_ft: float = AlertZone.height_ft,
    ) -> None:
        if gpsd and nmea:
            raise ValueError("give gpsd or nmea, not both")
        destinations = [destination(each.strip()) for each in address.split(",")]
        gpsd_address = peer_address(gpsd, feeds.GPSD.port) if gpsd else None
        mode_s_address = peer_address(connect_1090, feeds.SBS_PORT) if connect_1090 else None
        self._configure(own_address, alert_range_nm, alert_height_ft)

        def open_output(hub: Hub) -> Output:
            position = (
                feeds.GpsdFeed(gpsd_address) if gpsd_address else feeds.open_nmea(nmea) if nmea else None
            )
            mode_s = feeds.ModeSFeed(mode_s_address) if mode_s_address else None
            self._feeds = feeds.CockpitFeeds(hub, position, mode_s)
            output = Gdl90Output(hub, destinations)
            hub.ownship.addresses, output.alert_zone = self._addresses, self._zone
            return output

        super().__init__(open_output, producers)

    def start(self) -> bool:
        is_started = super().start()
        with self.hub.lock:
            if self.hub.outputs == [self._output]:
                self._feeds.join()
        return is_started

    @adjustable
    def _configure(self, own_address: str, alert_range_nm: float, alert_height_ft: float) -> None:
        self._addresses, self._zone = parse_addresses(own_address), AlertZone(alert_range_nm, alert_height_ft)
        if isinstance(self._output, Gdl90Output):
            self.hub.ownship.addresses, self._output.alert_zone = self._addresses, self._zone


class table_sink(_Sink):
    """Shows targets and ground stations on standard output or, given `log_interval_s`, logs a summary.

    For noise, clipping and advice on gain, pass a receiver's ``statistics`` method.
    """

    def __init__(
        self,
        statistics: Callable[[], Mapping[str, float]] | None = None,
        log_interval_s: float = 0,
        producers: int = 1,
    ) -> None:
        self._configure(log_interval_s)

        def open_output(hub: Hub) -> Output:
            if self._interval_s:
                return StatsOutput(hub.picture, self._interval_s, self.gateway.logger.info)
            return TableOutput(_STDOUT, hub.picture, hub.pace)

        super().__init__(open_output, producers, statistics)

    @adjustable
    def _configure(self, log_interval_s: float) -> None:
        _check_not_negative("log_interval_s", log_interval_s)
        self._interval_s = log_interval_s
        if isinstance(self._output, StatsOutput) and log_interval_s:
            self._output.interval_s = log_interval_s
        elif isinstance(self._output, TableOutput if log_interval_s else StatsOutput):
            self._reopen()


def _check_not_negative(name: str, value: float) -> None:
    if not value >= 0:
        raise ValueError(f"{name} must be at least 0, not {value}")
