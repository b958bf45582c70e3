import gzip
import io
import lzma
import os

import pytest
from gnuradio.uat import Message
from gnuradio.uat.formats import raw

LINE = "-00a66ef135445d525a0c0519119021204800;"
PAYLOAD = bytes.fromhex(LINE[1:-1])
LOG = f"!program=x;\n{LINE}rs=1;\n\n# caf\xe9\n+{'ab' * 432};rssi=-6.5;\n"
MESSAGES = [Message(PAYLOAD, corrected=1), Message(b"\xab" * 432, level_dbfs=-6.5)]


def read(data):
    bad = []
    return list(raw.read(io.BytesIO(data.encode() if isinstance(data, str) else data), bad.append)), bad


@pytest.mark.parametrize(
    ("message", "pairs"),
    [
        (Message(PAYLOAD), ""),
        (Message(PAYLOAD, 5, "stream"), "t=0.000000005;"),
        (
            Message(PAYLOAD, 1797858273_999999999, "log", level_dbfs=-6.0, corrected=2, radio_ticks=7),
            "rs=2;rssi=-6.0;t=1797858273.999999999;rt=7;",
        ),
        (Message(PAYLOAD, 1797858273_000000001, "system"), "t=1797858273.000000001;ts=system;"),
        (Message(PAYLOAD, 1797858273_000000001, "radio", 12.5), "t=1797858273.000000001;ts=radio;te=12.5;"),
    ],
)
def test_a_line_in_both_directions(message, pairs):
    assert raw.format_line(message) == f"{LINE}{pairs}\n"
    assert raw.parse_line(LINE + pairs) == message


def test_a_coarse_time_stays_coarse_when_it_is_written_again():
    message = raw.parse_line(LINE + "t=1797858273.378;")
    assert (message.time_ns, round(message.time_error_ns)) == (1797858273_378000000, 288675)
    assert raw.parse_line(raw.format_line(message)) == message


def test_the_header_has_sorted_pairs():
    assert raw.header_line().startswith("!fecfix=1;program=gr-uat;version=")


@pytest.mark.parametrize(
    "saved",
    [
        *(LOG.encode(name) for name in ("utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("\ufeff" + LOG).encode("utf-16-be"),
        LOG.replace("\n", "\r\n").encode("utf-16"),
        LOG.replace("\n", "\r").encode(),
        LOG.replace("\n", " \t\n\ufeff\0\0").encode(),
        LOG.upper().rstrip().encode(),
    ],
    ids=range(11),
)
def test_however_a_log_was_saved_and_however_it_arrives(saved):
    assert read(saved) == read(gzip.compress(saved)) == (MESSAGES, [])
    reader = raw.Reader()
    assert [m for byte in saved for m in reader.feed(bytes([byte]))] + reader.finish() == MESSAGES
    assert reader.bad_lines == 0


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("hello \x1b[2J", "starts with - or +, not with 'hello \\x1b[2J'"),
        (LINE[:-1], "no semicolon"),
        (LINE[:-2] + ";", "35 hex digits"),
        ("+" + LINE[1:], "864 should follow +"),
        (LINE.replace("a", "x"), "'x' in the payload"),
        (LINE + "rssi=-6,0;", "rssi= needs"),
        (LINE + "rssi=nan;", "rssi= needs"),
        (LINE + "ss=inf;", "ss= needs"),
        (LINE + "rs=-1;", "rs= needs"),
        (LINE + "t=9999999999;", "t= needs"),
        (LINE + "loud;", "key=value"),
        (LINE + "x=y;" * 3000, "longer than 8192"),
    ],
    ids=lambda value: value[-16:],
)
def test_a_bad_line_is_numbered_and_the_rest_are_read(line, reason):
    messages, (bad,) = read(f"{LINE}\r\n\r\n{line}\r\n{LINE}\r\n")
    assert messages == [Message(PAYLOAD)] * 2
    assert str(bad).startswith("line 3: ")
    assert reason in bad.reason


def test_unknown_keys_and_a_pair_that_is_cut_off_are_skipped():
    assert read(LINE + "colour=red;rs=3;t=17978") == ([Message(PAYLOAD, corrected=3)], [])


@pytest.mark.parametrize(
    ("cut", "is_whole"),
    [(LINE[:9], False), (LINE[:-1], False), (LINE, True), (LINE + "rssi=", True), (LINE + "x=1\0\0", True)],
    ids=range(5),
)
@pytest.mark.parametrize("start", ["", "START,Mon Sep 7 14:17:41 +0000 UTC 2015\n0,"])
def test_a_log_that_was_cut_off_does_not_spoil_the_one_joined_to_it(cut, is_whole, start):
    messages, bad = read(f"{cut}{start}{LINE}rs=3;\n#{LINE}\n")
    assert [message.corrected for message in messages] == [0] * is_whole + [3]
    assert [line.number for line in bad] == [1] * (not is_whole)
    assert (messages[-1].time_ns is not None) == bool(start)


def test_a_line_without_end_is_not_kept():
    reader = raw.Reader()
    for _ in range(100):
        reader.feed(b"a" * 10_000)
    assert len(reader._splitter._unfinished) <= 8192 + 1
    assert (reader.feed(f"\n{LINE}\n".encode()), reader.bad_lines) == ([Message(PAYLOAD)], 1)


def test_a_stratux_log():
    (early, dated), bad = read(
        f"5,{LINE}ss=100;\nSTART,Mon Sep 7 14:17:41 +0000 UTC 2015\nPAUSE,1\n1500000000,{LINE}rs=1;ss=0;\n"
    )
    assert (early.time_ns, early.time_source, early.level_dbfs) == (5, "stream", -20)
    assert (dated.time_ns, dated.time_source, dated.level_dbfs, bad) == (
        1441635462_500000000,
        "log",
        None,
        [],
    )


def test_joined_and_large_gzip_files():
    assert read(gzip.compress(LOG.encode() * 500) * 2 + bytes(9)) == (MESSAGES * 1000, [])


@pytest.mark.parametrize(("tail", "reason"), [(-8, "cut off"), (None, "damaged")])
def test_a_broken_gzip_file_gives_what_it_has(tail, reason):
    packed = gzip.compress(LOG.encode())
    messages, (bad,) = read(packed[:tail] if tail else packed + b"junk")
    assert messages == MESSAGES
    assert reason in bad.reason


def test_damage_inside_a_gzip_file_spares_the_lines_before_it():
    packed = bytearray(gzip.compress(LOG.encode()))
    packed[-6] ^= 1
    messages, (bad,) = read(bytes(packed))
    assert messages == MESSAGES
    assert "damaged" in bad.reason


def test_another_kind_of_archive_is_named():
    assert read(lzma.compress(LOG.encode())) == (
        [],
        [(1, "this is packed with xz: unpack it first, or use gzip")],
    )


def test_a_pipe_gives_each_line_without_waiting_for_more():
    source, sink = os.pipe()
    with open(source, "rb") as file, open(sink, "wb", buffering=0) as writer:
        writer.write(f"{LINE}\n".encode())
        assert next(raw.read(file)) == Message(PAYLOAD)


def test_the_real_logs(real_logs, real_payloads):
    results = [read(text) for text in real_logs.values()]
    assert [message.payload for messages, _ in results for message in messages] == real_payloads
    assert sum(len(bad) for _, bad in results) == 3
