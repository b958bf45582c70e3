"""Turning a running radio's silence, or its driver's failure, into an error."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator

from .._errors import SourceError, one_line

_SILENCE_S = 5
_HALF_A_CHECK_S = 0.5


@contextlib.contextmanager
def watching(seconds: Callable[[], float]) -> Iterator[Callable[[], None]]:
    """Gives a check to call once a second. `seconds` tells how much signal has been received."""
    received_s, received_at = 0.0, time.monotonic()

    def check() -> None:
        nonlocal received_s, received_at
        if (so_far_s := seconds()) > received_s:
            received_s, received_at = so_far_s, time.monotonic()
        elif time.monotonic() - received_at > _SILENCE_S - _HALF_A_CHECK_S:
            raise SourceError(f"the radio stopped delivering: no samples for {_SILENCE_S} s")

    try:
        yield check
    except RuntimeError as error:  # from the driver
        raise SourceError(f"the radio failed: {one_line(error)}") from None
