"""Answers that are made once, however many pages ask for them."""

from __future__ import annotations

import gzip
import hashlib
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import cached_property

from aiohttp import web

from ..formats._compact import to_json

_MOST_DOCUMENTS = 256
_MOST_BYTES = 32 << 20
_WORTH_COMPRESSING = 1400


class Document:
    def __init__(self, body: bytes, content_type: str) -> None:
        self.body = body
        self._content_type = content_type
        self._etag = f'W/"{hashlib.blake2b(body, digest_size=12).hexdigest()}"'

    @classmethod
    def of_json(cls, value: object) -> Document:
        return cls(to_json(value).encode(), "application/json")

    @cached_property
    def _compressed(self) -> bytes:
        return gzip.compress(self.body, compresslevel=3)

    def response(self, request: web.Request) -> web.Response:
        headers = {"ETag": self._etag, "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
        if self._etag in request.headers.get("If-None-Match", ""):
            return web.Response(status=304, headers=headers)
        headers["Content-Type"] = self._content_type
        if len(self.body) > _WORTH_COMPRESSING and "gzip" in request.headers.get("Accept-Encoding", ""):
            return web.Response(body=self._compressed, headers=headers | {"Content-Encoding": "gzip"})
        return web.Response(body=self.body, headers=headers)


class Cache:
    """The latest edition of each document. When it is full, the one asked for longest ago goes."""

    def __init__(self) -> None:
        self._held: OrderedDict[str, tuple[Hashable, Document]] = OrderedDict()
        self._bytes = 0

    def get(self, name: str, edition: Hashable, make: Callable[[], Document]) -> Document:
        held = self._held.get(name)
        if held is None or held[0] != edition:
            document = make()
            self._bytes += len(document.body) - (len(held[1].body) if held else 0)
            held = self._held[name] = edition, document
        self._held.move_to_end(name)
        while len(self._held) > _MOST_DOCUMENTS or (self._bytes > _MOST_BYTES and len(self._held) > 1):
            self._bytes -= len(self._held.popitem(last=False)[1][1].body)
        return held[1]
