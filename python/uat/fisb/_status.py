"""What a station says of itself: current report lists, and TIS-B/ADS-R service status."""

from __future__ import annotations

from .._bits import flag, number
from . import _dlac
from ._notices import KINDS
from ._products import Client, FrameError, ListedReport, ReportList, ServiceStatus
from ._wire import Cursor, Structure

_LIST = Structure(
    3,
    product_id=number("1.1-2.3"),
    tfr=flag("2.4"),
    overflow=flag("2.7"),
    has_location=flag("2.8"),
    range_code=number("3.1-3.8"),
)
_LISTED = Structure(
    3, year=number("1.2-1.8"), has_text=flag("2.1"), has_graphics=flag("2.2"), number=number("2.3-3.8")
)
_RANGE_STEP_NM = 5
_LOCATION_BYTES = 3
_MAX_LISTED = 138

_CLIENT = Structure(
    4,
    services=number("1.1-1.4"),
    in_service=flag("1.5"),
    address_qualifier=number("1.6-1.8"),
    address=number("2.1-4.8"),
)
_MAX_CLIENTS = 64


def decode_list(data: bytes) -> ReportList:
    cursor = Cursor(data)
    header = cursor.read(_LIST)
    if header["product_id"] not in KINDS:
        raise FrameError("list of an unknown product")
    location = _dlac.decode(cursor.take(_LOCATION_BYTES)) if header["has_location"] else ""
    reports = tuple(ListedReport(**cursor.read(_LISTED)) for _ in range(cursor.take(1)[0]))
    range_nm = header["range_code"] * _RANGE_STEP_NM
    return ReportList(header["product_id"], range_nm, reports, header["overflow"], header["tfr"], location)


def encode_list(listing: ReportList) -> bytes:
    """Reports past the 138 that fit are left out, and the list says so."""
    reports = listing.reports[:_MAX_LISTED]
    header = _LIST.pack(
        product_id=listing.product_id,
        tfr=listing.tfr,
        overflow=listing.overflow or reports != listing.reports,
        has_location=bool(listing.location),
        range_code=round(listing.range_nm / _RANGE_STEP_NM),
    )
    location = _dlac.encode_field(listing.location, _LOCATION_BYTES) if listing.location else b""
    return header + location + bytes([len(reports)]) + b"".join(_LISTED.pack(**r._asdict()) for r in reports)


def decode_service(data: bytes) -> ServiceStatus:
    full = _MAX_CLIENTS * _CLIENT.size
    if data[full : full + 1] == b"\0":  # one station has been heard to send stale memory from here on
        data = data[:full]
    cursor, clients = Cursor(data), []
    while cursor.rest:
        clients.append(Client(**cursor.read(_CLIENT)))
    return ServiceStatus(tuple(clients))


def encode_service(status: ServiceStatus) -> list[bytes]:
    entries = [_CLIENT.pack(**client._asdict()) for client in status.clients]
    return [b"".join(entries[at : at + _MAX_CLIENTS]) for at in range(0, len(entries), _MAX_CLIENTS)]
