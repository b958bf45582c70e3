"""The image products: run-length coded blocks, and lists of empty ones."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from .._bits import flag, number
from ._apdu import Apdu
from ._grid import BINS, BLOCK_COUNT, BLOCKS_PER_ROW, Cell
from ._products import IMAGE_KINDS, FrameError, ImageBlocks, ProductId
from ._wire import Cursor, Structure

_SCALES = (1, 5, 9)
_LOW_FT, _HIGH_FT = range(2000, 18000, 2000), range(18000, 26000, 2000)
_ALTITUDES_FT: dict[int, range] = {
    ProductId.ICING_LOW: _LOW_FT,
    ProductId.ICING_HIGH: _HIGH_FT,
    ProductId.TURBULENCE_LOW: _LOW_FT,
    ProductId.TURBULENCE_HIGH: _HIGH_FT,
}
_FORECAST_SCALE = 5

_REFERENCE = Structure(3, has_runs=flag("1.1"), layer=number("1.2-1.4"), block=number("1.5-3.8"))
"""`layer` is an altitude if the product has them, and otherwise the hemisphere and a scale."""
_SOUTHERN = 4

_LONG_RUN = 14
"""In a four-bit length: the next byte has the length."""
_BLANK_LIGHTNING = 0xF8
"""Stands for 32 bins of nothing."""
_MAX_STEPS = 4 + 15 * 8
"""The flags of an empty list."""


def decode(apdu: Apdu) -> list[ImageBlocks]:
    cursor = Cursor(apdu.payload)
    elements = [_read_element(cursor, apdu)]
    while any(cursor.rest):
        elements.append(_read_element(cursor, apdu))
    return elements


def _read_element(cursor: Cursor, apdu: Apdu) -> ImageBlocks:
    reference = cursor.read(_REFERENCE)
    layer, altitude_ft = reference["layer"], None
    if reference["block"] >= BLOCK_COUNT:
        raise FrameError("block number out of range")
    try:
        if apdu.product_id in _ALTITUDES_FT:
            cell, altitude_ft = (
                Cell(reference["block"], _FORECAST_SCALE),
                _ALTITUDES_FT[apdu.product_id][layer],
            )
        else:
            cell = Cell(reference["block"], _SCALES[layer % _SOUTHERN], layer >= _SOUTHERN)
    except IndexError:
        raise FrameError("reserved scale or altitude") from None
    bins = _read_runs(cursor, IMAGE_KINDS[apdu.product_id]) if reference["has_runs"] else None
    numbers = (cell.block,) if bins else _read_empty(cursor, cell)
    return ImageBlocks(apdu.product_id, apdu.time, numbers, bins, cell.scale, altitude_ft, cell.southern)


def _read_empty(cursor: Cursor, cell: Cell) -> tuple[int, ...]:
    """The flags run from the low bit of the first byte's upper half to the high bit of the last byte."""
    first = cursor.take(1)
    flags = int.from_bytes(first + cursor.take(first[0] & 15), "little") >> 4
    steps = [step for step in range(1, flags.bit_length() + 1) if flags >> (step - 1) & 1]
    return tuple(dict.fromkeys([cell.block, *map(cell.neighbour, steps)]))


def _read_runs(cursor: Cursor, kind: str) -> bytes:
    bins = bytearray()
    codes = iter(cursor.rest)
    try:
        while len(bins) < BINS:
            code = next(codes)
            if kind == "icing":
                length, value = code, next(codes)
            elif kind.startswith("nexrad"):
                length, value = code >> 3, code & 7
            elif kind == "lightning":
                length, value = (31, 0) if code == _BLANK_LIGHTNING else (code >> 4, code & 15)
            else:
                length, value = next(codes) if code >> 4 == _LONG_RUN else code >> 4, code & 15
            bins += bytes((value,)) * (length + 1)
    except StopIteration:
        raise FrameError("runs fall short of the block") from None
    if len(bins) > BINS:
        raise FrameError("runs overshoot the block")
    cursor.rest = bytes(codes)
    return bytes(bins)


def encode(blocks: ImageBlocks) -> list[bytes]:
    """One payload for each block with bins, or for each row of empty ones."""
    if blocks.product_id not in IMAGE_KINDS:
        raise ValueError(f"product {blocks.product_id} is not an image")
    if not all(0 <= block < BLOCK_COUNT for block in blocks.numbers):
        raise ValueError(f"block numbers are from 0 to {BLOCK_COUNT - 1}")
    layer = _layer(blocks)
    if blocks.bins is None:
        elements = list(_write_empty(blocks))
    else:
        elements = [(block, _write_runs(blocks.bins, blocks.kind)) for block in blocks.numbers]
    has_runs = blocks.bins is not None
    return [_REFERENCE.pack(has_runs=has_runs, layer=layer, block=block) + data for block, data in elements]


def _layer(blocks: ImageBlocks) -> int:
    if (altitudes := _ALTITUDES_FT.get(blocks.product_id)) is None:
        if blocks.scale not in _SCALES:
            raise ValueError(f"the scale is 1, 5 or 9, not {blocks.scale}")
        return _SCALES.index(blocks.scale) + _SOUTHERN * blocks.southern
    if blocks.altitude_ft not in altitudes or blocks.scale != _FORECAST_SCALE or blocks.southern:
        raise ValueError(
            f"product {blocks.product_id} is northern, at scale 5, and at one of {list(altitudes)} ft"
        )
    return altitudes.index(blocks.altitude_ft or 0)


def _write_empty(blocks: ImageBlocks) -> Iterator[tuple[int, bytes]]:
    for _, row in groupby(blocks.numbers, key=lambda block: block // BLOCKS_PER_ROW):
        waiting = list(row)
        while waiting:
            cell = Cell(waiting[0], blocks.scale)
            steps = {cell.neighbour(step): step for step in range(_MAX_STEPS, 0, -1)} | {cell.block: 0}
            flags = sum(1 << steps[block] for block in set(waiting) if block in steps) >> 1 << 4
            size = max(1, (flags.bit_length() + 7) // 8)
            yield cell.block, (flags | size - 1).to_bytes(size, "little")
            waiting = [block for block in waiting if block not in steps]


def _write_runs(bins: bytes, kind: str) -> bytes:
    longest, highest = {"icing": (BINS, 255), "lightning": (15, 15)}.get(kind, (BINS, 15))
    if kind.startswith("nexrad"):
        longest, highest = 32, 7
    if len(bins) != BINS or max(bins) > highest:
        raise ValueError(f"a block of {kind} has {BINS} bins, each from 0 to {highest}")
    codes = bytearray()
    for value, run in groupby(bins):
        total = len(list(run))
        for done in range(0, total, longest):
            length = min(total - done, longest) - 1
            if kind == "icing":
                codes += bytes((length, value))
            elif kind.startswith("nexrad"):
                codes.append(length << 3 | value)
            elif kind == "lightning" or length < _LONG_RUN:
                codes.append(length << 4 | value)
            else:
                codes += bytes((_LONG_RUN << 4 | value, length))
    return bytes(codes)
