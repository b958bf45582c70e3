"""The byte stages against the tables of DO-282B 2.4 and Doc 9861 Appendix F, and against real bursts."""

import hashlib

import numpy as np
import pytest
from gnuradio import uat
from gnuradio.uat import pdu


def through(graph, stages, frames):
    """What comes out for each frame: its keys and bytes, or None."""
    graph.chain(*stages)
    results = graph.collect(stages[-1])
    graph.feed(stages[0], [pdu.pack({"row": row}, frame) for row, frame in enumerate(frames)])
    graph.complete()
    by_row = {meta["row"]: (meta, data) for meta, data in map(pdu.unpack, results())}
    return [by_row.get(row) for row in range(len(frames))]


def encoded(graph, payloads):
    return [data for _, data in through(graph, [uat.rs_encoder(), uat.uplink_interleaver()], payloads)]


def decoded(graph, frames):
    return through(graph, [uat.uplink_deinterleaver(), uat.rs_decoder()], frames)


@pytest.mark.parametrize(("name", "count"), [("rs_parity", 90), ("example_messages", 2)])
def test_parity(graph, vectors, name, count):
    rows = vectors(name)["vectors"]
    assert len(rows) == count
    frames = encoded(graph, [bytes.fromhex(row["payload"]) for row in rows])
    assert frames == [bytes.fromhex(row["payload"] + row["parity"]) for row in rows]


def test_adsb_reception_rule(graph, vectors):
    rows = vectors("rs_adsb_decode")["vectors"]
    assert len(rows) == 98
    for row, result in zip(rows, decoded(graph, [bytes.fromhex(r["received"]) for r in rows]), strict=True):
        outcome = result and (result[0]["kind"], result[1].hex().upper(), result[0]["corrected"])
        assert outcome == ((row["format"], row["payload"], row["corrected"]) if row["success"] else None)


def test_uplink_reception_rule(graph, vectors):
    rows = vectors("rs_uplink_decode")["vectors"]
    assert len(rows) == 9
    for row, result in zip(
        rows, decoded(graph, [bytes.fromhex(r["interleaved"]) for r in rows]), strict=True
    ):
        outcome = result and (result[1].hex().upper(), result[0]["corrected"])
        errors = sum(block["errors"] for block in row["blocks"])
        assert outcome == ((row["payload"], errors) if row["success"] else None)


def test_each_uplink_block_is_judged_as_the_tables_say(graph, vectors):
    """Six copies of a block make an uplink that stands or falls with it."""
    blocks = [block for row in vectors("rs_uplink_decode")["vectors"] for block in row["blocks"]]
    results = through(graph, [uat.rs_decoder()], [bytes.fromhex(b["received"]) * 6 for b in blocks])
    assert [r and r[1][:72].hex().upper() for r in results] == [block["data"] for block in blocks]


def test_uplink_encoding(graph, vectors):
    rows = [row for row in vectors("rs_uplink_decode")["vectors"] if row["success"]]
    assert rows
    frames = encoded(graph, [bytes.fromhex(row["payload"]) for row in rows])
    assert frames == [bytes.fromhex(row["interleaved_clean"]) for row in rows]


OFF_AIR = {
    "1646349679.663.A": (2, "5df083780587"),
    "1648135720.429.A": (0, "4588462c7645"),
    "1646638263.105.F": (45, "23a0cf21b94c"),
    "1646638265.089.F": (23, "d2828a3b6d14"),
    "1646638270.108.F": (6, "c74f56d2f1e2"),
    "1647067220.215.F": (0, "cda6cc1ee911"),
    "1648135761.799.F": (0, "73e39dcf85a6"),
}


def test_off_air_bursts(graph, shared):
    frames = []
    for name in OFF_AIR:
        discriminator = np.fromfile(shared / "data" / "discriminator" / f"{name}.i32", "<i4")
        frames.append(np.packbits(discriminator[1::2] > 0)[: 552 if name.endswith("F") else 48].tobytes())
    results = decoded(graph, frames)
    assert [(m["corrected"], hashlib.sha256(p).hexdigest()[:12]) for m, p in results] == [*OFF_AIR.values()]
