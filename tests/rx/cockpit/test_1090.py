"""Traffic from readsb and dump1090 joins that of UAT in the table, on the map and on the tablet."""

import contextlib
import json
import math
import os
import random
import re
import shutil
import socket
import subprocess
import urllib.request

import pytest
from gnuradio.uat import Message, feeds
from gnuradio.uat.formats import _mode_s, aircraft_json, raw
from gnuradio.uat.outputs._address import Address
from gnuradio.uat.outputs._display import TableOutput
from gnuradio.uat.web import _metrics, _traffic
from gnuradio.uat.web._scene import Scene
from tests.waiting import wait_until

JET, BOTH = 0xABC123, 0xA00001
# As readsb 3.14 writes them.
WHEN = "2026/03/14,12:00:00.000,2026/03/14,12:00:00.000"
SBS = [
    f"MSG,1,1,1,ABC123,1,{WHEN},UAL12   ,,,,,,,,,,,0",
    f"MSG,3,1,1,ABC123,1,{WHEN},,5500,,,40.010000,-100.000000,,,0,,0,0",
    f"MSG,4,1,1,ABC123,1,{WHEN},,,250,180,,,-640,,,,,0",
    f"MSG,6,1,1,ABC123,1,{WHEN},,,,,,,,7700,0,-1,0,",
]
JSON = {"hex": "abc123", "type": "adsb_icao", "flight": "UAL12   ", "alt_baro": 5500, "alt_geom": 5400}
JSON |= {"gs": 250.0, "track": 180.0, "baro_rate": -640, "squawk": "7700", "emergency": "none"}
JSON |= {"category": "A3", "lat": 40.01, "lon": -100.0, "nic": 8, "nac_p": 9, "seen_pos": 0.0}


def merge(flight, *lines):
    texts = [line if isinstance(line, str) else json.dumps(line) for line in lines]
    flight.hub.merge([report for text in texts for report in _mode_s.read(text)])


def mapped(flight):
    return {each["id"]: each for each in _traffic.aircraft(Scene(flight.hub, None))["aircraft"]}


@pytest.mark.parametrize("lines", [SBS, [JSON]])
def test_an_airliner_reaches_the_tablet_the_map_and_the_table(flight, tmp_path, lines):
    merge(flight, *lines)
    with (tmp_path / "table").open("w") as table:
        flight.hub.outputs.append(TableOutput(table.fileno(), flight.hub.picture, flight.hub.pace))
        (report,) = flight.fly(2).traffic
        flight.hub.close()
    assert (report.address, report.type, report.call_sign, report.emergency) == (JET, 0, "UAL12", 1)
    assert (report.latitude, report.longitude) == pytest.approx((40.01, -100), abs=3e-5)
    assert (report.feet, report.knots, report.track, report.alert) == (5500, 250, 180, 1)
    entry = mapped(flight)["abc123"]
    assert (entry["source"], entry["links"], entry["vertical_rate_fpm"]) == ("adsb", ("1090",), -640)
    assert re.search(
        r"abc123 +ADS-B +UAL12 +7700 +5500v 250 180 +0.6 354 .* 1090", (tmp_path / "table").read_text()
    )
    assert aircraft_json.aircraft(flight.hub.traffic, 0)["aircraft"] == []  # a feed of 978 MHz alone


@pytest.mark.parametrize(
    ("fields", "name", "source", "gdl90_type"),
    [
        ({"type": "adsr_icao"}, "abc123", "adsr", 2),
        ({"type": "tisb_icao"}, "abc123", "tisb", 2),
        ({"type": "mlat"}, "abc123", "mlat", 0),
        ({"type": "adsb_other", "hex": "~abc123"}, "abc123-1", "adsb", 1),
        ({"type": "tisb_trackfile", "hex": "~abc123"}, "abc123-3", "tisb", 3),
    ],
)
def test_the_source_is_kept(flight, fields, name, source, gdl90_type):
    merge(flight, JSON | fields)
    assert [(report.type, report.category) for report in flight.fly().traffic] == [(gdl90_type, 3)]
    assert mapped(flight)[name]["source"] == source
    assert f'uat_aircraft{{source="{source}"}} 1.0' in _metrics.render(Scene(flight.hub, None)).decode()


def test_an_aircraft_on_both_links_is_one_target_with_the_best_position(flight):
    def seen(seconds, qualifier=None, on_1090=True):
        def heard():
            merge(flight, *[JSON] * on_1090)
            return [] if qualifier is None else [flight.target(JET, qualifier, feet=3000)]

        (report,), (entry,) = flight.fly(seconds, heard).traffic, mapped(flight).values()
        assert (report.call_sign, report.emergency) == ("UAL12", 1)
        return report.feet, entry["links"]

    assert seen(3, qualifier=2) == (5500, ("1090", "uat"))  # its own word, before a ground station's
    assert seen(3, qualifier=0) == seen(1) == (3000, ("uat", "1090"))
    assert seen(3) == (5500, ("1090", "uat"))
    assert seen(60) == (5500, ("1090",))
    assert seen(5, qualifier=2, on_1090=False) == (3000, ("uat", "1090"))


def test_a_bare_transponder_is_listed_but_not_sent_and_all_expire(flight):
    merge(
        flight,
        f"MSG,5,1,1,000001,1,{WHEN},,9000,,,,,,,0,,0,",
        f"MSG,8,1,1,000002,1,{WHEN},,,,,,,,,,,,0",
        JSON,
    )
    assert flight.shown() == {JET}
    assert {name: each["source"] for name, each in mapped(flight).items()} == {
        "000001": "mode_s",
        "abc123": "adsb",
    }
    assert flight.shown(30) == set()
    flight.fly(270)
    assert mapped(flight) == {}


def test_our_own_transponder_is_hidden_and_gives_our_pressure_altitude(flight):
    flight.hub.ownship.addresses = (JET,)
    flight.fly()
    merge(flight, f"MSG,5,1,1,ABC123,1,{WHEN},,4800,,,,,,,0,,0,")
    screen = flight.fly()
    assert (screen.traffic, mapped(flight), screen.own.feet) == ([], {}, 4800)


def test_the_transponder_of_a_listed_aircraft_that_is_elsewhere_is_not_ours(flight):
    def heard():
        merge(flight, f"MSG,5,1,1,ABC123,1,{WHEN},,4000,,,,,,,0,,0,")
        return [flight.target(JET, offset_m=2000j, feet=4000, name="THEM")]

    flight.hub.ownship.addresses = (JET,)
    flight.fly(1, lambda: [flight.target(JET, offset_m=2000j, feet=4000)])
    screen = flight.fly(2, heard)
    assert (screen.own.address, screen.own.call_sign, screen.own.feet) == (0xF00000, "", None)
    assert (len(screen.traffic), mapped(flight)["abc123"]["links"]) == (1, ("uat", "1090"))


def test_a_bare_transponder_does_not_say_which_listed_aircraft_we_are_in(flight):
    flight.hub.ownship.addresses = (JET, BOTH)
    merge(flight, SBS[0])
    own = flight.fly().own
    assert (own.address, own.call_sign) == (0xF00000, "")


def test_we_are_not_shown_by_a_poor_position_on_the_other_link(flight):
    def heard():
        merge(flight, JSON | {"type": "mlat"})
        return [flight.target(JET)]

    flight.hub.ownship.addresses = (JET,)
    screen = flight.fly(2, heard)
    assert (screen.traffic, screen.own.address) == ([], JET)


@pytest.mark.parametrize(("offset_m", "count"), [(1000j, 1), (9000j, 2)])
def test_digits_that_are_no_icao_address_match_only_in_one_place(flight, offset_m, count):
    merge(flight, JSON | {"type": "adsb_other", "hex": "~abc123"})
    assert len(flight.fly(1, lambda: [flight.target(JET, 3, offset_m)]).traffic) == count


def test_geometric_altitudes_and_the_ground():
    (high,) = _mode_s.read(SBS[1].replace("5500", "5500H"))
    assert (high.pressure_altitude_ft, high.geometric_altitude_ft) == (None, 5500)
    (sbs,), (taxiing,) = (
        _mode_s.read(SBS[1][:-1] + "-1"),
        _mode_s.read(json.dumps(JSON | {"alt_baro": "ground"})),
    )
    assert (sbs.on_ground, taxiing.on_ground, taxiing.pressure_altitude_ft) == (True, True, None)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("*8D4840D6202CC371C32CE0576098;", "neither SBS"),
        (SBS[1][:70], "fields"),
        (SBS[1].replace("ABC123", "ABC12"), "address"),
        (SBS[1].replace("40.01", "140.01"), "no such place"),
        (SBS[1].replace("5500", "nan"), "not a number"),
        (SBS[2].replace("250", "-250"), "speed_kt"),
        (json.dumps(JSON | {"lat": "40"}), "not a number"),
        (json.dumps(JSON)[:-1], "not a JSON object"),
    ],
)
def test_a_bad_line_is_refused(line, complaint):
    with pytest.raises(ValueError, match=complaint):
        list(_mode_s.read(line))


def test_whatever_is_not_refused_can_be_shown(flight):
    draw = random.Random(1)
    values = [None, True, -1, 0, 90, 360, 1e14, -1e14, math.inf, "", "<b>", "ground", "D7", [], {}]
    for _ in range(300):
        with contextlib.suppress(ValueError):
            merge(flight, JSON | {draw.choice(list(JSON)): draw.choice(values) for _ in range(2)})
        flight.fly()
    assert mapped(flight)["abc123"]["messages"] > 50


def test_the_feed_outlasts_its_decoder_and_knows_the_wrong_port(caplog, monkeypatch):
    monkeypatch.setattr("gnuradio.uat.feeds._mode_s.RETRY_S", (0.01,))
    with socket.create_server(("127.0.0.1", 0)) as server:
        feed, reports = feeds.ModeSFeed(Address(*server.getsockname())), []
        feed.listeners.append(reports.extend)
        with feed:
            for data in (b"\x1a3" + bytes(21), f"\r\n{SBS[0]}\r\nMSG,3".encode(), f"{SBS[1]}\r\n".encode()):
                with server.accept()[0] as decoder:
                    decoder.sendall(data)
            wait_until(lambda: len(reports) == 2)
    assert (feed.bad_lines, "Beast" in caplog.text) == (0, True)


def test_a_recording_cannot_be_merged_with_the_present(rx, tmp_path):
    (tmp_path / "log").touch()
    assert (
        "--file-throttle"
        in rx("--raw-file", tmp_path / "log", "--1090-connect", "127.0.0.1:1", status=64).stderr
    )


def squitter(address, *fields):
    """An extended squitter from its fields' widths and values, as a line for a decoder's raw input."""
    bits = 0x8D << 24 | address
    for width, value in fields:
        bits = bits << width | value
    parity = bits << 24
    for shift in range(87, -1, -1):
        parity ^= (parity >> (shift + 24) & 1) * 0x1FFF409 << shift
    return f"*{bits << 24 | parity:028X};\n"


def squitters(address, latitude, longitude):
    """TEST1234 is at 5,500 ft, and flies south at 250 kt. There are 45 zones from 39.93 to 41.38 degrees."""
    lines = [squitter(address, (5, 4), (3, 3), *((6, ord(letter) & 63) for letter in "TEST1234"))]
    steps = (5500 + 1000) // 25
    for odd in (0, 1):
        north, east = (
            round(x * zones / 360 % 1 * 2**17) for x, zones in ((latitude, 60 - odd), (longitude, 45 - odd))
        )
        altitude = (7, steps >> 4), (1, 1), (4, steps & 15)
        lines.append(squitter(address, (5, 11), (3, 0), *altitude, (2, odd), (17, north), (17, east)))
    return "".join(
        [*lines, squitter(address, (5, 19), (3, 1), (5, 0), (11, 1), (1, 1), (10, 251), (11, 1), (10, 0))]
    )


@pytest.mark.parametrize(
    ("program", "output"),
    [("readsb", "--net-sbs-port"), ("readsb", "--net-json-port"), ("dump1090-mutability", "--net-sbs-port")],
)
def test_with_a_real_decoder(flight, tablet, watch, start_rx, free_port, program, output):
    if not shutil.which(program):
        pytest.skip(f"{program} is not on the PATH")
    raw_in, port, web = free_port(), free_port(), free_port()
    command = [
        program,
        "--net-only",
        "--quiet",
        "--net-bind-address",
        "127.0.0.1",
        "--net-ri-port",
        str(raw_in),
    ]
    command += [word for name in ("ro", "bi", "bo") for word in (f"--net-{name}-port", "0")]
    options = "--1090-connect", f"127.0.0.1:{port}", "--gdl90", tablet.address, "--web", web
    with subprocess.Popen([*command, output, str(port)]) as decoder, socket.socket() as radio:
        try:
            rx = start_rx("--raw-file", "-", *options)
            wait_until(lambda: radio.connect_ex(("127.0.0.1", raw_in)) == 0)

            def both_are_named(screen):
                radio.sendall((squitters(JET, 40.5, -100.25) + squitters(BOTH, 40, -100)).encode() * 3)
                os.write(rx.stdin.fileno(), raw.format_line(Message(flight.target(BOTH, feet=5475))).encode())
                return [(each.call_sign, each.latitude > 0) for each in screen.traffic] == [
                    ("TEST1234", True)
                ] * 2

            both, jet = sorted(watch(both_are_named).traffic, key=lambda report: report.address)
            aircraft = json.load(urllib.request.urlopen(f"http://127.0.0.1:{web}/api/aircraft"))["aircraft"]
        finally:
            decoder.kill()
    assert (jet.address, jet.feet, jet.knots, jet.track, both.feet) == (JET, 5500, 250, 180, 5475)
    assert (jet.latitude, jet.longitude) == pytest.approx((40.5, -100.25), abs=0.01)
    assert [(each["source"], each["links"]) for each in aircraft] == [
        ("adsb", ["uat", "1090"]),
        ("adsb", ["1090"]),
    ]
