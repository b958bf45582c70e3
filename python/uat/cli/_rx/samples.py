"""Sources of samples, each run through a flowgraph: source, ``receiver``, and one block for all outputs."""

from __future__ import annotations

import argparse
import contextlib
import os
import stat
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from gnuradio import gr

from ... import _native, recordings
from ..._errors import SettingsError, SourceError
from ...blocks._feed import HubFeed, SampleTap
from ...message import Message
from ...outputs import Hub
from ...outputs._recorder import RecorderOutput
from ...recordings._hints import diagnose, diagnose_levels
from ...recordings._samples import check_band
from ...recordings._sigmf import DATA, sigmf_base
from .. import _radio_options
from .._command import Stop, log, run_flowgraph
from .source import Source

_IMPLAUSIBLE_NOISE_DBFS = -10  # strong messages get through even in the wrong format
_SILENCE_S = 5
_RADIO_REST_S = 0.016  # a radio's pieces are small, where a pipe's have been gathered already


def open_samples(args: argparse.Namespace) -> Source:
    """Open the file, pipe or radio that the command line names."""
    if _radio_options.chosen(args):
        return _RadioSource(args)
    return _PipeSource(args) if args.stdin else _FileSource(args)


class _SampleSource(Source):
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
        )
        self._feed = HubFeed("outputs", hub, rest_s=self._rest_s)
        self._feed.on_error = stop.request
        self._graph.msg_connect(self._receiver, "pdus", self._feed, "pdus")
        streams = [self._swapped(stream) for stream in self._streams] if self._args.swap_iq else self._streams
        readers = [self._receiver, *([self._recorder(hub)] if self._args.record else [])]
        for reader in readers:
            for port, stream in enumerate(streams):
                self._graph.connect(stream, (reader, port))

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


class _PipeSource(_SampleSource):
    _time_source = "system"

    def __init__(self, args: argparse.Namespace) -> None:
        if args.format is None:
            raise SettingsError("--stdin needs --format CU8, CS8, CS16H or CF32H")
        rate, centre_hz = (
            args.sample_rate or recordings.DEFAULT_RATE,
            args.centre_frequency or recordings.CHANNEL_HZ,
        )
        check_band("standard input", rate, centre_hz)
        with _as_source_error():
            self._reader = _native.iq_source(0, args.format)
        self.live = True if args.live else False if stat.S_ISREG(os.fstat(0).st_mode) else None
        super().__init__(args, [self._reader], args.format, rate, centre_hz)

    def run(self, each_second: Callable[[], None]) -> None:
        super().run(each_second)
        _check_reader(self._reader, "standard input")
        if not self.seconds():
            log.warning("standard input was empty: it ended before the first sample")


class _FileSource(_SampleSource):
    def __init__(self, args: argparse.Namespace) -> None:
        paths = [
            "/dev/stdin" if args.file == "-" else args.file,
            *([] if args.second_file is None else [args.second_file]),
        ]
        self._recordings = [
            recordings.open_recording(path, args.format, args.sample_rate, args.centre_frequency)
            for path in paths
        ]
        first = self._recordings[0]
        _check_files(self._recordings, args.record)
        self._start_ns = first.start_ns if args.start_time == "recorded" else args.start_time
        if args.start_time and self._start_ns is None:
            raise SettingsError(f"{args.file} does not say when it was recorded: give --start-time a date")
        self.live = None if args.file_throttle or first.length is None else False
        self._readers = [_reader(recording, args.file_throttle) for recording in self._recordings]
        streams = [(reader, channel) for reader in self._readers for channel in range(first.channels)]
        super().__init__(args, streams, first.format, first.sample_rate, first.centre_hz)

    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        if self._start_ns is not None:
            hub.stages.insert(0, partial(_dated, self._start_ns))
        elif present_time and self._args.file_throttle:
            self._time_source = "system"
        super().connect(hub, stop, present_time)

    def run(self, each_second: Callable[[], None]) -> None:
        super().run(each_second)
        for reader, recording in zip(self._readers, self._recordings, strict=True):
            _check_reader(reader, str(recording.path))
        figures, recording = self.statistics(), self._recordings[0]
        if not any(figures[f"{kind}_messages"] for kind in ("basic", "long", "uplink")):
            hint = diagnose(recording, self._args.swap_iq)
            log.warning(
                "%s: no messages in %.3g s%s", self._args.file, self.seconds(), f"; {hint}" if hint else ""
            )
        elif figures["noise_dbfs"] > _IMPLAUSIBLE_NOISE_DBFS and (hint := diagnose_levels(recording)):
            log.warning("%s: messages may have been missed; %s", self._args.file, hint)

    def progress(self) -> float | None:
        first = self._recordings[0]
        return first.length and min(self.statistics()["samples"] * first.frame_size / first.length, 1)


class _RadioSource(_SampleSource):
    def __init__(self, args: argparse.Namespace) -> None:
        device = self._radio = _radio_options.open_radio(args)
        streams = [(device.block, channel) for channel in range(device.antennas)]
        super().__init__(args, streams, device.format, device.sample_rate, device.centre_hz)
        self.live, self._eight_bit = device.live, device.eight_bit
        self._time_source = "radio" if device.timed else "system" if device.live else "stream"
        if device.live:
            self._patience_s, self._rest_s = 2.0, 0 if device.gathers else _RADIO_REST_S

    def run(self, each_second: Callable[[], None]) -> None:
        self._received_s, self._received_at = 0.0, time.monotonic()
        self._gaps, self._gaps_logged_at = 0.0, 0.0

        def watch() -> None:
            each_second()
            if self.live:
                self._watch()

        try:
            super().run(watch)
        except RuntimeError as error:  # from the driver
            raise SourceError(f"the radio failed: {' '.join(str(error).split())}") from None
        if not self._radio.is_file:
            raise SourceError("the radio stopped delivering samples")

    def _watch(self) -> None:
        now, gaps = time.monotonic(), self.statistics()["gaps"]
        if self.seconds() > self._received_s:
            self._received_s, self._received_at = self.seconds(), now
        elif now - self._received_at > _SILENCE_S - 0.5:
            raise SourceError(f"the radio stopped delivering: no samples for {_SILENCE_S} s")
        if gaps > self._gaps and now - self._gaps_logged_at > 15:
            log.warning("samples were lost in an overrun (%d so far); reception goes on", gaps)
            self._gaps, self._gaps_logged_at = gaps, now
        self._radio.maintain()


def _dated(start_ns: int, messages: Sequence[Message]) -> list[Message]:
    return [m._replace(time_ns=start_ns + (m.stream_ns or 0), time_source="log") for m in messages]


def _reader(recording: recordings.Recording, throttle: bool) -> Any:
    with _as_source_error():
        return _native.iq_source(
            str(recording.path),
            recording.format,
            offset=recording.offset,
            length=-1 if recording.length is None else recording.length,
            throttle_rate=recording.sample_rate if throttle else 0,
            channels=recording.channels,
        )


def _check_files(recordings: Sequence[recordings.Recording], record: str | None) -> None:
    if len({(r.format, r.sample_rate, r.centre_hz) for r in recordings}) > 1:
        raise SettingsError("the two files must have the same format, sample rate and centre frequency")
    if sum(recording.channels for recording in recordings) > 2:
        raise SettingsError("the two files must have one channel each")
    if len({recording.length for recording in recordings}) > 1:
        log.warning("the two files differ in length, so reception ends with the shorter")
    target = Path(sigmf_base(Path(record or "")) + DATA)
    if record and target.exists() and any(target.samefile(recording.path) for recording in recordings):
        raise SettingsError(f"--record would overwrite {target}, which is being read")


def _check_reader(reader: Any, name: str) -> None:
    if error := reader.error():
        raise SourceError(error)
    if leftover := reader.statistics()["leftover_bytes"]:
        log.warning("%s ends in part of a sample: ignored the last %d byte(s)", name, leftover)


@contextlib.contextmanager
def _as_source_error() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, ValueError) as error:
        raise SourceError(str(error)) from None
