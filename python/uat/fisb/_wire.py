"""Reading bit-field layouts one after another from a frame, and writing them."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from .._bits import Field, Layout
from ._products import FrameError


class Structure(Layout):
    """A layout that is written straight to bytes."""

    def __init__(self, size: int, /, **fields: Field) -> None:
        super().__init__(size, **fields)
        self.size = size

    def pack(self, **values: object) -> bytes:
        return self.write(SimpleNamespace(**values)).to_bytes(self.size, "big")


class Cursor:
    """Consumes bytes from the front. Running out of them is a `FrameError`."""

    def __init__(self, data: bytes) -> None:
        self.rest = data

    def take(self, count: int) -> bytes:
        if not 0 <= count <= len(self.rest):
            raise FrameError("cut short")
        taken, self.rest = self.rest[:count], self.rest[count:]
        return taken

    def peek(self, structure: Structure) -> dict[str, Any]:
        return Cursor(self.rest).read(structure)

    def read(self, structure: Structure) -> dict[str, Any]:
        return structure.read(int.from_bytes(self.take(structure.size), "big"))
