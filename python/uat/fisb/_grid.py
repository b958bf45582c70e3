"""The world-wide grid of image blocks, and rasters put together from them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ROWS, COLUMNS = 4, 32
"""The bins of a block."""
BINS = ROWS * COLUMNS
BLOCKS_PER_ROW = 450
FIRST_WIDE = 405_000
"""From this block, at 60 degrees, blocks are twice as wide."""
BLOCK_COUNT = 607_500

NO_DATA = 255
"""In a `Raster`: never received, or marked by the sender as not known."""
MAX_PIXELS = 4096
"""The longest side of a `Raster`: 68 by 102 degrees at the finest scale."""

_CIRCLE = BLOCKS_PER_ROW * COLUMNS


class Cell(NamedTuple):
    """Where a block lies. Its edges are counted in the finest bins, 1' high and 1.5' wide."""

    block: int
    scale: int = 1
    southern: bool = False

    @property
    def north(self) -> int:
        row = self.block // BLOCKS_PER_ROW
        return -ROWS * row if self.southern else ROWS * (row + 1)

    @property
    def west(self) -> int:
        """East of Greenwich, up to a full circle."""
        return COLUMNS * (self.block % BLOCKS_PER_ROW)

    @property
    def bin_width(self) -> int:
        return self.scale * (2 if self.block >= FIRST_WIDE else 1)

    @property
    def corner(self) -> tuple[float, float]:
        """The latitude and longitude of the north-west corner."""
        return self.north / 60, _signed(self.west) / 40

    def neighbour(self, steps: int) -> int:
        """The number of the block that many to the east."""
        row, column = divmod(self.block, BLOCKS_PER_ROW)
        return row * BLOCKS_PER_ROW + (column + steps * self.bin_width) % BLOCKS_PER_ROW


class Raster(NamedTuple):
    """Bin values in rows from the north, evenly spaced in latitude and longitude.

    The bounds are the outer edges, in degrees. `east` exceeds 180 if the date line is crossed.
    """

    values: NDArray[np.uint8]
    north: float
    south: float
    west: float
    east: float


def rasterise(blocks: Mapping[Cell, bytes]) -> Raster:
    """Lay blocks out, fine ones over coarse ones. Strays beyond `MAX_PIXELS` of the rest are left out."""
    middle_north = sorted(cell.north for cell in blocks)[len(blocks) // 2]
    middle_west = sorted(cell.west for cell in blocks)[len(blocks) // 2]
    # The largest pixel that every block's edges fall on.
    pixel = int(
        np.gcd.reduce([(c.scale, c.north - middle_north, c.west - middle_west) for c in blocks], None)
    )
    placed = []
    for cell in sorted(blocks, key=lambda cell: -cell.scale):
        top, left = (middle_north - cell.north) // pixel, _signed(cell.west - middle_west) // pixel
        bottom, right = top + ROWS * cell.scale // pixel, left + COLUMNS * cell.bin_width // pixel
        placed.append((cell, (top, left, bottom, right)))
    edges = np.array([box for _, box in placed])
    distance = np.abs(edges).max(axis=1)
    near = distance <= MAX_PIXELS // 2
    if not near.any():
        near[distance.argmin()] = True
    first_row, first_column = map(int, edges[near, :2].min(axis=0))
    edges -= (first_row, first_column) * 2
    values = np.full(edges[near, 2:].max(axis=0), NO_DATA, np.uint8)
    for at in np.flatnonzero(near):
        cell, (top, left, bottom, right) = placed[at][0], edges[at]
        bins = np.frombuffer(blocks[cell], np.uint8).reshape(ROWS, COLUMNS)
        values[top:bottom, left:right] = bins.repeat(cell.scale // pixel, 0).repeat(
            cell.bin_width // pixel, 1
        )
    north, west = middle_north - first_row * pixel, _signed(middle_west + first_column * pixel)
    height, width = (pixel * side for side in values.shape)
    return Raster(values, north / 60, (north - height) / 60, west / 40, (west + width) / 40)


def _signed(east: int) -> int:
    return (east + _CIRCLE // 2) % _CIRCLE - _CIRCLE // 2
