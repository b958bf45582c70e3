"""Fuzzes ADS-B, uplinks or raw lines, and every format that they can reach.

build/venv/bin/pip install atheris
./run build/venv/bin/python tests/fuzz/fuzz_messages.py adsb|uplink|raw -max_total_time=60
"""

import io
import json
import sys

import atheris

with atheris.instrument_imports(include=["gnuradio"]):
    from gnuradio.uat import Message, adsb, traffic, uplink
    from gnuradio.uat.formats import aircraft_json, csv, full_json, gdl90, raw, text


def show(messages):
    table = traffic.Table()
    for message in messages:
        decoded = table.update(message)
        text.format_message(message, decoded)
        csv.format_line(message, decoded)
        json.dumps(full_json.to_dict(message, decoded), allow_nan=False)
        assert raw.parse_line(raw.format_line(message)).payload == message.payload
    now_ns = table.now_ns + 10**10
    table.expire(now_ns)
    json.dumps(aircraft_json.aircraft(table, now_ns), allow_nan=False)
    list(gdl90.traffic_reports(table, now_ns))


def fuzz_adsb(data):
    payloads = [data[:34].ljust(34, b"\0"), data[34:68].ljust(34, b"\0")]
    for version in (1, 2):
        decoded = adsb.decode(payloads[0], version)
        assert adsb.decode(adsb.encode(decoded), version) == decoded
    show(Message(payload) for payload in (*payloads, payloads[0][:18]))


def fuzz_uplink(data):
    payload = data[:432].ljust(432, b"\0")
    decoded = uplink.decode(payload)
    assert uplink.decode(uplink.encode(decoded)) == decoded
    show([Message(payload)])


def fuzz_raw(data):
    data = data.replace(b"@", b"-00a66ef135445d525a0c0519119021204800;")  # or it would seldom find a payload
    show(raw.read(io.BytesIO(data)))
    whole, pieces, cut = raw.Reader(), raw.Reader(), len(data) // 3
    assert (
        whole.feed(data) + whole.finish()
        == pieces.feed(data[:cut]) + pieces.feed(data[cut:]) + pieces.finish()
    )
    assert (whole.lines, whole.bad_lines) == (pieces.lines, pieces.bad_lines)


if __name__ == "__main__":
    target = {"adsb": fuzz_adsb, "uplink": fuzz_uplink, "raw": fuzz_raw}[sys.argv.pop(1)]
    atheris.Setup(sys.argv, target)
    atheris.Fuzz()
