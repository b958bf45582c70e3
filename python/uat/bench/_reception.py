"""A receiver's radio performance: the procedures of DO-282B 2.4.8.2.1 to 2.4.8.2.5."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..message import Kind
from ._results import Curve, Plot, Requirement, Row
from ._standard import (
    BIT_RATE,
    CARRIER_HZ,
    FREQUENCY_TOLERANCE_HZ,
    SENSITIVITY_CLAUSES,
    SENSITIVITY_DBM,
    THERMAL_NOISE_PER_BIT_DBM,
)
from ._stimulus import Carrier, Dme
from ._trial import Finding, Procedure, Setup, Trial

_DOPPLER_HZ: dict[Kind, float] = {"basic": 2010, "long": 2010, "uplink": 1500}  # 1200 and 850 kt
_BIT_RATE_TOLERANCE_PPM: dict[Kind, float] = {"basic": 20, "long": 20, "uplink": 2}
_DISTORTED_INDEX = 560e3 / BIT_RATE
_STRONGEST_DBM = -10
_OUT_OF_BAND = "That frequency is outside the recording. Raise --sample-rate, or put {rate} in the command."


def success_rate(key: str, clause: str, title: str, least: float) -> Requirement:
    return Requirement(key, clause, title, "%", low=least, digits=1)


def threshold_dbm(levels_dbm: Sequence[float], percents: Sequence[float]) -> float | None:
    """The level from which 90 % get through, if the rising levels span it."""
    failing = [at for at, percent in enumerate(percents) if percent < 90]
    if not failing or failing[-1] == len(percents) - 1:
        return None
    span = slice(failing[-1], failing[-1] + 2)
    return float(np.interp(90, percents[span], levels_dbm[span]))


def _worst(requirement: Requirement, trial: Trial, note: str = "") -> Row:
    trial.run()
    group = min(trial.groups, key=trial.percent)
    percent = trial.percent(group)
    count = f"{len(trial.groups[group])} messages"
    if len(trial.groups) > 1:
        count += f" in each of {len(trial.groups)} conditions" + (f"; worst at {group}" * (percent < 100))
    return requirement.judge(percent, note=f"{note} {count}.".strip())


def _sensitivity(kind: Kind, setup: Setup, key: str) -> Finding:
    limit_dbm = SENSITIVITY_DBM[kind]
    trial = Trial(setup, key)
    levels = [math.floor(THERMAL_NOISE_PER_BIT_DBM + setup.noise_figure_db) + step for step in range(20)]
    for level in levels:
        for _ in range(math.ceil(setup.count(kind) / 4)):
            trial.send(level, trial.payload(kind), level)
    for _ in range(setup.count(kind)):
        trial.send("limit", trial.payload(kind), limit_dbm)
    trial.run()
    percents = [trial.percent(level) for level in levels]
    note = f"{setup.count(kind)} messages."
    if (threshold := threshold_dbm(levels, percents)) is not None:
        note += f" 90 % get through from {threshold:.1f} dBm, a margin of {limit_dbm - threshold:.1f} dB."
    title = f"{kind.capitalize()} messages received at {limit_dbm} dBm"
    row = success_rate(key, SENSITIVITY_CLAUSES[kind], title, 90).judge(trial.percent("limit"), note=note)
    limit = Curve("limit", [limit_dbm, limit_dbm, max(levels[-1], limit_dbm + 2)], [0, 90, 90], "limit")
    curves = [Curve("measured", levels, percents, "marked"), limit]
    return row, [Plot(f"Sensitivity: {kind}", "dBm at the antenna", "% received", curves, (-3, 103))]


def _offset(kind: Kind, distorted: bool, setup: Setup, key: str) -> Finding:
    offset_hz = FREQUENCY_TOLERANCE_HZ + _DOPPLER_HZ[kind]
    if distorted and kind == "uplink":
        offset_hz = 1e-6 * CARRIER_HZ + _DOPPLER_HZ[kind]
    rate_ppm = _BIT_RATE_TOLERANCE_PPM[kind] + _DOPPLER_HZ[kind] / CARRIER_HZ * 1e6
    trial = Trial(setup, key)
    for _ in range(setup.count(kind)):
        for sign in (-1, 1):
            trial.send(
                f"{sign * offset_hz / 1e3:+.2f} kHz",
                trial.payload(kind),
                SENSITIVITY_DBM[kind],
                carrier_offset_hz=sign * offset_hz,
                bit_rate_error_ppm=sign * rate_ppm,
                index=_DISTORTED_INDEX if distorted else 0.6,
            )
    condition = "an eye of 560 kHz" if distorted else "the greatest tuning error and Doppler shift"
    title = f"{kind.capitalize()} messages at {SENSITIVITY_DBM[kind]} dBm with {condition}"
    requirement = success_rate(key, f"{SENSITIVITY_CLAUSES[kind]} {'b' if distorted else 'a'}", title, 90)
    return _worst(requirement, trial, f"±{offset_hz / 1e3:.2f} kHz and ±{rate_ppm:.0f} ppm."), []


def _climb(trial: Trial, setup: Setup, weakest_dbm: int) -> list[int]:
    """Send long messages at every 10 dB from there up."""
    levels = [weakest_dbm, *range(-80, _STRONGEST_DBM + 1, 10)]
    for level in levels:
        for _ in range(setup.messages):
            trial.send(f"{level} dBm", trial.payload("long"), level)
    return levels


def _dynamic_range(setup: Setup, key: str) -> Finding:
    trial = Trial(setup, key)
    levels = _climb(trial, setup, -90)
    row = _worst(success_rate(key, "DO-282B 2.2.8.2.2", "Long messages from -90 to -10 dBm", 99), trial)
    curves = [
        Curve("measured", levels, [trial.percent(group) for group in trial.groups], "marked"),
        Curve("limit", [levels[0], levels[-1]], [99, 99], "limit"),
    ]
    return row, [Plot("Dynamic range", "dBm at the antenna", "% received", curves, (-3, 103))]


def _selectivity(offset_mhz: int, standard_db: int, a3_db: int, setup: Setup, key: str) -> Finding:
    ratio_db = a3_db if setup.equipment_class == "A3" else standard_db
    title = f"Long messages at -90 dBm, {ratio_db} dB under a carrier at {offset_mhz:+} MHz"
    requirement = success_rate(key, "DO-282B 2.2.8.2.3", title, 90)
    if not (rate := setup.rate_to_hold(offset_mhz * 1e6)):
        return requirement.not_tested(_OUT_OF_BAND), []
    trial = Trial(setup, key, rate)
    trial.stimulus.interference = Carrier(offset_mhz * 1e6, -90 + ratio_db)
    for _ in range(setup.messages):
        trial.send(None, trial.payload("long"), -90)
    return _worst(requirement, trial, _rate_note(setup, rate)), []


def _dme(mhz: int, spacing_us: int, standard_dbm: int, a3_dbm: int, setup: Setup, key: str) -> Finding:
    is_a3 = setup.equipment_class == "A3"
    level_dbm = a3_dbm if is_a3 else standard_dbm
    part, weakest_dbm, least = ("a", -90, 99) if mhz >= 980 else ("c" if is_a3 else "b", -87, 90)
    pulses = f"DME pairs {spacing_us} µs apart at {mhz} MHz and {level_dbm} dBm"
    title = f"Long messages from {weakest_dbm} to -10 dBm, with {pulses}"
    requirement = success_rate(key, f"DO-282B 2.2.8.2.4 {part}", title, least)
    offset_hz = mhz * 1e6 - CARRIER_HZ
    if not (rate := setup.rate_to_hold(offset_hz)):
        return requirement.not_tested(_OUT_OF_BAND), []
    trial = Trial(setup, key, rate)
    trial.stimulus.interference = Dme(offset_hz, level_dbm, spacing_us * 1e-6)
    _climb(trial, setup, weakest_dbm)
    return _worst(requirement, trial, _rate_note(setup, rate)), []


def _rate_note(setup: Setup, rate: float) -> str:
    return "" if rate == setup.sample_rate else f"Recorded at {rate / 1e6:g} MS/s to hold the interference."


def _overlap(setup: Setup, key: str) -> Finding:
    margin_db = 9 if setup.equipment_class == "A3" else 4
    trial = Trial(setup, key)
    for stronger_dbm in (-80, -80 + margin_db):
        for _ in range(setup.messages):
            time_s = trial.next_time_s()
            trial.send(f"{stronger_dbm} dBm", trial.payload("long"), stronger_dbm, time_s)
            trial.send(
                "weaker",
                trial.payload("long"),
                stronger_dbm - margin_db,
                time_s + trial.rng.uniform(-5e-6, 5e-6),
                carrier_offset_hz=trial.rng.uniform(-1, 1) * FREQUENCY_TOLERANCE_HZ,
            )
    del trial.groups["weaker"]
    title = f"The stronger by {margin_db} dB of two long messages that overlap"
    return _worst(success_rate(key, "DO-282B 2.2.8.2.5", title, 90), trial), []


PROCEDURES: dict[str, Procedure] = {
    **{f"sensitivity-{kind}": partial(_sensitivity, kind) for kind in SENSITIVITY_CLAUSES},
    **{f"doppler-{kind}": partial(_offset, kind, False) for kind in SENSITIVITY_CLAUSES},
    **{f"distortion-{kind}": partial(_offset, kind, True) for kind in SENSITIVITY_CLAUSES},
    "dynamic-range": _dynamic_range,
    "selectivity-976": partial(_selectivity, -2, 50, 50),
    "selectivity-977": partial(_selectivity, -1, 10, 30),
    "selectivity-979": partial(_selectivity, 1, 15, 40),
    "selectivity-980": partial(_selectivity, 2, 50, 50),
    "dme-978": partial(_dme, 978, 12, -70, -79),
    "dme-979": partial(_dme, 979, 12, -56, -43),
    "dme-980-x": partial(_dme, 980, 12, -36, -36),
    "dme-980-y": partial(_dme, 980, 30, -36, -36),
    "overlap": _overlap,
}
