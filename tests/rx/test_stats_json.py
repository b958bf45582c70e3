"""stats.json: its periods, its counts, and what graphs1090 needs of it."""

import json
import time

import pytest
from gnuradio import gr, uat
from gnuradio.uat import Message
from gnuradio.uat.formats._stats_json import stats
from gnuradio.uat.outputs import Hub, Output
from gnuradio.uat.outputs._json_directory import JsonDirectoryOutput
from gnuradio.uat.outputs._statistics import Statistics

SECOND = 10**9
NOON_S = 1767268800
DAY_S = 86400
RELAYED = Message(bytes.fromhex("00a66ef135445d525a0c0519119021204800"), NOON_S * SECOND, "log")
HEARD = RELAYED._replace(stream_ns=0, level_dbfs=-20.0)
UPLINK = HEARD._replace(payload=bytes.fromhex("35" * 6 + "a0") + bytes(425))


class Station(Output):
    """Statistics on a hub, with a clock that the test moves."""

    def __init__(self):
        self.hub, self.clock_s = Hub(live=False), 5000.0
        self.statistics = Statistics(self.hub.traffic, lambda: self.clock_s)
        self.hub.outputs.append(self)

    def write(self, batch):
        self.statistics.count(batch)

    def tick(self, tick):
        self.statistics.update(tick.health)

    def after(self, seconds, *messages, **totals):
        self.hub.write(messages)
        self.clock_s += seconds
        self.hub.tick(totals)
        return stats(self.statistics.periods(), 0)


def spans(document):
    return {name: (period["start"], period["end"], period["messages"]) for name, period in document.items()}


def test_the_periods_are_whole_minutes_and_the_rest():
    station = Station()
    assert spans(station.after(30, HEARD)) == {
        "latest": (0, 30, 1),
        "last1min": (0, 0, 0),
        "last5min": (0, 0, 0),
        "last15min": (0, 0, 0),
        "total": (0, 30, 1),
    }
    for _ in range(40):
        document = station.after(30, HEARD)
    assert spans(document) == {
        "latest": (1200, 1230, 1),
        "last1min": (1140, 1200, 2),
        "last5min": (900, 1200, 10),
        "last15min": (300, 1200, 30),
        "total": (0, 1230, 41),
    }


def test_late_ticks_do_not_make_the_minutes_drift():
    station = Station()
    for _ in range(515):
        document = station.after(7)
    assert document["last1min"]["end"] == 3605


def test_messages_are_counted_by_origin_kind_and_repair():
    messages = [HEARD, HEARD._replace(corrected=6), UPLINK._replace(corrected=60), RELAYED]
    total = Station().after(1, *messages, adsb_triggers=9, uplink_triggers=1, bad_lines=2)["total"]
    assert (total["messages"], total["messages_by_kind"]) == (4, {"basic": 3, "long": 0, "uplink": 1})
    assert total["local"].items() >= {"accepted": [1, 2], "modes": 10, "bad": 7}.items()
    assert total["remote"].items() >= {"accepted": [1, 0], "modes": 3, "bad": 2}.items()
    assert total["cpr"].items() >= {"airborne": 3, "surface": 0, "global_ok": 3, "local_ok": 0}.items()


def test_levels_are_averaged_as_powers_and_each_minute_has_its_own():
    station = Station()
    levels = [HEARD._replace(level_dbfs=level) for level in (-2.0, -40.0, None, 1000.0)]
    station.after(60, *levels, samples=100, noise_dbfs=-30, gain_db=49.6)
    document = station.after(60, HEARD, samples=250, noise_dbfs=-40, gain_db=40.2)
    keys = ("signal", "peak_signal", "strong_signals", "noise", "gain_db", "samples_processed")
    assert [document["last1min"]["local"][key] for key in keys] == [-20, -20, 0, -40, 40.2, 150]
    assert [document["total"]["local"][key] for key in keys] == [-6.7, -2, 1, -32.6, 40.2, 250]


def test_what_is_unknown_is_left_out():
    local = Station().after(1, RELAYED._replace(level_dbfs=-9.0))["total"]["local"]
    assert not {"signal", "peak_signal", "noise", "gain_db"} & set(local)


def test_a_track_ends_after_five_silent_minutes():
    station = Station()
    other = HEARD._replace(payload=b"\0\1\2\3" + HEARD.payload[4:])
    silence = HEARD._replace(payload=bytes(18))
    assert station.after(1, HEARD, HEARD, other, silence)["total"]["tracks"]["all"] == 2
    for seconds in range(1, 302):
        station.after(1, UPLINK._replace(time_ns=(NOON_S + seconds) * SECOND))
    tracks = station.after(1, HEARD._replace(time_ns=(NOON_S + 302) * SECOND))["total"]["tracks"]
    assert (tracks["all"], tracks["single_message"]) == (3, 1)


@pytest.mark.parametrize("step_s", [200 * DAY_S, -DAY_S])
def test_setting_the_clock_moves_the_dates_and_nothing_else(tmp_path, monkeypatch, step_s):
    hub = Hub(live=True)
    hub.outputs.append(JsonDirectoryOutput(tmp_path, hub.traffic, hub.pace))
    for now_s in (NOON_S, NOON_S + step_s):
        monkeypatch.setattr(time, "time", lambda now_s=now_s: now_s)
        hub.write([HEARD._replace(time_ns=now_s * SECOND, time_source="system")])
        hub.tick()
    hub.close()
    start, end, messages = spans(json.loads((tmp_path / "stats.json").read_text()))["total"]
    assert (end, messages) == (NOON_S + step_s, 2)
    assert 0 <= end - start < 3600


def test_the_command_gives_all_that_graphs1090_reads(run_command, root, tmp_path):
    scene = ("--format", "CU8", "--stdout", "--duration", 3, root / "examples/scenarios/bay.toml")
    samples = run_command("uat_tx.py", *scene, binary=True).stdout
    options = ("--stdin", "--format", "CU8", "--raw-stdout", "--lat", 37.5, "--lon", -122.3)
    lines = run_command("uat_rx.py", *options, "--json-dir", tmp_path, input=samples).stdout.splitlines()
    files = {path.stem: json.loads(path.read_text()) for path in tmp_path.glob("*.json")}
    total, targets = files["stats"]["total"], files["aircraft"]["aircraft"]
    assert sum(total["local"]["accepted"]) == total["messages"] == len(lines)
    assert total["local"]["samples_processed"] == len(samples) // 2
    assert total["local"]["noise"] < total["local"]["signal"] < total["local"]["peak_signal"]
    assert total["cpr"]["global_ok"] + total["cpr"]["local_ok"] == files["aircraft"]["messages"]
    assert total["tracks"]["all"] == len(targets) > 0
    assert sum(total["cpu"].values()) > 0
    assert all(target.keys() >= {"seen", "seen_pos", "lat", "lon", "rssi", "messages"} for target in targets)
    assert files["receiver"].keys() >= {"lat", "lon"}


def test_the_block_writes_it_too(tmp_path):
    (tmp_path / "log").write_text(f"-{RELAYED.payload.hex()};rs=1;\n" * 3)
    graph, source, sink = gr.top_block(), uat.raw_source(tmp_path / "log"), uat.aircraft_json_sink(tmp_path)
    graph.msg_connect(source, "pdus", sink, "pdus")
    graph.run()
    assert json.loads((tmp_path / "stats.json").read_text())["total"]["remote"]["accepted"] == [0, 3]
