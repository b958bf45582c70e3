"""The sink blocks, in flowgraphs."""

import json
import socket

import pmt
import pytest
from gnuradio import gr, uat
from gnuradio.uat.formats import raw
from gnuradio.uat.outputs import OutputError
from tests.waiting import wait_until


@pytest.fixture
def run(capture):
    def run(*sinks, receivers=1):
        graph = gr.top_block()
        for _ in range(receivers):
            receiver = uat.receiver(format="CU8")
            graph.connect(uat.iq_source(str(capture), "CU8"), receiver)
            for sink in sinks:
                graph.msg_connect(receiver, "pdus", sink, "pdus")
        for sink in sinks:
            sink._post(pmt.intern("pdus"), pmt.intern("junk"))
            sink._post(pmt.intern("pdus"), uat.pdu.pack({}, b"too short"))
        graph.run()
        assert [(sink.malformed, sink.dropped, sink.error) for sink in sinks] == [(2, 0, None)] * len(sinks)

    return run


def payloads(text):
    return [raw.parse_line(line).payload for line in text.splitlines() if line[0] != "!"]


def test_files(run, scene, tmp_path):
    run(uat.raw_sink(tmp_path / "raw"), uat.json_sink(tmp_path / "json"), uat.aircraft_json_sink(tmp_path))
    assert payloads((tmp_path / "raw").read_text()) == scene.payloads
    assert len([json.loads(line) for line in (tmp_path / "json").read_text().splitlines()]) == 6
    assert json.loads((tmp_path / "aircraft.json").read_text())["messages"] == 6


def test_standard_output_from_two_producers(run, scene, capfd):
    run(uat.raw_sink(producers=2), receivers=2)
    assert sorted(payloads(capfd.readouterr().out)) == sorted(scene.payloads * 2)


def test_a_sink_can_run_again(run, scene, tmp_path):
    sink = uat.raw_sink(tmp_path / "raw")
    run(sink)
    sink.malformed = 0
    run(sink)
    assert payloads((tmp_path / "raw").read_text()) == scene.payloads * 2


def test_drain_delivers_what_the_receiver_sent_as_it_stopped(run, scene, tmp_path):
    sink = uat.raw_sink(tmp_path / "raw")
    run(sink)
    sink._post(pmt.intern("pdus"), uat.pdu.pack({}, scene.payloads[0]))
    sink.drain()
    assert payloads((tmp_path / "raw").read_text()) == [*scene.payloads, scene.payloads[0]]


def test_servers(run, scene):
    servers = uat.raw_server(port=0), uat.json_server(port=0)
    clients = [socket.create_connection(("127.0.0.1", server.port), 60) for server in servers]
    wait_until(lambda: all(server._output._server.has_clients for server in servers))
    run(*servers)
    with clients[0], clients[1]:
        assert payloads(clients[0].makefile().read()) == scene.payloads
        assert clients[1].makefile().read().count('"address"') == 6


def test_tablet_and_table(run, scene, capfd):
    with socket.socket(type=socket.SOCK_DGRAM) as tablet:
        tablet.bind(("127.0.0.1", 0))
        tablet.settimeout(60)
        run(uat.gdl90_sink(f"127.0.0.1:{tablet.getsockname()[1]}"), uat.table_sink())
        assert tablet.recv(2000).startswith(b"\x7e")
    assert scene.payloads[0][1:4].hex() in capfd.readouterr().out


def test_mistakes_show_at_construction(tmp_path):
    with pytest.raises(OutputError, match="No such file"):
        uat.raw_sink(tmp_path / "absent" / "raw")
    with pytest.raises(ValueError, match="65535"):
        uat.raw_server(port=70000)
