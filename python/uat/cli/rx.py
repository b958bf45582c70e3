"""``uat_rx.py``: receive UAT, in dump978-fa's place."""

from __future__ import annotations

from collections.abc import Sequence

from ._command import command


@command("uat_rx.py")
def main(argv: Sequence[str]) -> None:
    """Receive until the input ends, something fails, or a signal comes."""
    # Imported here so that Ctrl-C is handled from the first moment.
    from . import _radio_options
    from ._rx import options, session

    args = options.parse(argv)
    with _radio_options.driver_log(args):
        if args.list_radios:
            _radio_options.list_radios()
        else:
            session.run(args)
