"""What the time of arrival tells: UTC, a target's range, a target's position, and one's own.

Each class takes `Message` values in order of arrival, and needs neither a flowgraph nor a clock. None of this
is for navigating an aircraft.
"""

from ..geodesy import Place
from ._clock import Clock, ClockStatus
from ._multilateration import Fix, Multilaterator, Site, SiteState
from ._navigation import Navigator, OwnFix
from ._ranging import RangeCheck, RangeValidator
from ._solver import Ellipse

__all__ = [
    "Clock",
    "ClockStatus",
    "Ellipse",
    "Fix",
    "Multilaterator",
    "Navigator",
    "OwnFix",
    "Place",
    "RangeCheck",
    "RangeValidator",
    "Site",
    "SiteState",
]
