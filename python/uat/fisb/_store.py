"""What is current, by the messages' own time."""

from __future__ import annotations

from collections import OrderedDict, deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from threading import Lock
from typing import NamedTuple, TypeVar

from .. import uplink
from ..message import Message
from ..uplink import Uplink
from ._clock import Source
from ._codec import Decoder
from ._images import Image, Images
from ._products import (
    Client,
    ImageBlocks,
    ListedReport,
    Notice,
    Product,
    ProductId,
    ReportList,
    ServiceStatus,
    TextReport,
)
from ._reports import Report, Reports

_MAX_LISTS = 1000
_MAX_CLIENTS = 10_000
_BACKLOG = 5000
"""How many products are kept to be added again, in case a wrong clock has made them seem expired."""
_CLIENT_LIFETIME = timedelta(seconds=40)
_PURGE_INTERVAL = timedelta(minutes=1)
_SENT_OFTEN = (ProductId.AIRMET, ProductId.SIGMET, ProductId.G_AIRMET)

_Station = tuple[float, float]
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class _Heard(NamedTuple):
    serial: int
    elapsed: timedelta
    station: _Station
    product: Product


@dataclass(frozen=True, slots=True)
class Completeness:
    """How much has been received of what one station lists for one product."""

    station: tuple[float, float]
    """Its latitude and longitude."""
    product_id: int
    range_nm: int
    listed: tuple[ListedReport, ...]
    missing: tuple[ListedReport, ...]
    overflow: bool
    """The station sends more reports than it can list."""

    @property
    def complete(self) -> bool:
        return not self.missing and not self.overflow


class Store:
    """Feed it messages, and ask it for the weather. It never looks at the computer's clock.

    Any thread may call any method, and what they return does not change afterwards. `date` is as for
    `Decoder`. `archive` is given the time, the reports and the images after each minute of the messages'
    time, and before they are dropped for those of another recording. It must not call the store.
    """

    def __init__(
        self,
        date: date | None = None,
        archive: Callable[[datetime, list[Report], list[Image]], object] | None = None,
    ) -> None:
        self.version = 0
        """Rises whenever the contents may have changed."""
        self._lock = Lock()
        self._decoder = Decoder(date)
        self._clock = self._decoder._clock
        self._archive = archive
        self._revision, self._break = self._clock.revision, self._clock.last_break
        self._then, self._epoch = self._clock.now, self._clock.epoch
        self._leaps = self._leaps_undone = 0
        self._backlog: deque[_Heard] = deque(maxlen=_BACKLOG)
        self._backlog_before_leap: list[_Heard] = []
        self._clear()

    @property
    def now(self) -> datetime | None:
        """The present according to the messages. Work out ages from this."""
        return self._decoder.now

    @property
    def time_source(self) -> Source | None:
        """What `now` goes by: ``stamps``, ``earlier stamps`` (from before a step) or ``weather``.

        By the weather alone it is the time of the newest observation, so true ages are somewhat greater.
        """
        return self._clock.source

    @property
    def counts(self) -> dict[str, int]:
        """Frames by outcome, as in `Decoder.counts`."""
        with self._lock:
            return dict(self._decoder.counts)

    def feed(
        self, message: Message | bytes, decoded: Uplink | None = None, *, steady_ns: int | None = None
    ) -> list[Product]:
        """Take in a message as `Decoder.decode` does, and return only what is new in it.

        A notice comes back when its text arrives, again with its shapes once both are here, and when it
        is cancelled. `Undecoded` frames always come back.

        For live messages, give as `steady_ns` their time on a clock that nobody sets, such as
        ``time.monotonic_ns()``. A step of the stamps can then be told from time that has passed.
        """
        message = message if isinstance(message, Message) else Message(bytes(message))
        if message.kind == "uplink":
            decoded = decoded or uplink.decode(message.payload)
        with self._lock:
            products = self._decoder.decode(message, decoded, steady_ns=steady_ns)
            self._keep_time()
            station = (decoded.latitude_deg, decoded.longitude_deg) if products and decoded else (0.0, 0.0)
            serial, elapsed, now = self._clock.serial, self._clock.elapsed, self._clock.now
            self._backlog.extend(_Heard(serial, elapsed, station, product) for product in products)
            news = list(filter(None, (self._add(station, product, now) for product in products)))
            self.version += bool(news)
            return news

    def advance(self, time_ns: int | None, *, steady_ns: int | None = None) -> None:
        """Let time pass while nothing is received. `time_ns` is on the clock that stamps the messages."""
        with self._lock:
            self._clock.tick(time_ns, steady_ns)
            self._keep_time()

    def reports(self) -> list[Report]:
        """The text reports, and the notices with their shapes, in the order of their ids."""
        with self._lock:
            return self._reports.current(self._clock.now)

    def images(self) -> list[Image]:
        """One image for each product and altitude."""
        with self._lock:
            return self._images.current(self._clock.now)

    def completeness(self) -> list[Completeness]:
        """One entry for each current report list. With no list, it is unknown whether a set is complete."""
        with self._lock:
            return [
                Completeness(
                    station,
                    product_id,
                    listing.range_nm,
                    listing.reports,
                    self._reports.missing(product_id, listing.reports),
                    listing.overflow,
                )
                for (station, product_id), (listing, expires) in sorted(self._lists.items())
                if self._clock.now < expires
            ]

    def clients(self) -> list[Client]:
        """The aircraft that any station has lately said it gives TIS-B or ADS-R."""
        with self._lock:
            held = self._clients.values()
            return sorted(c for c, expires in held if c.in_service and self._clock.now < expires)

    def _clear(self) -> None:
        self._reports, self._images = Reports(), Images()
        self._lists: OrderedDict[tuple[_Station, int], tuple[ReportList, datetime]] = OrderedDict()
        self._clients: OrderedDict[tuple[int, int], tuple[Client, datetime]] = OrderedDict()
        self._purged = self._clock.now

    def _keep_time(self) -> None:
        clock = self._clock
        has_leapt, is_undone = self._leaps != clock.leaps, self._leaps_undone != clock.leaps_undone
        self._leaps, self._leaps_undone = clock.leaps, clock.leaps_undone
        if has_leapt:
            self._backlog_before_leap = list(self._backlog)
            self._backlog.clear()
        if is_broken := self._break != clock.last_break:
            self._break = clock.last_break
            self._forget_earlier_recording()
        if is_undone:
            self._backlog = deque([*self._backlog_before_leap, *self._backlog], _BACKLOG)
        if self._revision != clock.revision:
            self._revision = clock.revision
            if has_leapt or is_broken or is_undone:
                self._hand_over()
                self._clear()
            self._redate(clock.epoch - self._epoch)
        elif abs(self._clock.now - self._purged) >= _PURGE_INTERVAL:
            self._purged = self._clock.now
            self._hand_over()
            self._reports.purge(self._clock.now)
            self._images.purge(self._clock.now)
            self.version += 1
        self._then, self._epoch = clock.now, clock.epoch

    def _redate(self, correction: timedelta) -> None:
        self._reports.redate(correction)
        self._images.redate(correction)
        _shift(self._lists, correction)
        _shift(self._clients, correction)
        for heard in self._backlog:
            self._add(heard.station, heard.product, self._clock.epoch + heard.elapsed)
        self._purged = self._clock.now
        self.version += 1

    def _hand_over(self) -> None:
        """As things stood before the clock last moved, since a leap may have ended them all."""
        if self._archive:
            self._archive(self._then, self._reports.current(self._then), self._images.current(self._then))

    def _forget_earlier_recording(self) -> None:
        """Between the last sign of one recording and the first of the next, the station tells which it is."""
        last_old, first_new = self._break
        old_stations = {each.station for each in self._backlog if each.serial <= last_old}
        kept = [
            each for each in self._backlog if each.serial >= first_new or each.station not in old_stations
        ]
        self._backlog = deque(kept, _BACKLOG)

    def _add(self, station: _Station, product: Product, now: datetime) -> Product | None:
        if isinstance(product, ImageBlocks):
            return product if self._images.add(product, now) else None
        if isinstance(product, TextReport | Notice):
            return self._reports.add(product, now)
        if isinstance(product, ReportList):
            lifetime = timedelta(minutes=10 if product.product_id in _SENT_OFTEN else 20)
            is_new = _renew(self._lists, (station, product.product_id), product, now, lifetime, _MAX_LISTS)
            return product if is_new else None
        if isinstance(product, ServiceStatus):
            changes = [
                _renew(
                    self._clients, (c.address, c.address_qualifier), c, now, _CLIENT_LIFETIME, _MAX_CLIENTS
                )
                for c in product.clients
            ]
            return product if any(changes) else None
        return product


def _shift(table: OrderedDict[_Key, tuple[_Value, datetime]], correction: timedelta) -> None:
    for key, (value, expires) in table.items():
        table[key] = value, expires + correction


def _renew(
    table: OrderedDict[_Key, tuple[_Value, datetime]],
    key: _Key,
    value: _Value,
    now: datetime,
    lifetime: timedelta,
    limit: int,
) -> bool:
    """Hold `value` for another lifetime, and say whether it is news."""
    held = table.pop(key, None)
    table[key] = value, now + lifetime
    if len(table) > limit:
        table.popitem(last=False)
    return not held or held[0] != value or held[1] <= now
