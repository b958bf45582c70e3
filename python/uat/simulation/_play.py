"""Plays a scenario: what everyone transmits, and when and how strongly it reaches a receiver."""

from __future__ import annotations

import math
import random
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import adsb
from .._grid import MSOS_PER_SLOT
from ..geodesy import LIGHT_M_PER_NS
from ..message import SECOND_NS
from ..transmit._frame_builder import FrameBuilder
from ..transmit._route import Route
from ..transmit._station import MOST_TARGETS, GroundStation
from ..transmit._timing import FIRST_ADSB_MSO, Transmission
from ._channel import CARRIER_HZ, Arrival, Channel, path_loss_db
from ._scenario import Aircraft, Scenario, Signal, Station
from ._sensors import Sensors

_UPLINK_SENSITIVITY_DBM = -91
_DOPPLER_STEP_S = 0.05
_MOST_EARLY_S = 2
"""No timing error brings a burst further forward than this."""


class _Emission(NamedTuple):
    payload: bytes
    time_ns: float
    """When it truly leaves the antenna, since the scenario's start."""
    route: Route
    signal: Signal


def arrivals(scenario: Scenario, receiver: str | None = None) -> Iterator[Arrival]:
    """Every burst at a receiver (by default the first), in order of time since the scenario's start.

    Each site sees the same transmissions. If the scenario has no receiver, the bursts come as they leave
    their antennas, all at 0 dBm.
    """
    site = scenario.receiver(receiver).route if scenario.receivers or receiver else None
    waiting: list[Arrival] = []
    for elapsed_s, emissions in _emissions(scenario):
        heard = (_propagate(emission, site) for emission in emissions)
        waiting += [each for each in heard if 0 <= each.time_ns < scenario.duration_s * SECOND_NS]
        waiting.sort(key=lambda arrival: arrival.time_ns)
        settled = [each for each in waiting if each.time_ns < (elapsed_s + 1 - _MOST_EARLY_S) * SECOND_NS]
        del waiting[: len(settled)]
        yield from settled
    yield from waiting


def front_end(
    scenario: Scenario,
    receiver: str | None = None,
    sample_rate: float = 2_083_334,
    full_scale_dbm: float = -30,
) -> Channel:
    """The channel that renders a receiver's `arrivals`. Its own ``full_scale_dbm``, if it has one, wins."""
    if not (scenario.receivers or receiver):
        return Channel.ideal(sample_rate)
    site = scenario.receiver(receiver)
    return Channel(
        sample_rate,
        full_scale_dbm if site.full_scale_dbm is None else site.full_scale_dbm,
        site.noise_figure_db if site.noise else None,
        site.clock_ppm,
        seed=zlib.crc32(site.name.encode(), scenario.seed),
    )


def render(
    scenario: Scenario, receiver: str | None = None, sample_rate: float = 2_083_334
) -> Iterator[NDArray[np.complex64]]:
    """The samples that a receiver takes, in pieces. Memory does not grow with the duration."""
    return front_end(scenario, receiver, sample_rate).render(
        arrivals(scenario, receiver), scenario.duration_s
    )


def _propagate(emission: _Emission, site: Route | None) -> Arrival:
    payload, time_ns, route, signal = emission
    level_dbm, ppm = 0.0, signal.clock_ppm
    if site is not None:
        seconds = time_ns / SECOND_NS
        range_m, later_m = (
            route.at(at).place.range_m(site.at(at).place) for at in (seconds, seconds + _DOPPLER_STEP_S)
        )
        recession = (later_m - range_m) / (_DOPPLER_STEP_S * SECOND_NS * LIGHT_M_PER_NS)
        time_ns += range_m / LIGHT_M_PER_NS
        level_dbm = signal.power_dbm - path_loss_db(range_m)
        ppm -= recession * 1e6
    return Arrival(payload, time_ns, level_dbm, CARRIER_HZ * ppm * 1e-6, signal.modulation_index, ppm)


def _emissions(scenario: Scenario) -> Iterator[tuple[float, list[_Emission]]]:
    """For each UTC second, its time since the start and what is sent in it."""
    dice = random.Random(scenario.seed)
    flights = [_Flight(aircraft, scenario.start_ns) for aircraft in scenario.aircraft]
    stations = {station.name: _ground_station(station, scenario) for station in scenario.stations}

    def emit(sent: Transmission, sender: Aircraft | Station, drift_ns: float = 0.0) -> _Emission:
        signal = sender.signal
        error_ns = signal.timing_error_ns + signal.timing_jitter_ns * dice.uniform(-1, 1) + drift_ns
        return _Emission(sent.payload, sent.time_ns - scenario.start_ns + error_ns, sender.route, signal)

    end_ns = scenario.start_ns + round(scenario.duration_s * SECOND_NS)
    for second in range(scenario.start_ns // SECOND_NS, -(-end_ns // SECOND_NS)):
        emissions = []
        for flight in flights:
            aircraft = flight.aircraft
            if (sent := flight.step(second)) is None:
                continue
            if aircraft.relay is None:
                emissions.append(emit(sent, aircraft, flight.drift_ns))
            else:
                stations[aircraft.relay].relay(_as_target(sent, aircraft.service))
        for station in scenario.stations:
            transmissions = stations[station.name].build(second)
            emissions += [emit(sent, station) for sent in transmissions]
            uplinks = [sent for sent in transmissions if sent.mso < FIRST_ADSB_MSO]
            for flight in flights:
                flight.listen(station, uplinks)
        yield (second * SECOND_NS - scenario.start_ns) / SECOND_NS, emissions


def _ground_station(station: Station, scenario: Scenario) -> GroundStation:
    """If it relays traffic, its clients are the aircraft that transmit and receive on UAT."""
    place = station.route.at(0).place
    ground = GroundStation(place.latitude, place.longitude, station.channels, station.site_id)
    if not station.utc_coupled:
        ground.mark_time(0, utc_coupled=False)
    ground.repeat(station.frames, station.repeat_s)
    if any(aircraft.relay == station.name for aircraft in scenario.aircraft):
        direct = (a.installation for a in scenario.aircraft if not (a.relay or a.settings.get("anonymous")))
        clients = [(i.qualifier, i.address) for i in direct if i.equipment.receives and i.address is not None]
        ground.serve(clients[:MOST_TARGETS])
    return ground


def _as_target(sent: Transmission, service: str) -> adsb.Downlink:
    target = adsb.decode(sent.payload)
    return target._replace(qualifier=adsb.Qualifier.TISB_TRACK) if service == "tisb_track" else target


class _Flight:
    """An aircraft under way: its sensors, its crew's actions and its transmitter."""

    def __init__(self, aircraft: Aircraft, start_ns: int) -> None:
        self.aircraft = aircraft
        self.drift_ns = 0.0
        self._builder = FrameBuilder(aircraft.installation)
        self._sensors = Sensors(aircraft, start_ns, self._builder)

    def step(self, second: int) -> Transmission | None:
        readings, conditions = self._sensors.read(second * SECOND_NS), self._sensors.conditions
        # Only the place within the frame can be observed, so whole seconds of drift are dropped.
        drift_ns = self.drift_ns - self.aircraft.signal.clock_ppm * 1e-6 * SECOND_NS
        self.drift_ns = 0.0 if conditions["utc_coupled"] else math.remainder(drift_ns, SECOND_NS)
        self._builder.update(second * SECOND_NS, utc_coupled=conditions["utc_coupled"], **readings)
        return None if conditions["silent"] else self._builder.build(second)

    def listen(self, station: Station, uplinks: list[Transmission]) -> None:
        range_m = self._sensors.place.range_m(station.route.at(0).place)
        if station.signal.power_dbm - path_loss_db(range_m) >= _UPLINK_SENSITIVITY_DBM:
            late_ns = round(range_m / LIGHT_M_PER_NS - self.drift_ns)
            for sent in uplinks:
                slot = sent.mso // MSOS_PER_SLOT + 1
                self._builder.hear_uplink(sent.time_ns + late_ns, slot, station.utc_coupled)
