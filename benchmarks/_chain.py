"""The chain of four blocks as a command: _chain.py FILE FORMAT RATE."""

import sys
from itertools import pairwise

from gnuradio import gr, uat

path, format, rate = sys.argv[1:]
stages = [
    uat.sync_detector(float(rate), format),
    uat.cpfsk_demod(),
    uat.uplink_deinterleaver(),
    uat.rs_decoder(),
    uat.raw_sink(),
]
graph = gr.top_block()
graph.connect(uat.iq_source(path, format), stages[0])
for before, after in pairwise(stages):
    graph.msg_connect(before, "pdus", after, "pdus")
graph.run()
