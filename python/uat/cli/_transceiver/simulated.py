"""The unit as one of a scenario's aircraft, on a simulated radio."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import time
from collections import deque
from collections.abc import Callable, Mapping
from datetime import UTC, datetime

from ... import feeds, recordings, simulation
from ...airborne import _position as position
from ...airborne._simulated_radio import SimulatedRadio
from ...airborne._unit import Unit
from ...message import SECOND_NS
from ...outputs import Hub
from ...position import Fix
from ...simulation._scenario import Aircraft, Receiver
from ...simulation._scenario_file import LONGEST_S
from ...simulation._sensors import Sensors
from .. import _duplex_options
from .._command import BAD_CONFIGURATION, BAD_USAGE, CommandError, Stop, log
from .._rx.source import Source
from .panel import Panel

_FIXES_KEPT = 64
_FULL_SCALE_DBM = -45
_DEFAULT_SCENARIO = """
version = 1
start = {now:%Y-%m-%dT%H:%M:%SZ}
duration_s = {duration_s}
aircraft = [
    {{ address = "F00001", call_sign = "TEST1", latitude = 37.5, longitude = -122.3, {level_flight} }},
    {{ address = "F00002", call_sign = "TEST2", latitude = 37.55, longitude = -122.25, {level_flight} }},
]
[[station]]
latitude = 37.6
longitude = -122.1
text = ["METAR KSFO {now:%d%H%M}Z 28014KT 10SM FEW025 16/09 A3002"]
"""


class SimulatedSource(Source):
    """A position feed replaces what the aircraft's sensors say, but not where its antennas are."""

    def __init__(self, args: argparse.Namespace, panel: Panel, feed: feeds.PositionFeed | None) -> None:
        _duplex_options.open_usrp(args)  # which refuses a radio's options without one
        if args.fast and feed and not feed.is_file:
            raise CommandError("with --fast, --nmea needs a regular file", BAD_USAGE)
        self.live = not args.fast
        self._panel, self._feed, self._standby = panel, feed, args.standby
        self._fixes: deque[Fix] = deque(maxlen=_FIXES_KEPT)
        self._recorded = feed.recorded() if feed else iter(())
        self._next_fix = next(self._recorded, None)
        try:
            self._set_up(args)
        except ValueError as error:
            raise CommandError(str(error), BAD_CONFIGURATION) from None

    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        self._hub, self._stop = hub, stop
        self._panel.connect(hub, self._unit)
        log.info("the channel is simulated, and nothing is transmitted")

    def run(self, each_second: Callable[[], None]) -> None:
        began, ticks = time.monotonic(), 0
        with contextlib.ExitStack() as running:
            if self._feed and not self._feed.is_file:
                self._feed.listeners.append(self._fixes.append)
                running.enter_context(self._feed)
            for step in self._radio.run(self._scenario.duration_s, simulation.arrivals(self._scenario)):
                if self._stop.wait(max(began + self.seconds() - time.monotonic(), 0) if self.live else 0):
                    break
                self._panel.show(step, self.seconds())
                if step.reports:
                    self._hub.write(step.reports)
                self._take_fixes()
                if self.seconds() >= ticks + 1:
                    ticks += 1
                    each_second()
        self._stop.check()

    def statistics(self) -> Mapping[str, float]:
        return self._unit.statistics()

    def seconds(self) -> float:
        return self._radio.elapsed_s

    def _set_up(self, args: argparse.Namespace) -> None:
        scenario = simulation.load_scenario(args.scenario) if args.scenario else _default_scenario()
        own = _own_aircraft(scenario, args.settings.get("address"))
        rate = args.sample_rate or recordings.DEFAULT_RATE
        self._unit = Unit(vars(own.installation) | args.settings, rate, diversity=args.diversity)
        flown = dataclasses.replace(own, settings={**own.settings, **args.inputs})
        self._sensors = Sensors(flown, scenario.start_ns, self._unit.aircraft)
        self._unit.aircraft.hold(**{"utc_coupled": False} | args.inputs)

        # It stays among the aircraft, so that a station names it as a client.
        installation = self._unit.aircraft.builder.installation
        silent = dataclasses.replace(own, installation=installation, settings={"silent": True}, events=())
        self._scenario = dataclasses.replace(
            scenario,
            duration_s=args.duration or scenario.duration_s,
            aircraft=tuple(silent if each is own else each for each in scenario.aircraft),
            receivers=(Receiver("transceiver", own.route, clock_ppm=own.signal.clock_ppm),),
        )
        channel = simulation.front_end(self._scenario, sample_rate=rate, full_scale_dbm=_FULL_SCALE_DBM)
        self._radio = SimulatedRadio(self._unit, channel, scenario.start_ns, args.fault)
        self._radio.each_second.append(self._sense)

    def _sense(self, time_ns: int) -> None:
        readings, conditions = self._sensors.read(time_ns), self._sensors.conditions
        self._radio.has_utc = conditions["utc_coupled"]
        self._unit.standby = self._standby or conditions["silent"]
        if not self._feed:
            self._hub.move(position.fix_of(readings) if self._radio.locate(time_ns, readings) else Fix())

    def _take_fixes(self) -> None:
        while self._next_fix and self._next_fix[0] <= self.seconds() * SECOND_NS:
            self._fixes.append(self._next_fix[1])
            self._next_fix = next(self._recorded, None)
        while self._fixes:
            fix = self._fixes.popleft()._replace(time_ns=None)  # its date is not the scenario's
            self._hub.move(fix if self._radio.locate(None, position.inputs_of(fix)) else Fix())


def _default_scenario() -> simulation.Scenario:
    level_flight = "altitude_ft = 4500, speed_kt = 110, track_deg = 90"
    text = _DEFAULT_SCENARIO.format(now=datetime.now(UTC), duration_s=LONGEST_S, level_flight=level_flight)
    return simulation.parse_scenario(text)


def _own_aircraft(scenario: simulation.Scenario, address: int | None) -> Aircraft:
    direct = [each for each in scenario.aircraft if each.relay is None]
    if not direct:
        raise ValueError("the scenario has no aircraft that sends for itself, so none to be the transceiver")
    return next((each for each in direct if each.installation.address == address), direct[0])
