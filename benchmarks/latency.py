"""How soon the transceiver reports (Doc 9861 5.1.4), and how early it hands its bursts over.

./run benchmarks/latency.py

A scenario's samples reach the block in real time, in a radio's pieces, and a client reads its raw port. A
delay runs from a burst's first bit to its line's arrival. The status is 1 if one is over the limit.
"""

import argparse
import dataclasses
import re
import socket
import sys
import tempfile
import threading
import time
from pathlib import Path
from statistics import median

import numpy as np
import pmt
from _receivers import print_row
from gnuradio import blocks, gr, uat
from gnuradio.uat import pdu, simulation

SCENARIOS = Path(__file__).resolve().parent.parent / "examples" / "scenarios"
RATE = 2_083_334
PIECE = 8192
LIMITS_MS = {"-": 200, "+": 500}


class Radio(gr.sync_block):
    """Delivers each piece of a recording once its last sample is due, on every antenna."""

    def __init__(self, samples, antennas):
        super().__init__("radio", None, [np.complex64] * antennas)
        self._samples = samples
        self.set_min_output_buffer(RATE // 4)

    def work(self, input_items, output_items):
        first = self.nitems_written(0)
        if not first:
            self._start_ns, key = time.time_ns(), pmt.intern("rx_time")
            keys = pmt.car(pdu.pack({"rx_time": self._start_ns}, b""))
            self.add_item_tag(0, 0, key, pmt.dict_ref(keys, key, pmt.PMT_NIL))
        piece = self._samples[first : first + min(PIECE, len(output_items[0]))]
        time.sleep(max(self._start_ns / 1e9 + (first + len(piece)) / RATE - time.time(), 0))
        for output in output_items:
            output[: len(piece)] = piece
        return len(piece) or int(gr.WORK_DONE)


def read_delays(connection, delays_ms):
    for line in connection.makefile():
        if stamp := re.search(r";t=([\d.]+)", line):
            delays_ms[line[0]].append((time.time() - float(stamp[1])) * 1e3)


def measure(samples, equipment_class):
    """The delays of each kind of report, the leads of the bursts, and the share of a core."""
    unit = uat.transceiver(RATE, "bursts", address="FFFFFE", equipment_class=equipment_class)
    antennas = unit.to_basic_block().input_signature().max_streams()
    graph, radio, server = gr.top_block(), Radio(samples, antennas), uat.raw_server(port=0)
    for antenna in range(antennas):
        graph.connect((radio, antenna), (unit, antenna))
    graph.connect(unit, blocks.null_sink(gr.sizeof_gr_complex))
    graph.msg_connect(unit, "pdus", server, "pdus")
    delays_ms, leads_ms = {"-": [], "+": []}, []
    unit._core.listeners.append(
        lambda step: leads_ms.extend((burst.time_ns - time.time_ns()) / 1e6 for burst in step.bursts)
    )
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        client = threading.Thread(target=read_delays, args=(connection, delays_ms))
        client.start()
        cpu_s = time.process_time()
        graph.run()
        cpu_s = time.process_time() - cpu_s
        client.join()
    return delays_ms, leads_ms, cpu_s * RATE / len(samples)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=20, help="of each run")
    seconds = parser.parse_args().seconds

    print_row(
        ["Scenario", "Class", "Reports", "ADS-B: median, longest", "Uplinks", "Least lead", "CPU"], rule=True
    )
    is_met = True
    for name in ("bay", "thousand"):
        scenario = dataclasses.replace(
            simulation.load_scenario(SCENARIOS / f"{name}.toml"), duration_s=seconds
        )
        with tempfile.TemporaryFile() as file:
            file.writelines(piece.tobytes() for piece in simulation.render(scenario, sample_rate=RATE))
            file.flush()
            for equipment_class in ("A1H", "A3"):
                delays_ms, leads_ms, share = measure(np.memmap(file, np.complex64, "r"), equipment_class)
                is_met &= all(max(delays_ms[kind]) <= limit for kind, limit in LIMITS_MS.items())
                delays = [f"{median(each):.0f}, {max(each):.0f} ms" for each in delays_ms.values()]
                reports = sum(map(len, delays_ms.values()))
                print_row(
                    [name, equipment_class, str(reports), *delays, f"{min(leads_ms):.0f} ms", f"{share:.0%}"]
                )
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
