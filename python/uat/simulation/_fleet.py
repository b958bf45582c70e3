"""Many aircraft from a few numbers, to load a receiver."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

from ..geodesy import FOOT_M, NAUTICAL_MILE_M, Place
from ..transmit._installation import Installation
from ..transmit._route import Route, displace
from ._scenario import Aircraft, Signal

_ADDRESSES = range(0xF00000, 0xF08000)
"""The block that ICAO keeps for temporary use, so none names a registered aircraft."""


def fleet(
    count: int,
    centre: Place,
    seed: int,
    others: Sequence[Aircraft],
    radius_nm: float = 60.0,
    lowest_ft: float = 1_500.0,
    highest_ft: float = 17_500.0,
    equipment_class: str = "A1H",
) -> list[Aircraft]:
    """Aircraft spread evenly over a disc, each flying straight and level, with addresses not yet in use."""
    if lowest_ft > highest_ft:
        raise ValueError(f"lowest_ft ({lowest_ft:g}) is above highest_ft ({highest_ft:g})")
    dice = random.Random(f"{seed} {len(others)}")
    taken = {each.installation.address for each in others}
    addresses = [each for each in dice.sample(_ADDRESSES, count + len(taken)) if each not in taken][:count]
    aircraft = []
    for number, address in enumerate(addresses, len(others) + 1):
        range_m, bearing = radius_nm * NAUTICAL_MILE_M * math.sqrt(dice.random()), dice.uniform(0, math.tau)
        east_m, north_m = range_m * math.sin(bearing), range_m * math.cos(bearing)
        position = displace(centre.latitude, centre.longitude, east_m, north_m)
        place = Place(*position, dice.uniform(lowest_ft, highest_ft) * FOOT_M)
        route = Route(place, speed_kt=dice.uniform(80, 250), track_deg=dice.uniform(0, 360))
        installation = Installation(address, equipment_class)
        signal = Signal(
            installation.equipment.power_dbm + dice.uniform(-2, 2), clock_ppm=dice.uniform(-10, 10)
        )
        aircraft.append(Aircraft(installation, route, signal, {"call_sign": f"SIM{number:04}"}))
    return aircraft
