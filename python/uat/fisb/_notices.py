"""Text with graphic overlay: products 8 and 11 to 17."""

from __future__ import annotations

from .._bits import flag, number
from . import _dlac, _graphics, _shapes
from ._apdu import Apdu
from ._products import Airspace, FrameError, Notice, ProductId
from ._stamp import full_time
from ._wire import Cursor, Structure

KINDS: dict[int, str] = {
    product: product.name.lower() for product in ProductId if ProductId.NOTAM <= product <= ProductId.TMOA
}
MAX_CHARACTERS = 1500
"""Stations cut a longer text, and end it with ``(INCMPL)``."""

_TEXT, _GRAPHIC = 2, 8
_VERSION = 2
_AT_LOCATION, _NO_LOCATION = 0, 255
_LOCATION_BYTES = 3
_SUA_FIELDS = 15
_FIRST_OUTAGE = 10_000
"""The numbers of TFRs are lower."""

_HEADER = Structure(2, format=number("1.1-1.4"), version=number("1.5-1.8"), records=number("2.1-2.4"))
_TEXT_RECORD = Structure(
    5, length=number("1.1-2.8"), number=number("3.1-4.6"), year=number("4.7-5.5"), active=flag("5.6")
)


def decode(apdu: Apdu) -> list[Notice]:
    cursor = Cursor(apdu.payload)
    header = cursor.read(_HEADER)
    location = _dlac.decode(cursor.take(_LOCATION_BYTES)).strip()
    if header["format"] not in (_TEXT, _GRAPHIC):
        raise FrameError("unknown record format")
    if cursor.take(1)[0] not in (_AT_LOCATION, _NO_LOCATION):
        raise FrameError("unknown reference point")
    if not header["records"]:
        raise FrameError("no records")
    if header["format"] == _TEXT:
        return [_read_text(cursor, apdu, location) for _ in range(header["records"])]
    records = [_graphics.read_record(cursor) for _ in range(header["records"])]
    if not (notices := _graphic_notices(records, apdu, location)):
        raise FrameError("obsolete graphics")
    return notices


def _read_text(cursor: Cursor, apdu: Apdu, location: str) -> Notice:
    record = cursor.read(_TEXT_RECORD)
    text = _dlac.decode(cursor.take(record["length"] - _TEXT_RECORD.size)).rstrip("\n")
    kind = KINDS[apdu.product_id]
    like_a_tfr = not text and not location and record["number"] < _FIRST_OUTAGE
    if kind == "notam" and text.startswith("FIS-B"):
        kind = "outage"
    elif kind == "notam" and (text.startswith("NOTAM-TFR") or like_a_tfr):
        kind = "tfr"
    return Notice(
        apdu.product_id,
        kind,
        apdu.time,
        location,
        record["year"],
        record["number"],
        text,
        cancelled=not record["active"],
        airspace=_airspace(text) if kind == "sua" and record["active"] else None,
    )


def _graphic_notices(records: list[_shapes.Record], apdu: Apdu, location: str) -> list[Notice]:
    notices = []
    for name in dict.fromkeys(record[:2] for record in records):
        own = [record for record in records if record[:2] == name]
        shapes = _shapes.join(own)
        is_tfr = apdu.product_id == ProductId.NOTAM and any(shape.element == "tfr" for shape in shapes)
        common = apdu.product_id, "tfr" if is_tfr else KINDS[apdu.product_id], apdu.time, location, *name
        if shapes:
            notices.append(Notice(*common, shapes=shapes))
        elif apdu.product_id == ProductId.G_AIRMET and any(record.cancelled for record in own):
            notices.append(Notice(*common, cancelled=True))
    return notices


def _airspace(text: str) -> Airspace | None:
    fields = [field.strip() for field in text.split("|")]
    opening = fields[0].split()
    if len(fields) < _SUA_FIELDS - 4 or len(opening) != 3:  # the last four may be left off
        return None
    airspace_id, status, type_, name, start, end, floor, ceiling, separation, shape, *names = fields[1:]
    nfdc_id, nfdc_name, dafif_id, dafif_name = [*names, "", "", "", ""][:4]
    return Airspace(
        schedule_id=opening[2],
        airspace_id=airspace_id,
        status=status,
        type=type_,
        name=name,
        start=full_time(start),
        end=full_time(end),
        floor_ft=_feet(floor),
        ceiling_ft=_feet(ceiling),
        separation=separation,
        shape_known=shape == "Y",
        nfdc_id=nfdc_id,
        nfdc_name=nfdc_name,
        dafif_id=dafif_id,
        dafif_name=dafif_name,
    )


def _feet(hundreds: str) -> int | None:
    return 100 * int(hundreds) if hundreds.isdecimal() and len(hundreds) < 5 else None


def encode(notice: Notice) -> list[bytes]:
    """The payloads for the text and for the graphics, as far as the notice has them."""
    if notice.product_id not in KINDS:
        raise ValueError(f"a notice is product 8 or 11 to 17, not {notice.product_id}")
    if notice.cancelled and notice.product_id == ProductId.G_AIRMET:
        return [_payload(notice, _GRAPHIC, [_graphics.write_cancellation(notice.year, notice.number)])]
    payloads = []
    if notice.text is not None or notice.cancelled:
        payloads.append(_payload(notice, _TEXT, [_write_text(notice)]))
    if notice.shapes:
        records = _graphics.write_records(notice.year, notice.number, notice.shapes)
        payloads.append(_payload(notice, _GRAPHIC, records))
    return payloads


def _write_text(notice: Notice) -> bytes:
    text = notice.text or ""
    cut = text.endswith("(INCMPL)")
    data = _dlac.encode(text) if cut or not text else _dlac.encode(text + "\n", _dlac.END)
    length = _TEXT_RECORD.size + len(data)
    return (
        _TEXT_RECORD.pack(length=length, number=notice.number, year=notice.year, active=not notice.cancelled)
        + data
    )


def _payload(notice: Notice, record_format: int, records: list[bytes]) -> bytes:
    header = _HEADER.pack(format=record_format, version=_VERSION, records=len(records))
    reference = _AT_LOCATION if notice.location else _NO_LOCATION
    return (
        header + _dlac.encode_field(notice.location, _LOCATION_BYTES) + bytes([reference]) + b"".join(records)
    )
