"""Tablets come and go, and get the weather that they have missed."""

import itertools
import subprocess
import sys
from datetime import timedelta

import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import Message, fisb, pdu, uplink
from gnuradio.uat.outputs import OutputError, _gdl90, _uplink_cache
from gnuradio.uat.outputs._discovery import destination


@pytest.fixture
def port(flight):
    """Where the flight's receiver listens for announcements. It knows of no tablet yet."""
    flight.send_to(destination("auto:127.0.0.1:0"))
    return flight.output.tablets.discoveries[0].address


def carrying(products):
    frames = tuple(frame for product in products for frame in fisb.encode(product))
    return uplink.encode(uplink.Uplink(40.5, -100, frames=frames))


def metar(flight, number, minutes_old=10):
    time = flight.NOON - timedelta(minutes=minutes_old)
    return carrying(fisb.make_text(f"METAR K{number:03} {time:%d%H%M}Z CLR=", time))


def uplinks_in(flight, seconds):
    return [payload for _ in range(seconds) for payload in flight.fly().uplinks]


def test_a_tablet_is_served_from_its_announcement_until_a_minute_after_its_last(flight, tablet, port):
    assert flight.fly() is None
    tablet.announce(port)
    assert flight.fly().has_position
    assert flight.hub.notes["tablets"] == str(tablet.address)
    assert flight.fly(60)
    assert flight.fly() is None


def test_there_is_room_for_eight_and_one_that_sleeps_gives_way(flight, port, new_tablet, caplog):
    *early, late = [new_tablet(f"127.0.0.{n}") for n in range(2, 11)]
    for announcing, served in ((early, early), ([*early, late], early)):
        for each in announcing:
            each.announce(port)
        flight.fly()
        assert [each for each in (*early, late) if each.screen()] == served
    assert "no room" in caplog.text
    for _ in range(4):
        for each in (*early[1:], late):
            each.announce(port)
        flight.fly(5)
    assert late.screen() and early[0].screen()
    flight.fly()
    assert late.screen() and not early[0].screen()


def test_tablets_are_let_in_in_turn_and_one_that_wakes_keeps_its_place(flight, port, new_tablet):
    tablets = [new_tablet(f"127.0.0.{n}") for n in range(2, 18)]
    for announcing in (tablets, reversed(tablets)):
        for each in announcing:
            each.announce(port)
        flight.fly(15)
        assert [each for each in tablets if each.screen()] == tablets[:8]


def test_what_is_no_announcement_is_ignored(flight, tablet, port):
    ports = "0", "65536", '"4000"', "true", "null", "4000.5"
    wrong = [f'{{"GDL90":{{"port":{each}}}}}'.encode() for each in ports]
    for data in (b"", b"\xff", b"[]", b'{"GDL90":[]}', b'{"App":"x"}', b"[" * 9000, *wrong):
        tablet.sendto(data, port)
    flight.fly()
    assert flight.hub.notes["tablets"] == "none has announced itself"


def test_a_named_tablet_that_announces_itself_is_served_once_and_for_good(flight, tablet):
    flight.send_to(tablet.address, destination("auto:127.0.0.1:0"), tablet.address)
    tablet.announce(flight.output.tablets.discoveries[0].address)
    assert flight.fly().ids.count(0) == flight.fly(70).ids.count(0) == 1


def test_a_port_that_is_taken_is_reported(flight, tablet):
    with pytest.raises(OutputError, match=r"cannot listen for tablets on .*in use"):
        flight.send_to(destination(f"auto:{tablet.address}"))


def test_a_late_tablet_gets_the_weather_in_shares_behind_the_traffic(flight, tablet, port):
    weather = [metar(flight, number) for number in range(70)]
    flight.fly(2, lambda: weather)
    tablet.announce(port)
    screens = [flight.fly(1, lambda: [flight.target(1, offset_m=9000)]) for _ in range(4)]
    assert [len(screen.uplinks) for screen in screens] == [30, 30, 10, 0]
    assert [payload for screen in screens for payload in screen.uplinks] == weather
    assert [kind for kind, _ in itertools.groupby(screens[0].ids)] == [0, 0x65, 10, 11, 20, 7]


@pytest.mark.parametrize(("silence_s", "times"), [(5, 0), (10, 0), (15, 1), (100, 1)])
def test_an_app_that_was_off_the_screen_gets_it_again(flight, tablet, port, silence_s, times):
    tablet.announce(port)
    flight.fly(1, lambda: [metar(flight, 1)])
    flight.fly(silence_s - 1)
    tablet.announce(port)
    assert uplinks_in(flight, 9) == [metar(flight, 1)] * times


def test_a_named_tablet_gets_it_when_its_port_opens(flight, new_tablet):
    asleep = new_tablet()
    asleep.close()
    flight.send_to(flight.tablet.address, asleep.address)
    flight.fly(3, lambda: [metar(flight, 1)])
    assert uplinks_in(flight, 9) == []  # the one that was awake has had it
    flight.tablet = new_tablet(*asleep.address)
    assert uplinks_in(flight, 20) == [metar(flight, 1)]
    assert flight.output.dropped == 0


def test_only_what_is_current_is_sent_again(flight, tablet, port):
    def radar(minutes_old):
        time = flight.NOON - timedelta(minutes=minutes_old)
        return carrying(fisb.make_nexrad([[50]], time, north=40.06, south=40.01, west=-100.5, east=-100.4))

    flight.hear(metar(flight, 1))
    flight.seconds += 3600
    newer = [metar(flight, 2, 5), radar(2)]
    flight.hear(metar(flight, 2, 60), radar(7), *newer, metar(flight, 2, 60), carrying([]))
    tablet.announce(port)
    assert uplinks_in(flight, 2) == newer


def test_an_old_issue_is_not_the_last_that_a_late_tablet_gets(flight, tablet, port):
    time = flight.NOON - timedelta(minutes=60)
    two = carrying(
        each
        for name in ("K098", "K099")
        for each in fisb.make_text(f"METAR {name} {time:%d%H%M}Z CLR=", time)
    )
    flight.hear(*(metar(flight, number) for number in range(40)), two)
    tablet.announce(port)
    flight.fly()
    flight.hear(metar(flight, 99))
    assert uplinks_in(flight, 2)[-2:] == [two, metar(flight, 99)]


def test_what_is_kept_is_bounded(flight, tablet, port, monkeypatch):
    monkeypatch.setattr(_uplink_cache, "MOST_UPLINKS", 5)
    weather = [metar(flight, number) for number in range(9)]
    flight.hear(*weather)
    tablet.announce(port)
    assert uplinks_in(flight, 2) == weather[-5:]


@pytest.mark.parametrize("name", ["california-2015", "indiana-2020-10", "newyork-2020-a"])
def test_real_weather_that_is_sent_again_is_the_same_weather(flight, tablet, port, real_logs, name):
    lines = [line for line in real_logs[name].splitlines() if line.startswith("+") and line[865:866] == ";"]
    heard = [bytes.fromhex(line[1:865]) for line in lines]
    flight.hear(*heard)
    tablet.announce(port)
    again = uplinks_in(flight, len(heard) // _gdl90.REPLAYED_PER_SECOND + 1)

    def contents(payloads):
        store = fisb.Store()
        for payload in payloads:
            store.feed(payload)
        images = {image.id: image.raster().values.tobytes() for image in store.images()}
        return {report.id: report.product.text for report in store.reports()}, images

    assert 0 < len(again) < len(heard)
    assert contents(again) == contents(heard)


ANNOUNCE = """
import socket, subprocess, sys
for command in sys.argv[1].split(";"):
    subprocess.run(["ip", *command.split()], check=True)
rx = subprocess.Popen(sys.argv[2:], stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
print(rx.stderr.readline(), end="")
app = socket.socket(type=socket.SOCK_DGRAM)
app.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
app.bind(("192.168.10.1", 4000))
app.sendto(b'{"App":"ForeFlight","GDL90":{"port":4000}}', ("192.168.10.255", 63093))
print(app.recv(2000)[:2].hex())
rx.communicate()
"""


def test_a_broadcast_announcement_on_the_real_port(isolated, command_line):
    network = "link set lo up; address add 192.168.10.1/24 broadcast + dev lo"
    rx = command_line("uat_rx.py", "--raw-file", "-", "--gdl90", "auto")
    log = subprocess.check_output(
        [*isolated, sys.executable, "-c", ANNOUNCE, network, *rx], text=True, timeout=60
    )
    assert log.splitlines() == ["uat_rx.py: gdl90: listening on 0.0.0.0:63093 for tablets", "7e00"]


def test_the_block_has_a_position_and_hides_our_aircraft(flight, tablet, watch, tmp_path):
    flight.knots = 0
    (tmp_path / "track").write_text("".join(map(flight.sentences, range(100))))
    sink = uat.gdl90_sink(str(tablet.address), own_address="000001", nmea=str(tmp_path / "track"))
    graph = gr.top_block()
    graph.msg_connect(blocks.message_strobe(pmt.PMT_NIL, 50), "strobe", sink, "pdus")
    graph.start()
    try:
        for address in (1, 2):
            sink.to_basic_block()._post(pmt.intern("pdus"), pdu.from_message(Message(flight.target(address))))
        screen = watch(lambda screen: screen.has_position and screen.traffic)
        assert [(report.address, report.alert) for report in screen.traffic] == [(2, 1)]
        sink.set_own_address("")
        sink.set_alert_range_nm(0)
        watch(lambda screen: [report.alert for report in screen.traffic] == [0, 0])
    finally:
        graph.stop()
        graph.wait()
