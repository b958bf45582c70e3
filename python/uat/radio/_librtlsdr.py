"""The RTL-SDR dongles that are plugged in, asked of librtlsdr itself.

The drivers above it cannot tell a dongle that is absent from one that is in use or forbidden.
"""

from __future__ import annotations

import contextlib
import ctypes
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

State = Literal["free", "busy", "no permission", "unreachable"]

_LIBRARIES = (None, "librtlsdr.so.0", "librtlsdr.so.2")  # None is what LD_PRELOAD may have put in their place
_STRING_BYTES = 256
_FAILURES: dict[int, State] = {-3: "no permission", -6: "busy"}  # libusb's ERROR_ACCESS and ERROR_BUSY


@dataclass(frozen=True)
class Dongle:
    """One dongle. Its serial and its name are None if it may not be asked."""

    index: int
    serial: str | None
    name: str | None

    @property
    def state(self) -> State:
        """To find out, it is claimed for a moment, in which no other program can open it."""
        return self._probe[0]

    @property
    def gains_db(self) -> list[float]:
        """The steps of its tuner, if it is free."""
        return self._probe[1]

    @cached_property
    def _probe(self) -> tuple[State, list[float]]:
        library, handle = _library(), ctypes.c_void_p()
        assert library
        status = library.rtlsdr_open(ctypes.byref(handle), self.index)
        if not handle:  # the status is zero if a kernel driver would not let go
            return _FAILURES.get(status, "unreachable" if status else "busy"), []
        tenths = (ctypes.c_int * max(library.rtlsdr_get_tuner_gains(handle, None), 0))()
        library.rtlsdr_get_tuner_gains(handle, tenths)
        library.rtlsdr_close(handle)
        return "free", [gain / 10 for gain in tenths]


def find_dongles() -> list[Dongle] | None:
    """In librtlsdr's order. None if that library is not to be found."""
    if not (library := _library()):
        return None
    return [_describe(library, index) for index in range(library.rtlsdr_get_device_count())]


def _describe(library: ctypes.CDLL, index: int) -> Dongle:
    strings = [ctypes.create_string_buffer(_STRING_BYTES) for _ in range(3)]
    if library.rtlsdr_get_device_usb_strings(index, *strings):
        return Dongle(index, None, None)
    maker, product, serial = (string.value.decode(errors="replace") for string in strings)
    return Dongle(index, serial, f"{maker} {product}".strip())


@cache
def _library() -> ctypes.CDLL | None:
    for name in _LIBRARIES:
        with contextlib.suppress(OSError):
            if hasattr(library := ctypes.CDLL(name), "rtlsdr_open"):
                return library
    return None
