#!/usr/bin/python3
"""Draw the error in the time of receipt against signal strength, beside the receiver's own estimate of it."""

import _simulation
import numpy as np

scenario, picture = _simulation.begin("time_of_receipt", __doc__)
received = list(_simulation.with_true_times(scenario, _simulation.receive(scenario)))
ebn0_db = np.array([message.ebn0_db for message, _ in received])
errors = np.array([message.time_ns - true_ns for message, true_ns in received])
stated = np.array([message.time_error_ns for message, _ in received])

for level in (10, 20):
    near = errors[abs(ebn0_db - level) < 2]
    print(f"Eb/N0 {level} ± 2 dB: {np.sqrt(np.mean(near**2)):.1f} ns RMS in {len(near)} messages")

drawing, axes = _simulation.figure("Time of receipt")
axes.plot(ebn0_db, errors, ".", markersize=3, label="each message")
axes.plot([*ebn0_db, *ebn0_db], [*stated, *-stated], "k.", markersize=1, label="± its stated error")
axes.set(xlabel="Eb/N0 (dB)", ylabel="error (ns)")
_simulation.save(drawing, picture)
