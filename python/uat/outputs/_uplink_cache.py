"""The uplinks that make up the current weather, for a tablet that has missed them."""

from __future__ import annotations

import contextlib
from collections import OrderedDict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from ..fisb import Metar, ProductId, Stamp, Taf, _apdu, _blocks, _reports, _text
from ..fisb._products import IMAGE_KINDS, FrameError
from ..message import SECOND_NS
from ..uplink import InformationFrame, Uplink

MOST_UPLINKS = 3000
_MOST_ITEMS = 100_000
_LIFETIME_NS = 3600 * SECOND_NS
_FISB, _REPORT_LIST = 0, 14  # frame types
_DAY_MINUTES = 24 * 60


class _Carrier(NamedTuple):
    payload: bytes
    heard_ns: int
    issued: Stamp | None


class UplinkCache:
    """Keeps each uplink for as long as it has the latest issue of some item, such as an airport's METAR.

    They are kept whole and in order, so an app that is given them again sees what it would have seen then.
    """

    def __init__(self) -> None:
        self._items: OrderedDict[Hashable, _Carrier] = OrderedDict()
        self._uplinks: dict[bytes, int] = {}  # how many items each carries

    def __contains__(self, payload: bytes) -> bool:
        return payload in self._uplinks

    def __iter__(self) -> Iterator[bytes]:
        """Their payloads, the oldest first."""
        return iter(self._uplinks)

    def add(self, payload: bytes, uplink: Uplink, now_ns: int) -> bool:
        """Returns whether it outdates part of an uplink that is still kept for its other parts."""
        outdated = set()
        for frame in uplink.frames:
            for item, issued in _items(frame):
                if held := self._items.get(item):
                    if _is_earlier(issued, held.issued):  # from a station that is behind another
                        continue
                    if issued != held.issued:
                        outdated.add(held.payload)
                    self._forget(item)
                self._items[item] = _Carrier(payload, now_ns, issued)
                self._uplinks[payload] = self._uplinks.pop(payload, 0) + 1
        self.expire(now_ns)
        return any(each in self for each in outdated)

    def expire(self, now_ns: int) -> None:
        while self._items:
            item, oldest = next(iter(self._items.items()))
            is_full = len(self._uplinks) > MOST_UPLINKS or len(self._items) > _MOST_ITEMS
            if not is_full and abs(now_ns - oldest.heard_ns) < _LIFETIME_NS:
                return
            self._forget(item)

    def _forget(self, item: Hashable) -> None:
        payload = self._items.pop(item).payload
        self._uplinks[payload] -= 1
        if not self._uplinks[payload]:
            del self._uplinks[payload]


def _items(frame: InformationFrame) -> list[tuple[Hashable, Stamp | None]]:
    """What a frame carries that a later issue would replace, and its time. Else the frame itself."""
    if frame.frame_type not in (_FISB, _REPORT_LIST):
        return []
    with contextlib.suppress(FrameError):
        apdu = _apdu.decode(frame.data) if frame.frame_type == _FISB else None
        if apdu and apdu.product_id in IMAGE_KINDS:
            return [
                ((each.product_id, each.altitude_ft, each.scale, each.southern, number), each.time)
                for each in _blocks.decode(apdu)
                for number in each.numbers
            ]
        if apdu and apdu.product_id == ProductId.TEXT and apdu.file_id is None:
            return [
                (_reports._key(each), each.stated_time if isinstance(each, Metar | Taf) else None)
                for each in _text.decode(apdu.payload, apdu.time)
            ]
    return [(frame, None)]


def _is_earlier(stamp: Stamp | None, other: Stamp | None) -> bool:
    """By the time of day alone, which is all that some have."""
    if stamp is None or other is None:
        return False
    minutes = (other.hour - stamp.hour) * 60 + other.minute - stamp.minute
    return 0 < minutes % _DAY_MINUTES < _DAY_MINUTES // 2
