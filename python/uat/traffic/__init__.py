"""Targets and ground stations, assembled from their messages (Doc 9861, Part I, 5.1).

Times are the messages' own, so a recording ages as it did when it was made.
"""

from ._station import Station
from ._table import Table
from ._target import RangeCheck, Target, TargetKey

__all__ = ["RangeCheck", "Station", "Table", "Target", "TargetKey"]
