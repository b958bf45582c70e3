"""``--deep``, from the samples to each place where its messages are marked and counted."""

import json
import random

import numpy as np
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import _phy, pdu, recordings
from gnuradio.uat.cli import decode
from gnuradio.uat.formats import raw

RATE = recordings.DEFAULT_RATE
SPACING = 1400  # samples
WEAK_DB = 2.2


@pytest.fixture(scope="module")
def weak(tmp_path_factory):
    """Long messages of which hard decisions get about half."""
    draw = random.Random(3)
    payloads = [b"\x08" + draw.randbytes(33) for _ in range(100)]
    noise = np.random.default_rng(3).normal(0, 0.01, 2 * SPACING * (len(payloads) + 30))
    samples = noise.astype(np.float32).view(np.complex64)
    amplitude = 0.01 * 10 ** (WEAK_DB / 20)
    for index, payload in enumerate(payloads, 29):
        _phy.add_burst(samples, _phy.encode(payload), RATE, index * SPACING + draw.random(), amplitude)
    path = tmp_path_factory.mktemp("deep") / "weak.cf32"
    samples.tofile(path)
    return path, payloads


def test_it_adds_marked_messages_to_those_of_hard_decisions(rx, weak):
    path, sent = weak
    options = ("--file", path, "--format", "CF32H", "--raw-stdout", "--stats")
    hard, deep = rx(*options), rx(*options, "--deep")
    marked = [message.payload for message in deep.messages if message.deep]
    assert "deep" not in hard.stdout + hard.stderr.replace(str(path), "")
    assert len(hard.payloads) < 70 < 88 < len(deep.payloads)
    assert deep.payloads == [payload for payload in sent if payload in {*hard.payloads, *deep.payloads}]
    assert len(marked) > 25
    assert f"{len(marked)} by deep decoding" in deep.stderr
    assert rx(*options, "--deep").stdout == deep.stdout


def test_the_mark_reaches_the_full_json_through_a_log(rx, weak, tmp_path, capfd):
    received = rx("--file", weak[0], "--format", "CF32H", "--raw-stdout", "--deep")
    (tmp_path / "log").write_text(received.stdout)
    assert rx("--raw-file", tmp_path / "log", "--raw-stdout").stdout == received.stdout
    assert decode.main([str(tmp_path / "log"), "--json"]) == 0
    marks = [json.loads(line).get("deep") for line in capfd.readouterr().out.splitlines()]
    assert marks == [message.deep or None for message in received.messages]
    assert set(marks) == {True, None}


@pytest.mark.parametrize("by_setter", [False, True])
def test_the_block_marks_and_counts(weak, by_setter):
    receiver = uat.receiver(deep=not by_setter)
    if by_setter:
        receiver.set_deep(True)
    graph, source, store = gr.top_block(), uat.iq_source(weak[0], "CF32H"), blocks.message_debug()
    graph.connect(source, receiver)
    graph.msg_connect(receiver, "pdus", store, "store")
    graph.run()
    pdus = [store.get_message(index) for index in range(store.num_messages())]
    marks = [pdu.unpack(each)[0].get("deep") for each in pdus]
    assert receiver.deep()
    assert marks.count(True) == receiver.statistics()["deep_messages"] == len(marks) - marks.count(None) > 20
    for each in pdus:
        assert pdu.unpack(pdu.from_message(pdu.to_message(each))) == pdu.unpack(each)


def test_a_marked_message_is_the_same_tuple_and_keeps_its_mark():
    plain, marked = (raw.parse_line("-" + "01" * 18 + ";rs=9;" + mark) for mark in ("", "deep=1;"))
    assert (plain.deep, marked.deep, marked._replace(time_ns=1).deep) == (False, True, True)
    assert tuple(plain) == tuple(marked)


def test_it_needs_samples(rx, tmp_path):
    assert "--deep needs samples" in rx("--raw-file", tmp_path / "log", "--deep", status=64).stderr
