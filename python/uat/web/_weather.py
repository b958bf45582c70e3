"""The API's documents about FIS-B. Ages are by the store's clock, so a recording reads as it did then."""

from __future__ import annotations

import base64
from collections import Counter
from collections.abc import Collection
from datetime import UTC, datetime

from .. import fisb
from ..fisb._images import OBSERVED
from ..fisb._periods import EARLY
from ..formats import weather
from ..formats.weather._json import completeness_json
from ..formats.weather._legends import labels
from ..message import SECOND_NS
from ._scene import Scene
from ._traffic import Json, station_id

REPORT_KINDS = (
    *("outage", "tfr", "speci", "metar", "taf", "sigmet", "cwa", "pirep"),
    *("airmet", "g_airmet", "winds", "notam", "tra", "tmoa", "sua", "text"),
)
"""In the order in which they are listed."""
_DATED_NS = range(946_684_800 * SECOND_NS, 2**62)  # the years 2000 to 2116; a recording counts from 0


def clock(scene: Scene) -> Json:
    """The present by the weather or, with none, by the messages. The time of day may be known alone."""
    now, now_ns = scene.weather.now, scene.now_ns - scene.clock_error_ns
    if now is None and now_ns in _DATED_NS:
        now = datetime.fromtimestamp(now_ns // SECOND_NS, UTC)
    source = scene.weather.time_source or (now and "stamps")
    return {
        "time": f"{now:%Y-%m-%dT%H:%M:%SZ}" if now and fisb.is_dated(now) else None,
        "time_of_day": now and f"{now:%H:%M:%S}",
        "time_source": "gnss" if source == "stamps" and scene.clock_error_ns else source,
    }


def summary(store: fisb.Store) -> Json:
    now = store.now
    return {
        "images": [
            weather.image_json(image) | {"age_s": _age_s(image.time, now, image.kind in OBSERVED)}
            for image in store.images()
        ],
        "reports": Counter(report.product.kind for report in store.reports()),
        "completeness": [
            completeness_json(entry) | {"station": station_id(*entry.station)}
            for entry in store.completeness()
        ],
        "clients": [f"{client.address:06X}" for client in store.clients()],
    }


def reports(
    store: fisb.Store, words: str, kinds: Collection[str], locations: Collection[str], name: str, limit: int
) -> Json:
    """Those that meet every condition that is not empty: by kind, but a searched-for location first."""
    now, wanted = store.now, words.upper().split()
    found = [
        report
        for report in store.reports()
        if (not kinds or report.product.kind in kinds)
        and (not locations or report.product.location in locations)
        and name in ("", report.id)
        and all(word in _searchable(report.product) for word in wanted)
    ]
    found.sort(key=lambda report: _rank(report, wanted, now))
    entries = [
        weather.report_json(report) | {"age_s": _report_age_s(report, now)} for report in found[:limit]
    ]
    for entry in entries:
        entry.pop("shapes", None)  # they are served as GeoJSON
    return {"total": len(found), "reports": entries}


def shapes(store: fisb.Store) -> Json:
    return weather.geojson(store.reports())


def image(store: fisb.Store, name: str, icing: fisb.IcingField) -> Json | None:
    found = next((image for image in store.images() if image.id == name), None)
    if found is None:
        return None
    raster = found.raster(icing)
    return weather.image_json(found) | {
        "north_deg": raster.north,
        "south_deg": raster.south,
        "west_deg": raster.west,
        "east_deg": raster.east,
        "rows": raster.values.shape[0],
        "columns": raster.values.shape[1],
        "values": base64.b64encode(raster.values.tobytes()).decode(),
        "legend": _legend(found.kind, icing),
    }


def _legend(kind: str, icing: fisb.IcingField) -> Json:
    colours = weather.colours(kind, icing).tolist()
    entries = [
        {"value": value, "label": label, "rgba": colours[value]}
        for value, label in enumerate(labels(kind, icing))
        if label and value != fisb.NO_DATA
    ]
    return {"title": weather.legend(kind, icing).title, "entries": entries}


def _rank(report: fisb.Report, words: list[str], now: datetime | None) -> tuple[bool, int, int]:
    product = report.product
    return (
        product.location not in words,
        REPORT_KINDS.index(product.kind),
        abs(_report_age_s(report, now) or 0),
    )


def _report_age_s(report: fisb.Report, now: datetime | None) -> int | None:
    """A notice may be months old, so its age cannot be told until the date is known."""
    if isinstance(report.product, fisb.Notice) and not (now and fisb.is_dated(now)):
        return None
    return _age_s(report.issued, now, isinstance(report.product, fisb.Metar))


def _searchable(product: fisb.TextReport | fisb.Notice) -> str:
    """A G-AIRMET has no text, only a hazard."""
    hazards = [shape.element or "" for shape in product.shapes] if isinstance(product, fisb.Notice) else []
    return product.text or " ".join([product.kind.replace("_", "-"), *hazards]).upper()


def _age_s(time: datetime | None, now: datetime | None, is_observed: bool) -> int | None:
    """An observation that is dated well ahead has a wrong time, and so no known age."""
    if not time or not now or (is_observed and time > now + EARLY):
        return None
    age_s = round((now - time).total_seconds())
    return max(age_s, 0) if is_observed else age_s
