"""Changing the C++ blocks' parameters while a flowgraph runs."""

import os

import numpy as np
import pmt
import pytest
from gnuradio import blocks, uat
from gnuradio.uat import _phy, pdu


@pytest.mark.parametrize(
    ("make", "name", "good", "bad", "range"),
    [
        (uat.receiver, "channel_offset_hz", 3e5, 8e5, "within 741667 Hz"),
        (uat.sync_detector, "channel_offset_hz", -3e5, float("nan"), "within 741667 Hz"),
        (uat.cpfsk_mod, "amplitude", 0.2, 0, "above 0 and at most 1"),
        (lambda: uat.iq_source("/dev/zero"), "throttle_rate", 1e6, 0.5, "at least 1"),
    ],
)
def test_a_bad_value_is_refused_and_the_old_one_kept(make, name, good, bad, range):
    block = make()
    getattr(block, f"set_{name}")(good)
    with pytest.raises(ValueError, match=range):
        getattr(block, f"set_{name}")(bad)
    assert getattr(block, name)() == good


@pytest.mark.parametrize("make", [uat.receiver, uat.sync_detector])
def test_the_channel_follows_a_retuned_radio(graph, scene, wait_until, make):
    rate, offset_hz = 4e6, 1e6
    before, after = (scene([34] * 3, rate, seed=seed, lead=5000, tail=5000).samples for seed in (1, 2))
    after = (after * np.exp(2j * np.pi * offset_hz / rate * np.arange(len(after)))).astype(np.complex64)
    reader, writer = os.pipe()
    sink = make(rate)
    graph.connect(uat.iq_source(reader), sink)
    results = graph.collect(sink)
    graph.start()
    with open(reader), open(writer, "wb", buffering=0) as pipe:
        pipe.write(before)
        wait_until(lambda: sink.statistics()["samples"] == len(before))
        sink.set_channel_offset_hz(offset_hz)
        pipe.write(after)
    graph.finish()
    assert len(results()) == 6


def test_the_amplitude_changes_between_bursts(graph, wait_until):
    modulator, sink = uat.cpfsk_mod(amplitude=0.8), blocks.vector_sink_c()
    frame = pdu.pack({}, _phy.encode(bytes(range(18))))
    graph.connect(modulator, sink)
    graph.start()
    modulator._post(pmt.intern("pdus"), frame)
    wait_until(lambda: sink.data())
    modulator.set_amplitude(0.1)
    graph.feed(modulator, [frame])
    graph.finish()
    first, second = np.abs(sink.data()).reshape(2, -1)
    assert first[20:-20] == pytest.approx(0.8, abs=1e-3) and second[20:-20] == pytest.approx(0.1, abs=1e-3)


def test_lifting_the_throttle_lets_the_rest_of_a_file_through(graph, tmp_path, wait_until):
    (tmp_path / "x").write_bytes(bytes(2_000_000))  # hours, at the first rate
    source = uat.iq_source(tmp_path / "x", "CU8", throttle_rate=100)
    graph.connect(source, blocks.null_sink(2))
    graph.start()
    wait_until(lambda: source.statistics()["samples"])
    source.set_throttle_rate(0)
    graph.finish()
    assert source.statistics()["samples"] == 1_000_000
