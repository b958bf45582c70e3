"""Where --gain adaptive ends in a model of the tuner, and what that costs against the best fixed gain.

unshare -rn ./run benchmarks/adaptive_gain.py

It needs soapysdr-module-rtlsdr. uat_rx.py runs in real time on the real driver, over a stand-in for
librtlsdr that plays the model's samples for whichever gain is set. Then the receiver's sensitivity is
measured at each fixed gain: the Eb/N0 at the antenna for 90 % of long messages.
"""

import argparse
import os
import re
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import _receivers
import _scenes
import numpy as np
from _interferers import dme
from _receivers import print_row
from _tuner import GAINS_DB, Tuner
from gnuradio.uat import _phy
from live_radio import build_stand_in

TARGET = 0.9
TUNERS = {
    "typical": {},
    "noisy converter": {"converter_dbfs": -40},
    "quiet, flat noise figure": {"thermal_dbfs": -40, "converter_dbfs": -70, "noise_figure_slope": 0},
    "loud, steep noise figure": {"thermal_dbfs": -26, "noise_figure_slope": 0.5},
}


def silence(scene):
    return scene.swept


def pulses(scene):
    """DME, 60 dB over the noise."""
    return 1000 * dme(scene.random, len(scene.swept), scene.conditions.rate).astype(np.complex64)


def near_aircraft(scene):
    """Ten messages a second, at an Eb/N0 of 42 dB."""
    for time_s in np.arange(0.05, scene.seconds, 0.1):
        scene.add_burst("long", time_s, 42)
    return scene.swept


AIR = {"no traffic": silence, "pulses": pulses, "near aircraft": near_aircraft}


def adapt(tuner, air, options, stand_in):
    """Runs the command. Gives the time and the gain when it settles, and at each change after that."""
    scene = _scenes.Scene(_scenes.Conditions(seed=options.seed), 0.3)
    signal = air(scene)
    with tempfile.TemporaryDirectory() as directory:
        for gain_db in GAINS_DB:
            Path(directory, f"{10 * gain_db:.0f}").write_bytes(tuner.samples(signal, scene.fixed, gain_db))
        radio = ["--osmosdr", "rtl"] if options.osmosdr else ["--sdr", "driver=rtlsdr"]
        command = [*_receivers.UAT_RX, *radio, "--gain", "adaptive", "--raw-stdout"]
        environment = os.environ | {"LD_PRELOAD": str(stand_in), "DONGLE_SAMPLES": directory}
        streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        with subprocess.Popen(command, env=environment, text=True, **streams) as child:
            began, changes = time.monotonic(), []
            threading.Timer(options.seconds, child.terminate).start()
            for line in child.stderr:
                if gain := re.search(r": gain (?:from \S+ to )?(\S+) dB:", line):
                    changes.append((time.monotonic() - began, float(gain[1])))
    if not changes:
        raise SystemExit(f"it never settled, and ended with: {line}")
    return changes


def sensitivity_db(tuner, gain_db, train):
    def share(level):
        receiver = _phy.Receiver(format="CU8")
        samples = tuner.samples(train.swept * np.float32(10 ** (level / 20)), train.fixed, gain_db)
        heard = {message.payload for message in receiver.push(samples) + receiver.finish()}
        return len(heard & train.payloads["swept"]) / len(train.payloads["swept"])

    # Bursts that clip are received too, so the share only rises with the level.
    low, high = 0.0, 51.2
    while high - low > 0.06:
        middle = (low + high) / 2
        low, high = (low, middle) if share(middle) >= TARGET else (middle, high)
    return high


def main(directory):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=100, help="of each run")
    parser.add_argument("--osmosdr", action="store_true", help="through gr-osmosdr, not SoapySDR")
    options = parser.parse_args()

    stand_in = build_stand_in(directory)
    train = _scenes.train(_scenes.Conditions(seed=options.seed), "long")
    headings = [
        "Tuner",
        "amplifier",
        "air",
        "settles in",
        "later changes",
        "ends at",
        "loss",
        "best fixed gain",
    ]
    print_row(headings, rule=True)
    for name, figures in TUNERS.items():
        tuners = [Tuner(amplifier_db, **figures) for amplifier_db in (0, 20)]
        sites = [(tuner, air) for tuner in tuners for air in AIR]
        with ThreadPoolExecutor(len(sites)) as pool:
            runs = list(pool.map(lambda site: adapt(site[0], AIR[site[1]], options, stand_in), sites))
        levels = {tuner: {gain: sensitivity_db(tuner, gain, train) for gain in GAINS_DB} for tuner in tuners}
        for (tuner, air), changes in zip(sites, runs, strict=True):
            best_gain_db, best_db = min(levels[tuner].items(), key=lambda item: item[1])
            gain_db = changes[-1][1]
            print_row(
                [
                    name,
                    f"{tuner.amplifier_db:g} dB",
                    air,
                    f"{changes[0][0]:.0f} s",
                    ", ".join(f"{gain:g} dB at {time_s:.0f} s" for time_s, gain in changes[1:]) or "none",
                    f"{gain_db:g} dB",
                    f"{levels[tuner][gain_db] - best_db:.2f} dB",
                    f"{best_gain_db:g} dB, for {best_db:.1f} dB",
                ]
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
