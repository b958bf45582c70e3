"""A receiver that tests itself, and radiates nothing to do so (DO-282B 2.2.13.1, 2.2.13.4)."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _phy, adsb
from ..message import SECOND_NS, Message

Samples = NDArray[np.complex64]

TEST_NS = 4_500_000
"""When in each second the test message is added to the samples: in the guard time before the uplinks."""

_TEST_PAYLOAD = adsb.encode(adsb.Downlink(0, adsb.Qualifier.RESERVED, 0, adsb.StateVector(12.3, 45.6, 7_890)))
_TEST_FRAME = _phy.encode(_TEST_PAYLOAD)
_TEST_OVER_NOISE = 10.0  # in amplitude
_LEAST_AMPLITUDE = 1e-5
_RAMP_NS = 10_000
_TEST_LASTS_NS = 300_000
_TIME_TOLERANCE_NS = 5_000
_DECODING_NS = 40_000_000
"""Of signal. The receiver holds back up to 16 ms."""
_FAILURES_IN_A_ROW = 2
"""One test may be lost to a pulse, or to a message without UTC."""
_CLIPPING_LEVEL = 0.99
_OVERLOAD_SHARE = 0.25
_STRETCHES_KEPT = 64
_SILENCE_IS_FINE_NS = 2 * SECOND_NS


class _Test(NamedTuple):
    stream_ns: int
    amplitude: float
    complaint: str | None
    """About the samples that it was added to."""


class Receiver:
    """One antenna's samples in, its messages out, by the radio's time.

    Attributes:
        failure: why the self test fails, if it does.
        passed_ns: the radio's time at the latest test that passed.
        is_broken: a provision for testing the monitor. The decoder's output is then thrown away.
    """

    def __init__(self, sample_rate: float, channel_offset_hz: float) -> None:
        self.failure: str | None = None
        self.passed_ns = 0
        self.is_broken = False
        self._decoder = _phy.Receiver(sample_rate, "CF32H", channel_offset_hz)
        self._sample_rate, self._channel_offset_hz = sample_rate, channel_offset_hz
        self._samples = 0
        self._stretches: deque[tuple[int, int]] = deque(maxlen=_STRETCHES_KEPT)
        """Where in the stream each run of samples without a gap starts, and the radio's lead on it."""
        self._test: _Test | None = None
        self._failures = 0
        self._heard_ns = -_SILENCE_IS_FINE_NS

    def push(self, samples: Samples, radio_ns: int, test_ns: int, follows_gap: bool) -> list[Message]:
        """Take samples that start at a time. The next self test is due at ``test_ns``."""
        first_ns = self._ns(self._samples)
        if follows_gap or not self._stretches:
            self._stretches.append((first_ns, radio_ns - first_ns))
        self._samples += len(samples)
        end_ns, due_ns = self._ns(self._samples), first_ns + test_ns - radio_ns
        if self._test is None and first_ns <= due_ns - _RAMP_NS < end_ns:
            self._test = self._prepare_test(samples, first_ns, due_ns)
        if self._test and first_ns < self._test.stream_ns + _TEST_LASTS_NS:
            samples = self._with_test(samples, first_ns, self._test)
        messages = self._sorted_out(self._decoder.push(samples))
        if self._test and end_ns > self._test.stream_ns + _DECODING_NS:
            self._conclude(self._test.complaint or "its test message is not decoded")
        return messages

    def finish(self) -> list[Message]:
        """End the stream, and give what was held back."""
        return self._sorted_out(self._decoder.finish())

    def set_work_limit(self, share: float) -> None:
        self._decoder.set_work_limit(share)

    def statistics(self) -> dict[str, float]:
        return self._decoder.statistics()

    def _ns(self, samples: int) -> int:
        return round(samples * (SECOND_NS / self._sample_rate))

    def _position(self, ns: int) -> float:
        return ns * self._sample_rate / SECOND_NS

    def _radio_ns(self, stream_ns: int) -> int:
        leads = (lead_ns for first_ns, lead_ns in reversed(self._stretches) if first_ns <= stream_ns)
        return stream_ns + next(leads, self._stretches[0][1])

    def _prepare_test(self, samples: Samples, first_ns: int, due_ns: int) -> _Test:
        start, stop = (self._position(due_ns - first_ns + side * _TEST_LASTS_NS) for side in (-1, 1))
        around = np.nan_to_num(samples[max(int(start), 0) : int(stop)].view(np.float32)).clip(-1, 1)
        complaint = None
        if np.mean(np.abs(around) > _CLIPPING_LEVEL) > _OVERLOAD_SHARE:
            complaint = "its input is overloaded"
        elif not around.reshape(-1, 2).std(axis=0).any() and due_ns - self._heard_ns > _SILENCE_IS_FINE_NS:
            complaint = "its samples hold no signal, not even noise"
        noise = float(np.sqrt(2 * np.mean(around**2)))
        return _Test(due_ns, max(_TEST_OVER_NOISE * noise, _LEAST_AMPLITUDE), complaint)

    def _with_test(self, samples: Samples, first_ns: int, test: _Test) -> Samples:
        samples, position = samples.copy(), self._position(test.stream_ns - first_ns)
        rate, offset_hz = self._sample_rate, self._channel_offset_hz
        _phy.add_burst(samples, _TEST_FRAME, rate, position, test.amplitude, carrier_offset_hz=offset_hz)
        return samples

    def _sorted_out(self, decoded: list[Message]) -> list[Message]:
        messages = []
        for message in () if self.is_broken else decoded:
            stream_ns = message.stream_ns or 0
            if message.payload != _TEST_PAYLOAD:
                self._heard_ns = stream_ns
                messages.append(message._replace(time_ns=self._radio_ns(stream_ns)))
            elif self._test and abs(stream_ns - self._test.stream_ns) <= _TIME_TOLERANCE_NS:
                if not self._test.complaint:
                    self.passed_ns = self._radio_ns(stream_ns)
                self._conclude(self._test.complaint)
        return messages

    def _conclude(self, complaint: str | None) -> None:
        self._test = None
        self._failures = self._failures + 1 if complaint else 0
        self.failure = complaint if self._failures >= _FAILURES_IN_A_ROW else None
