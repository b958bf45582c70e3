"""A receiver that just meets the standard, at the level of messages (Doc 9861 Part II, Appendix A, 3.2).

As there, log10(-log10(2 BER)) is linear in the signal's level in dB, and the line moves between that for
noise and that for one UAT interferer. The strongest interferer counts as UAT and all others as noise, a DME
pulse as one more UAT interferer, and a Link 16 pulse as noise. Powers here are in milliwatts.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..bench._standard import BIT_S, FRAME_BYTES, SENSITIVITY_DBM, Reals
from ..bench._stimulus import DME_SIGMA_S
from ._population import Flags, Population, Whole, dice
from ._propagation import Air
from ._pulses import LINK16_PULSE_S, Pulses, dme_offset_hz
from ._scenario import Airspace, Site
from ._traffic import KINDS

Powers = NDArray[np.float32]

_BER_AT_SENSITIVITY = {"basic": 0.01794, "long": 0.01302, "uplink": 0.00743}
"""At which 90 % of each kind of message can be corrected."""
_GOOD_BER = _BER_AT_SENSITIVITY["long"]
_POOR_BER = 0.25
"""That of a receiver which follows either of two equal signals, since half of their bits agree."""
_OVERLAP_TEST_DBM = -80.0
_MOST_SYNC_ERRORS = 7
"""The example threshold of DO-282B Appendix H."""
_HOPELESS_DB = 5.0
"""A message this far below the sensitivity is not examined."""
_BLANKED_MW = 1e3
_DME_REACH_BITS = 8
"""Beyond it a pulse is 120 dB down."""
_FAR_REJECTION_DB = 51.0
"""Of a pulse 2 MHz or more away: what gives 99 % in the conditions of Annex 10, 12.3.2.4 a."""

_SYNC_CELL_BITS = (4, 8, 8, 8, 8)
"""Time is cut into cells of one byte, of which the sync word takes four and a half."""
_SYNC_CELLS = len(_SYNC_CELL_BITS)
_CELL_S = 8 * BIT_S
_CELLS = math.ceil(1.01 / _CELL_S)
_LENGTHS = np.array([_SYNC_CELLS + FRAME_BYTES[kind] for kind in KINDS])
_BLOCKS, _CORRECTABLE = np.array([1, 1, 6]), np.array([6, 7, 10])


class _Filter(NamedTuple):
    """What sets the standard and the high-performance receiver apart."""

    capture_db: float
    """How far above one overlapping message another gets through nine times in ten (DO-282B 2.2.8.2.5)."""
    noise_bandwidth_db: float
    """Over 1 MHz (Appendix A, 3.2)."""
    dme_db: dict[int, float]
    """By offset in MHz, what to add to a pulse's level to get the UAT interferer that does equal harm.

    At 0 and +1 it is what gives 90 % in the conditions of Annex 10, 12.3.2.4. At -1 it is worse than at +1
    by as much as the selectivity is.
    """


_STANDARD = _Filter(4.0, 1.5, {-1: -8.0, 0: 1.0, 1: -13.0})
_HIGH_PERFORMANCE = _Filter(9.0, 0.0, {-1: -15.0, 0: 11.0, 1: -25.0})


class MinimumReceiver:
    """Draws each byte's fate from its bit error rate, and applies the limits of the Reed-Solomon codes."""

    name = "minimum"
    description = "a model, at the level of messages, of a receiver that just meets the standard"

    def receive(self, airspace: Airspace, _: Population, site: Site, seconds: Sequence[Air]) -> list[Flags]:
        model = _Model(site)
        return [model.receive(air, dice(airspace, f"errors at {site.name}", air.second)) for air in seconds]


def _milliwatts(dbm: Any) -> Any:
    return 10 ** (dbm / 10)


def _noncoherent_snr(ber: float) -> float:
    """What non-coherent FSK needs in noise."""
    return -2 * math.log(2 * ber)


def _runs(starts: Whole, lengths: Whole) -> Whole:
    """The numbers from each start on, one run after another."""
    ends = np.cumsum(lengths)
    numbers: Whole = np.repeat(starts - ends + lengths, lengths) + np.arange(lengths.sum())
    return numbers


class _Struck(NamedTuple):
    """The cells that pulses fall in, a column each, with a row for each of their bits."""

    column_of_cell: Whole
    """-1 for any other cell."""
    noise_mw: Powers
    dme_mw: Powers


class _Model:
    def __init__(self, site: Site) -> None:
        self._filter = _HIGH_PERFORMANCE if site.equipment_class == "A3" else _STANDARD
        self._faintest_mw = _milliwatts(site.sensitivity_dbm - _HOPELESS_DB)
        # How far the signal must be above noise, and above one interferer, for each of the two rates.
        # Noise is never kinder than an interferer of the same power.
        capture = _milliwatts(self._filter.capture_db)
        penalty = max(capture / _noncoherent_snr(_GOOD_BER), 1)
        self._good_snr, self._poor_snr = (penalty * _noncoherent_snr(ber) for ber in (_GOOD_BER, _POOR_BER))
        self._good_sir = capture * (1 - _milliwatts(SENSITIVITY_DBM["long"] - _OVERLAP_TEST_DBM))
        # For each kind of message, the receiver's own noise is what just leaves it the required sensitivity.
        sensitivities_dbm = [
            site.sensitivity_dbm + SENSITIVITY_DBM[k] - SENSITIVITY_DBM["long"] for k in KINDS
        ]
        snrs = [penalty * _noncoherent_snr(_BER_AT_SENSITIVITY[kind]) for kind in KINDS]
        self._noise_mw = (_milliwatts(np.array(sensitivities_dbm)) / snrs).astype(np.float32)

    def receive(self, air: Air, rng: np.random.Generator) -> Flags:
        struck = self._struck(air.pulses)
        first_cell = np.rint(air.time_s / _CELL_S).astype(np.int64)
        rows = [self._antenna(first_cell, air.kind, _milliwatts(dbm), struck, rng) for dbm in air.level_dbm]
        return np.array(rows)

    def _antenna(
        self, first_cell: Whole, kind: Whole, power_mw: Reals, struck: _Struck, rng: np.random.Generator
    ) -> Flags:
        order = np.argsort(power_mw)
        kind, power_mw = kind[order], power_mw[order]
        lengths = _LENGTHS[kind]
        cell, owner = _runs(first_cell[order], lengths), np.repeat(np.arange(len(order)), lengths)
        signal_mw = np.repeat(power_mw, lengths)
        total_mw = np.bincount(cell, signal_mw, _CELLS)
        # The last assignment to a cell stands, and messages are in rising order of power.
        leader, runner_up_mw = np.zeros(_CELLS, np.int64), np.zeros(_CELLS, np.float32)
        leader[cell] = owner
        beaten = np.flatnonzero(leader[cell] != owner)
        runner_up_mw[cell[beaten]] = signal_mw[beaten]

        hopeless = int(np.searchsorted(power_mw, self._faintest_mw))
        skipped = lengths[:hopeless].sum()
        cell, owner, signal_mw = cell[skipped:], owner[skipped:] - hopeless, signal_mw[skipped:]
        others_mw = np.maximum(total_mw[cell] - signal_mw, 0).astype(np.float32)
        # Where a message is not the leader its bits are lost, whichever interferer is called the strongest.
        strongest_mw = np.minimum(runner_up_mw[cell], others_mw)
        noise_mw = others_mw - strongest_mw + np.repeat(self._noise_mw[kind], lengths)[skipped:]
        ber, intact = self._cells(signal_mw.astype(np.float32), noise_mw, strongest_mw, cell, struck)

        received = np.zeros(len(order), bool)
        received[order[hopeless:]] = _decode(kind[hopeless:], owner, ber, intact, rng)
        return received

    def _cells(
        self, signal_mw: Powers, noise_mw: Powers, strongest_mw: Powers, cell: Whole, struck: _Struck
    ) -> tuple[Powers, Powers]:
        """Each cell's mean bit error rate, and the chance that it has no error."""
        ber = self._ber(signal_mw, noise_mw, strongest_mw)
        intact = np.square(np.square(np.square(1 - ber)))
        column = struck.column_of_cell[cell]
        hit = np.flatnonzero(column >= 0)
        dme_mw, other_mw = struck.dme_mw.take(column[hit], axis=1), strongest_mw[hit]
        bit_noise_mw = (
            noise_mw[hit] + struck.noise_mw.take(column[hit], axis=1) + np.minimum(dme_mw, other_mw)
        )
        bit_ber = self._ber(signal_mw[hit], bit_noise_mw, np.maximum(dme_mw, other_mw))
        ber[hit], intact[hit] = bit_ber.mean(axis=0), (1 - bit_ber).prod(axis=0)
        return ber, intact

    def _ber(self, signal_mw: Powers, noise_mw: Powers, strongest_mw: Powers) -> Powers:
        poor_mw = self._poor_snr * noise_mw + strongest_mw
        good_mw = self._good_snr * noise_mw + self._good_sir * strongest_mw
        poor, good = (-math.log(2 * ber) for ber in (_POOR_BER, _GOOD_BER))
        # 0 at the poor rate and 1 at the good one; by 2 there are no errors to speak of.
        position = np.minimum(np.log(signal_mw / poor_mw) / np.log(good_mw / poor_mw), 2)
        ber: Powers = 0.5 * np.exp(-poor * np.exp(math.log(good / poor) * position))
        return ber

    def _struck(self, pulses: Pulses) -> _Struck:
        link16_mw = _milliwatts(pulses.link16_dbm_per_mhz + self._filter.noise_bandwidth_db)
        starts_s = np.concatenate([pulses.link16_s, pulses.blanked_s[0]])
        ends_s = np.concatenate([pulses.link16_s + LINK16_PULSE_S, pulses.blanked_s[1]])
        first, last = (np.ceil(each / BIT_S).astype(np.int64) for each in (starts_s, ends_s))
        power_mw = np.concatenate([link16_mw, np.full(pulses.blanked_s.shape[1], _BLANKED_MW)])
        noise = _runs(first, last - first), np.repeat(power_mw, last - first)
        dme = self._dme_bits(pulses)

        is_struck = np.zeros(_CELLS, bool)
        is_struck[noise[0] >> 3] = is_struck[dme[0] >> 3] = True
        cells = np.flatnonzero(is_struck)
        column_of_cell, count = np.full(_CELLS, -1), len(cells)
        column_of_cell[cells] = np.arange(count)
        sums = (
            np.bincount((bit & 7) * count + column_of_cell[bit >> 3], mw, 8 * count)
            for bit, mw in (noise, dme)
        )
        return _Struck(column_of_cell, *(each.astype(np.float32).reshape(8, count) for each in sums))

    def _dme_bits(self, pulses: Pulses) -> tuple[Whole, Powers]:
        """The bits on which a pulse is more than a tenth of the noise, and its power on each."""
        bits, powers_mw = [np.empty(0, np.int64)], [np.empty(0, np.float32)]
        for beacon, centres_s in pulses.dme:
            gain_db = self._filter.dme_db.get(round(dme_offset_hz(beacon) / 1e6), -_FAR_REJECTION_DB)
            nearest = np.rint(centres_s / BIT_S)
            steps = np.arange(-_DME_REACH_BITS, _DME_REACH_BITS + 1)[:, None]
            apart = steps.astype(np.float32) + (nearest - centres_s / BIT_S).astype(np.float32)
            power_mw = _milliwatts(beacon.level_dbm + gain_db) * np.exp(
                -((apart * (BIT_S / DME_SIGMA_S)) ** 2)
            )
            matters = power_mw > self._noise_mw.min() / 10
            bits.append((nearest.astype(np.int64) + steps)[matters])
            powers_mw.append(power_mw[matters])
        return np.concatenate(bits), np.concatenate(powers_mw)


def _decode(kind: Whole, owner: Whole, ber: Powers, intact: Powers, rng: np.random.Generator) -> Flags:
    """Whether each message's sync word is found, and every block of it can be corrected."""
    first = np.cumsum(_LENGTHS[kind]) - _LENGTHS[kind]
    sync_errors = rng.binomial(_SYNC_CELL_BITS, ber[first[:, None] + np.arange(_SYNC_CELLS)]).sum(axis=1)

    bad = np.flatnonzero(rng.random(len(intact), np.float32) > intact)
    message = owner[bad]
    byte, blocks = bad - first[message] - _SYNC_CELLS, _BLOCKS.max()
    block = (message * blocks + byte % _BLOCKS[kind][message])[byte >= 0]
    worst = np.bincount(block, minlength=len(kind) * blocks).reshape(-1, blocks).max(axis=1)
    decoded: Flags = (sync_errors <= _MOST_SYNC_ERRORS) & (worst <= _CORRECTABLE[kind])
    return decoded
