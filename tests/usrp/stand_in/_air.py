"""Signals at a radio's connectors, and the record of what it did. Times are true UTC, in nanoseconds."""

import contextlib
import math
import pickle
import threading
from typing import NamedTuple

import numpy as np
from gnuradio.uat import _phy

CHANNEL_HZ = 978e6
_REACH = 8  # of the filter that delays by a fraction of a sample


class Beacon(NamedTuple):
    """A burst that reaches an antenna in every second."""

    payload: bytes
    offset_ns: int
    level_dbm: float = -70
    antenna: str = "top"


class Emission(NamedTuple):
    """A stretch of signal that left a channel."""

    start_ns: int
    rate: float
    carrier_hz: float
    full_scale_dbm: float
    channel: int
    samples: np.ndarray

    @property
    def end_ns(self):
        return self.start_ns + round(len(self.samples) / self.rate * 1e9)

    def add_to(self, window, start_ns, rate, centre_hz, full_scale_dbm):
        """As a receiver with nearly the same rate hears it."""
        assert abs(rate / self.rate - 1) < 1e-4, "the stand-in does not resample"
        offset_hz, position = self.carrier_hz - centre_hz, (self.start_ns - start_ns) * rate / 1e9
        skipped = max(math.floor(-position) - _REACH, 0)
        piece = self.samples[skipped : max(len(window) - math.floor(position) + _REACH, 0)]
        if abs(offset_hz) > rate / 2 or not len(piece):
            return
        whole, fraction = divmod(position + skipped * rate / self.rate, 1)
        lags = np.arange(-_REACH, _REACH + 1) - fraction
        taps = np.sinc(lags) * np.cos(np.pi * lags / (2 * _REACH + 2)) ** 2
        taps *= 10 ** ((self.full_scale_dbm - full_scale_dbm) / 20)
        first = int(whole) - _REACH
        heard = np.convolve(piece, taps.astype(np.complex64))[max(-first, 0) : max(len(window) - first, 0)]
        first = max(first, 0)
        if offset_hz:
            seconds = start_ns % 10**13 / 1e9 + (first + np.arange(len(heard))) / rate
            heard = heard * np.exp(2j * np.pi * offset_hz * seconds)
        window[first : first + len(heard)] += heard


class Sent(NamedTuple):
    payload: bytes
    time_ns: int
    channel: int
    level_dbm: float


class Record:
    """It is also appended to `path`, if that is set, so that another process can load it."""

    path = None

    def __init__(self):
        self._events, self._lock = [], threading.Lock()

    @classmethod
    def load(cls, path):
        record = cls()
        # The writer may not have begun, or be in the middle of an event.
        with (
            contextlib.suppress(FileNotFoundError, EOFError, pickle.UnpicklingError),
            open(path, "rb") as file,
        ):
            while True:
                record._events.append(pickle.load(file))
        return record

    def add(self, kind, value):
        with self._lock:
            self._events.append((kind, value))
            if self.path:
                with open(self.path, "ab") as file:
                    pickle.dump((kind, value), file)

    def all(self, kind):
        """Each ``emission``, ``fault``, change of ``pins``, ``output`` (dBm) or ``oscillator``."""
        return [value for each, value in list(self._events) if each == kind]

    @property
    def faults(self):
        """Each burst that was ``late``, ``underflow``, ``late command``, and caller that was ``blocked``."""
        return self.all("fault")

    def pin(self, number):
        """The time and the level of each edge."""
        edges = [(0, 0)]
        for time_ns, levels in self.all("pins"):
            if levels >> number & 1 != edges[-1][1]:
                edges.append((time_ns, levels >> number & 1))
        return edges[1:]

    def sent(self):
        """The messages in what left the radio."""
        runs = []
        for each in sorted(self.all("emission"), key=lambda each: (each.channel, each.start_ns)):
            last = runs[-1][-1] if runs else None
            if last and last.channel == each.channel and each.start_ns - last.end_ns < 10_000:
                runs[-1].append(each)
            else:
                runs.append([each])
        return sorted((each for run in runs for each in _decode(run)), key=lambda each: each.time_ns)


def _decode(run):
    first, start_ns = run[0], run[0].start_ns - 1_000_000
    window = np.zeros(round((run[-1].end_ns + 1_000_000 - start_ns) * first.rate / 1e9), np.complex64)
    for emission in run:
        emission.add_to(window, start_ns, first.rate, CHANNEL_HZ, first.full_scale_dbm)
    receiver = _phy.Receiver(first.rate)
    for message in receiver.push(window) + receiver.finish():
        level_dbm = first.full_scale_dbm + message.level_dbfs
        yield Sent(message.payload, start_ns + message.stream_ns, first.channel, level_dbm)
