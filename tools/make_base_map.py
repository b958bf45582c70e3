#!/usr/bin/env python3
"""Derive the web page's offline map from public data.

Needs ``pip install airportsdata pyshp shapely``, and a directory with the shapefiles named in LAYERS:
Natural Earth's (naturalearthdata.com) and the US Census Bureau's cartographic county boundaries.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import airportsdata
import shapefile
import shapely

OUTPUT = Path(__file__).resolve().parents[1] / "python/uat/web/static/data"
STEPS_PER_DEGREE = 1000
FINE, COARSE = 0.003, 0.05  # degrees of error allowed where UAT is in service, and elsewhere
SERVICE_AREA = shapely.union(shapely.box(-180, 14, -52, 72), shapely.box(143, 12, 147, 16))
NEIGHBOURS = {"CA", "MX", "BS", "CU", "PR", "VI", "GU", "MP", "AS"}

LAYERS = {  # name: shapefile, whether it is filled, whether it covers the world
    "land": ("ne_10m_land", True, True),
    "lakes": ("ne_10m_lakes", True, True),
    "counties": ("cb_2023_us_county_5m", False, False),
    "states": ("ne_10m_admin_1_states_provinces_lines", False, False),
    "borders": ("ne_10m_admin_0_boundary_lines_land", False, True),
}


def read(path: Path) -> list[Any]:
    with path.open("rb") as file:
        shapes = shapefile.Reader(shp=file).iterShapes()
        return [shapely.geometry.shape(shape) for shape in shapes if shape.points]


def simplified(parts: Any, worldwide: bool) -> Iterator[Any]:
    """Each part at the detail that its place deserves, without the specks."""
    for part in parts:
        served = part.intersects(SERVICE_AREA)
        tolerance = FINE if served else COARSE
        if (served or worldwide) and (part.area == 0 or part.area > 15 * tolerance**2):
            yield part.simplify(tolerance)


def rings(shapes: list[Any], worldwide: bool) -> Iterator[Any]:
    for polygon in simplified(shapely.get_parts(shapes), worldwide):
        yield from shapely.get_rings(polygon)


def lines(shapes: list[Any], worldwide: bool) -> Iterator[Any]:
    """The outlines, with an edge that two shapes share kept once."""
    edges = [shape.boundary if shape.area else shape for shape in shapes]
    return simplified(shapely.get_parts(shapely.line_merge(shapely.union_all(edges))), worldwide)


def encode(line: Any) -> str:
    """An encoded polyline of longitude and latitude: zigzag differences, five bits to a character."""
    points = (shapely.get_coordinates(line) * STEPS_PER_DEGREE).round().astype(int)
    points[1:] -= points[:-1].copy()
    characters = []
    for step in points.ravel().tolist():
        value = ~(step << 1) if step < 0 else step << 1
        while value >= 32:
            characters.append(chr(95 + (value & 31)))
            value >>= 5
        characters.append(chr(63 + value))
    return "".join(characters)


def airports() -> Iterator[list[Any]]:
    """Identifier, name, latitude, longitude and rank: 0 with an IATA code, 1 with an ICAO one, else 2."""
    for code, airport in sorted(airportsdata.load().items()):
        public = len(airport["lid"]) == 3
        if public or airport["country"] in NEIGHBOURS or (airport["country"] == "US" and airport["iata"]):
            rank = 0 if airport["iata"] and code.isalpha() else 1 if code.isalpha() else 2
            name = airport["name"].removesuffix(" Airport")
            yield [code, name, round(airport["lat"], 4), round(airport["lon"], 4), rank]


def write(name: str, value: Any) -> None:
    text = json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    (OUTPUT / name).write_text(text + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapefiles", type=Path, help="the directory that holds them")
    directory = parser.parse_args().shapefiles
    layers = {}
    for name, (stem, filled, worldwide) in LAYERS.items():
        shapes = read(directory / f"{stem}.shp")
        layers[name] = [encode(line) for line in (rings if filled else lines)(shapes, worldwide)]
    write("outlines.json", {"steps_per_degree": STEPS_PER_DEGREE, "layers": layers})
    write("airports.json", list(airports()))


if __name__ == "__main__":
    main()
