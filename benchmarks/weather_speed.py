"""Uplinks a second of CPU time through the FIS-B decoder and the store.

./run python3 benchmarks/weather_speed.py [LOG...]

Without logs of raw lines, it makes full uplinks of radar and METARs.
"""

import sys
import time
from datetime import UTC, datetime

import numpy as np
from gnuradio.uat import Message, fisb, uplink
from gnuradio.uat.formats import raw


def read(path):
    with open(path, "rb") as file:
        return [message for message in raw.read(file, lambda line: None) if message.kind == "uplink"]


def made_up():
    now = datetime(2020, 9, 12, 12, tzinfo=UTC)
    dbz = np.random.default_rng(1).uniform(0, 60, (900, 200))
    products = fisb.make_nexrad(dbz, now, north=45, south=30, west=-100, east=-80)
    for number in range(2000):
        products += fisb.make_text(f"METAR {number:04} 121200Z 29004KT 10SM CLR 12/08 A3001 RMK AO2=", now)
    groups = [[]]
    for frame in (frame for product in products for frame in fisb.encode(product)):
        if sum(held.size_bytes for held in [*groups[-1], frame]) > uplink.APPLICATION_DATA_BYTES:
            groups.append([])
        groups[-1].append(frame)
    return [Message(uplink.encode(uplink.Uplink(frames=tuple(frames)))) for frames in groups]


def seconds(messages, make_function):
    """The best of five passes, each starting empty."""
    times = []
    for _ in range(5):
        function, start = make_function(), time.process_time()
        for message in messages:
            function(message)
        times.append(time.process_time() - start)
    return min(times)


def main():
    logs = {path.rpartition("/")[2]: read(path) for path in sys.argv[1:]} or {"made up": made_up()}
    rows = {
        name: (len(log), seconds(log, lambda: fisb.Decoder().decode), seconds(log, lambda: fisb.Store().feed))
        for name, log in logs.items()
        if log
    }
    if not rows:
        sys.exit("the logs hold no uplinks")
    rows["all"] = [sum(column) for column in zip(*rows.values(), strict=True)]
    print(f"{'':<30}{'uplinks':>10}{'Decoder/s':>12}{'Store/s':>12}")
    for name, (count, decoding, storing) in rows.items():
        print(f"{name:<30}{count:>10}{count / decoding:>12,.0f}{count / storing:>12,.0f}")


if __name__ == "__main__":
    main()
