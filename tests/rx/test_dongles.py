"""Debian's SoapySDR and gr-osmosdr drivers for the RTL-SDR, over a stand-in for librtlsdr."""

import importlib.util
import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from gnuradio.uat.formats import raw
from gnuradio.uat.radio._dongles import NoDongleError, choose
from tests.waiting import wait_until

WORDS = {"soapy": ("--sdr", "driver=rtlsdr", ",serial="), "osmosdr": ("--osmosdr", "rtl", "=")}


def is_installed(driver):
    if driver == "osmosdr":
        return bool(importlib.util.find_spec("osmosdr"))
    return any(Path(sys.base_prefix, "lib").glob("*/SoapySDR/*/librtlsdr*"))


def radio(driver, serial=None):
    """The options that ask a driver for a dongle."""
    if not is_installed(driver):
        pytest.skip(f"the {driver} driver for the RTL-SDR is absent")
    option, device, serial_key = WORDS[driver]
    return option, device + (serial_key + serial if serial else "")


each_driver = pytest.mark.parametrize("driver", WORDS)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path, source = (
        tmp_path_factory.mktemp("dongle") / "dongle.so",
        Path(__file__).with_name("fake_librtlsdr.cc"),
    )
    subprocess.run(["g++", "-std=c++17", "-shared", "-fPIC", source, "-o", path], check=True)
    return str(path)


@pytest.fixture
def refusal(isolated_rx, library):
    """The one line with which the command gives up."""

    def run(dongles, *arguments):
        [line] = isolated_rx(*arguments, status=2, LD_PRELOAD=library, DONGLES=dongles).stderr.splitlines()
        return line

    return run


@pytest.fixture
def start_on(start_rx, isolated, library, capture, tmp_path_factory):
    """Starts the command. The child's `events()` are what has happened to the dongles."""

    def start(dongles, *arguments, **environment):
        log = tmp_path_factory.mktemp("events") / "log"
        log.touch()
        environment |= {"DONGLES": dongles, "DONGLE_SAMPLES": str(capture), "DONGLE_LOG": str(log)}
        child = start_rx(*arguments, beside=isolated, LD_PRELOAD=library, **environment)
        child.events = lambda: log.read_text().splitlines()
        return child

    return start


def payloads(child, count):
    lines = (line for line in iter(lambda: child.line(child.stdout), None) if line[0] in "+-")
    return [raw.parse_line(next(lines)).payload for _ in range(count)]


def log_at_end(child):
    child.terminate()
    child.stdout.read()
    return child.end()[1]


@each_driver
def test_a_serial_that_no_dongle_has(refusal, driver):
    line = refusal("00001090/busy,00000978", *radio(driver, "00000001"))  # which is not the index 1
    assert line.endswith(
        "no dongle has the serial 00000001. Present: dongle 0 (serial 00001090), dongle 1 (serial 00000978)"
    )


def test_a_serial_that_no_radio_of_any_kind_has(refusal):
    line = refusal("00001090/busy", radio("soapy")[0], "serial=9")
    assert "no dongle has the serial 9. Present" in line


@each_driver
def test_no_permission(refusal, driver):
    line = refusal("00000978/denied", *radio(driver))
    assert all(words in line for words in ("no permission", "/dev/bus/usb", "usermod -aG plugdev"))


@each_driver
def test_the_free_dongle_for_978_is_taken_and_named(start_on, scene, driver):
    child = start_on("00001090/busy,00000001,00000978", *radio(driver), "--raw-stdout")
    heard = payloads(child, 3 * len(scene.payloads))
    start = heard.index(scene.payloads[0])  # gr-osmosdr discards its first buffer
    assert heard[start : start + 2 * len(scene.payloads)] == 2 * scene.payloads
    assert "using dongle 2 (serial 00000978)\n" in log_at_end(child)
    assert "streaming 2" in child.events()


def test_osmosdr_reaches_the_second_of_two_with_one_serial_and_shows_its_log_if_asked(start_on):
    child = start_on("1/busy,0,1", *radio("osmosdr", "1"), "--raw-stdout", "--show-driver-log")
    payloads(child, 1)
    log = log_at_end(child)
    assert "streaming 2" in child.events()
    assert "Found Rafael Micro" in log
    assert "zero-copy buffers" in log


def test_only_our_words_from_start_to_end_through_an_overrun_and_a_change_of_gain(start_on):
    options = ("--gain", "adaptive", "--stats", "60")
    children = [start_on("978", *radio(driver), *options, DONGLE_OVERRUN="0.2") for driver in WORDS]
    for child in children:
        wait_until(lambda child=child: "gain 445" in child.events())
        log = log_at_end(child)
        assert all(line.startswith("uat_rx.py: ") for line in log.splitlines()), log
        assert "lost in an overrun" in log
        assert " dB, adaptive" in log


@each_driver
@pytest.mark.parametrize(("gain", "tenths"), [("40.2", 402), ("adaptive", 445)])
def test_the_statistics_have_the_gain_that_the_tuner_has(start_on, tmp_path, driver, gain, tenths):
    child = start_on("978", *radio(driver), "--gain", gain, "--json-dir", tmp_path)
    wait_until(lambda: f"gain {tenths}" in child.events() and (tmp_path / "stats.json").exists())
    log_at_end(child)
    last = [event for event in child.events() if event.startswith("gain")][-1]
    gain_db = json.loads((tmp_path / "stats.json").read_text())["total"]["local"]["gain_db"]
    assert f"gain {10 * gain_db:.0f}" == last


def test_list_radios(isolated_rx, library):
    dongles = "00000001/busy,00000001,00000002/denied,it's 978"
    result = isolated_rx("--list-radios", status=0, LD_PRELOAD=library, DONGLES=dongles)
    assert [" ".join(line.split()) for line in result.stdout.splitlines()[:4]] == [
        "--sdr driver=rtlsdr,serial=00000001 RTL-SDR dongle 0, Realtek RTL2838UHIDIR: busy",
        "--osmosdr rtl=1 RTL-SDR dongle 1, Realtek RTL2838UHIDIR: free",
        "--sdr driver=rtlsdr,index=2 RTL-SDR dongle 2: no permission",
        """--sdr 'driver=rtlsdr,serial=it'"'"'s 978' RTL-SDR dongle 3, Realtek RTL2838UHIDIR: free""",
    ]
    shared, forbidden = result.stderr.splitlines()
    assert "rtl_eeprom" in shared
    assert "plugdev" in forbidden


def plugged_in(text):
    """Such as ``1090/busy,978``. A dongle without a serial is one that cannot be read."""
    parts = (entry.partition("/") for entry in text.split(",") if entry)
    return [
        SimpleNamespace(index=index, serial=serial or None, state=state or "free")
        for index, (serial, _, state) in enumerate(parts)
    ]


@pytest.mark.parametrize(
    ("dongles", "serial", "index", "report"),
    [
        ("1/busy,2", None, None, "using dongle 1 (serial 2); dongle 0 (serial 1) is busy"),
        ("1090,1,stx:978:0", None, None, "using dongle 2 (serial stx:978:0)"),
        ("1090,1", None, None, "using dongle 1 (serial 1)"),
        ("1090,978/busy", None, None, "using dongle 0 (serial 1090); dongle 1 (serial 978) is busy"),
        (
            "/no permission,1",
            None,
            None,
            "using dongle 1 (serial 1); there is no permission to open dongle 0",
        ),
        ("978,1090", "1090", None, "using dongle 1 (serial 1090)"),
        ("978,\x1b[2J", None, "1", "using dongle 1 (serial ?[2J)"),
    ],
)
def test_which_is_chosen(dongles, serial, index, report):
    assert choose(plugged_in(dongles), serial, index, by_index=False).report == report


@pytest.mark.parametrize(
    ("dongles", "serial", "index", "reason"),
    [
        ("", "978", None, "is it plugged in"),
        ("978/busy,1", "978", None, r"\(serial 978\) is busy: stop .* Also present: dongle 1"),
        ("1/busy,2", None, "0", r"dongle 0 \(serial 1\) is busy"),
        ("1", None, "3", "no dongle has the index 3"),
        ("1090,/no permission", "978", None, "no dongle that can be read has the serial 978, .* plugdev"),
        ("/unreachable", None, None, "in a container"),
        ("1/busy,1", None, None, "share a serial: .*rtl_eeprom"),
        ("1,1", None, "1", "share a serial"),
    ],
)
def test_why_none_is(dongles, serial, index, reason):
    with pytest.raises(NoDongleError, match=reason):
        choose(plugged_in(dongles), serial, index, by_index=False)


def test_a_dongle_that_is_not_wanted_is_not_claimed():
    dongles = plugged_in("1090,978")
    del dongles[0].state
    assert choose(dongles, None, None, by_index=True).dongle is dongles[1]
