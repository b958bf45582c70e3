"""Receiving on noise that is not white, and telling the user about it."""

import re

import numpy as np
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import _phy, recordings
from gnuradio.uat.outputs._health import Monitor

RATE = recordings.DEFAULT_RATE


def add_long_messages(samples, amplitude):
    random, payloads = np.random.default_rng(3), []
    for position in np.arange(500.5, len(samples) - 2000, 2500):
        payloads.append(b"\x08" + random.bytes(33))
        frame, offset_hz = _phy.encode(payloads[-1]), random.uniform(-2e4, 2e4)
        _phy.add_burst(samples, frame, RATE, position, amplitude, random.uniform(0, 7), offset_hz)
    return payloads


def noise_with_carrier(seconds=0.2):
    """At -40 dBFS, and a carrier 25 dB over it at +400 kHz."""
    count = int(seconds * RATE)
    noise = np.random.default_rng(1).normal(0, 0.01 / 2**0.5, 2 * count).view(complex)
    return (noise + 0.178 * np.exp(2j * np.pi * 400e3 / RATE * np.arange(count))).astype(np.complex64)


@pytest.mark.parametrize(("name", "amplitude"), [("dongle-hump", 0.0145), ("mode-s", 0.21)])
def test_nine_in_ten_get_through_noise_that_a_dongle_recorded(rx, shared, tmp_path, name, amplitude):
    """The amplitudes are about 1.5 dB over the thresholds in docs/performance.md."""
    samples = recordings.decode_samples((shared / "data" / "iq" / f"{name}.cu8").read_bytes(), "CU8")
    sent = add_long_messages(samples, amplitude)
    samples.tofile(tmp_path / "x")
    heard = rx("--file", tmp_path / "x", "--format", "CF32H", "--raw-stdout").payloads
    assert set(heard) <= set(sent) and len(heard) == len(set(heard)) >= 0.9 * len(sent)


@pytest.mark.parametrize("block", [uat.receiver, uat.sync_detector])
def test_the_blocks_give_the_spectrum_before_and_after(block):
    graph, source, sink = gr.top_block(), blocks.vector_source_c(noise_with_carrier()), block()
    assert sink.noise_spectrum() == {}
    graph.connect(source, sink)
    graph.run()
    spectrum, statistics = sink.noise_spectrum(), sink.statistics()
    peak = np.argmax(spectrum["heard_dbfs"])
    assert spectrum["offset_hz"][peak] == pytest.approx(400e3, abs=17e3)
    assert spectrum["heard_dbfs"][peak] == pytest.approx(-15 + 10 * np.log10(64), abs=1)
    assert np.array(spectrum["left_dbfs"]) == pytest.approx(-40, abs=4)
    assert (statistics["carriers"], statistics["noise_dbfs"]) == (1, pytest.approx(-40, abs=1))


def test_stats_draw_the_spectrum(rx, tmp_path):
    noise_with_carrier().tofile(tmp_path / "x")
    log = rx("--file", tmp_path / "x", "--format", "CF32H", "--stats").stderr
    bars = re.search(r"interference 0\.\d dB, pulses 0%, filtered \d%, spectrum (\w*[▁-█]+)", log)[1]
    assert (len(bars), bars.index("█"), bars.count("▂")) == (24, 16, 23)


def advice(loss_db, pulse_share=0.0, heard_dbfs=-30, is_gain_adaptive=False):
    figures = {"samples": 1000, "clipped_samples": 0, "noise_dbfs": -30}
    figures |= {"interference_loss_db": loss_db, "pulse_share": pulse_share, "excised_share": 0.1}
    spectrum = {"offset_hz": [-5e5, 5e5], "heard_dbfs": [-30, heard_dbfs], "left_dbfs": [-30, -30]}
    monitor = Monitor()
    monitor.is_gain_adaptive = is_gain_adaptive
    monitor.health(0, {}, {})
    health = monitor.health(1, figures, {}, spectrum)
    assert "pulse_share" not in health.totals
    return health.advice


def test_advice_is_given_only_where_it_would_help():
    assert advice(0.5, heard_dbfs=-15) is None
    assert advice(0.5, heard_dbfs=-5).startswith("add a 978 MHz filter, or try less gain: interference")
    assert advice(4.2).endswith("other signals cost about 4 dB")
    assert advice(11, pulse_share=0.15).endswith("pulses cost about 11 dB")


@pytest.mark.parametrize(("loss_db", "heard_dbfs"), [(0.5, -5), (4.2, -30)])
def test_an_adaptive_gain_is_not_the_users_to_change(loss_db, heard_dbfs):
    assert advice(loss_db, heard_dbfs=heard_dbfs, is_gain_adaptive=True).startswith("add a 978 MHz filter:")
