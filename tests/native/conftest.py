"""Small flowgraphs around the C++ blocks."""

import threading
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio.uat import _phy

PDUS = pmt.intern("pdus")


class Graph(gr.top_block):
    """A top block that keeps its blocks alive, and fails instead of hanging."""

    def __init__(self):
        super().__init__()
        self.kept = []

    def chain(self, *stages):
        """Connect the ``pdus`` ports of these blocks in a row."""
        self.kept += stages
        for before, after in pairwise(stages):
            self.msg_connect(before, "pdus", after, "pdus")

    def collect(self, block):
        """Gives a function that lists the PDUs which the block has published."""
        store = blocks.message_debug()
        self.msg_connect(block, "pdus", store, "store")
        return lambda: [store.get_message(i) for i in range(store.num_messages())]

    def feed(self, block, pdus):
        """Queue these PDUs, and then the end of the input."""
        for pdu in pdus:
            block._post(PDUS, pdu)
        block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    def finish(self):
        waiter = threading.Thread(target=self.wait, daemon=True)
        waiter.start()
        waiter.join(120)
        assert not waiter.is_alive(), "the flowgraph does not end"

    def complete(self, max_items=100_000_000):
        self.start(max_items)
        self.finish()


@pytest.fixture
def graph():
    graph = Graph()
    yield graph
    graph.stop()


@pytest.fixture
def new_graph():
    return Graph


def random_payload(random, length):
    first = {18: 0, 34: 1 << 3, 432: 0x55}[length]
    return bytes([first]) + random.bytes(length - 1)


def make_scene(lengths_or_payloads, rate=2083334, ebn0_db=20, seed=1, lead=200.0, tail=200):
    """Bursts one after another in noise: ``samples``, ``payloads`` and ``positions``."""
    random = np.random.default_rng(seed)
    payloads = [random_payload(random, p) if isinstance(p, int) else p for p in lengths_or_payloads]
    frames = [_phy.interleave(_phy.encode(payload)) for payload in payloads]
    per_bit = rate / _phy.BIT_RATE
    lengths = np.array([(_phy.SYNC_BITS + 8 * len(frame)) * per_bit for frame in frames])
    spacings = lengths + per_bit * random.uniform(30, 60, len(frames))
    positions = lead + np.cumsum(spacings) - spacings
    count = int(np.ceil(positions[-1] + lengths[-1])) + tail
    deviation = 0.1 * np.sqrt(per_bit / 10 ** (ebn0_db / 10) / 2)
    samples = (random.standard_normal(2 * count, np.float32) * np.float32(deviation)).view(np.complex64)
    for frame, position in zip(frames, positions, strict=True):
        _phy.add_burst(samples, frame, rate, position, 0.1, random.uniform(0, 7), random.uniform(-2e4, 2e4))
    return SimpleNamespace(samples=samples, payloads=payloads, positions=positions)


@pytest.fixture(scope="session")
def scene():
    return make_scene


@pytest.fixture(scope="session")
def wait_until():
    def wait(condition):
        tick = threading.Event()
        for _ in range(6000):
            if condition():
                return
            tick.wait(0.005)
        pytest.fail("waited in vain")

    return wait
