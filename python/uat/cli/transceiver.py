"""``uat_transceiver.py``: a whole airborne unit, on a simulated channel or on a USRP on a cable."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

from ._command import FAILED, command, log


@command("uat_transceiver.py")
def main(argv: Sequence[str]) -> int:
    """Run until the time is up, the radio fails, or a signal comes."""
    # Imported here so that Ctrl-C is handled from the first moment.
    from ..radio import _driver_log
    from . import _position_options
    from ._rx import session
    from ._transceiver import options
    from ._transceiver.panel import Panel

    args = options.parse(argv)
    position = _position_options.open_feed(args)
    with contextlib.closing(Panel(args.ownship)) as panel:
        if args.uhd is None:
            from ._transceiver.simulated import SimulatedSource

            session.run(args, SimulatedSource(args, panel, position))
        else:
            from ._transceiver.usrp import UsrpSource

            with contextlib.nullcontext() if args.show_driver_log else _driver_log.hidden():
                session.run(args, UsrpSource(args, panel, position), position)
    log.info("%d messages were made, and %d received", panel.made, panel.received)
    return FAILED if panel.status.failed else 0
