"""True UTC. It runs with the computer's clock, but a test may skip its waits."""

import contextlib
import time
from unittest import mock

SECOND_NS = 10**9
_EPOCH_NS = time.time_ns() - time.monotonic_ns()


class Computer:
    """In place of the module ``time``. Its clock is ahead by ``error_ns``, and sleeping takes no time."""

    def __init__(self):
        self.skipped_ns = self.error_ns = 0

    def sleep(self, seconds):
        self.skipped_ns += round(seconds * 1e9)

    def monotonic_ns(self):
        return time.monotonic_ns() + self.skipped_ns

    def time_ns(self):
        return _EPOCH_NS + self.monotonic_ns() + self.error_ns

    def monotonic(self):
        return self.monotonic_ns() / 1e9

    def time(self):
        return self.time_ns() / 1e9


_clock = time


@contextlib.contextmanager
def hurried(module):
    """Meanwhile the stand-in and that module skip their waits. Yields the `Computer`."""
    computer = Computer()
    with mock.patch.object(module, "time", computer), mock.patch.dict(globals(), _clock=computer):
        yield computer


def true_ns():
    return _EPOCH_NS + _clock.monotonic_ns()


def sleep_until(time_ns):
    _clock.sleep(max(time_ns - true_ns(), 0) / 1e9)
