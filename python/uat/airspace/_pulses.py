"""Pulsed interference at a receiver: DME, Link 16 and its own aircraft (Doc 9861 Part II, Appendix B)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..bench._standard import ADSB_MSOS, BIT_S, CARRIER_HZ, FIRST_ADSB_MSO, Reals, burst_bits, mso_time_s
from ._population import dice
from ._scenario import Airspace, Dme, Link16, Site

LINK16_PULSE_S = 6.4e-6
_LINK16_PERIOD_S = 13e-6
_LINK16_SLOTS, _LINK16_PULSES_PER_SLOT, _LINK16_CARRIERS = 128, 258, 51
"""A duty factor of 100 % is a message of that many pulses in each of a second's slots."""
_LINK16_NEAR_MHZ = np.arange(969, 991, 3)
"""The carriers within 12 MHz of UAT's. The rest are taken to be harmless."""
_LINK16_CHIP_US = 0.2
_FAINTEST_DBM_PER_MHZ = -110.0

_DME_DEAD_S = 60e-6

_RECOVERY_S = 15e-6
_CO_SITE = ((19e-6, 70), (20e-6, 200), (64e-6, 4.5), (20e-6, 5), (25e-6, 80))
"""The length of each kind of transmission on board, and how many there are a second (Table II-B-5)."""
_TURNAROUND_S = 2e-3
"""The receiver is deaf for this long before and after its own UAT message (Table II-B-1)."""


class Pulses(NamedTuple):
    """Those of one second, in seconds from its start."""

    dme: list[tuple[Dme, Reals]]
    """Each beacon, and the centres of its pulses."""
    link16_s: Reals
    link16_dbm_per_mhz: Reals
    """The density of each pulse's spectrum at 978 MHz."""
    blanked_s: Reals
    """A row of starts and a row of ends."""


def dme_offset_hz(beacon: Dme) -> float:
    return beacon.frequency_mhz * 1e6 - CARRIER_HZ


def draw_pulses(airspace: Airspace, site: Site, second: int) -> Pulses:
    rng = dice(airspace, "pulses", second)
    link16 = np.hstack([np.empty((2, 0)), *(_link16(each, rng) for each in airspace.link16)])
    blanked_s = _co_site(rng) if site.co_site else np.empty((2, 0))
    return Pulses([(beacon, _dme(beacon, rng)) for beacon in site.dme], link16[0], link16[1], blanked_s)


def _dme(beacon: Dme, rng: np.random.Generator) -> Reals:
    """A beacon's replies and squitters come at random, but never within its dead time."""
    mean_s = 1 / beacon.pairs_per_s
    enough = math.ceil(beacon.pairs_per_s + 6 * math.sqrt(beacon.pairs_per_s))
    first_s = np.cumsum(_DME_DEAD_S + rng.exponential(mean_s - _DME_DEAD_S, enough))
    first_s = first_s[first_s < 1]
    return np.concatenate([first_s, first_s + beacon.spacing_us * 1e-6])


def _link16(terminals: Link16, rng: np.random.Generator) -> Reals:
    """A row of times and a row of densities, for the pulses that hop near enough to matter."""
    nets = max(math.ceil(terminals.duty_percent / 100), 1)
    slots = np.nonzero(rng.random((nets, _LINK16_SLOTS)) < terminals.duty_percent / 100 / nets)[1]
    slack_s = 1 / _LINK16_SLOTS - _LINK16_PULSES_PER_SLOT * _LINK16_PERIOD_S
    starts_s = slots / _LINK16_SLOTS + rng.uniform(0, slack_s, len(slots))

    densities = terminals.level_dbm + _msk_db_per_mhz(_LINK16_NEAR_MHZ - CARRIER_HZ / 1e6)
    densities = densities[densities > _FAINTEST_DBM_PER_MHZ]
    carriers = rng.integers(0, _LINK16_CARRIERS, len(slots) * _LINK16_PULSES_PER_SLOT, np.int16)
    near = np.flatnonzero(carriers < len(densities))
    message, pulse = np.divmod(near, _LINK16_PULSES_PER_SLOT)
    return np.array([starts_s[message] + pulse * _LINK16_PERIOD_S, densities[carriers[near]]])


def _msk_db_per_mhz(offset_mhz: Reals) -> Reals:
    """The spectrum of minimum-shift keying, of unit power."""
    cycles = offset_mhz * _LINK16_CHIP_US
    shape = np.cos(2 * np.pi * cycles) / (1 - 16 * cycles**2)
    density_db: Reals = 10 * np.log10(16 / np.pi**2 * _LINK16_CHIP_US * shape**2)
    return density_db


def _co_site(rng: np.random.Generator) -> Reals:
    lengths_s, rates = np.array(_CO_SITE).T
    length_s = np.repeat(lengths_s + _RECOVERY_S, rng.poisson(rates))
    start_s = rng.random(len(length_s))
    own_s = mso_time_s(FIRST_ADSB_MSO + int(rng.integers(ADSB_MSOS)))
    own = [[own_s - _TURNAROUND_S], [own_s + burst_bits("long") * BIT_S + _TURNAROUND_S]]
    return np.hstack([[start_s, start_s + length_s], own])
