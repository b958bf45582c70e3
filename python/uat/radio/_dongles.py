"""Which RTL-SDR dongle to take, and what to tell the user who cannot have it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._errors import SettingsError
from ._librtlsdr import Dongle, State

CURES: dict[State, str] = {
    "busy": "stop the program that has it, or unload the kernel's TV driver, dvb_usb_rtl28xxu",
    "no permission": "this user may not write to the dongle's file in /dev/bus/usb, so run "
    "'sudo usermod -aG plugdev $USER' and log in again; if librtlsdr's udev rules are new, replug the dongle",
    "unreachable": "plug it in again or, in a container, pass in /dev/bus/usb",
}
SHARED_SERIAL = "give each its own serial with 'rtl_eeprom -d INDEX -s 00000978'"


class NoDongleError(SettingsError):
    """The text gives the cause and the cure."""


class Choice(NamedTuple):
    dongle: Dongle
    report: str
    """Which it is, for the log."""


def choose(dongles: Sequence[Dongle], serial: str | None, index: str | None, by_index: bool) -> Choice:
    """The dongle with that serial or index. With neither, a free one, if possible one that is meant for UAT.

    Args:
        by_index: whether the driver can open a dongle by its index. Otherwise it reaches only the first of
            those that share a serial.

    Raises:
        NoDongleError: there is no such dongle, or it cannot be had.
    """
    if not dongles:
        raise NoDongleError("no RTL-SDR dongle was found: is it plugged in?")
    if serial is not None:
        wanted = [dongle for dongle in dongles if dongle.serial == serial]
    else:
        wanted = [dongle for dongle in dongles if index in (None, str(dongle.index))]
    if not wanted:
        raise NoDongleError(_absence(dongles, f"index {index}" if serial is None else f"serial {serial}"))

    wanted.sort(key=_preference)
    passed_over: list[Dongle] = []
    for dongle in wanted:
        if not by_index and is_shadowed(dongle, dongles):
            continue
        if dongle.state == "free":
            return Choice(dongle, "; ".join([f"using {title(dongle)}", *map(_trouble, passed_over)]))
        passed_over.append(dongle)

    reasons = [", ".join(map(_trouble, passed_over)) + ": " + _cures(passed_over)] if passed_over else []
    if len(passed_over) < len(wanted):
        reasons.append(
            f"SoapySDR opens only the first of the dongles that share a serial: {SHARED_SERIAL}, "
            "or use --osmosdr rtl"
        )
    if others := [dongle for dongle in dongles if dongle not in wanted]:
        reasons.append("Also present: " + ", ".join(map(title, others)))
    raise NoDongleError(". ".join(reasons))


def is_index(text: str) -> bool:
    """Whether it looks like an index, and not like a serial such as 00000001 or 978."""
    return bool(re.fullmatch(r"0|[1-9][0-9]?", text))


def is_shadowed(dongle: Dongle, dongles: Sequence[Dongle]) -> bool:
    """Whether an earlier dongle has the same serial, as dongles fresh from the factory do."""
    return dongle.serial is not None and any(
        other.serial == dongle.serial for other in dongles[: dongle.index]
    )


def title(dongle: Dongle) -> str:
    """Such as ``dongle 1 (serial 00000978)``."""
    return f"dongle {dongle.index}" + (f" (serial {printable(dongle.serial)})" if dongle.serial else "")


def printable(text: str) -> str:
    """What a device says of itself, with nothing that a terminal would obey."""
    return "".join(character if character.isprintable() else "?" for character in text)


def _preference(dongle: Dongle) -> tuple[bool, bool]:
    """Feeders put the frequency in the serial. One that is meant for 1090 MHz is the last resort."""
    serial = dongle.serial or ""
    return "978" not in serial, "1090" in serial


def _absence(dongles: Sequence[Dongle], wish: str) -> str:
    present = ", ".join(title(dongle) for dongle in dongles if dongle.serial is not None)
    mute = [dongle for dongle in dongles if dongle.serial is None]
    reasons = [f"no dongle {'that can be read ' if mute else ''}has the {printable(wish)}"]
    if mute:
        reasons[0] += f", and {', '.join(map(_trouble, mute))}: {_cures(mute)}"
    if present:
        reasons.append(f"Present: {present}")
    return ". ".join(reasons)


def _trouble(dongle: Dongle) -> str:
    if dongle.state == "no permission":
        return f"there is no permission to open {title(dongle)}"
    return f"{title(dongle)} is {dongle.state}"


def _cures(dongles: Iterable[Dongle]) -> str:
    return "; or ".join(dict.fromkeys(CURES.get(dongle.state, "try again") for dongle in dongles))
