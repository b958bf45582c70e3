"""The receiver's state for people: a table on a terminal, or a line in a log."""

from __future__ import annotations

import logging
import os
import time
from collections import deque
from collections.abc import Callable, Iterator
from itertools import pairwise

from ..adsb import Qualifier
from ..geodesy import Place
from ..traffic import Station, Target
from ..traffic._nearby import range_and_bearing
from ..traffic._picture import Contact, Picture
from ._health import Health
from ._interference import Interference
from ._pace import Pace
from ._protocol import Output, Tick
from ._stream import StreamOutput

_TARGET_ROW = "{:7} {:6} {:8} {:4} {:>7}{:>4} {:>3} {where} {:>5} {:>3} {}"
_POSITION, _SIGHTING = "{:>7} {:>8}", "{:>6} {:>3}"
_TARGET_HEADINGS = (
    "Address",
    "Source",
    "Flight",
    "Sqwk",
    "Feet ",
    "kt",
    "Trk",
    "dBFS",
    "Age",
    "",
)
_STATION_ROW = "{:14} {:>8} {:>9} {:>4} {:>4} {:>5} {:>3} {:>6}"
_STATION_HEADINGS = ("Ground station", "Lat", "Lon", "Site", "UTC", "dBFS", "Age", "Msgs")
_SOURCES = {
    Qualifier.TISB_ICAO: "TIS/R",
    Qualifier.TISB_TRACK: "TIS-B",
    Qualifier.ADSR_OTHER: "ADS-R",
    Qualifier.VEHICLE: "Ground",
    Qualifier.FIXED_BEACON: "Beacon",
}
_MODE_S = {"adsb": "ADS-B", "adsr": "ADS-R", "tisb": "TIS-B", "mlat": "MLAT", "mode_s": "Mode S"}
_TROUBLES = {
    "dropped": "dropped",
    "gaps": "overruns",
    "invalid_samples": "invalid samples",
    "bad_lines": "bad lines",
    "bad_frames": "bad frames",
    "shed_deep": "deep tries shed",
    "shed_retries": "retries shed",
    "shed_cancellations": "cancellations shed",
    "shed_triggers": "bursts shed",
}
_BARS, _SPECTRUM_BARS, _BAR_STEP_DB = "▁▂▃▄▅▆▇█", 24, 4
_LEVEL_FPM = 200
_SHOWN_FOR_NS = 60 * 10**9
_HOME, _CLEAR_LINE, _CLEAR_BELOW, _BOLD, _PLAIN = "\x1b[H", "\x1b[2K", "\x1b[J", "\x1b[1m", "\x1b[m"


def summary(health: Health) -> list[str]:
    """The traffic, the radio, and anything else that there is to say."""
    totals = health.totals
    traffic = [
        f"{health.downlinks_per_s:.1f} ADS-B/s",
        f"{health.uplinks_per_s:.1f} uplinks/s",
        f"{totals.get('downlinks', 0) + totals.get('uplinks', 0):.0f} messages in all",
        _optional(totals.get("deep_messages") or None, "{:.0f} by deep decoding"),
        *(f"{totals[key]:.0f} {words}" for key, words in _TROUBLES.items() if totals.get(key)),
    ]
    if totals.get("work_limit", 1) < 1:
        traffic.append(f"work limited to {totals['work_limit']:.0%} to keep up")
    radio = [
        _optional(health.noise_dbfs, "noise {:.1f} dBFS"),
        _optional(health.clipped_fraction, "clipping {:.2%}"),
        _optional(health.ppm_error, "radio error {:+z.1f} ppm"),
        "gain is fine" if health.clipped_fraction is not None and not health.advice else "",
    ]
    notes = [f"{name}: {text}" for name, text in health.notes.items()]
    figures = [", ".join(filter(None, each)) for each in (traffic, radio)]
    lines = [*figures, _fought(health.interference), health.advice]
    return list(filter(None, [*lines, *notes]))


def _fought(interference: Interference | None) -> str:
    if interference is None:
        return ""
    figures = f"pulses {interference.pulse_share:.0%}, filtered {interference.excised_share:.0%}"
    return f"interference {interference.loss_db:.1f} dB, {figures}{_small_spectrum(interference)}"


def _small_spectrum(interference: Interference) -> str:
    """A bar for each 87 kHz or so, with the noise floor on the second step, so that dips show."""
    levels = [band.heard_dbfs for band in interference.spectrum]
    if not levels:
        return ""
    floor = sorted(band.left_dbfs for band in interference.spectrum)[len(levels) // 2]
    edges = [len(levels) * bar // _SPECTRUM_BARS for bar in range(_SPECTRUM_BARS + 1)]
    steps = (1 + round((max(levels[low:high]) - floor) / _BAR_STEP_DB) for low, high in pairwise(edges))
    return ", spectrum " + "".join(_BARS[min(max(step, 0), len(_BARS) - 1)] for step in steps)


class StatsOutput(Output):
    """Logs the table's figures in one line, every `interval_s` and at the end."""

    def __init__(self, picture: Picture, interval_s: float, log: Callable[[str], object]) -> None:
        self._picture, self.interval_s, self._log = picture, interval_s, log
        self._logged_at = time.monotonic()
        self._unlogged: Health | None = None

    def tick(self, tick: Tick) -> None:
        self._unlogged = tick.health
        half_a_tick = 0.5
        if time.monotonic() - self._logged_at > self.interval_s - half_a_tick:
            self._report()

    def close(self) -> None:
        self._report()

    def _report(self) -> None:
        if self._unlogged:
            heard = (
                f"targets {len(self._picture.contacts())}, ground stations {len(self._picture.uat.stations)}"
            )
            self._log("; ".join([heard, *summary(self._unlogged)]))
        self._logged_at, self._unlogged = time.monotonic(), None


class _RecentLog(logging.Handler):
    """Keeps what was logged last, which the table would otherwise paint over."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: deque[str] = deque(maxlen=3)

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(" ".join(record.getMessage().split()))


class TableOutput(Output):
    """Redraws the targets and ground stations each second. Off a terminal, the tables follow one another."""

    def __init__(self, descriptor: int, picture: Picture, pace: Pace) -> None:
        self._descriptor, self._picture = descriptor, picture
        self._redraws = os.isatty(descriptor) and os.environ.get("TERM") != "dumb"
        self._stream = StreamOutput(descriptor, "the table", pace)
        self._recent = _RecentLog()
        self._has_ticked = False
        if self._redraws:
            logging.getLogger("gnuradio.uat").addHandler(self._recent)
            self._stream.send(b"\n" * self._size().lines)  # scroll the shell's text away, not erase it

    def tick(self, tick: Tick) -> None:
        if not self._redraws:
            if self._has_ticked:  # at the very start there is nothing to show
                self._stream.send("\n".join([*self._lines(tick, height=1 << 16), "\n"]).encode())
            self._has_ticked = True
            return
        width, height = self._size()
        lines = [line[:width] for line in self._lines(tick, height - 1)]
        styled = [_BOLD + s + _PLAIN if s.startswith(("Address", "Ground station")) else s for s in lines]
        self._stream.send((_HOME + "".join(f"{_CLEAR_LINE}{s}\n" for s in styled) + _CLEAR_BELOW).encode())

    def catch_up(self) -> None:
        self._stream.catch_up()

    def close(self) -> None:
        logging.getLogger("gnuradio.uat").removeHandler(self._recent)
        self._stream.close()

    def _size(self) -> os.terminal_size:
        size = os.get_terminal_size(self._descriptor)
        return size if all(size) else os.terminal_size((80, 24))

    def _lines(self, tick: Tick, height: int) -> list[str]:
        now_ns = tick.steady_ns
        contacts = [each for each in self._picture.contacts() if now_ns - each.target.last_ns < _SHOWN_FOR_NS]
        contacts.sort(key=lambda contact: str(contact.target.key))
        stations = sorted(self._picture.uat.stations.values())
        fix = self._picture.ownship.fix(now_ns)
        site = fix.place if fix else None
        where = _SIGHTING.format("NM", "Brg") if site else _POSITION.format("Lat", "Lon")
        top = [*summary(tick.health), "", _TARGET_ROW.format(*_TARGET_HEADINGS, where=where).rstrip()]
        bottom = []
        if stations:
            rows = [_station_row(number, station, now_ns) for number, station in enumerate(stations, 1)]
            bottom += ["", _STATION_ROW.format(*_STATION_HEADINGS), *_fitted(rows, height // 4)]
        if self._recent.lines:
            bottom += ["", *list(self._recent.lines)]
        is_validating = "clock" in tick.health.notes
        rows = [_target_row(each, site, now_ns, is_validating) for each in contacts] or [
            "(no aircraft in the last minute)"
        ]
        return [*top, *_fitted(rows, height - len(top) - len(bottom)), *bottom][:height]


def _fitted(rows: list[str], room: int) -> list[str]:
    shown = max(room - 1, 0)
    return rows if len(rows) <= room else [*rows[:shown], f"... and {len(rows) - shown} more"]


def _optional(value: float | None, template: str) -> str:
    return "" if value is None else template.format(value)


def _age(last_ns: int, now_ns: int) -> int:
    return max(now_ns - last_ns, 0) // 10**9


def _target_row(contact: Contact, site: Place | None, now_ns: int, is_validating: bool) -> str:
    target, state = contact.target, contact.target.state_vector
    feet = (
        target.geometric_altitude_ft if target.pressure_altitude_ft is None else target.pressure_altitude_ft
    )
    climb_fpm = state.vertical_rate_fpm or 0
    trend = "^" if climb_fpm > _LEVEL_FPM else "v" if climb_fpm < -_LEVEL_FPM else " "
    return _TARGET_ROW.format(
        str(target.key),
        _SOURCES.get(target.qualifier, "ADS-B") if contact.links[0] == "uat" else _MODE_S[contact.source],
        target.call_sign or "",
        target.squawk or "",
        ("ground" if state.on_ground else _optional(feet, "{:.0f}")) + trend,
        _optional(state.ground_speed_kt, "{:.0f}"),
        _optional(state.track_deg, "{:03.0f}"),
        _optional(target.level_dbfs, "{:.1f}"),
        _age(target.last_ns, now_ns),
        ", ".join(_remarks(contact, is_validating)),
        where=_where(target, feet or 0, site),
    ).rstrip()


def _where(target: Target, feet: float, site: Place | None) -> str:
    """To a receiver that moves, the range and the bearing say more than the position."""
    if target.latitude_deg is None or target.longitude_deg is None:
        return (_SIGHTING if site else _POSITION).format("", "")
    if site is None:
        return _POSITION.format(f"{target.latitude_deg:.3f}", f"{target.longitude_deg:.3f}")
    range_nm, bearing_deg = range_and_bearing(site, target.latitude_deg, target.longitude_deg, feet)
    return _SIGHTING.format(f"{range_nm:.1f}", f"{bearing_deg:03}")


def _remarks(contact: Contact, is_validating: bool) -> Iterator[str]:
    target, links = contact
    if links != ("uat",):
        yield "+".join(links).upper()
    if target.mode_status and target.mode_status.emergency:
        yield f"EMERGENCY: {target.mode_status.emergency.name.lower().replace('_', ' ')}"
    if (is_validating and links[0] == "uat") or target.range_check != "unchecked":
        yield target.range_check


def _station_row(number: int, station: Station, now_ns: int) -> str:
    return _STATION_ROW.format(
        str(number),
        f"{station.latitude_deg:.4f}",
        f"{station.longitude_deg:.4f}",
        station.tisb_site_id,
        "yes" if station.utc_coupled else "no",
        _optional(station.level_dbfs, "{:.1f}"),
        _age(station.last_ns, now_ns),
        station.messages,
    )
