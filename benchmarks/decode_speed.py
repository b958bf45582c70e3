"""Messages a second of CPU time through the decoders, the traffic table and the formats.

./run python3 benchmarks/decode_speed.py
"""

import random
import time

from gnuradio.uat import Message, adsb, traffic, uplink
from gnuradio.uat.formats import csv, dump978_json, raw, text

COUNT = 10_000


def downlinks(payload_types):
    """Random fields from 500 airborne addresses."""
    generator = random.Random(1)
    for index in range(COUNT):
        payload_type = payload_types[index % len(payload_types)]
        fields = adsb.decode(bytes([payload_type << 3]) + generator.randbytes(33))
        state = fields.state_vector._replace(air_ground=adsb.AirGround.SUBSONIC, north_kt=90, east_kt=-40)
        payload = adsb.encode(fields._replace(address=1 + index % 500, state_vector=state))
        yield Message(payload, 1_800_000_000 * 10**9 + index * 10**6, "log", level_dbfs=-20.5, corrected=1)


def report(name, function, *arguments):
    """The best of five passes."""
    times = []
    for _ in range(5):
        start = time.process_time()
        for _ in map(function, *arguments):
            pass
        times.append(time.process_time() - start)
    print(f"{name:<32}{len(arguments[0]) / min(times):>12,.0f} a second")


def main():
    for payload_type in (0, 1, 3):
        report(
            f"adsb.decode, type {payload_type}", adsb.decode, [m.payload for m in downlinks([payload_type])]
        )
    frames = (uplink.InformationFrame(0, bytes(100)),) * 4
    report("uplink.decode, four frames", uplink.decode, [uplink.encode(uplink.Uplink(frames=frames))] * COUNT)

    messages = list(downlinks([1, 0, 2, 0]))
    decoded = [adsb.decode(message.payload) for message in messages]
    report("adsb.encode", adsb.encode, decoded)
    report("traffic.Table.update", traffic.Table().update, messages, decoded)
    report("raw.format_line", raw.format_line, messages)
    report("raw.parse_line", raw.parse_line, [raw.format_line(message) for message in messages])
    report("dump978_json.format_line", dump978_json.format_line, messages, decoded)
    report("csv.format_line", csv.format_line, messages, decoded)
    report("text.format_message", text.format_message, messages, decoded)


if __name__ == "__main__":
    main()
