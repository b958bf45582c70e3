"""Every output keeps its ages through a step of the clock. benchmarks/wrong_clocks.py tries every source."""

import contextlib
import json
import os
import re
import socket
import struct
import subprocess
import time
import urllib.request
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from gnuradio import gr, uat
from gnuradio.uat import Message, adsb, feeds, fisb, uplink
from gnuradio.uat.formats import raw
from gnuradio.uat.outputs import Gdl90Output, Hub, _timeline
from gnuradio.uat.outputs._address import Address
from gnuradio.uat.outputs._display import TableOutput
from gnuradio.uat.outputs._json_directory import JsonDirectoryOutput
from gnuradio.uat.outputs._recorder import RecorderOutput
from gnuradio.uat.recordings import SigmfWriter, open_recording
from gnuradio.uat.web import _metrics, _receiver, _traffic, _weather
from gnuradio.uat.web._output import WebOutput
from tests.waiting import wait_until

SECOND, HOUR, DAY = 10**9, 3600, 86400
NOON = datetime(2026, 3, 14, 12, tzinfo=UTC)
NOON_S = int(NOON.timestamp())
STEPS = [(0, 200 * DAY), (0, -HOUR), (0, HOUR), (60 - NOON_S, 0), (-90 * DAY, 0), (0, 60 - NOON_S)]


def aircraft(address):
    state = adsb.StateVector(latitude_deg=40.1, longitude_deg=-100, altitude_ft=4500, nic=8)
    return adsb.encode(adsb.Downlink(address, state_vector=state))


def weather(now=NOON):
    texts = [f"METAR K{letter * 3} {now - timedelta(minutes=20):%d%H%M}Z CLR=" for letter in "ABCD"]
    products = [product for text in texts for product in fisb.make_text(text, now)]
    products += fisb.make_nexrad([[50]], now, north=40.3, south=40, west=-100.5, east=-100)
    frames = [frame for product in products for frame in fisb.encode(product)]
    return [uplink.encode(uplink.Uplink(40.5, -100, frames=(frame,))) for frame in frames]


class Site:
    """A hub on clocks that the test moves. Errors are in seconds; the source's is the computer's if None."""

    def __init__(self, live=True, error=0, source_error=None):
        self.seconds, self.error, self.source_error = 0, error, source_error
        self.hub = Hub(live, self.clocks)
        self.hub.start_tracking()

    def clocks(self):
        return round((500 + self.seconds) * SECOND), self.stamp(self.error)

    def stamp(self, error):
        return (NOON_S + error) * SECOND + round(self.seconds * SECOND)

    def message(self, payload, late=0):
        error = self.error if self.source_error is None else self.source_error
        return Message(payload, self.stamp(error - late), "system")

    def hear(self, *payloads, late=0):
        self.hub.write([self.message(payload, late) for payload in payloads])

    def wait(self, seconds, *payloads):
        for _ in range(seconds):
            self.seconds += 1
            self.hear(*payloads)
            self.hub.tick()

    @property
    def ages(self):
        self.hub.tick()
        table = self.hub.traffic
        return {key.address: (table.now_ns - each.last_ns) / SECOND for key, each in table.targets.items()}


@pytest.mark.parametrize("source", ["radio", "pipe", "feed"])
@pytest.mark.parametrize(("before", "after"), STEPS)
def test_every_output_keeps_its_traffic_and_weather(tmp_path, source, before, after):
    site = Site(source_error=before) if source == "feed" else Site(source == "radio" or None, before)
    hub = site.hub
    with socket.socket(type=socket.SOCK_DGRAM) as tablet, (tmp_path / "table").open("w") as table:
        tablet.bind(("127.0.0.1", 0))
        tablet.settimeout(60)
        web = WebOutput(hub, Address("127.0.0.1", 0))
        hub.outputs += [web, JsonDirectoryOutput(tmp_path, hub.traffic, hub.pace, history_interval_s=10)]
        with contextlib.closing(hub):
            hub.tick()
            site.hear(aircraft(1), aircraft(1), *weather())
            site.wait(12, aircraft(2))
            setattr(site, "source_error" if source == "feed" else "error", after)
            site.wait(12, aircraft(2))
            hub.outputs.append(Gdl90Output(hub, [Address(*tablet.getsockname())]))
            hub.outputs.append(TableOutput(table.fileno(), hub.picture, hub.pace))
            hub.tick()
            site.wait(1)
        frames = [frame for frame in tablet.recv(2000).split(b"\x7e") if frame]

    assert hub.pace.live
    scene = web.scene
    assert [each["seen_s"] for each in _traffic.aircraft(scene)["aircraft"]] == [25, 1]
    assert [each["seen_s"] for each in _traffic.stations(scene)["stations"]] == [25]
    assert [each["downlinks_per_s"] for each in _receiver.health(scene)["history"]] == [2, *[1] * 24]
    assert _weather.clock(scene)["time"] == "2026-03-14T12:00:25Z"
    assert [r["age_s"] for r in _weather.reports(scene.weather, "", [], [], "", 9)["reports"]] == [1225] * 4
    assert 'age_seconds{image="nexrad_regional"} 25.0' in _metrics.render(scene).decode()
    assert ("time" in hub.health.notes) == bool(after)

    files = {path.stem: json.loads(path.read_text()) for path in tmp_path.glob("*.json")}
    assert [(each["seen"], each["seen_pos"]) for each in files["aircraft"]["aircraft"]] == [(25, 25), (1, 1)]
    names = "history_0", "history_1", "history_2", "aircraft"
    assert [files[name]["now"] - NOON_S - after for name in names] == [0, 10, 20, 25]
    assert re.search(r"^000001 .* 25$", (tmp_path / "table").read_text(), re.M)
    assert frames[0][2:5] == b"\x01" + (12 * HOUR + 24).to_bytes(2, "little")  # marked as UTC
    assert [frame[4] for frame in frames if frame[0] == 20] == [1, 2]


def test_a_tablet_is_not_told_that_an_estimate_is_utc():
    site = Site(error=-5 * HOUR)
    with socket.socket(type=socket.SOCK_DGRAM) as tablet, contextlib.closing(site.hub) as hub:
        tablet.bind(("127.0.0.1", 0))
        tablet.settimeout(60)
        output = Gdl90Output(hub, [Address(*tablet.getsockname())])
        site.hear(*weather())
        hub.outputs.append(output)
        site.wait(1)
        assert tablet.recv(2000)[3:6] == b"\x00" + (12 * HOUR + 1).to_bytes(2, "little")
    assert hub.health.notes["time"].startswith("the clock seems 5 h behind")


@pytest.mark.parametrize("step", [200 * DAY, -HOUR, 5, -5])
def test_a_step_in_silence_shows_at_once_and_ages_nothing(step):
    site = Site()
    site.hear(aircraft(1))
    site.wait(10)
    site.error = step
    assert (site.ages, site.hub.now_ns) == ({1: 10}, site.stamp(step))
    site.hub.write([Message(aircraft(2), site.stamp(0), "system"), site.message(aircraft(3))])
    assert (site.ages, site.hub.now_ns) == ({1: 10, 2: 0, 3: 0}, site.stamp(step))


def test_a_feed_owes_nothing_to_this_computers_clock():
    site = Site(source_error=0)
    site.hear(aircraft(1))
    site.error = -HOUR
    site.wait(3, aircraft(2))
    assert (site.ages, site.hub.now_ns) == ({1: 3, 2: 0}, site.stamp(0))


def test_messages_without_stamps_age_through_a_step():
    site = Site(live=None)
    store = site.hub.weather.store
    site.hub.write([Message(payload) for payload in [aircraft(1), *weather()]])
    site.wait(5)
    site.error = 200 * DAY
    site.hub.write([Message(aircraft(2))])
    site.wait(5)
    assert (site.ages, store.now - store.images()[0].time) == ({1: 10, 2: 5}, timedelta(seconds=10))


def test_a_backlog_is_not_a_step():
    site = Site(source_error=0)
    for address, late in enumerate([70, 30, 0], 1):  # kept for a new client
        site.hear(aircraft(address), late=late)
    site.wait(100)
    for address, late in enumerate([90, 40, 0], 4):  # held up by the network
        site.hear(aircraft(address), late=late)
        assert site.ages[3] == 100
    assert site.ages == {1: 170, 2: 130, 3: 100, 4: 90, 5: 40, 6: 0}


@pytest.mark.parametrize("silence", [0, 100])
def test_messages_that_stay_late_are_a_step(silence):
    site = Site(source_error=0)
    site.hear(aircraft(1))
    site.wait(silence)
    site.source_error = -10
    site.wait(4, aircraft(2))
    assert site.ages == {1: silence + 4, 2: 0}


def test_a_late_uplink_does_not_turn_the_weather_back():
    site = Site(source_error=0)
    store = site.hub.weather.store
    site.hear(*weather())
    site.wait(600)
    site.hear(*weather(), late=500)
    assert store.now == NOON + timedelta(seconds=600)


def test_a_fast_replay_is_not_a_series_of_steps():
    site = Site(live=None, source_error=0)
    for address in range(1, 6):
        site.hear(aircraft(address))
        site.seconds, site.source_error = site.seconds + 1, site.source_error + 9
    assert [site.ages[address] for address in (2, 3, 4, 5)] == [30, 20, 10, 0]
    assert site.hub.pace.is_surely_recorded


def test_two_feeds_whose_clocks_differ(caplog):
    site = Site()
    with caplog.at_level("INFO", _timeline.__name__):
        for _ in range(20):
            site.seconds += 1
            site.hub.write([site.message(aircraft(1)), site.message(aircraft(2), late=HOUR)])
    assert site.ages == {1: 0, 2: 0}
    assert len(caplog.messages) <= 10


def test_a_computer_that_slept_has_nothing_current():
    site = Site()
    store = site.hub.weather.store
    site.hear(aircraft(1), *weather())
    site.seconds += 3 * HOUR
    assert (site.ages, store.reports(), store.images()) == ({}, [], [])


@pytest.mark.parametrize(("before", "after"), [(0, -HOUR), (60 - NOON_S, 0)])
def test_a_log_keeps_its_traffic_through_a_step(before, after):
    site = Site(live=False, source_error=before)
    site.hear(aircraft(1))
    site.wait(5, aircraft(2))
    site.source_error = after
    site.hear(aircraft(2))
    site.wait(5, aircraft(2))
    assert site.ages == {1: 10, 2: 0}


def test_a_replay_does_not_wait_for_a_step():
    stamps = [60, 61, NOON_S, NOON_S + 2, NOON_S + 200 * DAY]
    messages = [Message(aircraft(1), stamp * SECOND) for stamp in stamps]
    pacer = feeds.Pacer(clock=lambda: 0, skips_days=True)
    for message in messages:
        pacer.schedule(message)
    assert pacer.wait_s() == 3


def test_a_recording_is_dated_by_the_clock_as_it_was_last_set(tmp_path):
    site = Site(error=-90 * DAY)
    with contextlib.closing(site.hub) as hub:
        recorder = RecorderOutput(SigmfWriter(tmp_path / "r", "CU8", 2.4e6), hub.pace, 4.8e6)
        hub.outputs.append(recorder)
        recorder.write_samples(bytes(1000))
        for error in (site.error, 0):
            site.error = error
            site.wait(5)
            hub.write([site.message(aircraft(1))._replace(stream_ns=site.seconds * SECOND)])
    assert open_recording(tmp_path / "r.sigmf-meta").start_ns == NOON_S * SECOND


def test_the_weather_block_ages_its_store_in_silence_and_through_a_step(monkeypatch):
    site = Site()
    monkeypatch.setattr(_timeline.Timeline.__init__, "__defaults__", (site.clocks,))
    graph, block, source = gr.top_block(), uat.fisb_decoder(), uat.raw_sink(os.devnull)
    source.message_port_register_out(port := uat.blocks._base.PDUS)
    graph.msg_connect(source, "pdus", block, "pdus")
    graph.start()
    try:
        for payload in weather():
            block._post(port, uat.pdu.from_message(site.message(payload)))
        wait_until(lambda: block.statistics().get("decoded") == len(weather()))
        site.error = -HOUR
        site.seconds = 600
        wait_until(lambda: block.store.now == NOON + timedelta(minutes=10))
        assert len(block.store.reports()) == 4
    finally:
        graph.stop()
        graph.wait()


def test_the_command_on_a_clock_that_really_steps(start_rx, monkeypatch, tmp_path):
    shim, error = tmp_path / "shim.so", tmp_path / "error"
    source = Path(__file__).with_name("wrong_clock.cc")
    subprocess.run(["g++", "-shared", "-fPIC", source, "-o", shim], check=True)
    error.write_bytes(struct.pack("q", 0))
    monkeypatch.setenv("LD_PRELOAD", str(shim))
    monkeypatch.setenv("WRONG_CLOCK", str(error))
    with socket.create_server(("127.0.0.1", 0)) as server, error.open("r+b") as setting:
        server.settimeout(60)
        child = start_rx("--raw-connect", f"127.0.0.1:{server.getsockname()[1]}", "--web", 0)
        url = re.search(r"http://\S+", child.line(child.stderr))[0]

        def get(path):
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url + path) as response:
                return json.load(response)

        with server.accept()[0] as feed:
            began = time.monotonic()
            for address, (seconds, payloads) in enumerate([(0, weather(datetime.now(UTC))), (200 * DAY, [])]):
                os.pwrite(setting.fileno(), struct.pack("q", seconds), 0)
                lines = [raw.format_line(Message(each)) for each in [*payloads, aircraft(address + 1)]]
                feed.sendall("".join(lines).encode())
                wait_until(lambda last=address + 1: f"{last:06x}" in str(get("api/aircraft")))
            wait_until(lambda: "200 days ahead" in get("api/health")["notes"].get("time", ""))
            ages = [each["seen_s"] for each in get("api/aircraft")["aircraft"]]
            (radar,) = get("api/weather?again")["images"]
            most = time.monotonic() - began + 1
    assert len(ages) == 2 and max(ages) <= most and 0 <= radar["age_s"] <= 60 + most
