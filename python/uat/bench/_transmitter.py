"""The transmitter bench: from a recording to the sections of a report."""

from __future__ import annotations

import statistics
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice

from .. import adsb, uplink
from ._analyser import Capture
from ._bursts import Burst, find_bursts
from ._results import Section, out_of_reach
from ._schedule import check_schedule
from ._timing import check_aircraft, check_station
from ._waveform import Waveform

MOST_BURSTS = 20_000
MOST_TRANSMITTERS = 8
_TEST_PATTERN = "Test pattern"
_REBROADCAST = "TIS-B and ADS-R from site"

_CALIBRATED = "It takes a calibrated power meter."
_INPUTS = "It takes control of the equipment's inputs, as the transceiver bench has of gr-uat's own."
_BEYOND_A_RECORDING = [
    out_of_reach("power", "Annex 10 12.1.2.3.1", "Power at the antenna", "by class", _CALIBRATED),
    out_of_reach(
        "idle-power",
        "DO-282B 2.2.2.5 a, f",
        "Power between bursts",
        "≤ -80 dBm",
        "It lies some 120 dB under the burst, beyond any recorder's range.",
    ),
    out_of_reach("spurious", "Annex 10 12.1.2.4", "Emissions beyond ±3.25 MHz", "", "It takes a laboratory."),
    out_of_reach(
        "diversity",
        "DO-282B 2.2.6.1.3",
        "Choice of antenna, and isolation",
        "≥ 20 dB",
        "It takes both ports.",
    ),
    out_of_reach("fields", "Doc 9861 2.1.5, 2.2", "Fields agree with the equipment's inputs", "", _INPUTS),
    out_of_reach("latency", "Doc 9861 3.1.3", "Time of applicability, latency and time-outs", "", _INPUTS),
    out_of_reach("coasting", "Doc 9861 3.1.1.2", "Timing without a UTC source", "12 ms in 20 min", _INPUTS),
    out_of_reach("turnaround", "Doc 9861 3.1.4", "Turnaround of a transceiver", "≤ 2 ms", _INPUTS),
    out_of_reach(
        "suppression", "Doc 9861 5.2", "Mutual suppression signal", "", "It is on a wire of its own."
    ),
    out_of_reach(
        "installation",
        "DO-282B 2.2.13 to 2.2.17",
        "Self test, antennas, interfaces, power interruption and compatibility",
        "",
        "It takes an installation.",
    ),
]


def check_transmitters(
    capture: Capture,
    *,
    address: int | None = None,
    second_mark_s: float | None = None,
    equipment_class: str | None = None,
) -> list[Section]:
    """A section for each of the strongest transmitters, or for the one with ``address``.

    Raises ValueError if the recording holds nothing to measure.
    """
    bursts = list(islice(find_bursts(capture), MOST_BURSTS))
    if not bursts:
        raise ValueError(
            "no UAT burst was found: check the format, the sample rate and the centre frequency, "
            "and that the bursts stand 10 dB or more above the noise"
        )
    senders = _by_sender(bursts, address)
    names = sorted(senders, key=lambda name: -statistics.median(burst.power for burst in senders[name]))
    if address is not None:
        names = [name for name in names if name == _aircraft_name(address)]
        if not names:
            raise ValueError(f"none of the {len(bursts)} bursts is from the address {address:06X}")
    sections = [
        _check(capture, name, senders[name], len(senders) > 1, second_mark_s, equipment_class)
        for name in names[:MOST_TRANSMITTERS]
    ]
    remarks = ["No recording can settle these clauses."]
    if len(names) > MOST_TRANSMITTERS:
        remarks.append(f"{len(names) - MOST_TRANSMITTERS} weaker transmitters were left out; see --address.")
    if len(bursts) == MOST_BURSTS:
        remarks.append(f"Only the first {MOST_BURSTS:,} bursts were read.")
    return [*sections, Section("Not tested", " ".join(remarks), _BEYOND_A_RECORDING)]


def _aircraft_name(address: int) -> str:
    return f"Address {address:06X}"


def _sender(burst: Burst) -> str:
    if burst.kind == "uplink":
        header = uplink.decode(burst.payload)
        return f"Ground station at {header.latitude_deg:.4f}, {header.longitude_deg:.4f}"
    message = adsb.decode(burst.payload)
    if message.qualifier.is_rebroadcast and message.state_vector:
        return f"{_REBROADCAST} {message.state_vector.tisb_site_id}"
    return _aircraft_name(message.address)


def _by_sender(bursts: Sequence[Burst], address: int | None) -> dict[str, list[Burst]]:
    """Group by the sender that each payload names, unless the payloads are the test procedures' patterns."""
    senders: dict[str, list[Burst]] = defaultdict(list)
    for burst in bursts:
        senders[_sender(burst)].append(burst)
    if address is not None or not _are_patterns(bursts):
        # A sender heard once, and with wrong parity, is more likely a damaged header than a transmitter.
        real = {name: sent for name, sent in senders.items() if len(sent) > 1 or sent[0].parity_is_right}
        return real or senders
    patterns: dict[str, list[Burst]] = defaultdict(list)
    for burst in bursts:
        patterns[f"{_TEST_PATTERN}: {'uplinks' if burst.kind == 'uplink' else 'ADS-B'}"].append(burst)
    return patterns


def _are_patterns(bursts: Sequence[Burst]) -> bool:
    """Whether the payloads are pseudorandom, or one of them repeated at a high rate."""
    headers = {burst.payload[1:4] for burst in bursts}
    if len(bursts) > 1 and len(headers) > 0.9 * len(bursts):
        return True
    is_fast = len(bursts) > 5 * (1 + bursts[-1].time_s - bursts[0].time_s)
    return is_fast and len({burst.payload for burst in bursts}) == 1


def _check(
    capture: Capture,
    name: str,
    bursts: Sequence[Burst],
    shared: bool,
    second_mark_s: float | None,
    equipment_class: str | None,
) -> Section:
    is_pattern = name.startswith(_TEST_PATTERN)
    if is_pattern:  # or else a moment of many aircraft, each heard once and at its own level
        shared = max(burst.power for burst in bursts) > 2 * min(burst.power for burst in bursts)
    waveform = Waveform(capture, bursts, shared)
    rows, plots = waveform.check()
    quality = f"an Eb/N0 of {waveform.ebn0_db:.0f} dB" if waveform.ebn0_db < 70 else "no noise to speak of"
    description = f"{len(bursts)} burst{'s' * (len(bursts) > 1)}, with {quality}."
    if is_pattern or name.startswith(_REBROADCAST):
        reason = "These payloads do not come from one sender that keeps a schedule."
        rows.append(out_of_reach("timing", "Doc 9861 3.1.2, 3.2.2", "Timing and schedule", "", reason))
    elif bursts[0].kind == "uplink":
        timing, more_plots = check_station(bursts, second_mark_s)
        rows, plots = rows + timing, plots + more_plots
    else:
        timing, more_plots, placed = check_aircraft(bursts, second_mark_s)
        rows, plots = rows + timing + check_schedule(placed, shared, equipment_class), plots + more_plots
    return Section(name, description, rows, plots)
