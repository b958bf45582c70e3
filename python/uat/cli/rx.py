"""``uat_rx.py``: receive UAT, in dump978-fa's place."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module

from ._command import command

# Modules with ``add_options(parser)`` and ``attach(args, hub)``. The latter may return a function to be
# called with the `Stop` once the input has ended.
_EXTENSIONS: tuple[str, ...] = ("._locate", "._web")


@command("uat_rx.py")
def main(argv: Sequence[str]) -> None:
    """Receive until the input ends, something fails, or a signal comes."""
    # Imported here so that Ctrl-C is handled from the first moment.
    from ._rx import options, session

    extensions = [import_module(name, __package__) for name in _EXTENSIONS]
    session.run(options.parse(argv, extensions), extensions)
