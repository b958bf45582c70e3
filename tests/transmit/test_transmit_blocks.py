"""The transmit blocks in flowgraphs, their Companion examples, and the demo."""

import subprocess
import sys
import threading
import time
from datetime import UTC, datetime

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import _phy, adsb, fisb, pdu, uplink
from gnuradio.uat._grid import mso_time_ns
from tests.waiting import wait_until

S = 10**9
START = 1_800_000_000
FLYING = {"latitude": 40.0, "longitude": -80.0, "speed_kt": 360, "track_deg": 0, "nic": 8}
METAR = "METAR KPIT 150751Z 27008KT 10SM CLR 01/M05 A3012"
DONE = pmt.cons(pmt.intern("done"), pmt.from_long(1))


def post(block, port, *messages):
    for message in messages:
        block.to_basic_block()._post(pmt.intern(port), message)


def collect(graph, block, port="pdus"):
    debug = blocks.message_debug()
    graph.msg_connect(block, port, debug, "store")
    return lambda: [pdu.unpack(debug.get_message(index)) for index in range(debug.num_messages())]


def run_through(block, port, messages):
    graph = gr.top_block()
    output = collect(graph, block)
    post(block, port, *messages)
    post(block, "system", DONE)
    graph.run()
    return output()


def air(graph, block):
    """Run a hierarchical block, and receive what it sends."""
    samples = blocks.vector_sink_c()
    graph.connect(block, samples)
    graph.run()
    receiver, data = _phy.Receiver(), np.array(samples.data(), np.complex64)
    return receiver.push(data) + receiver.finish(), len(data)


def test_messages_steer_a_standing_flight_and_replace_its_altitude():
    block = uat.frame_builder(state=FLYING | {"pressure_altitude_ft": 3000}, clock="messages")
    turned = {"north_kt": 0, "east_kt": 360, "pressure_altitude_ft": 5000}
    sent = run_through(block, "state", map(pmt.to_pmt, [{"nic": 8}, {"nic": 8}, turned, {"nic": 8}]))
    *_, before, after = (adsb.decode(payload).state_vector for _, payload in sent)
    assert after.latitude_deg == before.latitude_deg > 40 and after.longitude_deg > before.longitude_deg
    assert (after.north_kt, after.east_kt, before.altitude_ft, after.altitude_ft) == (0, 360, 5000, 5000)


def test_frame_builder_follows_the_times_of_its_states():
    states = [
        pmt.to_pmt(FLYING | {"time": float(START + n), "pressure_altitude_ft": 100 * n}) for n in range(4)
    ]
    sent = run_through(uat.frame_builder(call_sign="TEST1", clock="messages"), "state", states)
    assert [(keys["second"] - START, keys["kind"], keys["antenna"]) for keys, _ in sent] == [
        *((0, "long", "top"), (1, "basic", "top"), (2, "long", "bottom"), (3, "basic", "bottom"))
    ]
    assert [adsb.decode(payload).pressure_altitude_ft for _, payload in sent] == [0, 100, 200, 300]
    assert adsb.decode(sent[0][1]).mode_status.call_sign == "TEST1"


def test_frame_builder_counts_bad_states_and_goes_on():
    block = uat.frame_builder(clock="messages", start_time=START)
    bad = [
        pmt.intern("x"),
        pmt.from_long(3),
        *map(pmt.to_pmt, [{"latitude": 91}, {"time": "now"}, {"hight": 1}]),
    ]
    sent = run_through(block, "state", [pmt.to_pmt(FLYING), *bad, pdu.pack(FLYING, b"")])
    assert [keys["second"] for keys, _ in sent] == [START, START + 1]
    assert block.statistics() == {"malformed": len(bad)}


def test_frame_builder_hears_uplinks():
    block, graph = uat.frame_builder(clock="messages", start_time=3217), gr.top_block()
    output = collect(graph, block)
    heard = uat.Message(uplink.encode(uplink.Uplink(slot_id=31)), 3216 * S + mso_time_ns(682))
    graph.start()
    post(block, "uplinks", pdu.from_message(heard), pmt.PMT_T)
    wait_until(lambda: block.malformed)
    post(block, "state", pmt.to_pmt(FLYING))
    post(block, "system", DONE)
    graph.wait()
    assert adsb.decode(output()[0][1]).state_vector.uplink_feedback == 1


def test_on_the_system_clock_messages_are_for_the_coming_seconds():
    builder, scheduler, graph = uat.frame_builder(state=FLYING), uat.mso_scheduler(), gr.top_block()
    graph.msg_connect(builder, "pdus", scheduler, "pdus")
    output, began_ns = collect(graph, scheduler), time.time_ns()
    graph.start()
    wait_until(output)
    seen_ns = time.time_ns()
    keys, _ = output()[0]
    graph.stop()
    graph.wait()
    assert began_ns < keys["tx_time"] < seen_ns + 200_000_000


def test_mso_scheduler_alone_gives_the_standards_sequence(vectors):
    """Doc 9861 I.3.1.2, by DO-282B Table 2-97."""
    table = vectors("mso_sequence")
    state = adsb.StateVector(
        table["latitude_code"] * 360 / 2**24, table["longitude_code"] * 360 / 2**24, nic=8
    )
    payload = pdu.pack({"note": "kept"}, adsb.encode(adsb.Downlink(1, state_vector=state)))
    sent = run_through(uat.mso_scheduler(clock="messages", start_time=START), "pdus", [payload] * 31)
    expected = [(START + row["m"]) * S + row["time_us"] * 1000 for row in table["vectors"]]
    assert [keys["tx_time"] for keys, _ in sent] == expected
    assert {keys["note"] for keys, _ in sent} == {"kept"}


@pytest.mark.parametrize("clock", ["system", "messages"])
def test_mso_scheduler_puts_everything_in_order_of_time(clock):
    payloads = [adsb.encode(adsb.Downlink(address * 977)) for address in range(1, 9)]
    payloads += [uplink.encode(uplink.Uplink())] * 2 + [b"short"]
    block = uat.mso_scheduler(channels=[5, 20], clock=clock)
    times = [keys["tx_time"] for keys, _ in run_through(block, "pdus", [pdu.pack({}, p) for p in payloads])]
    assert len(times) == 10 and times == sorted(times) and block.malformed == 1


def test_transmitter_is_received_at_its_msos_and_reports_itself():
    """Doc 9861 I.3.1.2.2, DO-282B 2.2.6.3 and 2.2.12."""
    block = uat.transmitter(state=FLYING, clock="free", start_time=START, duration_s=2, suppression=True)
    graph, suppression = gr.top_block(), blocks.vector_sink_b()
    graph.connect((block, 1), suppression)
    ownship = collect(graph, block, "ownship")
    received, samples = air(graph, block)
    assert samples == 2 * 2_083_334
    assert [message.payload for message in received] == [payload for _, payload in ownship()]
    for message, (keys, _) in zip(received, ownship(), strict=True):
        assert keys["ownship"] is True
        assert message.time_ns == pytest.approx(keys["rx_time"] - START * S, abs=30)
        assert message.time_ns % S == pytest.approx(6e6 + 250e3 * keys["mso"], abs=30)
    first, second = (adsb.decode(message.payload).state_vector.latitude_deg for message in received)
    assert second - first == pytest.approx(0.1 / 60, rel=0.03)
    assert sum(suppression.data()) == pytest.approx(2 * (420 + 276 + 32), abs=6)


@pytest.mark.parametrize("clock", ["system", "free"])
def test_a_head_ends_the_flowgraph(clock):
    graph, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, 1000)
    block = uat.transmitter(clock=clock, duration_s=1800)
    graph.connect(block, head, blocks.null_sink(gr.sizeof_gr_complex))
    runner = threading.Thread(target=graph.run, daemon=True)
    runner.start()
    runner.join(30)
    ended = not runner.is_alive()
    graph.stop()
    assert ended


def test_ground_station_takes_time_marks():
    block = uat.ground_station(channels=[1], clock="messages")
    marks = [pmt.to_pmt({"time": START + s, "utc_coupled": s == 1}) for s in range(3)]
    post(block.builder, "pdus", *marks)
    post(block.builder, "system", DONE)
    heard = air(gr.top_block(), block)[0]
    assert [uplink.decode(message.payload).utc_coupled for message in heard] == [False, True, False]


def test_ground_station_sends_weather_targets_and_status():
    tfr = fisb.make_tfr(7, "TEST", 40, -80, 3, datetime.fromtimestamp(START, UTC), None)
    block = uat.ground_station(
        40, -80, [1, 17], 5, [METAR], tfr, "F00001", clock="messages", start_time=START
    )
    target = adsb.encode(adsb.Downlink(0xF00002, state_vector=adsb.StateVector(40.1, -80, nic=8)))
    inputs = (
        pmt.intern(METAR.replace("KPIT", "KAGC")),
        pdu.pack({"frame_type": 1}, b"hello"),
        pdu.pack({}, target),
    )
    post(block.builder, "pdus", *inputs, pdu.pack({"frame_type": 16}, b""))
    post(block.builder, "system", DONE)
    *uplinks, relayed = air(gr.top_block(), block)[0]

    store = fisb.Store()
    for message in uplinks:
        store.feed(message)
        slot_id = uplink.decode(message.payload).slot_id
        assert message.time_ns == pytest.approx(6e6 + 5.5e6 * slot_id, abs=30) and slot_id in (0, 16)
    assert sorted(report.product.kind for report in store.reports()) == ["metar", "metar", "tfr"]
    assert [client.address for client in store.clients()] == [0xF00001]
    assert (1, b"hello") in uplink.decode(uplinks[0].payload).frames
    assert (
        adsb.decode(relayed.payload).qualifier,
        adsb.decode(relayed.payload).state_vector.tisb_site_id,
    ) == (2, 5)
    assert block.statistics()["malformed"] == 1


@pytest.mark.parametrize(
    ("block", "arguments"),
    [
        ("frame_builder", {"address": "000000"}),
        ("frame_builder", {"equipment_class": "A9"}),
        ("frame_builder", {"clock": "sundial"}),
        ("mso_scheduler", {"channels": [0]}),
        ("transmitter", {"squawk": "8888"}),
        ("transmitter", {"duration_s": 1e6}),
        ("ground_station", {"site_id": 16}),
    ],
)
def test_a_bad_argument_is_named(block, arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        getattr(uat, block)(**arguments)


def test_the_demo_shows_traffic_and_weather(root):
    demo = subprocess.run(
        [sys.executable, root / "examples/demo.py"], capture_output=True, text=True, timeout=300
    )
    assert demo.returncode == 0, demo.stderr
    for expected in (
        "500 messages in all",
        "CARGO3",
        "EMERGENCY",
        "TIS-B",
        "METAR KSFO",
        "AIR SHOW",
        "Radar",
    ):
        assert expected in demo.stdout
    assert demo.stdout.count("messages in all") == 1
