"""The unit on a USRP on a cable: a flowgraph of ``usrp``, ``transceiver`` and one block for all outputs."""

from __future__ import annotations

import argparse
import math
from collections import deque
from collections.abc import Callable, Mapping

from gnuradio import gr

from ... import feeds
from ..._errors import SourceError
from ...airborne._position import PositionInput
from ...airborne._unit import Step
from ...blocks._feed import HubFeed
from ...blocks.transceiver import transceiver
from ...outputs import Hub
from ...position import Fix
from ...transmit._equipment import DIVERSITIES, EQUIPMENT_CLASSES
from ...transmit._installation import Installation
from .. import _duplex_options
from .._command import BAD_CONFIGURATION, CommandError, Stop, log, run_flowgraph
from .._radio_watch import watching
from .._rx.source import Source
from .panel import Panel

_FIXES_KEPT = 64
_PATIENCE_S = 2


class UsrpSource(Source):
    live = True

    def __init__(self, args: argparse.Namespace, panel: Panel, feed: feeds.PositionFeed | None) -> None:
        self._panel, self._duration_s = panel, args.duration or math.inf
        self._fixes: deque[Fix] = deque(maxlen=_FIXES_KEPT)
        if feed:
            feed.listeners.append(self._fixes.append)
        diversity = _diversity(args)
        radio = _duplex_options.open_usrp(args, DIVERSITIES[diversity], args.sample_rate)
        assert radio
        self._radio = radio
        try:
            self._block = transceiver(
                self._radio.sample_rate,
                mode="bursts",
                state={"utc_coupled": False} | args.inputs,  # until the radio gives a time mark
                diversity=diversity,
                coupled=args.coupled,
                standby=args.standby,
                length_tag=self._radio.LENGTH_TAG,
                suppression=True,
                **args.settings,
            )
        except ValueError as error:
            raise CommandError(str(error), BAD_CONFIGURATION) from None
        self._core = self._block._core
        self._position = PositionInput(self._core.unit, sets_time=args.time_source != "gpsdo")
        self._seconds = 0.0

    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        self._stop, self._feed = stop, HubFeed("outputs", hub)
        self._feed.on_error = self._core.on_error = stop.request
        self._panel.connect(hub, self._core.unit)
        self._core.listeners.append(self._follow)
        graph = self._graph = gr.top_block("uat_transceiver")
        radio, block = self._radio, self._block
        for antenna in range(len(self._core.unit.receivers)):
            graph.connect((radio, antenna), (block, antenna))
        for stream in range(2):
            graph.connect((block, stream), (radio, stream))
        for port in ("switch", "status"):
            graph.msg_connect(block, port, radio, port)
        for port in ("time_marks", "async_msgs"):
            graph.msg_connect(radio, port, block, port)
        graph.msg_connect(block, "pdus", self._feed, "pdus")

    def run(self, each_second: Callable[[], None]) -> None:
        def watch() -> None:
            each_second()
            check_silence()

        try:
            with watching(self.seconds) as check_silence:
                run_flowgraph(self._graph, self._stop, watch, patience_s=_PATIENCE_S)
        finally:
            self._feed.drain()
        if self._seconds < self._duration_s:
            raise SourceError("the radio stopped delivering samples")

    def statistics(self) -> Mapping[str, float]:
        return self._block.statistics()

    def seconds(self) -> float:
        return self._seconds

    def _follow(self, step: Step) -> None:
        self._seconds = self._core.nitems_read(0) / self._radio.sample_rate
        self._panel.show(step, self._seconds)
        while self._fixes:
            self._position.take(self._fixes.popleft())
        if self._seconds >= self._duration_s:
            self._stop.request()


def _diversity(args: argparse.Namespace) -> str:
    """That of the class, as far as the radio is wired for it."""
    name = args.settings.get("equipment_class", Installation.equipment_class)
    equipment = EQUIPMENT_CLASSES[name]
    if equipment.diversity and args.antenna_switch is None:
        log.warning("class %s has two antennas, but without --antenna-switch one port stands for both", name)
    if args.diversity:
        return str(args.diversity)
    return {None: "single", "ports": "dual"}.get(args.antenna_switch, equipment.reception)
