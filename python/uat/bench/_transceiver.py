"""The transceiver bench: from gr-uat's own unit to the sections of a report."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import partial

from . import _annunciation as annunciation
from . import _operation as operation
from ._results import Row, Section, out_of_reach

_Procedures = dict[str, Callable[[], Iterator[Row]]]
"""By a name that the keys of their rows resemble."""

_PARTS: dict[tuple[str, str], _Procedures] = {
    ("Sending and receiving", "The unit's own bursts reach its receivers at about 0 dBm."): {
        "turnaround": operation.turnaround,
        "own": operation.own_messages,
        "antennas-send": operation.sending_antennas,
        "antennas-dual": operation.dual_receivers,
        "antennas-switched": operation.switched_receiver,
        "suppression": operation.suppression,
    },
    ("Time", "Errors are against the simulation's true time."): {
        "time": operation.one_clock,
        "time-uplink": operation.alignment,
        "time-coasting": operation.coasting,
        "input": operation.input_latency,
    },
    ("Faults", "Each is one that uat_transceiver.py --fault injects."): {
        **{
            f"fail-{each}": partial(annunciation.transmitter_fault, each)
            for each in annunciation.TRANSMITTER_FAULTS
        },
        **{
            f"fail-{each}": partial(annunciation.receiver_fault, each)
            for each in annunciation.RECEIVER_FAULTS
        },
        "power": annunciation.power,
        **{f"lost-{each}": partial(annunciation.lost_source, each) for each in ("position", "utc")},
    },
}
TRANSCEIVER_PROCEDURES = [key for procedures in _PARTS.values() for key in procedures]

_BEYOND_A_SIMULATION = [
    out_of_reach(
        "isolation", "DO-282B 2.2.2.5 f", "Power at the other antenna", "≥ 20 dB less", "It tests the switch."
    ),
    out_of_reach(
        "supply", "DO-282B 2.2.16", "Loss of the computer's power", "≤ 2 s", "It takes an installation."
    ),
    out_of_reach(
        "installation",
        "DO-282B 2.2.14 to 2.2.17",
        "Antennas, buses and compatibility",
        "",
        "It takes an installation.",
    ),
]


def check_transceiver(
    only: Collection[str] = TRANSCEIVER_PROCEDURES, on_start: Callable[[str], None] = lambda key: None
) -> list[Section]:
    """Run the procedures with those names."""
    sections = []
    for heading, procedures in _PARTS.items():
        section = Section(*heading)
        for key in (key for key in procedures if key in only):
            on_start(key)
            section.rows += procedures[key]()
        if section.rows:
            sections.append(section)
    return [*sections, Section("Not tested", "No simulation can settle these clauses.", _BEYOND_A_SIMULATION)]
