"""Test messages over a range of levels, for traffic that is too thin to show how a receiver does at each.

They are the desired messages of Appendix A, section 5. They never overlap one another, and the traffic's own
success is counted without them.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..bench._standard import ADSB_MSOS, FIRST_ADSB_MSO, MSO_S, MSO_ZERO_S
from ._population import dice
from ._propagation import Air
from ._scenario import Airspace
from ._traffic import BASIC, LONG, TISB_SERVICE

_PER_SECOND = 800
_LEVELS_DBM = (-115.0, -55.0)
_SECOND_ANTENNA_DB = 6.0
"""How far a test message's level at each antenna lies from their middle, at most."""
_BANDS_DBM = np.arange(-110, -74, 5)
_ENOUGH_PER_BAND_AND_SECOND = 2


def is_needed(seconds: Sequence[Air]) -> bool:
    """Whether the aircraft leave some band of levels nearly empty, for either length of message."""
    for kind in (BASIC, LONG):
        chosen = ((air, (air.kind == kind) & (air.sent.service[air.row] < TISB_SERVICE)) for air in seconds)
        for levels_dbm in np.hstack([air.level_dbm[:, which] for air, which in chosen]):
            if np.histogram(levels_dbm, _BANDS_DBM)[0].min() < _ENOUGH_PER_BAND_AND_SECOND * len(seconds):
                return True
    return False


def with_test_messages(airspace: Airspace, air: Air) -> Air:
    rng, spacing = dice(airspace, "test messages", air.second), ADSB_MSOS // _PER_SECOND
    mso = FIRST_ADSB_MSO + spacing * np.arange(_PER_SECOND) + rng.uniform(0, spacing - 2, _PER_SECOND)
    level_dbm = rng.uniform(*_LEVELS_DBM, _PER_SECOND)
    apart_db = rng.uniform(-_SECOND_ANTENNA_DB, _SECOND_ANTENNA_DB, (len(air.level_dbm), _PER_SECOND))
    time_s = np.append(air.time_s, MSO_ZERO_S + MSO_S * mso)
    order = np.argsort(time_s)
    return air._replace(
        row=np.append(air.row, np.full(_PER_SECOND, -1))[order],
        kind=np.append(air.kind, rng.choice([BASIC, LONG], _PER_SECOND))[order],
        time_s=time_s[order],
        range_m=np.append(air.range_m, np.zeros(_PER_SECOND))[order],
        level_dbm=np.hstack([air.level_dbm, level_dbm + apart_db])[:, order],
    )
