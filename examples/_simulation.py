"""What the examples about time and place share: a simulated radio, the truth, and a picture."""

import argparse
import os
import threading
from collections import defaultdict
from pathlib import Path

from gnuradio import blocks, gr, uat
from gnuradio.uat import pdu, recordings, simulation
from matplotlib.figure import Figure

SECOND_NS = 10**9


def begin(name, description):
    """The example's scenario, and where its picture goes."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("picture", nargs="?", type=Path, default=f"{name}.png", help="default: %(default)s")
    picture = parser.parse_args().picture
    if not picture.parent.is_dir():
        parser.error(f"there is no directory {picture.parent}")
    return simulation.load_scenario(Path(__file__).parent / "scenarios" / f"{name}.toml"), picture


def receive(scenario, site=None, block=None, port="pdus"):
    """The PDUs from a site's eight-bit samples, through the receiver and perhaps one more block."""
    readable, writable = os.pipe()
    source = uat.iq_source(readable, "CU8")
    os.close(readable)
    receiver, store = uat.receiver(format="CU8"), blocks.message_debug()
    graph = gr.top_block()
    graph.connect(source, receiver)
    if block:
        graph.msg_connect(receiver, "pdus", block, "pdus")
    graph.msg_connect(block or receiver, port, store, "store")
    threading.Thread(target=_render, args=(scenario, site, writable), daemon=True).start()
    graph.run()
    return [store.get_message(index) for index in range(store.num_messages())]


def _render(scenario, site, descriptor):
    front_end = simulation.front_end(scenario, site, full_scale_dbm=-66)
    with open(descriptor, "wb") as pipe:
        for samples in front_end.render(simulation.arrivals(scenario, site), scenario.duration_s):
            pipe.write(recordings.encode_samples(samples, "CU8"))


def with_true_times(scenario, pdus):
    """Each message, with the true nanoseconds from the start of the scenario to its arrival."""
    sent = defaultdict(list)
    for arrival in simulation.arrivals(scenario):
        sent[arrival.payload].append(arrival.time_ns)
    for message in map(pdu.to_message, pdus):
        yield message, min(sent[message.payload], key=lambda time_ns: abs(time_ns - message.stream_ns))


def elapsed_ns(scenario, time_ns):
    """From a locked time to the scenario's own. Only the place within the second came from the uplinks."""
    return time_ns - scenario.start_ns % SECOND_NS


def figure(title, columns=1):
    """A figure and its axes."""
    drawing = Figure(figsize=(4 + 4 * columns, 5), layout="constrained")
    drawing.suptitle(f"{title} (simulated)")
    return drawing, drawing.subplots(1, columns, subplot_kw={"axisbelow": True})


def save(drawing, path):
    for axes in drawing.axes:
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    drawing.savefig(path, dpi=110)
    print(f"Drew {path}")
