"""From what is sent to what reaches one receiver's antennas: horizon, path loss, gains and delay."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pymap3d

from ..bench._standard import MSO_S, MSO_ZERO_S, Reals
from ..geodesy import FOOT_M, LIGHT_M_PER_NS
from ..message import SECOND_NS
from ..simulation._channel import path_loss_db
from . import _antennas as antennas
from ._population import Flags, Whole, dice
from ._pulses import Pulses, draw_pulses
from ._scenario import Airspace, Site
from ._traffic import TISB_SERVICE, Sent

_EARTH_RADIUS_M = 4 / 3 * 6_371_000
"""As refraction makes it seem."""
_LOWEST_ANTENNA_M = 10 * FOOT_M
_STRONGEST_DBM = 0.0
"""A receiver's limiter holds a transmitter beside it to this."""
_VARIATIONS = 1 << 14
"""Each pair of aircraft takes its variations in azimuth from its own place in a table of this many."""


class Path(NamedTuple):
    """Between a receiver and each of some transmitters."""

    in_sight: Flags
    loss_db: Reals
    arrival_deg: Reals
    """The elevation of the transmitter, seen from the receiver."""
    departure_deg: Reals
    """That of the receiver, seen from the transmitter."""


class Air(NamedTuple):
    """One second at a receiver. Messages are in order of arrival."""

    second: int
    sent: Sent
    row: Whole
    """Each message's place in `sent`, or -1 for a test message."""
    kind: Whole
    time_s: Reals
    """Of the centre of the first sync bit, since the start of the second."""
    range_m: Reals
    level_dbm: Reals
    """A row for each antenna in use."""
    pulses: Pulses


def path(site: Site, range_m: Reals, height_m: Reals) -> Path:
    """In free space over a smooth earth, at those slant ranges."""
    own_m, height_m = max(site.place.height_m, _LOWEST_ANTENNA_M), np.maximum(height_m, _LOWEST_ANTENNA_M)
    rise_m = height_m - own_m
    ground_m = np.sqrt(np.maximum(range_m**2 - rise_m**2, 0))
    slope, curve = np.arctan2(rise_m, ground_m), ground_m / (2 * _EARTH_RADIUS_M)
    return Path(
        in_sight=ground_m <= np.sqrt(2 * _EARTH_RADIUS_M) * (np.sqrt(own_m) + np.sqrt(height_m)),
        loss_db=path_loss_db(1) + 20 * np.log10(np.maximum(range_m, 1)),
        arrival_deg=np.degrees(slope - curve),
        departure_deg=np.degrees(-slope - curve),
    )


class Listener:
    """Propagates each second's messages to one receiver."""

    def __init__(self, airspace: Airspace, site: Site) -> None:
        self._airspace, self._site = airspace, site
        rng = dice(airspace, "antennas")
        self._variations_db = antennas.variations_db(airspace.azimuth_spread, (2, _VARIATIONS), rng)
        self._places = rng.integers(0, _VARIATIONS, (airspace.count + len(airspace.stations), 2))

    def hear(self, second: int, sent: Sent) -> Air:
        site = self._site
        there_m = np.column_stack(pymap3d.geodetic2ecef(sent.latitude, sent.longitude, sent.height_m))
        east_m, north_m, up_m = np.einsum("ij,nj->in", site.place.axes, there_m - site.place.ecef)
        range_m = np.sqrt(east_m**2 + north_m**2 + up_m**2)
        time_s = MSO_ZERO_S + MSO_S * sent.mso + range_m / (LIGHT_M_PER_NS * SECOND_NS)
        paths = path(site, range_m, sent.height_m)
        row = np.flatnonzero(paths.in_sight)
        row = row[np.argsort(time_s[row])]

        level_dbm = (sent.power_dbm - paths.loss_db)[None, row]
        in_use = antennas.in_use(site, second)
        if self._airspace.antennas == "isotropic":
            level_dbm = level_dbm.repeat(len(in_use), axis=0)
        else:
            azimuth_deg = np.degrees(np.arctan2(east_m[row], north_m[row]))
            level_dbm = level_dbm + self._gains_db(sent, row, paths, azimuth_deg)[in_use]
        level_dbm = np.minimum(level_dbm, _STRONGEST_DBM)
        pulses = draw_pulses(self._airspace, site, second)
        return Air(second, sent, row, sent.kind[row], time_s[row], range_m[row], level_dbm, pulses)

    def _gains_db(self, sent: Sent, row: Whole, paths: Path, azimuth_deg: Reals) -> Reals:
        """Of both ends together, for each of the receiver's antennas."""
        from_ground, bottom = sent.service[row] >= TISB_SERVICE, sent.bottom[row]
        step = (azimuth_deg // antennas.AZIMUTH_STEP_DEG).astype(int)
        far, near = (
            self._places[sent.sender[row] + self._airspace.count * from_ground].T + step
        ) % _VARIATIONS
        departure_deg = paths.departure_deg[row]
        sending_dbi = np.where(
            from_ground,
            antennas.ground_dbi(departure_deg),
            antennas.aircraft_dbi(departure_deg * (1 - 2 * bottom))
            + self._variations_db[bottom.astype(int), far],
        )
        arrival_deg = paths.arrival_deg[row]
        gains_db: Reals = sending_dbi + antennas.receiving_dbi(
            self._site, arrival_deg, azimuth_deg, self._variations_db[:, near]
        )
        return gains_db
