"""``uat_rx.py --web``: the options, and the server's place in a run."""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..outputs._address import Address, listening_address
from ..web import _tiles
from ._command import BAD_USAGE, CommandError, Stop, checked, log

if TYPE_CHECKING:
    from ..outputs import Hub

DEFAULT_ADDRESS = Address("127.0.0.1", 8978)
_AT_ONCE_S = 10
_HOUR_NS = 3600 * 10**9


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("map").add_argument
    add(
        "--web",
        metavar="[HOST:]PORT",
        type=checked(lambda text: listening_address(text, DEFAULT_ADDRESS.host)),
        nargs="?",
        const=DEFAULT_ADDRESS,
        help=f"serve the map, its API and /metrics ({DEFAULT_ADDRESS}); 0.0.0.0:PORT lets other computers in",
    )
    add(
        "--web-tiles",
        metavar="URL",
        type=checked(_tiles.parse),
        help="online tiles to offer, if not OpenStreetMap's",
    )


def attach(args: argparse.Namespace, hub: Hub) -> Callable[[Stop, str | None], None] | None:
    if args.web is None:
        if args.web_tiles:
            raise CommandError("--web-tiles needs --web", BAD_USAGE)
        return None

    from ..geodesy import Place
    from ..web._output import WebOutput

    site = None if args.lat is None else Place(args.lat, args.lon, args.alt or 0.0)
    output = WebOutput(hub, args.web, site, args.web_tiles or _tiles.OPENSTREETMAP)
    hub.outputs.append(output)
    log.info("the map is at %s", output.url)

    started = time.monotonic()

    def linger(stop: Stop, path: str | None) -> None:
        output.scene.end()
        with Stop() as interruption:  # the end of the input has used up `stop`
            if not stop.signal and _is_worth_keeping(path, hub, time.monotonic() - started):
                log.info("the input has ended; the map stays at %s until Ctrl-C", output.url)
                while not interruption.wait(1.0):
                    pass

    return linger


def _is_worth_keeping(path: str | None, hub: Hub, elapsed_s: float) -> bool:
    """The map outlasts a recording. A service whose live pipe has died must end, so as to be restarted."""
    if not path:
        return False
    if os.isatty(2) or os.path.isfile("/dev/stdin" if path == "-" else path):
        return True
    is_old_or_untimed = hub.now_ns < time.time_ns() - _HOUR_NS or not hub.pace.live
    return hub.pace.is_surely_recorded or (is_old_or_untimed and elapsed_s < _AT_ONCE_S)
