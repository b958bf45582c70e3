"""``uat_rx.py``: receive UAT, in dump978-fa's place."""

from __future__ import annotations

import contextlib
import signal
from collections.abc import Iterator, Sequence
from importlib import import_module

from ._command import command

# Modules with ``add_options(parser)`` and ``attach(args, hub)``. The latter may return a function to be
# called with the `Stop` once the input has ended.
_EXTENSIONS: tuple[str, ...] = ("._locate", "._web")


@command("uat_rx.py")
def main(argv: Sequence[str]) -> None:
    """Receive until the input ends, something fails, or a signal comes."""
    with _terminate_as_interrupt():
        # Imported here so that Ctrl-C is handled from the first moment.
        from ._rx import options, session

        extensions = [import_module(name, __package__) for name in _EXTENSIONS]
        session.run(options.parse(argv, extensions), extensions)


@contextlib.contextmanager
def _terminate_as_interrupt() -> Iterator[None]:
    """While a radio is being opened, too, SIGTERM gives status 1."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
