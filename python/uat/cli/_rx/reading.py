"""One pass through a recording or a pipe, which is examined if it gives no messages."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Callable, Sequence

from ...outputs import Hub
from ...recordings._contents import Finding, Settings
from ...recordings._encodings import Stored, encoding_named
from ...recordings._input import Input
from .._command import Stop, log
from .readers import Reader
from .samples import SampleSource

_IMPLAUSIBLE_NOISE_DBFS = -10  # strong messages get through even in the wrong format


class Misread(Exception):
    """A file has given no message, but would with `settings`, which contradict neither flag nor header."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings


class Reading(SampleSource):
    """With `may_begin_again`, `run` raises `Misread` in place of advising a flag that was not given."""

    def __init__(
        self, args: argparse.Namespace, inputs: Sequence[Input], live: bool | None, may_begin_again: bool
    ) -> None:
        first = self._input = inputs[0]
        self.live, self._may_begin_again = live, may_begin_again and first.is_direct
        self._readers = [Reader(opened, args.file_throttle and not args.stdin) for opened in inputs]
        for other in self._readers[1:]:
            other.forget()
        self._settings = first.settings._replace(
            encoding=encoding_named(first.format)
        )  # as the block gives them
        self._ticks, self._is_advised = 0, False
        streams = [(reader.block, channel) for reader in self._readers for channel in range(first.channels)]
        super().__init__(args, streams, first.format, first.sample_rate, first.centre_hz)

    def connect(self, hub: Hub, stop: Stop, present_time: bool) -> None:
        args = self._args
        if args.stdin or (present_time and args.file_throttle and args.start_time is None):
            self._time_source = "system"
        super().connect(hub, stop, present_time)

    def run(self, each_second: Callable[[], None]) -> None:
        def watch() -> None:
            self._watch()
            each_second()

        with contextlib.ExitStack() as stopping:
            for reader in self._readers:
                reader.start()
                stopping.callback(reader.stop)
            super().run(watch)
        verdict = self._verdict()
        for reader in self._readers:
            reader.finish()
        if verdict:
            log.warning("%s", verdict)

    def progress(self) -> float | None:
        return self._readers[0].progress()

    def _has_messages(self) -> bool:
        figures = self.statistics()
        return any(figures[f"{kind}_messages"] for kind in ("basic", "long", "uplink"))

    def _watch(self) -> None:
        """A live pipe has no end to wait for. It is examined ever less often, as the air may be quiet."""
        self._ticks += 1
        self._input.say_remarks()
        if self._is_advised or self._has_messages():
            self._readers[0].forget()
        elif self._ticks.bit_count() == 1 and (self._ticks == 1 or self._input.samples.is_piped):
            if advice := self._advice(self._readers[0].excerpt()):
                log.warning("%s: no messages so far; %s", self._input.label, advice)
                self._is_advised = True
            self._may_begin_again = False  # the outputs are about to hear of this pass

    def _verdict(self) -> str | None:
        """What to say at the end, if messages seem to have been missed."""
        label, has_messages = self._input.label, self._has_messages()
        if not self.seconds():
            return f"{label} was empty: it ended before the first sample"
        if has_messages and self.statistics()["noise_dbfs"] <= _IMPLAUSIBLE_NOISE_DBFS:
            return None
        excerpt = self._readers[0].excerpt()
        if has_messages:
            hint = self._levels(excerpt)
            return hint and f"{label}: messages may have been missed; {hint}"
        hint = (
            None if self._is_advised else self._advice(excerpt) or self._input.doubt or self._levels(excerpt)
        )
        return f"{label}: no messages in {self.seconds():.3g} s" + (f"; {hint}" if hint else "")

    def _advice(self, excerpt: Stored) -> str | None:
        from ...recordings._hints import advice, other_way

        used = Finding(self._settings, self._args.swap_iq)
        if not (found := other_way(excerpt, used, self._input.channels)):
            return None
        is_allowed = found == used._replace(settings=self._input.known.over(found.settings))
        if self._may_begin_again and is_allowed and not self._has_messages():  # none may come twice
            raise Misread(found.settings)
        return advice(found, used)

    def _levels(self, excerpt: Stored) -> str | None:
        from ...recordings._hints import diagnose_levels

        return diagnose_levels(excerpt, self._settings, self._input.channels) if len(excerpt) else None
