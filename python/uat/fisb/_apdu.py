"""The header of a FIS-B frame (DO-358B), and products that are cut into segments."""

from __future__ import annotations

from collections import OrderedDict
from datetime import timedelta
from functools import cache, lru_cache
from typing import NamedTuple

from .._bits import flag, number
from ._products import FrameError
from ._stamp import Stamp
from ._wire import Cursor, Structure

MAX_FRAME_BYTES = 422
_REPEATED_BYTES = 6
"""Every segment begins with the payload's own header."""

MAX_SETS = 256
MAX_SEGMENTS = 4096
"""Of all unfinished sets together. Past either limit, the set that was started first goes."""
_PATIENCE = timedelta(minutes=60)

_OPENING = {
    "flags": number("1.1-1.3"),
    "product_id": number("1.4-2.6"),
    "segmented": flag("2.7"),
    "has_date": flag("2.8"),
    "has_seconds": flag("3.1"),
}
OPENING = Structure(3, **_OPENING)


@cache
def _header(segmented: bool, has_date: bool, has_seconds: bool) -> Structure:
    """The optional fields follow the opening without gaps."""
    widths = {"month": 4, "day": 5} if has_date else {}
    widths |= {"hour": 5, "minute": 6}
    widths |= {"second": 6} if has_seconds else {}
    widths |= {"file_id": 10, "segments": 9, "segment": 9} if segmented else {}
    fields, at = dict(_OPENING), _OPENING["has_seconds"].end
    for name, width in widths.items():
        first, last = (f"{bit // 8 + 1}.{bit % 8 + 1}" for bit in (at, at + width - 1))
        fields[name] = number(f"{first}-{last}")
        at += width
    return Structure((at + 7) // 8, **fields)


class Apdu(NamedTuple):
    product_id: int
    time: Stamp
    payload: bytes
    file_id: int | None = None
    """None unless this is a segment."""
    segments: int = 1
    segment: int = 1


def decode(data: bytes) -> Apdu:
    size = _header_for(data[: OPENING.size]).size
    product_id, time, segment = _read_header(data[:size])
    return Apdu(product_id, time, data[size:], *segment)


# Hundreds of frames in a row can have the same header, so these two remember their results.
@lru_cache(1024)
def _header_for(data: bytes) -> Structure:
    opening = Cursor(data).read(OPENING)
    if opening["flags"]:
        raise FrameError("reserved header flag")
    return _header(opening["segmented"], opening["has_date"], opening["has_seconds"])


@lru_cache(1024)
def _read_header(data: bytes) -> tuple[int, Stamp, tuple[int, ...]]:
    header = Cursor(data).read(_header_for(data[: OPENING.size]))
    time = Stamp(**{part: header[part] for part in Stamp._fields if part in header})
    segment = tuple(header[name] for name in ("file_id", "segments", "segment") if name in header)
    return header["product_id"], time, segment


def encode(apdu: Apdu) -> bytes:
    form = {
        "segmented": apdu.file_id is not None,
        "has_date": apdu.time.month is not None,
        "has_seconds": apdu.time.second is not None,
    }
    return _header(**form).pack(flags=0, **form, **apdu._asdict(), **apdu.time._asdict()) + apdu.payload


def split(apdu: Apdu, file_id: int) -> list[Apdu]:
    """The APDU itself if it fits in a frame, or else its segments."""
    if len(encode(apdu)) <= MAX_FRAME_BYTES:
        return [apdu]
    repeated, body = apdu.payload[:_REPEATED_BYTES], apdu.payload[_REPEATED_BYTES:]
    empty = apdu._replace(payload=repeated, file_id=file_id)
    room = MAX_FRAME_BYTES - len(encode(empty))
    pieces = [body[at : at + room] for at in range(0, len(body), room)]
    return [
        empty._replace(payload=repeated + piece, segments=len(pieces), segment=segment)
        for segment, piece in enumerate(pieces, 1)
    ]


class Reassembler:
    """Collects segments, which may come in any order, more than once, or never."""

    def __init__(self) -> None:
        self._sets: OrderedDict[object, tuple[timedelta, dict[int, bytes]]] = OrderedDict()
        self._held = 0

    def add(self, station: object, apdu: Apdu, elapsed: timedelta) -> Apdu | None:
        """The whole APDU, if this segment completes it."""
        if not 1 <= apdu.segment <= apdu.segments:
            raise FrameError("segment number out of range")
        if len(apdu.payload) < _REPEATED_BYTES:
            raise FrameError("cut short")
        self._make_room(elapsed)
        key = station, apdu.product_id, apdu.file_id, apdu.segments, apdu.time
        _, payloads = self._sets.setdefault(key, (elapsed, {}))
        self._held += apdu.segment not in payloads
        payloads[apdu.segment] = apdu.payload
        if len(payloads) < apdu.segments:
            return None
        self._forget(key)
        bodies = (payloads[segment][_REPEATED_BYTES:] for segment in range(2, apdu.segments + 1))
        return Apdu(apdu.product_id, apdu.time, payloads[1] + b"".join(bodies))

    def _make_room(self, elapsed: timedelta) -> None:
        while self._sets:
            key, (started, _) = next(iter(self._sets.items()))
            if elapsed - started < _PATIENCE and len(self._sets) < MAX_SETS and self._held < MAX_SEGMENTS:
                return
            self._forget(key)

    def _forget(self, key: object) -> None:
        self._held -= len(self._sets.pop(key)[1])
