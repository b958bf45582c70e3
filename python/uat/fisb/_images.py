"""The current images. Stations share one grid, so their blocks merge."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal

import numpy as np

from ._grid import BINS, NO_DATA, Cell, Raster, rasterise
from ._periods import EARLY
from ._products import IMAGE_KINDS, ImageBlocks, ProductId
from ._stamp import Stamp

MAX_BLOCKS = 200_000
"""Of all images together. Past this, the oldest image goes."""
_MAX_TIMES = 16
"""How many issues of one product and altitude are held."""

OBSERVED = ("nexrad_regional", "nexrad_conus", "lightning")
"""The other kinds are forecasts."""
_MOSAIC = timedelta(minutes=10)
"""Observations further apart than this must not be shown together."""
_OBSERVATION_LIFETIME, _FORECAST_LIFETIME = timedelta(minutes=75), timedelta(minutes=105)

IcingField = Literal["severity", "probability", "large_droplets"]
_ICING_FIELDS = {"large_droplets": (6, 3), "severity": (3, 7), "probability": (0, 7)}
"""Shift and mask. All ones is no data."""
_NO_DATA_CODES = {"nexrad_conus": (0,), "cloud_tops": (15,), "turbulence": (15,), "lightning": (7, 15)}

_EMPTY, _EMPTY_CONUS = bytes(BINS), bytes([1]) * BINS

_Layer = tuple[int, int | None]
"""A product and an altitude."""


@dataclass(frozen=True, slots=True)
class Image:
    """All that has been received of one product at one altitude."""

    product_id: int
    altitude_ft: int | None
    time: datetime
    """Of the newest observation in it, or the time for which a forecast is valid."""
    oldest: datetime
    expires: datetime
    _blocks: Mapping[Cell, bytes] = field(repr=False, hash=False)

    @property
    def kind(self) -> str:
        return IMAGE_KINDS[self.product_id]

    @property
    def id(self) -> str:
        """Such as ``nexrad_conus`` or ``icing_8000``."""
        return self.kind if self.altitude_ft is None else f"{self.kind}_{self.altitude_ft}"

    @property
    def block_count(self) -> int:
        return len(self._blocks)

    def raster(self, icing: IcingField = "severity") -> Raster:
        """The image as an array of the product's codes, and `NO_DATA` wherever nothing is known."""
        codes = np.arange(256, dtype=np.uint8)
        if self.kind == "icing":
            if icing not in _ICING_FIELDS:
                raise ValueError(f"icing has {', '.join(_ICING_FIELDS)}, not {icing!r}")
            shift, mask = _ICING_FIELDS[icing]
            codes >>= shift
            codes &= mask
            codes[codes == mask] = NO_DATA
            if icing == "severity":
                codes[codes == 6] = NO_DATA  # reserved
        codes[list(_NO_DATA_CODES.get(self.kind, ()))] = NO_DATA
        raster = rasterise(self._blocks)
        return raster._replace(values=codes[raster.values])


class Images:
    def __init__(self) -> None:
        self._layers: dict[_Layer, dict[datetime, dict[Cell, bytes]]] = {}
        self._heard: dict[tuple[_Layer, datetime], tuple[Stamp, datetime]] = {}
        """Each issue's time as it was sent, and when that was first."""
        self._count = 0

    def add(self, blocks: ImageBlocks, now: datetime) -> bool:
        """Whether any of the blocks is new."""
        if not (time := blocks.time.nearest(now)):
            return False
        layer = blocks.product_id, blocks.altitude_ft
        issues = self._layers.setdefault(layer, {})
        cells = issues.setdefault(time, {})
        self._heard.setdefault((layer, time), (blocks.time, now))
        bins = blocks.bins or (_EMPTY_CONUS if blocks.product_id == ProductId.NEXRAD_CONUS else _EMPTY)
        new = {Cell(number, blocks.scale, blocks.southern): bins for number in blocks.numbers}
        if new.items() <= cells.items():
            return False
        self._count += sum(cell not in cells for cell in new)
        cells.update(new)
        if len(issues) > _MAX_TIMES:
            self._drop(layer, max(issues, key=lambda time: abs(time - now)))
        while self._count > MAX_BLOCKS:
            self._drop(*min(self._issues(), key=lambda issue: issue[1]))
        return True

    def current(self, now: datetime) -> list[Image]:
        images = filter(None, (self._image(layer, now) for layer in self._layers))
        return sorted(images, key=lambda image: (image.product_id, image.altitude_ft or 0))

    def purge(self, now: datetime) -> None:
        for layer, time in self._issues():
            if now >= self._expires(layer, time):
                self._drop(layer, time)

    def redate(self, correction: timedelta) -> None:
        """The clock was wrong by so much, so complete all the times afresh."""
        layers, heard = self._layers, self._heard
        self._layers, self._heard = {}, {}
        for (layer, old_time), (stamp, first) in heard.items():
            if time := stamp.nearest(first + correction):
                self._layers.setdefault(layer, {}).setdefault(time, {}).update(layers[layer][old_time])
                self._heard[layer, time] = stamp, first + correction
        self._count = sum(len(cells) for issues in self._layers.values() for cells in issues.values())

    def _expires(self, layer: _Layer, time: datetime) -> datetime:
        """An observation is no younger than when it was first heard, whatever time it bears."""
        if IMAGE_KINDS[layer[0]] in OBSERVED:
            return min(time, self._heard[layer, time][1] + EARLY) + _OBSERVATION_LIFETIME
        return time + _FORECAST_LIFETIME

    def _image(self, layer: _Layer, now: datetime) -> Image | None:
        issues = self._layers[layer]
        observed = IMAGE_KINDS[layer[0]] in OBSERVED
        times = sorted(time for time in issues if now < self._expires(layer, time))
        # One block with a wrong time, far ahead, must not hide the real image.
        horizon = now + (_MOSAIC if observed else timedelta(hours=3))
        times = [time for time in times if time <= horizon] or times[:1]
        if not times:
            return None
        shown = [time for time in times if times[-1] - time <= _MOSAIC] if observed else times[-1:]
        blocks: dict[Cell, bytes] = {}
        for time in reversed(shown):
            if older := {cell: bins for cell, bins in issues[time].items() if cell not in blocks}:
                blocks.update(older)
                oldest = time
        return Image(*layer, times[-1], oldest, self._expires(layer, times[-1]), blocks)

    def _issues(self) -> list[tuple[_Layer, datetime]]:
        return [(layer, time) for layer, issues in self._layers.items() for time in issues]

    def _drop(self, layer: _Layer, time: datetime) -> None:
        self._count -= len(self._layers[layer].pop(time))
        del self._heard[layer, time]
