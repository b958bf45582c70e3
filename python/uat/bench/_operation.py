"""The procedures on a transceiver that is in order: its turnaround, its antennas and its sense of time."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from .. import adsb, uplink
from ..airborne._faults import Fault
from ..message import SECOND_NS
from ..simulation import Arrival
from ._results import Requirement, Row
from ._rig import (
    ADDRESS,
    CRYSTAL_PPM,
    POSITION,
    START_NS,
    Rig,
    bits_s,
    new_unit,
    probe,
    schedule,
    state_of,
    without_samples,
)
from ._standard import BIT_S, MSO_S, MSO_ZERO_S, MSOS_PER_SLOT, SENSITIVITY_DBM, TIME_TOLERANCE_NS, mso_time_s
from ._timing import largest

_GAPS_S = (50e-6, 700e-6, 1350e-6, 2000e-6)
_DIVERSITY_TIMES_S = (0.0002, *(0.05 * step for step in range(1, 20)), 0.99995)
_SWITCHING_REACH_S = 0.0024
_PAIR_APART_S = 450e-6
_COASTING_S = 20 * 60


def _none(key: str, clause: str, title: str) -> Requirement:
    return Requirement(key, clause, title, low=0, high=0)


def _uplink(time_s: float, slot: int = 1) -> Arrival:
    payload = uplink.encode(uplink.Uplink(40, -80, utc_coupled=True, slot_id=slot - 1))
    return Arrival(payload, (time_s + mso_time_s(MSOS_PER_SLOT * (slot - 1))) * 1e9, -80)


def _off_grid_s(time_s: float) -> float:
    return math.remainder(time_s - MSO_ZERO_S, MSO_S)


def turnaround() -> Iterator[Row]:
    """Messages at the limit of sensitivity crowd both ends of each burst that the unit sends."""
    level_dbm, own = SENSITIVITY_DBM["long"], schedule(4)
    before: dict[float, list[Arrival]] = defaultdict(list)
    after: dict[float, list[Arrival]] = defaultdict(list)
    probes: list[Arrival] = []
    for time_s, burst in own:
        for gap_s in _GAPS_S:
            earlier = probe(len(probes), time_s - gap_s - bits_s(probe(0, 0).payload), level_dbm)
            later = probe(len(probes) + 1, time_s + bits_s(burst.sent.payload) + gap_s, level_dbm)
            probes += earlier, later
            before[gap_s].append(earlier)
            after[gap_s].append(later)
    rig = Rig().run(4.1, probes)
    is_on_time = np.allclose(
        [each.time_ns / 1e9 for each in rig.radio.sent], [time_s for time_s, _ in own], 0, 1e-6
    )
    for key, clause, title, tried in (
        ("turnaround-receive", "3.1.4.1", "From sending to receiving", after),
        ("turnaround-send", "3.1.4.2", "From receiving to sending", before),
    ):
        lost = [gap_s for gap_s, arrivals in tried.items() if not all(map(rig.report_of, arrivals))]
        clear = [gap_s for gap_s in _GAPS_S if is_on_time and gap_s > max(lost, default=0)]
        note = f"The shortest gap tried is {_GAPS_S[0] * 1e3:g} ms. Own bursts overload the receiver."
        requirement = Requirement(key, f"Doc 9861 {clause}", title, "ms", high=2, digits=2)
        yield requirement.judge(min(clear, default=math.inf) * 1e3, note=note)


def own_messages() -> Iterator[Row]:
    rig = Rig().run(4.1)
    sent = [each.payload for each in rig.radio.sent]
    heard = sum(adsb.decode(each.message.payload).address == ADDRESS for each in rig.reports)
    yield _none("own-traffic", "Doc 9861 3.1.4", "Own messages reported as traffic").judge(heard)
    unreported = sum(payload not in [each.payload for each in rig.ownship] for payload in sent)
    yield _none("own-report", "DO-282B 2.2.6.3", "Messages without an own-ship report").judge(unreported)
    note = "The self test is added to the received samples."
    requirement = _none("own-self-test", "DO-282B 2.2.13.1", "Test messages sent or reported")
    yield requirement.judge(abs(len(sent) - 4) + len(rig.reports) - heard, note=note)
    alarms = len(rig.times_s(lambda status: status.lines()))
    yield _none("own-alarms", "DO-282B 2.2.13.5", "Alarms while nothing is wrong").judge(alarms)


def sending_antennas() -> Iterator[Row]:
    wrong = 0
    for equipment_class, inputs, cycle in (
        ("A1H", {}, "ttbb"),
        ("A3", {}, "ttbb"),
        ("A1H", {"ground_switch": True}, "tttt"),
        ("A1S", {}, "tttt"),
    ):
        used = [burst.sent.antenna[0] for _, burst in schedule(16, equipment_class, **inputs)]
        wrong += sum(one != other for one, other in zip(used, cycle * 4, strict=True))
    requirement = _none("antennas-send", "DO-282B 2.2.6.1.3", "Messages from the wrong antenna")
    yield requirement.judge(wrong, note="Classes A1H and A3 in the air, A1H on the ground, and A1S.")


def _listener(equipment_class: str, on_ground: bool = False) -> Rig:
    rig = Rig(equipment_class, ground_switch=on_ground)
    rig.unit.standby = True
    return rig


def dual_receivers() -> Iterator[Row]:
    top, bottom = (
        [probe(100 * side + number, 1 + time_s) for number, time_s in enumerate(_DIVERSITY_TIMES_S)]
        for side in range(2)
    )
    rig = _listener("A2").run(2.1, top, bottom)
    requirement = _none(
        "antennas-dual", "DO-282B 2.4.8.1.1", "Lost of two messages at once, one on each antenna"
    )
    yield requirement.judge(sum(not rig.report_of(each) for each in top + bottom), note=f"Of {2 * len(top)}.")


def switched_receiver() -> Iterator[Row]:
    ground_s, air_s = (0.0024, 0.05, 0.1, 0.15, 0.18558), [0.19042 + 0.01 * step for step in range(79)]
    times_s = [second + time_s for second in (1, 2) for time_s in (*ground_s, *air_s)]
    top, bottom = ([probe(1000 * side + n, time_s) for n, time_s in enumerate(times_s)] for side in range(2))
    rig = _listener("A1H").run(3.05, top, bottom)
    heard = [
        (bool(rig.report_of(one)), bool(rig.report_of(other))) for one, other in zip(top, bottom, strict=True)
    ]
    by_top, by_bottom = (True, False), (False, True)
    orders = (
        [each for side in sides for each in [by_bottom] * len(ground_s) + [side] * len(air_s)]
        for sides in ((by_top, by_bottom), (by_bottom, by_top))
    )
    wrong = min(sum(one != other for one, other in zip(heard, order, strict=True)) for order in orders)
    title = "Times at which one receiver has the wrong antenna, or loses a message"
    yield _none("antennas-switched", "DO-282B 2.4.8.1.2", title).judge(wrong, note=f"Of {len(times_s)}.")

    rig = _listener("A1H", on_ground=True).run(3.05, top, [])
    title = "Messages at the top antenna that are lost on the ground"
    lost = sum(not rig.report_of(each) for each in top)
    yield _none("antennas-ground", "DO-282B 2.4.8.1.2", title).judge(lost, note=f"Of {len(top)}.")

    # The procedure's pairs, 450 µs apart, made one train across each instant at which it may switch.
    reach = math.ceil(_SWITCHING_REACH_S / _PAIR_APART_S) + 1
    trains = [
        [probe(100 * number + reach + n, time_s + n * _PAIR_APART_S) for n in range(-reach, reach + 1)]
        for number, time_s in enumerate((0.188, 1.0, 1.188))
    ]
    rig = _listener("A1H").run(1.25, [each for train in trains for each in train])
    lost = max(sum(not rig.report_of(each) for each in train) for train in trains)
    yield Requirement("antennas-change", "DO-282B 2.2.8.1 c 3", "Messages lost in one switch", high=1).judge(
        lost
    )


def suppression() -> Iterator[Row]:
    from gnuradio import blocks, gr

    from ..blocks.transceiver import transceiver

    rate, graph = 2_083_334, gr.top_block()
    unit = transceiver(rate, state=POSITION, suppression=True)
    samples, signal = blocks.vector_sink_c(), blocks.vector_sink_b()
    graph.connect(
        blocks.null_source(gr.sizeof_gr_complex), blocks.head(gr.sizeof_gr_complex, rate), unit, samples
    )
    graph.connect((unit, 1), signal)
    graph.run()
    active = np.flatnonzero(np.array(signal.data(), np.uint8))
    powered = np.flatnonzero(np.array(samples.data(), np.complex64))
    [(time_s, burst)] = schedule(1)
    interval_s = time_s - 8.5 * BIT_S, time_s + bits_s(burst.sent.payload) + 8.5 * BIT_S
    excess_s = max(interval_s[0] - active[0] / rate, (active[-1] + 1) / rate - interval_s[1])
    title = "Suppression outside the transmission interval"
    requirement = Requirement("suppression", "DO-282B 2.4.12", title, "µs", high=5, digits=1)
    is_covered = np.isin(powered, active).all()
    yield requirement.judge(excess_s * 1e6 if is_covered else math.inf, note="It must also cover the burst.")


def one_clock() -> Iterator[Row]:
    arrivals = [probe(n, 1.05 + 0.1 * n) for n in range(29)] + [_uplink(2)]
    rig = Rig("A1S", ppm=CRYSTAL_PPM).run(4.1, arrivals)
    note = f"The radio's crystal is {CRYSTAL_PPM:g} ppm fast."
    limits = "ns", -TIME_TOLERANCE_NS, TIME_TOLERANCE_NS
    sent_ns = np.array([_off_grid_s(each.time_ns / 1e9) * 1e9 for each in rig.radio.sent])
    yield Requirement("time-send", "Doc 9861 3.1.2.2", "Error of sending", *limits).judge(
        largest(sent_ns), note=note
    )

    reported = [(each, report) for each in arrivals if (report := rig.report_of(each))]
    errors_ns = np.array([(got.message.time_ns or 0) - START_NS - each.time_ns for each, got in reported])
    requirement = Requirement("time-receive", "Doc 9861 5.1.1", "Error of the time of receipt", *limits)
    yield requirement.judge(largest(errors_ns), note=note)
    for key, clause, limit_ms, some in (("adsb", 1, 200, reported[:-1]), ("uplink", 2, 500, reported[-1:])):
        title = f"Signal that passes before the report of {'an uplink' if key == 'uplink' else 'ADS-B'}"
        requirement = Requirement(
            f"time-report-{key}", f"Doc 9861 5.1.4.{clause}", title, "ms", high=limit_ms
        )
        delay_ms = max(got.elapsed_s * 1e3 - each.time_ns / 1e6 for each, got in some)
        yield requirement.judge(delay_ms, note="The computer's share is for benchmarks/latency.py.")


def alignment() -> Iterator[Row]:
    wrong_s, path_s = 0.37, 0.001
    rig = Rig("A1S", [Fault("utc")], utc_coupled=False)
    rig.run(3.5, [_uplink(second + wrong_s + path_s, slot=9 + second) for second in range(3)])
    errors_s = [
        math.remainder(each.time_ns / 1e9 - wrong_s - (report.time_ns or 0) % SECOND_NS / 1e9, 1)
        for each, report in list(zip(rig.radio.sent, rig.ownship, strict=False))[1:]
    ]
    requirement = Requirement("time-uplink", "Doc 9861 3.1.1.2.3", "Error by uplinks alone", "ms", -6, 6, 1)
    yield requirement.judge(largest(np.array(errors_s)) * 1e3, note=f"The clock starts {wrong_s} s wrong.")


def coasting() -> Iterator[Row]:
    unit, coupled_s, jitter = new_unit(), 30, np.random.default_rng(0)
    unit.aircraft.hold(**POSITION)

    def mark(elapsed_ns: int) -> None:
        if elapsed_ns % SECOND_NS == 0 and elapsed_ns <= coupled_s * SECOND_NS:
            unit.mark_time(START_NS + round(elapsed_ns * (1 + CRYSTAL_PPM * 1e-6) + jitter.normal(0, 100)))

    *_, (time_s, burst) = without_samples(unit, coupled_s + _COASTING_S, mark, CRYSTAL_PPM)
    drift_ms = math.remainder(time_s - mso_time_s(burst.sent.mso), 1) * 1e3
    title = "Drift in 20 minutes without UTC or uplinks"
    note = f"The crystal is steady, and {CRYSTAL_PPM:g} ppm fast. The marks had 100 ns of jitter."
    yield Requirement("time-coasting", "Doc 9861 3.1.1.2.4", title, "ms", -12, 12, 2).judge(
        drift_ms, note=note
    )


def input_latency() -> Iterator[Row]:
    """Each input says when it was true: the latitude in seconds, and the altitude in 20 ms."""
    unit, late_ns, feet_per_s = new_unit(), 700_000_000, 1250

    def sense(elapsed_ns: int) -> None:
        unit.update(None, pressure_altitude_ft=elapsed_ns / 1e9 * feet_per_s)
        if elapsed_ns % SECOND_NS == late_ns:
            fix_ns = elapsed_ns - late_ns
            unit.update(START_NS + fix_ns, latitude=fix_ns / 1e9, longitude=1.0)

    sent = [(time_s, state_of(burst.sent.payload)) for time_s, burst in without_samples(unit, 60, sense)]
    age_ms = max(time_s - (state.altitude_ft or 0) / feet_per_s for time_s, state in sent) * 1e3
    yield Requirement("input-age", "Doc 9861 3.1.3.1 b", "Age of an input when sent", "ms", high=200).judge(
        age_ms
    )
    ages_s = [time_s - state.latitude_deg for time_s, state in sent if state.latitude_deg is not None]
    note = (
        f"Each fix came {late_ns / 1e9} s late, so {len(sent) - len(ages_s)} of {len(sent)} went without one."
    )
    requirement = Requirement(
        "input-position", "Doc 9861 3.1.3.5", "Age of a position", "s", high=1.5, digits=2
    )
    yield requirement.judge(max(ages_s, default=math.inf), note=note)
