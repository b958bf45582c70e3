"""Each setter changes what a running block does. Those of the location blocks are in tests/locate."""

import json
import math
import socket
import threading
from datetime import UTC, datetime

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import adsb, fisb, pdu, transmit, uplink
from gnuradio.uat.blocks._clocked import SecondsBlock
from tests.waiting import PATIENCE_S, wait_until

START = 1_800_000_000
FLYING = {"latitude": 40.0, "longitude": -80.0, "speed_kt": 360, "track_deg": 0, "nic": 8}
DEGREES_A_SECOND = 0.1 / 60
METAR = "METAR KPIT 150751Z 27008KT 10SM CLR 01/M05 A3012"


class Running:
    """A block in a flowgraph that has started. Of a hierarchical block, the PDUs are its builder's."""

    def __init__(self, block, samples=None):
        self.block, self.stage = block, getattr(block, "builder", block)
        self.graph, self._store = gr.top_block(), blocks.message_debug()
        self._taken, self._second = 0, START
        self._port = pmt.intern("state" if isinstance(self.stage, uat.frame_builder) else "pdus")
        if self.stage is not block:
            self.graph.connect(block, samples or blocks.null_sink(gr.sizeof_gr_complex))
            block.msg_connect(self.stage, "pdus", self._store, "store")
        elif hasattr(block, "hub"):
            self.graph.msg_connect(uat.rs_decoder(), "pdus", block, "pdus")  # which stays idle
        else:
            self.graph.msg_connect(block, "pdus", self._store, "store")
        self.graph.start()
        if isinstance(self.stage, SecondsBlock):
            self.post(pmt.to_pmt({"time": START}))

    def post(self, message):
        self.stage.to_basic_block()._post(self._port, message)

    def take(self):
        """The keys and bytes of the next PDU."""
        wait_until(lambda: self._store.num_messages() > self._taken)
        self._taken += 1
        return pdu.unpack(self._store.get_message(self._taken - 1))

    def second(self, **keys):
        """On the clock ``messages``, let a second pass and return what was sent in it."""
        self._second += 1
        self.post(pmt.to_pmt({"time": self._second, **keys}))
        if self.stage is self.block:
            return [self.take()[1]]
        return list(iter(lambda: self.take()[1], b""))  # as far as the time mark


@pytest.fixture
def start():
    started = []

    def start(block, **options):
        started.append(Running(block, **options))
        return started[-1]

    yield start
    for run in started:
        run.graph.stop()
        run.graph.wait()
    assert [run.stage.error for run in started] == [None] * len(started)


def flown(run, seconds=1, **inputs):
    return [adsb.decode(run.second(**inputs)[0]) for _ in range(seconds)]


@pytest.mark.parametrize("name", ["frame_builder", "transmitter"])
def test_an_aircraft_changes_its_call_sign_and_squawk(start, name):
    block = getattr(uat, name)(call_sign="TEST1", state=FLYING, clock="messages")
    run = start(block)
    assert flown(run)[0].mode_status.call_sign == "TEST1"
    block.set_squawk("7700")
    assert {message.mode_status.squawk for message in flown(run, 6)} == {"7700"}
    block.set_call_sign("test2")
    assert "TEST2" in {message.mode_status.call_sign for message in flown(run, 8) if message.mode_status}


def test_a_new_state_turns_the_aircraft_where_it_is_or_moves_it(start):
    state = dict(FLYING, pressure_altitude_ft=3000, utc_coupled=False)
    run = start(uat.transmitter(state=state, clock="messages"))
    before = flown(run, 3)[-1].state_vector
    state["track_deg"] = 90  # in the caller's own dictionary, of which the block has a copy
    del state["pressure_altitude_ft"], state["utc_coupled"]
    run.block.set_state(state)
    after = flown(run)[0].state_vector
    assert after.latitude_deg == before.latitude_deg == pytest.approx(40 + 2 * DEGREES_A_SECOND, abs=1e-4)
    assert (after.east_kt, after.altitude_ft, after.utc_coupled) == (360, None, True)
    run.block.set_state(state | {"latitude": 41.0})
    moved = flown(run)[0].state_vector
    assert (moved.latitude_deg, moved.longitude_deg) == pytest.approx((41, -80), abs=2 * DEGREES_A_SECOND)


def test_a_setter_takes_over_from_a_message(start):
    run = start(uat.frame_builder(state=FLYING, clock="messages"))
    flown(run, north_kt=100, east_kt=100, squawk="7600")
    run.block.set_state(FLYING | {"speed_kt": 200})
    run.block.set_squawk("1200")
    [message] = flown(run)
    assert (message.state_vector.north_kt, message.state_vector.east_kt) == (200, 0)
    assert message.mode_status.squawk == "1200"


@pytest.mark.parametrize("name", ["transmitter", "ground_station"])
def test_the_amplitude(start, name):
    block, samples = getattr(uat, name)(amplitude=0.5, clock="messages"), blocks.vector_sink_c()
    run, second = start(block, samples=samples), 2_082_000  # all but the end, where no burst is
    run.second()
    wait_until(lambda: samples.nitems_read(0) >= second)
    block.set_amplitude(0.25)
    run.second()
    wait_until(lambda: samples.nitems_read(0) >= 2 * second)
    peaks = np.abs(np.array(samples.data()[: 2 * second])).reshape(2, second).max(axis=1)
    assert peaks == pytest.approx([0.5, 0.25], rel=0.01) and block.amplitude() == 0.25


def test_a_station_changes_its_header_and_channels(start):
    block = uat.ground_station(40, -80, [1], clock="messages")
    run = start(block)
    assert len(run.second()) == 1
    block.set_latitude(41)
    block.set_longitude(-81)
    block.set_site_id(7)
    block.set_channels(channel for channel in (2, 3))
    block.set_latitude(42)  # which applies the channels again
    headers = [uplink.decode(payload) for payload in run.second()]
    assert [header.slot_id for header in headers] == [(START + 1 + n) % 32 for n in (1, 2)]
    for header in headers:
        assert (header.latitude_deg, header.longitude_deg) == pytest.approx((42, -81), abs=1e-4)
        assert header.tisb_site_id == 7


def test_a_station_changes_what_it_repeats(start):
    block, decoder = uat.ground_station(channels=[1], clock="messages"), fisb.Decoder()
    run = start(block)

    def kinds():
        return sorted({product.kind for payload in run.second() for product in decoder.decode(payload)})

    assert kinds() == []
    block.set_reports([METAR])
    assert [kinds(), kinds()] == [["metar"], []]
    block.set_products(fisb.make_tfr(7, "TEST", 40, -80, 3, datetime.fromtimestamp(START, UTC), None))
    block.set_repeat_s(1)
    with pytest.raises(ValueError):
        block.set_reports(["METAR KPIT 150751Z ~"])
    assert [kinds(), kinds()] == [["metar", "tfr"]] * 2
    block.set_clients(["F00001"])
    [status] = [each for each in decoder.decode(run.second()[0]) if isinstance(each, fisb.ServiceStatus)]
    assert [client.address for client in status.clients] == [0xF00001]


def test_a_station_that_loses_its_site_id_drops_its_targets():
    station = transmit.GroundStation(40, -80)
    station.relay(adsb.Downlink(1, state_vector=adsb.StateVector(40, -80)))
    station.configure(40, -80, [1], site_id=0)
    assert [uat.Message(sent.payload).kind for sent in station.build(START)] == ["uplink"]


def test_the_schedulers_channels(start):
    run = start(uat.mso_scheduler([1], "messages"))
    empty = pdu.pack({}, uplink.encode(uplink.Uplink()))
    run.post(empty)
    run.post(empty)
    first, _ = run.take()
    run.block.set_channels([9])
    run.post(empty)
    run.post(pdu.pack({"second": 2}, uplink.encode(uplink.Uplink())))
    slots = [keys["mso"] // 22 for keys in (first, run.take()[0], run.take()[0])]
    assert slots == [0, 1, 9]  # a channel's slot moves on by one each second


def test_the_weather_decoders_format_and_repeats(start):
    def report(text):
        [product] = fisb.make_text(text, datetime.fromtimestamp(START, UTC))
        payload = uplink.encode(uplink.Uplink(frames=tuple(fisb.encode(product))))
        return pdu.pack({"rx_time": START * 10**9}, payload)

    run = start(uat.fisb_decoder())
    run.post(report(METAR))
    assert json.loads(run.take()[1])["location"] == "KPIT"
    run.block.set_format("text")
    run.block.set_repeats(True)
    run.post(report(METAR))
    assert run.take()[1].startswith(b"METAR KPIT")
    run.block.set_repeats(False)
    run.post(report(METAR))
    run.post(report(METAR.replace("KPIT", "KAGC")))
    assert run.take()[1].startswith(b"METAR KAGC")


def test_the_servers_heartbeats(start):
    raw, lines = uat.raw_server(port=0), uat.json_server(port=0)
    with (
        socket.create_connection(("127.0.0.1", raw.port), PATIENCE_S) as raw_client,
        socket.create_connection(("127.0.0.1", lines.port), PATIENCE_S) as json_client,
    ):
        for server in (raw, lines):
            start(server).block.set_heartbeat_s(0.1)
        reader = raw_client.makefile()
        assert reader.readline() == reader.readline() != ""  # the header, and the header again
        assert json.loads(json_client.makefile().readline()) == {"heartbeat": True}


def test_the_json_directorys_history_and_position(start, tmp_path):
    block = uat.aircraft_json_sink(tmp_path, history_count=1, history_interval_s=3600)
    run = start(block)
    wait_until((tmp_path / "history_0.json").exists)
    block.set_history_count(2.0)  # as a slider gives it
    block.set_latitude(40)
    block.set_longitude(-80)
    block.set_history_interval_s(1)
    run.post(pdu.pack({"rx_time": 10 * 10**9}, uplink.encode(uplink.Uplink())))
    wait_until((tmp_path / "history_1.json").exists)
    receiver = json.loads((tmp_path / "receiver.json").read_text())
    assert (receiver["history"], receiver["lat"], receiver["lon"]) == (2, 40, -80)


def test_the_table_becomes_a_log_and_a_table_again(start, capfd):
    block = start(uat.table_sink()).block
    block.set_log_interval_s(3600)
    block.set_log_interval_s(0.1)
    wait_until(lambda: "targets 0, ground stations 0" in "".join(capfd.readouterr()))
    block.set_log_interval_s(0)
    wait_until(lambda: "no aircraft" in capfd.readouterr().out)
    assert len(block.hub.outputs) == 1


def test_a_setter_waits_for_the_batch_in_hand(start):
    run = start(uat.fisb_decoder())
    is_handling, may_finish, formats = threading.Event(), threading.Event(), []

    def handle(batch):
        is_handling.set()
        may_finish.wait(PATIENCE_S)
        formats.append(run.block.format())

    run.block.handle = handle
    run.post(pdu.pack({}, bytes(18)))
    assert is_handling.wait(PATIENCE_S)
    setter = threading.Thread(target=run.block.set_format, args=["text"])
    setter.start()
    setter.join(0.1)  # its chance to go wrong
    may_finish.set()
    setter.join()
    assert (formats, run.block.format()) == (["json"], "text")


@pytest.mark.parametrize(
    ("name", "arguments", "parameter", "bad"),
    [
        ("aircraft_json_sink", {"directory": "."}, "history_count", -1),
        ("aircraft_json_sink", {"directory": "."}, "history_interval_s", 0),
        ("aircraft_json_sink", {"directory": "."}, "latitude", 91),
        ("aircraft_json_sink", {"directory": "."}, "longitude", math.nan),
        ("fisb_decoder", {}, "format", "xml"),
        ("frame_builder", {}, "call_sign", "TOOLONG123"),
        ("ground_station", {}, "channels", [1, 1]),
        ("ground_station", {}, "clients", ["N12345"]),
        ("ground_station", {}, "latitude", -91),
        ("ground_station", {}, "repeat_s", 0),
        ("ground_station", {}, "site_id", 16),
        ("json_server", {"port": 0}, "heartbeat_s", math.nan),
        ("mso_scheduler", {}, "channels", []),
        ("navigator", {"altitude_ft": 0}, "max_error_m", 0),
        ("navigator", {"altitude_ft": 0}, "station_altitude_ft", math.inf),
        ("range_validator", {"latitude": 0, "longitude": 0}, "clock", "gps"),
        ("table_sink", {"log_interval_s": 1}, "log_interval_s", -1),
        ("transmitter", {}, "amplitude", 0),
        ("transmitter", {}, "squawk", "8888"),
        ("transmitter", {}, "state", {"speed_kt": -1}),
        ("uplink_clock", {"latitude": 0, "longitude": 0}, "longitude", 181),
    ],
)
def test_a_setter_refuses_as_the_constructor_does(name, arguments, parameter, bad, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError) as at_construction:
        getattr(uat, name)(**arguments | {parameter: bad})
    block = getattr(uat, name)(**arguments)
    before = getattr(block, parameter)()
    with pytest.raises(ValueError) as later:
        getattr(block, f"set_{parameter}")(**{parameter: bad})
    assert (str(later.value), getattr(block, parameter)()) == (str(at_construction.value), before)
    if hasattr(block, "hub"):
        block.hub.close()
