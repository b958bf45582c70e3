"""How late each ground station's uplinks arrive by the receiver's own count of samples.

That lateness is the path's delay plus the count's lead over UTC, modulo a second. Given the receiver's
position it yields the time; given three stations, the position as well.
"""

from __future__ import annotations

import math

import numpy as np

from .. import uplink
from .._grid import MSOS_PER_SLOT, mso_time_ns
from ..geodesy import Place
from ..message import SECOND_NS, Message
from ._timing import counted_ns, error_ns, wrapped

STATION_ERROR_NS = 500 / math.sqrt(3)
"""A station may be 500 ns early or late (Doc 9861, Part I, 3.2.1)."""

_MOST_STATIONS = 64
_FORGET_NS = 30 * SECOND_NS

# A cheap crystal that is still warming up. 1 ns/s is 0.001 ppm, or 0.3 m/s.
_RATE_NS_S = 100_000.0
_DRIFT_NS_S2 = 30.0
_DRIFT_WANDER = 3.0**2  # variance gained in a second
STANDING, FLYING = 5.0**2, 25.0**2
"""The same for the rate, which a manoeuvre changes more than a crystal does."""

_LOOSEST_NS = 100.0  # reached after some four seconds without uplinks
_JITTER_LEARNING = 0.1
_YOUNG_RUN = 6
_WORST_SURPRISE_NS = 3000.0  # that jitter within the standard's limits can cause in a young track

_JUMP_SIGMAS = 4.0
_JUMP_MARGIN_NS = 120.0  # so that the limit is about half a sample at 2.08 MS/s


class Track:
    """A Kalman filter of one station's lateness, its rate, and the drift of that rate.

    Echoes and the station itself scatter the times by more than the receiver can know, so that is learnt.
    """

    heard_ns: int
    _run: int
    _surprise: float
    _state: list[float]
    _covariance: list[list[float]]

    def __init__(self, place: Place, rate_wander: float, count_ns: int, late_ns: float, error: float) -> None:
        self.place = place
        self._rate_wander = rate_wander
        self._jitter_ns = 0.0
        self._start(count_ns, late_ns, error)

    @property
    def is_steady(self) -> bool:
        """Whether it has foretold uplinks in more than one second, and none has jumped since."""
        return self._run >= 3 and self.heard_ns - self._since_ns > SECOND_NS // 2

    @property
    def is_settling(self) -> bool:
        """Whether its next uplink may make it steady."""
        return self._run >= 2 and not self.is_steady

    def predict(self, count_ns: int) -> tuple[float, float, float]:
        """The lateness in ns, its rate in ns/s and its drift in ns/s²."""
        late, rate, drift = self._state
        t = (count_ns - self.heard_ns) / SECOND_NS
        return late + (rate + drift * t / 2) * t, rate + drift * t, drift

    def error_ns(self, count_ns: int) -> float:
        """The standard deviation of the predicted lateness."""
        t = abs(count_ns - self.heard_ns) / SECOND_NS
        (ll, lr, ld), (_, rr, rd), (_, _, dd) = self._covariance
        known = ll + 2 * lr * t + (ld + rr) * t**2 + rd * t**3 + dd * t**4 / 4
        return math.sqrt(known + self._rate_wander * t**3 / 3 + _DRIFT_WANDER * t**5 / 20)

    def holds(self, count_ns: int) -> bool:
        """Whether the prediction is still good enough to go by."""
        return self.error_ns(count_ns) <= math.hypot(_LOOSEST_NS, 0.85 * self._jitter_ns)

    def update(self, count_ns: int, late_ns: float, error: float) -> bool:
        """Take an uplink. False if it is not where it should be, in which case the track starts again."""
        surprise = wrapped(late_ns - self.predict(count_ns)[0])
        scatter = math.hypot(error, self._jitter_ns)
        expected = math.hypot(self.error_ns(count_ns), scatter)
        if abs(surprise) > _JUMP_SIGMAS * expected + _JUMP_MARGIN_NS:
            if self._run < _YOUNG_RUN and abs(surprise) < _WORST_SURPRISE_NS:
                self._jitter_ns = min(max(self._jitter_ns, abs(surprise) / 3), STATION_ERROR_NS)
            self._start(count_ns, late_ns, error)
            return False
        # Jitter shows in how one surprise differs from the last. Those of a wandering crystal are alike.
        change, self._surprise = surprise / expected - self._surprise, surprise / expected
        growth = _JITTER_LEARNING * (scatter / expected) ** 2 * (change**2 / 2 - 1)
        self._jitter_ns = min(math.sqrt(max(scatter**2 * (1 + growth) - error**2, 0.0)), STATION_ERROR_NS)
        self._correct(count_ns, surprise, math.hypot(error, self._jitter_ns))
        return True

    def _correct(self, count_ns: int, surprise: float, error: float) -> None:
        t = (count_ns - self.heard_ns) / SECOND_NS
        step = np.array([[1, t, t * t / 2], [0, 1, t], [0, 0, 1]])
        covariance = step @ self._covariance @ step.T + _wander(t, self._rate_wander, _DRIFT_WANDER)
        gain = covariance[0] / (covariance[0, 0] + error**2)
        self._state = (step @ self._state + gain * surprise).tolist()
        self._covariance = (covariance - np.outer(gain, covariance[0])).tolist()
        self.heard_ns = count_ns
        self._run += 1

    def _start(self, count_ns: int, late_ns: float, error: float) -> None:
        self.heard_ns = self._since_ns = count_ns
        self._run = 1
        self._surprise = 0.0
        self._state = [late_ns, 0.0, 0.0]
        error = math.hypot(error, self._jitter_ns)
        self._covariance = (np.diag([error, _RATE_NS_S, _DRIFT_NS_S2]) ** 2).tolist()


def _wander(t: float, r: float, d: float) -> list[list[float]]:
    """The covariance gained in `t` seconds from random walks of the rate and of the drift."""
    return [
        [r * t**3 / 3 + d * t**5 / 20, r * t**2 / 2 + d * t**4 / 8, d * t**3 / 6],
        [r * t**2 / 2 + d * t**4 / 8, r * t + d * t**3 / 3, d * t**2 / 2],
        [d * t**3 / 6, d * t**2 / 2, d * t],
    ]


class Stations:
    """A track for each UTC-coupled station in range.

    Args:
        height_m: taken for every station, since an uplink does not give it.
        rate_wander: `STANDING` or `FLYING`.

    Attributes:
        jumps: how often a steady track has jumped, which is what lost samples look like.
    """

    def __init__(self, height_m: float, rate_wander: float) -> None:
        self.jumps = 0
        self._height_m = height_m
        self._rate_wander = rate_wander
        self._tracks: dict[tuple[float, float], Track] = {}
        self._jumped_ns = -math.inf

    def update(self, message: Message) -> bool:
        """Take an uplink. False if it says nothing about time."""
        count_ns = counted_ns(message)
        header = uplink.decode(message.payload)
        # The "position valid" bit is ignored, because real stations clear it although they are in place.
        position = header.latitude_deg, header.longitude_deg
        if count_ns is None or not header.utc_coupled or position == (0, 0):
            return False
        self._forget(count_ns)
        late_ns = (count_ns - mso_time_ns(MSOS_PER_SLOT * header.slot_id)) % SECOND_NS
        track = self._tracks.get(position)
        if track is None:
            if len(self._tracks) >= _MOST_STATIONS:
                return False
            place = Place(*position, self._height_m)
            self._tracks[position] = Track(place, self._rate_wander, count_ns, late_ns, error_ns(message))
            return True
        if count_ns == track.heard_ns:
            return False
        was_trusted = self._is_trusted(track)
        if not track.update(count_ns, late_ns, error_ns(message)) and was_trusted:
            self.jumps += 1
            self._jumped_ns = count_ns
        return True

    def assume_height(self, height_m: float) -> None:
        """Take this height for every station from now on, those that are tracked already too."""
        self._height_m = height_m
        for position, track in self._tracks.items():
            track.place = Place(*position, height_m)

    def steady(self) -> list[Track]:
        """The tracks to go by."""
        return [track for track in self._tracks.values() if self._is_trusted(track)]

    def expects_more(self, count_ns: int) -> bool:
        """Whether another track is about to become steady."""
        return any(t.is_settling and count_ns - t.heard_ns < 1.2 * SECOND_NS for t in self._tracks.values())

    def _is_trusted(self, track: Track) -> bool:
        """After one track has jumped, each of the others must first show that it has not."""
        return track.is_steady and track.heard_ns > self._jumped_ns

    def _forget(self, count_ns: int) -> None:
        """Drop the tracks that are old, and all of them if the count has started again."""
        self._tracks = {k: t for k, t in self._tracks.items() if 0 <= count_ns - t.heard_ns < _FORGET_NS}
        self._jumped_ns = min(self._jumped_ns, count_ns - 1)
