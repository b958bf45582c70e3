"""What the session needs of a source."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from ...outputs import Hub
from .._command import Stop


class Source:
    """An opened source of samples or messages."""

    live: bool | None = None
    """Whether it is unable to wait. None for a pipe, which may carry a radio or a recording."""

    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        """Get ready to feed the hub. With `present_time`, a replay is stamped as if it were live."""
        raise NotImplementedError

    def run(self, each_second: Callable[[], None]) -> None:
        """Feed the hub until the input ends or a stop is requested. Raises whatever went wrong."""
        raise NotImplementedError

    def statistics(self) -> Mapping[str, float]:
        """Running totals."""
        return {}

    def noise_spectrum(self) -> Mapping[str, Sequence[float]]:
        """As the ``receiver`` block gives it."""
        return {}

    def seconds(self) -> float | None:
        """How much signal has been received, if that is known."""
        return None

    def progress(self) -> float | None:
        """The share of a file that has been read."""
        return None
