"""Opening a radio: in a bounded time, and with one line to say what went wrong."""

from __future__ import annotations

import contextlib
import faulthandler
import logging
import os
import re
import signal
import threading
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import NamedTuple

from .._errors import SettingsError, SourceError, one_line
from ..recordings._samples import check_band
from ._dongles import NoDongleError
from ._driver_log import captured
from ._osmosdr import open_osmosdr
from ._soapy import open_soapy
from ._tuning import Driver, Radio, RadioSettings
from ._uhd import open_uhd

_log = logging.getLogger(__name__)


class _Opener(NamedTuple):
    open: Callable[[RadioSettings], Radio]
    seconds: int  # a USRP may have to load its firmware first
    package: str
    if_absent: str


_OPENERS: dict[Driver, _Opener] = {
    "uhd": _Opener(
        open_uhd,
        120,
        "gnuradio",
        "is it plugged in, is uhd-host installed, and has sudo uhd_images_downloader fetched its firmware?",
    ),
    "osmosdr": _Opener(open_osmosdr, 8, "gr-osmosdr", "is it plugged in?"),
    "soapy": _Opener(open_soapy, 60, "gnuradio", "is it plugged in, and its soapysdr-module-* installed?"),
}
_ABSENT = re.compile(r"no match|no (\S+ )?devices|wrong .* index|not found", re.IGNORECASE)
_BUSY = re.compile(r"claim_interface|resource busy|driver is active", re.IGNORECASE)


def open_radio(settings: RadioSettings, verbose: bool = False) -> Radio:
    """Open a radio and tune it to the channel. What its driver prints meanwhile is hidden unless `verbose`.

    Raises:
        SourceError: the radio is absent, busy or silent, or cannot do what is asked.
    """
    with opening(settings.driver, settings.device, verbose) as name:
        radio = _OPENERS[settings.driver].open(settings)
    if radio.choice:
        _log.info("%s: %s", name, radio.choice)
    if settings.adaptive_gain and not radio.gain_control:
        _log.warning("%s: it has no gain that could be adapted", name)
    for remark in radio.remarks:
        _log.warning("%s: %s", name, remark)
    check_band(name, radio.sample_rate, radio.centre_hz)
    gain = _gain_in_words(radio, settings)
    _log.info("%s: %.9g S/s around %.9g MHz, %s", name, radio.sample_rate, radio.centre_hz / 1e6, gain)
    return radio


def _gain_in_words(radio: Radio, settings: RadioSettings) -> str:
    if radio.gain_control:
        return "adaptive gain"
    if radio.gain_db is not None:
        return f"gain {radio.gain_db:g} dB"
    return "automatic gain" if settings.auto_gain else "fixed gain"


@contextlib.contextmanager
def opening(driver: Driver, device: str, verbose: bool = False) -> Iterator[str]:
    """Limit the time that a driver takes to open, and turn its failures into `SourceError`. Yields a name."""
    opener, name = _OPENERS[driver], f"{driver} radio {device!r}"
    printed: list[str] = []
    try:
        with contextlib.nullcontext() if verbose else captured(printed):
            if driver == "osmosdr":  # from a slow disk, its many libraries could use up its short limit
                import_module("osmosdr")
            with _time_limit(opener.seconds):
                yield name
    except ImportError as error:
        raise SettingsError(f"{name}: {error}: install the package {opener.package}") from None
    except NoDongleError as error:
        raise SettingsError(f"cannot open {name}: {error}") from None
    except SourceError as error:
        raise type(error)(f"{name}: {error}") from None
    except (RuntimeError, ValueError, LookupError) as error:
        reason = one_line(error).rstrip(".")
        if _ABSENT.search(reason):  # first, for a driver that searches also complains of other radios
            reason += f" ({opener.if_absent} uat_rx.py --list-radios shows what is there)"
        elif _BUSY.search(" ".join([reason, *printed])):
            reason += " (it is busy: another program or a kernel driver has it)"
        raise SettingsError(f"cannot open {name}: {reason}") from None


@contextlib.contextmanager
def _time_limit(seconds: int) -> Iterator[None]:
    """A driver holds the interpreter while it waits, so no Python thread can keep the time.

    The alarm breaks the system call. Should the driver simply wait again, faulthandler ends the process.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def expire(*_: object) -> None:
        raise SourceError(f"no answer in {seconds} s")

    previous = signal.signal(signal.SIGALRM, expire)
    signal.alarm(seconds)
    stderr = os.dup(2)
    faulthandler.dump_traceback_later(seconds + 5, exit=True, file=stderr)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, previous)
        faulthandler.cancel_dump_traceback_later()
        os.close(stderr)
