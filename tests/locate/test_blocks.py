"""The blocks in flowgraphs, and the examples, which go from samples through the receiver."""

import math
import re
import subprocess
import sys

import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import pdu


def through(block, pdus):
    graph, store = gr.top_block(), blocks.message_debug()
    graph.msg_connect(block, "pdus", store, "store")
    for each in pdus:
        block.to_basic_block()._post(pmt.intern("pdus"), each)
    block.to_basic_block()._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.run()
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
