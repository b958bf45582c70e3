"""Where messages come from once another receiver has demodulated them: its logs and its raw port.

A `Log` and a `Feed` both give lists of messages when iterated, and fail with `SourceError`. The interface
is the commands and the source blocks; nothing here is public.
"""

from ._feed import LONGEST_RETRY_S, RAW_PORT, Feed, every
from ._lines import Lines
from ._log import STANDARD_INPUT, Log
from ._merge import follow, merged
from ._replay import Pacer, paced, stamped

__all__ = [
    "LONGEST_RETRY_S",
    "RAW_PORT",
    "STANDARD_INPUT",
    "Feed",
    "Lines",
    "Log",
    "Pacer",
    "every",
    "follow",
    "merged",
    "paced",
    "stamped",
]
