"""``raw_source`` and ``raw_client``, in flowgraphs."""

import gzip
import math
import os
import queue
import subprocess
import sys
import threading
import time

import pmt
import pytest
from gnuradio import gr, uat
from gnuradio.uat import Message, pdu
from gnuradio.uat.formats import raw
from gnuradio.uat.recordings import SourceError
from tests.waiting import PATIENCE_S, wait_until

START_S, YEAR_S = 1_500_000_000, 31_536_000


def line(number, time_s=None):
    """A message that `Flowgraph.numbers` knows again."""
    time_ns = None if time_s is None else round((START_S + time_s) * 10**9)
    return raw.format_line(Message(number.to_bytes(18, "big"), time_ns)).encode()


class Subscriber(gr.basic_block):
    """Takes messages only while `is_open` is set."""

    def __init__(self):
        super().__init__("subscriber", None, None)
        self.messages, self.is_open = queue.SimpleQueue(), threading.Event()
        self.is_open.set()
        self.message_port_register_in(pmt.intern("pdus"))
        self.set_msg_handler(pmt.intern("pdus"), self.take)

    def take(self, message):
        self.is_open.wait()
        self.messages.put(pdu.to_message(message))


class Flowgraph(gr.top_block):
    def __init__(self, source):
        super().__init__()
        self.source, self.subscriber = source, Subscriber()
        self.msg_connect(source, "pdus", self.subscriber, "pdus")

    def message(self):
        return self.subscriber.messages.get(timeout=PATIENCE_S)

    def numbers(self, count):
        return [int.from_bytes(self.message().payload, "big") for _ in range(count)]

    def ends(self):
        waiter = threading.Thread(target=self.wait, daemon=True)
        waiter.start()
        waiter.join(PATIENCE_S)
        return not waiter.is_alive()

    def stops(self):
        self.stop()
        return self.ends()

    def readers_end(self):
        readers = [thread for thread in threading.enumerate() if thread.name == self.source.alias()]
        for reader in readers:
            reader.join(PATIENCE_S)
        return not any(reader.is_alive() for reader in readers)


@pytest.fixture
def start():
    graphs = []

    def start(source, is_open=True):
        graph = Flowgraph(source)
        graphs.append(graph)
        if not is_open:
            graph.subscriber.is_open.clear()
        graph.start()
        return graph

    yield start
    for graph in graphs:
        graph.subscriber.is_open.set()
        assert graph.stops()


@pytest.fixture
def log(tmp_path):
    def write(*contents, name="log"):
        (tmp_path / name).write_bytes(b"".join(contents))
        return tmp_path / name

    return write


@pytest.fixture
def pipe():
    """Its path, and its end for writing."""
    reading, writing = os.pipe()
    with open(reading, "rb"), open(writing, "wb", buffering=0) as writer:
        yield f"/dev/fd/{reading}", writer


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_log_goes_through_whole_and_ends_the_flowgraph(log, tmp_path, caplog, pack):
    text = b"".join(line(n, n).replace(b";t=", b";rs=2;rssi=-6.5;t=") for n in range(5000))
    source, sink = uat.raw_source(log(pack(b"oops\n" + text))), uat.raw_sink(tmp_path / "copy")
    graph = gr.top_block()
    graph.msg_connect(source, "pdus", sink, "pdus")
    graph.run()
    assert (tmp_path / "copy").read_bytes() == text
    assert source.statistics().items() >= {"messages": 5000, "bad_lines": 1, "malformed": 0}.items()
    assert source.error is None
    assert "log: line 1: " in caplog.text


@pytest.mark.parametrize("block", ["raw_source", "raw_client"])
def test_a_source_waits_for_a_stalled_subscriber_and_loses_nothing(start, log, peer, block):
    text = b"".join(map(line, range(1000)))
    peer.listen()
    graph = start(getattr(uat, block)(log(text) if block == "raw_source" else peer.address), is_open=False)
    if block == "raw_client":
        peer.accept().sendall(text)
    wait_until(lambda: graph.source.statistics()["messages"] >= 256)
    time.sleep(0.1)
    assert graph.source.statistics()["messages"] in (256, 257)  # the subscriber may hold one
    graph.subscriber.is_open.set()
    assert graph.numbers(1000) == list(range(1000))


def test_standard_input_is_the_default():
    script = """if True:
        from gnuradio import gr, uat
        source, sink, graph = uat.raw_source(), uat.raw_sink(), gr.top_block()
        graph.msg_connect(source, "pdus", sink, "pdus")
        graph.run()
    """
    assert subprocess.check_output([sys.executable, "-c", script], input=line(1), timeout=120) == line(1)


def test_a_time_that_no_pdu_can_hold_costs_one_message(start, log):
    graph = start(uat.raw_source(log(line(1, 7_600_000_000), line(2))))
    assert graph.numbers(1) == [2] and graph.ends()
    assert (graph.source.statistics()["malformed"], graph.source.error) == (1, None)


def test_a_file_that_is_no_log_ends_the_flowgraph_with_an_error(start, log, caplog):
    graph = start(uat.raw_source(log(bytes(range(256)))))
    assert graph.ends()
    assert "holds no raw lines" in str(graph.source.error) and "holds no raw lines" in caplog.text
    graph.source.set_path(log(line(1), name="other"))
    graph.start()
    assert graph.numbers(1) == [1] and graph.ends()
    assert graph.source.error is None


def test_a_replay_waits_until_its_speed_is_raised(start, log):
    graph = start(uat.raw_source(log(line(1, 0), line(2, YEAR_S)), speed=1))
    assert graph.message().time_ns == START_S * 10**9
    assert graph.source.statistics()["messages"] == 1
    began_ns = time.time_ns()
    graph.source.set_present_time(True)
    graph.source.set_speed(0)
    second = graph.message()
    assert second.time_ns >= began_ns and second.time_source == "system"
    assert (graph.source.speed(), graph.source.present_time()) == (0, True)
    assert graph.ends()


def test_a_replay_stops_in_a_silence_and_goes_on_from_there(start, log):
    graph = start(uat.raw_source(log(line(1, 0), line(2, YEAR_S), line(3, YEAR_S)), speed=1))
    assert graph.numbers(1) == [1]
    assert graph.stops() and graph.readers_end()
    graph.source.set_speed(0)
    graph.start()
    assert graph.numbers(2) == [2, 3] and graph.ends()


def test_unlocking_loses_and_repeats_nothing(start, log):
    count = 3000
    lines = (line(n, n / 10_000) for n in range(count))
    graph = start(uat.raw_source(log(*lines, line(count, YEAR_S)), speed=1))
    numbers = []
    for _ in range(10):
        graph.lock()
        graph.unlock()
        numbers += graph.numbers(count // 10)
    assert numbers == list(range(count))


def test_an_idle_pipe_holds_up_neither_a_stop_nor_the_next_run(start, pipe):
    path, writer = pipe
    graph = start(uat.raw_source(path))
    writer.write(line(1))
    assert graph.numbers(1) == [1]
    assert graph.stops()
    writer.write(line(2))
    graph.start()
    writer.write(line(3))
    writer.close()
    assert graph.numbers(2) == [2, 3] and graph.ends()


def test_a_new_path_replaces_an_idle_pipe(start, pipe, log):
    path, writer = pipe
    graph = start(uat.raw_source(path))
    writer.write(b"oops\n" + line(1))
    assert graph.numbers(1) == [1]
    graph.source.set_path(other := log(b"oops\n", line(2)))
    assert graph.numbers(1) == [2] and graph.ends()
    assert (graph.source.path(), graph.source.statistics()["bad_lines"]) == (other, 2)


@pytest.mark.parametrize(
    ("block", "name", "value", "error", "complaint"),
    [
        ("raw_source", "path", "absent", SourceError, "absent: No such file"),
        ("raw_source", "path", ".", SourceError, "Is a directory"),
        ("raw_source", "speed", -1, ValueError, "speed must be a number from 0"),
        ("raw_source", "speed", math.nan, ValueError, "speed must be a number from 0"),
        ("raw_client", "address", "127.0.0.1:70000", ValueError, "port from 1 to 65535"),
        ("raw_client", "address", "", ValueError, "is not HOST"),
        ("raw_client", "reconnect_interval_s", -1, ValueError, "from 0 to 86400"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(monkeypatch, tmp_path, block, name, value, error, complaint):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(error, match=complaint):
        getattr(uat, block)(**{name: value})
    made = getattr(uat, block)()
    before = getattr(made, name)()
    with pytest.raises(error, match=complaint):
        getattr(made, f"set_{name}")(value)
    assert getattr(made, name)() == before


def test_a_client_reconnects_and_stops_on_an_idle_connection(start, peer):
    graph = start(uat.raw_client(peer.address, 0.01))
    with peer.accept() as connection:
        connection.sendall(b"!program=x;\n" + line(1, 0) + b"-00a0")
    connection = peer.accept()
    connection.sendall(line(2))
    assert [graph.message().time_source for _ in range(2)] == ["log", "system"]
    expected = {"messages": 2, "bad_lines": 1, "connections": 2, "connected": 1}
    assert graph.source.statistics().items() >= expected.items()
    assert graph.stops() and graph.readers_end()
    assert (connection.recv(1), graph.source.error, graph.source.statistics()["connected"]) == (b"", None, 0)
    graph.start()
    peer.accept().sendall(line(3))
    assert graph.numbers(1) == [3]
    assert graph.source.statistics()["connections"] == 3


def test_without_an_interval_a_closed_connection_ends_the_flowgraph(start, peer):
    peer.listen()
    graph = start(uat.raw_client(peer.address, 86_400))
    with peer.accept() as connection:
        connection.sendall(line(1))
        assert graph.numbers(1) == [1]
        graph.source.set_reconnect_interval_s(0)
        connection.sendall(line(2))
    assert graph.numbers(1) == [2] and graph.ends()
    assert str(graph.source.error) == f"{peer.address} closed the connection"


def test_a_shorter_interval_ends_a_long_wait(start, peer):
    graph = start(uat.raw_client(peer.address, 86_400))
    graph.source.set_reconnect_interval_s(0)
    assert graph.ends()
    assert str(graph.source.error) == f"cannot read from {peer.address}: Connection refused"


def test_a_client_moves_to_another_receiver(start, make_peer):
    first, second = make_peer(), make_peer()
    first.listen()
    second.listen()
    graph = start(uat.raw_client(first.address, 0))
    connection = first.accept()
    graph.source.set_address(first.address)
    connection.sendall(line(1))
    assert graph.numbers(1) == [1]
    graph.source.set_address(second.address)
    second.accept().sendall(line(2))
    assert graph.numbers(1) == [2]
    assert (connection.recv(1), graph.source.address(), graph.source.error) == (b"", second.address, None)
