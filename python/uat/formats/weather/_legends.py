"""What the codes of each image mean, and their customary colours."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import fisb

Rgba = tuple[int, int, int, int]
_CLEAR: Rgba = (0, 0, 0, 0)
_NO_DATA: Rgba = (128, 128, 128, 110)
"""Lack of data must not look like lack of weather."""
_NO_CLOUD_DATA: Rgba = (170, 120, 60, 110)
"""Clouds are grey already."""


class Legend(NamedTuple):
    title: str
    entries: list[tuple[str, Rgba]]
    """A label and a colour for each code from 0, and last for `fisb.NO_DATA`. Unused codes are left out."""


def _solid(colours: str) -> list[Rgba]:
    return [(red, green, blue, 255) for red, green, blue in map(bytes.fromhex, colours.split())]


def _scale(labels: list[str], colours: list[Rgba], first: int = 0) -> dict[int, tuple[str, Rgba]]:
    """The first labels are clear, as far as there are fewer colours."""
    filled = [_CLEAR] * (len(labels) - len(colours)) + colours
    return dict(enumerate(zip(labels, filled, strict=True), first))


def _ranges(*edges: object, unit: str = "") -> list[str]:
    return [f"{low} to {high}{unit}" for low, high in pairwise(edges)]


_ECHOES = [*_ranges(20, 30, 40, 45, 50, 55, unit=" dBZ"), "55 dBZ and more"]
_RADAR = _solid("1faa3c f5e616 f03228 a01414 f032e6 7828b4")
_TOPS_FT = [*range(1500, 15001, 1500), 18000, 21000, 24000]
_STRIKES = ["1", "2", "3 to 5", "6 to 10", "11 to 15", "over 15"]

_SCALES: dict[str, tuple[str, dict[int, tuple[str, Rgba]]]] = {
    "nexrad_regional": ("Regional NEXRAD", _scale(["below 5 dBZ", "5 to 20 dBZ", *_ECHOES], _RADAR)),
    "nexrad_conus": ("National NEXRAD", _scale(["below 20 dBZ", *_ECHOES], _RADAR, first=1)),
    "severity": (
        "Icing severity",
        # Heavy has the higher code, but is less than severe.
        _scale(
            ["none", "trace", "light", "moderate", "severe", "heavy"],
            _solid("c8ebff 82c3fa 3c82e6 0a1464 1941b4"),
        ),
    ),
    "probability": (
        "Icing probability",
        _scale(
            ["up to 5 %", *_ranges(5, 20, 30, 40, 60, 80, unit=" %"), "over 80 %"],
            _solid("c8ebff 96cdfa 64a5f0 3c78dc 1941b4 0a1464"),
        ),
    ),
    "large_droplets": (
        "Supercooled large droplets",
        _scale(["up to 5 %", "5 to 50 %", "over 50 %"], _solid("fa9682 d21414")),
    ),
    "cloud_tops": (
        "Cloud tops, MSL",
        _scale(
            ["no cloud", *(f"up to {ft} ft" for ft in _TOPS_FT), "over 24000 ft"],
            [(grey, grey, grey, 255) for grey in range(240, 30, -15)],
        ),
    ),
    "turbulence": (
        "Turbulence, eddy dissipation rate",
        _scale(
            [*_ranges(*(f"{0.07 * code:.2f}" for code in range(15))), "0.98 and more"],
            _solid(
                "a0e678 50c83c c8dc28 fac81e fa9614 f56e0f f0460a e11e0a c80a0a aa0505 8c0000 6e0000 500000"
            ),
        ),
    ),
    "lightning": (
        "Lightning strikes",
        _scale(
            ["none", *(f"{n}, negative" for n in _STRIKES)],
            _solid("fff064 ffe632 ffdc00 f5c800 e6b400 d2a000"),
        )
        | {8: ("none", _CLEAR)}
        | _scale(
            [f"{n}, positive" for n in _STRIKES], _solid("ffbe64 ffaa3c ff9614 f58200 e66e00 d25a00"), first=9
        ),
    ),
}


def _lookup(kind: str, icing: fisb.IcingField) -> tuple[str, dict[int, tuple[str, Rgba]]]:
    if (name := icing if kind == "icing" else kind) not in _SCALES:
        raise ValueError(f"there is no image of {name!r}")
    title, scale = _SCALES[name]
    return title, scale | {fisb.NO_DATA: ("no data", _NO_CLOUD_DATA if kind == "cloud_tops" else _NO_DATA)}


def legend(kind: str, icing: fisb.IcingField = "severity") -> Legend:
    """The legend for an `fisb.Image` of that `kind`."""
    title, scale = _lookup(kind, icing)
    return Legend(title, list(dict.fromkeys(scale.values())))


def labels(kind: str, icing: fisb.IcingField = "severity") -> list[str]:
    """A label for each of the 256 codes."""
    _, scale = _lookup(kind, icing)
    return [scale[code][0] if code in scale else "" for code in range(256)]


def colours(kind: str, icing: fisb.IcingField = "severity") -> NDArray[np.uint8]:
    """256 rows of red, green, blue and alpha. ``colours(image.kind)[raster.values]`` is the picture."""
    _, scale = _lookup(kind, icing)
    return np.array([scale.get(code, scale[fisb.NO_DATA])[1] for code in range(256)], np.uint8)
