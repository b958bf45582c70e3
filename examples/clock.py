#!/usr/bin/python3
"""Lock a crystal that is 50 ppm fast to one ground station, and draw each message's error from UTC."""

import _simulation
import numpy as np
from gnuradio import uat
from gnuradio.uat.geodesy import FOOT_M

scenario, picture = _simulation.begin("clock", __doc__)
home = scenario.receiver().route.at(0).place
clock = uat.uplink_clock(home.latitude, home.longitude, home.height_m / FOOT_M)
received = _simulation.with_true_times(scenario, _simulation.receive(scenario, block=clock))
locked = [(message, true_ns) for message, true_ns in received if message.time_source == "uplink"]

seconds = np.array([true_ns / 1e9 for _, true_ns in locked])
errors = np.array([_simulation.elapsed_ns(scenario, m.time_ns) - true_ns for m, true_ns in locked])
stated = np.array([message.time_error_ns for message, _ in locked])
print(f"Locked after {seconds[0]:.1f} s, to a crystal at {clock.status().sample_clock_ppm:+.3f} ppm")
print(f"UTC to {np.sqrt(np.mean(errors**2)):.0f} ns RMS, and {max(abs(errors)):.0f} ns at worst")

drawing, axes = _simulation.figure("A 50 ppm clock locked to uplinks")
axes.fill_between(seconds, -stated, stated, alpha=0.2, label="stated error")
axes.plot(seconds, errors, ".", label="each message")
axes.set(xlabel="time (s)", ylabel="error from UTC (ns)", xlim=(0, scenario.duration_s))
_simulation.save(drawing, picture)
