"""A shape read as what it means: outlines, each with a floor and a ceiling."""

from __future__ import annotations

from typing import NamedTuple

from ... import fisb

_NO_STATED_TOP_FT = 60_000


class Volume(NamedTuple):
    floor_ft: int | None
    """None where it is not sent: icing starts at the freezing level."""
    floor_datum: str | None
    ceiling_ft: int | None
    """None if no top is stated."""
    ceiling_datum: str | None
    outline: tuple[fisb.Vertex, ...] = ()
    prism: fisb.Prism | None = None


def volumes(shape: fisb.Shape) -> list[Volume]:
    tops = _volumes(shape)
    if not shape.floor:
        return tops
    bottom = _volumes(shape.floor)[0]
    floor_ft = bottom.floor_ft if bottom.prism else bottom.ceiling_ft
    return [top._replace(floor_ft=floor_ft, floor_datum=shape.floor.datum) for top in tops]


def _volumes(shape: fisb.Shape) -> list[Volume]:
    datum = shape.datum
    if shape.geometry == "prism":
        return [Volume(p.bottom.altitude_ft, datum, p.top.altitude_ft, datum, prism=p) for p in shape.prisms]
    if shape.geometry == "point":
        return [_level(shape, (vertex,)) for vertex in shape.vertices]
    if shape.geometry == "polyline":
        return [_level(shape, shape.vertices)]
    found, rings = [], shape.rings
    while rings:
        ring = rings.pop(0)
        top_ft = max(vertex.altitude_ft for vertex in ring)
        floor: tuple[int | None, str | None] = (None, None) if shape.element == "icing" else (0, "AGL")
        if rings and [vertex[:2] for vertex in rings[0]] == [vertex[:2] for vertex in ring]:
            floor_ft, top_ft = sorted((min(vertex.altitude_ft for vertex in rings.pop(0)), top_ft))
            floor = floor_ft, datum
        elif shape.element == "freezing_level":
            floor = top_ft, datum
        if top_ft == _NO_STATED_TOP_FT:
            found.append(Volume(*floor, None, None, ring))
        else:
            found.append(Volume(*floor, top_ft, datum, ring))
    return found


def _level(shape: fisb.Shape, outline: tuple[fisb.Vertex, ...]) -> Volume:
    altitudes_ft = [vertex.altitude_ft for vertex in outline]
    return Volume(min(altitudes_ft), shape.datum, max(altitudes_ft), shape.datum, outline)
