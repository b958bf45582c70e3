"""Which path gives which document. Nothing here changes anything."""

from __future__ import annotations

import functools
from collections.abc import Awaitable, Callable, Hashable
from pathlib import Path
from typing import Any, cast, get_args

from aiohttp import web

from .. import fisb
from . import _metrics, _receiver, _traffic, _weather
from ._documents import Cache, Document
from ._scene import Scene
from ._tiles import Tiles
from ._traffic import Json

_Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_STATIC = Path(__file__).resolve().parent / "static"
_CONTENT_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
_SLOW_TICKS = 3
"""Weather and trails are larger and change less, so each edition lasts this many ticks."""
_DEFAULT_REPORTS, _MOST_REPORTS = 100, 5000
_LONGEST_SEARCH = 200


def application(scene: Scene, tiles: Tiles) -> web.Application:
    cache, store = Cache(), scene.weather

    def serve(make: Callable[[web.Request], Json | Document], ticks: int = 1) -> _Handler:
        def document(request: web.Request) -> Document:
            value = make(request)
            return value if isinstance(value, Document) else Document.of_json(value)

        async def handle(request: web.Request) -> web.Response:
            edition: Hashable = scene.ticks // ticks, scene.ended
            return cache.get(request.path_qs, edition, lambda: document(request)).response(request)

        return handle

    routes = {
        "/api/status": serve(lambda _: _receiver.status(scene, tiles)),
        "/api/health": serve(lambda _: _receiver.health(scene)),
        "/api/aircraft": serve(lambda _: _traffic.aircraft(scene)),
        "/api/stations": serve(lambda _: _traffic.stations(scene)),
        "/api/trails": serve(lambda _: _traffic.trails(scene), _SLOW_TICKS),
        "/api/weather": serve(lambda _: _weather.summary(store), _SLOW_TICKS),
        "/api/reports": serve(lambda request: _reports(store, request), _SLOW_TICKS),
        "/api/shapes": serve(lambda _: _weather.shapes(store), _SLOW_TICKS),
        "/api/images/{id}": serve(lambda request: _image(store, request), _SLOW_TICKS),
        "/metrics": serve(lambda _: Document(_metrics.render(scene), _metrics.CONTENT_TYPE)),
        "/": _file(_STATIC / "index.html"),
    }
    routes |= {
        f"/{path.relative_to(_STATIC.parent)}": _file(path) for path in _STATIC.glob("**/*") if path.is_file()
    }

    app = web.Application(middlewares=[_guard(tiles)])
    app.add_routes(web.get(path, handler) for path, handler in routes.items())
    return app


def _file(path: Path) -> _Handler:
    @functools.cache
    def document() -> Document:
        return Document(path.read_bytes(), _CONTENT_TYPES.get(path.suffix, "text/plain; charset=utf-8"))

    async def handle(request: web.Request) -> web.Response:
        return document().response(request)

    return handle


def _guard(tiles: Tiles) -> Any:
    """Errors become JSON, and browsers are told to run and load nothing but the page's own files."""
    policy = f"default-src 'self'; img-src 'self' data: {tiles.origin}; base-uri 'none'"
    headers = {"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff"}

    @web.middleware
    async def guard(request: web.Request, handler: _Handler) -> web.StreamResponse:
        try:
            response = await handler(request)
        except web.HTTPError as error:
            allow = {"Allow": error.headers["Allow"]} if "Allow" in error.headers else None
            response = web.json_response({"error": error.text}, status=error.status, headers=allow)
        response.headers.update(headers)
        return response

    return guard


def _parameters(request: web.Request, **defaults: str) -> dict[str, str]:
    for name in request.query:
        if name not in defaults:
            raise web.HTTPBadRequest(text=f"the parameters are {', '.join(defaults)}, not {name!r}")
        if len(request.query.getall(name)) > 1:
            raise web.HTTPBadRequest(text=f"{name} is given more than once")
    return defaults | dict(request.query)


def _reports(store: fisb.Store, request: web.Request) -> Json:
    given = _parameters(request, q="", kind="", location="", id="", limit=str(_DEFAULT_REPORTS))
    limit = given["limit"]
    if not (limit.isdecimal() and len(limit) < 10 and int(limit) <= _MOST_REPORTS):
        raise web.HTTPBadRequest(text=f"limit is from 0 to {_MOST_REPORTS}, not {limit!r}")
    if len(given["q"]) > _LONGEST_SEARCH:
        raise web.HTTPBadRequest(text=f"q has at most {_LONGEST_SEARCH} characters")
    kinds = given["kind"].lower().replace(",", " ").split()
    if unknown := set(kinds) - set(_weather.REPORT_KINDS):
        raise web.HTTPBadRequest(
            text=f"the kinds are {', '.join(_weather.REPORT_KINDS)}, not {min(unknown)!r}"
        )
    locations = given["location"].upper().replace(",", " ").split()
    return _weather.reports(store, given["q"], kinds, locations, given["id"], int(limit))


def _image(store: fisb.Store, request: web.Request) -> Json:
    icing, name = _parameters(request, icing="severity")["icing"], request.match_info["id"]
    if icing not in get_args(fisb.IcingField):
        raise web.HTTPBadRequest(
            text=f"icing is one of {', '.join(get_args(fisb.IcingField))}, not {icing!r}"
        )
    if image := _weather.image(store, name, cast(fisb.IcingField, icing)):
        return image
    raise web.HTTPNotFound(text=f"there is no current image {name!r}; /api/weather lists them")
