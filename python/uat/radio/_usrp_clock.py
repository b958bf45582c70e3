"""A USRP's clock: setting it to Unix time, keeping it there, and timing commands by it."""

from __future__ import annotations

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from .._errors import SettingsError, SourceError
from ..message import SECOND_NS
from ._tuning import RadioSettings, check_choice, follows_pulse, keeps_utc

_log = logging.getLogger(__name__)

_UTC_TOLERANCE_NS = 500  # Doc 9861 3.1.2.2 and 5.1.1
_UNLOCKED_TOLERANCE_NS = 1_000_000  # from the pulse, for an oscillator that is not locked to it
_FREE_TOLERANCE_NS = 250_000_000  # dump978's consumers discard a time that is a second ahead
_COMPUTER_STEP_NS = 500_000_000
_LONGEST_PULSE_GAP_NS = 1_500_000_000
_SETTLING_S = 1.1  # an N210 gives the old clock's time for the pulse at which it was set
_SETTING_INTERVAL_S = 60  # each setting costs some reception
_DRAIN_S = 0.3  # for the last samples of a stream to come through
_START_LEAD_NS = 100_000_000
_LOCK_S = 5
_PULSE_S = 2.5
_POLL_S = 0.02


def set_references(source: Any, settings: RadioSettings) -> None:
    """Choose the pulse and the oscillator. A GPSDO's pulse brings its oscillator, unless another is named."""
    has_gpsdo = "gps_locked" in source.get_mboard_sensor_names(0)
    if "gpsdo" in (settings.time_source, settings.clock_source) and not has_gpsdo:
        raise SettingsError("the radio has no GPSDO")
    if settings.time_source:
        source.set_time_source(
            check_choice("time source", settings.time_source, source.get_time_sources(0)), 0
        )
    if name := settings.clock_source or ("gpsdo" if settings.time_source == "gpsdo" else None):
        source.set_clock_source(check_choice("clock source", name, source.get_clock_sources(0)), 0)
        if name != "internal":
            _await(lambda: _sensor(source, "ref_locked"), _LOCK_S, f"the {name} clock to lock")


class UsrpClock:
    """Times here are Unix nanoseconds at the radio's connectors.

    The radio's own counter is set to lag them by the receiver's delay, so that its time stamps need no
    correction.
    """

    def __init__(self, source: Any, settings: RadioSettings, delay_ns: int) -> None:
        self._source, self._delay_ns = source, delay_ns
        self._follows_pulse = follows_pulse(settings.time_source)
        self._from_gps = settings.time_source == "gpsdo"
        self._is_locked = keeps_utc(settings.time_source, settings.clock_source)
        self._lock = threading.Lock()  # a command time applies to the calls of every thread
        self._commands_until_ns = 0
        self._fault: str | None = None
        if self._from_gps and not _sensor(source, "gps_locked"):
            raise SourceError("the GPSDO has no fix yet")
        self._set()

    def now_ns(self) -> int:
        """Reckoned from the last reading, because a reading waits behind timed commands."""
        return time.monotonic_ns() + self._lead_ns

    def time_spec(self, time_ns: int) -> Any:
        """What the radio's own counter reads at a time."""
        from gnuradio import uhd

        seconds, rest_ns = divmod(time_ns - self._delay_ns, SECOND_NS)
        return uhd.time_spec(seconds, rest_ns / 1e9)

    @contextlib.contextmanager
    def commands_at(self, time_ns: int) -> Iterator[None]:
        """What is asked of the radio meanwhile waits in its queue for that time, and holds up all else."""
        with self._lock:
            self._commands_until_ns = max(self._commands_until_ns, time_ns)
            self._source.set_command_time(self.time_spec(time_ns), 0)
            try:
                yield
            finally:
                self._source.clear_command_time(0)

    def last_pulse_ns(self) -> int | None:
        """Read the clock, and give the time of the latest pulse if the time source is sound."""
        with self._idle_radio():
            self._read()
            if not self._follows_pulse or time.monotonic() - self._set_at_s < _SETTLING_S:
                return None
            pulse_ns = self._time_of(self._source.get_time_last_pps(0))
            fault = self._find_fault(pulse_ns)
        if fault and fault != self._fault:
            _log.warning("the radio's time may drift from UTC: %s", fault)
        elif self._fault and not fault:
            _log.info("the radio has its time source again")
        self._fault = fault
        return None if fault else pulse_ns

    def maintain(self) -> None:
        """Set the clock again if it has strayed. For a radio that only receives, about once a second."""
        if not _is_streaming(self._source):
            return
        pulse_ns = self.last_pulse_ns()
        if not (reason := self._check_pulse(pulse_ns) if self._follows_pulse else self._check_computer()):
            return
        try:
            self._set()
        except SourceError as error:
            _log.warning("%s, and could not be set: %s", reason, error)
        else:
            self._restart_stream()
            _log.warning("%s, and has been set", reason)

    @contextlib.contextmanager
    def _idle_radio(self) -> Iterator[None]:
        """A call that waits behind a timed command holds up every Python thread."""
        while True:
            with self._lock:
                if self.now_ns() > self._commands_until_ns:
                    yield
                    return
            time.sleep(_POLL_S)

    def _check_computer(self) -> str | None:
        """A free-running clock drifts from the computer's, by a fraction of a second each day."""
        error_ns = self.now_ns() - time.time_ns()
        if abs(error_ns) > _FREE_TOLERANCE_NS:
            return f"the radio's clock was {error_ns / 1e9:+.2f} s from the computer's"
        return None

    def _check_pulse(self, pulse_ns: int | None) -> str | None:
        """The radio takes its time from one pulse only, and then counts."""
        if pulse_ns is None:
            return None
        if abs(_computer_lead_ns() - self._computer_lead_ns) > _COMPUTER_STEP_NS:
            return "the computer's clock has stepped, as at a leap second, so the radio's was in doubt"
        error_ns = (pulse_ns + SECOND_NS // 2) % SECOND_NS - SECOND_NS // 2
        tolerance_ns = _UTC_TOLERANCE_NS if self._is_locked else _UNLOCKED_TOLERANCE_NS
        if abs(error_ns) > tolerance_ns and time.monotonic() - self._set_at_s > _SETTING_INTERVAL_S:
            return f"the radio's clock was {error_ns / 1e3:+.1f} us from its pulse"
        return None

    def _find_fault(self, pulse_ns: int) -> str | None:
        if self.now_ns() - pulse_ns > _LONGEST_PULSE_GAP_NS:
            return "its pulse has stopped"
        try:
            if self._from_gps and not _sensor(self._source, "gps_locked"):
                return "the GPSDO has lost its fix"
        except RuntimeError:  # which is no reason to stop receiving
            return "the GPSDO does not answer"
        if self._is_locked and not _sensor(self._source, "ref_locked"):
            return "its oscillator has lost its reference"
        return None

    def _set(self) -> None:
        if self._follows_pulse:
            self._set_at_pulse()
        else:
            self._source.set_time_now(self.time_spec(time.time_ns()))
        self._read()
        self._set_at_s, self._computer_lead_ns = time.monotonic(), _computer_lead_ns()

    def _set_at_pulse(self) -> None:
        """Just after one pulse, tell the radio which second the next begins."""
        source = self._source
        _await_pulse(source)
        second = source.get_mboard_sensor("gps_time", 0).to_int() if self._from_gps else round(time.time())
        source.set_time_next_pps(self.time_spec((second + 1) * SECOND_NS))
        _await_pulse(source)

    def _restart_stream(self) -> None:
        """gr-uhd tags only the start of a stream with the time, and an X3x0 reads its clock only then."""
        from gnuradio import uhd

        self._source.issue_stream_cmd(uhd.stream_cmd(uhd.STREAM_MODE_STOP_CONTINUOUS))
        time.sleep(_DRAIN_S)
        start = uhd.stream_cmd(uhd.STREAM_MODE_START_CONTINUOUS)
        start.stream_now = False  # two channels start together only at a time
        start.time_spec = self.time_spec(self.now_ns() + _START_LEAD_NS)
        self._source.issue_stream_cmd(start)

    def _read(self) -> None:
        self._lead_ns = self._time_of(self._source.get_time_now(0)) - time.monotonic_ns()

    def _time_of(self, spec: Any) -> int:
        return int(spec.get_full_secs() * SECOND_NS + round(spec.get_frac_secs() * 1e9) + self._delay_ns)


def _computer_lead_ns() -> int:
    return time.time_ns() - time.monotonic_ns()


def _is_streaming(source: Any) -> bool:
    """Until it is, a stream command would crash gr-uhd."""
    try:
        return bool(source.nitems_written(0))
    except RuntimeError:  # it is in no running flowgraph
        return False


def _sensor(source: Any, name: str) -> bool:
    """True of a radio that has no such sensor."""
    return name not in source.get_mboard_sensor_names(0) or bool(source.get_mboard_sensor(name, 0).to_bool())


def _await_pulse(source: Any) -> None:
    last = source.get_time_last_pps(0).get_real_secs()
    _await(
        lambda: source.get_time_last_pps(0).get_real_secs() != last, _PULSE_S, "a pulse on the time source"
    )


def _await(condition: Callable[[], bool], seconds: float, what: str) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise SourceError(f"waited {seconds:g} s in vain for {what}")
        time.sleep(_POLL_S)
