"""uat_mlat.py on logs and ports."""

import contextlib
import gzip
import json
import re
import select
import socket
import subprocess
import time

import pytest
from gnuradio.uat.cli import mlat
from gnuradio.uat.formats import raw
from gnuradio.uat.locate import Multilaterator, Place, Site

SQUARE = [(-15e3, -15e3), (15e3, -15e3), (15e3, 15e3), (-15e3, 15e3)]


class Network:
    def __init__(self, air, directory, capsys):
        self.air, self.directory, self.capsys = air, directory, capsys
        self.places = [air.home.moved(*offset) for offset in SQUARE]
        self.aircraft = air.home.moved(3e3, -4e3, 1500)

    def lines(self, site, seconds=range(5), late_ns=0):
        payload = self.air.report(self.aircraft, 2000)
        heard = (
            self.air.arrive(payload, s, 2000, self.aircraft, self.places[site], late_ns) for s in seconds
        )
        return "".join(map(raw.format_line, heard))

    def argument(self, source, site):
        place = self.places[site]
        return f"{source}@{place.latitude},{place.longitude},{place.height_m}m"

    def run(self, logs):
        arguments = []
        for site, contents in enumerate(logs):
            path = self.directory / f"site{site}.log"
            path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
            arguments.append(self.argument(path, site))
        status = mlat.main(arguments)
        out, err = self.capsys.readouterr()
        return status, [json.loads(line) for line in out.splitlines()], err

    def error_m(self, fix):
        return self.aircraft.range_m(Place(fix["lat"], fix["lon"], self.aircraft.height_m))


@pytest.fixture
def network(air, tmp_path, capsys):
    return Network(air, tmp_path, capsys)


def test_logs_in_any_dress_give_a_line_for_each_fix(network):
    logs = [
        gzip.compress(network.lines(0).encode()),
        network.lines(1).replace("\n", "\r\n").encode("utf-16"),
        "!program=x;\n" + network.lines(2) + "-00ab",
        re.sub("t[se]=[^;]*;", "", network.lines(3)),
    ]
    status, fixes, err = network.run(logs)
    assert status == 0
    assert [fix["time"] for fix in fixes] == pytest.approx(
        [1_780_000_000.506 + s for s in range(5)], abs=2e-6
    )
    assert max(map(network.error_m, fixes)) < 10
    assert (fixes[0]["address"], fixes[0]["checked"], len(fixes[0]["receivers"])) == ("a00001", True, 4)
    assert 20 < fixes[0]["semi_minor_m"] <= fixes[0]["semi_major_m"] < 50
    assert "site2.log: line 7" in err


def test_dump978s_milliseconds_are_refused(network):
    logs = [re.sub(r"(t=\d+\.\d{3}).*", r"\1;", network.lines(site)) for site in range(4)]
    status, fixes, err = network.run(logs)
    assert (status, fixes) == (1, [])
    assert "site0.log: not used: its times have too few decimals" in err
    assert "no fix is possible" in err


@pytest.mark.parametrize(
    ("late_ns", "complaint"),
    [(5000, r"rejected: its clock is off by \+(49|50)\d\d ns"), (3e8, "shares no message")],
)
def test_a_receiver_whose_clock_is_off_is_named_and_left_out(network, late_ns, complaint):
    status, fixes, err = network.run(
        [network.lines(site, late_ns=late_ns * (site == 2)) for site in range(4)]
    )
    assert (status, len(fixes)) == (0, 5)
    assert max(map(network.error_m, fixes)) < 20
    assert re.search(f"site2.log: {complaint}", err)


def test_a_file_that_is_no_log_is_left_out(network):
    status, fixes, err = network.run([*map(network.lines, range(3)), "not a line\n" * 150])
    assert (status, len(fixes)) == (0, 5)
    assert "site3.log holds no raw lines" in err
    assert err.count("site3.log: line") == 100


def test_one_wild_time_does_not_hold_back_the_rest_of_a_log(network):
    logs = [network.lines(site, range(300)) for site in range(3)]
    logs[1] = logs[1].replace("t=17", "t=27", 1)
    assert len(network.run(logs)[1]) == 299


@pytest.mark.parametrize(
    ("arguments", "status", "complaint"),
    [
        ("a@1,2,3m b@1,3,3m", 64, "from 3 to 64 receivers"),
        ("a@1,2,3m b@1,3,3m c", 64, "is not like"),
        ("a@1,2,3m b@1,3,3m c@2,2,100", 64, "with its unit"),
        ("a@1,2,3m b@1,3,3m c@91,2,0", 64, "between -90 and 90"),
        ("a@1,2,3m b@1,3,3m a@2,2,0", 64, "given twice"),
        ("a@1,2,3m b@1,3,3m 127.0.0.1:1@2,2,0", 64, "either logs or ports"),
        ("a@1,2,3m b@1,3,3m 127.0.0.1:70000@2,2,0", 64, "65535"),
        ("a@-1,-2,-3m b@1,3,3ft c@2,2,0", 1, "a: No such file"),
    ],
)
def test_mistakes_are_named(capsys, monkeypatch, tmp_path, arguments, status, complaint):
    monkeypatch.chdir(tmp_path)
    assert mlat.main(arguments.split()) == status
    assert complaint in capsys.readouterr().err


def test_one_log_cannot_stand_for_two_receivers(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name in "ab":
        (tmp_path / name).touch()
    assert mlat.main(["a@1,2,0", "b@1,3,0", "./a@2,2,0"]) == 64
    assert "the same log" in capsys.readouterr().err


def test_an_overload_is_reported_once(network, caplog):
    run = mlat._Run(Multilaterator([Site(str(i), place) for i, place in enumerate(network.places)]))
    for seconds in (range(5), range(5, 9)):
        for site in range(4):
            for message in raw.Reader().feed(network.lines(site, seconds).encode()):
                run.solver.add(site, message, time.monotonic_ns() - 5 * 10**9)
        assert not run.solve_live()
    assert caplog.messages == ["too many transmissions to solve them all: 5 skipped to keep up so far"]


def test_a_feed_that_drops_is_reconnected(network, command_line):
    with contextlib.ExitStack() as stack:
        servers = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        sites = [network.argument(f"127.0.0.1:{s.getsockname()[1]}", i) for i, s in enumerate(servers)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = stack.enter_context(
            subprocess.Popen(command_line("uat_mlat.py", "--wait=30", *sites), **pipes)
        )
        stack.callback(process.kill)

        def accept(server):
            server.settimeout(60)
            return stack.enter_context(server.accept()[0])

        def fix_of_second(second):
            for site, feed in enumerate(feeds):
                feed.sendall(network.lines(site, [second]).encode())
            assert select.select([process.stdout], [], [], 60)[0]
            return json.loads(process.stdout.readline())

        feeds = [accept(server) for server in servers]
        assert network.error_m(fix_of_second(0)) < 20
        feeds[1].sendall(b"-00a0")
        feeds[1].close()
        feeds[1] = accept(servers[1])
        assert network.error_m(fix_of_second(1)) < 20
        process.terminate()
        err = process.communicate(timeout=60)[1]
    assert "closed the connection; trying again" in err
    assert "2 fixed" in err
    assert "line 2: the payload has 4 hex digits" in err
