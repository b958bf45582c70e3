"""One radio: its clocks, its queue of commands, its pins, and what reaches its receivers."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np
from gnuradio.uat import _phy

from ._air import CHANNEL_HZ, Record
from ._models import MODELS
from ._time import SECOND_NS, sleep_until, true_ns

_AD9361_FASTEST_HZ = 61.44e6
_NOISE = np.random.default_rng(0).normal(0, 0.5**0.5, 1 << 21).astype(np.float32).view(np.complex64)


@dataclass(eq=False)
class Usrp:
    """Tests may change the fields while it runs."""

    model: str = "B210"
    serial: str = "3101"
    gpsdo: bool = False
    has_fix: bool = True
    gpsdo_answers: bool = True
    external_pulse: bool = False
    external_reference: bool = False
    ppm: float = 2
    """The error of its own oscillator."""
    analog_delay_ns: int = 100
    """Each way, besides that of the digital filters."""
    leak_dbfs: float = -40
    """Of the transmitter's oscillator while it sends."""
    cable_db: float | None = None
    """The loss from each transmitter to the receiver of the same channel."""
    cable_to: str | None = None
    """The serial of the radio at the cable's far end, if that is another."""
    air: tuple = ()
    """Beacons. The top antenna is on channel 0 and the bottom one on 1, unless there is a switch."""
    switch_pin: int | None = None
    """While it is high, channel 0 has the bottom antenna."""
    grace_s: float = 0
    """How late a burst or a command may be without harm. Samples are held back for as long."""
    transport_s: float = 0
    """How long samples take from the computer to the radio."""
    stalls: int = 0
    """How many of the next bursts break off."""
    overrun: tuple | None = None
    """How many seconds into a stream samples are lost, and for how long."""
    unplugged_after_s: float = math.inf
    """Of samples."""

    def __post_init__(self):
        self.facts, self.record, self.neighbours = MODELS[self.model], Record(), (self,)
        self.address = f"type={self.facts.type},name=,serial={self.serial},product={self.model}"
        self.tick_hz, self.has_automatic_clock = self.facts.master_clock_hz, self.model == "B210"
        self.rates, self.streamers = {}, {}
        is_disciplined = self.gpsdo and self.model == "N210"  # usrp2_impl.cpp chooses a GPSDO unasked
        self.clock_source = self.time_source = "gpsdo" if is_disciplined else "internal"
        self.command_ticks = None
        self.emissions = deque()
        self.open_until_ns = None
        self._counts = [(true_ns(), 0, self._true_tick_hz())]
        self._last_pulse_ns = self._counts[0][0]
        self._commands = deque([0], maxlen=self.facts.queue + 1)
        self._gpio = {}
        self._rng = np.random.default_rng(1)

    # The oscillator and the counter

    @property
    def is_locked(self):
        return {"gpsdo": self.gpsdo, "external": self.external_reference}.get(self.clock_source, False)

    @property
    def pace(self):
        return 1 if self.is_locked else 1 + self.ppm / 1e6

    def _true_tick_hz(self):
        return self.tick_hz * self.pace

    def ticks_at(self, time_ns, before_setting=False):
        counts = [each for each in self._counts if each[0] <= time_ns - before_setting] or self._counts
        since_ns, ticks, hz = counts[-1]
        return ticks + round((time_ns - since_ns) * hz / 1e9)

    def time_at(self, ticks):
        now_ns = true_ns()
        return now_ns + round((ticks - self.ticks_at(now_ns)) / self._true_tick_hz() * 1e9)

    def set_counter(self, ticks, time_ns):
        self._counts = [
            *(each for each in self._counts if each[0] < time_ns),
            (time_ns, ticks, self._true_tick_hz()),
        ]

    def change_clock(self, **fields):
        """The counter goes on from where it is, whatever its ticks now mean (time_core_3000.cpp)."""
        now_ns = true_ns()
        ticks = self.ticks_at(now_ns)
        vars(self).update(fields)
        self.set_counter(ticks, now_ns)

    @property
    def has_pulse(self):
        return {"gpsdo": self.gpsdo, "external": self.external_pulse}.get(self.time_source, False)

    def ticks_at_last_pulse(self):
        if self.has_pulse:
            self._last_pulse_ns = true_ns() // SECOND_NS * SECOND_NS
        return self.ticks_at(self._last_pulse_ns, before_setting=self.model == "N210")  # time_64bit.v

    # Rates

    def choose_clock(self, wanted=None, channels=None):
        """b200_io_impl.cpp's set_auto_tick_rate, and ad936x_manager.cpp."""
        rates = [round(rate) for rate in (self.rates | (wanted or {})).values()]
        if not (self.has_automatic_clock and rates):
            return
        base, channels = math.lcm(*rates), channels or max([1, *self.streamers.values()])
        if base <= _AD9361_FASTEST_HZ / channels:
            multiple = 1 << int(math.log2(_AD9361_FASTEST_HZ / channels / base))
            self.change_clock(tick_hz=float(base * (1 if multiple == 2 else multiple)))

    def nearest_ratio(self, rate):
        if self.model == "X310":  # ddc_block_control.cpp rounds the ratio, and the others the rate
            return min(self.facts.ratios, key=lambda ratio: abs(ratio - self.tick_hz / rate))
        return min(self.facts.ratios, key=lambda ratio: abs(self.tick_hz / ratio - rate))

    def ratio(self, direction):
        return self.nearest_ratio(self.rates.get(direction, 1e6))

    def delay_ns(self, direction):
        """Of the digital filters."""
        return self.facts.delays[direction](self.ratio(direction)) / self.tick_hz * 1e9

    def make_streamer(self, direction, channels):
        self.choose_clock(channels=channels)
        self.streamers[direction] = channels
        if self.model == "B210" and self.tick_hz * channels > _AD9361_FASTEST_HZ:
            raise RuntimeError(
                "ValueError: current master clock rate exceeds maximum possible master clock rate"
            )
        if self.model == "B210" and sum(self.streamers.values()) == 3:
            raise RuntimeError("RuntimeError: b200: 2 RX 1 TX and 1 RX 2 TX configurations not possible")

    # Commands

    def command(self, is_read=False):
        """Queue one behind the others, and say when it is obeyed. A late one is obeyed at once."""
        now_ns = due_ns = true_ns()
        if self.command_ticks is not None:
            due_ns = self.time_at(self.command_ticks)
            if due_ns < max(now_ns - self.grace_s * 1e9, self._commands[-1]):
                self.record.add("fault", "late command")
                due_ns = now_ns
        self._commands.append(max(due_ns, self._commands[-1]))
        awaited_ns = self._commands[-1] if is_read else self._commands[0]
        if awaited_ns > now_ns + 1e6:
            self.record.add("fault", "blocked")
        sleep_until(awaited_ns)
        return self._commands[-1]

    def set_gpio(self, bank, attribute, value, mask):
        if bank not in self.facts.gpio:
            raise RuntimeError(f"RuntimeError: The hardware has no GPIO bank `{bank}'")
        registers = self._gpio.setdefault(bank, {"CTRL": 0, "DDR": 0, "OUT": 0})
        registers[attribute] = registers[attribute] & ~mask | value & mask
        driven = registers["DDR"] & ~registers["CTRL"] & (1 << self.facts.gpio[bank]) - 1
        self.record.add("pins", (self.command(), registers["OUT"] & driven))

    # Signals

    def far_end(self):
        return next(each for each in self.neighbours if each.serial == (self.cable_to or self.serial))

    def emit(self, emission):
        if self.cable_db is not None:
            arriving = emission._replace(full_scale_dbm=emission.full_scale_dbm - self.cable_db)
            self.far_end().emissions.append(arriving)

    def forget(self, before_ns):
        while self.emissions and self.emissions[0].end_ns < before_ns - 1e6:
            self.emissions.popleft()

    def hear(self, channel, start_ns, count, rate, centre_hz, gain_db):
        """The samples at a connector, from a time on."""
        full_scale_dbm = self.facts.input_dbm - gain_db
        noise_dbm = -174 + 10 * math.log10(rate) + 5 + max(self.facts.quiet_gain_db - gain_db, 0)
        first = self._rng.integers(len(_NOISE) - count)
        window = _NOISE[first : first + count] * np.float32(10 ** ((noise_dbm - full_scale_dbm) / 20))
        for emission in list(self.emissions):
            if emission.channel == channel:
                emission.add_to(window, start_ns, rate, centre_hz, full_scale_dbm)
        for beacon in self.air:
            time_ns = start_ns - 5_000_000 + (beacon.offset_ns - start_ns + 5_000_000) % SECOND_NS
            position = (time_ns - start_ns) * rate / 1e9
            if position < count + 1000 and beacon.antenna == self._antenna(channel, time_ns):
                frame = _phy.interleave(_phy.encode(beacon.payload))
                amplitude = 10 ** ((beacon.level_dbm - full_scale_dbm) / 20)
                _phy.add_burst(window, frame, rate, position, amplitude, 0, CHANNEL_HZ - centre_hz)
        return window

    def _antenna(self, channel, time_ns):
        edges = [] if self.switch_pin is None else self.record.pin(self.switch_pin)
        level = next((level for edge_ns, level in reversed(edges) if edge_ns <= time_ns), 0)
        return "bottom" if channel or level else "top"
