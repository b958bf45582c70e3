"""The API's documents about aircraft and ground stations."""

from __future__ import annotations

import copy
import math
from functools import lru_cache
from typing import Any

from ..adsb import DirectionType, TargetState
from ..formats.text import CATEGORIES
from ..geodesy import Place
from ..message import SECOND_NS
from ..traffic import Station, Target, TargetKey
from ..traffic._nearby import range_and_bearing
from ..traffic._picture import Contact
from ._scene import Scene

Json = dict[str, Any]
_DECIMALS = 5  # of a degree: about a metre


def aircraft(scene: Scene) -> Json:
    with scene.lock:
        contacts = [each._replace(target=copy.copy(each.target)) for each in scene.picture.contacts()]
        levels = [target.level_dbfs for target, _ in contacts]
        site, now_ns = scene.site, scene.table.now_ns
    entries = [
        _identity(contact)
        | _position(contact.target, site)
        | _motion(contact.target)
        | _reception(contact.target, level, now_ns)
        for contact, level in zip(contacts, levels, strict=True)
    ]
    return {"aircraft": sorted(entries, key=lambda entry: entry["id"])}


def trails(scene: Scene) -> Json:
    with scene.lock:
        shown = {contact.target.key for contact in scene.picture.contacts()}
        copies = {_target_id(key): trail[:] for key, trail in scene.trails.points.items() if key in shown}
    return {
        "trails": {
            name: [
                [round(north, _DECIMALS), round(east, _DECIMALS), None if math.isnan(feet) else round(feet)]
                for north, east, feet in zip(trail[::3], trail[1::3], trail[2::3], strict=True)
            ]
            for name, trail in copies.items()
        }
    }


def stations(scene: Scene) -> Json:
    with scene.lock:
        heard, now_ns = [station for _, station in sorted(scene.table.stations.items())], scene.table.now_ns
    return {"stations": [_station(station, scene.site, now_ns) for station in heard]}


def station_id(latitude: float, longitude: float) -> str:
    return f"{latitude:.{_DECIMALS}f},{longitude:.{_DECIMALS}f}"


@lru_cache(maxsize=2048)
def sighting(site: Place | None, latitude: float, longitude: float, altitude_ft: float) -> Json:
    """Slant range and true bearing from the receiver, if its position is known."""
    if site is None:
        return {"range_nm": None, "bearing_deg": None}
    range_nm, bearing_deg = range_and_bearing(site, latitude, longitude, altitude_ft)
    return {"range_nm": round(range_nm, 2), "bearing_deg": bearing_deg}


def rounded(value: float | None, digits: int | None = None) -> float | None:
    return None if value is None else round(value, digits)


def _target_id(key: TargetKey) -> str:
    """Other addresses than ICAO's are unique only with their qualifier."""
    return f"{key.address:06x}" + (f"-{int(key.qualifier)}" if key.qualifier else "")


def _seconds(time_ns: int) -> float:
    return round(max(time_ns, 0) / SECOND_NS, 1)


def _identity(contact: Contact) -> Json:
    target = contact.target
    status, key = target.mode_status, target.key
    return {
        "id": _target_id(key),
        "address": f"{key.address:06X}",
        "address_qualifier": int(target.qualifier),
        "source": contact.source,
        "links": contact.links,
        "call_sign": target.call_sign,
        "squawk": target.squawk,
        "category": CATEGORIES.get(status.emitter_category) if status and status.emitter_category else None,
        "emergency": status.emergency.name.lower() if status and status.emergency else None,
        "ident": bool(status and status.ident),
        "uat_version": target.version,
    }


def _position(target: Target, site: Place | None) -> Json:
    latitude, longitude, pressure = target.latitude_deg, target.longitude_deg, target.pressure_altitude_ft
    altitude = target.geometric_altitude_ft if pressure is None else pressure
    placed = latitude is not None and longitude is not None
    return {
        "latitude_deg": rounded(latitude, _DECIMALS),
        "longitude_deg": rounded(longitude, _DECIMALS),
        "altitude_ft": rounded(altitude),
        "pressure_altitude_ft": rounded(pressure),
        "geometric_altitude_ft": rounded(target.geometric_altitude_ft),
        "on_ground": target.state_vector.on_ground,
        "nic": target.state_vector.nic,
        "nac_p": target.mode_status.nac_p if target.mode_status else None,
        **sighting(site if placed else None, latitude, longitude, altitude or 0),
        "range_check": target.range_check,
        "range_error_m": rounded(target.range_error_m),
    }


def _motion(target: Target) -> Json:
    state, selected = target.state_vector, target.target_state
    is_heading = state.surface_direction_type in (DirectionType.MAGNETIC_HEADING, DirectionType.TRUE_HEADING)
    return {
        "ground_speed_kt": rounded(state.ground_speed_kt),
        "track_deg": rounded(state.track_deg, 1),
        "heading_deg": rounded(state.surface_direction_deg, 1) if is_heading else None,
        "vertical_rate_fpm": rounded(state.vertical_rate_fpm),
        "selected_altitude_ft": selected.selected_altitude_ft if isinstance(selected, TargetState) else None,
    }


def _reception(target: Target, level_dbfs: float | None, now_ns: int) -> Json:
    return {
        "level_dbfs": rounded(level_dbfs, 1),
        "messages": target.messages,
        "seen_s": _seconds(now_ns - target.last_ns),
        "position_seen_s": None if target.position_ns is None else _seconds(now_ns - target.position_ns),
    }


def _station(station: Station, site: Place | None, now_ns: int) -> Json:
    place = station.latitude_deg, station.longitude_deg
    return {
        "id": station_id(*place),
        "latitude_deg": round(station.latitude_deg, _DECIMALS),
        "longitude_deg": round(station.longitude_deg, _DECIMALS),
        **sighting(site, *place, 0),
        "tisb_site_id": station.tisb_site_id,
        "utc_coupled": station.utc_coupled,
        "level_dbfs": rounded(station.level_dbfs, 1),
        "messages": station.messages,
        "seen_s": _seconds(now_ns - station.last_ns),
    }
