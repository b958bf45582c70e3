#!/usr/bin/python3
"""Check the ranges of honest and lying aircraft, and draw each one's error and verdict."""

from collections import defaultdict

import _simulation
from gnuradio import uat
from gnuradio.uat import adsb, pdu
from gnuradio.uat.geodesy import FOOT_M, NAUTICAL_MILE_M

MARKS = {"confirmed": "go", "suspect": "rX", "unchecked": "k."}

scenario, picture = _simulation.begin("range_validation", __doc__)
home = scenario.receiver().route.at(0).place
validator = uat.range_validator(home.latitude, home.longitude, home.height_m / FOOT_M)

verdicts, measured = {}, defaultdict(list)
for meta, payload in map(pdu.unpack, _simulation.receive(scenario, block=validator)):
    if "range_check" in meta:
        address = adsb.decode(payload).address
        verdicts[address] = meta["range_check"]
        if "range_m" in meta:
            error_nm = meta["range_error_m"] / NAUTICAL_MILE_M
            measured[address].append((meta["stream_ns"] / 1e9, error_nm, meta["range_check"]))

drawing, axes = _simulation.figure("Range validation")
for aircraft in scenario.aircraft:
    address, name = aircraft.installation.address, aircraft.settings["call_sign"]
    print(f"{name:9} {verdicts[address]}")
    if measured[address]:
        seconds, errors, _ = zip(*measured[address], strict=True)
        axes.plot(seconds, errors, color="silver")
        axes.annotate(name, (seconds[-1], errors[-1]), (0, 8), textcoords="offset points", ha="right")
for verdict, mark in MARKS.items():
    points = [point[:2] for track in measured.values() for point in track if point[2] == verdict]
    axes.plot(*zip(*points, strict=True), mark, label=verdict)
axes.set(xlabel="time (s)", ylabel="measured less reported range (NM)", ymargin=0.1)
_simulation.save(drawing, picture)
