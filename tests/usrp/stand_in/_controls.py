"""The settings that gr-uhd's source and sink share, as in usrp_block_impl.cc and multi_usrp.cpp."""

from types import SimpleNamespace

import numpy as np
from gnuradio import gr
from gnuradio.uhd import uhd_python as uhd

from ._signatures import like
from ._time import SECOND_NS, sleep_until, true_ns

_NMEA_LAG_NS = 200_000_000
_ITEMS = {"fc32": np.complex64, "sc16": (np.int16, 2)}


def pairs(arguments):
    text = arguments if isinstance(arguments, str) else arguments.to_string()
    return dict(item.strip().partition("=")[::2] for item in text.split(",") if item.strip())


@like(uhd.usrp_block)
class Controls(gr.sync_block):
    def __init__(self, usrps, direction, device_addr, stream_args):
        wanted = pairs(device_addr)
        clock_hz = wanted.pop("master_clock_rate", None)
        found = [usrp for usrp in usrps if wanted.items() <= pairs(usrp.address).items()]
        if not found:
            raise RuntimeError(
                f"LookupError: KeyError: No devices found for ----->\nDevice Address: {wanted}"
            )
        self.usrp, self.direction = found[0], direction
        if clock_hz:
            self.set_clock_rate(float(clock_hz))
        self.channels = [
            SimpleNamespace(gain_db=0, centre_hz=100e6, oscillator_hz=100e6)
            for _ in stream_args.channels or [0]
        ]
        ports = [_ITEMS[stream_args.cpu_format]] * len(self.channels)
        super().__init__(f"usrp_{direction}", *((None, ports) if direction == "rx" else (ports, None)))

    def channel(self, number):
        if number >= self.usrp.facts.channels:
            raise RuntimeError(f"LookupError: IndexError: multi_usrp: channel {number} out of range")
        return self.channels[number]

    def spec(self, ticks):
        return uhd.time_spec_t.from_ticks(ticks, self.usrp.tick_hz)

    def true_rate(self):
        return self.get_samp_rate() * self.usrp.pace

    def get_usrp_info(self, chan):
        return {"mboard_id": self.usrp.facts.name, "mboard_serial": self.usrp.serial}

    def set_samp_rate(self, rate):
        self.channel(len(self.channels) - 1)
        self.usrp.choose_clock({self.direction: rate})
        self.usrp.rates[self.direction] = self.usrp.tick_hz / self.usrp.nearest_ratio(rate)

    def get_samp_rate(self):
        return self.usrp.tick_hz / self.usrp.ratio(self.direction)

    def get_samp_rates(self):
        """The bindings cannot make a range of single values."""
        return SimpleNamespace(clip=lambda rate, _: self.usrp.tick_hz / self.usrp.nearest_ratio(rate))

    def get_clock_rate(self, mboard):
        return self.usrp.tick_hz

    def set_clock_rate(self, rate, mboard):
        if self.usrp.model == "B210":
            self.usrp.change_clock(tick_hz=rate, has_automatic_clock=False)

    def set_center_freq(self, chan, tune_request=None, freq=None):
        request, channel = tune_request or uhd.tune_request_t(freq), self.channel(chan)
        is_offset = request.rf_freq_policy == uhd.tune_request_t.POLICY_MANUAL
        channel.centre_hz = request.target_freq
        channel.oscillator_hz = request.rf_freq if is_offset else request.target_freq
        self.tag_now = True

    def get_center_freq(self, chan):
        return self.channel(chan).centre_hz

    def get_gain_range(self, chan):
        return uhd.meta_range_t(*self.usrp.facts.gains[self.direction])

    def get_gain_names(self, chan):
        return ["PGA" if self.usrp.model == "B210" else "PGA0"]

    def set_gain(self, gain, chan, name=None, direction=None):
        self.channel(chan).gain_db = self.get_gain_range(chan).clip(gain, True)

    def set_normalized_gain(self, norm_gain, chan):
        self.set_gain(norm_gain * self.get_gain_range(chan).stop(), chan)

    def get_gain(self, chan):
        return self.channel(chan).gain_db

    def get_antennas(self, chan):
        return self.usrp.facts.antennas[self.direction]

    def set_antenna(self, ant, chan):
        if ant not in self.get_antennas(chan) and (self.usrp.model, self.direction) != ("B210", "tx"):
            raise RuntimeError(f"ValueError: unknown antenna option: {ant}")
        self.channel(chan).antenna = ant

    def get_time_sources(self, mboard):
        return [name for name in self.usrp.facts.time_sources if self._offers(name)]

    def get_clock_sources(self, mboard):
        return list(filter(self._offers, ["internal", "external", "gpsdo"]))

    def _offers(self, source):
        return source != "gpsdo" or self.usrp.gpsdo or self.usrp.model != "N210"

    def set_time_source(self, source, mboard):
        if source not in self.get_time_sources(mboard) or (source == "gpsdo" and not self.usrp.gpsdo):
            raise RuntimeError(f"LookupError: KeyError: update_time_source: unknown source: {source}")
        self.usrp.time_source = source

    def set_clock_source(self, source, mboard):
        self.usrp.change_clock(clock_source=source)
        if self.usrp.model == "X310" and source != "internal" and not self.usrp.is_locked:
            raise RuntimeError(f"RuntimeError: Reference Clock PLL failed to lock to {source} source.")

    def get_mboard_sensor_names(self, mboard):
        return ["ref_locked", *["gps_locked", "gps_time", "gps_gpgga", "gps_gprmc"] * self.usrp.gpsdo]

    def get_mboard_sensor(self, name, mboard):
        if name not in self.get_mboard_sensor_names(mboard):
            raise RuntimeError(f"LookupError: Path not found in tree: /mboards/0/sensors/{name}")
        if name.startswith("gps") and not self.usrp.gpsdo_answers:
            raise RuntimeError("ValueError: locked(): unable to determine GPS lock status")
        if name == "gps_time":  # gps_ctrl.cpp waits for the next sentence
            second = (true_ns() - _NMEA_LAG_NS) // SECOND_NS + 1
            sleep_until(second * SECOND_NS + _NMEA_LAG_NS)
            return uhd.sensor_value_t(name, second, "seconds", "%d")
        state = {"ref_locked": self.usrp.is_locked, "gps_locked": self.usrp.has_fix}[name]
        return uhd.sensor_value_t(name, state, "locked", "unlocked")

    def get_time_now(self, mboard):
        return self.spec(self.usrp.ticks_at(self.usrp.command(is_read=True)))

    def get_time_last_pps(self, mboard):
        self.usrp.command(is_read=True)
        return self.spec(self.usrp.ticks_at_last_pulse())

    def set_time_now(self, time_spec, mboard):
        self.usrp.set_counter(time_spec.to_ticks(self.usrp.tick_hz), self.usrp.command())

    def set_time_next_pps(self, time_spec):
        pulse_ns = (self.usrp.command() // SECOND_NS + 1) * SECOND_NS
        if self.usrp.has_pulse:
            self.usrp.set_counter(time_spec.to_ticks(self.usrp.tick_hz), pulse_ns)

    def set_command_time(self, time_spec, mboard):
        self.usrp.command_ticks = time_spec.to_ticks(self.usrp.tick_hz)

    def clear_command_time(self, mboard):
        self.usrp.command_ticks = None

    def get_gpio_banks(self, mboard):
        return list(self.usrp.facts.gpio)

    def set_gpio_attr(self, bank, attr, value, mask, mboard):
        self.usrp.set_gpio(bank, attr, value, mask)
