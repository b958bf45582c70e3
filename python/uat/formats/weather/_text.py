"""Weather as text for people to read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from ... import fisb
from ._volumes import Volume, volumes

_FORECASTS = ("icing", "cloud_tops", "turbulence")


def product_text(product: fisb.Product, now: datetime | None = None) -> str:
    """A line, and perhaps indented ones after it. Given the present, a notice's times are completed."""
    return "\n  ".join(_lines(product, now))


def store_text(store: fisb.Store) -> str:
    """All that is current, and how complete it is. It ends with a line feed."""
    now = store.now
    sections = {
        "Reports": [product_text(report.product, now) for report in store.reports()],
        "Images": [f"{i.id}: {image_heading(i)}, {i.block_count} blocks" for i in store.images()],
        "Report lists": [_completeness(entry) for entry in store.completeness()],
        "Aircraft given TIS-B or ADS-R": [f"{client.address:06x}" for client in store.clients()],
        "Frames": [f"{outcome}: {count}" for outcome, count in store.counts.items()],
    }
    lines = [f"Current at {_time(now) if now else 'an unknown time'}"]
    for title, entries in sections.items():
        lines += ["", title, *("  " + entry.replace("\n", "\n  ") for entry in entries or ["no data"])]
    return "\n".join(lines) + "\n"


def image_heading(image: fisb.Image) -> str:
    altitude = "" if image.altitude_ft is None else f"{image.altitude_ft} ft MSL, "
    oldest = f" (parts from {image.oldest:%H:%M}Z)" if image.oldest < image.time else ""
    return f"{altitude}{'valid' if image.kind in _FORECASTS else 'observed'} {_time(image.time)}{oldest}"


def _time(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M}Z" if fisb.is_dated(time) else f"{time:%H:%M}Z (date unknown)"


def _name(product_id: int) -> str:
    return fisb.ProductId(product_id).name.replace("_", "-")


def _lines(product: fisb.Product, now: datetime | None) -> Iterator[str]:
    if isinstance(product, fisb.TextReport):
        yield from product.text.split("\n")
    elif isinstance(product, fisb.Notice):
        yield from _notice(product, now)
    elif isinstance(product, fisb.ImageBlocks):
        yield _blocks(product)
    elif isinstance(product, fisb.ReportList):
        reports = " ".join(f"{report.year}/{report.number}" for report in product.reports) or "none"
        name = "TFR" if product.tfr else _name(product.product_id)
        yield f"{name} list within {product.range_nm} NM: {reports}{', and more' * product.overflow}"
    elif isinstance(product, fisb.ServiceStatus):
        clients = (
            f"{client.address:06x}{'' if client.in_service else ' (leaving)'}" for client in product.clients
        )
        yield f"TIS-B/ADS-R service for {' '.join(clients) or 'no aircraft'}"
    else:
        which = (
            f"frame of type {product.frame_type}"
            if product.product_id is None
            else f"product {product.product_id}"
        )
        yield f"Undecoded {which} ({product.reason}): {product.data.hex()}"


def _notice(notice: fisb.Notice, now: datetime | None) -> Iterator[str]:
    name = f"{notice.kind.upper().replace('_', '-')} {notice.year}/{notice.number} {notice.location}".rstrip()
    if notice.cancelled or notice.text == "":
        yield f"{name}: {'cancelled' if notice.cancelled else 'still in force'}"
        return
    _, start, end = fisb.period(notice, now) if now else fisb.Period(None)
    times = [(word, time) for word, time in (("from", start), ("until", end)) if time and fisb.is_dated(time)]
    yield name + "".join(f" {word} {_time(time)}" for word, time in times)
    yield from notice.text.split("\n") if notice.text else ()
    for shape in notice.shapes:
        what = [words.replace("_", " ") for words in filter(None, (shape.element, *shape.qualifiers))]
        when = [f"{word} {stamp}" for word, stamp in (("from", shape.start), ("until", shape.end)) if stamp]
        for volume in volumes(shape):
            yield "Shape: " + ", ".join([*what, _outline(shape, volume), _altitudes(volume), *when])


def _outline(shape: fisb.Shape, volume: Volume) -> str:
    if prism := volume.prism:
        radii = dict.fromkeys((prism.major_radius_nm, prism.minor_radius_nm))
        return f"{' by '.join(f'{nm:g}' for nm in radii)} NM around {_place(*prism.bottom[:2])}"
    first = _place(*volume.outline[0][:2])
    if shape.geometry == "point":
        return f"point at {first}"
    return f"{shape.geometry} of {len(volume.outline)} vertices from {first}"


def _altitudes(volume: Volume) -> str:
    floor = f"{volume.floor_ft} ft {volume.floor_datum}"
    floor = {"0 ft AGL": "surface"}.get(floor, floor) if volume.floor_datum else "freezing level"
    if volume[:2] == volume[2:4]:
        return floor
    return (
        f"{floor} to {volume.ceiling_ft} ft {volume.ceiling_datum}"
        if volume.ceiling_datum
        else f"{floor} and up"
    )


def _place(latitude: float, longitude: float) -> str:
    return f"{latitude:.4f} {longitude:.4f}"


def _blocks(blocks: fisb.ImageBlocks) -> str:
    altitude = "" if blocks.altitude_ft is None else f" {blocks.altitude_ft} ft"
    heading = f"{_name(blocks.product_id)}{altitude} {blocks.time}Z"
    if not blocks.bins:
        return f"{heading}: empty blocks {' '.join(map(str, blocks.numbers))}"
    codes = ", ".join(f"{count} of code {code}" for code, count in sorted(Counter(blocks.bins).items()))
    return f"{heading}: block {blocks.numbers[0]} at {_place(*blocks.corners[0])}, bins: {codes}"


def _completeness(entry: fisb.Completeness) -> str:
    name = "TFR" if entry.product_id == fisb.ProductId.NOTAM else _name(entry.product_id)
    held = f"{len(entry.listed) - len(entry.missing)} of {len(entry.listed)}{' and more' * entry.overflow}"
    return f"{name} from {_place(*entry.station)}: {'complete' if entry.complete else 'INCOMPLETE'}, {held}"
