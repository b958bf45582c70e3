"""Products made from plain values, for a ground station to send."""

from __future__ import annotations

from datetime import datetime
from math import ceil, floor

import numpy as np
from numpy.typing import ArrayLike

from . import _text
from ._grid import BLOCKS_PER_ROW, COLUMNS, ROWS, Cell
from ._notices import MAX_CHARACTERS
from ._products import ImageBlocks, Notice, Prism, Product, ProductId, Shape, Vertex
from ._stamp import Stamp, as_utc

_DBZ_STEPS = (5, 20, 30, 40, 45, 50, 55)
"""Where each NEXRAD value from 1 starts."""
_CUT = "(INCMPL)"


def make_text(text: str, time: datetime) -> list[Product]:
    """A METAR, SPECI, TAF, PIREP or WINDS report: ``TYPE LOCATION ddhhmmZ ...``, issued at `time`."""
    if not text.strip():
        raise ValueError("a text report cannot be empty")
    return [_text.parse(text.strip().upper(), Stamp.of(time))]


def make_tfr(
    number: int,
    text: str,
    latitude: float,
    longitude: float,
    radius_nm: float,
    start: datetime,
    end: datetime | None,
    ceiling_ft: int = 18000,
    floor_ft: int = 0,
) -> list[Product]:
    """A circular temporary flight restriction. An `end` of None is until further notice.

    The text gets the usual ``NOTAM-TFR`` heading if it has none, and is cut at 1,500 characters.
    """
    start, end = as_utc(start), end and as_utc(end)
    if not 0 <= number < 10_000:
        raise ValueError(f"a TFR's number is from 0 to 9999, not {number}")
    if not 0.2 <= radius_nm <= 102.2:
        raise ValueError(f"a TFR's radius is from 0.2 to 102.2 NM, not {radius_nm}")
    if not 0 <= floor_ft < ceiling_ft <= 63_500:
        raise ValueError(
            f"a TFR's floor is below its ceiling, within 0 to 63500 ft, not {floor_ft} to {ceiling_ft}"
        )
    if end and not (start < end and end.year <= start.year + 3):
        raise ValueError("a TFR ends after it starts, and within the three years that follow")
    year, text = start.year % 10, text.strip().upper()
    if not text.startswith("NOTAM-TFR"):
        text = f"NOTAM-TFR {year}/{number:04} {start:%d%H%M}Z {text}"
    if len(text) > MAX_CHARACTERS:
        text = text[: MAX_CHARACTERS - len(_CUT)] + _CUT
    bottom, top = (Vertex(latitude, longitude, altitude_ft) for altitude_ft in (floor_ft, ceiling_ft))
    shape = Shape(
        "prism",
        "MSL",
        prisms=(Prism(bottom, top, radius_nm, radius_nm),),
        start=Stamp.of(start, date=True),
        end=Stamp.of(end, date=True) if end else None,
        end_year_offset=end.year - start.year if end else 0,
        element="tfr",
    )
    return [Notice(ProductId.NOTAM, "tfr", Stamp.of(start, date=True), "", year, number, text, (shape,))]


def make_nexrad(
    dbz: ArrayLike,
    time: datetime,
    *,
    north: float,
    south: float,
    west: float,
    east: float,
    conus: bool = False,
) -> list[Product]:
    """A radar image from reflectivity in dBZ: rows from the north, evenly spaced over the bounds.

    Blocks are sent whole. Their bins outside the bounds, and NaN, are no data in the CONUS product
    and no echo in the regional one, which has no code for no data.
    """
    field = np.asarray(dbz, dtype=float)
    if field.ndim != 2 or not field.size:
        raise ValueError(f"reflectivity is an array of rows and columns, not of shape {field.shape}")
    if not (-90 <= south < north <= 90 and -180 <= west <= 180 and west < east <= west + 180):
        raise ValueError("the bounds need -90 <= south < north <= 90, and east at most 180 degrees past west")
    product_id, scale = (ProductId.NEXRAD_CONUS, 5) if conus else (ProductId.NEXRAD_REGIONAL, 1)
    blank = int(conus)
    codes = np.where(np.isnan(field), 0, np.maximum(np.digitize(field, _DBZ_STEPS), blank)).astype(np.uint8)
    codes = np.pad(codes, 1)  # what lies outside

    def sample(cell: Cell) -> bytes:
        latitudes = (cell.north - (np.arange(ROWS) + 0.5) * scale) / 60
        longitudes = (cell.west + (np.arange(COLUMNS) + 0.5) * cell.bin_width) / 40
        down = (north - latitudes) / (north - south) * field.shape[0]
        across = ((longitudes - west + 90) % 360 - 90) / (east - west) * field.shape[1]
        rows, columns = (
            np.clip(np.floor(at), -1, n).astype(int) + 1
            for at, n in zip((down, across), field.shape, strict=True)
        )
        return bytes(codes[np.ix_(rows, columns)].flat)

    products: list[Product] = []
    for cells in _rows(north, south, west, east, scale):
        bins = {cell.block: sample(cell) for cell in cells}
        empty = tuple(block for block, values in bins.items() if set(values) == {blank})
        pieces = [((block,), values) for block, values in bins.items() if block not in empty]
        for numbers, values in [*pieces, *([(empty, None)] if empty else [])]:
            products.append(
                ImageBlocks(product_id, Stamp.of(time), numbers, values, scale, None, cells[0].southern)
            )
    return products


def _rows(north: float, south: float, west: float, east: float, scale: int) -> list[list[Cell]]:
    """The blocks that cover the bounds, row by row."""
    rows = []
    per_degree = 60 / (ROWS * scale)
    for band in range(ceil(north * per_degree), floor(south * per_degree), -1):
        southern = band <= 0
        first = BLOCKS_PER_ROW * (-band * scale if southern else band * scale - 1)
        step = Cell(first, scale).bin_width
        columns = range(floor(west * 40 / COLUMNS / step) * step, ceil(east * 40 / COLUMNS), step)
        rows.append([Cell(first + column % BLOCKS_PER_ROW, scale, southern) for column in columns])
    return rows
