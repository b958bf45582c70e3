"""How weak a signal each receiver decodes, in noise and under interference, and the error-rate curves.

./run python3 benchmarks/sensitivity.py --dump978 PATH --picture curves.png
"""

import argparse
import tempfile
from bisect import bisect_left
from collections import Counter
from functools import cache, partial
from pathlib import Path

import _receivers
import _scenes
import numpy as np
from _interferers import INTERFERERS
from _receivers import print_row

LEVELS = np.arange(0, 50.5, 0.5)
TARGET = 0.9
KINDS = ("basic", "long", "uplink", "empty")

# Name: how to make it, and its sample format. Eight bits cannot hold strong interference.
SCENES = {
    **{kind: (partial(_scenes.train, kind=kind), "CU8") for kind in KINDS},
    **{name: (partial(_scenes.beside, interferer=name), "CS16H") for name in INTERFERERS},
    "overlap": (_scenes.overlap, "CS16H"),
    "dense": (_scenes.dense, "CS16H"),
}
# Rows that give the share received at one level: the part of the scene that is counted, and the levels.
SHARES = {
    "overlap": ("fixed", "the weaker at a difference of", (0, 4, 10, 20)),
    "dense": ("swept", "at", (10, 20)),
}


class Trial:
    """One receiver on one scene. Each level is run once, and remembered."""

    def __init__(self, command, scene, format, path):
        self.command, self.scene, self.format, self.path = command, scene, format, path
        self.false = self.repeated = 0
        self.heard = cache(self._run)

    def _run(self, level):
        self.path.write_bytes(self.scene.recording(level, self.format))
        heard = _receivers.payloads_heard(self.command)
        self.false += len(heard.keys() - set.union(*self.scene.payloads.values()))
        self.repeated += heard.total() - len(heard)
        return set(heard)

    def share(self, level, part="swept"):
        sent = self.scene.payloads[part]
        return len(self.heard(level) & sent) / len(sent)

    def crossing(self):
        """The index of the first level that reaches the target, sought from below: strong signals clip."""
        above = next((i for i in range(8, len(LEVELS), 8) if self.share(LEVELS[i]) >= TARGET), None)
        return above and bisect_left(LEVELS, TARGET, above - 8, above, key=self.share)

    def threshold(self):
        index = self.crossing()
        if not index:
            return f"over {LEVELS[-5]:g} dB" if index is None else "under 0 dB"
        levels = LEVELS[index - 1 : index + 1]
        return f"{np.interp(TARGET, [self.share(level) for level in levels], levels):.1f} dB"

    def curve(self):
        """Levels around the threshold, and the share lost at each."""
        index = self.crossing()
        levels = LEVELS[:0] if index is None else LEVELS[max(index - 6, 0) : index + 6]
        return levels, np.array([1 - self.share(level) for level in levels])


def draw(curves, path):
    from matplotlib.figure import Figure

    columns = min(len(curves), 3)
    rows = -(-len(curves) // columns)
    figure = Figure(figsize=(4 * columns, 3.3 * rows), layout="constrained")
    for number, (scene, by_receiver) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(
            rows, columns, number, title=scene, ylabel="messages lost", ylim=(1e-3, 1.2)
        )
        axes.set_xlabel("level difference, dB" if scene == "overlap" else "Eb/N0, dB")
        for name, (levels, lost) in by_receiver.items():
            axes.semilogy(levels[lost > 0], lost[lost > 0], ".-", label=name)
        axes.axhline(1 - TARGET, color="grey", linestyle=":")
        axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="upper center", ncols=3, frameon=False)
    figure.suptitle("\n")  # makes room for the legend
    figure.savefig(path, dpi=100)


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    _receivers.add_options(parser)
    parser.add_argument("--scenes", nargs="+", choices=SCENES, default=list(SCENES))
    parser.add_argument("--rate", type=float, default=_receivers.DUMP978_RATE)
    parser.add_argument("--clock-ppm", type=float, default=0, help="the error of the radio's crystal")
    parser.add_argument("--rough", action="store_true", help="varied transmitters, echoes and a DC offset")
    parser.add_argument("--kind", choices=KINDS, default="long", help="what is sent beside an interferer")
    parser.add_argument("--format", choices=_scenes.NOISE_DBFS, help="in place of each scene's own")
    parser.add_argument("--deep", action="store_true", help="measure deep decoding in place of the chain")
    parser.add_argument("--picture", metavar="FILE", help="draw the error-rate curves")
    return parser.parse_args()


def main(options, path):
    conditions = _scenes.Conditions(
        options.rate, options.clock_ppm, options.rough, options.seed, options.background
    )
    receivers = {"receiver": _receivers.receiver}
    receivers |= {"deep": _receivers.deep} if options.deep else {"chain of four": _receivers.chain}
    if options.dump978 and options.rate == _receivers.DUMP978_RATE:
        receivers["dump978-fa"] = _receivers.dump978(options.dump978)

    print_row(["Scene", *receivers], rule=True)
    curves, false, repeated = {}, Counter(), Counter()
    for name in options.scenes:
        make, format = SCENES[name]
        scene = make(conditions, options.kind) if name in INTERFERERS else make(conditions)
        format = options.format or ("CS16H" if options.background else format)
        trials = {r: Trial(c(path, format, options.rate), scene, format, path) for r, c in receivers.items()}
        if name != "dense":
            print_row([f"{name}, level for 90 %", *(trial.threshold() for trial in trials.values())])
            if options.picture:
                curves[name] = {receiver: trial.curve() for receiver, trial in trials.items()}
        part, words, levels = SHARES.get(name, (None, None, ()))
        for level in levels:
            shares = [f"{100 * trial.share(level, part):.0f} %" for trial in trials.values()]
            print_row([f"{name}, {words} {level} dB", *shares])
        false.update({receiver: trial.false for receiver, trial in trials.items()})
        repeated.update({receiver: trial.repeated for receiver, trial in trials.items()})
    print_row(["false, repeated messages", *(f"{false[r]}, {repeated[r]}" for r in receivers)])
    if curves:
        draw(curves, options.picture)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        main(parse_arguments(), Path(directory) / "samples")
