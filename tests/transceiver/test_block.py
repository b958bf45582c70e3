"""The block ``transceiver``. The example with two of them and a station is run in tests/companion."""

import threading
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import _phy, adsb, airborne, pdu
from gnuradio.uat._grid import mso_time_ns
from gnuradio.uat.bench._rig import POSITION, START_NS, probe
from gnuradio.uat.blocks import _unit
from gnuradio.uat.simulation import Channel
from tests.waiting import wait_until

S = 10**9
RATE = 2_083_334
OUTPUTS = ("pdus", "ownship", "status", "switch")


def rx_time(sample, time_ns):
    value = pmt.make_tuple(pmt.from_uint64(time_ns // S), pmt.from_double(time_ns % S / S))
    return gr.tag_utils.python_to_tag((sample, pmt.intern("rx_time"), value, pmt.PMT_F))


def from_a_usrp_sink(event):
    keys = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), pmt.list1(pmt.intern(event)))
    return pmt.cons(pmt.intern("uhd_async_msg"), keys)


class Flowgraph(gr.top_block):
    def __init__(self, source, **options):
        super().__init__()
        self.block, self.samples = uat.transceiver(**{"state": POSITION} | options), blocks.vector_sink_c()
        self.connect(source, self.block, self.samples)
        self._stores = {port: blocks.message_debug() for port in OUTPUTS}
        for port, store in self._stores.items():
            self.msg_connect(self.block, port, store, "store")

    def post(self, port, *messages):
        for message in messages:
            self.block._core.to_basic_block()._post(pmt.intern(port), message)

    def output(self, port):
        store = self._stores[port]
        return [pdu.unpack(store.get_message(index)) for index in range(store.num_messages())]


def recording(tmp_path, seconds, arrivals=()):
    with open(tmp_path / "air.cf32", "wb") as file:
        file.writelines(chunk.tobytes() for chunk in Channel().render(arrivals, seconds))
    return blocks.file_source(gr.sizeof_gr_complex, str(tmp_path / "air.cf32"))


def test_both_directions_keep_the_time_of_a_radio_s_tags_across_an_overflow():
    """0.1 s goes missing after 0.4 s, and the radio's clock began in the middle of a second."""
    samples = np.concatenate(list(Channel().render([probe(1, 0.2), probe(2, 0.7)], 1.4)))
    start_ns, lost = START_NS + S // 2, RATE * 2 // 5
    tags = [rx_time(0, start_ns), rx_time(lost, start_ns + round(lost * S / RATE) + S // 10)]
    graph = Flowgraph(blocks.vector_source_c(samples, tags=tags), mode="bursts")
    graph.run()
    heard_ns = [keys["rx_time"] - start_ns for keys, _ in graph.output("pdus")]
    assert heard_ns == pytest.approx([0.2 * S, 0.8 * S], abs=100)
    assert graph.block.statistics()["gaps"] == 1

    keys, payload = graph.output("ownship")[-1]
    assert keys["ownship"] and keys["rx_time"] == START_NS + S + mso_time_ns(keys["mso"])
    tag = [tag for tag in graph.samples.tags() if str(tag.key) == "tx_time"][-1]
    receiver, quiet = _phy.Receiver(), np.zeros(RATE // 100, np.complex64)
    burst = np.concatenate([quiet, np.array(graph.samples.data()[tag.offset :], np.complex64), quiet])
    (sent,) = receiver.push(burst) + receiver.finish()
    seconds, fraction = pmt.to_python(tag.value)
    sent_ns = seconds * S + round(fraction * S) + sent.time_ns - round(len(quiet) * S / RATE)
    assert sent.payload == payload and abs(sent_ns - keys["rx_time"]) < 50
    switches = [(keys["tx_time"] - START_NS, keys["antenna"]) for keys, _ in graph.output("switch")]
    assert switches == [(S, "bottom")]


def test_a_transmitter_that_is_not_heard_is_annunciated(tmp_path):
    graph = Flowgraph(recording(tmp_path, 2.2))
    graph.run()
    fine, failed = (keys for keys, _ in graph.output("status"))
    assert (fine["failed"], fine["text"]) == (False, "OK")
    assert (failed["failed"], failed["transmitter_failed"], failed["receiver_failed"]) == (True, True, False)
    assert failed["text"] == "FAIL transmitter: a scheduled message was not heard leaving"


@pytest.mark.parametrize(("event", "failed"), [("burst_ack", False), ("time_error", True)])
def test_a_usrp_sink_s_reports_feed_the_monitor(tmp_path, event, failed):
    graph = Flowgraph(recording(tmp_path, 2.2), coupled=False)
    core = graph.block._core
    core.listeners.append(lambda step: [core._on_radio(from_a_usrp_sink(event)) for _ in step.bursts])
    graph.run()
    assert graph.output("status")[-1][0]["transmitter_failed"] == failed


def test_state_and_time_marks_reach_the_air_and_bad_messages_are_counted(tmp_path):
    graph = Flowgraph(recording(tmp_path, 1.1), start_time=1, state={"utc_coupled": False}, call_sign="TEST1")
    graph.post("state", pmt.to_pmt({"latitude": 12.0, "longitude": 34.0}), pmt.to_pmt({"latitude": 91}))
    graph.post("time_marks", *(pdu.pack({"rx_time": n * S + 1000}, b"") for n in range(2)), pmt.make_dict())
    graph.post("async_msgs", pmt.PMT_T)
    graph.run()
    (keys, payload), receiver = graph.output("ownship")[0], _phy.Receiver()
    (sent,) = receiver.push(np.array(graph.samples.data(), np.complex64))
    message = adsb.decode(sent.payload)
    assert sent.payload == payload and sent.time_ns == pytest.approx(mso_time_ns(keys["mso"]) + 1000, abs=50)
    assert (round(message.state_vector.latitude_deg), message.state_vector.utc_coupled) == (12, True)
    assert message.mode_status.call_sign == "TEST1" and graph.block.statistics()["malformed"] == 3


class Tap(gr.sync_block):
    """A radio that delivers noise while its gate is open."""

    def __init__(self):
        super().__init__("tap", None, [np.complex64])
        self.gate, self._noise = threading.Event(), next(Channel().render([], 1))

    def work(self, input_items, output_items):
        count = min(len(output_items[0]), len(self._noise)) if self.gate.wait(0.01) else 0
        output_items[0][:count] = self._noise[:count]
        return count


def test_a_radio_that_stops_is_annunciated_until_it_goes_on(monkeypatch):
    monkeypatch.setattr(_unit, "_WATCH_S", 0.02)
    for module in (_unit, airborne._unit):
        monkeypatch.setattr(module, "MOMENTARY_NS", S // 4)
    graph = Flowgraph(tap := Tap(), mode="bursts", standby=True)
    graph.start()
    try:
        wait_until(lambda: graph.output("status"))
        assert "FAIL receiver: the radio delivers no samples" in graph.output("status")[0][0]["text"]
        tap.gate.set()
        wait_until(lambda: not graph.output("status")[-1][0]["failed"])
        assert graph.output("ownship") == []
        graph.block.set_standby(False)
        wait_until(lambda: graph.output("ownship"))
    finally:
        graph.stop()
        graph.wait()


@pytest.mark.parametrize(("mode", "sheds"), [("bursts", True), ("continuous", False)])
def test_a_slow_computer_sheds_work_only_behind_a_radio(mode, sheds):
    graph = Flowgraph(blocks.vector_source_c(np.zeros(RATE // 100, np.complex64)), mode=mode)
    delays_s = iter([0.2])
    graph.block._core.listeners.append(lambda step: time.sleep(next(delays_s, 0)))
    graph.run()
    assert (graph.block.statistics()["work_limit"] < 1) == sheds


def test_reports_that_no_one_takes_are_a_failure_of_the_receiver(monkeypatch, tmp_path):
    monkeypatch.setattr(_unit._native, "has_room", lambda block: False)
    monkeypatch.setattr(_unit, "MOMENTARY_NS", 0)
    graph = Flowgraph(recording(tmp_path, 0.2, [probe(1, 0.05)]), mode="bursts")
    graph.run()
    assert graph.output("status")[-1][0]["text"] == "FAIL receiver: its reports are not being taken"


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"mode": "free_running"}, "mode must be one of continuous, bursts"),
        ({"diversity": "both"}, "diversity must be one of single, switched, dual"),
        ({"address": "N123"}, "address must be six hexadecimal digits"),
        ({"sample_rate": 1e6}, "sample_rate must be"),
        ({"state": {"altitude": 1}}, "there is no input 'altitude'"),
    ],
)
def test_a_bad_argument_is_named(options, complaint):
    with pytest.raises(ValueError, match=complaint):
        uat.transceiver(**options)
