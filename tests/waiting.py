"""Waiting for another thread or process."""

import time

PATIENCE_S = 60


def wait_until(condition):
    """Gives what the condition gave."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return result
