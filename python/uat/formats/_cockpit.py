"""What a tablet is told each second, after the heartbeat."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..adsb import Qualifier
from ..position import Fix
from ..traffic._alert import AlertZone
from ..traffic._heights import height_above
from ..traffic._nearby import offset_m
from ..traffic._ownship import FLYING_KT
from ..traffic._picture import Picture
from . import gdl90

_NO_ADDRESS = 0xF00000
"""It tells ForeFlight to look for the pilot's own aircraft in the traffic by itself."""
_USUAL_NIC = 8
"""What Stratux sends. GNSS here vouches for no integrity, but in GDL 90 a NIC of 0 goes with no position."""


def frames(picture: Picture, now_ns: int, zone: AlertZone) -> Iterator[bytes]:
    """The receiver's name, its position if it has one, and the traffic."""
    fix = picture.ownship.fix(now_ns)
    has_only_msl = bool(fix and fix.geometric_altitude_ft is None and fix.msl_altitude_ft is not None)
    yield gdl90.identification(altitude_is_msl=has_only_msl)
    if fix:
        yield gdl90.ownship(own_report(fix) if fix.is_coarse else _identified(fix, picture, now_ns))
        if fix.height_ft is not None and not fix.is_coarse:
            yield gdl90.ownship_altitude(fix.height_ft, fix.vertical_error_m)
    if fix and fix.is_coarse:  # its height is only assumed
        zone = AlertZone(range_nm=0)
    yield from _traffic(picture, fix, now_ns, zone)


def own_report(fix: Fix) -> gdl90.Report:
    """All that a fix alone can say. A coarse one is marked by its accuracy and its name."""
    return gdl90.Report(
        latitude_deg=fix.latitude_deg,
        longitude_deg=fix.longitude_deg,
        pressure_altitude_ft=fix.pressure_altitude_ft,
        nic=0 if fix.is_coarse else min(fix.nac_p, _USUAL_NIC),
        nac_p=fix.nac_p,
        speed_kt=fix.speed_kt,
        vertical_rate_fpm=fix.climb_fpm,
        direction_deg=fix.track_deg,
        call_sign="COARSE" if fix.is_coarse else "",
    )


def _identified(fix: Fix, picture: Picture, now_ns: int) -> gdl90.Report:
    """With what is known of our own aircraft. A height by GNSS never passes for a pressure altitude."""
    address, call_sign = picture.identity()
    report = own_report(fix)._replace(
        address=_NO_ADDRESS if address is None else address,
        qualifier=Qualifier.ADSB_SELF_ASSIGNED if address is None else Qualifier.ADSB_ICAO,
        call_sign=call_sign or "",
        airborne=fix.speed_kt is None or fix.speed_kt >= FLYING_KT,
    )
    excess_ft = picture.own_excess_ft(now_ns)
    if fix.pressure_altitude_ft is None and fix.height_ft is not None and excess_ft is not None:
        return report._replace(pressure_altitude_ft=fix.height_ft - excess_ft)
    return report


def _traffic(picture: Picture, fix: Fix | None, now_ns: int, zone: AlertZone) -> list[bytes]:
    """The alerts first, and then the nearest, in case the tablet cannot take them all."""
    excess_ft = picture.excess_ft(fix, now_ns) if fix else None
    ranked = []
    for target, links in picture.contacts():
        report = gdl90.target_report(target, now_ns)
        if report is None or (report.latitude_deg is None and "uat" not in links):  # a bare transponder
            continue
        distance_m, alert = math.inf, False
        if fix and report.latitude_deg is not None and report.longitude_deg is not None:
            distance_m = abs(offset_m(*fix.coordinates, report.latitude_deg, report.longitude_deg))
            height = height_above(target, fix, excess_ft)
            alert = report.airborne and zone.holds(distance_m, height.above_ft if height else None)
        ranked.append((not alert, distance_m, gdl90.traffic(report, alert=alert)))
    return [frame for *_, frame in sorted(ranked, key=lambda each: each[:2])]
