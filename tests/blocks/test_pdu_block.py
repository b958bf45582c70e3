"""The base of the Python blocks loses nothing, and survives what it is sent."""

import pmt
from gnuradio import gr
from gnuradio.uat.blocks._base import PDUS, PduBlock

DONE = pmt.cons(pmt.intern("done"), pmt.from_long(1))


def integer(message):
    if not pmt.is_integer(message):
        raise ValueError("not an integer")
    return pmt.to_long(message)


class Relay(PduBlock):
    """Keeps and forwards numbers, fails on 13, and adds -1 at the end."""

    def __init__(self, producers=1):
        super().__init__("relay", integer, publishes=True, producers=producers)
        self.seen = []

    def handle(self, batch):
        if 13 in batch:
            raise RuntimeError("unlucky")
        self.seen += batch
        for number in batch:
            self.publish(pmt.from_long(number))

    def finish(self):
        self.publish(pmt.from_long(-1))


def run(*inputs):
    """Send each list through a relay of its own into one last relay."""
    graph, firsts, last = gr.top_block(), [Relay() for _ in inputs], Relay(len(inputs))
    for first, items in zip(firsts, inputs, strict=True):
        graph.msg_connect(first, "pdus", last, "pdus")
        for item in items:
            first._post(PDUS, pmt.to_pmt(item))
        first._post(pmt.intern("system"), DONE)
    graph.run()
    return firsts, last


def test_everything_arrives_in_order_with_what_finish_publishes():
    _, last = run(range(100, 3000))
    assert last.seen == [*range(100, 3000), -1]


def test_malformed_messages_are_counted_and_cost_only_themselves():
    [first], last = run([1, "two", 3, 4.5, 5])
    assert (first.malformed, last.seen) == (2, [1, 3, 5, -1])


def test_waits_for_the_last_producer():
    _, last = run([], range(100, 3000))
    assert sorted(last.seen) == [-1, -1, *range(100, 3000)]


def test_an_exception_is_kept_and_the_graph_still_ends():
    [first], _ = run([13, *range(100, 1000)])
    assert str(first.error) == "unlucky"
