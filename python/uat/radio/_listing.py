"""All the radios that the drivers can find, and the option that selects each."""

from __future__ import annotations

import contextlib
import ctypes
import re
import shlex
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .._errors import one_line
from . import _dongles
from ._librtlsdr import find_dongles
from ._tuning import pairs

_NOT_FROM_SOAPY = ("rtlsdr", "uhd", "audio")  # two are listed better by other means, and one is a sound card
_NOT_FROM_OSMOSDR = ("rtl", "uhd", "soapy")


class Found(NamedTuple):
    option: str
    """As it would be typed in a shell."""
    description: str
    advice: tuple[str, ...] = ()


def find_radios() -> list[Found]:
    """Dongles first. A driver that is not installed finds nothing."""
    found: list[Found] = []
    for search in (_rtl_sdr, _soapy, _uhd, _osmosdr):
        with contextlib.suppress(ImportError):
            try:
                found += search()
            except RuntimeError as error:
                found.append(Found("", "", (f"a driver failed to search: {one_line(error)}",)))
    return found


def _found(option: str, arguments: str, description: str, *advice: str) -> Found:
    typed = f"{option} {shlex.quote(_dongles.printable(arguments))}"
    return Found(typed, _dongles.printable(description), advice)


def _rtl_sdr() -> Iterator[Found]:
    dongles = find_dongles() or []
    for dongle in dongles:
        description = (
            f"RTL-SDR dongle {dongle.index}{f', {dongle.name}' if dongle.name else ''}: {dongle.state}"
        )
        advice = (
            [] if dongle.state in ("free", "busy") else [f"{dongle.state}: {_dongles.CURES[dongle.state]}"]
        )
        if _dongles.is_shadowed(dongle, dongles):
            advice.append(f"dongles share a serial: {_dongles.SHARED_SERIAL}")
            yield _found("--osmosdr", f"rtl={dongle.index}", description, *advice)
        else:
            which = f"serial={dongle.serial}" if dongle.serial else f"index={dongle.index}"
            yield _found("--sdr", f"driver=rtlsdr,{which}", description, *advice)


class _Kwargs(ctypes.Structure):
    """SoapySDRKwargs."""

    _fields_ = (
        ("size", ctypes.c_size_t),
        ("keys", ctypes.POINTER(ctypes.c_char_p)),
        ("values", ctypes.POINTER(ctypes.c_char_p)),
    )

    def as_dict(self) -> dict[str, str]:
        return {self.keys[i].decode(): self.values[i].decode(errors="replace") for i in range(self.size)}


def _soapy() -> Iterator[Found]:
    """gr-soapy cannot search, so this asks the SoapySDR that it is linked to."""
    from gnuradio.soapy import soapy_python

    library, count = ctypes.CDLL(soapy_python.__file__), ctypes.c_size_t()
    library.SoapySDRDevice_enumerateStrArgs.restype = ctypes.POINTER(_Kwargs)
    results = library.SoapySDRDevice_enumerateStrArgs(b"", ctypes.byref(count))
    devices = [results[i].as_dict() for i in range(count.value)]
    library.SoapySDRKwargsList_clear(results, count)
    for device in devices:
        if device["driver"] not in _NOT_FROM_SOAPY:
            yield _found("--sdr", _selection(device, "driver", "remote", "serial"), device.get("label", ""))


def _uhd() -> Iterator[Found]:
    from gnuradio import uhd

    for address in uhd.find(uhd.device_addr_t("")):
        device = pairs(address.to_string())
        name = " ".join(filter(None, ["USRP", device.get("product"), device.get("name")]))
        yield _found("--uhd", _selection(device, "type", "addr", "serial"), name)


def _osmosdr() -> Iterator[Found]:
    import osmosdr

    for address in osmosdr.device.find(osmosdr.device_t("nofake")):
        text = address.to_string()
        label = re.search(r"label=(?:'([^']*)'|([^,]*))", text)
        device = pairs(text.replace(label[0], "") if label else text)
        if not any(kind in device for kind in _NOT_FROM_OSMOSDR):
            arguments = ",".join(f"{key}={value}" if value else key for key, value in device.items())
            yield _found("--osmosdr", arguments, (label[1] or label[2] or "") if label else "")


def _selection(device: Mapping[str, str], *keys: str) -> str:
    return ",".join(f"{key}={device[key]}" for key in keys if device.get(key))
