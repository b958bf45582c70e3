"""Finding the format, rate and centre frequency of samples by receiving their loudest bursts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .. import _phy
from ._band import LEAST_MARGIN_HZ, covers
from ._bursts import FINE, Burst, Sieve, decoded, find_bursts, frames_of, measure
from ._contents import Contents, Finding, Settings
from ._data import LOOKAHEAD_BYTES
from ._encodings import Encoding, Stored
from ._plausibility import plausible_encodings
from ._samples import CHANNEL_HZ, DEFAULT_RATE, Samples

_USUAL_MSPS = (
    *(
        2.048,
        2.4,
        2,
        1.8,
        1.92,
        1.024,
        1.4,
        1.536,
        2.304,
        2.5,
        2.56,
        2.8,
        2.88,
        3,
        3.072,
        3.2,
        3.84,
        4,
        4.096,
    ),
    *(5, 6, 6.25, 7, 7.68, 8, 8.192, 9, 10, 12, 12.5, 15.36, 16, 20),
)
_USUAL_RATES = (
    DEFAULT_RATE,
    *(round(msps * 1e6) for msps in _USUAL_MSPS),
    2 * DEFAULT_RATE,
    4 * DEFAULT_RATE,
)
_COMMONEST = 5  # which come first
_CLOCK_ERROR = 3e-4  # the transmitter's and the radio's together
_RAMP_ERROR = 2.5e-3  # in an uplink's length. One that is all zeros has little rhythm to go by.
_RATE_STEPS = (50e3, 25e3, 10e3, 1e3, 100)
_NEARBY = 0.005
_FAVOUR = 1.03  # what a rate must beat a rounder one by
_CENTRE_STEP_HZ = 100e3
_TUNING_ERROR_HZ = 100e3  # a cheap crystal's, which is not taken for another centre frequency
_PIECE_BYTES = 3 << 20  # a whole number of samples in every encoding
_MOST_TRIALS = 400  # each takes a few milliseconds


class Search:
    """Tries `guess` and whatever the samples suggest. What is `known` is not varied.

    Attributes:
        likely_encoding: by the look of the samples alone, if they have been seen and look like any.
    """

    def __init__(self, known: Settings, guess: Settings, channels: int = 1, swapped: bool = False) -> None:
        self._known, self._guess = known, known.over(guess).over(Settings(None, DEFAULT_RATE, CHANNEL_HZ))
        self._channels, self._swapped, self._trials = channels, swapped, 0
        self._blind_trials = 0
        self.likely_encoding: Encoding | None = None

    def through(self, contents: Contents, to_the_end: bool) -> Finding | None:
        """Look at one piece after another. A pipe is never read further than it can be taken back."""
        position, samples, self._blind_trials = 0, contents.samples, _MOST_TRIALS // 4
        while piece := samples.read(position, _PIECE_BYTES):
            if finding := self.within(piece, FINE) or (None if position else self._whole(piece)):
                return finding
            position += len(piece)
            is_far = position >= LOOKAHEAD_BYTES and (samples.is_piped or not to_the_end)
            if is_far or self._trials > _MOST_TRIALS:
                break
        return None

    def within(self, data: Stored, sieve: Sieve) -> Finding | None:
        """Look at some stored samples."""
        scored = [
            result
            for encoding in self._encodings(data)
            if (bursts := find_bursts(frames_of(data, encoding, self._channels), encoding, sieve))
            and (result := self._receive(bursts, encoding))
        ]
        # A strong burst gets through even in the wrong encoding, but not as cleanly.
        return max(scored, key=lambda result: result[0])[1] if scored else None

    def _whole(self, data: bytes) -> Finding | None:
        """Interference may be louder than any message, so the commonest rates are also tried on all of it."""
        encoding, rate, centre_hz = self._guess
        if not (encoding := self.likely_encoding or encoding) or not rate or not centre_hz:
            return None
        samples = decoded(frames_of(data, encoding, self._channels), encoding)
        for each in dict.fromkeys([rate, *([] if self._known.sample_rate else _USUAL_RATES[:_COMMONEST])]):
            way = Finding(Settings(encoding, each, centre_hz), self._swapped)
            if covers(each, centre_hz) and (result := self._trial(samples, way)):
                return result[1]
        return None

    def _encodings(self, data: Stored) -> list[Encoding]:
        if self._known.encoding:
            return [self._known.encoding]
        encodings, are_samples = plausible_encodings(data)
        if are_samples and not self.likely_encoding:
            self.likely_encoding = self._guess.encoding if self._guess.encoding in encodings else encodings[0]
        return list(dict.fromkeys(filter(None, (self._guess.encoding, *encodings))))

    def _receive(self, bursts: Sequence[Burst], encoding: Encoding) -> tuple[float, Finding] | None:
        """The first way that gives a message, and how well it does."""
        joined = np.concatenate([burst.surrounded for burst in bursts])
        for rate, turns in self._rates(bursts):
            for swapped in (self._swapped, not self._swapped):
                for centre_hz in self._centres(rate, -turns if swapped else turns):
                    if result := self._trial(joined, Finding(Settings(encoding, rate, centre_hz), swapped)):
                        return self._best_near(joined, *result)
        return None

    def _best_near(self, samples: Samples, score: float, found: Finding) -> tuple[float, Finding]:
        """Short messages get through at a rate that is slightly wrong, so a round one nearby is tried too."""
        rate = found.settings.sample_rate
        assert rate and found.settings.centre_hz
        if self._known.sample_rate:
            return score, found
        results = [(score, found)]
        # The same rate is among them, since the centre may have been put right meanwhile.
        for other in sorted({rate, *_USUAL_RATES, round(rate / _RATE_STEPS[0]) * _RATE_STEPS[0]}):
            if abs(other / rate - 1) < _NEARBY and covers(other, found.settings.centre_hz):
                way = found._replace(settings=found.settings._replace(sample_rate=other))
                results += filter(None, [self._trial(samples, way)])
        return max(results, key=lambda result: result[0] * self._favour(result[1].settings.sample_rate or 0))

    def _favour(self, rate: float) -> float:
        if rate == self._guess.sample_rate or rate in _USUAL_RATES:
            return _FAVOUR**2
        return 1 if rate % _RATE_STEPS[0] else _FAVOUR

    def _rates(self, bursts: Sequence[Burst]) -> Iterator[tuple[float, float]]:
        """Each with where the channel seems to lie at that rate, in turns a sample."""
        assert self._guess.sample_rate
        rates = [self._guess.sample_rate]
        if not self._known.sample_rate:
            longest_first = sorted(bursts, key=lambda burst: -len(burst.samples))
            measured = [measure(burst, rate) for burst in longest_first for rate in burst.possible_rates()]
            usual = sorted(_USUAL_RATES, key=lambda rate: -sum(burst.fits(rate) for burst in bursts))
            by_rhythm = [self._rounded(rate, error) for rate, error, _ in measured if rate]
            by_length = [self._rounded(rate, _RAMP_ERROR) for rate in longest_first[0].possible_rates()]
            rates = [*by_rhythm, *rates, *by_length, *usual]
        for rate in dict.fromkeys(rates):
            if covers(rate, CHANNEL_HZ):
                # Bursts that overlap, or follow with no gap, fit no rate.
                fitting = [burst for burst in bursts if burst.fits(rate)]
                if fitting or rate == self._guess.sample_rate or self._trials < self._blind_trials:
                    yield rate, measure((fitting or bursts)[0], rate).turns_per_sample

    def _rounded(self, rate: float, error: float) -> float:
        """The rate that a person would have chosen."""
        assert self._guess.sample_rate
        roundest, *others = (round(rate / step) * step for step in _RATE_STEPS)
        likeliest = min(self._guess.sample_rate, *_USUAL_RATES, roundest, key=lambda hz: abs(hz - rate))
        return next(hz for hz in (likeliest, *others) if abs(hz / rate - 1) < max(error, _CLOCK_ERROR))

    def _centres(self, rate: float, turns: float) -> Iterator[float]:
        assert self._guess.centre_hz
        centres = [self._guess.centre_hz]
        if not self._known.centre_hz:
            widest_hz = rate / 2 - LEAST_MARGIN_HZ
            seen = CHANNEL_HZ - min(max(_round_centre(turns * rate), -widest_hz), widest_hz)
            centres += [seen] if abs(seen - centres[0]) > _TUNING_ERROR_HZ else []
        return (centre for centre in centres if covers(rate, centre))

    def _trial(self, samples: Samples, way: Finding) -> tuple[float, Finding] | None:
        _, rate, centre_hz = way.settings
        assert rate and centre_hz
        self._trials += 1
        receiver = _phy.Receiver(rate, "CF32H", CHANNEL_HZ - centre_hz)
        messages = receiver.push(samples.conj() if way.swapped else samples) + receiver.finish()
        if not messages:
            return None
        error_hz = float(np.median([message.carrier_offset_hz or 0 for message in messages]))
        if not self._known.centre_hz:
            choices = (self._guess.centre_hz or CHANNEL_HZ, CHANNEL_HZ)
            near = (hz for hz in choices if abs(hz - (centre_hz - error_hz)) < _TUNING_ERROR_HZ)
            better_hz = next(near, _round_centre(centre_hz - error_hz))
            centre_hz = better_hz if covers(rate, better_hz) else centre_hz
        found = way._replace(settings=way.settings._replace(centre_hz=centre_hz))
        return sum(message.ebn0_db or 0 for message in messages), found


def _round_centre(hz: float) -> float:
    return round(hz / _CENTRE_STEP_HZ) * _CENTRE_STEP_HZ
