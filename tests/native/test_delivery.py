"""When and whether PDUs arrive: times, pauses, stopping, slow subscribers and malformed input."""

import os
import threading
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import pdu

RATE = 2083334
PDUS = pmt.intern("pdus")


class GatedSink(gr.basic_block):
    """Takes nothing until its gate opens."""

    def __init__(self):
        super().__init__("gated_sink", None, None)
        self.gate, self.pdus = threading.Event(), []
        self.message_port_register_in(PDUS)
        self.set_msg_handler(PDUS, self.handle)

    def handle(self, message):
        self.gate.wait(60)
        self.pdus.append(message)


def time_tag(offset, seconds, fraction):
    value = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
    return gr.tag_utils.python_to_tag((offset, pmt.intern("rx_time"), value))


@pytest.mark.parametrize("time_source", ["auto", "radio"])
def test_the_radio_s_time_is_exact_after_an_overflow(graph, scene, time_source):
    sent = scene([34] * 4, ebn0_db=30)
    cut = int(sent.positions[2]) - 20
    nonsense = gr.tag_utils.python_to_tag((5, pmt.intern("rx_time"), pmt.intern("noon")))
    tags = [time_tag(0, 1_790_000_000, 0.25), nonsense, time_tag(cut, 1_790_000_001, 0.25 + cut / RATE)]
    receiver = uat.receiver(time_source=time_source)
    graph.connect(blocks.vector_source_c(sent.samples, tags=tags), receiver)
    results = graph.collect(receiver)
    graph.complete(500)
    messages = [pdu.to_message(result) for result in results()]
    assert {message.time_source for message in messages} == {"radio"}
    origins = [message.time_ns - message.stream_ns - 1_790_000_000_250_000_000 for message in messages]
    assert origins == pytest.approx([0, 0, 10**9, 10**9], abs=2)
    assert (receiver.statistics()["gaps"], receiver.statistics()["lost_samples"]) == (1, RATE)


@pytest.fixture
def pipe(graph):
    """Connects a pipe to a block, and gives its writing end."""
    reader, writer = os.pipe()
    with open(writer, "wb", 0) as file:

        def connect(block):
            graph.connect(uat.iq_source(reader), block)
            return file

        yield connect
    os.close(reader)


@pytest.mark.parametrize("settings", [{"live": True}, {"time_source": "system"}])
def test_a_message_leaves_although_nothing_follows_it(graph, pipe, scene, wait_until, settings):
    receiver = uat.receiver(**settings)
    writer, results, sent = pipe(receiver), graph.collect(receiver), []
    graph.start()
    for n in range(3):
        burst = scene([34], seed=n, tail=20)
        sent += burst.payloads
        before = time.time_ns()
        writer.write(burst.samples.tobytes())
        wait_until(lambda n=n: len(results()) > n)
        message = pdu.to_message(results()[-1])
        assert message.time_source == "system"
        assert before - 300_000_000 < message.time_ns < time.time_ns()
    writer.close()
    graph.finish()
    assert [pdu.to_message(result).payload for result in results()] == sent


def test_stopping_an_idle_pipe_loses_nothing(graph, pipe, scene, wait_until):
    sent, receiver, store = scene([34, 18]), uat.receiver(), blocks.message_debug()
    writer = pipe(receiver)
    graph.msg_connect(receiver, "pdus", store, "store")
    graph.start()
    writer.write(sent.samples.tobytes())
    wait_until(lambda: receiver.statistics()["samples"] == len(sent.samples))
    graph.stop()
    graph.finish()
    handled = [pdu.to_message(store.get_message(i)) for i in range(store.num_messages())]
    queued, _ = pdu.take_messages(store, pmt.intern("store"))
    assert [message.payload for message in handled + queued] == sent.payloads


def receive_chain(**settings):
    return [uat.sync_detector(**settings), uat.cpfsk_demod(), uat.uplink_deinterleaver(), uat.rs_decoder()]


@pytest.mark.parametrize("make", [lambda: [uat.receiver()], receive_chain])
def test_a_slow_sink_holds_up_a_file_and_then_gets_everything(graph, scene, wait_until, make):
    sent, stages, sink = scene([18] * 25, tail=40_000), make(), GatedSink()
    graph.connect(
        blocks.vector_source_c(sent.samples, True), blocks.head(8, 60 * len(sent.samples)), stages[0]
    )
    graph.chain(*stages, sink)
    graph.start()
    wait_until(lambda: sink.nmsgs(PDUS) >= 256)
    time.sleep(0.3)  # in which, unchecked, all 1,500 would be queued
    queued = sink.nmsgs(PDUS)
    sink.gate.set()
    graph.finish()
    assert queued < 400
    assert [pdu.unpack(message)[1] for message in sink.pdus] == sent.payloads * 60


def test_a_live_block_drops_and_counts_instead_of_waiting(graph, scene, wait_until):
    sent, detector, sink = scene([18] * 50), uat.sync_detector(live=True), GatedSink()
    total = 30 * len(sent.samples)
    graph.connect(blocks.vector_source_c(sent.samples, True), blocks.head(8, total), detector)
    graph.chain(detector, sink)
    graph.start()
    wait_until(lambda: detector.statistics()["samples"] == total)
    sink.gate.set()
    graph.finish()
    counts = detector.statistics()
    assert counts["dropped_messages"] > 400
    assert len(sink.pdus) + counts["dropped_messages"] == counts["adsb_triggers"] + counts["uplink_triggers"]


def burst_pdu(samples, **meta):
    return pmt.cons(pmt.car(pdu.pack(meta, b"")), pmt.init_c32vector(len(samples), list(samples)))


MALFORMED = [
    pmt.PMT_NIL,
    pmt.intern("text"),
    pmt.to_pmt({"kind": "long"}),
    pmt.cons(pmt.from_long(1), pmt.init_u8vector(552, [1] * 552)),
    pmt.cons(pmt.PMT_NIL, pmt.PMT_NIL),
    pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(48, [1.0] * 48)),
    pdu.pack({}, b""),
    pdu.pack({}, bytes(47)),
    pdu.pack({}, bytes(100_000)),
    burst_pdu([0j] * 904),
    burst_pdu([0j] * 903, sync="adsb"),
    burst_pdu([], sync="uplink"),
    burst_pdu([complex(np.nan)] * 904, sync="adsb"),
]


@pytest.mark.parametrize(
    "name", ["cpfsk_demod", "uplink_deinterleaver", "rs_decoder", "rs_encoder", "uplink_interleaver"]
)
def test_malformed_pdus_are_counted_drops(graph, name):
    block = getattr(uat, name)()
    results = graph.collect(block)
    graph.feed(block, MALFORMED)
    graph.complete()
    assert results() == []
    assert block.statistics()["malformed"] == len(MALFORMED)


def test_the_transmit_chain_goes_on_after_malformed_pdus(graph):
    encoder, modulator = uat.rs_encoder(), uat.cpfsk_mod()
    graph.chain(encoder, modulator)
    graph.connect(modulator, blocks.null_sink(8))
    for message in [*MALFORMED, pmt.cons(pmt.to_pmt({"tx_time": 1.5}), pmt.init_u8vector(30, [1] * 30))]:
        modulator._post(PDUS, message)
    graph.feed(encoder, [pdu.pack({"kind": kind}, bytes(18)) for kind in ("long", "basic")])
    graph.complete()
    assert encoder.statistics() == {"passed": 1, "rejected": 0, "malformed": 1}
    assert modulator.statistics() == {"bursts": 1, "malformed": len(MALFORMED) + 1, "late": 0, "refused": 0}


def test_rewiring_a_running_flowgraph_loses_and_repeats_nothing(graph, pipe, scene, wait_until):
    sent, receiver = scene([34] * 6), uat.receiver()
    writer, results = pipe(receiver), graph.collect(receiver)
    cut = int(sent.positions[3]) + 400  # within a burst
    graph.start()
    writer.write(sent.samples[:cut].tobytes())
    wait_until(lambda: receiver.statistics()["samples"] == cut)
    graph.lock()
    graph.unlock()
    writer.write(sent.samples[cut:].tobytes())
    writer.close()
    graph.finish()
    assert [pdu.to_message(result).payload for result in results()] == sent.payloads


def test_peeking_at_sparse_input_loses_and_repeats_nothing(graph, pipe, scene):
    sent, receiver = scene([432, 34, 18] * 4), uat.receiver(time_source="system")
    writer, results = pipe(receiver), graph.collect(receiver)
    graph.start()
    for piece in np.array_split(sent.samples, 7):  # cut within bursts
        time.sleep(0.04)
        writer.write(piece.tobytes())
    writer.close()
    graph.finish()
    assert [pdu.to_message(result).payload for result in results()] == sent.payloads
