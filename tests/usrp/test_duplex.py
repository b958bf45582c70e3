"""The ``usrp`` block behind a modulator, on the stand-in. They run in real time."""

import contextlib

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import _phy, pdu
from gnuradio.uat._errors import SettingsError
from gnuradio.uat.blocks.usrp import usrp as usrp_block
from gnuradio.uat.radio import _usrp_clock
from tests.usrp.stand_in import Beacon, Usrp, hurried, plugged_in, true_ns
from tests.waiting import wait_until

BIT_NS = 960
LEAD_NS = 150_000_000
PAYLOADS = [b"\x08" + np.random.default_rng(n).bytes(33) for n in range(4)]


class Rig:
    """A modulator, the block, and a receiver."""

    def __init__(self, antennas=1, **settings):
        self.radio = usrp_block(on_cable=True, antennas=antennas, **settings)
        rate = self.radio.sample_rate
        self.modulator = uat.cpfsk_mod(rate, "bursts", length_tag=usrp_block.LENGTH_TAG)
        receiver, self.graph = uat.receiver(rate, antennas=antennas), gr.top_block()
        self.inboxes = {port: blocks.message_debug() for port in ("pdus", "time_marks", "async_msgs")}
        for stream in range(2):
            self.graph.connect((self.modulator, stream), (self.radio, stream))
        for stream in range(antennas):
            self.graph.connect((self.radio, stream), (receiver, stream))
        for port, inbox in self.inboxes.items():
            self.graph.msg_connect(receiver if port == "pdus" else self.radio, port, inbox, "store")

    def post(self, port, **keys):
        self.radio._control.to_basic_block()._post(pmt.intern(port), pdu.pack(keys, b""))

    def send(self, payload, antenna="top", lead_ns=LEAD_NS):
        """Gives its time once the block has told its fate."""
        time_ns, before = true_ns() + lead_ns, self.outcomes()
        burst = pdu.pack({"tx_time": time_ns, "antenna": antenna}, _phy.encode(payload))
        self.modulator._post(pmt.intern("pdus"), burst)
        wait_until(lambda: self.outcomes() > before)
        return time_ns

    def outcomes(self):
        return sum(self.radio.statistics()[name] for name in ("sent", "late", "underflows"))

    def deliver(self, payload, antenna="top"):
        """On a loaded machine it may take several tries."""
        sent = self.radio.statistics()["sent"]
        while True:
            time_ns = self.send(payload, antenna)
            if self.radio.statistics()["sent"] > sent:
                return time_ns

    def messages(self, port="pdus"):
        return [self.inboxes[port].get_message(n) for n in range(self.inboxes[port].num_messages())]

    def heard(self, payload):
        return [each for each in map(pdu.to_message, self.messages()) if each.payload == payload]


@contextlib.contextmanager
def running(radio, **settings):
    """The clock is set in no time. From then on, time passes as the samples are taken."""
    with plugged_in(radio), hurried(_usrp_clock, is_paced=True) as computer:
        rig = Rig(**settings)
        computer.sleep(2)
        rig.graph.start()
        try:
            yield rig
        finally:
            rig.graph.stop()
            rig.graph.wait()


def on_gps(model, **options):
    return Usrp(model, gpsdo=True, cable_db=50, grace_s=0.2, **options)


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        ("B210", {"tx_gain_db": 59}),
        ("B210", {"tx_gain_db": 59, "antennas": 2, "sample_rate": 8e6}),
        ("N210", {"gpio_bank": "TXA"}),
        ("X310", {"antennas": 2}),
    ],
)
def test_bursts_and_pins_keep_their_times_at_the_connector(model, settings):
    radio = on_gps(model)
    with running(radio, time_source="gpsdo", antenna_switch=0, suppression_pin=1, **settings) as rig:
        times_ns = [rig.deliver(PAYLOADS[0], "top"), rig.deliver(PAYLOADS[1], "bottom")]
        echo = wait_until(lambda: rig.heard(PAYLOADS[1]))[0]
        mark = pdu.unpack(wait_until(lambda: rig.messages("time_marks"))[0])[0]["rx_time"]
        is_prompt = not rig.radio.statistics()["late_switches"]
    sent = radio.record.sent()
    assert [(each.payload, each.channel) for each in sent] == [(PAYLOADS[0], 0), (PAYLOADS[1], 0)]
    assert [each.time_ns - time_ns for each, time_ns in zip(sent, times_ns, strict=True)] == pytest.approx(
        [0, 0], abs=500
    )
    assert radio.record.all("emission")[-1].samples[-1] == 0, "the ramp has left the filters"
    assert abs(echo.time_ns - times_ns[1]) < 500
    assert abs((mark + 500) % 10**9 - 500) < 100

    suppression = radio.record.pin(1)
    assert [level for _, level in suppression] == [1, 0, 1, 0]
    if is_prompt:  # DO-282B 2.2.12: it covers the interval, and 5 us more at most
        assert radio.record.faults == []
        for each, (on_ns, _), (off_ns, _) in zip(sent, suppression[::2], suppression[1::2], strict=True):
            assert 1000 < each.time_ns - on_ns - 8.5 * BIT_NS < 5000
            assert 1000 < off_ns - each.time_ns - 427.5 * BIT_NS < 5000
    assert radio.record.pin(0) == suppression[2:]


@pytest.mark.parametrize("model", ["B210", "X310"])
def test_each_antenna_has_a_port(model):
    radio = on_gps(model)
    with running(radio, antennas=2, antenna_switch="ports", time_source="gpsdo", tx_gain_db=31) as rig:
        for payload, antenna in zip(PAYLOADS, ["top", "bottom", "top"], strict=False):
            rig.deliver(payload, antenna)
        assert rig.radio.statistics()["sent"] == 3
    assert [(each.payload, each.channel) for each in radio.record.sent()] == list(
        zip(PAYLOADS, [0, 1, 0], strict=False)
    )
    assert radio.record.all("pins") == []


def test_the_switch_rests_where_the_receiver_listens_and_the_lamp_shows_a_failure():
    air = [Beacon(PAYLOADS[n % 2], n * 10_000_000, -70, ("top", "bottom")[n % 2]) for n in range(100)]
    radio = on_gps("B210", air=air, switch_pin=3)
    with running(radio, antenna_switch=3, failure_pin=7, time_source="gpsdo") as rig:
        wait_until(lambda: rig.heard(PAYLOADS[0]))
        assert not rig.heard(PAYLOADS[1])
        rig.post("switch", antenna="bottom", tx_time=true_ns() + LEAD_NS)
        rig.post("status", failed=True)
        wait_until(lambda: rig.heard(PAYLOADS[1]))
        rig.deliver(PAYLOADS[2], "top")
        for keys in (
            {"antenna": "left", "tx_time": 0},
            {"antenna": "top"},
            {"antenna": "top", "tx_time": 2 * true_ns()},
        ):
            rig.post("switch", **keys)
        wait_until(lambda: rig.radio.statistics()["malformed"] == 3)
    assert [level for _, level in radio.record.pin(3)] == [1, 0, 1, 0]
    assert [level for _, level in radio.record.pin(7)] == [1, 0]


@pytest.mark.parametrize("model", ["B210", "N210", "X310"])
def test_each_burst_that_is_late_or_broken_counts_once(model, caplog):
    radio = Usrp(model)
    with running(radio) as rig:
        rig.send(PAYLOADS[0], lead_ns=0)
        radio.transport_s = 1
        rig.send(PAYLOADS[1])
        radio.transport_s, radio.stalls, radio.grace_s = 0, 1, 10
        while radio.stalls:
            rig.send(PAYLOADS[2])
        counts = rig.radio.statistics()
        rig.deliver(PAYLOADS[3])
        wait_until(lambda: any("burst_ack" in str(each) for each in rig.messages("async_msgs")))
    assert len(rig.messages("async_msgs")) == len(radio.record.faults) + 1
    assert counts.keys() == {"sent", "late", "underflows", "late_switches", "malformed"}
    assert counts["late"] >= 2 and counts["underflows"] == 1
    assert [each.payload for each in radio.record.sent()] == [PAYLOADS[3]]
    assert "missed its time" in caplog.text and "broke off" in caplog.text


@pytest.mark.parametrize(
    ("model", "settings", "words"),
    [
        ("B210", {"on_cable": False}, "safety-of-life"),
        ("B210", {"antenna_switch": "ports"}, "a receiver each"),
        ("B210", {"antenna_switch": "left"}, "antenna_switch"),
        ("B210", {"antenna_switch": 1, "suppression_pin": 1}, "a pin each"),
        ("B210", {"suppression_pin": 8}, "pins 0 to 7"),
        ("B210", {"gpio_bank": "FP0"}, "none of its pins"),
        ("B210", {"tx_gain_db": 90}, "from 0 to 89.75"),
        ("N210", {"suppression_pin": 0}, "only on its daughterboard"),
        ("N210", {"sample_rate": 8e6}, "offers 7692307"),
        ("X310", {"suppression_pin": 0, "gpio_bank": "FP1"}, "only FP0A"),
    ],
)
def test_what_cannot_be_is_refused_and_nothing_is_sent(model, settings, words):
    with plugged_in(Usrp(model)) as radio, pytest.raises((ValueError, SettingsError), match=words):
        usrp_block(**{"on_cable": True} | settings)
    assert radio.record.all("output") == []
