"""Raw-line logs, another receiver's port, and the Stratux v3 radio."""

import gzip
import os
import pty
import socket
import struct
import time

import pytest
from gnuradio.uat import _phy
from gnuradio.uat.formats import raw
from gnuradio.uat.radio._stratux import StratuxParser

LINE = "-00a66ef135445d525a0c0519119021204800;"


@pytest.mark.parametrize(
    "save", [str.encode, lambda s: s.encode("utf-16"), lambda s: gzip.compress(s.encode())]
)
def test_a_bad_line_is_reported_by_number_and_the_rest_are_read(rx, tmp_path, save):
    (tmp_path / "log").write_bytes(save(f"{LINE}\r\n-00a6;\r\n{LINE.upper()}\r\n"))
    result = rx("--raw-file", tmp_path / "log", "--raw-stdout")
    assert result.stdout == f"{LINE}\n" * 2
    assert "line 2: " in result.stderr
    assert "bad lines: 1, messages: 2" in result.stderr


def test_every_real_message_passes_through(rx, real_logs, real_payloads, tmp_path):
    (tmp_path / "log").write_text("\n".join(real_logs.values()))
    assert rx("--raw-file", tmp_path / "log", "--raw-stdout").payloads == real_payloads


def test_logs_that_cannot_be_read(rx, capture):
    assert "No such file" in rx("--raw-file", capture.with_name("none"), status=1).stderr
    assert "Is a directory" in rx("--raw-file", capture.parent, status=1).stderr
    assert "use uat_rx.py --file" in rx("--raw-file", capture, status=1).stderr


def test_a_replay_keeps_its_spacing_and_is_stamped_now_for_a_port(rx, tmp_path):
    (tmp_path / "log").write_text(f"{LINE}t=1500000000.0;\n{LINE}t=1500000000.3;\n")
    replay = ("--raw-file", tmp_path / "log", "--file-throttle", "--raw-stdout")
    assert rx(*replay).messages[0].time_ns == 1500000000 * 10**9
    began = time.time_ns()
    first, second = rx(*replay, "--raw-port", "127.0.0.1:0").messages
    assert began <= first.time_ns and began + 0.3e9 <= second.time_ns <= time.time_ns()


def test_stats_logs_the_figures(rx, tmp_path):
    (tmp_path / "log").write_text("".join(f"{LINE}t={1500000000 + n};\n" for n in range(101)))
    result = rx("--raw-file", tmp_path / "log", "--stats")
    assert result.stdout == ""
    assert "targets 1, ground stations 0; 1.0 ADS-B/s, 0.0 uplinks/s, 101 messages" in result.stderr


@pytest.mark.parametrize("interval", [0, 0.05])
def test_a_feed_that_drops_is_reconnected_or_ends_the_run(start_rx, interval):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        address = f"127.0.0.1:{server.getsockname()[1]}"
        child = start_rx("--raw-connect", address, "--reconnect-interval", interval, "--raw-stdout")
        for _ in range(3 if interval else 1):
            with server.accept()[0] as connection:
                connection.sendall(f"!program=x;\n{LINE}rs=2;\n".encode())
                assert child.line(child.stdout).startswith(f"{LINE}rs=2;t=")
        if interval:
            child.terminate()
        status, log = child.end()
    assert status == 1
    assert "closed the connection" in log


def record(payload, wrong_bytes=0):
    frame = bytearray(_phy.interleave(_phy.encode(payload)).ljust(48, b"\x55"))
    frame[1 : 1 + wrong_bytes] = bytes(byte ^ 0xFF for byte in frame[1 : 1 + wrong_bytes])
    return bytes.fromhex("0ab0cde0") + struct.pack("<HbI", len(frame), -70, 123456) + frame


@pytest.mark.parametrize("piece", [1, 7, 10_000])
def test_stratux_damage_costs_only_itself(scene, piece):
    basic, long, uplink = scene.payloads[:3]
    bad_length = bytes.fromhex("0ab0cde0ffff")
    stream = b"\x0a\xb0" + record(basic, 2) + record(long, 30) + record(uplink)[:99] + record(long)
    stream += bad_length + record(uplink, 5)
    parser = StratuxParser()
    messages = [m for n in range(0, len(stream), piece) for m in parser.feed(stream[n : n + piece], 10**18)]
    assert [(m.payload, m.corrected) for m in messages] == [(basic, 2), (long, 0), (uplink, 5)]
    assert parser.bad_frames == 3


def test_stratux_on_a_pseudo_terminal_until_it_is_unplugged(start_rx, rx, scene):
    ours, theirs = pty.openpty()
    child = start_rx("--stratuxv3", os.ttyname(theirs), "--raw-stdout", "--raw-port", "127.0.0.1:0")
    child.port()  # which it opens after the radio
    assert "another program has it" in rx("--stratuxv3", os.ttyname(theirs), status=1).stderr
    os.write(ours, b"".join(map(record, scene.payloads[:3])))
    messages = [raw.parse_line(child.line(child.stdout)) for _ in range(3)]
    assert [(m.payload, m.level_dbfs, m.radio_ticks) for m in messages] == [
        (payload, -70, 123456) for payload in scene.payloads[:3]
    ]
    os.close(ours)
    os.close(theirs)
    status, log = child.end()
    assert status == 1
    assert "has gone away" in log


def test_stratux_ports_that_cannot_be_opened(rx, capture):
    assert "No such file" in rx("--stratuxv3", capture.with_name("none"), status=1).stderr
    assert "not a serial port" in rx("--stratuxv3", capture, status=1).stderr
