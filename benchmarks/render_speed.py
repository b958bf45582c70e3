"""CPU time and peak memory of uat_tx.py for a thousand aircraft. Fails if it is slow or its memory grows.

./run python3 benchmarks/render_speed.py
"""

import os
import subprocess
import sys
from pathlib import Path

SCENARIO = Path(__file__).resolve().parent.parent / "examples" / "scenarios" / "thousand.toml"
MOST_GROWTH_MB = 5


def measure(duration_s, sample_rate):
    """Times real time on one core, start-up included, and megabytes."""
    options = f"--duration {duration_s} --sample-rate {sample_rate} --format CU8 --stdout".split()
    process = subprocess.Popen(
        ["uat_tx.py", SCENARIO, *options], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("uat_tx.py failed")
    speed, megabytes = duration_s / (usage.ru_utime + usage.ru_stime), usage.ru_maxrss / 1024
    print(
        f"{duration_s:4} s at {sample_rate / 1e6:.2f} MS/s: {speed:4.1f} times real time, {megabytes:.0f} MB"
    )
    return speed, megabytes


def main():
    (_, short_mb), (speed, long_mb) = measure(40, 2_083_334), measure(160, 2_083_334)
    measure(20, 8_000_000)
    return speed <= 1 or long_mb - short_mb > MOST_GROWTH_MB


if __name__ == "__main__":
    sys.exit(main())
