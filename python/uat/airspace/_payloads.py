"""The bytes of the messages that reach a receiver. Only samples need them."""

from __future__ import annotations

import math

import numpy as np

from .. import adsb, uplink
from ..bench._stimulus import random_payload
from ..transmit._equipment import EQUIPMENT_CLASSES
from ..transmit._installation import CATEGORIES
from ._population import CLASSES, CYCLE_S, FIRST_ADDRESS, Population, dice
from ._propagation import Air
from ._scenario import Airspace
from ._traffic import KINDS, LEG_S, PAYLOAD_TYPES, TISB_SERVICE, UPLINK_SERVICE, Sent, slot_at

_SENDERS = {
    "B2": (adsb.Qualifier.VEHICLE, CATEGORIES["service_vehicle"]),
    "B3": (adsb.Qualifier.FIXED_BEACON, CATEGORIES["point_obstacle"]),
}
_AIRCRAFT = adsb.Qualifier.ADSB_ICAO, CATEGORIES["unknown"]
_NIC, _NAC_P, _RADAR_NIC = 9, 10, 6
_DEVELOPMENTAL_FRAME, _FRAME_BYTES = 1, 422
_TARGETS_WITHIN_DEG = 0.5
_TARGET_FT = 5_000


def payloads(airspace: Airspace, population: Population, air: Air) -> list[bytes]:
    """An aircraft's messages say where it truly is. Uplinks and test messages are filled at random."""
    made, rng = [], dice(airspace, "payloads", air.second)
    for row, kind in zip(air.row.tolist(), air.kind.tolist(), strict=True):
        if row < 0:
            made.append(random_payload(rng, KINDS[kind]))
        elif air.sent.service[row] == UPLINK_SERVICE:
            made.append(_uplink(air.sent, row, rng))
        elif air.sent.service[row] == TISB_SERVICE:
            made.append(_target(air.sent, row))
        else:
            made.append(_report(population, air.sent, row, air.second))
    return made


def _report(population: Population, sent: Sent, row: int, second: int) -> bytes:
    equipment = population.equipment.item(row)
    payload_type = PAYLOAD_TYPES.item(equipment, (population.first_frame.item(row) + second) % CYCLE_S)
    qualifier, category = _SENDERS.get(CLASSES[equipment], _AIRCRAFT)
    altitude_ft, speed_kt = population.altitude_ft.item(row), population.speed_kt.item(row)
    track_deg = (population.track_deg.item(row) + 180 * (second // LEG_S)) % 360
    state = adsb.StateVector(
        sent.latitude.item(row), sent.longitude.item(row), altitude_ft, nic=_NIC, utc_coupled=True
    )
    if population.surface.item(row):
        state = state._replace(
            air_ground=adsb.AirGround.ON_GROUND,
            surface_speed_kt=speed_kt,
            surface_direction_type=adsb.DirectionType.TRUE_TRACK,
            surface_direction_deg=track_deg,
        )
    else:
        track = math.radians(track_deg)
        state = state._replace(
            north_kt=speed_kt * math.cos(track), east_kt=speed_kt * math.sin(track), vertical_rate_fpm=0
        )
    status = adsb.ModeStatus(
        category,
        f"SIM{row:05}",
        transmit_mso=sent.mso.item(row) % 64,
        nac_p=_NAC_P,
        uat_in=EQUIPMENT_CLASSES[CLASSES[equipment]].receives,
    )
    intent = adsb.TargetState(selected_altitude_ft=altitude_ft)
    return adsb.encode(
        adsb.Downlink(FIRST_ADDRESS + row, qualifier, payload_type, state, status, altitude_ft, intent)
    )


def _target(sent: Sent, row: int) -> bytes:
    """A radar track that stands somewhere near its station."""
    latitude = sent.latitude.item(row) + _TARGETS_WITHIN_DEG * math.sin(row)
    longitude = sent.longitude.item(row) + _TARGETS_WITHIN_DEG * math.sin(row * row)
    state = adsb.StateVector(
        min(max(latitude, -90), 90),
        math.remainder(longitude, 360),
        _TARGET_FT,
        nic=_RADAR_NIC,
        tisb_site_id=_site_id(sent, row),
    )
    status = adsb.ModeStatus(transmit_mso=sent.mso.item(row) % 64)
    return adsb.encode(adsb.Downlink(FIRST_ADDRESS + row, adsb.Qualifier.TISB_TRACK, 1, state, status))


def _uplink(sent: Sent, row: int, rng: np.random.Generator) -> bytes:
    frame = uplink.InformationFrame(frame_type=_DEVELOPMENTAL_FRAME, data=rng.bytes(_FRAME_BYTES))
    return uplink.encode(
        uplink.Uplink(
            sent.latitude.item(row),
            sent.longitude.item(row),
            utc_coupled=True,
            slot_id=slot_at(sent.mso.item(row)),
            tisb_site_id=_site_id(sent, row),
            frames=(frame,),
        )
    )


def _site_id(sent: Sent, row: int) -> int:
    return 1 + int(sent.sender[row]) % 15
