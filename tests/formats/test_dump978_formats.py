import json
import random
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio.uat import Message, _phy, adsb, traffic
from gnuradio.uat.adsb import Downlink, ModeStatus, Qualifier, StateVector
from gnuradio.uat.formats import aircraft_json, dump978_json, raw

SECOND = 10**9
EXAMPLE = bytes.fromhex("00a66ef135445d525a0c0519119021204800")


def ours(payload):
    """As text, since 1 and 1.0 differ there."""
    fields = dump978_json.to_dict(Message(payload), adsb.decode(payload))
    return json.dumps(fields | {"metadata": None}, sort_keys=True)


def theirs(line):
    return json.dumps(json.loads(line) | {"metadata": None}, sort_keys=True)


def test_a_whole_line():
    message = Message(EXAMPLE, 2_000_000, level_dbfs=-6.04)
    assert dump978_json.format_line(message, adsb.decode(EXAMPLE)) == (
        '{"address":"a66ef1","address_qualifier":"adsb_icao","airground_state":"airborne","east_velocity":65,'
        '"ground_speed":118,"metadata":{"errors":0,"received_at":0.002,"rssi":-6.0},"nic":9,'
        '"north_velocity":-99,"position":{"lat":37.45338,"lon":-122.09643},"pressure_altitude":1000,'
        '"true_track":146.7,"uplink_feedback":0,"utc_coupled":true,"vertical_velocity_geometric":-192,'
        '"vv_src":"geometric"}\n'
    )


def test_answers_recorded_from_dump978_fa():
    _, *rows = Path(__file__).with_name("dump978-fa.txt").read_text().splitlines()
    assert rows
    for payload, line in (row.split(" ", 1) for row in rows):
        assert ours(bytes.fromhex(payload)) == theirs(line)


@pytest.mark.skipif(not shutil.which("dump978-fa"), reason="dump978-fa is not on the PATH")
def test_against_dump978_fa_itself(real_payloads):
    generator = random.Random(1)
    payloads = [payload for payload in real_payloads if len(payload) < 432]
    payloads += [bytes([generator.randrange(8, 96)]) + generator.randbytes(33) for _ in range(2000)]
    samples = np.zeros(1100 * (len(payloads) + 20), np.complex64)
    for index, payload in enumerate(payloads):
        _phy.add_burst(samples, _phy.encode(payload), 2083334, 100 + 1100 * index, 0.5)
    command = ["dump978-fa", "--stdin", "--format", "CF32H", "--raw-stdout", "--json-stdout"]
    lines = (
        subprocess.run(command, input=samples.tobytes(), capture_output=True, timeout=60)
        .stdout.decode()
        .split("\n")
    )
    heard = [raw.parse_line(line).payload for line in lines if line.startswith("-")]
    assert len(heard) > 0.95 * len(payloads)
    for payload, line in zip(heard, (line for line in lines if line.startswith("{")), strict=True):
        known_fault = '"invalid"' in line or '"gps_lateral_offset":4294' in line
        assert known_fault or adsb.decode(payload).version < 2 or ours(payload) == theirs(line)


def test_where_dump978_fa_is_wrong_the_standard_is_followed():
    state = StateVector(air_ground=adsb.AirGround.ON_GROUND, antenna_right_m=-4)
    status = ModeStatus(emergency=adsb.Emergency.MINIMUM_FUEL, ident=True)
    for version in (1, 2):
        fields = json.loads(ours(adsb.encode(Downlink(1, 0, 1, state, status, version=version))))
        assert fields["emergency"] == "minfuel"
        assert fields["operational_modes"] == {
            "atc_services": False,
            "ident_active": True,
            "tcas_ra_active": False,
        }
        assert (fields.get("gps_lateral_offset"), fields.get("sda")) == (
            (-4, 0) if version == 2 else (None, None)
        )


def test_aircraft_json():
    state = StateVector(45, -90, 3000, nic=6, north_kt=30, east_kt=-40, vertical_rate_fpm=-64)
    status = ModeStatus(9, "N123", nac_p=8, nic_supplement=True)
    selected = adsb.TargetState(
        6400, False, 1013.6, 270, adsb.AutopilotModes(autopilot=True, altitude_hold=True)
    )
    table = traffic.Table()
    for second, downlink in enumerate(
        [
            Downlink(
                0xAB,
                Qualifier.TISB_TRACK,
                1,
                state,
                status._replace(identifier="7000", identifier_is_call_sign=False),
                3200,
            ),
            Downlink(0xAB, Qualifier.TISB_TRACK, 3, state, status, target_state=selected),
            Downlink(0xCD, state_vector=state),
        ]
    ):
        table.update(Message(adsb.encode(downlink), second * SECOND, level_dbfs=-10 - second))
    always = {
        "hex": "~0000ab",
        "type": "tisb_trackfile",
        "tisb": ["lat", "lon"],
        "messages": 2,
        "rssi": -10.5,
    }
    assert aircraft_json.aircraft(table, 2_500_000_000) == {
        "now": 2.5,
        "messages": 3,
        "aircraft": [
            always
            | {"seen": 1.5, "seen_pos": 1.5, "lat": 45, "lon": -90, "nic": 6, "rc": 555.6}
            | {"alt_baro": 3000, "alt_geom": 3200, "geom_rate": -64, "gs": 50, "track": 306.9}
            | {"flight": "N123", "squawk": "7000", "category": "B1", "emergency": "none", "uat_version": 2}
            | {"nac_p": 8, "nac_v": 0, "nic_baro": 0, "sil": 0, "sil_type": "per_hour", "sda": 0, "gva": 0}
            | {
                "nav_altitude_mcp": 6400,
                "nav_qnh": 1013.6,
                "nav_heading": 270,
                "nav_modes": ["autopilot", "althold"],
            }
        ],
    }
    table.expire(100 * SECOND)
    assert aircraft_json.aircraft(table, 100 * SECOND)["aircraft"] == [always | {"seen": 99}]


def test_a_target_on_the_ground_whose_range_was_checked():
    table = traffic.Table()
    state = StateVector(altitude_ft=100, air_ground=adsb.AirGround.ON_GROUND)
    target = table.find(table.update(Message(adsb.encode(Downlink(1, state_vector=state)))))
    target.range_check, target.range_error_m = "suspect", 2000.4
    entry = aircraft_json.entry(target, 0)
    assert (entry["alt_baro"], entry["range_check"], entry["range_error_m"]) == ("ground", "suspect", 2000)


def test_receiver_json():
    assert set(aircraft_json.receiver()) == {"version", "refresh", "history"}
    assert aircraft_json.receiver(5, 37.123456, 0).items() >= {"history": 5, "lat": 37.1235, "lon": 0}.items()
