"""The antenna switch, the suppression line and the failure lamp, on a USRP's GPIO pins.

Timed commands move them. The radio could do it alone as it turns from receiving to sending (ATR), but too
early and too late for DO-282B 2.2.12, by the delay of its filters and by the zeros that flush them.
"""

from __future__ import annotations

import heapq
import itertools
import logging
import threading
from typing import Any, Literal, NamedTuple

from .._errors import SettingsError, one_line
from ._tuning import check_choice
from ._usrp_clock import UsrpClock
from ._usrp_model import front_panel_pins

_log = logging.getLogger(__name__)

MOST_LEAD_NS = 2_000_000_000
"""What is further ahead is a mistake. In the radio it would hold up everything behind it."""

_HORIZON_NS = 50_000_000
"""How long before its time a command goes to the radio.

The radio obeys in the order given, not of time, so until then commands are sorted here. And a B2xx takes
only two that are not yet due, and then blocks the caller.
"""
_GUARD_NS = 2_500
"""Each side of a transmission interval: half of what DO-282B 2.2.12 allows, in which a switch settles."""
_MOST_WAITING = 1024
_FRONT_PANEL = "FP0"
_DAUGHTERBOARD_PINS = 16

_Line = Literal["listening", "sending", "failed"]
_Value = str | bool


class PinNumbers(NamedTuple):
    """Each pin is high for the bottom antenna, during a burst, or while the unit has failed."""

    antenna: int | None = None
    suppression: int | None = None
    failure: int | None = None


class Pins:
    """With no pin in use it leaves the radio alone.

    Attributes:
        late: how many commands reached the radio after their time.
    """

    def __init__(self, usrp: Any, clock: UsrpClock, bank: str | None, numbers: PinNumbers) -> None:
        self._usrp, self._clock = usrp, clock
        self._masks = [0 if pin is None else 1 << pin for pin in numbers]
        self._mask = sum(self._masks)
        self._lines: dict[_Line, _Value] = {"listening": "top", "sending": False, "failed": False}
        self._waiting: list[tuple[int, int, _Line, _Value]] = []
        self._order = itertools.count()
        self._changed = threading.Condition()
        self._levels = self.late = 0
        if self._mask:
            self._bank = _choose_bank(usrp, bank, self._mask.bit_length() - 1)
            for attribute, value in (("CTRL", 0), ("OUT", 0), ("DDR", self._mask)):  # low before it drives
                self._write(attribute, value)

    def listen(self, antenna: str, time_ns: int) -> None:
        """From then on, the switch rests at that antenna."""
        if time_ns - self._clock.now_ns() > MOST_LEAD_NS or len(self._waiting) >= _MOST_WAITING:
            raise ValueError(f"a switch of antennas is over {MOST_LEAD_NS / 1e9:g} s ahead, or too many wait")
        self._schedule(time_ns, "listening", antenna)

    def begin_burst(self, antenna: str, time_ns: int) -> None:
        self._schedule(time_ns - _GUARD_NS, "sending", antenna)

    def end_burst(self, time_ns: int) -> None:
        self._schedule(time_ns + _GUARD_NS, "sending", False)

    def show_failure(self, has_failed: bool) -> None:
        """It takes its turn behind the commands that the radio has."""
        self._schedule(self._clock.now_ns() + _HORIZON_NS, "failed", has_failed)

    def start(self) -> None:
        self._is_stopping = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """See out the bursts that the radio already has, and leave the pins low."""
        with self._changed:
            self._is_stopping = True
            self._changed.notify()
        self._thread.join()

    def _schedule(self, time_ns: int, line: _Line, value: _Value) -> None:
        with self._changed:
            heapq.heappush(self._waiting, (time_ns, next(self._order), line, value))
            self._changed.notify()

    def _serve(self) -> None:
        while change := self._next_change():
            time_ns, _, line, self._lines[line] = change
            sending = self._lines["sending"]
            states = ((sending or self._lines["listening"]) == "bottom", sending, self._lines["failed"])
            self._move(sum(itertools.compress(self._masks, states)), time_ns)
        self._move(0, self._clock.now_ns() + _HORIZON_NS)

    def _next_change(self) -> tuple[int, int, _Line, _Value] | None:
        with self._changed:
            while self._waiting or not self._is_stopping:
                wait_ns = self._waiting[0][0] - _HORIZON_NS - self._clock.now_ns() if self._waiting else None
                if wait_ns is not None and wait_ns <= 0:
                    return heapq.heappop(self._waiting)
                self._changed.wait(wait_ns and wait_ns / 1e9)
        return None

    def _move(self, levels: int, time_ns: int) -> None:
        if levels == self._levels:
            return
        try:
            with self._clock.commands_at(time_ns):
                self._write("OUT", levels)
        except RuntimeError as error:
            _log.error("the radio's pins could not be moved: %s", one_line(error))
        else:
            self._levels = levels
            self.late += self._clock.now_ns() > time_ns

    def _write(self, attribute: str, value: int) -> None:
        self._usrp.set_gpio_attr(self._bank, attribute, value, self._mask, 0)


def _choose_bank(usrp: Any, bank: str | None, highest_pin: int) -> str:
    """A daughterboard's banks are used only if named, because most of their pins control the board."""
    banks = usrp.get_gpio_banks(0)
    bank = bank or next((name for name in banks if name.startswith(_FRONT_PANEL)), None)
    if bank is None:
        raise SettingsError(
            f"the radio has GPIO only on its daughterboard: name one of the banks {', '.join(banks)}, "
            "and pins that the board leaves free"
        )
    check_choice("GPIO bank", bank, banks)
    pins = front_panel_pins(usrp) if bank.startswith(_FRONT_PANEL) else _DAUGHTERBOARD_PINS
    if highest_pin >= pins:
        raise SettingsError(f"the GPIO bank {bank} has pins 0 to {pins - 1}, not {highest_pin}")
    return bank
