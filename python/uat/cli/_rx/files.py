"""Samples from a recording or a pipe."""

from __future__ import annotations

import argparse
import contextlib
import os
import stat
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ... import _native, recordings
from ..._errors import SettingsError, SourceError
from ...message import Message
from ...outputs import Hub
from ...recordings._hints import diagnose, diagnose_levels
from ...recordings._samples import check_band
from ...recordings._sigmf import DATA, sigmf_base
from .._command import Stop, log
from .samples import SampleSource

_IMPLAUSIBLE_NOISE_DBFS = -10  # strong messages get through even in the wrong format


class PipeSource(SampleSource):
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


class FileSource(SampleSource):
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
