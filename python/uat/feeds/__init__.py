"""Where messages come from once another receiver has demodulated them: its logs and its raw port.

A `Log` and a `Feed` both give lists of messages when iterated, and fail with `SourceError`. The feeds of the
receiver's own position and of 1090 MHz traffic run in threads of their own. The interface is the commands
and the blocks; nothing here is public.
"""

from ._cockpit import CockpitFeeds
from ._feed import LONGEST_RETRY_S, RAW_PORT, Feed, every
from ._lines import Lines
from ._log import STANDARD_INPUT, Log
from ._merge import follow, merged
from ._mode_s import SBS_PORT, ModeSFeed
from ._nmea import open_nmea
from ._position import GPSD, GpsdFeed, PositionFeed
from ._replay import Pacer, paced, stamped

__all__ = [
    "GPSD",
    "LONGEST_RETRY_S",
    "RAW_PORT",
    "SBS_PORT",
    "STANDARD_INPUT",
    "CockpitFeeds",
    "Feed",
    "GpsdFeed",
    "Lines",
    "Log",
    "ModeSFeed",
    "Pacer",
    "PositionFeed",
    "every",
    "follow",
    "merged",
    "open_nmea",
    "paced",
    "stamped",
]
