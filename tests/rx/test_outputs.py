"""The outputs, each on a hub of its own."""

import contextlib
import json
import os
import socket
import threading

import pytest
from gnuradio.uat import Message
from gnuradio.uat.formats import raw
from gnuradio.uat.outputs import Gdl90Output, Health, Hub, OutputError, _server, _stream
from gnuradio.uat.outputs._address import Address
from gnuradio.uat.outputs._display import summary
from gnuradio.uat.outputs._health import Monitor
from gnuradio.uat.outputs._json_directory import JsonDirectoryOutput
from gnuradio.uat.outputs._pace import Pace
from gnuradio.uat.outputs._port import PortOutput
from gnuradio.uat.outputs._recorder import RecorderOutput
from gnuradio.uat.recordings import SigmfWriter
from tests.waiting import wait_until

SECOND = 10**9
NOON = 1767268800 * SECOND
AIRCRAFT = Message(bytes.fromhex("00a66ef135445d525a0c0519119021204800"), NOON, "log")
UPLINK = Message(bytes.fromhex("35" * 6 + "a0") + bytes(425), NOON, "log")


@pytest.fixture
def hub():
    with contextlib.closing(Hub(live=True)) as hub:
        yield hub


@pytest.fixture
def connect():
    with contextlib.ExitStack() as clients:

        def connect(port, count=1):
            before = len(port._server._clients)
            new = [clients.enter_context(socket.create_connection(port.address, 60)) for _ in range(count)]
            wait_until(lambda: len(port._server._clients) == before + count)
            return [clients.enter_context(client.makefile("rwb")) for client in new]

        yield connect


def serve(hub, kind, heartbeat_s=0):
    hub.outputs.append(PortOutput(kind, Address("127.0.0.1", 0), hub.pace, heartbeat_s))
    return hub.outputs[-1]


def line(message):
    return raw.format_line(message).encode()


def test_three_kinds_of_port_and_their_heartbeats(hub, connect):
    clients = [connect(serve(hub, kind, 0.1))[0] for kind in ("raw", "raw-legacy", "json")]
    hub.write([AIRCRAFT, UPLINK])
    hub.tick()
    hub.close()
    modern, legacy, decoded = (client.read() for client in clients)
    header = raw.header_line().encode()
    assert legacy == line(AIRCRAFT) + line(UPLINK)
    assert modern == header + legacy + header
    first, filler = map(json.loads, decoded.splitlines())
    assert (first["address"], filler) == ("a66ef1", {"heartbeat": True})


def test_200_clients_get_everything(hub, connect):
    clients = connect(serve(hub, "raw-legacy"), 200)
    for _ in range(10):
        hub.write([AIRCRAFT, UPLINK])
    hub.close()
    assert {client.read() for client in clients} == {(line(AIRCRAFT) + line(UPLINK)) * 10}


def test_a_stalled_client_is_dropped_and_costs_the_other_nothing(hub, connect):
    port = serve(hub, "raw-legacy")
    _stalled, reading = connect(port, 2)
    for _ in range(40):
        hub.write([UPLINK] * 100)
        assert reading.read(100 * len(line(UPLINK))) == line(UPLINK) * 100
    assert port.dropped == 1


def test_a_flooding_client_is_dropped(hub, connect):
    port = serve(hub, "raw-legacy")
    [polite] = connect(port)
    polite.write(b"hello\n")
    polite.flush()
    with socket.create_connection(port.address, 60) as flooder, pytest.raises(ConnectionError):
        while True:
            flooder.sendall(bytes(1 << 16))
    hub.write([AIRCRAFT])
    assert (polite.readline(), port.dropped) == (line(AIRCRAFT), 1)


def test_clients_past_the_limit_are_turned_away(hub, connect, monkeypatch):
    monkeypatch.setattr(_server, "MOST_CLIENTS", 3)
    port = serve(hub, "raw")
    connect(port, 3)
    with socket.create_connection(port.address, 60) as extra:
        assert extra.recv(100) == b""


@pytest.mark.parametrize("live", [True, False])
def test_a_stalled_stream_drops_only_if_the_source_is_live(live, monkeypatch):
    monkeypatch.setattr(_stream, "BACKLOG_BYTES", 1 << 20)
    hub, (read_end, write_end) = Hub(live), os.pipe()
    output = _stream.StreamOutput(write_end, "pipe", hub.pace, raw=True)
    hub.outputs.append(output)
    source = threading.Thread(target=lambda: [hub.write([UPLINK] * 100) for _ in range(40)])
    source.start()
    source.join(60 if live else 0.5)
    assert source.is_alive() != live
    hub.tick()  # a waiting source does not hold the lock
    threading.Thread(target=lambda: (source.join(), hub.close(), os.close(write_end))).start()
    with open(read_end, "rb") as pipe:
        assert pipe.read() == line(UPLINK) * (4000 - output.dropped)
    assert (output.dropped > 0) == live


@pytest.mark.parametrize(
    ("arrivals", "live"),
    [
        ([(0, 0), (1, 0.1), (3600, 3599.5)], True),
        ([(0, 0), (10, 0.1)], False),
        ([(0, 0), (10, 0.1), (100, 100)], False),
        ([(0, 0), (30, 100)], False),
    ],
    ids=["a radio", "a file", "a file held back to real time", "a slow generator"],
)
def test_pace_tells_a_radio_from_a_recording(arrivals, live):
    pace = Pace(clock=iter(wall for _, wall in arrivals).__next__)
    for signal_s, _ in arrivals:
        pace.observe([AIRCRAFT._replace(stream_ns=signal_s * SECOND)])
    assert pace.live == live


def test_a_piped_log_is_a_recording_even_if_its_times_stand_still():
    pace = Pace(clock=lambda: 0)
    pace.observe([UPLINK._replace(time_ns=SECOND)] * 32)
    assert pace.live
    pace.observe([UPLINK._replace(time_ns=SECOND)] * 1000)
    assert pace.is_surely_recorded


def test_a_piped_recording_is_known_before_its_first_message(tmp_path):
    pace = Pace(clock=lambda: 0)
    recorder = RecorderOutput(SigmfWriter(tmp_path / "r", "CU8", 2e6), pace, bytes_per_s=1000)
    for _ in range(4):
        recorder.write_samples(bytes(1000))
    recorder.close()
    assert pace.is_surely_recorded


def test_the_summary_says_what_was_shed():
    totals = {"shed_retries": 3, "shed_cancellations": 2, "shed_triggers": 1, "work_limit": 0.25}
    shed = "3 retries shed, 2 cancellations shed, 1 bursts shed, work limited to 25% to keep up"
    assert summary(Health(totals=totals))[0].endswith(shed)


def test_raw_outputs_decode_nothing(hub, connect, monkeypatch):
    monkeypatch.delattr("gnuradio.uat.adsb.decode")
    monkeypatch.delattr("gnuradio.uat.uplink.decode")
    [client] = connect(serve(hub, "raw-legacy"))
    hub.write([AIRCRAFT, UPLINK])
    hub.tick()
    assert client.readline() == line(AIRCRAFT)


def test_json_directory(tmp_path):
    hub, directory = Hub(live=False), tmp_path / "new"
    options = {"history_count": 2, "latitude_deg": 37.5, "longitude_deg": -122.0}
    hub.outputs.append(JsonDirectoryOutput(directory, hub.traffic, hub.pace, **options))
    for seconds in range(0, 80, 10):
        hub.write([AIRCRAFT._replace(time_ns=NOON + seconds * SECOND)])
        hub.tick()
    hub.close()
    files = {path.stem: json.loads(path.read_text()) for path in directory.iterdir()}
    assert set(files) == {"aircraft", "receiver", "stats", "history_0", "history_1"}
    assert (files["receiver"]["history"], files["receiver"]["lat"]) == (2, 37.5)
    assert [files[name]["now"] - NOON / SECOND for name in ("history_1", "history_0", "aircraft")] == [
        30,
        60,
        70,
    ]
    assert [(target["hex"], target["messages"]) for target in files["aircraft"]["aircraft"]] == [
        ("a66ef1", 8)
    ]


def test_json_directory_keeps_the_old_file_when_the_disk_is_full(hub, tmp_path):
    hub.outputs.append(JsonDirectoryOutput(tmp_path, hub.traffic, hub.pace))
    (tmp_path / "aircraft.json").write_text("earlier")
    (tmp_path / "aircraft.json.new").symlink_to("/dev/full")
    hub.tick()
    with pytest.raises(OutputError, match=r"aircraft\.json: No space left"):
        hub.close()
    assert (tmp_path / "aircraft.json").read_text() == "earlier"


def test_gdl90_sends_valid_uplinks_a_heartbeat_and_all_traffic(hub):
    with socket.socket(type=socket.SOCK_DGRAM) as tablet:
        tablet.bind(("127.0.0.1", 0))
        tablet.settimeout(60)
        hub.outputs.append(Gdl90Output(hub, [Address(*tablet.getsockname())]))
        fleet = [AIRCRAFT._replace(payload=b"\0\1\2" + bytes([n]) + AIRCRAFT.payload[4:]) for n in range(60)]
        hub.write([*fleet, UPLINK, UPLINK._replace(payload=b"\x35" * 6 + bytes(426))])
        hub.tick()
        packets = [tablet.recv(2000) for _ in range(3)]
    frames = [frame for frame in b"".join(packets).split(b"\x7e") if frame]
    assert [frame[0] for frame in frames] == [7, 0, 0x65, *[20] * 60]
    assert frames[1][3:7] == (43200).to_bytes(2, "little") + (2 << 11 | 60).to_bytes(2, "big")
    assert max(map(len, packets)) < 1500


def health(noise_dbfs, clipped=0, messages=()):
    monitor = Monitor()
    monitor.eight_bit = True
    monitor.health(0, {}, {})
    monitor.count(messages)
    return monitor.health(2, {"samples": 1000, "clipped_samples": clipped, "noise_dbfs": noise_dbfs}, {})


def test_advice_on_gain():
    assert health(-30).advice is None
    assert health(-48).advice.startswith("raise")
    assert health(-8).advice.startswith("lower")
    assert health(-30, clipped=100).advice.startswith("lower")


def test_rates_and_a_ppm_error_that_one_talkative_sender_cannot_sway():
    def sender(number, ppm):
        return Message(bytes([0, 0, 0, number]) + bytes(14), carrier_offset_hz=-978 * ppm)

    result = health(-30, messages=[sender(1, 39), sender(2, 40), *[sender(3, 60)] * 98, UPLINK])
    assert (result.downlinks_per_s, result.uplinks_per_s, result.ppm_error) == (50, 0.5, 40)
