"""True UTC. It runs with the computer's clock, but a test may skip its waits, or hold it back."""

import contextlib
import math
import threading
import time
from unittest import mock

SECOND_NS = 10**9
_EPOCH_NS = time.time_ns() - time.monotonic_ns()


class Computer:
    """In place of the module ``time``. Its clock is ahead by ``error_ns``, and sleeping takes no time.

    If it `is_paced`, then once a radio streams, time passes only as fast as the samples are taken.
    """

    def __init__(self, is_paced):
        self.is_paced, self.held_at_ns = is_paced, math.inf
        self.error_ns = self._skipped_ns = 0
        self._lock = threading.Lock()

    def sleep(self, seconds):
        if self.held_at_ns < math.inf:
            time.sleep(seconds)
        else:
            self._skipped_ns += round(seconds * 1e9)

    def monotonic_ns(self):
        with self._lock:
            now_ns = time.monotonic_ns()
            self._skipped_ns = min(self._skipped_ns, self.held_at_ns - _EPOCH_NS - now_ns)
            return now_ns + self._skipped_ns

    def time_ns(self):
        return _EPOCH_NS + self.monotonic_ns() + self.error_ns

    def monotonic(self):
        return self.monotonic_ns() / 1e9

    def time(self):
        return self.time_ns() / 1e9


_clock = time


@contextlib.contextmanager
def hurried(module, is_paced=False):
    """Meanwhile the stand-in and that module skip their waits. Yields the `Computer`."""
    computer = Computer(is_paced)
    with mock.patch.object(module, "time", computer), mock.patch.dict(globals(), _clock=computer):
        yield computer


def is_paced():
    return getattr(_clock, "is_paced", False)


def hold_at(time_ns):
    if is_paced():
        _clock.held_at_ns = time_ns


def true_ns():
    return _EPOCH_NS + _clock.monotonic_ns()


def sleep_until(time_ns):
    _clock.sleep(max(time_ns - true_ns(), 0) / 1e9)
