"""Sources of samples, each run through a flowgraph: source, ``receiver``, and one block for all outputs."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from gnuradio import gr

from ... import _native, recordings
from ..._errors import SettingsError
from ...blocks._feed import HubFeed, SampleTap
from ...outputs import Hub
from ...outputs._recorder import RecorderOutput
from .._command import Stop, log, run_flowgraph
from .source import Source


class SampleSource(Source):
    """Subclasses open their blocks and describe what comes out of them."""

    _time_source = "stream"
    _patience_s: float | None = None
    _rest_s = 0.0

    def __init__(
        self, args: argparse.Namespace, streams: list[Any], format: str, sample_rate: float, centre_hz: float
    ) -> None:
        if args.antennas and args.antennas != len(streams):
            raise SettingsError(f"--antennas is {args.antennas}, but the source has {len(streams)}")
        self._args, self._streams = args, streams
        self._format, self._sample_rate, self._centre_hz = format, sample_rate, centre_hz
        self._item_size = recordings.FORMATS[format].size
        self._eight_bit = self._item_size == 2
        self._graph = gr.top_block("uat_rx")

    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        self._stop = stop
        hub.monitor.eight_bit = self._eight_bit
        self._receiver = _native.receiver(
            sample_rate=self._sample_rate,
            format=self._format,
            channel_offset_hz=recordings.CHANNEL_HZ - self._centre_hz,
            antennas=len(self._streams),
            live=self.live is True,
            time_source=self._time_source,
            deep=self._args.deep,
        )
        self._feed = HubFeed("outputs", hub, rest_s=self._rest_s)
        self._feed.on_error = stop.request
        self._graph.msg_connect(self._receiver, "pdus", self._feed, "pdus")
        streams = [self._swapped(stream) for stream in self._streams] if self._args.swap_iq else self._streams
        readers = [self._receiver, *([self._recorder(hub)] if self._args.record else [])]
        for reader in readers:
            for port, stream in enumerate(streams):
                self._graph.connect(stream, (reader, port))

    def disconnect(self, hub: Hub) -> None:
        """Take back from the hub what `connect` gave it."""
        hub.close([output for output in hub.outputs if isinstance(output, RecorderOutput)])

    def run(self, each_second: Callable[[], None]) -> None:
        try:
            run_flowgraph(self._graph, self._stop, each_second, patience_s=self._patience_s)
        finally:
            self._feed.drain()
            if invalid := self.statistics()["invalid_samples"]:
                log.warning(
                    "%d samples were NaN, infinite or absurdly large, and were taken as zero", invalid
                )
        self._stop.check()

    def statistics(self) -> Mapping[str, float]:
        return dict(self._receiver.statistics())

    def noise_spectrum(self) -> Mapping[str, Sequence[float]]:
        return dict(self._receiver.noise_spectrum())

    def seconds(self) -> float:
        return self.statistics()["samples"] / self._sample_rate

    def _swapped(self, stream: Any) -> Any:
        from gnuradio import blocks

        swap = blocks.vector_map(self._item_size // 2, [2], [[(0, 1), (0, 0)]])
        self._graph.connect(stream, swap)
        return swap

    def _recorder(self, hub: Hub) -> SampleTap:
        channels = len(self._streams)
        writer = recordings.SigmfWriter(
            self._args.record, self._format, self._sample_rate, self._centre_hz, channels=channels
        )
        recorder = RecorderOutput(writer, hub.pace, self._sample_rate * self._item_size * channels)
        hub.outputs.append(recorder)
        self._tap = SampleTap(self._item_size, channels, recorder.write_samples, self._stop.request)
        return self._tap
