"""The way from transmitter to receiver in a loopback: a simulated channel, or two radios and a cable."""

from __future__ import annotations

import contextlib
import itertools
import logging
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol

import numpy as np

from .. import recordings
from .._errors import one_line
from .._flowgraph import running
from ..message import Message
from ..radio._drivers import open_radio
from ..radio._sink import SinkSettings, open_sink, play, quiet_gains
from ..radio._tuning import GainControl, RadioSettings
from ..simulation import Arrival, Channel
from ._devices import FLOAT_FULL_SCALE_DBM, DeviceError, OwnReceiver
from ._round_trip import RoundTrip
from ._standard import SENSITIVITY_DBM, THERMAL_NOISE_PER_BIT_DBM
from ._stimulus import random_payload

_OSMOSDR_TRANSMIT_RATE = 4e6
_HEADROOM_DB = 1
_DIGITAL_RANGE_DB = 60  # a weaker burst would drown in the converter's steps and the oscillator's leak
_PAUSE_NS = 200_000_000
_PATIENCE_S = 10
_PROBE_PATIENCE_S = 1  # at a gain that may well be too low
_POLLS_PER_S = 20
_ENOUGH_DBM = -75  # for a full-scale burst


class Link(Protocol):
    @property
    def description(self) -> str: ...

    @property
    def strongest_dbm(self) -> float: ...

    @property
    def shares_a_clock(self) -> bool:
        """Whether times of receipt count from the same instant, and at the same rate, as those sent."""

    def exchange(self, arrivals: Sequence[Arrival]) -> list[Message]:
        """Send the bursts so that they reach the receiver at those levels, and give what it decodes."""


@dataclass(frozen=True)
class SimulatedLink:
    sample_rate: float = recordings.DEFAULT_RATE
    noise_figure_db: float = 5
    clock_ppm: float = 0
    seed: int = 0
    strongest_dbm = FLOAT_FULL_SCALE_DBM

    @property
    def description(self) -> str:
        return f"Simulated channel: noise figure {self.noise_figure_db:g} dB, clock {self.clock_ppm:+g} ppm"

    @property
    def shares_a_clock(self) -> bool:
        return not self.clock_ppm

    def exchange(self, arrivals: Sequence[Arrival]) -> list[Message]:
        channel = Channel(
            self.sample_rate, self.strongest_dbm, self.noise_figure_db, self.clock_ppm, self.seed
        )
        return OwnReceiver().listen(channel.render(arrivals), self.sample_rate).messages


@dataclass(frozen=True)
class Cable:
    """Two radios, or the two halves of one, that the user has said are joined by a cable."""

    driver: Literal["uhd", "osmosdr"]
    transmitter: str
    receiver: str

    @classmethod
    def parse(cls, text: str) -> Cable:
        """``uhd``, ``uhd:ARGS``, ``uhd:TX_ARGS+RX_ARGS`` or ``osmosdr:TX_ARGS+RX_ARGS``."""
        driver, _, devices = text.partition(":")
        transmitter, plus, receiver = devices.partition("+")
        if driver == "uhd":
            return cls("uhd", transmitter, receiver if plus else transmitter)
        if driver == "osmosdr" and transmitter and receiver:
            return cls("osmosdr", transmitter, receiver)
        raise ValueError(f"{text!r} is not uhd, uhd:ARGS or a pair such as osmosdr:hackrf=0+rtl=0")


class CableLink:
    """Levels are set digitally, down from ``reference_dbm``, at which a full-scale burst arrives.

    ``inbox`` holds what the receiver has decoded, and ``samples`` says how much it has been given.
    """

    shares_a_clock = False

    def __init__(
        self,
        sink: Any,
        sample_rate: float,
        inbox: Any,
        samples: Callable[[], float],
        reference_dbm: float = 0,
        round_trip: RoundTrip | None = None,
    ) -> None:
        self._sink, self._sample_rate, self._inbox, self._samples = sink, sample_rate, inbox, samples
        self._rng = np.random.default_rng()
        self._stale: set[bytes] = set()
        self._round_trip = round_trip
        self.reference_dbm = reference_dbm
        self._gain = self._premise = ""

    @property
    def description(self) -> str:
        level = f"Cable, full scale arriving at {self.reference_dbm:.1f} dBm{self._gain}{self._premise}"
        return f"{level}\n{self._round_trip.describe()}" if self._round_trip else level

    @property
    def strongest_dbm(self) -> float:
        return self.reference_dbm - _HEADROOM_DB

    def exchange(self, arrivals: Sequence[Arrival], patience_s: int = _PATIENCE_S) -> list[Message]:
        from .. import pdu

        # A last few bursts, of which one should be easy to hear, tell when everything has come through.
        markers = [
            Arrival(
                random_payload(self._rng, "long"),
                arrivals[-1].time_ns + 1e7 * (1 + step),
                self.strongest_dbm - 15 * step,
            )
            for step in range(3)
        ]
        sent = [replace(each, time_ns=each.time_ns + _PAUSE_NS) for each in (*arrivals, *markers)]
        first, awaited = self._inbox.num_messages(), {marker.payload for marker in markers}
        channel = Channel(self._sample_rate, self.reference_dbm, noise_figure_db=None)
        if self._round_trip:
            self._round_trip.time_next_stream()
        play(channel.render(sent, (sent[-1].time_ns + _PAUSE_NS) / 1e9), self._sink)

        messages: list[Message] = []
        counts: list[float] = []
        while not any(each.payload in awaited for each in messages):
            if len(counts) == patience_s * _POLLS_PER_S:
                if patience_s == _PATIENCE_S and counts[len(counts) // 2] == counts[-1]:
                    raise DeviceError("the receiving radio has stopped delivering samples")
                break
            time.sleep(1 / _POLLS_PER_S)
            counts.append(self._samples())
            waiting = range(first + len(messages), self._inbox.num_messages())
            messages += [pdu.to_message(self._inbox.get_message(number)) for number in waiting]
        if self._round_trip:
            self._round_trip.measure(sent, messages)
        self._stale |= awaited
        return [message for message in messages if message.payload not in self._stale]

    def calibrate(self, noise_figure_db: float, gains: GainControl | None = None) -> None:
        """Work out the reference, at the first of the transmitter's gains that is enough, or at the last."""
        self._premise = f" if the receiver's noise figure is {noise_figure_db:g} dB"
        if gains:
            for gain_db in gains.gains_db:
                gains.set(gain_db)
                is_last = gain_db == gains.gains_db[-1]
                level_dbm = self._probe(noise_figure_db, _PATIENCE_S if is_last else _PROBE_PATIENCE_S)
                if level_dbm is not None and level_dbm >= _ENOUGH_DBM:
                    break
            self._gain = f" with --tx-gain {gain_db:g}"
        else:
            level_dbm = self._probe(noise_figure_db, _PATIENCE_S)
        if level_dbm is None:
            raise DeviceError(
                f"nothing came back{self._gain}: check the cable, then raise --tx-gain in small steps"
            )
        self.reference_dbm = level_dbm

    def _probe(self, noise_figure_db: float, patience_s: int) -> float | None:
        """The level of a full-scale burst, from how far bursts stand above the receiver's noise."""
        levels = itertools.product(range(-_HEADROOM_DB, -_DIGITAL_RANGE_DB, -4), range(5))
        probes = [
            Arrival(random_payload(self._rng, "long"), 1e6 * number, level_dbfs)
            for number, (level_dbfs, _) in enumerate(levels)
        ]
        sent_dbfs = {probe.payload: probe.level_dbm for probe in probes}
        heard = [each for each in self.exchange(probes, patience_s) if each.payload in sent_dbfs]
        self._stale.update(sent_dbfs)  # some may yet come through
        if not heard:
            return None
        # Far above the noise, the estimate of Eb/N0 shows only the radios' own distortion.
        weakest = sorted(heard, key=lambda message: sent_dbfs[message.payload])[5:25] or heard
        full_scale_db = statistics.median((each.ebn0_db or 0) - sent_dbfs[each.payload] for each in weakest)
        return full_scale_db + noise_figure_db + THERMAL_NOISE_PER_BIT_DBM

    def check_range(self) -> None:
        """The levels of the standard's limits must be within reach."""
        arriving = f"a full-scale burst arrives at {self.reference_dbm:.0f} dBm{self._gain}"
        if self.strongest_dbm < -90:
            raise DeviceError(f"{arriving}, too weak for the sweep: raise --tx-gain or use less attenuation")
        if self.reference_dbm - _DIGITAL_RANGE_DB > min(SENSITIVITY_DBM.values()) - 15:
            raise DeviceError(f"{arriving}, too strong for the sweep: add attenuation, for -80 to -50 dBm")


@contextlib.contextmanager
def cable_link(
    cable: Cable,
    *,
    sample_rate: float | None = None,
    transmit_gain_db: float | None = None,
    receive_gain_db: float | None = None,
    reference_dbm: float | None = None,
    noise_figure_db: float = 5,
) -> Iterator[CableLink]:
    """Open both radios, and keep the receiver running.

    The transmitter is at its lowest gain unless told, but a USRP's is stepped up while it is calibrated.
    """
    from gnuradio import blocks, gr

    from .. import receiver

    settings = SinkSettings(cable.driver, cable.transmitter, on_cable=True, gain_db=transmit_gain_db)
    source = open_radio(RadioSettings(cable.driver, cable.receiver, sample_rate, gain_db=receive_gain_db))
    # The two halves of a USRP share a master clock, so a second rate could change the first.
    transmit_rate = source.sample_rate if cable.driver == "uhd" else sample_rate or _OSMOSDR_TRANSMIT_RATE
    decoder = receiver(source.sample_rate, source.format, source.channel_offset_hz)
    inbox = blocks.message_debug()
    sink = open_sink(settings, transmit_rate)
    round_trip = (
        RoundTrip(source.clock, sink) if source.clock and cable.transmitter == cable.receiver else None
    )
    link = CableLink(
        sink, transmit_rate, inbox, lambda: decoder.statistics()["samples"], reference_dbm or 0, round_trip
    )
    graph = gr.top_block("loopback")
    graph.connect(source.block, decoder)
    graph.msg_connect(decoder, "pdus", inbox, "store")
    with running(graph, _log_failure, patience_s=2):
        if reference_dbm is None:
            may_step = cable.driver == "uhd" and transmit_gain_db is None
            link.calibrate(noise_figure_db, quiet_gains(sink) if may_step else None)
        link.check_range()
        yield link


def _log_failure(error: Exception | None) -> None:
    if error:
        logging.getLogger(__name__).error("the receiving radio failed: %s", one_line(error))
