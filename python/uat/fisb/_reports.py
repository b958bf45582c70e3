"""The current text reports and notices: repeats dropped, text paired with shapes, old ones replaced."""

from __future__ import annotations

from collections import OrderedDict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from hashlib import blake2s

from ._periods import Period, expiry, forecast_hours, period, shape_period
from ._products import ListedReport, Metar, Notice, ProductId, Shape, Taf, TextReport, Winds

MAX_REPORTS = 20_000
"""Past this, the one that was heard longest ago goes."""
_MAX_CHARACTERS = 8_000_000
"""The same for the text of all reports together. A vertex counts as 32 characters."""
_MAX_SHAPES = 64
_REMEMBER = timedelta(minutes=20)
"""How long to keep an expired report after it was last heard, so as to know its repeats."""
_AHEAD = timedelta(hours=3)
"""A text report dated further ahead than this has a wrong time."""
_FIRST_NOTAM_D = 12000


@dataclass(frozen=True, slots=True)
class Report:
    """A current report, with its times completed. See `is_dated` for times of an unknown month."""

    id: str
    """Stays the same when the report is replaced by a newer one."""
    product: TextReport | Notice
    issued: datetime | None
    start: datetime | None
    end: datetime | None
    expires: datetime
    heard: datetime
    """When it was last received."""
    shape_periods: tuple[Period, ...] = ()
    """The times of each of a notice's shapes."""


@dataclass(slots=True)
class _Entry:
    product: TextReport | Notice
    times: Period
    shape_periods: tuple[Period, ...]
    heard: datetime
    size: int

    @property
    def expires(self) -> datetime:
        return expiry(self.product, self.times, self.heard)


class Reports:
    def __init__(self) -> None:
        self._entries: OrderedDict[str, _Entry] = OrderedDict()
        self._size = 0

    def add(self, product: TextReport | Notice, now: datetime) -> TextReport | Notice | None:
        """What `product` makes newly known, if anything."""
        key = _key(product)
        held = self._entries.get(key)
        if isinstance(product, Notice):
            if product.cancelled and product.product_id == ProductId.SUA:
                self._cancel_schedules(product)
            product = _merge(held.product if held and isinstance(held.product, Notice) else None, product)
        if held and held.product == product:
            held.heard = max(held.heard, now)
            self._entries.move_to_end(key)
            return None
        entry = _entry(product, now)
        if held and isinstance(product, TextReport) and _outranks(held, entry, now):
            return None
        self._put(key, entry)
        return product if _is_whole(product) or (isinstance(product, Notice) and product.cancelled) else None

    def current(self, now: datetime) -> list[Report]:
        entries = sorted(self._entries.items())
        return [_report(key, e, now) for key, e in entries if _is_whole(e.product) and now < e.expires]

    def missing(self, product_id: int, listed: tuple[ListedReport, ...]) -> tuple[ListedReport, ...]:
        """Those of a station's list whose text or graphics have not been received."""
        texts, graphics = set(), set()
        for entry in self._entries.values():
            notice = entry.product
            if not isinstance(notice, Notice) or notice.product_id != product_id:
                continue
            if product_id == ProductId.NOTAM and notice.location:
                continue  # an airport's NOTAM, which may have the number of a TFR
            name = _series(notice), notice.number
            if notice.text or notice.cancelled:
                texts.add(name)
            if notice.shapes or notice.cancelled:
                graphics.add(name)
        return tuple(
            report
            for report in listed
            if (report.has_text and report[:2] not in texts)
            or (report.has_graphics and report[:2] not in graphics)
        )

    def purge(self, now: datetime) -> None:
        for key, entry in list(self._entries.items()):
            if now > entry.heard + _REMEMBER and now >= entry.expires:
                self._drop(key)

    def redate(self, correction: timedelta) -> None:
        """The clock was wrong by so much, so complete all the times afresh."""
        for key, entry in self._entries.items():
            self._entries[key] = _entry(entry.product, entry.heard + correction)

    def _put(self, key: str, entry: _Entry) -> None:
        if key in self._entries:
            self._drop(key)
        self._entries[key] = entry
        self._size += entry.size
        while len(self._entries) > MAX_REPORTS or self._size > _MAX_CHARACTERS:
            self._drop(next(iter(self._entries)))

    def _drop(self, key: str) -> None:
        self._size -= self._entries.pop(key).size

    def _cancel_schedules(self, cancellation: Notice) -> None:
        """Schedules are kept by their own ids, but a cancellation has only the report number."""
        name = cancellation.year, cancellation.number
        for key, entry in list(self._entries.items()):
            held = entry.product
            if isinstance(held, Notice) and held.airspace and (held.year, held.number) == name:
                self._drop(key)


def _key(product: TextReport | Notice) -> str:
    if isinstance(product, Notice):
        return _notice_key(product)
    if isinstance(product, Metar):
        return f"metar/{product.location}"
    if isinstance(product, Taf):
        return f"taf/{product.location}"
    if isinstance(product, Winds):
        return f"winds/{product.location}/{forecast_hours(product)}"
    return f"{product.kind}/{blake2s(product.text.encode(), digest_size=8).hexdigest()}"


def _notice_key(notice: Notice) -> str:
    if notice.airspace:
        return f"sua/{notice.airspace.schedule_id}"
    parts = [ProductId(notice.product_id).name.lower(), _series(notice), notice.number, notice.location]
    if notice.product_id == ProductId.NOTAM and notice.number >= _FIRST_NOTAM_D:
        parts.append(notice.time.month or "")  # an airport's serial numbers restart each month
    return "/".join(str(part) for part in parts if part != "")


def _series(notice: Notice) -> int:
    """What a report's number counts within: the year, or for TRA and TMOA the month."""
    monthly = notice.product_id in (ProductId.TRA, ProductId.TMOA)
    return notice.time.month or 0 if monthly else notice.year


def _merge(held: Notice | None, part: Notice) -> Notice:
    """The notice as it stands once `part`, a text or some graphics, has arrived."""
    if not held:
        return part
    if part.cancelled:
        return held if held.cancelled else replace(part, kind=held.kind, shapes=())
    if part.text == "":  # a renewal
        return held
    if held.cancelled:
        return part
    if part.text is None:
        return replace(held, shapes=_merge_shapes(held.shapes, part.shapes))
    if not held.text:
        return replace(part, shapes=held.shapes)
    return held if part.text == held.text else part


def _merge_shapes(held: tuple[Shape, ...], new: tuple[Shape, ...]) -> tuple[Shape, ...]:
    """Graphics that start with record 1 and differ from those held replace them; others add to them."""
    if set(new) <= set(held):
        return held
    ids = {shape.record_id for shape in new}
    if 1 in ids and any(shape.record_id == 1 for shape in held):
        return new
    kept = [shape for shape in held if shape.record_id not in ids]
    return tuple(sorted([*kept, *new], key=lambda shape: shape.record_id))[:_MAX_SHAPES]


def _is_whole(product: TextReport | Notice) -> bool:
    """Shapes wait for their text, except in a G-AIRMET, which has none."""
    if isinstance(product, TextReport):
        return True
    return not product.cancelled and bool(product.shapes if product.kind == "g_airmet" else product.text)


def _outranks(held: _Entry, new: _Entry, now: datetime) -> bool:
    """Whether to keep `held`. Stations differ in what they send, so an older report can come later."""
    if not held.times.issued or not new.times.issued:
        return False
    if held.times.issued == new.times.issued:
        return _is_correction(held.product) and not _is_correction(new.product)
    if max(held.times.issued, new.times.issued) > now + _AHEAD:
        return held.times.issued < new.times.issued and now < held.expires
    return held.times.issued > new.times.issued


def _is_correction(product: TextReport | Notice) -> bool:
    return (isinstance(product, Taf) and product.amended) or " COR " in (product.text or "")


def _entry(product: TextReport | Notice, now: datetime) -> _Entry:
    size = len(product.text or "")
    if not isinstance(product, Notice):
        return _Entry(product, period(product, now), (), now, size)
    size += 32 * sum(len(shape.vertices) + 2 * len(shape.prisms) + 4 for shape in product.shapes)
    periods = tuple(shape_period(product, shape, now) for shape in product.shapes)
    return _Entry(product, period(product, now), periods, now, size)


def _report(key: str, entry: _Entry, now: datetime) -> Report:
    """A TFR's areas can end at different times, so leave out those that are over."""
    product, periods = entry.product, entry.shape_periods
    live = [at for at, span in enumerate(periods) if not span.end or now < span.end]
    if isinstance(product, Notice) and 0 < len(live) < len(periods):
        product = replace(product, shapes=tuple(product.shapes[at] for at in live))
        periods = tuple(periods[at] for at in live)
    return Report(key, product, *entry.times, entry.expires, entry.heard, periods)
