"""What the packaged service does for feeders: their directory, PiAware's position, and dump978-fa's place."""

import configparser
import os
import subprocess
from pathlib import Path

import pytest
from gnuradio.uat.cli._rx import options

DEBIAN = Path(__file__).resolve().parents[2] / "packaging/debian"
# As the PiAware image generates it for dump978-fa: all in one variable, and no directory.
COPIED = 'ENABLED=yes\nRECEIVER_OPTIONS="--raw-port 30978 --json-port 30979 --sdr driver=rtlsdr"\n'
LOCATION = 'PIAWARE_LAT="37.5"\nPIAWARE_LON="-122.25"\nPIAWARE_DUMP1090_LOCATION_OPTIONS="--lat 1 --lon 2"\n'


def unit(name):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(DEBIAN / name)
    return parser


@pytest.fixture
def started(tmp_path):
    """The options that uat_rx.py gets from the start script, run as systemd would run it."""
    (tmp_path / "uat_rx.py").write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    (tmp_path / "uat_rx.py").chmod(0o755)
    directory, _link = unit("gr-uat.service")["Service"]["RuntimeDirectory"].split(":")
    environment = {"PATH": f"{tmp_path}:{os.defpath}", "RUNTIME_DIRECTORY": f"/run/{directory}"}

    def started(settings, location=None):
        (tmp_path / "options").write_text(settings)
        if location is not None:
            (tmp_path / "location").write_text(location)
        command = [DEBIAN / "start-service", "options", "location"]
        words = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True, timeout=120)
        return options.parse(words.splitlines())

    return started


def test_as_shipped_it_serves_the_feeders_with_adaptive_gain(started):
    args = started((DEBIAN / "gr-uat.default").read_text())
    assert [address.port for address in args.raw_port + args.json_port] == [30978, 30979]
    assert (args.json_dir, args.sdr_gain, args.lat) == ("/run/skyaware978", "adaptive", None)


@pytest.mark.parametrize(("plain", "saved"), [(" ", "\N{NO-BREAK SPACE}"), ("\n", "\r")])
def test_options_that_were_pasted_or_saved_elsewhere(started, plain, saved):
    assert started(COPIED.replace(plain, saved)) == started(COPIED)


@pytest.mark.parametrize(
    ("own", "directory"),
    [("", "/run/skyaware978"), ("--json-dir /run/gr-uat", "/run/gr-uat"), ("\t--json-dir=maps", "maps")],
)
def test_the_directory_is_skyaware978s_unless_one_is_given(started, own, directory):
    assert started(f'{COPIED}NET_OPTIONS="{own}"\n').json_dir == directory


@pytest.mark.parametrize(
    ("own", "location", "position"),
    [
        ("", LOCATION, (37.5, -122.25)),
        ("", LOCATION.replace("\n", "\r\n"), (37.5, -122.25)),
        ("--lat 40 --lon -75", LOCATION, (40, -75)),
        ("", "", (None, None)),
        ("", LOCATION.replace("37.5", "97.5"), (None, None)),
        ("", LOCATION.replace("-122.25", "$(echo 5)"), (None, None)),
    ],
    ids=["PiAware's", "Windows", "our own", "empty", "out of range", "not a number"],
)
def test_the_position_is_piawares_unless_one_is_given(started, own, location, position):
    args = started(f'{COPIED}DECODER_OPTIONS="{own}"\n', location)
    assert (args.lat, args.lon) == position


def test_dump978_stands_aside_for_the_paths_that_the_unit_makes():
    service = unit("gr-uat.service")
    lines = (DEBIAN / "stand-aside.conf").read_text().splitlines()
    assert {line.partition("=!")[2] for line in lines if line.startswith("ConditionPathExists")} == {
        f"/etc/systemd/system/{service['Install']['WantedBy']}.wants/gr-uat.service",
        f"/run/{service['Service']['RuntimeDirectory'].split(':')[1]}",
    }
