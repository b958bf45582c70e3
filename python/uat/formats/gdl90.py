"""GDL 90 messages for a tablet (Garmin 560-1058-00 rev. A, and ForeFlight's extension).

Each function returns whole frames, ready to be put in a UDP packet.
"""

from __future__ import annotations

import binascii
import math
import re
import struct
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .._bits import Coding, Field, Layout, flag, nearest, number
from ..adsb import DirectionType, ModeStatus, Qualifier
from ..message import SECOND_NS, Message
from ..traffic import Table, Target

__all__ = [
    "PORT",
    "Report",
    "frame",
    "heartbeat",
    "identification",
    "ownship",
    "ownship_altitude",
    "traffic",
    "traffic_reports",
    "uplink",
]

PORT = 4000
"""Where tablets listen."""

_HEARTBEAT, _UPLINK, _OWNSHIP, _OWNSHIP_ALTITUDE, _TRAFFIC, _FOREFLIGHT = 0, 7, 10, 11, 20, 0x65
_FRESH_NS = 2 * SECOND_NS
_COAST_NS = 30 * SECOND_NS
"""A target whose position is older is no longer sent. En-route radars update every 12 s."""


class Report(NamedTuple):
    """An own-ship or traffic report. Values beyond a field's range are held at its end."""

    address: int = 0
    qualifier: Qualifier = Qualifier.ADSB_ICAO
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    pressure_altitude_ft: float | None = None
    airborne: bool = True
    extrapolated: bool = False
    nic: int = 0
    nac_p: int = 0
    speed_kt: float | None = None
    vertical_rate_fpm: float | None = None
    direction_deg: float | None = None
    direction_type: DirectionType | None = DirectionType.TRUE_TRACK
    emitter_category: int = 0
    call_sign: str = ""
    emergency: int = 0


def _written(place: str, encode: Callable[..., int]) -> Field:
    return Field(place, Coding(int, encode))


def _held(value: float, low: int, high: int) -> int:
    return min(max(nearest(value), low), high)


def _semicircles(degrees: float) -> int:
    return int(degrees * 2**23 / 180) % 2**24


def _characters(text: str) -> int:
    return int.from_bytes(re.sub("[^0-9A-Z]", " ", text.upper())[:8].ljust(8).encode(), "big")


_REPORT_BYTES = 27
_REPORT = Layout(
    _REPORT_BYTES,
    qualifier=number("1.5-1.8"),
    address=number("2.1-4.8"),
    latitude_deg=_written("5.1-7.8", _semicircles),
    longitude_deg=_written("8.1-10.8", _semicircles),
    pressure_altitude_ft=_written("11.1-12.4", lambda feet: _held((feet + 1000) / 25, 0, 0xFFE)),
    airborne=flag("12.5"),
    extrapolated=flag("12.6"),
    direction_type=number("12.7-12.8"),
    nic=number("13.1-13.4"),
    nac_p=number("13.5-13.8"),
    speed_kt=_written("14.1-15.4", lambda knots: _held(knots, 0, 0xFFE)),
    vertical_rate_fpm=_written("15.5-16.8", lambda fpm: _held(fpm / 64, -0x1FE, 0x1FE) % 0x1000),
    direction_deg=_written("17.1-17.8", lambda degrees: nearest(degrees * 256 / 360) % 256),
    emitter_category=number("18.1-18.8"),
    call_sign=_written("19.1-26.8", _characters),
    emergency=number("27.1-27.4"),
)
_ALERT = 0x10 << 8 * (_REPORT_BYTES - 1)
# Where "unknown" is not code 0.
_UNKNOWN_CODES = {"pressure_altitude_ft": 0xFFF, "speed_kt": 0xFFF, "vertical_rate_fpm": 0x800}

# GDL 90 stops at qualifier 5, so the rest pass for the nearest that it has.
_ADDRESS_TYPES = {
    Qualifier.ADSR_OTHER: Qualifier.TISB_TRACK,
    Qualifier.RESERVED: Qualifier.ADSB_SELF_ASSIGNED,
}


def frame(message_id: int, data: bytes) -> bytes:
    """Any message between its flags, with its CRC and escapes."""
    body = bytes([message_id]) + data
    # This CRC does not shift its last two bytes through, as XMODEM's does.
    crc = binascii.crc_hqx(body[:-2], 0) ^ int.from_bytes(body[-2:], "big")
    body += crc.to_bytes(2, "little")
    return b"\x7e" + body.replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


def heartbeat(
    now_ns: int,
    uplinks: int = 0,
    downlinks: int = 0,
    *,
    position_valid: bool = False,
    utc_valid: bool = True,
    needs_maintenance: bool = False,
) -> bytes:
    """To be sent once a second, with the counts of messages in the second before."""
    high_bit, seconds = divmod(now_ns // SECOND_NS % 86400, 0x10000)
    initialised = 1
    status = bytes([position_valid << 7 | needs_maintenance << 6 | initialised, high_bit << 7 | utc_valid])
    counts = min(uplinks, 31) << 11 | min(downlinks, 1023)
    return frame(_HEARTBEAT, status + seconds.to_bytes(2, "little") + counts.to_bytes(2, "big"))


def identification(
    name: str = "gr-uat", long_name: str = "gr-uat receiver", *, altitude_is_msl: bool = False
) -> bytes:
    """ForeFlight's ID message, which names the receiver, and says what `ownship_altitude` is above."""
    sub_id, version, no_serial, capabilities = 0, 1, b"\xff" * 8, int(altitude_is_msl)
    data = struct.pack(
        ">BB8s8s16sI", sub_id, version, no_serial, name.encode(), long_name.encode(), capabilities
    )
    return frame(_FOREFLIGHT, data)


def uplink(message: Message) -> bytes:
    """A ground uplink. Send only those whose application data is valid.

    The time of reception is given, in steps of 80 ns, only if it is from a clock that is locked to UTC.
    """
    ticks = 0xFFFFFF
    if message.time_ns is not None and message.time_source in ("radio", "uplink"):
        ticks = message.time_ns % SECOND_NS // 80
    return frame(_UPLINK, ticks.to_bytes(3, "little") + message.payload)


def ownship(report: Report) -> bytes:
    """The receiver's own position."""
    return frame(_OWNSHIP, _pack(report))


def ownship_altitude(geometric_altitude_ft: float, error_m: float | None = None) -> bytes:
    """The receiver's own height above the ellipsoid."""
    merit = 0x7FFF if error_m is None else _held(error_m, 0, 0x7FFE)
    return frame(
        _OWNSHIP_ALTITUDE, struct.pack(">hH", _held(geometric_altitude_ft / 5, -0x8000, 0x7FFF), merit)
    )


def traffic(report: Report, *, alert: bool = False) -> bytes:
    """One target, with or without the traffic alert."""
    return frame(_TRAFFIC, _pack(report, _ALERT * alert))


def traffic_reports(table: Table, now_ns: int) -> Iterator[bytes]:
    """A frame for each target heard in the last 30 s, to follow the heartbeat.

    A position that is more than 2 s old is carried forward along the track, and marked as extrapolated.
    """
    reports = (target_report(target, now_ns) for target in table.targets.values())
    return (traffic(report) for report in reports if report)


def target_report(target: Target, now_ns: int) -> Report | None:
    """What `traffic_reports` sends of one target, if anything."""
    if now_ns - target.last_ns > _COAST_NS:
        return None
    return _aged(_report(target), 0 if target.position_ns is None else now_ns - target.position_ns)


def _pack(report: Report, status: int = 0) -> bytes:
    if report.latitude_deg is None or report.longitude_deg is None:
        report = report._replace(latitude_deg=None, longitude_deg=None, nic=0)
    if report.direction_deg is None:
        report = report._replace(direction_type=None)
    return (status | _REPORT.write(report, unavailable=_UNKNOWN_CODES)).to_bytes(_REPORT_BYTES, "big")


def _report(target: Target) -> Report:
    state, status = target.state_vector, target.mode_status or ModeStatus()
    return Report(
        address=target.address,
        qualifier=_ADDRESS_TYPES.get(target.qualifier, target.qualifier),
        latitude_deg=target.latitude_deg,
        longitude_deg=target.longitude_deg,
        pressure_altitude_ft=target.pressure_altitude_ft,
        airborne=not state.on_ground,
        nic=state.nic,
        nac_p=status.nac_p,
        speed_kt=state.ground_speed_kt,
        vertical_rate_fpm=state.vertical_rate_fpm,
        direction_deg=state.surface_direction_deg if state.on_ground else state.track_deg,
        direction_type=state.surface_direction_type or DirectionType.TRUE_TRACK,
        emitter_category=status.emitter_category,
        call_sign=target.call_sign or "",
        emergency=status.emergency,
    )


def _aged(report: Report, age_ns: int) -> Report:
    """Dead reckoning on a flat patch of Earth, where a minute of latitude is a nautical mile."""
    if age_ns <= _FRESH_NS or report.latitude_deg is None or report.longitude_deg is None:
        return report
    if age_ns > _COAST_NS:
        return report._replace(latitude_deg=None, longitude_deg=None)
    if report.speed_kt is None or report.direction_deg is None or not report.airborne:
        return report._replace(extrapolated=True)
    arc_deg = report.speed_kt * age_ns / (3600 * SECOND_NS) / 60
    track, latitude = math.radians(report.direction_deg), math.radians(report.latitude_deg)
    return report._replace(
        latitude_deg=min(max(report.latitude_deg + arc_deg * math.cos(track), -90), 90),
        longitude_deg=report.longitude_deg + arc_deg * math.sin(track) / math.cos(latitude),
        extrapolated=True,
    )
