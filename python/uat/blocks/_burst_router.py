"""The part of ``usrp`` that stands between the modulator and the radio."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..message import SECOND_NS
from ..radio._duplex import LENGTH_TAG, Duplex
from ..radio._usrp_pins import MOST_LEAD_NS
from ._base import note_malformed

_LEAST_LEAD_NS = 2_000_000  # a burst needs this long to reach the radio


class BurstRouter(gr.basic_block):
    """Moves each burst ahead by the radio's delay, puts it on its antenna's channel, and moves the pins.

    Args:
        two_ports: whether the bottom antenna has channel 1. A channel that is not in use sends zeros.
        on_late: is called for each burst that is dropped because of its time.
    """

    def __init__(self, duplex: Duplex, two_ports: bool, on_late: Callable[[], None]) -> None:
        super().__init__("usrp", [np.complex64, np.int8], [np.complex64] * duplex.sink_channels)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.malformed = 0
        self._duplex, self._two_ports, self._on_late = duplex, two_ports, on_late
        self._length = self._done = self._start_ns = 0
        self._antenna = "top"
        self._is_passing = self._is_suppressing = False

    def forecast(self, _: int, inputs: int) -> list[int]:
        return [1] * inputs

    def general_work(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> int:
        available = min(map(len, inputs))
        if self._done == self._length:
            self._begin(available)
        count = min(self._length - self._done, available, len(outputs[0]))
        if self._is_passing:
            used = int(self._two_ports and self._antenna == "bottom")
            for channel, output in enumerate(outputs):
                output[:count] = inputs[0][:count] if channel == used else 0
            self._follow(inputs[1][:count] != 0)
        self._done += count
        self.consume_each(count)
        return count if self._is_passing else 0

    def _begin(self, available: int) -> None:
        tags = {str(tag.key): tag.value for tag in self.get_tags_in_window(0, 0, 1)}
        self._done, self._is_passing = 0, False
        if LENGTH_TAG not in tags or "tx_time" not in tags:
            self._length = pmt.to_long(tags[LENGTH_TAG]) if LENGTH_TAG in tags else available
            self.malformed += 1
            note_malformed(self.name(), self.malformed, f"a burst needs the tags tx_time and {LENGTH_TAG}")
            return
        seconds, fraction = pmt.to_python(tags["tx_time"])
        self._start_ns = seconds * SECOND_NS + round(fraction * 1e9)
        self._length = pmt.to_long(tags[LENGTH_TAG])
        self._antenna = "bottom" if str(tags.get("antenna")) == "bottom" else "top"
        clock = self._duplex.clock
        self._is_passing = _LEAST_LEAD_NS < self._start_ns - clock.now_ns() < MOST_LEAD_NS
        if not self._is_passing:
            self._on_late()
            return
        time = clock.time_spec(self._start_ns - self._duplex.transmit_delay_ns)
        pair = pmt.make_tuple(pmt.from_uint64(time.get_full_secs()), pmt.from_double(time.get_frac_secs()))
        for key, value in (("tx_time", pair), (LENGTH_TAG, tags[LENGTH_TAG])):
            self.add_item_tag(0, self.nitems_written(0), pmt.intern(key), value)

    def _follow(self, suppression: Any) -> None:
        for edge in np.flatnonzero(np.diff(suppression, prepend=self._is_suppressing)):
            self._is_suppressing = not self._is_suppressing
            time_ns = self._start_ns + round((self._done + int(edge)) * 1e9 / self._duplex.radio.sample_rate)
            if self._is_suppressing:
                self._duplex.pins.begin_burst(self._antenna, time_ns)
            else:
                self._duplex.pins.end_burst(time_ns)
