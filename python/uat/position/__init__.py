"""The receiver's own position, as a GNSS receiver tells it in NMEA 0183 or through gpsd.

The interface is ``--gpsd`` and ``--nmea``; nothing here is public.
"""

from ._fix import DAY_NS, Fix, accuracy_m
from ._gpsd import GpsdReader
from ._nmea import NmeaReader

__all__ = ["DAY_NS", "Fix", "GpsdReader", "NmeaReader", "accuracy_m"]
