"""The transceiver passes each procedure of its bench, and fails it when it is spoilt in that one way."""

import pytest
from gnuradio.uat.airborne import _antennas, _monitor, _receiver, _timekeeper, _unit
from gnuradio.uat.bench._transceiver import TRANSCEIVER_PROCEDURES, check_transceiver
from gnuradio.uat.transmit import _equipment


def verdicts(procedure):
    section, _ = check_transceiver([procedure])
    return {row.key: row.verdict for row in section.rows}


@pytest.mark.parametrize("procedure", TRANSCEIVER_PROCEDURES)
def test_our_transceiver_passes(procedure):
    assert set(verdicts(procedure).values()) == {"pass"}


def deaf_near_its_own_bursts(self, message, time_ns):
    return any(abs(time_ns - each.time_ns) < 2_500_000 for each in self._recent)


def never_learns(self, *marks):
    return 0.0


@pytest.mark.parametrize(
    ("procedure", "owner", "name", "spoilt", "row"),
    [
        ("turnaround", _monitor.BroadcastMonitor, "hear", deaf_near_its_own_bursts, "turnaround-receive"),
        ("own", _monitor.BroadcastMonitor, "hear", lambda *_: False, "own-traffic"),
        ("antennas-send", _equipment, "_ANTENNA_CYCLE", ("top", "bottom"), "antennas-send"),
        ("antennas-dual", _unit.Unit, "_is_repeat", lambda _, message: message.antenna, "antennas-dual"),
        ("antennas-switched", _antennas, "_ADSB_SEGMENT_NS", 194_000_000, "antennas-switched"),
        ("time", _timekeeper.Timekeeper, "_error_since", never_learns, "time-send"),
        ("time-uplink", _timekeeper.Timekeeper, "align", lambda *_: None, "time-uplink"),
        ("time-coasting", _timekeeper.Timekeeper, "_error_since", never_learns, "time-coasting"),
        ("input", _unit, "_TOTAL_LATENCY_NS", 10**10, "input-position"),
        ("fail-fast", _monitor.BroadcastMonitor, "_note_unscheduled", lambda _: None, "fail-fast"),
        ("fail-overload", _receiver, "_FAILURES_IN_A_ROW", 9, "fail-overload"),
        ("power", _monitor.BroadcastMonitor, "excuse", lambda *_: None, "power-alarms"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_spoilt_transceiver_fails(monkeypatch, procedure, owner, name, spoilt, row):
    monkeypatch.setattr(owner, name, spoilt)
    assert verdicts(procedure)[row] == "fail"


def test_the_command_writes_a_report(run_command, tmp_path):
    result = run_command("uat_conformance.py", "transceiver", "--only", "input", cwd=tmp_path)
    assert "2 pass, 0 fail" in result.stdout
    assert 'data-row="input-position"' in (tmp_path / "transceiver.html").read_text()
