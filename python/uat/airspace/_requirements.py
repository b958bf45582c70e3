"""How often a state vector must arrive, and out to what range (Doc 9861 Part II, Appendix K, 3.1.3)."""

from __future__ import annotations

import numpy as np

from ..bench._standard import Reals
from ._scenario import Site

REQUIRED_NM = {"A3": 90, "A2": 40, "A1H": 20, "A1L": 20, "A0": 10}
"""From air to air, for each class that Appendix A reports on."""
FARTHEST_NM = 150
"""Where the requirements end."""

_AIR_TO_AIR = {3: 3.0, 10: 5.0, 20: 7.0, 40: 12.0}
"""The 95 % update interval at each range of Table II-K-1. It is interpolated between them."""
_TERMINAL_NM, _TERMINAL_S, _EN_ROUTE_S = 60, 5.0, 12.0


def required_interval_s(site: Site, range_nm: Reals) -> Reals:
    if site.equipment_class is None:
        return np.where(range_nm <= _TERMINAL_NM, _TERMINAL_S, _EN_ROUTE_S)
    return np.interp(range_nm, list(_AIR_TO_AIR), list(_AIR_TO_AIR.values()))


def required_range_nm(site: Site, sender: str) -> int:
    """Between two aircraft, that of the lesser class."""
    if site.equipment_class is None:
        return FARTHEST_NM
    return min(REQUIRED_NM[sender], REQUIRED_NM.get(site.equipment_class, REQUIRED_NM["A1H"]))
