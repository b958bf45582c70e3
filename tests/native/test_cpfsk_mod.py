import numpy as np
import pmt
import pytest
from gnuradio import blocks, uat
from gnuradio.uat import _phy, pdu

RATE = 8e6
SECOND = 1_790_000_000 * 10**9
PAYLOADS = [bytes(range(18)), bytes(range(8, 42)), bytes(range(216)) * 2]
TIMES = [SECOND + 1_000_037, SECOND + 1_500_001, SECOND + 3_000_999]
TIMED = [pdu.pack({"tx_time": t, "antenna": "top"}, p) for t, p in zip(TIMES, PAYLOADS, strict=True)]


@pytest.fixture
def transmit(new_graph):
    def run(pdus, max_items=1000, **settings):
        """Gives the samples, the suppression signal, each key's tags as (offset, value), and the counts."""
        graph, encoder, modulator = new_graph(), uat.rs_encoder(), uat.cpfsk_mod(RATE, **settings)
        samples, suppression = blocks.vector_sink_c(), blocks.vector_sink_b()
        graph.chain(encoder, uat.uplink_interleaver(), modulator)
        graph.connect(modulator, samples)
        graph.connect((modulator, 1), suppression)
        graph.feed(encoder, pdus)
        graph.complete(max_items)
        tags = {}
        for tag in samples.tags():
            tags.setdefault(str(tag.key), []).append((tag.offset, pmt.to_python(tag.value)))
        return np.array(samples.data()), np.array(suppression.data()), tags, modulator.statistics()

    return run


def expected(count, payloads, times_ns):
    samples = np.zeros(count, np.complex64)
    for payload, time_ns in zip(payloads, times_ns, strict=True):
        _phy.add_burst(samples, _phy.interleave(_phy.encode(payload)), RATE, time_ns * RATE / 1e9, 0.7)
    return samples


@pytest.mark.parametrize(("start_ns", "origin"), [(-1, SECOND), (SECOND + 999_000, SECOND + 999_000)])
def test_a_stream_has_each_burst_at_its_exact_time(transmit, start_ns, origin):
    samples, _, tags, _ = transmit(TIMED, start_ns=start_ns)
    assert abs(samples - expected(len(samples), PAYLOADS, [t - origin for t in TIMES])).max() < 1e-4
    assert len(samples) / RATE * 1e9 == pytest.approx(TIMES[2] - origin + 4459.5 * 960, abs=300)
    assert tags["tx_time"] == [(0, (SECOND // 10**9, pytest.approx((origin - SECOND) / 1e9)))]
    assert [value for _, value in tags["antenna"]] == ["top"] * 3


def test_overlapping_bursts_add_and_a_time_mark_extends_the_stream(transmit):
    times = [100_000, 150_000]
    pdus = [pdu.pack({"tx_time": t}, p) for t, p in zip(times, PAYLOADS, strict=False)]
    samples, *_ = transmit([*pdus, pdu.pack({"tx_time": 2_000_000}, b"")])
    assert abs(samples - expected(16000, PAYLOADS[:2], times)).max() < 1e-4


def test_a_time_mark_releases_what_precedes_it(graph, wait_until):
    modulator, sink = uat.cpfsk_mod(RATE), blocks.vector_sink_c()
    graph.connect(modulator, sink)
    graph.start()
    modulator._post(pmt.intern("pdus"), pdu.pack({"tx_time": 1_000_000}, b""))
    wait_until(lambda: len(sink.data()) > 7900)
    graph.feed(modulator, [pdu.pack({"tx_time": t}, bytes(30)) for t in (500_000, 1_000_000, SECOND)])
    graph.finish()
    assert modulator.statistics() == {"bursts": 1, "malformed": 0, "late": 1, "refused": 1}


def test_suppression_covers_each_transmission_interval(transmit):
    """DO-282B 2.2.12: whenever there is power, and within 5 us of the interval."""
    samples, suppression, _, _ = transmit(TIMED)
    assert suppression[samples != 0].all()
    edges_ns = np.flatnonzero(np.diff(suppression, prepend=0, append=0)) / RATE * 1e9
    references = np.array(TIMES) - SECOND - 480
    assert edges_ns[::2] == pytest.approx(references - 8 * 960, abs=300)
    assert edges_ns[1::2] == pytest.approx(references + (np.array([276, 420, 4452]) + 8) * 960, abs=300)


@pytest.mark.parametrize("length_tag", ["", "packet_len"])
def test_tagged_bursts_are_as_a_uhd_sink_expects(transmit, length_tag):
    samples, suppression, tags, _ = transmit(TIMED, mode="bursts", length_tag=length_tag)
    starts = [offset for offset, _ in tags["tx_time"]]
    ends = [*starts[1:], len(samples)]
    assert starts[0] == 0
    for start, end in zip(starts, ends, strict=True):
        assert suppression[start : end - 64].all()
        assert not suppression[end - 64 : end].any() and not samples[end - 64 : end].any()
    if length_tag:
        assert tags[length_tag] == [(start, end - start) for start, end in zip(starts, ends, strict=True)]
        assert not tags.keys() & {"tx_sob", "tx_eob"}
    else:
        assert tags["tx_sob"] == [(start, True) for start in starts]
        assert tags["tx_eob"] == [(end - 1, True) for end in ends]
    for (start, (seconds, fraction)), end, payload, time in zip(
        tags["tx_time"], ends, PAYLOADS, TIMES, strict=True
    ):
        delay_ns = time - seconds * 10**9 - fraction * 1e9
        assert abs(samples[start:end] - expected(end - start, [payload], [delay_ns])).max() < 1e-3


def test_a_tagged_burst_cannot_start_within_another(transmit):
    *_, counts = transmit([TIMED[0], pdu.pack({"tx_time": TIMES[0] + 100_000}, PAYLOADS[1])], mode="bursts")
    assert (counts["bursts"], counts["late"]) == (1, 1)


def received(samples):
    receiver = _phy.Receiver(RATE)
    return receiver.push(samples.astype(np.complex64)) + receiver.finish()


@pytest.mark.parametrize("mode", ["continuous", "free_running", "bursts"])
def test_bursts_without_a_time_follow_one_another(transmit, mode):
    samples, *_ = transmit([pdu.pack({}, payload) for payload in PAYLOADS], mode=mode)
    assert [message.payload for message in received(samples)] == PAYLOADS


def test_a_free_running_stream_flows_while_idle_and_keeps_the_bursts_spacing(graph, wait_until, tmp_path):
    modulator, path = uat.cpfsk_mod(RATE, "free_running"), tmp_path / "samples"
    sink = blocks.file_sink(8, str(path))
    graph.connect(modulator, blocks.throttle(8, RATE / 2), sink)
    graph.start()
    wait_until(lambda: path.stat().st_size > 0)
    graph.feed(modulator, [pdu.pack({"tx_time": t}, _phy.encode(PAYLOADS[1])) for t in TIMES])
    graph.finish()
    sink.close()
    times = [message.time_ns for message in received(np.fromfile(path, np.complex64))]
    path.unlink()
    assert times[0] > 250_000_000
    assert np.diff(times) == pytest.approx(np.diff(TIMES), abs=30)


@pytest.mark.parametrize("settings", [{"sample_rate": 21e6}, {"mode": "loud"}, {"amplitude": 1.1}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(ValueError, match=next(iter(settings)).replace("_", " ")):
        uat.cpfsk_mod(**settings)


def test_the_chain_ends_although_the_stream_s_reader_left_early(graph):
    encoder, modulator, sink = uat.rs_encoder(), uat.cpfsk_mod(), blocks.vector_sink_c()
    graph.chain(encoder, modulator)
    graph.connect(modulator, blocks.head(8, 1000), sink)
    graph.feed(encoder, [pdu.pack({}, PAYLOADS[0])] * 2000)
    graph.complete()
    assert len(sink.data()) == 1000
