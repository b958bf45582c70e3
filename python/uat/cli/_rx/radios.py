"""Samples from a radio, which is watched for silence and overruns."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Mapping

from ..._errors import SourceError
from ...outputs import Hub
from .. import _radio_options
from .._command import Stop, log
from .._radio_watch import watching
from .gain import GainLoop
from .samples import SampleSource

_RADIO_REST_S = 0.016  # a radio's pieces are small, where a pipe's have been gathered already


class RadioSource(SampleSource):
    def __init__(self, args: argparse.Namespace) -> None:
        device = self._radio = _radio_options.open_radio(args)
        streams = [(device.block, channel) for channel in range(device.antennas)]
        super().__init__(args, streams, device.format, device.sample_rate, device.centre_hz)
        self.live, self._eight_bit = device.live, device.eight_bit
        self._time_source = "radio" if device.clock else "system" if device.live else "stream"
        if device.live:
            self._patience_s, self._rest_s = 2.0, 0 if device.gathers else _RADIO_REST_S

    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        super().connect(hub, stop, present_time)
        control = self._radio.gain_control
        self._gain_loop = GainLoop(control, self._eight_bit, hub) if control else None

    def run(self, each_second: Callable[[], None]) -> None:
        self._gaps, self._gaps_logged_at = 0.0, 0.0

        def watch() -> None:
            each_second()
            if self.live:
                check_silence()
                self._watch()
            if self._gain_loop:
                self._gain_loop.each_second()

        with watching(self.seconds) as check_silence:
            super().run(watch)
        if not self._radio.is_file:
            raise SourceError("the radio stopped delivering samples")

    def statistics(self) -> Mapping[str, float]:
        gain_db = self._gain_loop.gain_db if self._gain_loop else self._radio.gain_db
        return {**super().statistics(), **({} if gain_db is None else {"gain_db": gain_db})}

    def _watch(self) -> None:
        now, gaps = time.monotonic(), self.statistics()["gaps"]
        if gaps > self._gaps and now - self._gaps_logged_at > 15:
            log.warning("samples were lost in an overrun (%d so far); reception goes on", gaps)
            self._gaps, self._gaps_logged_at = gaps, now
        if self._radio.clock:
            self._radio.clock.maintain()
