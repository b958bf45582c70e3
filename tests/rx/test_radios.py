"""The real drivers, with no hardware. Each runs without a network, where it can find no radio."""

import importlib.util
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from gnuradio.uat import recordings
from gnuradio.uat.radio._tuning import choose_centre, choose_rate

HERE = Path(__file__).parent
needs_osmosdr = pytest.mark.skipif(not importlib.util.find_spec("osmosdr"), reason="gr-osmosdr is absent")


@pytest.mark.parametrize(
    ("ranges", "rate", "centre"),
    [
        ([(225001, 3e5), (900001, 3.2e6)], 2083334, 978e6),
        ([(2e6, 2e6), (2.5e6, 2.5e6), (1e7, 1e7)], 2.5e6, 978e6),
        ([(1e6, 1e6), (2.048e6, 2.048e6)], 2.048e6, 978e6),
        ([(2e7, 2e7), (8e6, 8e6)], 8e6, 976.5e6),
    ],
)
def test_a_rate_that_the_device_has_and_an_offset_if_it_allows(ranges, rate, centre):
    assert (choose_rate(ranges), choose_centre(rate)) == (rate, centre)


def test_a_device_that_is_too_slow():
    with pytest.raises(recordings.SettingsError, match=r"only 0\.768"):
        choose_rate([(768e3, 768e3)])


@pytest.mark.parametrize(
    "words", ["--sdr driver=none", "--uhd serial=none", pytest.param("--osmosdr rtl=99", marks=needs_osmosdr)]
)
def test_an_absent_radio_is_one_line_and_status_2(isolated_rx, words):
    if part := {"--sdr": "gnuradio.soapy", "--uhd": "gnuradio.uhd"}.get(words.split()[0]):
        pytest.importorskip(part)
    result = isolated_rx(*words.split(), status=2)
    assert result.stdout == ""
    [line] = result.stderr.splitlines()
    assert "cannot open" in line


@needs_osmosdr
def test_osmosdr_file_at_the_rate_and_frequency_that_it_reports(isolated_rx, scene, tmp_path):
    (tmp_path / "x").write_bytes(scene.bytes("CF32H", rate=4e6, offset_hz=1e6))
    device = f"file={tmp_path / 'x'},rate=4e6,freq=977e6,repeat=false,throttle=false"
    assert isolated_rx("--osmosdr", device, status=0).payloads == scene.payloads


@needs_osmosdr
def test_rtl_tcp_is_set_up_received_and_given_up_when_it_stalls(isolated_rx, scene, capture):
    server = (sys.executable, HERE / "rtl_tcp_server.py", capture)
    result = isolated_rx("--osmosdr", "rtl_tcp=127.0.0.1:1234", "--sdr-ppm", -12, status=1, beside=server)
    assert result.payloads[:8] == scene.payloads[:8]  # the driver keeps its last few milliseconds
    assert result.stderr.endswith("no samples for 5 s\n")
    commands = json.loads(result.stdout.splitlines()[-1])
    assert [commands[code] for code in "12345"] == [978_000_000, 2_083_334, 1, pytest.approx(496, abs=1), -12]


@needs_osmosdr
def test_rtl_tcp_that_never_greets(isolated_rx):
    server = (sys.executable, HERE / "rtl_tcp_server.py", os.devnull)
    result = isolated_rx("--osmosdr", "rtl_tcp=127.0.0.1:1234", status=1, beside=server)
    assert result.stderr == "uat_rx.py: osmosdr radio 'rtl_tcp=127.0.0.1:1234': no answer in 8 s\n"


@pytest.fixture(scope="module")
def soapy_plugins(tmp_path_factory):
    """An environment in which SoapySDR finds the test's driver, and not the system's."""
    pytest.importorskip("gnuradio.soapy")
    directory = tmp_path_factory.mktemp("soapy")
    build = ["g++", "-std=c++17", "-shared", "-fPIC", HERE / "fake_soapy.cc", "-lSoapySDR"]
    subprocess.run([*build, "-o", directory / "fake.so"], check=True)
    return {"SOAPY_SDR_PLUGIN_PATH": str(directory), "SOAPY_SDR_ROOT": str(directory)}


def test_dump978s_options_reach_a_soapy_driver(isolated_rx, soapy_plugins, scene, tmp_path):
    (tmp_path / "x").write_bytes(scene.bytes("CS8"))
    device = ("--sdr", f"driver=rtlsdr,file={tmp_path / 'x'},log={tmp_path / 'log'}")
    options = "--format CS8 --sdr-gain 60 --sdr-ppm 3 --sdr-antenna RX --sdr-device-settings biastee=true"
    options += " --sdr-stream-settings buffsize=262144"
    began = time.time()
    result = isolated_rx(*device, *options.split(), status=1, **soapy_plugins)
    assert result.payloads == scene.payloads * 2  # before and after the overrun
    assert all(began < message.time_ns / 1e9 < time.time() for message in result.messages)
    assert result.stderr.endswith("no samples for 5 s\n")
    expected = "rate=2083334 frequency=978000000 bandwidth=3000000 gain=49.6 ppm=3 biastee=true format=CS8"
    assert (tmp_path / "log").read_text().split() == expected.split()

    result = isolated_rx(*device, "--format", "CS16H", status=1, **soapy_plugins)
    assert "no such format" in result.stderr  # thrown as the flowgraph starts

    result = isolated_rx(*device, "--sdr-antenna", "TX", status=2, **soapy_plugins)
    assert result.stderr.endswith("no antenna 'TX', only RX\n")


def test_list_radios_shows_a_soapy_device_that_is_no_dongle(isolated_rx, soapy_plugins):
    result = isolated_rx("--list-radios", status=0, **soapy_plugins)
    assert "--sdr driver=other,serial=42 Another radio" in map(
        " ".join, map(str.split, result.stdout.splitlines())
    )


@needs_osmosdr
def test_adaptive_gain_is_no_obstacle_to_a_radio_without_gain(isolated_rx, scene, tmp_path):
    (tmp_path / "x").write_bytes(scene.bytes("CF32H"))
    device = f"file={tmp_path / 'x'},rate=2083334,repeat=false,throttle=false"
    result = isolated_rx("--osmosdr", device, "--gain", "adaptive", status=0)
    assert result.payloads == scene.payloads
    assert "no gain that could be adapted" in result.stderr
