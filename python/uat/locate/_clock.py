"""UTC within the second, from the uplinks of ground stations."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from ..geodesy import Place
from ..message import SECOND_NS, Message
from ._solver import LONGEST_PATH_M
from ._stations import FLYING, STANDING, Stations, Track
from ._timing import counted_ns, error_ns, knows_utc, wrapped

_STATIONS_AGREE_NS = 1500.0
_RADIO_AGREES_NS = 3000.0
_LISTENING_NS = 2 * SECOND_NS
_UNKNOWN_SECOND_NS = 0.3 * SECOND_NS  # the deviation of a time that may be anywhere in the second


class ClockStatus(NamedTuple):
    trusted: bool
    reason: str
    """What the time comes from, or why it is not to be trusted. It changes only when the state does."""
    stations: int = 0
    sample_clock_ppm: float | None = None
    """How fast the sample clock runs."""
    error_ns: float | None = None
    """Standard deviation from the stations' own time."""


class Lock(NamedTuple):
    """The lead of the sample count over UTC, as it was at one count and as it was changing."""

    count_ns: int
    lead_ns: float
    rate_ns_s: float
    drift_ns_s2: float
    tracks: Sequence[Track]
    """Best first."""

    def lead_at(self, count_ns: int) -> float:
        t = (count_ns - self.count_ns) / SECOND_NS
        return self.lead_ns + (self.rate_ns_s + self.drift_ns_s2 * t / 2) * t


class UplinkTime:
    """Gives messages the time of a `Lock`, which a subclass renews from each uplink."""

    def __init__(self, stations: Stations, use_radio: bool) -> None:
        self._stations = stations
        self._use_radio = use_radio
        self._radio_is_wrong = False
        self._lock: Lock | None = None
        self._unlocked = "no uplink from a UTC-coupled station has been heard"
        self._has_heard = False
        self._first_ns: int | None = None
        self._correction_ns = 0
        self._latest = Message(b"")

    @property
    def jumps(self) -> int:
        """How often samples have been lost, as far as the uplinks show."""
        return self._stations.jumps

    @property
    def status(self) -> ClockStatus:
        """As of the latest message."""
        message, lock = self._latest, self._lock
        count_ns = counted_ns(message)
        if self._keeps(message):
            return ClockStatus(True, f"the {message.time_source} time that the messages carry")
        if count_ns is None and message.payload:
            return ClockStatus(False, "the messages' times are missing or too coarse")
        if lock is None or count_ns is None:
            return ClockStatus(False, self._unlocked)
        if not lock.tracks[0].holds(count_ns):
            return ClockStatus(False, "the uplinks have stopped")
        error = lock.tracks[0].error_ns(count_ns)
        reason = "locked to uplinks" + (", which contradict the radio's time" if self._radio_is_wrong else "")
        return ClockStatus(True, reason, len(lock.tracks), lock.rate_ns_s / 1000, error)

    def stamp(self, message: Message) -> Message:
        """Take the next message of any kind, and return it with the best time known.

        While locked, its `time_source` is ``uplink``. The whole second, which uplinks do not give, is the
        nearest to the time that it had. Otherwise it keeps its time; but if a lock is to be expected, or it
        would pass for UTC, `time_error_ns` says that it may be anywhere in the second.
        """
        self._latest = message
        if message.kind == "uplink":
            self._follow(message)
        if self._keeps(message) or not (self._has_heard or knows_utc(message) or self._is_early(message)):
            return message
        return self._locked(message) or message._replace(time_error_ns=_UNKNOWN_SECOND_NS)

    def _relock(self, tracks: list[Track], count_ns: int) -> Lock | str:
        """The lock that these steady tracks give, best first, or why there is none."""
        raise NotImplementedError

    def _keeps(self, message: Message) -> bool:
        return self._use_radio and not self._radio_is_wrong and knows_utc(message)

    def _is_early(self, message: Message) -> bool:
        """Whether it is too soon to say that there are no uplinks."""
        count_ns = counted_ns(message)
        if count_ns is None or message.time_source == "system":
            return False
        if self._first_ns is None:
            self._first_ns = count_ns
        return abs(count_ns - self._first_ns) < _LISTENING_NS

    def _follow(self, message: Message) -> None:
        count_ns, jumps = counted_ns(message), self.jumps
        if count_ns is None or not self._stations.update(message):
            return
        tracks = [track for track in self._stations.steady() if track.holds(count_ns)]
        tracks.sort(key=lambda track: track.error_ns(count_ns + SECOND_NS))
        if self.jumps > jumps:
            self._unlocked = "samples were lost, or a station's time jumped"
        elif not self._has_heard or (self._lock and not tracks):
            self._unlocked = "locking to uplinks"
        self._has_heard = True
        lock = self._relock(tracks, count_ns) if tracks else self._unlocked
        if isinstance(lock, str):
            self._lock, self._unlocked = None, lock
            return
        self._lock = lock
        if knows_utc(message) and message.time_ns is not None:
            disagreement = wrapped((message.time_ns - count_ns) % SECOND_NS + lock.lead_ns)
            self._radio_is_wrong = abs(disagreement) > _RADIO_AGREES_NS

    def _locked(self, message: Message) -> Message | None:
        count_ns, lock = counted_ns(message), self._lock
        if lock is None or count_ns is None or not lock.tracks[0].holds(count_ns):
            return None
        rough_ns = count_ns if message.time_ns is None else message.time_ns
        correction = count_ns - round(lock.lead_at(count_ns)) - rough_ns
        # Keep to the same choice of second, unless the computer's clock has come to say otherwise.
        correction = self._correction_ns + int(wrapped(correction - self._correction_ns))
        if message.time_source == "system" and abs(correction) > 0.75 * SECOND_NS:
            correction = int(wrapped(correction))
        self._correction_ns = correction
        return message._replace(
            time_ns=rough_ns + correction,
            time_source="uplink",
            time_error_ns=math.hypot(error_ns(message), lock.tracks[0].error_ns(count_ns)),
        )


class Clock(UplinkTime):
    """Locks the sample clock of a receiver that knows where it is to the uplinks that it hears.

    Args:
        place: where the antenna is. If it `moves`, keep assigning to the attribute.
        use_radio: keep the times of a GPS-disciplined radio, unless the uplinks contradict them.
        station_height_m: taken for every station, as an uplink does not give it. By default, the antenna's.
    """

    def __init__(
        self,
        place: Place,
        use_radio: bool = True,
        station_height_m: float | None = None,
        *,
        moves: bool = False,
    ) -> None:
        super().__init__(Stations(place.height_m, FLYING if moves else STANDING), use_radio)
        self.configure(place, use_radio, station_height_m)

    def configure(self, place: Place, use_radio: bool = True, station_height_m: float | None = None) -> None:
        """Change the constructor's arguments. The lock is kept, and the next uplink corrects it."""
        self._stations.assume_height(place.height_m if station_height_m is None else station_height_m)
        self.place, self._use_radio = place, use_radio

    def _relock(self, tracks: list[Track], count_ns: int) -> Lock | str:
        tracks = [track for track in tracks if self.place.range_m(track.place) < LONGEST_PATH_M]
        if not tracks:
            return "the stations are too far away: check the receiver's position"
        states = [track.predict(count_ns) for track in tracks]
        leads = [state[0] - self.place.delay_ns(t.place) for t, state in zip(tracks, states, strict=True)]
        leads = [leads[0] + wrapped(lead - leads[0]) for lead in leads]
        middle = statistics.median_low(leads)
        agreed = [i for i, lead in enumerate(leads) if abs(lead - middle) < _STATIONS_AGREE_NS]
        if 2 * len(agreed) <= len(tracks):
            return "the stations disagree: check the receiver's position"
        weights = [tracks[i].error_ns(count_ns + SECOND_NS) ** -2 for i in agreed]
        return Lock(
            count_ns,
            statistics.fmean(
                leads[i] for i in agreed
            ),  # unweighted, as each station has its own steady error
            statistics.fmean([states[i][1] for i in agreed], weights),
            statistics.fmean([states[i][2] for i in agreed], weights),
            [tracks[i] for i in agreed],
        )
