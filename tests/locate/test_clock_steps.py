"""The lock and the verdicts outlast a step of the computer's clock."""

import pytest
from gnuradio.uat.locate import Clock, RangeValidator
from gnuradio.uat.outputs import Hub
from gnuradio.uat.outputs._location import Location

SECOND = 10**9


@pytest.mark.parametrize("step_s", [200 * 86400 + 0.4, -3600.3])
@pytest.mark.parametrize("source", ["samples", "feed", "block"])
def test_a_suspect_stays_suspect(air, source, step_s):
    station, true, claim = (air.home.moved(east, 5e3, 500) for east in (30e3, 20e3, 40e3))
    readings = [0, 0]
    hub = Hub(live=True, clocks=lambda: tuple(readings))
    clock, validator = Clock(air.home), RangeValidator(air.home)
    Location(hub, clock, validator).join()
    verdicts = []
    for second in range(12):
        error_ns = round((round(step_s) if source == "feed" else step_s) * SECOND) * (second >= 8)
        report = air.arrive(air.report(claim, 2000), second, 2000, true, air.home)
        for exact in (air.uplink(second, 0, station, air.home), report):
            readings[:] = exact.time_ns, exact.time_ns + error_ns
            message = exact._replace(time_ns=exact.time_ns + error_ns)
            if source != "feed":
                message = air.counted(exact)._replace(time_ns=message.time_ns, time_source="system")
            if source == "block":
                verdict = validator.check(clock.stamp(message)).verdict
            else:
                hub.write([message])
                hub.tick()
                verdict = next((target.range_check for target in hub.traffic.targets.values()), None)
        verdicts.append(verdict)
    assert verdicts[5:] == ["suspect"] * 7
    assert clock.status.trusted and clock.jumps == 0
