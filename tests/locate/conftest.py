"""Messages with exact times of arrival, worked out here from the standard and not by the transmitter."""

import numpy as np
import pytest
from gnuradio.uat import Message, adsb, uplink
from gnuradio.uat.locate import Place

START_NS = 1_780_000_000 * 10**9


class Air:
    """Each method gives a message whose `time_ns` is the true UTC of its arrival, plus noise."""

    home = Place(47.0, -122.0, 100.0)

    def __init__(self):
        self.rng = np.random.default_rng(978)

    def arrive(self, payload, second, mso, sender, receiver, late_ns=0.0, noise_ns=10.0):
        delay = sender.range_m(receiver) / 0.299792458 + late_ns + self.rng.normal(0, noise_ns)
        time_ns = START_NS + second * 10**9 + (6000 + 250 * mso) * 1000 + round(delay)
        return Message(payload, time_ns, "radio", noise_ns)

    def uplink(self, second, channel, station, receiver, late_ns=0.0, **header):
        """`receiver` may be a function of the seconds since the start."""
        slot = (channel + second) % 32
        if callable(receiver):
            receiver = receiver(second + 0.006 + 0.0055 * slot)
        payload = uplink.encode(uplink.Uplink(station.latitude, station.longitude, slot_id=slot, **header))
        return self.arrive(payload, second, 22 * slot, station, receiver, late_ns)

    def report(self, claim, mso, address=0xA00001, qualifier=0, payload_type=1, **state):
        state = {
            "altitude_ft": claim.height_m / 0.3048,
            "altitude_type": adsb.AltitudeType.GEOMETRIC,
            "nic": 8,
            "utc_coupled": True,
            **state,
        }
        if claim.latitude or claim.longitude:
            state |= {"latitude_deg": claim.latitude, "longitude_deg": claim.longitude}
        status = adsb.ModeStatus(transmit_mso=mso % 64)
        vector = adsb.StateVector(**state)
        return adsb.encode(adsb.Downlink(address, adsb.Qualifier(qualifier), payload_type, vector, status))

    def mso(self):
        return int(self.rng.integers(752, 3952))

    @staticmethod
    def counted(message, ppm=50.0, ppm_per_s=0.0, lost_ns=0):
        """As a receiver without UTC has it, whose first sample was 0.3 s before the start."""
        t = (message.time_ns - START_NS) / 1e9 + 0.3
        stream_ns = round(t * 1e9 + ppm * 1000 * t + ppm_per_s * 500 * t * t) - lost_ns
        return message._replace(time_ns=stream_ns, stream_ns=stream_ns, time_source="stream")

    @staticmethod
    def phase_error_ns(stamped, true):
        return (stamped.time_ns - true.time_ns + 500_000_000) % 10**9 - 500_000_000


@pytest.fixture
def air():
    return Air()
