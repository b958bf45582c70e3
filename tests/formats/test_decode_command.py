import csv
import gzip
import io
import json
import random

import pytest
from gnuradio.uat import Message, adsb, uplink
from gnuradio.uat.adsb import Downlink, ModeStatus, StateVector
from gnuradio.uat.formats import full_json, raw, text
from gnuradio.uat.formats.csv import format_line, header_line

STATE = StateVector(45, -90, 2e5, nic=8, north_kt=30, east_kt=40)
PAYLOADS = [
    adsb.encode(Downlink(0xABCDEF, 0, 1, STATE, ModeStatus(7, "N123", cdti=True), version=1)),
    adsb.encode(
        Downlink(0xABCDEF, 0, 4, STATE, target_state=adsb.TargetStateV1(target_altitude_ft=5000), version=1)
    ),
    uplink.encode(uplink.Uplink(45, -90, slot_id=7, frames=(uplink.InformationFrame(1, b"\xca\xfe"),))),
]
LOG = "".join(raw.format_line(Message(payload, 1797858273_378000001, level_dbfs=-6)) for payload in PAYLOADS)


def test_text(run_command):
    lines = [" ".join(line.split()) for line in run_command("uat_decode.py", input=LOG).stdout.splitlines()]
    assert {
        "abcdef: ADS-B, ICAO address, payload type 1",
        "Received: 2026-12-21T13:04:33.378Z, -6.0 dBFS",
        "Pressure altitude 101350 ft or beyond (off the scale)",
        "Emitter category 7 (rotorcraft)",
        "Call sign N123",
        "Target altitude 5000 ft",
        "Slot ID 7",
    } <= set(lines)


def test_json(run_command):
    first, second, third = map(
        json.loads, run_command("uat_decode.py", "--json", input=LOG).stdout.splitlines()
    )
    assert (first["callsign"], first["more_than"], first["version_1"]["cdti"]) == (
        "N123",
        ["pressure_altitude"],
        True,
    )
    assert (second["payload_type"], second["version_1"]["target_altitude_ft"]) == (4, 5000)
    assert (third["kind"], third["slot_id"], third["position"]) == ("uplink", 7, {"lat": 45, "lon": -90})
    assert third["frames"][0].items() >= {"frame_type": 1, "data": "cafe"}.items()


def test_csv(run_command):
    first, second, third = csv.DictReader(
        io.StringIO(run_command("uat_decode.py", "--csv", input=LOG).stdout)
    )
    assert (first["time_s"], first["call_sign"], first["ground_speed_kt"]) == (
        "1797858273.378000001",
        "N123",
        "50.0",
    )
    assert (first["more_than"], second["target_altitude_ft"]) == ("pressure_altitude_ft", "5000")
    assert (third["longitude_deg"], third["frames"], third["address"]) == ("-90.0", "type1:cafe", "")


def test_text_in_a_cell_is_never_a_formula():
    downlink = Downlink(1, mode_status=ModeStatus(identifier="=1+1"))
    (row,) = csv.DictReader([format_line(Message(bytes(34)), downlink)], header_line().rstrip().split(","))
    assert row["call_sign"] == "'=1+1"


@pytest.mark.parametrize("write", [text.format_message, format_line, full_json.format_line])
def test_every_field_is_shown(write):
    """Each bit that changes the decoded value changes the output."""
    generator = random.Random(1)
    for payload_type, version, air_ground in [(1, 2, 0), (3, 2, 2), (3, 1, 2), (6, 1, 1)]:
        random_fields = adsb.decode(b"\x18" + generator.randbytes(33))
        downlink = Downlink(1, 0, payload_type, STATE._replace(air_ground=air_ground), version=version)
        payload = adsb.encode(
            downlink._replace(mode_status=random_fields.mode_status._replace(identifier="ABCDEFGH"))
        )
        message, before = Message(payload), adsb.decode(payload, version)
        for bit in range(8 * 34):
            after = adsb.decode((int.from_bytes(payload, "big") ^ 1 << bit).to_bytes(34, "big"), version)
            assert after == before or write(message, after) != write(message, before), (
                payload_type,
                272 - bit,
            )


def test_bad_lines_and_a_missing_file_do_not_stop_the_rest(run_command, tmp_path):
    path = tmp_path / "log.gz"
    path.write_bytes(gzip.compress(("oops\n" + LOG).encode("utf-16")))
    result = run_command("uat_decode.py", tmp_path / "absent", "--json", path, "-", input=LOG, status=1)
    assert len(result.stdout.splitlines()) == 6
    assert "absent: No such file" in result.stderr
    assert "log.gz: line 1: " in result.stderr
    assert "bad lines: 1, messages: 3" in result.stderr
    run_command("uat_decode.py", path, status=0)


def test_samples_get_a_hint_and_a_bounded_complaint(run_command):
    result = run_command("uat_decode.py", input=random.Random(1).randbytes(200_000), status=1)
    assert "use uat_rx.py --file" in result.stderr
    assert len(result.stderr.splitlines()) == 102
