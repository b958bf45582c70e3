"""Weather as dictionaries for `json.dumps`. What is unknown is null, as is a time whose date is."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from datetime import datetime
from typing import Any

from ... import fisb

Json = dict[str, Any]
DECIMALS = 5
"""Of a degree: about a metre."""


def product_json(product: fisb.Product, now: datetime | None = None) -> Json:
    """Every field, under its name in `fisb`. Given the present, times are completed too."""
    result: Json = {"kind": product.kind, "product_id": getattr(product, "product_id", None)} | plain(product)
    if isinstance(product, fisb.ImageBlocks):
        result["bins"] = product.bins and list(product.bins)
        result["corners"] = plain(product.corners)
        result["issued"] = plain(now and product.time.nearest(now))
    elif isinstance(product, fisb.ServiceStatus):
        result["clients"] = [_client(client) for client in product.clients]
    elif isinstance(product, fisb.TextReport | fisb.Notice):
        result |= plain(fisb.period(product, now) if now else fisb.Period(None))
    if isinstance(product, fisb.Pirep):
        result["fields"] = _pirep_fields(product)
    return result


def report_json(report: fisb.Report) -> Json:
    """A report from a store: its product, with its id and times."""
    times = {name: plain(getattr(report, name)) for name in ("issued", "start", "end", "expires", "heard")}
    return {"id": report.id} | product_json(report.product) | times


def image_json(image: fisb.Image) -> Json:
    """What there is to say of an image, short of its pixels."""
    names = "id", "kind", "product_id", "altitude_ft", "time", "oldest", "expires", "block_count"
    return {name: plain(getattr(image, name)) for name in names}


def completeness_json(entry: fisb.Completeness) -> Json:
    return {"complete": entry.complete, **plain(entry), "listed": len(entry.listed)}


def store_json(store: fisb.Store) -> Json:
    """All that is current."""
    return {
        "now": plain(store.now),
        "reports": [report_json(report) for report in store.reports()],
        "images": [image_json(image) for image in store.images()],
        "completeness": [completeness_json(entry) for entry in store.completeness()],
        "clients": [_client(client) for client in store.clients()],
        "frames": store.counts,
    }


def _client(client: fisb.Client) -> Json:
    return client._asdict() | {"address": f"{client.address:06x}"}


def _pirep_fields(pirep: fisb.Pirep) -> dict[str, str]:
    """A field that was typed twice has both its texts."""
    texts: dict[str, list[str]] = {}
    for name, text in pirep.fields:
        texts.setdefault(name, []).append(text)
    return {name: " / ".join(parts) for name, parts in texts.items()}


def plain(value: Any) -> Any:
    """Any part of a product, in the types that JSON has."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return round(value, DECIMALS)
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%dT%H:%M:%SZ}" if fisb.is_dated(value) else None
    if isinstance(value, fisb.Stamp):
        return str(value)
    if isinstance(value, bytes):
        return value.hex()
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if hasattr(value, "_asdict"):
        return {name: plain(part) for name, part in value._asdict().items()}
    return [plain(part) for part in value]
