"""Logs, feeds and replays, without a flowgraph."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from gnuradio.uat import Message, feeds
from gnuradio.uat.outputs._address import Address
from gnuradio.uat.recordings import SourceError
from tests.waiting import PATIENCE_S

LINE = "-00a66ef135445d525a0c0519119021204800;"


def test_a_log_lists_100_bad_lines_and_counts_the_rest(tmp_path, caplog):
    (tmp_path / "log").write_text("oops\n" * 150 + f"{LINE}t=10;\n{LINE}t=12.5;")
    log = feeds.Log(str(tmp_path / "log"))
    assert sum(map(len, log)) == 2
    assert (log.progress, log.span_s, log.lines.bad) == (1, 2.5, 150)
    assert len(caplog.messages) == 101
    assert caplog.messages[99].endswith("(any more will only be counted)")
    assert caplog.messages[100].endswith("log: bad lines: 150, messages: 2")


@pytest.mark.parametrize("may_be_empty", [False, True])
def test_an_empty_log_is_no_error(tmp_path, caplog, may_be_empty):
    (tmp_path / "log").write_text("# nothing was heard\n")
    assert list(feeds.Log(str(tmp_path / "log"), may_be_empty=may_be_empty)) == []
    assert ("is empty" in caplog.text) != may_be_empty


class Stopwatch:
    now = 0.0

    def __call__(self):
        return self.now


def wait_for(pacer, time_s):
    pacer.schedule(Message(b"", None if time_s is None else round(time_s * 1e9)))
    return pacer.wait_s()


def test_a_pacer_keeps_the_gaps_and_catches_up():
    clock = Stopwatch()
    pacer = feeds.Pacer(2, clock)
    assert [wait_for(pacer, 100), wait_for(pacer, 104)] == [0, 2]
    clock.now = 5
    assert [wait_for(pacer, 108), wait_for(pacer, 112)] == [0, 1]
    clock.now = 6
    assert [wait_for(pacer, 50), wait_for(pacer, None)] == [0, 0.01]


def test_a_new_speed_applies_to_what_is_left_and_a_pause_is_not_made_up():
    clock = Stopwatch()
    pacer = feeds.Pacer(1, clock)
    assert [wait_for(pacer, 0), wait_for(pacer, 10)] == [0, 10]
    clock.now = 4
    pacer.set_speed(3)
    assert pacer.wait_s() == 2
    clock.now = 1000
    pacer.resume()
    assert pacer.wait_s() == 2
    pacer.set_speed(0)
    assert [pacer.wait_s(), wait_for(pacer, 500)] == [0, 0]
    pacer.set_speed(1)
    assert wait_for(pacer, 501) == 1


def test_a_peer_that_only_hangs_up_is_reported_once(peer, caplog):
    caplog.set_level(logging.INFO, "gnuradio.uat")
    feed = feeds.Feed(Address("127.0.0.1", peer.port), [0.001], stamps_untimed=False)
    peer.listen()
    with ThreadPoolExecutor() as pool:
        batch = pool.submit(next, iter(feed))
        try:
            for _ in range(10):
                peer.accept().close()
            peer.accept().sendall(f"{LINE}\n".encode())
            assert [message.time_ns for message in batch.result(PATIENCE_S)] == [None]
        finally:
            feed.close()
    assert feed.connections == 11
    assert caplog.messages == [
        f"connected to {peer.address}",
        f"{peer.address} closed the connection; trying again every 0.001 s",
        f"connected to {peer.address}",
    ]


def test_following_passes_on_the_failure_of_a_feed(peer):
    feed = feeds.Feed(Address("127.0.0.1", peer.port), [])
    with pytest.raises(SourceError, match="Connection refused"):
        feeds.follow([feed], pytest.fail, lambda: False, lambda: False)


def test_following_reads_every_feed_however_busy_it_is_and_closes_them(make_peer):
    peers, heard, stop = [make_peer(), make_peer()], set(), threading.Event()
    for each in peers:
        each.listen()

    def take(index, batch):
        heard.add(index)
        if len(heard) == len(peers):
            stop.set()

    sites = [feeds.Feed(Address("127.0.0.1", each.port), [PATIENCE_S]) for each in peers]
    with ThreadPoolExecutor() as pool:
        following = pool.submit(feeds.follow, sites, take, lambda: True, stop.is_set)
        try:
            connections = [each.accept() for each in peers]
            for connection in connections:
                connection.sendall(f"{LINE}\n".encode())
            following.result(PATIENCE_S)
        finally:
            stop.set()
    assert [connection.recv(1) for connection in connections] == [b"", b""]
