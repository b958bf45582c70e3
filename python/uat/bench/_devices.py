"""Receivers that the bench can test: the module's own, and any command that prints raw lines."""

from __future__ import annotations

import contextlib
import io
import math
import os
import shlex
import signal
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO, NamedTuple, Protocol

from .. import _phy
from ..formats import raw
from ..message import Message
from ..recordings import SettingsError, encode_samples
from ._standard import BIT_RATE, THERMAL_NOISE_PER_BIT_DBM, Samples
from ._stimulus import Stimulus

FLOAT_FULL_SCALE_DBM = -4.0
"""Leaves room above the strongest signal of any procedure."""
_NOISE_DBFS = {"CU8": -30, "CS8": -30, "CS16H": -78}  # some three steps of the converter
_PATIENCE_S = 30
_PATIENCE_PER_SIGNAL_S = 20
_MOST_OUTPUT_BYTES = 1 << 28


class DeviceError(SettingsError):
    """The receiver or radio could not be run, which is no verdict on it."""


class Heard(NamedTuple):
    messages: list[Message]
    adsb_triggers: int = 0
    uplink_triggers: int = 0


class Device(Protocol):
    @property
    def takes_any_rate(self) -> bool: ...

    @property
    def counts_triggers(self) -> bool: ...

    def receive(self, stimulus: Stimulus) -> Heard: ...


def full_scale_dbm(stimulus: Stimulus, sample_format: str) -> float:
    """With integer samples the gain is set by the noise, as an operator would, and strong signals clip."""
    if sample_format not in _NOISE_DBFS:
        return FLOAT_FULL_SCALE_DBM
    bandwidth_db = 10 * math.log10(stimulus.sample_rate / BIT_RATE)
    return THERMAL_NOISE_PER_BIT_DBM + stimulus.noise_figure_db + bandwidth_db - _NOISE_DBFS[sample_format]


class OwnReceiver:
    """The class behind the ``receiver`` block and ``uat_rx.py``."""

    takes_any_rate = True
    counts_triggers = True

    def __init__(self, sample_format: str = "CF32H") -> None:
        self._format = sample_format

    def receive(self, stimulus: Stimulus) -> Heard:
        return self.listen(stimulus.render(full_scale_dbm(stimulus, self._format)), stimulus.sample_rate)

    def listen(self, chunks: Iterable[Samples], sample_rate: float) -> Heard:
        receiver = _phy.Receiver(sample_rate, self._format)
        messages = [each for chunk in chunks for each in receiver.push(encode_samples(chunk, self._format))]
        messages += receiver.finish()
        counts = receiver.statistics()
        return Heard(messages, int(counts["adsb_triggers"]), int(counts["uplink_triggers"]))


class Command:
    """A program that is run, without a shell, once for each recording.

    In its arguments ``{}`` stands for the recording, ``{rate}`` for the sample rate and ``{format}`` for
    the format. Without ``{}``, the recording is its standard input.
    """

    counts_triggers = False

    def __init__(self, template: str, sample_format: str = "CF32H") -> None:
        self._words = shlex.split(template)
        if not self._words:
            raise ValueError("the command is empty")
        self._format = sample_format
        self.takes_any_rate = "{rate}" in template

    def receive(self, stimulus: Stimulus) -> Heard:
        with tempfile.TemporaryDirectory(prefix="uat-bench-") as directory:
            recording = Path(directory, f"signal.{self._format.lower().removesuffix('h')}")
            with recording.open("wb") as file:
                for chunk in stimulus.render(full_scale_dbm(stimulus, self._format)):
                    file.write(encode_samples(chunk, self._format))
            output = self._run(recording, stimulus)
        return Heard(list(raw.read(io.BytesIO(output), lambda *_: None)))  # banners and logs are no fault

    def _run(self, recording: Path, stimulus: Stimulus) -> bytes:
        words = [
            word.replace("{rate}", f"{stimulus.sample_rate:.10g}")
            .replace("{format}", self._format)
            .replace("{}", str(recording))
            for word in self._words
        ]
        is_named = any("{}" in word for word in self._words)
        with (
            open(os.devnull if is_named else recording, "rb") as source,
            tempfile.TemporaryFile() as output,
            tempfile.TemporaryFile() as errors,
        ):
            patience_s = _PATIENCE_S + _PATIENCE_PER_SIGNAL_S * stimulus.duration_s
            if status := _execute(words, source, output, errors, patience_s):
                errors.seek(max(errors.tell() - 300, 0))
                complaint = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
                raise DeviceError(f"{words[0]} ended with status {status}: {complaint}".removesuffix(": "))
            output.seek(0)
            return output.read(_MOST_OUTPUT_BYTES)


def _execute(
    words: list[str], source: IO[bytes], output: IO[bytes], errors: IO[bytes], limit_s: float
) -> int:
    try:
        process = subprocess.Popen(words, stdin=source, stdout=output, stderr=errors, process_group=0)
    except OSError as error:
        raise DeviceError(f"cannot run {words[0]}: {error.strerror}") from None
    try:
        return process.wait(limit_s)
    except subprocess.TimeoutExpired:
        raise DeviceError(
            f"{words[0]} did not end within {limit_s:.0f} s of being given a recording"
        ) from None
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)  # with whatever it has started
        process.wait()
