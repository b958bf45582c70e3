#!/usr/bin/python3
"""Measure the figures of docs/location.md.

    ./run python3 benchmarks/location.py [PART ...]

Everything but the crowd of `ranging` and the feeds of `throughput` goes from samples through the receiver.
"""

import argparse
import contextlib
import json
import math
import os
import random
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from gnuradio.uat import Message, _phy, adsb, recordings, simulation
from gnuradio.uat._grid import mso_time_ns
from gnuradio.uat.formats import raw
from gnuradio.uat.locate import Place, RangeValidator

ROOT = Path(__file__).resolve().parent.parent
SECOND_NS = 10**9
CENTRE = Place(39, -98, 450)
RATES = (2_000_000, 2_083_334, 2_400_000, 2_560_000, 3_200_000, 4_166_667, 6_000_000, 10_000_000, 20_000_000)


def rms(values):
    return math.sqrt(np.mean(np.square(values)))


def command(name, *arguments):
    return [sys.executable, str(ROOT / "apps" / name), *map(str, arguments)]


def output(name, *arguments):
    return subprocess.run(command(name, *arguments), capture_output=True, check=True, text=True).stdout


def position(place):
    return "--lat", place.latitude, "--lon", place.longitude, "--alt", f"{place.height_m:.2f}m"


class Simulation:
    """One of the examples' scenarios, with a worse noise figure if wanted, through the commands."""

    def __init__(self, name, directory, noise_figure_db=5):
        text = (ROOT / "examples" / "scenarios" / f"{name}.toml").read_text()
        text = text.replace("[[receiver]]", f"[[receiver]]\nnoise_figure_db = {noise_figure_db}")
        self.scenario = simulation.parse_scenario(text)
        self._path, self._samples = directory / "scenario.toml", directory / "samples.cu8"
        self._path.write_text(text)

    def receive(self, site, *options):
        output("uat_tx.py", self._path, "--receiver", site.name, "--output", self._samples)
        return output("uat_rx.py", "--file", self._samples, "--format", "CU8", *options)

    def error_m(self, route, fix):
        true = route.at(fix["time"] - self.scenario.start_ns % SECOND_NS / 1e9).place
        return true.range_m(Place(fix["lat"], fix["lon"], true.height_m))


def timing_errors(length, ebn0_db, rate, form, count):
    """Errors and stated errors of bursts with random payloads, phases, carriers and bit rates."""
    dice = random.Random(f"{length} {ebn0_db} {rate} {form}")
    level_dbm = -174 + 5 + 10 * math.log10(_phy.BIT_RATE) + ebn0_db
    spacing_ns = 5e6 if length == 432 else 1e6
    tolerance_ppm = 2 if length == 432 else 20
    sent = {}
    for index in range(count):
        payload = bytes([0 if length == 18 else 8]) + dice.randbytes(length - 1)
        time_ns = 20e6 + index * spacing_ns + dice.uniform(0, 1e5)
        carrier_hz, ppm = dice.uniform(-20e3, 20e3), dice.uniform(-tolerance_ppm, tolerance_ppm)
        sent[payload] = simulation.Arrival(payload, time_ns, level_dbm, carrier_hz, bit_rate_error_ppm=ppm)
    receiver, messages = _phy.Receiver(rate, form), []
    for samples in simulation.Channel(rate, full_scale_dbm=-78, seed=dice.getrandbits(32)).render(
        sent.values()
    ):
        messages += receiver.push(recordings.encode_samples(samples, form))
    messages += receiver.finish()
    return [m.time_ns - sent[m.payload].time_ns for m in messages], [m.time_error_ns for m in messages]


def receipt(_):
    print("Time of receipt at 2.08 MS/s, CU8: RMS error (and as stated), ns")
    for kind, length in (("basic", 18), ("long", 34), ("uplink", 432)):
        results = {level: timing_errors(length, level, RATES[1], "CU8", 500) for level in (5, 10, 20)}
        print(f"  {kind:7}", *(f"{db:3} dB {rms(e):4.1f} ({rms(s):4.1f})" for db, (e, s) in results.items()))
    print("Bias of long messages at 20 dB, ns")
    for rate in RATES:
        errors = {form: timing_errors(34, 20, rate, form, 200)[0] for form in recordings.FORMATS}
        print(f"  {rate / 1e6:5.2f} MS/s", *(f" {form} {np.mean(e):+4.1f}" for form, e in errors.items()))


def clock(directory):
    for noise_figure_db in (5, 20):
        simulation = Simulation("clock", directory, noise_figure_db)
        scenario, site = simulation.scenario, simulation.scenario.receiver()
        truth = np.array([a.time_ns + scenario.start_ns % SECOND_NS for a in simulation.arrivals(scenario)])
        lines = simulation.receive(site, "--raw-stdout", *position(site.route.at(0).place)).splitlines()
        locked = [m.time_ns for m in map(raw.parse_line, lines) if m.time_source == "uplink"]
        errors = [min(abs(truth - time_ns)) for time_ns in locked]
        print(
            f"Clock at 50 ppm, noise figure {noise_figure_db} dB: {rms(errors):.0f} ns RMS, "
            f"{max(errors):.0f} ns at worst, in {len(errors)} messages"
        )


def ranging(directory):
    simulation = Simulation("range_validation", directory)
    site = simulation.scenario.receiver()
    simulation.receive(site, "--json-dir", directory, *position(site.route.at(0).place))
    targets = json.loads((directory / "aircraft.json").read_text())["aircraft"]
    print(
        "Verdicts from samples:",
        *sorted(f"{t['flight']} {t.get('range_check', 'unchecked')};" for t in targets),
    )
    for name, span_ns in (("±500 ns", (-500, 500)), ("Appendix J's worst", (-1600, 2532))):
        dice = random.Random(name)
        honest = [first_suspicion(dice, span_ns, 0) for _ in range(5000)]
        lying = Counter(first_suspicion(dice, span_ns, dice.choice((-1852, 1852))) for _ in range(1000))
        print(
            f"Transmitters within {name}: {sum(map(bool, honest))} of {len(honest)} honest targets suspect; "
            f"of 1000 that are 1 NM out, {lying.pop(None, 0)} missed, the rest caught by message {max(lying)}"
        )


def first_suspicion(dice, span_ns, lie_m):
    """Which of a target's 25 messages with an MSO first makes it suspect, if any does.

    Its timing error is at one end of the span. Its position is good to 30 m, the receiver's clock to 100 ns.
    """
    validator, late_ns = RangeValidator(CENTRE), dice.choice(span_ns)
    claim = CENTRE.moved(dice.uniform(-2e5, 2e5), dice.uniform(-2e5, 2e5), dice.uniform(100, 5000))
    state = adsb.StateVector(
        claim.latitude, claim.longitude, claim.height_m / 0.3048, nic=8, utc_coupled=True
    )
    delay_ns = CENTRE.delay_ns(claim) + late_ns
    for count in range(1, 26):
        mso = dice.randrange(752, 3952)
        downlink = adsb.Downlink(1, state_vector=state, mode_status=adsb.ModeStatus(transmit_mso=mso % 64))
        error_ns = (lie_m + dice.gauss(0, 30)) / 0.2998 + dice.gauss(0, 100)
        time_ns = 4 * count * SECOND_NS + mso_time_ns(mso) + round(delay_ns + error_ns)
        if validator.check(Message(bytes(34), time_ns, "radio"), downlink).verdict == "suspect":
            return count
    return None


def site_argument(source, place):
    return f"{source}@{place.latitude},{place.longitude},{place.height_m:.2f}m"


def multilateration(directory):
    for noise_figure_db in (5, 20):
        simulation, arguments = Simulation("multilateration", directory, noise_figure_db), []
        for site in simulation.scenario.receivers:
            place, log = site.route.at(0).place, directory / f"{site.name}.log"
            log.write_text(simulation.receive(site, "--raw-stdout", *position(place)))
            arguments.append(site_argument(log, place))
        routes = {f"{each.installation.address:06x}": each.route for each in simulation.scenario.aircraft}
        fixes = map(json.loads, output("uat_mlat.py", *arguments).splitlines())
        errors = [simulation.error_m(routes[fix["address"]], fix) for fix in fixes]
        print(
            f"Multilateration, noise figure {noise_figure_db} dB: {rms(errors):.1f} m RMS, "
            f"{max(errors):.1f} m at worst, in {len(errors)} fixes"
        )


def navigation(directory):
    for noise_figure_db in (5, 20):
        simulation = Simulation("navigation", directory, noise_figure_db)
        site = simulation.scenario.receiver()
        lines = simulation.receive(
            site, "--navigate", "--alt", "6500ft", "--station-alt", "1500ft", "--fix-stdout"
        )
        errors = [simulation.error_m(site.route, json.loads(line)) for line in lines.splitlines()]
        print(
            f"Navigation at 150 kt, noise figure {noise_figure_db} dB: {rms(errors):.1f} m RMS, "
            f"{max(errors):.1f} m at worst, in {len(errors)} fixes"
        )


def busy_feeds(places, seconds, aircraft, hearers):
    """For each site, the lines of each tenth of a second. Each aircraft is heard by that many sites."""
    dice, feeds = random.Random(1), [defaultdict(list) for _ in places]
    for address in range(aircraft):
        true = CENTRE.moved(dice.uniform(-3e4, 3e4), dice.uniform(-3e4, 3e4), dice.uniform(500, 4000))
        state = adsb.StateVector(
            true.latitude, true.longitude, true.height_m / 0.3048, nic=8, utc_coupled=True
        )
        payload = adsb.encode(adsb.Downlink(address, payload_type=address % 2, state_vector=state))
        for hearer in range(hearers):
            site = (address + hearer * len(places) // hearers) % len(places)
            delay_ns = true.delay_ns(places[site])
            for second in range(seconds):
                time_ns = (1_780_000_000 + second) * SECOND_NS + address * SECOND_NS // aircraft
                time_ns += round(delay_ns + dice.gauss(0, 20))
                message = Message(payload, time_ns, "radio", 20.0, level_dbfs=-20.0)
                feeds[site][10 * second + 10 * address // aircraft].append(raw.format_line(message))
    return [["".join(feed[tenth]).encode() for tenth in sorted(feed)] for feed in feeds]


def throughput(directory):
    for hearers in (10, 4, 3):
        load(directory, 20_000 // hearers, hearers)


def load(directory, aircraft, hearers, seconds=20):
    turns = [2 * math.pi * index / 10 for index in range(10)]
    places = [CENTRE.moved(5e4 * math.sin(turn), 5e4 * math.cos(turn)) for turn in turns]
    feeds, path = busy_feeds(places, seconds, aircraft, hearers), directory / "fixes.json"
    with contextlib.ExitStack() as stack:
        servers = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in places]
        sites = [
            site_argument(f"127.0.0.1:{s.getsockname()[1]}", p) for s, p in zip(servers, places, strict=True)
        ]
        fixes = stack.enter_context(path.open("wb"))
        process = subprocess.Popen(command("uat_mlat.py", *sites), stdout=fixes, stderr=subprocess.DEVNULL)
        connections = [stack.enter_context(server.accept()[0]) for server in servers]
        start = time.monotonic()
        for tenth, pieces in enumerate(zip(*feeds, strict=True)):
            time.sleep(max(start + tenth / 10 - time.monotonic(), 0))
            for connection, piece in zip(connections, pieces, strict=True):
                connection.sendall(piece)
        time.sleep(3)  # two are spent waiting for the sites that did not hear it
        count = path.read_bytes().count(b"\n")
        process.terminate()
        usage = os.wait4(process.pid, 0)[2]
    print(
        f"Ten feeds of 2,000 messages a second for {seconds} s, each heard by {hearers}: "
        f"{count} of {aircraft * seconds} fixes within 3 s of the last, "
        f"with {(usage.ru_utime + usage.ru_stime) / seconds:.0%} of a core"
    )


def main():
    parts = {
        part.__name__: part for part in (receipt, clock, ranging, multilateration, navigation, throughput)
    }
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    chosen = parser.parse_args().parts or parts
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    for name in chosen:
        with tempfile.TemporaryDirectory() as directory:
            parts[name](Path(directory))


if __name__ == "__main__":
    main()
