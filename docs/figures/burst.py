"""Draws the pictures of docs/receiver.md, from what burst.cc prints.

./run python3 docs/figures/burst.py
"""

import subprocess
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy import ndimage, signal

ROOT = Path(__file__).resolve().parents[2]
RATE_MHZ = 2 / 0.96
SCREEN_THRESHOLD, TRIGGER_SHARE = 2200, 0.185  # as in lib/phy/search/coherent_search.cc
BANDS_KHZ = {"lower_band": -130, "middle_band": 0, "upper_band": 130}
Stages = dict[str, NDArray[np.float64]]


def run_stages() -> Stages:
    """Build and run the program."""
    build = ROOT / "build" / "figures"
    subprocess.check_call(["cmake", "-S", ROOT / "lib/phy", "-B", build, "-DUAT_PROGRAMS=docs/figures"])
    subprocess.check_call(["cmake", "--build", build, "--parallel", "2"])
    rows = [line.split() for line in subprocess.check_output(build / "burst", text=True).splitlines()]
    return {name: np.array(values, float) for name, *values in rows}


def _spectra(axes: Axes, stages: Stages) -> None:
    for name in ("received", "cleaned"):
        mhz, density = signal.welch(stages[name].view(complex), RATE_MHZ, nperseg=256, return_onesided=False)
        decibels = 10 * np.log10(density * RATE_MHZ)
        axes.plot(np.fft.fftshift(mhz) * 1e3, np.fft.fftshift(decibels), label=name, linewidth=1)
    axes.set(title="Spectrum", xlabel="kHz from the channel", ylabel="dB over the noise")


def _powers(axes: Axes, stages: Stages, labels: dict[str, str], smoothing: int) -> None:
    for name, label in labels.items():
        power = ndimage.uniform_filter1d(abs(stages[name].view(complex)) ** 2, smoothing)
        us = (np.arange(len(power)) - stages["before"]) / RATE_MHZ
        axes.plot(us, 10 * np.log10(power), label=label, linewidth=1)
    axes.set(title="Power", xlabel="µs from the first bit", ylabel="dB over the noise")


def _cleaning(left: Axes, right: Axes, stages: Stages) -> None:
    _spectra(left, stages)
    labels = {"received": "received", "excised": "without the pager", "cleaned": "and without the pulses"}
    _powers(right, stages, labels, smoothing=16)


def _search(left: Axes, right: Axes, stages: Stages) -> None:
    positions, scores = stages["screen"].reshape(-1, 2).T
    left.plot(positions / RATE_MHZ, scores, label="score", linewidth=0.6)
    left.axhline(SCREEN_THRESHOLD, color="black", linestyle=":", label="threshold")
    left.set(title="Screen, at every sample", xlabel="µs from the first bit")
    for name, centre_khz in BANDS_KHZ.items():
        offsets_khz = centre_khz + 10 * (np.arange(len(stages[name])) - (len(stages[name]) - 1) / 2)
        right.plot(offsets_khz, stages[name], ".-", label=name.replace("_", " "), linewidth=1)
    right.axhline(TRIGGER_SHARE, color="black", linestyle=":", label="threshold")
    right.set(title="Coherent correlation, at the first bit", xlabel="carrier offset, kHz", ylabel="share")


def _decoding(left: Axes, right: Axes, stages: Stages) -> None:
    shown = slice(0, 200)
    burst, replica = stages["burst"].view(complex)[shown], stages["replica"].view(complex)[shown]
    bits = np.arange(len(burst)) / 2
    path = np.unwrap(np.angle(replica)) - stages["carrier"] * bits
    left.plot(bits, (path + np.angle(burst / replica)) / np.pi, ".", markersize=3, label="samples")
    left.plot(bits, path / np.pi, linewidth=1, label="replica")
    wrong = {name: np.count_nonzero(stages[name] != stages["sent"]) for name in ("sliced", "detected")}
    title = f"Wrong bytes of 48: slicer {wrong['sliced']}, sequence detector {wrong['detected']}"
    left.set(title=title, xlabel="bit", ylabel="phase less the carrier, over π")
    _powers(right, stages, {"cleaned": "cleaned", "cancelled": "after cancellation"}, smoothing=48)


def main() -> None:
    """Write the three pictures into docs/images."""
    stages = run_stages()
    for name, draw in {"cleaning": _cleaning, "search": _search, "decoding": _decoding}.items():
        figure = Figure(figsize=(11, 3.4), layout="constrained")
        draw(figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2), stages)
        for axes in figure.axes:
            axes.legend(fontsize="small")
            axes.grid(alpha=0.3)
        figure.savefig(ROOT / "docs" / "images" / f"burst-{name}.png", dpi=80)


if __name__ == "__main__":
    main()
