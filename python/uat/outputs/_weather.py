"""A store of weather that ages by a timeline."""

from __future__ import annotations

from .. import fisb
from ..message import EARLIEST_DATE_NS, SECOND_NS, Message
from ..uplink import Uplink
from ._timeline import Timeline, in_words

_REMEDIES = {
    "weather": "the time is taken from the weather, which may be older than it seems",
    "earlier stamps": "the time goes on from before the clock was set",
}


class Weather:
    """The store judges the stamps by the weather, so it also has the best idea of what time it is."""

    def __init__(self, timeline: Timeline) -> None:
        self.store = fisb.Store()
        self._timeline = timeline

    def feed(self, message: Message, decoded: Uplink | None = None) -> list[fisb.Product]:
        """Take a message of the timeline's latest part, and give what is new in it."""
        timeline = self._timeline
        if not timeline.is_running:
            return self.store.feed(message, decoded)
        error_ns = self._follow_gnss()
        if message.time_ns is not None or error_ns is not None:  # one that is late does not turn time back
            message = message._replace(time_ns=timeline.arrival_ns + timeline.steps_ns - (error_ns or 0))
        return self.store.feed(message, decoded, steady_ns=timeline.arrival_ns)

    def advance(self) -> None:
        """Let the weather age up to the present."""
        timeline = self._timeline
        now_ns, steady_ns = timeline.present()
        if timeline.is_running:
            error_ns = self._follow_gnss()
            is_timed = timeline.is_timed or error_ns is not None
            self.store.advance(now_ns - (error_ns or 0) if is_timed else None, steady_ns=steady_ns)
        elif timeline.is_timed and now_ns:
            self.store.advance(now_ns)

    def better_time(self) -> tuple[int, bool] | None:
        """If the stamps are not believed: the present, whose date may be unknown, and whether it is exact."""
        now, source = self.store.now, self.store.time_source
        if now is None or source == "stamps":
            return None
        return round(now.timestamp() * SECOND_NS), source != "weather"

    def remark(self, now_ns: int) -> str | None:
        """What is wrong with the messages' clock, which reads `now_ns`, if anything."""
        now, source = self.store.now, self.store.time_source
        if now is None or source not in _REMEDIES or not self._timeline.is_timed:
            return None
        if now_ns < EARLIEST_DATE_NS:  # a recording, or a clock that was never set
            return f"the messages have no date, so {_REMEDIES[source]}"
        error_s = now_ns / SECOND_NS - now.timestamp()
        fault = f"{in_words(error_s)} {'ahead' if error_s > 0 else 'behind'}"
        return f"the clock seems {fault if fisb.is_dated(now) else 'wrong'}, so {_REMEDIES[source]}"

    def _follow_gnss(self) -> int | None:
        """Tell the store whether GNSS corrects the stamps that it gets, and give their error in ns if so."""
        error_ns = self._timeline.error_ns()
        self.store._clock.stamps_are_sure = error_ns is not None
        return error_ns
