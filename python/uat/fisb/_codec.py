"""Information frames to products and back."""

from __future__ import annotations

from collections import Counter
from datetime import date, datetime
from zlib import crc32

from .. import uplink
from ..message import Message
from ..uplink import InformationFrame, Uplink
from . import _apdu, _blocks, _notices, _status, _text
from ._apdu import Apdu
from ._clock import Clock
from ._products import (
    IMAGE_KINDS,
    FrameError,
    ImageBlocks,
    Notice,
    Product,
    ProductId,
    ReportList,
    ServiceStatus,
    TextReport,
    Undecoded,
)
from ._wire import Cursor

_FISB, _REPORT_LIST, _SERVICE_STATUS = 0, 14, 15
"""Frame types."""
_KNOWN_PRODUCTS = frozenset(ProductId)


class Decoder:
    """Decodes every frame of every uplink, repeats included. It keeps segments until their set is whole.

    `date` is the day of a recording without time stamps. It is needed only if that holds no AIRMET.
    """

    def __init__(self, date: date | None = None) -> None:
        self.counts: Counter[str] = Counter()
        """Frames by outcome: ``decoded``, ``segment`` (of a set not yet whole), or an `Undecoded` reason."""
        self._clock = Clock(date)
        self._segments = _apdu.Reassembler()

    @property
    def now(self) -> datetime | None:
        """The present according to the messages, or None before they have given any sign of it."""
        return self._clock.now if self._clock.source else None

    def decode(
        self, message: Message | bytes, decoded: Uplink | None = None, *, steady_ns: int | None = None
    ) -> list[Product]:
        """The products in a message or its payload; an ADS-B message has none.

        No 432 bytes raise an exception: what cannot be read comes back as `Undecoded`. Pass the result
        of `uplink.decode` as `decoded` if it is at hand. `steady_ns` is as for `Store.feed`.
        """
        message = message if isinstance(message, Message) else Message(bytes(message))
        self._clock.tick(message.time_ns, steady_ns)
        if message.kind != "uplink":
            return []
        decoded = decoded or uplink.decode(message.payload)
        station = decoded.latitude_deg, decoded.longitude_deg
        products = [product for frame in decoded.frames for product in self._frame(frame, station)]
        if decoded.remainder and decoded.application_data_valid:
            products += self._refuse("not a whole frame", InformationFrame(_FISB, b""), decoded.remainder)
        self._clock.observe(products)
        return products

    def _frame(self, frame: InformationFrame, station: object) -> list[Product]:
        products: list[Product]
        try:
            if frame.frame_type == _FISB:
                products = self._apdu(_apdu.decode(frame.data), station)
            elif frame.frame_type == _REPORT_LIST:
                products = [_status.decode_list(frame.data)]
            elif frame.frame_type == _SERVICE_STATUS:
                products = [_status.decode_service(frame.data)]
            else:
                raise FrameError("unknown frame type")
        except FrameError as error:
            return self._refuse(str(error), frame, frame.data)
        self.counts["decoded" if products else "segment"] += 1
        return products

    def _apdu(self, apdu: Apdu, station: object) -> list[Product]:
        if apdu.product_id not in _KNOWN_PRODUCTS:
            raise FrameError("unknown product")
        if not apdu.time.is_possible:
            raise FrameError("impossible time")
        if apdu.product_id in _notices.KINDS:
            whole = apdu if apdu.file_id is None else self._segments.add(station, apdu, self._clock.elapsed)
            return [*_notices.decode(whole)] if whole else []
        if apdu.file_id is not None:
            raise FrameError("segment of a product that has none")
        if apdu.product_id in IMAGE_KINDS:
            return [*_blocks.decode(apdu)]
        return [*_text.decode(apdu.payload, apdu.time)]

    def _refuse(self, reason: str, frame: InformationFrame, data: bytes) -> list[Product]:
        self.counts[reason] += 1
        has_id = frame.frame_type == _FISB and len(frame.data) >= _apdu.OPENING.size
        product_id = Cursor(frame.data).read(_apdu.OPENING)["product_id"] if has_id else None
        return [Undecoded(reason, frame.frame_type, data, product_id)]


def encode(product: Product) -> list[InformationFrame]:
    """The frames that carry a product, each small enough for an uplink.

    Raises ValueError, naming the field, for a value that has no code.
    """
    if isinstance(product, Undecoded):
        return [InformationFrame(product.frame_type, product.data)]
    if isinstance(product, ReportList):
        return [InformationFrame(_REPORT_LIST, _status.encode_list(product))]
    if isinstance(product, ServiceStatus):
        return [InformationFrame(_SERVICE_STATUS, data) for data in _status.encode_service(product)]
    if not product.time.is_possible:
        raise ValueError(f"there is no such time as {product.time}")
    frames = [InformationFrame(_FISB, _apdu.encode(apdu)) for apdu in _apdus(product)]
    if any(len(frame.data) > _apdu.MAX_FRAME_BYTES for frame in frames):
        raise ValueError("a text report must fit in one frame, which holds 555 characters")
    return frames


def _apdus(product: TextReport | Notice | ImageBlocks) -> list[Apdu]:
    if isinstance(product, TextReport):
        return [Apdu(product.product_id, product.time, _text.encode(product))]
    if isinstance(product, ImageBlocks):
        return [Apdu(product.product_id, product.time, payload) for payload in _blocks.encode(product)]
    # A file id made from the contents stays the same in repeats, which can then fill each other's gaps.
    return [
        segment
        for payload in _notices.encode(product)
        for segment in _apdu.split(Apdu(product.product_id, product.time, payload), crc32(payload) % 1024)
    ]
