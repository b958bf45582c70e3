"""The ``iq_source`` block for an open recording."""

from __future__ import annotations

import mmap
import os
import select
import threading
from typing import Any

import numpy as np

from ... import _native
from ..._errors import SourceError
from ...recordings._data import POLL_MS, File, Pipe
from ...recordings._encodings import Stored
from ...recordings._input import Input
from ...recordings._open import as_source_error
from .._command import log

_EXAMINED_BYTES = 16 << 20
_COPIED_BYTES = 4 << 20  # a second of an RTL-SDR


class Reader:
    """The block alone reads samples that lie as the receiver takes them. Others pass through a thread."""

    def __init__(self, opened: Input, throttle: bool) -> None:
        self.opened = opened
        samples, origin = opened.samples, opened.samples.origin
        rate, self._pump = opened.sample_rate if throttle else 0, None
        self._is_in_place = opened.is_direct and isinstance(origin, File)

        def source(descriptor: int, offset: int = 0, length: int = -1) -> Any:
            try:
                return _native.iq_source(descriptor, opened.format, offset, length, rate, opened.channels)
            except RuntimeError as error:
                raise SourceError(self._renamed(str(error))) from None

        if not opened.is_direct:
            self._pump = _Pump(opened)
            self.block = source(self._pump.outlet)
        elif isinstance(origin, Pipe):
            self.block = source(origin.descriptor)
            with as_source_error(opened.label):
                self.block._unread(origin.taken()[samples.offset :])
        else:
            os.lseek(origin.descriptor, origin.offset, os.SEEK_SET)  # it may be read a second time
            self.block = source(origin.descriptor, samples.offset or 0, samples.size or 0)
        if not self._is_in_place:
            self.block._take_copy(_COPIED_BYTES)

    def start(self) -> None:
        if self._pump:
            self._pump.start()

    def stop(self) -> None:
        if self._pump:
            self._pump.stop()

    def excerpt(self) -> Stored:
        """Some of what the block gives: a file's beginning, or what has passed since the last call."""
        if not self._is_in_place:
            return bytes(self.block._take_copy(_COPIED_BYTES))
        samples, start = self.opened.samples, self.opened.samples.offset or 0
        end = start + min(samples.size or 0, _EXAMINED_BYTES)
        page = start - start % mmap.ALLOCATIONGRANULARITY
        try:
            mapped = mmap.mmap(samples.origin.descriptor, end - page, access=mmap.ACCESS_READ, offset=page)
        except (OSError, ValueError):  # some file systems cannot, and the file may have shrunk
            with as_source_error(self.opened.label):
                return samples.read(0, _EXAMINED_BYTES)
        return np.frombuffer(mapped, np.uint8)[start - page :]

    def forget(self) -> None:
        """Say that no more excerpts will be wanted."""
        self.block._take_copy(0)

    def progress(self) -> float | None:
        origin, size = self.opened.samples.origin, self.opened.samples.size
        if size:
            return float(min(self.block.statistics()["samples"] * self.opened.frame_size / size, 1))
        return origin.progress if isinstance(origin, File) else None

    def finish(self) -> None:
        """After the last sample: warn of what was amiss, or raise what went wrong."""
        if self._pump and self._pump.error:
            raise self._pump.error
        if error := self.block.error():
            raise SourceError(self._renamed(error))
        self.opened.finish()
        leftover = self.block.statistics()["leftover_bytes"] + self.opened.leftover
        if leftover and not self.opened.samples.fault:
            log.warning(
                "%s ends in part of a sample: ignored the last %d byte(s)", self.opened.label, leftover
            )

    def _renamed(self, error: str) -> str:
        """The block knows its input only as a descriptor."""
        return f"{self.opened.label}: {error.partition(': ')[2]}"


class _Stopped(Exception):
    pass


class _Pump(threading.Thread):
    """Unpacks and converts samples into a pipe, which is all the buffer that there is."""

    def __init__(self, opened: Input) -> None:
        super().__init__(name="unpack", daemon=True)
        self._opened, self._is_stopping = opened, False
        self.error: Exception | None = None
        self.outlet, self._inlet = os.pipe()
        os.set_blocking(self._inlet, False)
        if isinstance(pipe := opened.samples.origin, Pipe):
            pipe.stop_looking_back()
            pipe.on_idle = self._give_way

    def run(self) -> None:
        room = select.poll()
        room.register(self._inlet, select.POLLOUT)
        try:
            with as_source_error(self._opened.label):
                for data in self._opened.pieces():
                    piece = memoryview(data)
                    while piece:
                        self._give_way()
                        if room.poll(POLL_MS):
                            piece = piece[os.write(self._inlet, piece) :]
        except _Stopped:
            pass
        except Exception as error:  # for the main thread to raise
            self.error = error
        finally:
            os.close(self._inlet)

    def stop(self) -> None:
        self._is_stopping = True
        self.join()
        os.close(self.outlet)

    def _give_way(self) -> None:
        if self._is_stopping:
            raise _Stopped
