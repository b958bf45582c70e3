#!/usr/bin/python3
"""Receive a simulated scene: uat_tx.py makes the samples of a scenario, and a flowgraph decodes them.

A terminal shows the traffic live, in real time. Anything else gets it once. The weather follows at the end.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from gnuradio import gr, uat
from gnuradio.uat.formats import weather

SCENARIO = Path(__file__).resolve().parent / "scenarios" / "bay.toml"
NEXT_STEPS = """
All of that was simulated, and nothing was transmitted. Next:
  ./run uat_tx.py examples/scenarios/bay.toml --duration 300 --throttle --stdout |
      ./run uat_rx.py --stdin --format CU8 --web        the same scene on a map
  ./run uat_rx.py --sdr driver=rtlsdr                   the real sky"""


def main(log: str) -> int:
    is_live = sys.stdout.isatty()
    pace = ["--throttle"] if is_live else []
    command = ["uat_tx.py", str(SCENARIO), "--format", "CS16H", "--stdout", *pace]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as transmitter:
        source = uat.iq_source(transmitter.stdout.fileno(), "CS16H")
        receiver = uat.receiver(format="CS16H")
        traffic = uat.table_sink() if is_live else uat.raw_sink(log)
        decoder = uat.fisb_decoder()

        graph = gr.top_block()
        graph.connect(source, receiver)
        graph.msg_connect(receiver, "pdus", traffic, "pdus")
        graph.msg_connect(receiver, "pdus", decoder, "pdus")
        graph.run()
        remarks = transmitter.communicate()[1].decode()
    if transmitter.returncode:
        print(remarks, end="", file=sys.stderr)
        return 1
    if not is_live and subprocess.run(["uat_rx.py", "--raw-file", log, "--table"]).returncode:
        return 1

    print("Weather from the ground stations")
    for report in decoder.store.reports():
        print(" ", weather.product_text(report.product, decoder.store.now))
    for image in decoder.store.images():
        print(f"  Radar image ({image.kind}) of {image.block_count} blocks")
    print(NEXT_STEPS)
    return 0


if __name__ == "__main__":
    with tempfile.NamedTemporaryFile() as scratch:
        sys.exit(main(scratch.name))
