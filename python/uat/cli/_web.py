"""``uat_rx.py --web``: the options, and the server's place in a run."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..outputs._address import Address, listening_address
from ..web import _tiles
from ._command import BAD_USAGE, CommandError, Stop, log

if TYPE_CHECKING:
    from ..outputs import Hub

DEFAULT_ADDRESS = Address("127.0.0.1", 8978)


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("map").add_argument
    add(
        "--web",
        metavar="[HOST:]PORT",
        type=_address,
        nargs="?",
        const=DEFAULT_ADDRESS,
        help=f"serve the map, its API and /metrics ({DEFAULT_ADDRESS}); 0.0.0.0:PORT lets other computers in",
    )
    add("--web-tiles", metavar="URL", type=_tile_url, help="online tiles to offer, if not OpenStreetMap's")


def attach(args: argparse.Namespace, hub: Hub) -> Callable[[Stop], None] | None:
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

    def linger(stop: Stop) -> None:
        output.scene.end()
        with Stop() as interruption:  # the end of the input has used up `stop`
            if (args.file or args.raw_file or args.stdin) and not stop.signal:
                log.info("the input has ended; the map stays at %s until Ctrl-C", output.url)
                interruption.wait()

    return linger


def _address(text: str) -> Address:
    try:
        return listening_address(text, DEFAULT_ADDRESS.host)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _tile_url(text: str) -> _tiles.Tiles:
    try:
        return _tiles.parse(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
