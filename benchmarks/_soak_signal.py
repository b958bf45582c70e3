"""Hours of signal for the soak, in which aircraft and weather keep coming and going."""

import random
from datetime import timedelta

import numpy as np
from gnuradio.uat import _phy, recordings, simulation

LATITUDE, LONGITUDE, ALTITUDE_FT = 39.0, -98.0, 1500
ACT_S = 300
"""Every aircraft and every report is replaced this often."""

_RATE = 2_083_334
_CLOCK_PPM = 7
_NOISE, _AMPLITUDE = 0.02, 0.3
_MARGIN = 24  # samples on either side of a burst, for its ramps
_BURST_BITS = {18: 276, 34: 420, 432: 4452}
_STATIONS = [(39.3, -98.0), (38.8, -98.4), (38.8, -97.6)]


def bursts(start, seconds):
    """Yield (payload, nanoseconds since `start`). One that would overlap the one before is left out."""
    free_ns = 0
    for offset_s in range(0, seconds, ACT_S):
        text = _act(offset_s // ACT_S, start + timedelta(seconds=offset_s), min(ACT_S, seconds - offset_s))
        for arrival in simulation.arrivals(simulation.parse_scenario(text)):
            time_ns = offset_s * 10**9 + round(arrival.time_ns)
            if time_ns >= free_ns:
                free_ns = time_ns + 1000 * (_BURST_BITS[len(arrival.payload)] + 2 * _MARGIN)
                yield arrival.payload, time_ns


class Air:
    """Writes CU8 samples. One second of noise serves throughout, since making it is what takes the time."""

    def __init__(self, write):
        self._write, self._written = write, 0
        self._noise = np.random.default_rng(1).normal(0, _NOISE, 2 * _RATE).astype("f4").view(np.complex64)
        self._quiet = memoryview(recordings.encode_samples(self._noise, "CU8"))

    def send(self, payload, time_ns):
        position = time_ns * 1e-9 * _RATE * (1 + _CLOCK_PPM * 1e-6)
        self.idle(int(position) - _MARGIN - self._written)
        first = self._written % (_RATE // 2)
        samples = self._noise[first : first + 2 * (_BURST_BITS[len(payload)] + _MARGIN)].copy()
        frame = _phy.encode(payload)
        _phy.add_burst(
            samples,
            _phy.interleave(frame) if len(payload) == 432 else frame,
            sample_rate=_RATE,
            position=position - self._written,
            amplitude=_AMPLITUDE,
            carrier_offset_hz=-978 * _CLOCK_PPM,
            bit_rate_error_ppm=-_CLOCK_PPM,
        )
        self._write(recordings.encode_samples(samples, "CU8"))
        self._written += len(samples)

    def idle(self, count=_RATE // 10):
        while count > 0:
            first = self._written % _RATE
            size = min(count, _RATE - first)
            self._write(self._quiet[2 * first : 2 * (first + size)])
            self._written += size
            count -= size


def _act(number, start, seconds):
    dice = random.Random(number)

    def somewhere():
        north, east = dice.uniform(-0.5, 0.5), dice.uniform(-0.5, 0.5)
        return [f"latitude = {LATITUDE + north}", f"longitude = {LONGITUDE + east}"]

    lines = ["version = 1", f"start = {start:%FT%TZ}", f"duration_s = {seconds}", f"seed = {number}"]
    lines += ["[[receiver]]", f"latitude = {LATITUDE}", f"longitude = {LONGITUDE}"]
    lines += [f"altitude_ft = {ALTITUDE_FT}"]
    for index, (latitude, longitude) in enumerate(_STATIONS):
        airports = (f"K{dice.randrange(1000):03}" for _ in range(20))
        reports = [f"METAR {name} {start:%d%H%M}Z 27008KT 10SM CLR 01/M05 A3012" for name in airports]
        lines += ["[[station]]", f'name = "s{index}"', f"latitude = {latitude}", f"longitude = {longitude}"]
        lines += [f"altitude_ft = {ALTITUDE_FT}", f"channels = [{1 + index}]", f"site_id = {1 + index}"]
        lines += ["repeat_s = 60", f"text = {reports}"]
    lines += ["[[station.tfr]]", f"number = {number}", f"end = {start + timedelta(minutes=30):%FT%TZ}"]
    lines += [*somewhere(), "[[station.rain]]", *somewhere()]
    for index in range(8):
        lines += ["[[aircraft]]", f'address = "{0xF00001 + 8 * number + index:06X}"', *somewhere()]
        lines += [f"altitude_ft = {3000 + 1000 * index}", "speed_kt = 120", f"track_deg = {45 * index}"]
        lines += ['relay = "s0"'] if index == 0 else [f'call_sign = "SOAK{index}"']
    return "\n".join(lines)
