"""Samples from a recording or a pipe."""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from ..._errors import SettingsError
from ...message import Message
from ...outputs import Hub
from ...recordings._band import check_coverage
from ...recordings._captures import Timeline
from ...recordings._contents import Settings
from ...recordings._data import File, Pipe
from ...recordings._encodings import encoding_named
from ...recordings._input import Input
from ...recordings._open import open_input, open_origin, reopened
from ...recordings._sigmf import DATA, META, sigmf_base
from .._command import Stop, log
from .reading import Misread, Reading
from .source import Source


class FileSource(Source):
    """``--file`` or ``--stdin``. A pipe may be idle, so it is looked into only once the outputs are open."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self._flags = Settings(
            args.format and encoding_named(args.format), args.sample_rate, args.centre_frequency
        )
        names = ["-" if args.stdin else args.file, *([] if args.second_file is None else [args.second_file])]
        self._labels = ["standard input" if name == "-" else name for name in names]
        self._origins = [
            open_origin(label, None if name == "-" else Path(name))
            for label, name in zip(self._labels, names, strict=True)
        ]
        self._pipes = [origin for origin in self._origins if isinstance(origin, Pipe)]
        self.live = (
            True if args.live else None if self._pipes or (args.file_throttle and args.file) else False
        )
        self._inputs: list[Input] = []
        self._reading: Reading | None = None
        if self._pipes:
            self._check_pipes()
        else:
            self._open()

    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        self._hub, self._stop, self._present_time = hub, stop, present_time
        self._dating: Callable[[Sequence[Message]], Sequence[Message]] | None = None
        if self._reading:
            self._connect(self._reading)

    def run(self, each_second: Callable[[], None]) -> None:
        reading = self._reading or self._await_pipes(each_second)
        try:
            reading.run(each_second)
        except Misread as misread:
            reading.disconnect(self._hub)
            self._stop.resume()
            self._inputs = [reopened(opened, misread.settings) for opened in self._inputs]
            reading = self._reading = Reading(self._args, self._inputs, self.live, may_begin_again=False)
            self._connect(reading)
            reading.run(each_second)

    def statistics(self) -> Mapping[str, float]:
        return self._reading.statistics() if self._reading else {"samples": 0}

    def noise_spectrum(self) -> Mapping[str, Sequence[float]]:
        return self._reading.noise_spectrum() if self._reading else {}

    def seconds(self) -> float:
        return self._reading.seconds() if self._reading else 0

    def progress(self) -> float | None:
        return self._reading.progress() if self._reading else None

    def _check_pipes(self) -> None:
        """Refuse at once what can be refused without a sample."""
        encoding, rate, centre_hz = self._flags
        if rate and centre_hz:
            check_coverage(self._labels[0], rate, centre_hz)
        if (
            not encoding and len(self._origins) > 1
        ):  # their one writer would stall while we searched the first
            raise SettingsError("two antennas on pipes need --format CU8, CS8, CS16H or CF32H")
        if not encoding and os.isatty(self._pipes[0].descriptor):
            raise SettingsError(f"{self._labels[0]} is a terminal: pipe samples to it, or use --file")

    def _await_pipes(self, each_second: Callable[[], None]) -> Reading:
        due = time.monotonic() + 1

        def on_idle() -> None:
            nonlocal due
            self._stop.check()
            if time.monotonic() >= due:
                due = time.monotonic() + 1
                each_second()

        for pipe in self._pipes:
            pipe.on_idle = on_idle
        reading = self._open()
        self._connect(reading)
        return reading

    def _open(self) -> Reading:
        args = self._args
        may_search = not args.live and not (self._pipes and len(self._origins) > 1)
        first = open_input(self._labels[0], self._origins[0], self._flags, may_search=may_search)
        self._inputs = [first]
        for label, origin in zip(self._labels[1:], self._origins[1:], strict=True):
            self._inputs.append(open_input(label, origin, self._flags, like=first.settings))
        _check_together(self._inputs)
        if args.record:
            _check_not_overwritten(
                args.record, [*self._origins, *(each.samples.origin for each in self._inputs)]
            )
        if args.start_time == "recorded" and first.timeline.start_ns is None:
            raise SettingsError(f"{first.label} does not say when it was recorded: give --start-time a date")
        self._reading = Reading(args, self._inputs, self.live, may_begin_again=not self._pipes)
        return self._reading

    def _connect(self, reading: Reading) -> None:
        timeline, start = self._inputs[0].timeline, self._args.start_time
        if self._dating:
            self._hub.stages.remove(self._dating)
        if start is not None:
            start_ns = (timeline.start_ns or 0) if start == "recorded" else start
            self._dating = partial(_dated, start_ns, timeline)
            self._hub.stages.insert(0, self._dating)
        reading.connect(self._hub, self._stop, self._present_time)


def _dated(start_ns: int, timeline: Timeline, messages: Sequence[Message]) -> list[Message]:
    return [
        m._replace(time_ns=max(start_ns + timeline.elapsed_ns(m.stream_ns or 0), 0), time_source="log")
        for m in messages
    ]


def _check_together(inputs: Sequence[Input]) -> None:
    if len({(each.format, each.sample_rate, each.centre_hz) for each in inputs}) > 1:
        raise SettingsError("the two files must have the same format, sample rate and centre frequency")
    if sum(each.channels for each in inputs) > 2:
        raise SettingsError("the two files must have one channel each")
    if len({each.samples.size // each.frame_size for each in inputs if each.samples.size}) > 1:
        log.warning("the two files differ in length, so reception ends with the shorter")


def _check_not_overwritten(record: str, origins: Sequence[File | Pipe]) -> None:
    for target in (Path(sigmf_base(Path(record)) + suffix) for suffix in (DATA, META)):
        if target.exists() and any(os.path.samestat(target.stat(), os.fstat(o.descriptor)) for o in origins):
            raise SettingsError(f"--record would overwrite {target}, which is being read")
