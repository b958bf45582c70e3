"""A receiver's message processing: the procedures of DO-282B 2.4.8.2.6 to 2.4.10.2."""

from __future__ import annotations

import functools
import math
from functools import partial

import numpy as np

from .. import _phy
from ..message import Kind
from ._devices import Heard
from ._reception import success_rate
from ._results import Curve, Plot, Requirement
from ._standard import (
    ADSB_MSOS,
    ADSB_SYNC,
    FIRST_ADSB_MSO,
    MSO_S,
    MSOS_PER_SLOT,
    SLOTS,
    THERMAL_NOISE_PER_BIT_DBM,
    TIME_TOLERANCE_NS,
    UPLINK_SYNC,
    mso_time_s,
)
from ._stimulus import frame_of
from ._timing import largest, time_limits
from ._trial import Finding, Procedure, Setup, Trial

_CLEAR_DBM = -80
_LIGHT_CLASSES = ("A0", "A1L", "A1S")
_CORRECTABLE: dict[Kind, int] = {"basic": 6, "long": 7, "uplink": 10}
_UPLINK_BLOCKS, _BLOCK_PAYLOAD_BYTES = 6, 72
_ADSB_SYNC_BYTES = ADSB_SYNC.to_bytes(5, "big")

# The five data sets of DO-282B 2.4.8.3.3, as the bytes that follow each false sync word up to the next
# word, and the place in the payload of one more.
_TRIGGER_SETS = (((), 27), ((11,), None), ((11, 11), None), ((11, 11), 19), ((11, 11, 19), None))


def _cases(setup: Setup) -> range:
    """Where the signal is strong and the outcome certain, a few of each case are enough."""
    return range(math.ceil(setup.messages / 10))


def _seconds(setup: Setup) -> int:
    return min(math.ceil(setup.messages / 60), 8)


@functools.lru_cache(maxsize=1)
def _silence(setup: Setup) -> tuple[Heard, float]:
    trial = Trial(setup, "silence")
    trial.stimulus.duration_s = setup.messages * 0.12
    trial.run()
    return trial.heard, trial.stimulus.duration_s


def _false_triggers(is_uplink: bool, setup: Setup, key: str) -> Finding:
    name, part, unit, period_s, most = (
        ("Uplink", "b", "a minute", 60, 2) if is_uplink else ("ADS-B", "a", "a second", 1, 50)
    )
    requirement = Requirement(
        key, f"DO-282B 2.2.8.2.6 {part}", f"{name} triggers with no signal", unit, high=most, digits=1
    )
    if not setup.device.counts_triggers:
        return requirement.not_tested("Raw lines do not show triggers."), []
    heard, seconds = _silence(setup)
    count, periods = heard.uplink_triggers if is_uplink else heard.adsb_triggers, seconds / period_s
    rate = count / periods
    least, highest = count / max(periods, 1), max(count, 1) / periods  # less than a period proves little
    return requirement.judge(rate, rate - least, highest - rate, f"{count} in {seconds:.0f} s."), []


def _false_messages(setup: Setup, key: str) -> Finding:
    trial = Trial(setup, key)
    floor_dbm = THERMAL_NOISE_PER_BIT_DBM + setup.noise_figure_db
    for kind in _CORRECTABLE:
        for ebn0_db in np.linspace(0, 20, 2 * setup.count(kind)):
            trial.send(None, trial.payload(kind), floor_dbm + ebn0_db)
    trial.stimulus.duration_s += _seconds(setup) / 4
    trial.run()
    requirement = Requirement(key, "Doc 9861 4.1, 4.2", "Wrong or repeated messages", low=0, high=0)
    note = f"From {len(trial.times_s)} bursts near the noise, then noise alone."
    return requirement.judge(trial.false_messages, note=note), []


def _trigger_rate(setup: Setup, key: str) -> Finding:
    period, weak_due = (24, 300) if setup.equipment_class in _LIGHT_CLASSES else (28, 400)
    trial, seconds = Trial(setup, key), _seconds(setup)
    for second in range(seconds):
        for first in range(FIRST_ADSB_MSO, FIRST_ADSB_MSO + 101 * period, period):
            for level_dbm, msos in ((-80, range(0, period, 4)), (-65, (5, 13, 21))):
                for mso in msos:
                    trial.send(level_dbm, trial.payload("long"), level_dbm, second + mso_time_s(first + mso))
    trial.run()
    weak, strong = trial.successes(-80) / seconds, trial.successes(-65) / seconds
    title = f"Share of the messages due, at {len(trial.times_s) // seconds} triggers a second"
    note = f"Each second, {weak:.0f} of the weak ({weak_due} are due) and {strong:.0f} of the strong (300)."
    requirement = success_rate(key, "DO-282B 2.2.8.2.7", title, 100)
    return requirement.judge(100 * min(weak / weak_due, strong / 300), note=note), []


def _damaged(trial: Trial, payload: bytes, errors: list[int]) -> bytes:
    """The payload's frame with that many wrong bytes in each block, scattered or in one run."""
    blocks = np.frombuffer(_phy.encode(payload), np.uint8).reshape(len(errors), -1).copy()
    for block, count in zip(blocks, errors, strict=True):
        run = trial.rng.integers(len(block) - count + 1) + np.arange(count)
        where = run if trial.rng.random() < 0.5 else trial.rng.choice(len(block), count, replace=False)
        block[where] ^= trial.rng.integers(1, 256, count, np.uint8)
    return _phy.interleave(blocks.tobytes())


def _correction(kind: Kind, setup: Setup, key: str) -> Finding:
    most, blocks = _CORRECTABLE[kind], _UPLINK_BLOCKS if kind == "uplink" else 1
    trial = Trial(setup, key)
    for case in range(blocks * math.ceil(len(_cases(setup)) / blocks)):
        beyond = [most + 1 if block == case % blocks else case % most for block in range(blocks)]
        for group, errors in (("good", [case % most] * blocks), ("good", [most] * blocks), ("bad", beyond)):
            payload = trial.payload(kind)
            trial.send(group, payload, _CLEAR_DBM, frame=_damaged(trial, payload, errors))
    title = (
        f"{kind.capitalize()} messages: mend {most} wrong bytes{' a block' * (blocks > 1)}, refuse {most + 1}"
    )
    return _decisions(trial, key, "Doc 9861 4.2" if blocks > 1 else "Doc 9861 4.1", title)


def _type_rule(setup: Setup, key: str) -> Finding:
    trial = Trial(setup, key)
    for case in _cases(setup):
        nonzero = bytes([(31 - case % 31) << 3])
        for group, basic, long in (("good", b"\0", nonzero), ("bad", nonzero, b"\0")):
            trial.send(group, basic + trial.payload("basic")[1:], _CLEAR_DBM)
            trial.send(group, long + trial.payload("long")[1:], _CLEAR_DBM)
    return _decisions(trial, key, "Doc 9861 4.1", "Only type 0 is accepted as basic, and never as long")


def _decisions(trial: Trial, key: str, clause: str, title: str) -> Finding:
    trial.run()
    missed = len(trial.groups["good"]) - trial.successes("good")
    accepted = trial.successes("bad") + trial.false_messages
    note = f"Of {len(trial.times_s)} bursts, {missed} were wrongly refused and {accepted} wrongly accepted."
    return Requirement(key, clause, title, "wrong", 0, 0).judge(missed + accepted, note=note), []


def _discrimination(setup: Setup, key: str) -> Finding:
    trial = Trial(setup, key)
    for case in range(5):
        trial.send("good", trial.payload("long"), _CLEAR_DBM, 0.100 + case * 6e-3)
        trial.send("good", trial.payload("uplink"), _CLEAR_DBM, 0.250 + case * 6e-3)
    return _decisions(trial, key, "DO-282B 2.2.8.3.2", "ADS-B and uplinks, each in the other's segment")


def _adsb_retrigger(setup: Setup, key: str) -> Finding:
    trial = Trial(setup, key)
    for _ in _cases(setup):
        for fillers, place in _TRIGGER_SETS:
            payload = trial.payload("long")
            if place is not None:
                payload = payload[:place] + _ADSB_SYNC_BYTES + payload[place + len(_ADSB_SYNC_BYTES) :]
            decoys = b"".join(trial.rng.bytes(count) + _ADSB_SYNC_BYTES for count in fillers)
            trial.send("good", payload, _CLEAR_DBM, frame=decoys + frame_of(payload))
    return _decisions(trial, key, "DO-282B 2.2.8.3.3", "Long messages among up to three false sync words")


def _uplink_with_sync(trial: Trial) -> bytes:
    """A payload that, once interleaved, holds the uplink's sync word."""
    payload = bytearray(trial.payload("uplink"))
    for position, byte in enumerate((UPLINK_SYNC << 4).to_bytes(5, "big"), start=24 * _UPLINK_BLOCKS):
        index, block = divmod(position, _UPLINK_BLOCKS)
        payload[block * _BLOCK_PAYLOAD_BYTES + index] = byte
    return bytes(payload)


def _uplink_retrigger(setup: Setup, key: str) -> Finding:
    trial = Trial(setup, key)
    for _ in _cases(setup):
        for first, second, delay_s in (("weak", "following", 5.5e-3), ("covered", "overlapping", 1e-3)):
            time_s = trial.next_time_s()
            trial.send(first, _uplink_with_sync(trial), -85, time_s)
            trial.send(second, _uplink_with_sync(trial), -70, time_s + delay_s)
    trial.run()
    title = "Uplinks that hold a sync word, or begin during a weaker one"
    percent = min(map(trial.percent, ("weak", "following", "overlapping")))
    note = f"{len(_cases(setup))} messages in each of 3 conditions."
    return success_rate(key, "DO-282B 2.2.8.3.4", title, 99).judge(percent, note=note), []


@functools.lru_cache(maxsize=1)
def _timed(setup: Setup) -> list[tuple[float, int]]:
    """When each message was sent, and the time in nanoseconds that the receiver gave it."""
    trial = Trial(setup, "time")
    for case in range(4 * len(_cases(setup))):
        trial.send(None, trial.payload("long" if case % 4 else "uplink"), _CLEAR_DBM)
    trial.send(None, trial.payload("long"), _CLEAR_DBM, max(trial.next_time_s(), 0.9))
    trial.run()
    given = ((trial.times_s.get(payload), message.time_ns) for payload, message in trial.received.items())
    return [(sent_s, time_ns) for sent_s, time_ns in given if sent_s is not None and time_ns is not None]


def _time_accuracy(setup: Setup, key: str) -> Finding:
    requirement = Requirement(
        key, "Doc 9861 5.1.1 c", "Error in the time of receipt", "ns", -TIME_TOLERANCE_NS, TIME_TOLERANCE_NS
    )
    if len(pairs := _timed(setup)) < 2:
        return _untimed(requirement)
    origin_s = round(pairs[0][1] / 1e9 - pairs[0][0])  # any whole second may be the first sample's
    sent_s = np.array([sent for sent, _ in pairs])
    errors_ns = np.array([time_ns - origin_s * 10**9 for _, time_ns in pairs]) - sent_s * 1e9
    note = f"The worst of {len(pairs)}, counted from the recording's first sample."
    curves = [Curve("measured", sent_s, errors_ns, "points"), time_limits(sent_s.min(), sent_s.max())]
    return requirement.judge(largest(errors_ns), note=note), [
        Plot("Time of receipt", "seconds", "error, ns", curves)
    ]


def _time_resolution(setup: Setup, key: str) -> Finding:
    requirement = Requirement(key, "Doc 9861 5.1.1 b", "Resolution of the time of receipt", "ns", high=100)
    if len(pairs := _timed(setup)) < 2:
        return _untimed(requirement)
    step_ns = math.gcd(*(time_ns - pairs[0][1] for _, time_ns in pairs))
    return requirement.judge(step_ns) if step_ns else _untimed(requirement)[0], []


def _untimed(requirement: Requirement) -> Finding:
    return requirement.not_tested("The receiver gave no times.")._replace(measured="none", verdict="fail"), []


def _capacity(setup: Setup, key: str) -> Finding:
    load, peak, peak_s = 600 if setup.equipment_class in _LIGHT_CLASSES else 700, 20, 10e-3
    trial, seconds = Trial(setup, key), _seconds(setup)
    for second in range(seconds):
        for slot in range(SLOTS):
            trial.send("good", trial.payload("uplink"), _CLEAR_DBM, second + mso_time_s(slot * MSOS_PER_SLOT))
        peak_start_s = 0.2 + 0.1 * second
        spread_s = mso_time_s(FIRST_ADSB_MSO) + np.linspace(0, ADSB_MSOS * MSO_S - peak_s - 1e-3, load - peak)
        spread_s[spread_s > peak_start_s - 0.5e-3] += peak_s + 0.5e-3
        for time_s in (*spread_s, *(peak_start_s + peak_s / peak * np.arange(peak))):
            kind: Kind = "basic" if trial.rng.random() < 0.2 else "long"
            trial.send("good", trial.payload(kind), _CLEAR_DBM, second + time_s)
    title = f"{SLOTS} uplinks and {load} ADS-B messages a second, {peak} of them in 10 ms"
    return _decisions(trial, key, "DO-282B 2.2.10.2", title)


PROCEDURES: dict[str, Procedure] = {
    "false-triggers-adsb": partial(_false_triggers, False),
    "false-triggers-uplink": partial(_false_triggers, True),
    "trigger-rate": _trigger_rate,
    **{f"decoding-{kind}": partial(_correction, kind) for kind in _CORRECTABLE},
    "decoding-type": _type_rule,
    "decoding-sync": _discrimination,
    "false-messages": _false_messages,
    "retrigger-adsb": _adsb_retrigger,
    "retrigger-uplink": _uplink_retrigger,
    "time-accuracy": _time_accuracy,
    "time-resolution": _time_resolution,
    "capacity": _capacity,
}
