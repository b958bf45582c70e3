"""Our own position from each kind of source, and what it does for the tablet, the map and the time."""

import contextlib
import json
import os
import pty
import re
import shutil
import signal
import socket
import subprocess
import termios
import urllib.request
from datetime import timedelta

import pytest
from gnuradio.uat import Message, feeds, fisb, simulation, uplink
from gnuradio.uat.feeds import _nmea, _position
from gnuradio.uat.formats import raw
from gnuradio.uat.geodesy import Place
from gnuradio.uat.outputs._address import Address
from gnuradio.uat.position import Fix
from gnuradio.uat.web import _weather
from gnuradio.uat.web._output import WebOutput
from tests.sentences import nmea
from tests.waiting import wait_until

HOUR, DAY = 3600, 86400


@pytest.fixture
def follow():
    """Starts a feed, and gives the list that its fixes go into."""
    with contextlib.ExitStack() as running:

        def start(feed):
            fixes = []
            feed.listeners.append(fixes.append)
            running.enter_context(feed)
            return fixes

        yield start


def test_the_tablet_has_our_position_while_there_is_a_fix(flight):
    flight.has_gnss = False
    screen = flight.fly()
    assert (screen.has_position, screen.own, screen.height_ft) == (False, False, None)
    flight.has_gnss = True
    screen, (place, _) = flight.fly(), flight.state(2)
    own = screen.own
    assert (screen.has_position, screen.height_ft, screen.height_error_m, screen.is_msl) == (
        True,
        5000,
        12,
        False,
    )
    assert (own.latitude, own.longitude) == pytest.approx((place.latitude, place.longitude), abs=3e-5)
    assert (own.knots, own.track, own.nac_p, own.airborne) == (120, 90, 10, True)
    assert (own.address, own.feet) == (0xF00000, None)  # as ForeFlight asks, when they are unknown
    flight.has_gnss = False
    assert not flight.fly(6).has_position
    flight.hub.move(flight.fix())
    flight.hub.move(Fix())
    assert not flight.fly().has_position


def test_a_height_above_the_sea_is_marked_and_a_missing_one_is_not_sent(flight):
    flight.has_gnss = False
    flight.hub.move(flight.fix(geometric_altitude_ft=None))
    screen = flight.fly()
    assert (screen.height_ft, screen.is_msl) == (5100, True)
    flight.hub.move(flight.fix(geometric_altitude_ft=None, msl_altitude_ft=None))
    screen = flight.fly()
    assert (screen.has_position, screen.height_ft) == (True, None)


def test_a_failure_asks_for_maintenance(flight):
    assert not flight.fly().needs_maintenance
    flight.hub.notes["failure"] = "the transmitter"
    assert flight.fly().needs_maintenance


def metars(flight):
    texts = [f"METAR K{letter * 3} {flight.NOON - timedelta(minutes=20):%d%H%M}Z CLR=" for letter in "ABCD"]
    frames = [
        frame for text in texts for each in fisb.make_text(text, flight.NOON) for frame in fisb.encode(each)
    ]
    return uplink.encode(uplink.Uplink(40.5, -100, frames=tuple(frames)))


@pytest.mark.parametrize("has_fix_first", [True, False])
@pytest.mark.parametrize("error_s", [-1_773_489_500, -200 * DAY, -HOUR, -30, 20 * 60, 5 * HOUR, 90 * DAY])
def test_gnss_gives_the_time_where_the_clock_is_wrong(flight, error_s, has_fix_first):
    flight.clock_error_s, flight.has_gnss = error_s, has_fix_first
    web = WebOutput(flight.hub, Address("127.0.0.1", 0))
    scene = web.scene
    flight.hub.outputs.append(web)
    flight.fly(2, lambda: [metars(flight), flight.target(1)])
    flight.has_gnss = True
    flight.fly(8)
    flight.has_gnss = False  # the time goes on without a fix
    screen = flight.fly(10)
    assert (screen.time_of_day, screen.is_utc) == (12 * HOUR + 20, True)
    assert _weather.clock(scene) == {
        "time": "2026-03-14T12:00:20Z",
        "time_of_day": "12:00:20",
        "time_source": "gnss",
    }
    assert [r["age_s"] for r in _weather.reports(scene.weather, "", [], [], "", 9)["reports"]] == [1220] * 4
    assert flight.hub.health.notes["time"].endswith("so the time is taken from GNSS")

    flight.clock_error_s = 0  # a network has been found
    screen = flight.fly(5, lambda: [flight.target(2)])
    assert (screen.time_of_day, len(screen.traffic)) == (12 * HOUR + 25, 2)
    assert (_weather.clock(scene)["time_source"], flight.hub.health.notes.get("time")) == ("stamps", None)


@pytest.mark.parametrize("has_gnss", [True, False])
def test_with_gnss_a_station_that_runs_late_is_not_taken_for_a_wrong_clock(flight, has_gnss):
    flight.has_gnss = has_gnss
    for minutes in (0, 5, 10):
        time = flight.NOON + timedelta(minutes=minutes - 50)
        picture = fisb.make_nexrad([[50]], time, north=40.3, south=40, west=-100.5, east=-100)
        for frame in (frame for blocks in picture for frame in fisb.encode(blocks)):
            flight.fly(1, lambda frame=frame: [uplink.encode(uplink.Uplink(40.5, -100, frames=(frame,)))])
        flight.seconds = 60 * (minutes + 5)
    assert flight.hub.weather.store.time_source == ("stamps" if has_gnss else "weather")


def test_a_receiver_that_has_lost_count_of_the_weeks_does_not_spoil_the_weather(flight):
    flight.has_gnss = False
    for _ in range(3):
        flight.hub.move(flight.fix(time_ns=flight.utc_ns() - 1024 * 7 * DAY * 10**9))
        screen = flight.fly(1, lambda: [metars(flight)])
    assert (len(flight.hub.weather.store.reports()), screen.time_of_day) == (4, 12 * HOUR + 3)


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_a_file_is_timed_by_its_own_times(flight, tmp_path, encoding):
    text = "# a flight\n" + "".join(map(flight.sentences, [0, 0.5, 10, 3, 4]))
    (tmp_path / "track").write_text(text.replace("\r", ""), encoding)
    feed = feeds.open_nmea(str(tmp_path / "track"))
    assert ([time_ns / 1e9 for time_ns, _ in feed.recorded()], feed.bad_lines) == ([0, 0.5, 10, 11, 12], 0)


def test_a_file_is_not_timed_by_a_receiver_that_has_just_started(flight, tmp_path):
    searching = nmea("GPRMC,030000,V,,,,,,,060180,,,N", "GPRMC,030001,V,,,,,,,060180,,,N")
    (tmp_path / "track").write_text(searching + flight.sentences(0) + searching + flight.sentences(30))
    times = [time_ns / 1e9 for time_ns, _ in feeds.open_nmea(str(tmp_path / "track")).recorded()]
    assert times == [0, 1, 2, 3, 4, 32]


def test_the_fix_is_lost_when_a_file_ends(flight, tmp_path, follow, monkeypatch):
    monkeypatch.setattr(_nmea, "SILENCE_S", 0.01)
    (tmp_path / "track").write_text(flight.sentences(0) + flight.sentences(0.1))
    fixes = follow(feeds.open_nmea(str(tmp_path / "track")))
    wait_until(lambda: len(fixes) == 3)
    assert [fix.is_valid for fix in fixes] == [True, True, False]


def test_writers_of_a_fifo_come_and_go(flight, tmp_path, follow, monkeypatch, caplog):
    monkeypatch.setattr(_position, "SILENCE_S", 0.1)
    os.mkfifo(tmp_path / "fifo")
    fixes = follow(feeds.open_nmea(str(tmp_path / "fifo")))
    for second in range(2):
        (tmp_path / "fifo").write_text("noise\n" * 50 + flight.sentences(second))
        wait_until(lambda second=second: len(fixes) == 2 * second + 2)
    assert [fix.is_valid for fix in fixes] == [True, False, True, False]
    assert caplog.text.count("skipped") == 5


def test_a_serial_port_is_tried_at_each_speed_and_opened_again(flight, tmp_path, follow, monkeypatch):
    monkeypatch.setattr(_nmea, "_LISTEN_S", 0.1)
    monkeypatch.setattr(_nmea, "RETRY_S", (0.01,))
    link, fixes, seconds = tmp_path / "gps", None, iter(range(10**6))

    def speak(receiver):
        is_right = termios.tcgetattr(receiver)[4] == termios.B38400
        os.write(receiver, flight.sentences(next(seconds)).encode() if is_right else b"\xff\0\xfe\0\n")
        return fixes and fixes[-1].is_valid

    for _ in range(2):
        receiver, port = pty.openpty()
        link.symlink_to(os.ttyname(port))
        fixes = follow(feeds.open_nmea(str(link))) if fixes is None else fixes
        wait_until(lambda receiver=receiver: speak(receiver))
        link.unlink()
        os.close(receiver)
        os.close(port)
        wait_until(lambda fixes=fixes: not fixes[-1].is_valid)


def test_a_serial_port_may_have_any_talker(follow):
    receiver, port = pty.openpty()
    fixes = follow(feeds.open_nmea(os.ttyname(port)))
    sentence = nmea("BDRMC,120000,A,3000.0,S,01500.0,E,0.0,,140326,,,A").encode()
    wait_until(lambda: os.write(receiver, sentence) and fixes)
    assert fixes[0].coordinates == (-30, 15)
    os.close(receiver)
    os.close(port)


def test_the_fix_is_lost_with_gpsd(follow):
    with socket.create_server(("127.0.0.1", 0)) as server:
        fixes = follow(feeds.GpsdFeed(Address(*server.getsockname())))
        with server.accept()[0] as gpsd:
            gpsd.sendall(b'{"class":"VERSION"}\r\n[\n{"class":"TPV","mode":2,"lat":1,"lon":2}\r\n')
            assert gpsd.recv(100).startswith(b"?WATCH=")
        wait_until(lambda: len(fixes) == 2)
    assert fixes == [Fix(1, 2), Fix()]


@pytest.mark.parametrize(
    ("contents", "complaint"),
    [
        (None, "No such file"),
        (b"", "it is empty"),
        (b"<gpx>\n", "not an NMEA"),
        (b"$GPGGA,1*00\n", "checksum"),
    ],
)
def test_a_file_that_will_not_do_is_refused_at_once(rx, tmp_path, contents, complaint):
    if contents is not None:
        (tmp_path / "track").write_bytes(contents)
    assert complaint in rx("--raw-file", os.devnull, "--nmea", tmp_path / "track", status=1).stderr


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--gpsd --nmea x", "not allowed with"),
        ("--gpsd 2947", "HOST[:PORT]"),
        ("--own-address N12345", "six hex digits"),
        ("--own-address ,", "no address"),
        ("--alert-range 1", "need --gdl90"),
        ("--gdl90 auto:x", "PORT"),
    ],
)
def test_options_that_will_not_do(rx, options, complaint):
    assert complaint in rx("--raw-file", os.devnull, *options.split(), status=64).stderr


@pytest.mark.parametrize("is_dated", [True, False])
def test_a_track_keeps_step_with_a_recording(rx, flight, tmp_path, is_dated):
    early_s = 100 if is_dated else 0
    (tmp_path / "track").write_text("".join(map(flight.sentences, range(-early_s, 400))))
    with (tmp_path / "log").open("w") as log:
        for flight.seconds in range(300):
            time_ns = flight.utc_ns() if is_dated else flight.seconds * 10**9
            for payload in (flight.target(1, offset_m=3704j), flight.target(2, qualifier=1)):
                log.write(raw.format_line(Message(payload, time_ns)))
    table = rx("--raw-file", tmp_path / "log", "--nmea", tmp_path / "track", "--table").stdout
    assert re.findall(r"^\S+ +ADS-B .*090 +(\S+ \d+) ", table, re.M)[-1:] == ["2.0 000"]
    assert "own aircraft: ~000002 (not shown)" in table


def test_ranges_are_checked_from_where_gnss_has_the_receiver(rx, root, tmp_path, flight):
    ahead = '[[aircraft]]\naddress = "F00001"\nlatitude = 39\nlongitude = -97.6\naltitude_ft = 5000\n'
    text = (root / "examples" / "scenarios" / "navigation.toml").read_text()
    scenario = simulation.parse_scenario(text + ahead)
    count, route = simulation.front_end(scenario).stream_ns, scenario.receiver().route
    messages = [Message(each.payload, round(count(each)), "stream") for each in simulation.arrivals(scenario)]
    (tmp_path / "log").write_text("".join(map(raw.format_line, messages)))

    def verdict(error_deg):
        flight.knots = 0  # so each fix is up to a second out of date
        with (tmp_path / "track").open("w") as track:
            for second in range(31):
                place = route.at(second).place
                flight.START = Place(place.latitude, place.longitude + error_deg)
                track.write(flight.sentences(second))
        table = rx("--raw-file", tmp_path / "log", "--nmea", tmp_path / "track", "--table").stdout
        return re.findall(r"^f00001 .* (\w+)$", table, re.M)[-1]

    assert (verdict(0), verdict(0.1)) == ("confirmed", "unchecked")


@pytest.mark.skipif(not shutil.which("gpsfake"), reason="gpsd and its gpsfake are not installed")
def test_with_a_real_gpsd(flight, tablet, watch, start_rx, free_port, tmp_path):
    (tmp_path / "track").write_text("".join(map(flight.sentences, range(600))))
    port, web = free_port(), free_port()
    options = "--gpsd", f"127.0.0.1:{port}", "--gdl90", tablet.address, "--web", web, "--raw-stdout"
    rx = start_rx("--raw-file", "-", *options)  # before gpsd, as at boot
    assert not watch(bool).has_position

    def api(path):
        return json.load(urllib.request.urlopen(f"http://127.0.0.1:{web}/api/{path}"))

    command = ["gpsfake", "-1", "-q", "-c", "0.1", "-P", str(port), tmp_path / "track"]
    with subprocess.Popen(
        command, start_new_session=True, env=os.environ | {"TMPDIR": str(tmp_path)}
    ) as fake:
        try:
            screen = watch(lambda screen: screen.height_ft is not None)
            rx.stdin.write(raw.format_line(Message(flight.target(1, offset_m=185_200j))).encode())
            wait_until(lambda: api("aircraft")["aircraft"])
            status, (aircraft,) = api("status"), api("aircraft")["aircraft"]
        finally:
            os.killpg(fake.pid, signal.SIGKILL)
            subprocess.run(["ipcrm", "-M", f"0x4770{port:04X}"], capture_output=True)  # gpsfake leaves this
    assert (screen.own.latitude, screen.own.knots, screen.own.track) == (pytest.approx(40, abs=1e-3), 120, 90)
    assert (screen.height_ft, screen.is_utc, screen.time_of_day // 600) == (5000, True, 12 * 6)
    assert (status["time"][:15], status["time_source"]) == ("2026-03-14T12:0", "gnss")
    assert (status["receiver"]["source"], aircraft["range_nm"]) == ("gnss", pytest.approx(100, abs=1))
    assert not watch(lambda screen: not screen.has_position).own
