"""The graphic records of text-with-graphics products."""

from __future__ import annotations

from .._bits import Coding, Field, flag, nearest, number
from . import _dlac
from ._products import Datum, FrameError, Geometry, Prism, Shape, Vertex
from ._shapes import Record, split
from ._stamp import Stamp
from ._wire import Cursor, Structure

_LABEL_BYTES = 9
_IN_EFFECT, _CANCELLED = 15, 13
_AERODROME, _AIRSPACE = 0, 14

_ELEMENTS = (
    *("tfr", "turbulence", "low_level_wind_shear", "surface_wind"),
    *("icing", "freezing_level", "ifr", "mountain_obscuration"),
)
_GEOMETRIES: dict[int, tuple[Geometry, Datum]] = {
    3: ("polygon", "MSL"),
    4: ("polygon", "AGL"),
    7: ("prism", "MSL"),
    8: ("prism", "AGL"),
    9: ("point", "AGL"),
    10: ("point", "MSL"),
    11: ("polyline", "MSL"),
    12: ("polyline", "AGL"),
}
_GEOMETRY_CODES = {form: code for code, form in _GEOMETRIES.items()}
_TIME_PARTS = ((), ("month", "day", "hour", "minute"), ("day", "hour", "minute"), ("hour", "minute"))
"""By time format. Each part is a byte."""


def _scaled(place: str, unit: float) -> Field:
    return Field(place, Coding(lambda code: round(code * unit, 1), lambda value: nearest(value / unit)))


def _angle(place: str, bits: int, limit_deg: int) -> Field:
    def decode(code: int) -> float:
        degrees: float = code * 360 / 2**bits
        degrees -= 360 if degrees > 180 else 0
        degrees -= 180 if degrees > limit_deg else 0
        if degrees < -limit_deg:
            raise FrameError("impossible latitude")
        return degrees

    def encode(degrees: float) -> int:
        if not -limit_deg <= degrees <= limit_deg:
            raise ValueError(f"the range is -{limit_deg} to {limit_deg}")
        return nearest(degrees * 2**bits / 360) % (1 << bits)

    return Field(place, Coding(decode, encode))


_HEADER = Structure(
    5,
    length=number("1.1-2.2"),
    number=number("2.3-3.8"),
    year=number("4.1-4.7"),
    end_year_offset=number("5.2-5.3"),
    record_index=number("5.4-5.7"),
    has_label=flag("5.8"),
)
_OBJECT = Structure(
    2,
    has_element=flag("1.1"),
    has_qualifiers=flag("1.2"),
    has_parameter=flag("1.3"),
    element=number("1.4-1.8"),
    type=number("2.1-2.4"),
    status=number("2.5-2.8"),
)
_QUALIFIER_FLAGS = {
    "unspecified": flag("1.1"),
    "ash": flag("2.8"),
    "dust": flag("3.1"),
    "clouds": flag("3.2"),
    "blowing_snow": flag("3.3"),
    "smoke": flag("3.4"),
    "haze": flag("3.5"),
    "fog": flag("3.6"),
    "mist": flag("3.7"),
    "precipitation": flag("3.8"),
}
_QUALIFIERS = Structure(3, **_QUALIFIER_FLAGS)
_FORM = Structure(
    2,
    has_end=flag("1.1"),
    has_start=flag("1.2"),
    time_format=number("1.3-1.4"),
    geometry=number("1.5-1.8"),
    operator=number("2.1-2.2"),
    last_vertex=number("2.3-2.8"),
)
_VERTEX = Structure(
    6,
    longitude=_angle("1.1-3.3", 19, 180),
    latitude=_angle("3.4-5.6", 19, 90),
    altitude_ft=_scaled("5.7-6.8", 100),
)
_PRISM = Structure(
    14,
    longitude=_angle("1.1-3.2", 18, 180),
    latitude=_angle("3.3-5.4", 18, 90),
    top_longitude=_angle("5.5-7.6", 18, 180),
    top_latitude=_angle("7.7-9.8", 18, 90),
    altitude_ft=_scaled("10.1-10.7", 500),
    top_altitude_ft=_scaled("10.8-11.6", 500),
    major_radius_nm=_scaled("11.7-12.7", 0.2),
    minor_radius_nm=_scaled("12.8-13.8", 0.2),
    rotation_deg=number("14.1-14.8"),
)


def read_record(cursor: Cursor) -> Record:
    cursor = Cursor(cursor.take(cursor.peek(_HEADER)["length"]))
    header = cursor.read(_HEADER)
    label = cursor.take(_LABEL_BYTES if header["has_label"] else 2)
    what = cursor.read(_OBJECT)
    qualifiers = cursor.read(_QUALIFIERS) if what["has_qualifiers"] else {}
    record = Record(header["year"], header["number"], None, what["status"] == _CANCELLED)
    if what["has_parameter"] or what["status"] != _IN_EFFECT or what["type"] not in (_AERODROME, _AIRSPACE):
        return record
    form = cursor.read(_FORM)
    if form["geometry"] not in _GEOMETRIES:
        return record
    geometry, datum = _GEOMETRIES[form["geometry"]]
    parts = _TIME_PARTS[form["time_format"]]
    start, end = (_read_time(cursor, parts) if form[has] else None for has in ("has_start", "has_end"))
    has_element = what["has_element"] and what["element"] < len(_ELEMENTS)
    count = range(form["last_vertex"] + 1)
    shape = Shape(
        geometry,
        datum,
        vertices=() if geometry == "prism" else tuple(Vertex(**cursor.read(_VERTEX)) for _ in count),
        prisms=tuple(_read_prism(cursor) for _ in count) if geometry == "prism" else (),
        start=start,
        end=end,
        end_year_offset=header["end_year_offset"],
        element=_ELEMENTS[what["element"]] if has_element else None,
        qualifiers=tuple(name for name, present in qualifiers.items() if present),
        label=_dlac.decode(label) if header["has_label"] else "",
        record_id=header["record_index"] + 1,
    )
    return record._replace(shape=shape, operator=form["operator"])


def _read_time(cursor: Cursor, parts: tuple[str, ...]) -> Stamp | None:
    return Stamp(**dict(zip(parts, cursor.take(len(parts)), strict=True))) if parts else None


def _read_prism(cursor: Cursor) -> Prism:
    fields = cursor.read(_PRISM)
    bottom, top = (Vertex(*(fields.pop(end + name) for name in Vertex._fields)) for end in ("", "top_"))
    return Prism(bottom, top, **fields)


def write_records(year: int, number: int, shapes: tuple[Shape, ...]) -> list[bytes]:
    return [_write_record(year, number, index, *piece) for index, piece in enumerate(split(shapes))]


def write_cancellation(year: int, number: int) -> bytes:
    what = _OBJECT.pack(
        has_element=False,
        has_qualifiers=False,
        has_parameter=False,
        element=0,
        type=_AIRSPACE,
        status=_CANCELLED,
    )
    body = bytes(2) + what + bytes(_FORM.size)
    fields = {"end_year_offset": 0, "record_index": 0, "has_label": False}
    return _HEADER.pack(length=_HEADER.size + len(body), number=number, year=year, **fields) + body


def _write_record(year: int, number: int, index: int, shape: Shape, operator: int) -> bytes:
    corners = [_VERTEX.pack(**vertex._asdict()) for vertex in shape.vertices]
    corners = list(map(_write_prism, shape.prisms)) if shape.geometry == "prism" else corners
    if not corners:
        raise ValueError(f"a {shape.geometry} needs at least one vertex")
    times = list(filter(None, (shape.start, shape.end)))
    time_format = max((1 if time.month else 2 if time.day else 3 for time in times), default=0)
    body = _write_object(shape) + _FORM.pack(
        has_end=bool(shape.end),
        has_start=bool(shape.start),
        time_format=time_format,
        geometry=_GEOMETRY_CODES[shape.geometry, shape.datum],
        operator=operator,
        last_vertex=len(corners) - 1,
    )
    body += bytes(getattr(time, part) for time in times for part in _TIME_PARTS[time_format])
    body += b"".join(corners)
    header = _HEADER.pack(
        length=_HEADER.size + len(body),
        number=number,
        year=year,
        end_year_offset=shape.end_year_offset,
        record_index=index,
        has_label=bool(shape.label),
    )
    return header + body


def _write_object(shape: Shape) -> bytes:
    if shape.element not in (None, *_ELEMENTS) or not set(shape.qualifiers) <= _QUALIFIER_FLAGS.keys():
        raise ValueError(f"there is no code for {shape.element!r} with {shape.qualifiers}")
    label = _dlac.encode_field(shape.label, _LABEL_BYTES) if shape.label else bytes(2)
    what = _OBJECT.pack(
        has_element=shape.element is not None,
        has_qualifiers=bool(shape.qualifiers),
        has_parameter=False,
        element=_ELEMENTS.index(shape.element or "tfr"),
        type=_AERODROME if shape.geometry == "point" else _AIRSPACE,
        status=_IN_EFFECT,
    )
    flags = _QUALIFIERS.pack(**{name: name in shape.qualifiers for name in _QUALIFIER_FLAGS})
    return label + what + (flags if shape.qualifiers else b"")


def _write_prism(prism: Prism) -> bytes:
    top = {f"top_{name}": value for name, value in prism.top._asdict().items()}
    return _PRISM.pack(**prism.bottom._asdict(), **top, **prism._asdict())
