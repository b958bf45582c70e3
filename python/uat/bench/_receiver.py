"""The receiver bench: from a device to the sections of a report."""

from __future__ import annotations

from collections.abc import Callable, Collection

from . import _processing, _reception
from ._devices import DeviceError
from ._results import Section, out_of_reach
from ._trial import Setup, Trial

RECEIVER_CLASSES = ("A0", "A1L", "A1S", "A1H", "A2", "A3")
_PARTS = (
    (
        "Radio performance",
        "Levels are at the antenna of a simulated radio, which adds noise and is otherwise perfect.",
        _reception.PROCEDURES,
    ),
    (
        "Message processing",
        "Signals are at -80 dBm unless the procedure sets another level.",
        _processing.PROCEDURES,
    ),
)
RECEIVER_ROWS = [key for _, _, procedures in _PARTS for key in procedures]

_FRONT_END = "It tests the radio's analogue filters and amplifiers."
_BEYOND_A_RECORDING = [
    out_of_reach("selectivity-far", "DO-282B 2.2.8.2.3", "Rejection at ±10 MHz", "≥ 60 dB", _FRONT_END),
    out_of_reach("dme-far", "DO-282B 2.2.8.2.4 a", "DME from 981 to 1215 MHz", "≥ 99 %", _FRONT_END),
    out_of_reach("recovery", "DO-282B 2.2.8.2.4 d", "Recovery from 0 dBm at 1090 MHz", "≤ 12 µs", _FRONT_END),
    out_of_reach("diversity", "DO-282B 2.2.8.1", "Use of two antennas", "by class", "It takes both ports."),
    out_of_reach("time-range", "Doc 9861 5.1.1 a", "Time of receipt is UTC", "", "It takes a time source."),
    out_of_reach(
        "reports", "Doc 9861 5.1.2, 5.3", "Contents of reports", "", "Raw lines hold only payloads."
    ),
    out_of_reach(
        "latency", "Doc 9861 5.1.4", "Delay until a report", "≤ 200 or 500 ms", "It takes a live signal."
    ),
    out_of_reach(
        "installation",
        "DO-282B 2.2.11 to 2.2.17",
        "Turnaround, self test, antennas, interfaces, power interruption and compatibility",
        "",
        "It takes an installation.",
    ),
]


def check_receiver(
    setup: Setup, only: Collection[str] = RECEIVER_ROWS, on_start: Callable[[str], None] = lambda key: None
) -> list[Section]:
    """Run the procedures with those keys. Raises `DeviceError` if the receiver cannot be run, or is deaf."""
    check_connection(setup)
    sections = []
    for title, description, procedures in _PARTS:
        section = Section(title, description)
        for key in (key for key in procedures if key in only):
            on_start(key)
            row, plots = procedures[key](setup, key)
            section.rows.append(row)
            section.plots += plots
        if section.rows:
            sections.append(section)
    return [*sections, Section("Not tested", "No recording can settle these clauses.", _BEYOND_A_RECORDING)]


def check_connection(setup: Setup) -> None:
    """A command that reads another format would fail every row, and teach nothing."""
    trial = Trial(setup, "connection")
    for level_dbm in range(-90, -20, 5):
        for kind in ("basic", "long", "uplink"):
            trial.send(None, trial.payload(kind), level_dbm)
    trial.run()
    if not trial.successes(None):
        raise DeviceError(
            "the receiver gave back none of a first recording's strong messages: "
            "check that it prints raw lines, and that it reads the bench's --format and --sample-rate"
        )
