"""The receiver block, and the chain of four that does the same in stages."""

import numpy as np
import pytest
from gnuradio import blocks, uat
from gnuradio.uat import _phy, pdu

RATE = 2083334
MIXED = [18, 34, 432, 34, 18, 18, 432, 34]


def all_in_one(**settings):
    return [uat.receiver(**settings)]


def chain(**settings):
    return [uat.sync_detector(**settings), uat.cpfsk_demod(), uat.uplink_deinterleaver(), uat.rs_decoder()]


both = pytest.mark.parametrize("design", [all_in_one, chain])


@pytest.fixture
def receive(new_graph, tmp_path):
    def run(design, samples, max_items=100_000_000, **settings):
        samples.tofile(tmp_path / "samples")
        graph, stages = new_graph(), design(**settings)
        graph.connect(uat.iq_source(tmp_path / "samples", settings.get("format", "CF32H")), stages[0])
        graph.chain(*stages)
        results = graph.collect(stages[-1])
        graph.complete(max_items)
        (tmp_path / "samples").unlink()
        return [pdu.to_message(result) for result in results()]

    return run


def payloads(messages):
    return [message.payload for message in messages]


@both
@pytest.mark.parametrize("rate", [2e6, RATE, 2.4e6, 10e6, 20e6])
def test_messages_come_with_their_time_and_level(receive, scene, design, rate):
    sent = scene(MIXED, rate)
    messages = receive(design, sent.samples, sample_rate=rate)
    assert payloads(messages) == sent.payloads
    for message, position in zip(messages, sent.positions, strict=True):
        assert message.time_ns == message.stream_ns == pytest.approx(position / rate * 1e9, abs=60)
        assert message.time_source == "stream"
        assert message.level_dbfs == pytest.approx(-20, abs=1)
        assert message.antenna is None


@pytest.mark.parametrize(
    ("format", "dtype", "scale", "zero"),
    [("cu8", np.uint8, 128, 127.5), ("Cs8", np.int8, 128, 0), ("CS16H", np.int16, 32768, 0)],
)
def test_integer_formats(receive, scene, format, dtype, scale, zero):
    sent = scene(MIXED)
    raw = np.rint(sent.samples.view(np.float32) * scale + zero).astype(dtype)
    messages = receive(all_in_one, raw, format=format)
    assert payloads(messages) == sent.payloads
    assert messages[0].level_dbfs == pytest.approx(-20, abs=1)


@both
def test_the_scheduler_s_cuts_change_nothing(receive, scene, design):
    samples = scene(MIXED * 3, ebn0_db=4.5).samples
    whole = receive(design, samples)
    assert len(whole) > 12
    for max_items in (7, 1000, 8191):
        assert receive(design, samples, max_items) == whole


def test_the_block_and_the_plain_class_agree(receive, scene):
    samples = scene(MIXED, ebn0_db=8).samples
    plain = _phy.Receiver()
    assert plain.push(samples[:5000]) + plain.push(samples[5000:].tobytes()) + plain.finish() == receive(
        all_in_one, samples
    )


@both
@pytest.mark.parametrize("length", [18, 34, 432])
def test_a_burst_may_fill_the_whole_file(receive, scene, design, length):
    sent = scene([length], lead=1.0, tail=0)
    assert payloads(receive(design, sent.samples)) == sent.payloads


@both
@pytest.mark.parametrize("count", [1, 2, 100])
def test_a_tiny_file_ends_quietly(receive, design, count):
    assert receive(design, np.zeros(count, np.complex64)) == []


@both
def test_messages_around_invalid_samples_survive(receive, scene, design):
    sent = scene([34, 432, 34])
    start = int(sent.positions[1])
    sent.samples[start : start + 3000] = [np.nan, np.inf, 1e38] * 1000
    assert payloads(receive(design, sent.samples)) == sent.payloads[::2]


@both
def test_embedded_sync_words_hide_no_message(receive, vectors, design):
    """DO-282B 2.4.8.3.3. Each stream begins with four zeros and a sync word, which add_burst supplies."""
    rows = vectors("sync_triggers")["vectors"]
    assert len(rows) == 5
    samples = np.zeros(5 * 4000, np.complex64)
    for n, row in enumerate(rows):
        assert row["stream"].startswith("0EACDDA4E2")
        _phy.add_burst(samples, bytes.fromhex(row["stream"][10:]), RATE, 4000 * n + 500.4, 0.1, sync="adsb")
    assert payloads(receive(design, samples)) == [bytes.fromhex(row["payload"]) for row in rows]


def test_every_real_message_survives_modulation_and_noise(scene, real_payloads):
    assert len(real_payloads) == 11329
    receiver, received = _phy.Receiver(), []
    for first in range(0, len(real_payloads), 200):
        received += receiver.push(scene(real_payloads[first : first + 200], ebn0_db=12, seed=first).samples)
    assert payloads(received + receiver.finish()) == real_payloads


def test_two_antennas_give_each_message_once_and_say_which_heard_it(graph, scene):
    sent = scene([34] * 6)
    inputs = np.random.default_rng(2).normal(0, 0.01, (2, 2 * len(sent.samples))).view(complex)
    middle = int(sent.positions[3]) - 30
    inputs[0, :middle] = sent.samples[:middle]
    inputs[1, middle:] = sent.samples[middle:]
    receiver = uat.receiver(antennas=2)
    graph.connect(blocks.vector_source_c(inputs[0]), (receiver, 0))
    graph.connect(blocks.vector_source_c([*inputs[1], *[0] * 999]), (receiver, 1))
    results = graph.collect(receiver)
    graph.complete()
    messages = [pdu.to_message(result) for result in results()]
    assert payloads(messages) == sent.payloads
    assert [message.antenna for message in messages] == [0, 0, 0, 1, 1, 1]
    assert receiver.statistics()["long_messages"] == 6


def test_a_flowgraph_can_run_twice(graph, scene):
    sent = scene(MIXED)
    source, receiver = blocks.vector_source_c(sent.samples), uat.receiver()
    graph.connect(source, receiver)
    results = graph.collect(receiver)
    for _ in range(2):
        source.rewind()
        graph.complete()
    assert payloads(map(pdu.to_message, results())) == sent.payloads * 2


@pytest.mark.parametrize(
    ("settings", "hint"),
    [
        ({"sample_rate": 1e6}, "rate"),
        ({"sample_rate": float("nan")}, "rate"),
        ({"format": "CF64"}, "CS16H"),
        ({"antennas": 3}, "1 or 2"),
        ({"channel_offset_hz": 5e6}, "must lie within"),
        ({"time_source": "gps"}, "stream, system or radio"),
    ],
)
def test_bad_settings_name_the_valid_ones(settings, hint):
    with pytest.raises(ValueError, match=hint):
        uat.receiver(**settings)
