"""The blocks in flowgraphs, and the examples, which go from samples through the receiver."""

import math
import re
import subprocess
import sys

import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import pdu
from tests.waiting import wait_until


def through(block, pdus):
    """The keys of what a block makes of some PDUs. A function among them is called once it has caught up."""
    graph, store = gr.top_block(), blocks.message_debug()
    graph.msg_connect(block, "pdus", store, "store")
    graph.start()
    posted = 0
    for each in pdus:
        if callable(each):
            wait_until(lambda posted=posted: store.num_messages() >= posted)
            each()
        else:
            block.to_basic_block()._post(pmt.intern("pdus"), each)
            posted += 1
    block.to_basic_block()._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.wait()
    return [pdu.unpack(store.get_message(index))[0] for index in range(store.num_messages())]


@pytest.mark.parametrize(
    ("source", "clock", "verdict"),
    [
        ("radio", "auto", "suspect"),
        ("radio", "uplinks", "unchecked"),
        ("stream", "auto", "unchecked"),
        ("stream", "given", "suspect"),
    ],
)
def test_the_validator_adds_its_keys_keeps_others_and_survives_rubbish(air, source, clock, verdict):
    true, claim = air.home.moved(20e3, 0), air.home.moved(25e3, 0)
    heard = [air.arrive(air.report(claim, 900), second, 900, true, air.home) for second in range(4)]
    pdus = [pdu.pack({"rx_time": m.time_ns, "time_source": source, "site": "roof"}, m.payload) for m in heard]
    block = uat.range_validator(air.home.latitude, air.home.longitude, 328, clock)
    metas = through(block, [pmt.intern("rubbish"), *pdus])
    assert (len(metas), block.malformed) == (4, 1)
    assert (metas[-1]["range_check"], metas[-1]["site"]) == (verdict, "roof")
    assert metas[-1]["rx_time"] == heard[-1].time_ns
    if verdict == "suspect":
        assert metas[-1]["range_error_m"] == pytest.approx(-5000, abs=20)


def setting(block, **values):
    return lambda: [getattr(block, f"set_{name}")(value) for name, value in values.items()]


def uplinks(air, seconds, stations, receiver):
    """In the order in which they arrive."""
    heard = [air.uplink(s, 8 * n, station, receiver) for s in seconds for n, station in enumerate(stations)]
    return sorted(heard, key=lambda message: message.time_ns)


@pytest.mark.parametrize("wrong", [{"latitude": 47.02}, {"longitude": -122.03}, {"altitude_ft": 30_000}])
def test_the_validator_follows_a_corrected_position(air, wrong):
    right = {"latitude": air.home.latitude, "longitude": air.home.longitude, "altitude_ft": 328}
    target, block = air.home.moved(10e3, 10e3), uat.range_validator(**right | wrong)
    heard = [air.arrive(air.report(target, 900), second, 900, target, air.home) for second in range(12)]
    pdus = list(map(pdu.from_message, heard))
    correction = setting(block, **{name: right[name] for name in wrong})
    metas = through(block, [*pdus[:4], correction, *pdus[4:]])
    assert (metas[3]["range_check"], metas[-1]["range_check"]) == ("suspect", "confirmed")


def test_the_validator_changes_its_clock(air):
    target, block = air.home.moved(10e3, 0), uat.range_validator(air.home.latitude, air.home.longitude)
    message = air.arrive(air.report(target, 900), 0, 900, target, air.home)
    radio, stream = pdu.from_message(message), pdu.from_message(message._replace(time_source="stream"))
    steps = [stream, radio, setting(block, clock="given"), stream, setting(block, clock="uplinks"), radio]
    assert ["range_m" in meta for meta in through(block, steps)] == [False, True, True, False]


def test_the_clock_follows_a_corrected_position_without_losing_its_lock(air):
    block = uat.uplink_clock(air.home.latitude + 0.01, air.home.longitude + 0.01, 0)
    true = uplinks(air, range(8), [air.home.moved(30e3, 30e3)], air.home)
    pdus = [pdu.from_message(air.counted(message)) for message in true]
    correction = setting(block, latitude=air.home.latitude, longitude=air.home.longitude, altitude_ft=328)
    metas = through(block, [*pdus[:7], correction, pdus[7]])
    before, after = (
        air.phase_error_ns(true[n]._replace(time_ns=metas[n]["rx_time"]), true[n]) for n in (6, 7)
    )
    assert abs(before) > 3000 and abs(after) < 100 and metas[7]["time_source"] == "uplink"


def test_the_clock_replaces_the_radios_time_when_told_to(air):
    block = uat.uplink_clock(air.home.latitude, air.home.longitude, 328)
    pdus = list(map(pdu.from_message, uplinks(air, range(6), [air.home.moved(30e3, 0)], air.home)))
    metas = through(block, [*pdus[:5], setting(block, use_radio=False), pdus[5]])
    assert [meta["time_source"] for meta in metas[4:]] == ["radio", "uplink"]


@pytest.mark.parametrize(
    "wrong", [{"altitude_ft": 20_000}, {"station_altitude_ft": 20_000}, {"max_error_m": 1}]
)
def test_the_navigator_follows_a_correction(air, wrong):
    right = {"altitude_ft": 328, "station_altitude_ft": 328, "max_error_m": 1000}
    stations = [air.home.moved(*metres) for metres in [(10e3, 0), (-30e3, 40e3), (-30e3, -40e3)]]
    pdus = [pdu.from_message(air.counted(each)) for each in uplinks(air, range(8), stations, air.home)]
    block, fixes = uat.navigator(**right | wrong), []
    correction = setting(block, **{name: right[name] for name in wrong})
    through(block, [*pdus[:18], lambda: fixes.append(block.fix()), correction, *pdus[18:]])
    is_near = [fix is not None and fix.place.range_m(air.home) < 100 for fix in (*fixes, block.fix())]
    assert is_near == [False, True]


@pytest.mark.parametrize(
    ("name", "arguments", "complaint"),
    [
        ("uplink_clock", (91, 0), "latitude"),
        ("range_validator", (0, 0, 0, "gps"), "clock must be"),
        ("navigator", (math.nan,), "heights"),
        ("navigator", (0, 0, 0), "positive"),
    ],
)
def test_bad_arguments_are_named(name, arguments, complaint):
    with pytest.raises(ValueError, match=complaint):
        getattr(uat, name)(*arguments)


@pytest.fixture
def example(root, tmp_path):
    def run(name):
        command = [sys.executable, root / "examples" / f"{name}.py"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert result.returncode == 0, result.stderr
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        return result.stdout

    return run


@pytest.mark.parametrize(
    ("name", "figure", "limits"),
    [
        ("time_of_receipt", "ns RMS", [30, 10]),
        ("clock", "ns at worst", [200]),
        ("multilateration", "m RMS", [30, 30, 30]),
        ("navigation", "m at worst", [100]),
    ],
)
def test_the_examples_reach_their_accuracy(example, name, figure, limits):
    found = map(float, re.findall(rf"([\d.]+) {figure}", example(name)))
    assert all(0 < value < limit for value, limit in zip(found, limits, strict=True))


def test_the_range_example_tells_the_liars(example):
    verdicts = re.findall(r"^[A-Z]+ +(\w+)$", example("range_validation"), re.MULTILINE)
    assert verdicts == ["confirmed"] * 2 + ["suspect"] * 2 + ["unchecked"] * 2
