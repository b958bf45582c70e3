"""The figures of docs/airspace.md.

./run python3 benchmarks/airspace.py standard
./run python3 benchmarks/airspace.py speed
./run python3 benchmarks/airspace.py receivers --dump978 PATH --picture docs/images/airspace.png
"""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from _receivers import add_options, print_row
from gnuradio.uat.airspace import SampleReceiver, load_airspace, simulate
from gnuradio.uat.airspace._capacity import find_capacity
from gnuradio.uat.airspace._minimum import MinimumReceiver
from gnuradio.uat.airspace._report import compare, interval_plot
from gnuradio.uat.airspace._requirements import REQUIRED_NM
from gnuradio.uat.airspace._tables import capacity_text, range_text
from gnuradio.uat.bench._plots import draw

WHAT_IF_S = 60
SAMPLES_S = 10
SITES = [("la2020", "a3-high"), ("la2020", "a1-fl150"), ("la2020", "ground"), ("ce2015", "a3-high")]


def with_sites(airspace, **changes):
    return replace(airspace, sites=tuple(replace(site, **changes) for site in airspace.sites))


def on_the_ground(airspace):
    return replace(airspace, sites=tuple(site for site in airspace.sites if not site.equipment_class))


def what_ifs(la, europe):
    """Each changes one assumption, or a few, to show which makes a range miss the published one."""
    for airspace in (la, europe):
        yield "normal spread", replace(airspace, azimuth_spread="normal")
        yield "empty sky", replace(on_the_ground(airspace), groups=(), link16=())
        better = with_sites(on_the_ground(airspace), sensitivity_dbm=-98)
        yield "-98 dBm, normal spread", replace(better, azimuth_spread="normal")
    yield "no DME", with_sites(europe, dme=())


def print_ranges(title, airspace):
    """A range that misses the published one is in bold."""
    print(f"\n{title}\n")
    print_row(["Receiver", *REQUIRED_NM], rule=True)
    for result in simulate(airspace):
        missed = [name for name in result.published_nm if compare(result, name).verdict == "fail"]
        cells = (
            ("**{}**" if name in missed else "{}").format(range_text(result, name)) for name in REQUIRED_NM
        )
        print_row([f"`{result.site.name}`", *cells])


def standard(args):
    airspaces = [load_airspace(name) for name in ("la2020", "ce2015", "low-density", "tisb-hotspot")]
    airspaces = [replace(each, seed=args.seed) for each in airspaces]
    for airspace in airspaces:
        print_ranges(airspace.name, airspace)
    for title, airspace in what_ifs(*airspaces[:2]):
        print_ranges(f"{airspace.name}, {title}", replace(airspace, duration_s=WHAT_IF_S))


def speed(_):
    """The memory is that of the largest process."""
    print_row(["Options", "CPU", "Elapsed", "Memory"], rule=True)
    with tempfile.TemporaryDirectory() as directory:
        for options in (
            "--report out",
            *(f"--receiver a3-high --jobs 1 --scale {scale}" for scale in (1, 2, 4, 8)),
            "--duration 30 --format CS16H --output out/la.sigmf-data",
            "--duration 30 --format CS16H --stdout --sample-rate 8M",
        ):
            began, command = time.monotonic(), ["uat_airspace.py", "la2020", *options.split()]
            process = subprocess.Popen(
                command, cwd=directory, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"{shlex.join(command)} failed")
            times_s = usage.ru_utime + usage.ru_stime, time.monotonic() - began
            print_row([f"`{options}`", *(f"{each:.0f} s" for each in times_s), f"{usage.ru_maxrss >> 10} MB"])


def receivers(args):
    decoders = [MinimumReceiver(), SampleReceiver()]
    if args.dump978:
        decoders.insert(
            1, SampleReceiver(f"{shlex.quote(args.dump978)} --file {{}} --format CF32H --raw-stdout")
        )
    print_row(["Airspace", "Receiver", "Decoder", *REQUIRED_NM, "Capacity"], rule=True)
    plots = []
    for name, site in SITES:
        airspace = load_airspace(name)
        airspace = replace(airspace, sites=(airspace.site(site),), duration_s=SAMPLES_S, seed=args.seed)
        curves = {}
        for decoder in decoders:
            (result,), capacity = simulate(airspace, decoder), "-"
            if result.site.equipment_class:
                capacity = capacity_text(find_capacity(airspace, result, partial(simulate, decoder=decoder)))
            ranges = (str(result.range_nm.get(sender, "-")) for sender in REQUIRED_NM)
            print_row([f"`{name}`", f"`{site}`", decoder.name, *ranges, capacity])
            curves[decoder.name] = result.interval_s["A3"]
        plots.append(interval_plot(result.site, f"From class A3 to {site} in {name}", curves))
    if args.picture:
        args.picture.write_bytes(draw(plots[:1]))


def main():
    parts = {part.__name__: part for part in (standard, speed, receivers)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--picture", type=Path, metavar="FILE", help="draw the first receiver's intervals")
    add_options(parser, background=False)
    parser.set_defaults(seed=0)
    args = parser.parse_args()
    parts[args.part](args)


if __name__ == "__main__":
    main()
