#!/usr/bin/python3
"""Place three aircraft from four cheap receivers' samples, and draw the fixes and their errors."""

import _simulation
import numpy as np
from gnuradio import uat
from gnuradio.uat import pdu
from gnuradio.uat.geodesy import FOOT_M
from gnuradio.uat.locate import Multilaterator, Place, Site
from matplotlib.patches import Ellipse

scenario, picture = _simulation.begin("multilateration", __doc__)
sites = [Site(receiver.name, receiver.route.at(0).place) for receiver in scenario.receivers]
solver = Multilaterator(sites)
for index, (name, place) in enumerate(sites):
    clock = uat.uplink_clock(place.latitude, place.longitude, place.height_m / FOOT_M)
    for received in _simulation.receive(scenario, name, clock):
        solver.add(index, pdu.to_message(received), now_ns=0)
fixes = solver.fixes()


def kilometres(places):
    return np.array([Place(39, -98).offset_m(place)[:2] for place in places]).T / 1000


drawing, (plan, close) = _simulation.figure("Multilateration", columns=2)
plan.plot(*kilometres(site.place for site in sites), "k^", label="receivers")
for number, aircraft in enumerate(scenario.aircraft):
    name, colour = aircraft.settings["call_sign"], f"C{number}"
    own = [fix for fix in fixes if fix.downlink.address == aircraft.installation.address]
    truth = [aircraft.route.at(_simulation.elapsed_ns(scenario, fix.time_ns) / 1e9).place for fix in own]
    errors = np.array([true.offset_m(fix.place)[:2] for true, fix in zip(truth, own, strict=True)])
    print(f"{name:7} {len(own)} fixes, {np.sqrt(np.mean(np.sum(errors**2, axis=1))):.1f} m RMS")

    plan.plot(*kilometres(fix.place for fix in own), ".", color=colour, label=name)
    if own[-1].reported_distance_m and own[-1].reported_distance_m > 1000:
        states = [fix.downlink.state_vector for fix in own]
        reported = kilometres(Place(state.latitude_deg, state.longitude_deg) for state in states)
        plan.plot(*reported, ":", color=colour, label=f"{name}, as it reports")
    major, minor, bearing = own[-1].ellipse
    close.plot(*errors.T, ".", color=colour, label=f"{name}, and its 95 % ellipse")
    close.add_patch(Ellipse((0, 0), 2 * minor, 2 * major, angle=-bearing, fill=False, color=colour))
plan.set(xlabel="east (km)", ylabel="north (km)", aspect="equal")
close.set(xlabel="error east (m)", ylabel="error north (m)", aspect="equal")
_simulation.save(drawing, picture)
