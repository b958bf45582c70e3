"""What everyone in an airspace transmits, second by second."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pymap3d

from .._grid import MSOS_PER_SLOT
from ..bench._standard import Reals
from ..geodesy import FOOT_M
from ..message import Kind
from ..transmit._equipment import EQUIPMENT_CLASSES
from ..transmit._timing import ADSB_MSOS, FIRST_ADSB_MSO, MsoGenerator, slot_mso, slot_of_channel
from ._population import CLASSES, CYCLE_S, Flags, Population, Whole, dice
from ._scenario import Airspace, Station

START_S = 1_767_268_800
"""Every run begins at noon UTC on 1 January 2026, as a scenario of `uat.simulation` does by default."""
KINDS: tuple[Kind, ...] = ("basic", "long", "uplink")
BASIC, LONG, UPLINK = range(len(KINDS))
SERVICES = (*CLASSES, "TIS-B", "uplink")
"""What a message is counted under."""
TISB_SERVICE, UPLINK_SERVICE = len(CLASSES), len(CLASSES) + 1

LEG_S = 300
"""Traffic turns back after this long, so that it does not disperse in a long run."""
_VEHICLE_CLASSES = ("B2", "B3")
_MSOS_PER_TISB = 2

PAYLOAD_TYPES = np.array(
    [[each.payload_type(i) for i in range(CYCLE_S)] for each in EQUIPMENT_CLASSES.values()]
)
"""By class and frame, like `USES_BOTTOM`."""
USES_BOTTOM = np.array(
    [
        [
            each.antenna(frame, on_ground=False) == "bottom"
            if each.diversity
            else name not in _VEHICLE_CLASSES
            for frame in range(CYCLE_S)
        ]
        for name, each in EQUIPMENT_CLASSES.items()
    ]
)
"""An aircraft's only antenna is on its belly (Appendix A, 1.4)."""
_STAYS_ON_TOP = np.array([each.diversity for each in EQUIPMENT_CLASSES.values()])


class Sent(NamedTuple):
    """One item for each message of a second: first the population's, in its order, then the stations'."""

    sender: Whole
    """Its place in the population or, for a station's message, among the stations."""
    service: Whole
    kind: Whole
    mso: Whole
    bottom: Flags
    power_dbm: Reals
    latitude: Reals
    longitude: Reals
    height_m: Reals


def transmissions(airspace: Airspace, population: Population) -> Iterator[Sent]:
    """What is sent in each second of the run."""
    generators = [MsoGenerator() for _ in range(airspace.count)]
    equipment, on_ground = population.equipment, population.surface.tolist()
    may_use_bottom = ~(population.surface & _STAYS_ON_TOP[equipment])
    for second in range(airspace.duration_s):
        flown_s = LEG_S - abs(second % (2 * LEG_S) - LEG_S)
        latitude, longitude, _ = pymap3d.ecef2geodetic(
            *(population.start_m + population.velocity_m_s * flown_s).T
        )
        latitude, longitude = np.atleast_1d(latitude, longitude)
        positions = zip(latitude.tolist(), longitude.tolist(), strict=True)
        frame = (population.first_frame + second) % CYCLE_S
        own = Sent(
            sender=np.arange(airspace.count),
            service=equipment,
            kind=np.where(PAYLOAD_TYPES[equipment, frame] == 0, BASIC, LONG),
            mso=np.fromiter(map(MsoGenerator.next, generators, positions, on_ground), np.int64),
            bottom=USES_BOTTOM[equipment, frame] & may_use_bottom,
            power_dbm=population.power_dbm,
            latitude=latitude,
            longitude=longitude,
            height_m=population.altitude_ft * FOOT_M,
        )
        rng = dice(airspace, "stations", second)
        ground = [_from_station(each, number, second, rng) for number, each in enumerate(airspace.stations)]
        yield Sent(*map(np.concatenate, zip(own, *ground, strict=True)))


def slot_at(mso: int) -> int:
    """The uplink slot that starts at an MSO, counted from 0 as in a header."""
    return mso // MSOS_PER_SLOT


def _from_station(station: Station, number: int, second: int, rng: np.random.Generator) -> Sent:
    """TIS-B goes out in long messages, at random MSOs that keep them apart (Appendix A, 4.7.1)."""
    uplinks = np.array([slot_mso(slot_of_channel(each, START_S + second)) for each in station.channels], int)
    places = rng.choice(ADSB_MSOS // _MSOS_PER_TISB, station.tisb_per_s, replace=False)
    tisb = FIRST_ADSB_MSO + _MSOS_PER_TISB * places + rng.integers(_MSOS_PER_TISB)
    counts, place = (len(uplinks), len(tisb)), station.place
    return Sent(
        np.full(sum(counts), number),
        np.repeat([UPLINK_SERVICE, TISB_SERVICE], counts),
        np.repeat([UPLINK, LONG], counts),
        np.concatenate([uplinks, tisb]),
        *(
            np.full(sum(counts), value)
            for value in (False, station.power_dbm, place.latitude, place.longitude, place.height_m)
        ),
    )
