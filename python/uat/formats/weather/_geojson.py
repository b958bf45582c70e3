"""The shapes of notices, and the reports of airports, as GeoJSON (RFC 7946)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from ... import fisb
from ._json import DECIMALS, Json, plain
from ._volumes import Volume, volumes

_CIRCLE_POINTS = 72
_Point = tuple[float, float]
"""Longitude and latitude."""


def geojson(reports: Iterable[fisb.Report], places: Mapping[str, tuple[float, float]] | None = None) -> Json:
    """A feature for each area, line or point. Properties are flat, so that they make a table in a GIS.

    A METAR or TAF is sent without a position. It is included if `places` has the latitude and longitude
    of its location.
    """
    features: list[Json] = []
    for report in reports:
        product = report.product
        if isinstance(product, fisb.Notice):
            features += _shapes(report, product)
        elif places and isinstance(product, fisb.Metar | fisb.Taf) and product.location in places:
            latitude, longitude = places[product.location]
            features.append(_feature(report, {"type": "Point", "coordinates": [longitude, latitude]}, {}))
    return {"type": "FeatureCollection", "features": features}


def _feature(report: fisb.Report, geometry: Json, own: Json) -> Json:
    names = "kind", "product_id", "year", "number", "location", "text"
    properties = {"report": report.id} | {name: getattr(report.product, name, None) for name in names}
    properties |= {name: plain(getattr(report, name)) for name in ("issued", "start", "end", "expires")}
    return {"type": "Feature", "geometry": geometry, "properties": properties | own}


def _shapes(report: fisb.Report, notice: fisb.Notice) -> Iterator[Json]:
    for shape, times in zip(notice.shapes, report.shape_periods, strict=True):
        for volume in volumes(shape):
            own = {
                "element": shape.element,
                "qualifiers": ", ".join(shape.qualifiers) or None,
                "start": plain(times.start or report.start),
                "end": plain(times.end or report.end),
                "floor_ft": volume.floor_ft,
                "floor_datum": volume.floor_datum,
                "ceiling_ft": volume.ceiling_ft,
                "ceiling_datum": volume.ceiling_datum,
                "radius_nm": volume.prism.major_radius_nm if volume.prism else None,
            }
            yield _feature(report, _geometry(shape, volume), own)


def _geometry(shape: fisb.Shape, volume: Volume) -> Json:
    """A shape too small for its kind becomes a line or a point. One across the date line is cut there."""
    points = _ellipse(volume.prism) if volume.prism else [(v.longitude, v.latitude) for v in volume.outline]
    distinct = len(set(points))
    if distinct == 1:
        return {"type": "Point", "coordinates": _rounded(points)[0]}
    points = _unwrapped(points)
    if shape.geometry == "polyline" or distinct == 2:
        return _collect("LineString", [_rounded(line) for line in _cut_line(points)])
    ring = points if points[0] == points[-1] else [*points, points[0]]
    if sum((x1 - x0) * (y1 + y0) for (x0, y0), (x1, y1) in pairwise(ring)) > 0:
        ring.reverse()  # an outer ring runs anticlockwise
    return _collect("Polygon", [[_rounded(part)] for part in _cut_ring(ring)])


def _collect(kind: str, parts: list[list[object]]) -> Json:
    return (
        {"type": kind, "coordinates": parts[0]}
        if len(parts) == 1
        else {"type": f"Multi{kind}", "coordinates": parts}
    )


def _ellipse(prism: fisb.Prism) -> list[_Point]:
    """The outline at the bottom. The major axis points `rotation_deg` clockwise from north."""
    from ...geodesy import NAUTICAL_MILE_M, Place

    centre = Place(prism.bottom.latitude, prism.bottom.longitude)
    turn = complex(math.cos(math.radians(prism.rotation_deg)), math.sin(math.radians(prism.rotation_deg)))
    points = []
    for step in range(_CIRCLE_POINTS):
        angle = math.tau * step / _CIRCLE_POINTS
        offset_nm = turn * complex(
            prism.major_radius_nm * math.cos(angle), prism.minor_radius_nm * math.sin(angle)
        )
        place = centre.moved(offset_nm.imag * NAUTICAL_MILE_M, offset_nm.real * NAUTICAL_MILE_M)
        points.append((place.longitude, place.latitude))
    return points


def _unwrapped(points: list[_Point]) -> list[_Point]:
    """Longitudes that run on past 180 rather than jump."""
    result = points[:1]
    for longitude, latitude in points[1:]:
        result.append((longitude + 360 * round((result[-1][0] - longitude) / 360), latitude))
    return result


def _sides(points: list[_Point]) -> Iterator[list[_Point]]:
    """The points, shifted by whole turns so that each part of them in turn lies within 180 degrees."""
    longitudes = [longitude for longitude, _ in points]
    first, last = math.floor((min(longitudes) + 180) / 360), math.ceil((max(longitudes) - 180) / 360)
    for turns in range(min(first, last), last + 1):
        yield [(longitude - 360 * turns, latitude) for longitude, latitude in points]


def _clipped(a: _Point, b: _Point) -> list[_Point]:
    """The part of a segment between -180 and 180 degrees."""
    if min(a[0], b[0]) > 180 or max(a[0], b[0]) < -180:
        return []

    def end(point: _Point) -> _Point:
        if abs(point[0]) <= 180:
            return point
        edge = math.copysign(180, point[0])
        return edge, a[1] + (b[1] - a[1]) * (edge - a[0]) / (b[0] - a[0])

    return [end(a), end(b)]


def _cut_line(points: list[_Point]) -> list[list[_Point]]:
    lines: list[list[_Point]] = []
    for side in _sides(points):
        for segment in filter(None, (_clipped(a, b) for a, b in pairwise(side))):
            if lines and lines[-1][-1] == segment[0]:
                lines[-1].append(segment[1])
            else:
                lines.append(segment)
    return lines


def _cut_ring(ring: list[_Point]) -> list[list[_Point]]:
    """What is left of the ring on each side, closed along the date line."""
    parts = []
    for side in _sides(ring):
        ends = [point for a, b in pairwise(side) for point in _clipped(a, b)]
        part = [point for point, following in pairwise([*ends, *ends[:1]]) if point != following]
        if len(part) >= 3:
            parts.append([*part, part[0]])
    return parts


def _rounded(points: list[_Point]) -> list[object]:
    return [[round(degrees, DECIMALS) for degrees in point] for point in points]
