"""The share of one core that receiving a file takes, start-up aside, and the most memory.

./run python3 benchmarks/cpu.py --dump978 PATH

live_radio.py and live_pipe.py measure the same in real time.
"""

import argparse
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import _receivers
import _scenes
from _receivers import DUMP978_RATE, print_row

# Name: how to make it, its level, its sample format and its sample rate.
SCENES = {
    "noise": (_scenes.noise, 0, "CU8", DUMP978_RATE),
    "typical": (_scenes.typical, 10, "CU8", DUMP978_RATE),
    "capacity": (_scenes.capacity, 20, "CU8", DUMP978_RATE),
    "dense": (_scenes.dense, 20, "CS16H", DUMP978_RATE),
    "typical-10M": (_scenes.typical, 10, "CS16H", 10_000_000),
}


class Usage(NamedTuple):
    cpu_s: float
    megabytes: float


def usage_of(process):
    """Waits for its end. Memory is read meanwhile, since the kernel's final figure includes our own."""
    megabytes = 0
    while True:
        if peak := re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text()):
            megabytes = int(peak[1]) / 1024
        time.sleep(0.02)
        ended, status, usage = os.wait4(process.pid, os.WNOHANG)
        if ended:
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                raise subprocess.CalledProcessError(process.returncode, process.args)
            return Usage(usage.ru_utime + usage.ru_stime, megabytes)


def run(command):
    return usage_of(subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))


def portable(*arguments):
    return ["env", "UAT_KERNELS=portable", *_receivers.receiver(*arguments)]


def from_files(name, receivers, options, directory):
    """The receivers take turns, so that a machine whose speed drifts treats them alike."""
    make, level, format, rate = SCENES[name]
    scene = make(_scenes.Conditions(rate, seed=options.seed, background=options.background))
    recording = scene.recording(level, format)
    copies = max(1, round(options.seconds / scene.seconds * DUMP978_RATE / rate))
    long, short = directory / "long", directory / "short"
    with long.open("wb") as file:
        file.writelines([recording] * copies)
    short.write_bytes(recording[:4096])

    runs = {receiver: [] for receiver, command in receivers.items() if command(long, format, rate)}
    for _ in range(options.runs):
        for receiver, results in runs.items():
            results.append([run(receivers[receiver](path, format, rate)) for path in (long, short)])
    shares = {
        receiver: [(whole.cpu_s - start.cpu_s) / (copies * scene.seconds) for whole, start in results]
        for receiver, results in runs.items()
    }
    cells = [f"{100 * median(shares[r]):.2f} %" if r in shares else "" for r in receivers]
    if "dump978-fa" in receivers:
        ratios = [a / b for a, b in zip(shares["uat_rx.py"], shares.get("dump978-fa", []), strict=False)]
        cells.append(f"{median(ratios):.2f}" if ratios else "")
    print_row([name, *cells, f"{max(whole.megabytes for whole, _ in runs['uat_rx.py']):.0f} MB"])


def start_up(options, directory):
    (directory / "short").write_bytes(bytes(4096))
    command = _receivers.receiver(directory / "short", "CU8", DUMP978_RATE)
    print(f"start-up: {median(run(command).cpu_s for _ in range(options.runs)):.2f} s of CPU time")


def main(directory):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    _receivers.add_options(parser)
    parser.add_argument("--scenes", nargs="+", choices=SCENES, default=list(SCENES))
    parser.add_argument("--seconds", type=float, default=30, help="of signal in each run")
    parser.add_argument("--runs", type=int, default=5, help="of which the median counts")
    parser.add_argument("--deep", action="store_true", help="measure --deep in place of the portable code")
    options = parser.parse_args()

    receivers = {"uat_rx.py": _receivers.receiver}
    receivers |= {"--deep": _receivers.deep} if options.deep else {"without AVX2": portable}
    if options.dump978:
        receivers["dump978-fa"] = _receivers.dump978(options.dump978)
    print_row(["Scene", *receivers, *["ratio"] * bool(options.dump978), "memory"], rule=True)
    for name in options.scenes:
        from_files(name, receivers, options, directory)
    print()
    start_up(options, directory)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
