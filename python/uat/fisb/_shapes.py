"""Shapes that take more than one graphic record: long ones, and those with a floor of their own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ._products import Shape

_MAX_VERTICES = 64
_ALONE, _TOP_AND_BOTTOM = 0, 1
"""Operators."""


class Record(NamedTuple):
    year: int
    number: int
    shape: Shape | None
    """None if the record has no shape, or one of an obsolete kind."""
    cancelled: bool = False
    operator: int = _ALONE


def join(records: list[Record]) -> tuple[Shape, ...]:
    """The shapes that one report's records make."""
    if any(record.operator > _TOP_AND_BOTTOM for record in records):
        return ()
    shapes: list[Shape] = []
    full = paired = False
    for record in records:
        if not (shape := record.shape):
            continue
        if full and (longer := _continued(shapes[-1], shape)):
            shapes[-1] = longer
        else:
            shapes.append(shape)
        full = len(shape.vertices) == _MAX_VERTICES
        paired |= record.operator == _TOP_AND_BOTTOM
    return tuple(_with_floors(shapes) if paired else shapes)


def _continued(shape: Shape, more: Shape) -> Shape | None:
    if replace(more, vertices=shape.vertices, record_id=shape.record_id) != shape:
        return None
    repeats = more.vertices[0] == shape.vertices[-1]
    if shape.geometry == "polygon" and not repeats:
        ring = shape.rings[-1]
        is_closed = len(ring) > 2 and ring[0] == ring[-1]
        return None if is_closed else replace(shape, vertices=shape.vertices + more.vertices)
    return replace(shape, vertices=shape.vertices + more.vertices[1:]) if repeats else None


def _with_floors(shapes: list[Shape]) -> Iterator[Shape]:
    while shapes:
        top, *shapes = shapes
        if shapes and _outline(top) == _outline(shapes[0]):
            top = replace(top, floor=shapes.pop(0))
        yield top


def _outline(shape: Shape) -> list[tuple[object, ...]]:
    return [*(vertex[:2] for vertex in shape.vertices), *((p.bottom[:2], *p[2:]) for p in shape.prisms)]


def split(shapes: tuple[Shape, ...]) -> list[tuple[Shape, int]]:
    """The shape and the operator of each record to send."""
    return [
        (piece, _TOP_AND_BOTTOM if shape.floor else _ALONE)
        for shape in shapes
        for level in filter(None, (shape, shape.floor))
        for piece in _pieces(level)
    ]


def _pieces(shape: Shape) -> list[Shape]:
    """A long shape goes on in the next record, which repeats the last vertex."""
    if len(shape.vertices) <= _MAX_VERTICES:
        return [shape]
    starts = range(0, len(shape.vertices) - 1, _MAX_VERTICES - 1)
    return [replace(shape, vertices=shape.vertices[at : at + _MAX_VERTICES]) for at in starts]
