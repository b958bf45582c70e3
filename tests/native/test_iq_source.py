import os
import time

import pytest
from gnuradio import blocks, uat

DATA = bytes(range(256)) * 4


def attach_sink(graph, source, channel=0):
    """For CS16H. Gives a function that returns the bytes so far."""
    sink = blocks.vector_sink_b(4)
    graph.connect((source, channel), sink)
    return lambda: bytes(sink.data())


@pytest.fixture
def path(tmp_path):
    (tmp_path / "samples").write_bytes(DATA)
    return tmp_path / "samples"


@pytest.mark.parametrize(
    ("offset", "length", "expected", "leftover"),
    [(0, -1, DATA, 0), (44, 400, DATA[44:444], 0), (1, -1, DATA[1:-3], 3), (1000, 999, DATA[1000:], 0)],
    ids=["whole", "part", "ragged", "truncated"],
)
def test_offset_and_length(graph, path, offset, length, expected, leftover):
    source = uat.iq_source(str(path), "cs16h", offset, length)
    data = attach_sink(graph, source)
    graph.complete()
    assert data() == expected
    assert source.statistics() == {"samples": len(expected) // 4, "leftover_bytes": leftover}
    assert source.error() == ""


def test_two_channels_are_separated(graph, path):
    source = uat.iq_source(path, "CS16H", channels=2)
    channels = [attach_sink(graph, source, channel) for channel in range(2)]
    graph.complete()
    for channel, data in enumerate(channels):
        assert data() == b"".join(DATA[i : i + 4] for i in range(4 * channel, len(DATA), 8))


def test_a_named_pipe_s_samples_are_mended_and_passed_on_at_once(graph, tmp_path, wait_until):
    os.mkfifo(tmp_path / "fifo")
    data = attach_sink(graph, uat.iq_source(tmp_path / "fifo", "CS16H"))
    graph.start()
    with open(tmp_path / "fifo", "wb", 0) as writer:
        for start, end in [(0, 1), (1, 6), (6, 7), (7, 17), (17, 20)]:
            writer.write(DATA[start:end])
            wait_until(lambda end=end: data() == DATA[: end - end % 4])
            time.sleep(0.02)
    graph.finish()
    assert data() == DATA[:20]


def test_bytes_given_back_come_first_and_are_in_the_copy(graph, path):
    source = uat.iq_source(path, "CS16H", offset=5)
    source._unread(DATA[:5])
    assert source._take_copy(103) == b""
    data = attach_sink(graph, source)
    graph.complete()
    assert (data(), source._take_copy(0)) == (DATA, DATA[:100])


def test_the_throttle_is_never_early(graph, path):
    attach_sink(graph, uat.iq_source(path, "CS16H", throttle_rate=2560))
    start = time.monotonic()
    graph.complete()
    assert time.monotonic() - start >= 0.099


def test_a_read_error_ends_the_stream_and_is_kept(graph, path):
    with open(path, "ab") as only_writable:
        source = uat.iq_source(only_writable.fileno(), "CS16H")
    attach_sink(graph, source)
    graph.complete()
    assert "Bad file descriptor" in source.error()


@pytest.mark.parametrize(
    ("name", "hint"), [("absent", "No such file"), (".", "directory"), ("empty", "is empty")]
)
def test_unusable_files_are_refused_at_once(tmp_path, name, hint):
    (tmp_path / "empty").touch()
    with pytest.raises(RuntimeError, match=hint):
        uat.iq_source(tmp_path / name)
