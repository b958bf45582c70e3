"""CPU, wakings and latency of receiving from an RTL-SDR through SoapySDR, with one raw client.

unshare -rn sh -c 'ip link set lo up && ./run benchmarks/live_radio.py --dump978 PATH'

It needs soapysdr-module-rtlsdr. A stand-in for librtlsdr plays a typical site in real time. The
receivers take turns, and start-up is left out. Latency runs from a burst's time stamp to its line's arrival.
"""

import argparse
import os
import re
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import _receivers
import _scenes
from _receivers import cpu_seconds, print_row

STAND_IN = _receivers.HERE.parent / "tests" / "rx" / "fake_librtlsdr.cc"
ADDRESS = ("127.0.0.1", 30978)
START_UP_S = 3


class Run(NamedTuple):
    share: float
    wakings_per_s: float
    messages_per_s: float
    worst_latency_s: float


def build_stand_in(directory):
    subprocess.run(["g++", "-O2", "-shared", "-fPIC", STAND_IN, "-o", directory / "dongle.so"], check=True)
    return directory / "dongle.so"


def wakings(pid):
    statuses = (path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/status"))
    return sum(int(re.search(r"^voluntary_ctxt_switches:\s*(\d+)", text, re.M)[1]) for text in statuses)


def listen(command, seconds, environment):
    options = ["--sdr", "driver=rtlsdr", "--raw-port", "{}:{}".format(*ADDRESS)]
    with subprocess.Popen([*command, *options], env=environment, stderr=subprocess.DEVNULL) as child:
        try:
            time.sleep(START_UP_S)
            with socket.create_connection(ADDRESS, timeout=5) as client:
                began, cpu_s, woken, delays = time.time(), cpu_seconds(child.pid), wakings(child.pid), []
                for line in client.makefile():
                    if stamp := re.search(r";t=([\d.]+)", line):
                        delays.append(time.time() - float(stamp[1]))
                    if (elapsed := time.time() - began) > seconds:
                        break
                totals = (cpu_seconds(child.pid) - cpu_s, wakings(child.pid) - woken, len(delays))
                return Run(*(total / elapsed for total in totals), max(delays))
        finally:
            child.kill()


def main(directory):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    _receivers.add_options(parser)
    parser.add_argument("--seconds", type=float, default=20, help="of each run")
    parser.add_argument("--runs", type=int, default=5, help="of which the median counts")
    options = parser.parse_args()

    conditions = _scenes.Conditions(seed=options.seed, background=options.background)
    (directory / "samples").write_bytes(_scenes.typical(conditions).recording(10, "CU8"))
    environment = os.environ | {
        "LD_PRELOAD": str(build_stand_in(directory)),
        "DONGLE_SAMPLES": str(directory / "samples"),
    }

    receivers = {
        "uat_rx.py": _receivers.UAT_RX,
        "--gain adaptive": [*_receivers.UAT_RX, "--gain", "adaptive"],
        "without AVX2": ["env", "UAT_KERNELS=portable", *_receivers.UAT_RX],
    }
    if options.dump978:
        receivers["dump978-fa"] = [options.dump978]
    rounds = [
        {name: listen(command, options.seconds, environment) for name, command in receivers.items()}
        for _ in range(options.runs)
    ]

    print_row(
        [
            "Receiver",
            "share of a core",
            "ratio to the last",
            "wakings a second",
            "messages a second",
            "worst latency",
        ],
        rule=True,
    )
    last = list(receivers)[-1]
    for name in receivers:
        share, woken, messages, _ = map(median, zip(*(runs[name] for runs in rounds), strict=True))
        ratio = median(runs[name].share / runs[last].share for runs in rounds)
        worst_s = max(runs[name].worst_latency_s for runs in rounds)
        print_row(
            [
                name,
                f"{100 * share:.2f} %",
                f"{ratio:.2f}",
                f"{woken:.0f}",
                f"{messages:.0f}",
                f"{1e3 * worst_s:.0f} ms",
            ]
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
