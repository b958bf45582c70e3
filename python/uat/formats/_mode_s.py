"""The lines in which readsb and dump1090 tell of 1090 MHz traffic: BaseStation (SBS), and readsb's JSON."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from .._json import check_limits, decimal, json_number, json_object
from ..adsb import Emergency, Qualifier
from ..message import SECOND_NS
from ..traffic._mode_s import ModeSReport, Source
from ._dump978 import EMERGENCIES

_ADDRESS = re.compile(r"(~?)([0-9A-Fa-f]{6})")
_CALL_SIGN = re.compile(r"[0-9A-Z][0-9A-Z ]{0,7}")
_SQUAWK = re.compile(r"[0-7]{4}")
_CATEGORY = re.compile(r"[A-D][0-7]")

_SBS_FIELDS = 22
_SBS_SOURCES: dict[str, Source] = {"MSG": "adsb", "MLAT": "mlat"}
_SBS_NOTICES = ("SEL", "ID", "AIR", "STA", "CLK")  # of BaseStation's own screen
_SBS_FLAGS = {"-1": True, "1": True, "0": False}

_JSON_SOURCES: dict[str, Source] = {"adsb": "adsb", "adsr": "adsr", "tisb": "tisb", "mlat": "mlat"}
_NAMELESS = {"adsr": Qualifier.ADSR_OTHER, "tisb": Qualifier.TISB_TRACK}
_EMERGENCIES = {name: Emergency(code) for code, name in enumerate(EMERGENCIES)}
_EMERGENCIES["lifeguard"] = Emergency.MEDICAL
_OLDEST_POSITION_S = 60

_NEWS = ("position", "pressure_altitude_ft", "geometric_altitude_ft", "call_sign", "squawk", "speed_kt")
_LIMITS = {
    "pressure_altitude_ft": (-2000, 130_000),
    "geometric_altitude_ft": (-5000, 130_000),
    "speed_kt": (0, 6000),
    "track_deg": (0, 360),
    "climb_fpm": (-40_000, 40_000),
    "nic": (0, 15),
    "nac_p": (0, 15),
}


def read(line: str) -> Iterator[ModeSReport]:
    """The report in a line of either kind, if it says more than an address. Raises ValueError."""
    report = _json(json_object(line)) if line.startswith("{") else _sbs(line.split(","))
    if report and any(getattr(report, name) is not None for name in _NEWS):
        check_limits(report._asdict(), _LIMITS)
        yield report


def _sbs(fields: list[str]) -> ModeSReport | None:
    if fields[0] in _SBS_NOTICES:
        return None
    if fields[0] not in _SBS_SOURCES:
        raise ValueError("it is neither SBS, as on port 30003, nor readsb's JSON")
    if len(fields) < _SBS_FIELDS:
        raise ValueError(f"it has {len(fields)} fields, not {_SBS_FIELDS}")
    call_sign, altitude, speed, track, latitude, longitude, climb, squawk = map(str.strip, fields[10:18])
    position = _position(decimal(latitude), decimal(longitude))
    feet = decimal(altitude.removesuffix("H"))  # with --gnss, H marks what is geometric
    return ModeSReport(
        *_identity(fields[4], None),
        source=position and _SBS_SOURCES[fields[0]],
        position=position,
        pressure_altitude_ft=None if altitude.endswith("H") else feet,
        geometric_altitude_ft=feet if altitude.endswith("H") else None,
        call_sign=_matched(_CALL_SIGN, call_sign),
        squawk=_matched(_SQUAWK, squawk and squawk.zfill(4)),
        speed_kt=decimal(speed),
        track_deg=decimal(track),
        climb_fpm=decimal(climb.removesuffix("H")),
        on_ground=_SBS_FLAGS.get(fields[21].strip()),
    )


def _json(fields: dict[str, Any]) -> ModeSReport:
    source = _JSON_SOURCES.get(str(fields.get("type")).partition("_")[0])
    age_s = max(json_number(fields, "seen_pos") or 0, 0)
    position = _position(json_number(fields, "lat"), json_number(fields, "lon"))
    on_ground = fields.get("alt_baro") == "ground"
    feet = None if on_ground else json_number(fields, "alt_baro")
    category = _matched(_CATEGORY, fields.get("category"))
    nic, nac_p = json_number(fields, "nic"), json_number(fields, "nac_p")
    return ModeSReport(
        *_identity(fields.get("hex"), source),
        source=source,
        position=position if age_s < _OLDEST_POSITION_S else None,
        position_age_ns=round(age_s * SECOND_NS),
        pressure_altitude_ft=feet,
        geometric_altitude_ft=json_number(fields, "alt_geom"),
        call_sign=_matched(_CALL_SIGN, fields.get("flight")),
        squawk=_matched(_SQUAWK, fields.get("squawk")),
        speed_kt=json_number(fields, "gs"),
        track_deg=json_number(fields, "track"),
        climb_fpm=json_number(fields, "baro_rate" if "baro_rate" in fields else "geom_rate"),
        on_ground=on_ground if on_ground or feet is not None else None,
        emergency=_EMERGENCIES.get(str(fields.get("emergency"))),
        emitter_category="ABCD".index(category[0]) * 8 + int(category[1]) if category else None,
        nic=None if nic is None else int(nic),
        nac_p=None if nac_p is None else int(nac_p),
    )


def _identity(text: object, source: Source | None) -> tuple[int, Qualifier]:
    """A ``~`` marks an address that is not ICAO's."""
    if not (isinstance(text, str) and (match := _ADDRESS.fullmatch(text.strip()))):
        raise ValueError("it has no address of six hex digits")
    if match[1]:
        return int(match[2], 16), _NAMELESS.get(source or "", Qualifier.ADSB_SELF_ASSIGNED)
    return int(match[2], 16), Qualifier.TISB_ICAO if source in _NAMELESS else Qualifier.ADSB_ICAO


def _position(latitude: float | None, longitude: float | None) -> tuple[float, float] | None:
    if latitude is None or longitude is None or latitude == longitude == 0:
        return None
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise ValueError(f"there is no such place as {latitude:g}, {longitude:g}")
    return latitude, longitude


def _matched(pattern: re.Pattern[str], value: object) -> str | None:
    """Transponders send all sorts of things as their names, and the rest of the line is good."""
    text = value.strip(" @_") if isinstance(value, str) else ""
    return text if pattern.fullmatch(text) else None
