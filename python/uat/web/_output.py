"""The web server as one of the receiver's outputs.

Pages ask for what they want, and are answered in a thread of the server's own. Nothing is ever queued for
a page, so one that stalls holds up nobody.
"""

from __future__ import annotations

import asyncio
import logging
import threading

from aiohttp import web
from aiohttp.http import HttpProcessingError

from ..geodesy import Place
from ..outputs import Batch, Hub, Output, Tick
from ..outputs._address import Address
from ..outputs._server import listen
from ._routes import application
from ._scene import Scene
from ._tiles import OPENSTREETMAP, Tiles

MOST_CONNECTIONS = 400
"""A browser opens up to six. Past this the oldest is closed, so that descriptors never run out."""
_KEEPALIVE_S = 20


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A malformed request gets its status 400, and is not worth a line in the receiver's log."""
    return not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))


_log = logging.getLogger("gnuradio.uat.web")
_log.addFilter(_is_our_fault)


class WebOutput(Output):
    def __init__(
        self, hub: Hub, address: Address, site: Place | None = None, tiles: Tiles = OPENSTREETMAP
    ) -> None:
        self.scene = Scene(hub, site)
        self._listener = listen("--web", address)
        self.url = f"http://{Address(address.host, self._listener.getsockname()[1])}/"
        self._app = application(self.scene, tiles)
        self._loop = asyncio.new_event_loop()
        self._closing = asyncio.Event()
        self._thread = threading.Thread(target=self._run, name="web", daemon=True)
        self._thread.start()

    def write(self, batch: Batch) -> None:
        self.scene.write(batch)

    def tick(self, tick: Tick) -> None:
        self.scene.tick(tick)

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join()

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        runner = web.AppRunner(self._app, access_log=None, logger=_log, keepalive_timeout=_KEEPALIVE_S)
        await runner.setup()
        server = runner.server
        assert server is not None

        def accept() -> web.RequestHandler:
            _keep_newest(server, MOST_CONNECTIONS - 1)
            return server()

        listening = await self._loop.create_server(accept, sock=self._listener)
        await self._closing.wait()
        listening.close()
        _keep_newest(server, 0)
        await runner.cleanup()


def _keep_newest(server: web.Server, count: int) -> None:
    transports = [each.transport for each in server.connections if each.transport]
    for transport in transports[: max(0, len(transports) - count)]:
        transport.abort()
