#!/usr/bin/python3
"""Follow a receiver at 150 kt by three ground stations' uplinks, and draw its track and the error."""

import _simulation
import numpy as np
from gnuradio import uat
from gnuradio.uat import pdu
from gnuradio.uat.locate import Place

scenario, picture = _simulation.begin("navigation", __doc__)
route = scenario.receiver().route
navigator = uat.navigator(route.at(0).altitude_ft, station_altitude_ft=1500)
fixes = [pdu.unpack(fix)[0] for fix in _simulation.receive(scenario, block=navigator, port="fixes")]

seconds = [_simulation.elapsed_ns(scenario, fix["rx_time"]) / 1e9 for fix in fixes]
start = route.at(0).place
found = np.array([start.offset_m(Place(fix["lat"], fix["lon"], start.height_m))[:2] for fix in fixes])
truth = np.array([start.offset_m(route.at(second).place)[:2] for second in seconds])
errors = np.hypot(*(found - truth).T)
print(f"{len(fixes)} fixes, {np.sqrt(np.mean(errors**2)):.1f} m RMS, and {max(errors):.1f} m at worst")

drawing, (plan, history) = _simulation.figure("Backup navigation", columns=2)
plan.plot(*truth.T, color="silver", label="true track")
plan.plot(*found.T, ".", label="fixes")
plan.set(xlabel="east (m)", ylabel="north (m)", aspect="equal")
history.plot(seconds, errors, ".", label="error")
history.plot(seconds, [fix["semi_major_m"] for fix in fixes], label="95 % bound, for stations within 500 ns")
history.set(xlabel="time (s)", ylabel="metres", ylim=(0, None))
_simulation.save(drawing, picture)
