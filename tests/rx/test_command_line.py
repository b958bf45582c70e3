"""dump978-fa's command line and exit statuses."""

import os
import random
import socket

import pytest
from gnuradio.uat.cli._rx.options import parse


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("", "exactly one of"),
        ("--stdin --file x", "exactly one of"),
        ("--stdin --sdr=", "exactly one of"),
        ("--stdin --bogus", "no option --bogus"),
        ("--stdin --raw", "ambiguous"),
        ("--stdin --stdin", "more than once"),
        ("--file a --file b", "more than once"),
        ("--stdin --format CU9", "CU8, CS8, CS16H or CF32H"),
        ("--stdin --sample-rate 1e6", "not between 1024000 and 20000000"),
        ("--sdr= --sample-rate 1.8M", "a radio needs 2M to 20M"),
        ("--sdr= --format CF64", "a radio gives CU8"),
        ("--stdin --sample-rate 21M", "not between"),
        ("--stdin --sample-rate nan", "not a number"),
        ("--stdin --raw-port 65536", "[HOST:]PORT"),
        ("--stdin --raw-port localhost", "[HOST:]PORT"),
        ("--stdin --gdl90 4000", "HOST[:PORT]"),
        ("--stdin --json-dir=", "name is empty"),
        ("--stdin --lat 40", "go together"),
        ("--stdin --second-file x", "needs --file"),
        ("--stdin --table --raw-stdout", "to itself"),
        ("--raw-file x --record y", "needs samples"),
    ],
)
def test_bad_usage_is_one_line_and_status_64(rx, words, complaint):
    result = rx(*words.split(), status=64)
    assert complaint in result.stderr
    assert (result.stderr.count("\n"), result.stdout) == (1, "")


def test_help_and_version_succeed(rx):
    assert "--raw-legacy-port" in rx("--help").stdout
    assert "gr-uat" in rx("--version").stdout


def test_the_debian_service_line():
    args = parse(["--sdr", "driver=rtlsdr", "--format", "CS8", "--raw-port", "30978", "--json-port=30979"])
    assert (args.sdr, args.format) == ("driver=rtlsdr", "CS8")
    assert (args.raw_port, args.json_port) == ([("0.0.0.0", 30978)], [("0.0.0.0", 30979)])


def test_abbreviations_stray_words_and_repeated_ports():
    args = parse(["--std", "stray", "--fo=cs16h", "--raw-p", "1", "--raw-p", "[::1]:2", "--sdr-p", "-3"])
    assert (args.stdin, args.format, args.sdr_ppm) == (True, "CS16H", -3)
    assert args.raw_port == [("0.0.0.0", 1), ("::1", 2)]


@pytest.mark.parametrize(
    ("given", "name"), [("fc32", "CF32H"), ("sc16", "CS16H"), ("ci8", "CS8"), ("ci16_be", "CS16BE")]
)
def test_other_programs_names_for_the_formats(given, name):
    assert parse(["--stdin", "--format", given]).format == name


def test_a_format_that_nothing_tells_is_status_2(rx, tmp_path):
    (tmp_path / "x").write_bytes(random.Random(1).randbytes(50_000))
    assert "--format" in rx("--file", tmp_path / "x", status=2).stderr
    assert "--format" in rx("--file", os.devnull, status=2).stderr


def test_a_port_in_use_is_status_1(rx, capture):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        result = rx("--file", capture, "--format", "CU8", "--raw-port", address, status=1)
    assert result.stderr == f"uat_rx.py: raw-port: cannot listen on {address}: Address already in use\n"
