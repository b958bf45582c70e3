"""CPU, memory and latency of uat_rx.py on a recording that is piped to it in real time.

./run benchmarks/live_pipe.py [RECORDING.cu8] [--clients N]

The raw port, the JSON port and --json-dir are on, and both ports have clients. Start-up is left out.
"""

import argparse
import re
import selectors
import socket
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import _scenes
import numpy as np
from _receivers import cpu_seconds
from gnuradio.uat import _phy

RATE = 2_083_334
CHUNK = 16384  # samples in a write, which is 8 ms
UAT_RX = Path(__file__).parent.parent / "apps" / "uat_rx.py"


def read_clients(clients, arrivals):
    """Read them all until they are closed, and note when each line reaches the last."""
    selector, pending = selectors.DefaultSelector(), b""
    for client in clients:
        selector.register(client, selectors.EVENT_READ)
    while selector.get_map():
        for key, _ in selector.select():
            if not (data := key.fileobj.recv(1 << 20)):
                selector.unregister(key.fileobj)
            elif key.fileobj is clients[-1]:
                *lines, pending = (pending + data).split(b"\n")
                arrivals += [(line[1:].partition(b";")[0], time.monotonic()) for line in lines]


def play(data, pipe):
    """Write in real time, and give the time at which each chunk was written."""
    began, written = time.monotonic(), []
    for number, start in enumerate(range(0, len(data), 2 * CHUNK), 1):
        time.sleep(max(began + number * CHUNK / RATE - time.monotonic(), 0))
        written.append(time.monotonic())
        pipe.write(data[start : start + 2 * CHUNK])
    return written


def delays_ms(data, written, arrivals):
    """From the writing of each burst's last sample to the arrival of its line."""
    receiver, last_chunks = _phy.Receiver(RATE, "CU8"), {}
    for message in receiver.push(data) + receiver.finish():
        end = message.stream_ns * RATE / 1e9 + 2 * (_phy.SYNC_BITS + 8 * len(_phy.encode(message.payload)))
        last_chunks.setdefault(message.payload.hex().encode(), []).append(min(end // CHUNK, len(written) - 1))
    return [
        1e3 * (at - written[int(last_chunks[key].pop(0))]) for key, at in arrivals if last_chunks.get(key)
    ]


def typical_site():
    return _scenes.typical(_scenes.Conditions()).recording(5, "CU8") * 10


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "recording", type=Path, nargs="?", help="CU8 at 2,083,334 S/s (20 s of a typical site)"
    )
    parser.add_argument("--clients", type=int, default=1, help="on the raw port")
    args = parser.parse_args()
    data, arrivals = args.recording.read_bytes() if args.recording else typical_site(), []
    with tempfile.TemporaryDirectory() as directory:
        options = "--stdin --format CU8 --raw-port 127.0.0.1:0 --json-port 127.0.0.1:0 --json-dir"
        command = [sys.executable, UAT_RX, *options.split(), directory]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0) as child:
            raw_port, json_port = (int(re.search(rb"\d+$", child.stderr.readline())[0]) for _ in range(2))
            clients = [
                socket.create_connection(("127.0.0.1", p)) for p in [json_port] + [raw_port] * args.clients
            ]
            threading.Thread(target=read_clients, args=(clients, arrivals), daemon=True).start()
            time.sleep(2)
            before = cpu_seconds(child.pid)
            written = play(data, child.stdin)
            used = cpu_seconds(child.pid) - before
            memory = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())
            time.sleep(0.2)
    delays = delays_ms(data, written, arrivals)
    print(f"{len(delays)} messages, {used / (len(data) / 2 / RATE):.2%} of a core, {int(memory[1]) >> 10} MB")
    print(
        "latency in ms: median {:.0f}, 99 % {:.0f}, worst {:.0f}".format(
            *np.percentile(delays, (50, 99, 100))
        )
    )


if __name__ == "__main__":
    main()
