"""Where the page may get online map tiles, once its user asks for them."""

from __future__ import annotations

import re
from typing import NamedTuple

_URL = re.compile(r"(?P<origin>https?://(?P<host>[A-Za-z0-9.-]+)(?::[0-9]{1,5})?)/\S*")


class Tiles(NamedTuple):
    url: str
    origin: str
    credit: str


OPENSTREETMAP = Tiles(
    "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    "https://tile.openstreetmap.org",
    "© OpenStreetMap contributors",
)


def parse(url: str) -> Tiles:
    """Read a template such as ``https://example.org/{z}/{x}/{y}.png``."""
    match = _URL.fullmatch(url)
    if not match or sorted(re.findall("{(.*?)}", url)) not in (["x", "y", "z"], ["-y", "x", "z"]):
        raise ValueError(f"{url!r} is not like https://example.org/{{z}}/{{x}}/{{y}}.png")
    return Tiles(url, match["origin"], match["host"])
