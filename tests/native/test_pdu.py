import numpy as np
import pmt
import pytest
from gnuradio import blocks
from gnuradio.uat import Message, pdu

FULL = Message(
    bytes(range(34)), 1_790_000_000_999_999_999, "radio", 9.5, 2**62, -20.0, 12.0, -3e3, 4, 1, 2**63
)
BYTES = pmt.init_u8vector(18, [1] * 18)


def with_entry(key, value):
    return pmt.cons(pmt.dict_add(pmt.make_dict(), pmt.intern(key), value), BYTES)


@pytest.mark.parametrize("message", [FULL, Message(bytes(18)), Message(bytes(432), 0, "stream")])
def test_a_message_survives_a_pdu_and_its_serialisation(message):
    wire = pmt.serialize_str(pdu.from_message(message))
    result = pdu.to_message(pmt.deserialize_str(wire))
    assert type(result) is Message
    assert result == message


def test_stock_code_reads_our_pdus():
    packed = pdu.from_message(FULL._replace(time_ns=5_250_000_000))
    assert pmt.is_pdu(packed)
    meta = pmt.to_python(pmt.car(packed))
    assert (meta["kind"], meta["rx_time"], meta["corrected"]) == ("long", (5, 0.25), 4)


def test_pack_and_unpack_mirror_each_other():
    meta = {"tx_time": 10**18 + 1, "antenna": "top", "flag": True, "n": -3, "x": 0.5, "pair": (1, 2)}
    assert pdu.unpack(pdu.pack({**meta, "unknown": None}, b"")) == (meta, b"")
    assert pdu.unpack(pdu.pack({"tx_time": np.int64(7)}, b"ab")) == ({"tx_time": 7}, b"ab")


@pytest.mark.parametrize("time", [-1, 1.5, 10**30])
def test_a_time_that_a_pdu_cannot_hold_is_refused(time):
    with pytest.raises(ValueError, match="time"):
        pdu.pack({"tx_time": time}, b"")


@pytest.mark.parametrize(
    "malformed",
    [
        None,
        pmt.PMT_NIL,
        pmt.intern("text"),
        pmt.to_pmt({"kind": "basic"}),
        pmt.cons(pmt.from_long(1), BYTES),
        pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(18, [0.0] * 18)),
        pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(17, [0] * 17)),
        with_entry("rx_time", pmt.from_double(1.0)),
        with_entry("rx_time", pmt.make_tuple(pmt.from_uint64(1), pmt.from_double(float("nan")))),
        with_entry("level_dbfs", pmt.intern("loud")),
        with_entry("level_dbfs", pmt.from_double(1e308)),
        with_entry("corrected", pmt.from_long(-5)),
        with_entry("time_source", pmt.intern("sundial")),
    ],
)
def test_a_malformed_pdu_is_a_value_error(malformed):
    with pytest.raises(ValueError, match="PDU"):
        pdu.to_message(malformed)


def test_take_messages_empties_a_queue_in_order():
    block, port = blocks.message_debug(), pmt.intern("store")
    sent = [FULL._replace(corrected=n) for n in range(5)]
    for packed in [pmt.PMT_T, *map(pdu.from_message, sent[1:])]:
        block._post(port, packed)
    messages, faults = pdu.take_messages(block, port, pdu.from_message(sent[0]), limit=4)
    assert (messages, len(faults)) == (sent[:3], 1)
    assert pdu.take_messages(block, port) == (sent[3:], [])
