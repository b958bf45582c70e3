"""As usrp_sink_impl.cc, super_send_packet_handler.hpp, and the FPGA's new_tx_control.v and duc_chain.v."""

import math
import threading
from collections import deque

import numpy as np
import pmt
from gnuradio.uhd import uhd_python as uhd

from ._air import Emission
from ._controls import Controls, pairs
from ._signatures import bound, like
from ._time import sleep_until, true_ns

_BUFFER_SAMPLES = 1 << 15
_PATIENCE_NS = 5_000_000_000  # with a burst whose samples have stopped coming
_START_LEAD_S = 0.15


@like(uhd.usrp_sink)
class Sink(Controls):
    def __init__(self, usrps, *arguments, **keywords):
        given = bound(uhd.usrp_sink.__init__, arguments, keywords)
        super().__init__(usrps, "tx", given["device_addr"], given["stream_args"])
        self.message_port_register_out(pmt.intern("async_msgs"))
        self._length_tag = given["tsb_tag_name"]
        policy = pairs(given["stream_args"].args).get("underflow_policy")
        self._drops_whole_bursts = policy == "next_burst" and self.usrp.model != "X310"
        self._streams_now = len(self.channels) == 1 and not self._length_tag
        self._start_time = self._burst = None
        self._is_dropping = False
        self._queued, self._in_filters = deque([(0, 0)]), None
        self.usrp.open_until_ns = self._open_until_ns

    def set_start_time(self, time):
        self._start_time, self._streams_now = time, False

    def start(self):
        self.usrp.make_streamer("tx", len(self.channels))
        self._left, self._ticks = 0, None
        self._has_cached_start = not self._length_tag
        if not (self._length_tag or self._streams_now):
            time = self._start_time or self.get_time_now() + uhd.time_spec_t(_START_LEAD_S)
            self._start_time, self._ticks = None, time.to_ticks(self.usrp.tick_hz)
        return True

    def stop(self):
        if self._burst:
            self._end("burst_ack")
        return True

    def work(self, inputs, _):
        count, is_last = self._read_tags(min(len(inputs[0]), _BUFFER_SAMPLES))
        if self._length_tag:
            assert self._left, "gr-uhd would drop these samples, for a gap between length tags"
            count = min(count, self._left)
            self._left -= count
            is_last = not self._left
        if self._has_cached_start and count <= self.usrp.facts.packet:
            is_last = False  # the flags of the empty packet that start() sent replace this one's
        self._has_cached_start = False
        self._send(np.array([each[:count] for each in inputs]), is_last)
        if self._ticks is not None:
            self._ticks += count * self.usrp.ratio("tx")
        return count

    def _read_tags(self, count):
        """How many samples go in one call to UHD, and whether they end a burst."""
        tags = [
            (tag.offset - self.nitems_read(0), str(tag.key), tag.value)
            for tag in self.get_tags_in_window(0, 0, count)
        ]
        starts = {"tx_time", self._length_tag or "tx_sob"}
        ends = [offset + 1 for offset, key, _ in tags if key == "tx_eob" and not self._length_tag]
        count = min([count, *ends, *(offset for offset, key, _ in tags if offset and key in starts)])
        first = {key: value for offset, key, value in tags if offset == 0}
        if "tx_time" in first:
            self._ticks = uhd.time_spec_t(*pmt.to_python(first["tx_time"])).to_ticks(self.usrp.tick_hz)
        elif "tx_sob" in first and not self._length_tag:
            self._ticks = None
        if self._length_tag in first:
            self._left = pmt.to_long(first[self._length_tag])
        return count, count in ends

    def _send(self, samples, is_last):
        usrp, rate = self.usrp, self.true_rate()
        due_ns = None if self._ticks is None else usrp.time_at(self._ticks)
        if self._burst and (not self._open_until_ns() or (due_ns or 0) > self._until_ns() + 100_000):
            self._end("underflow")
        if not (self._burst or self._is_dropping):
            samples = self._begin(samples, due_ns, rate)
        if self._burst and usrp.stalls:
            usrp.stalls -= 1
            self._radiate(samples[:, : samples.shape[1] // 2], rate)
            self._end("underflow")
            self._is_dropping = True
        elif self._burst:
            self._radiate(samples, rate)
            if is_last:
                self._end("burst_ack")
        self._is_dropping &= not is_last
        while sum(count for _, count in self._queued) > 2 * _BUFFER_SAMPLES:
            sleep_until(self._queued.popleft()[0])

    def _begin(self, samples, due_ns, rate):
        """Each packet that is late is dropped. Gives the samples that are left."""
        usrp, packet = self.usrp, self.usrp.facts.packet
        now_ns, free_ns = true_ns() + round(usrp.transport_s * 1e9), self._queued[-1][0]
        start_ns = max(now_ns, free_ns) if due_ns is None else due_ns
        late = math.ceil((max(now_ns - round(usrp.grace_s * 1e9), free_ns) - start_ns) * rate / 1e9 / packet)
        if late > 0:
            usrp.record.add("fault", "late")
            self._is_dropping = self._drops_whole_bursts
            for _ in range(1 if self._is_dropping else min(late, math.ceil(samples.shape[1] / packet))):
                self._report("time_error", now_ns)
            samples, start_ns = samples[:, late * packet :], start_ns + round(late * packet / rate * 1e9)
        if samples.size and not self._is_dropping:
            self._burst, self._radiated, self._fed_ns = start_ns, 0, true_ns()
            usrp.record.add("output", self._full_scale_dbm(self.channels[0]))
            usrp.record.add("oscillator", self.channels[0].oscillator_hz)
        return samples

    def _radiate(self, samples, rate):
        """The filters move only while a burst lasts, so its last samples stay in them."""
        usrp, count = self.usrp, samples.shape[1]
        whole, fraction = divmod(usrp.delay_ns("tx") * rate / 1e9, 1)
        if self._in_filters is None:
            self._in_filters = np.zeros((len(samples), int(whole)), np.complex64)
        leaving, self._in_filters = np.hsplit(np.hstack([self._in_filters, samples]), [count])
        start_ns = self._until_ns() + round(fraction / rate * 1e9) + usrp.analog_delay_ns
        leak = np.broadcast_to(np.complex64(10 ** (usrp.leak_dbfs / 20)), count)
        for number, channel in enumerate(self.channels):
            emission = Emission(
                start_ns,
                rate,
                channel.centre_hz * usrp.pace,
                self._full_scale_dbm(channel),
                number,
                leaving[number],
            )
            usrp.emit(emission._replace(carrier_hz=channel.oscillator_hz * usrp.pace, samples=leak))
            if emission.samples.any():
                usrp.emit(emission)
                usrp.record.add("emission", emission)
        self._radiated, self._fed_ns = self._radiated + count, true_ns()
        self._queued.append((self._until_ns(), count))

    def _end(self, event):
        if event == "underflow":
            self.usrp.record.add("fault", event)
        self._report(event, self._until_ns())
        self._burst = None
        if self.usrp.model == "X310":  # rfnoc_block_duc.v clears them, and the others keep them for the next
            self._in_filters = None

    def _full_scale_dbm(self, channel):
        return self.usrp.facts.output_dbm - self.usrp.facts.gains["tx"][1] + channel.gain_db

    def _until_ns(self):
        return self._burst + round(self._radiated / self.true_rate() * 1e9)

    def _open_until_ns(self):
        """How far a burst that has not ended is known."""
        start_ns = self._burst
        if start_ns and true_ns() - self._fed_ns < _PATIENCE_NS:
            return max(start_ns, self._queued[-1][0])
        return None

    def _report(self, event, time_ns):
        spec = self.spec(self.usrp.ticks_at(time_ns))
        when = pmt.cons(pmt.from_long(spec.get_full_secs()), pmt.from_double(spec.get_frac_secs()))

        def publish():
            for number in range(len(self.channels)):
                fields = {"event_code": pmt.list1(pmt.intern(event)), "time_spec": when}
                value = pmt.make_dict()
                for key, field in (fields | {"channel": pmt.from_uint64(number)}).items():
                    value = pmt.dict_add(value, pmt.intern(key), field)
                self.message_port_pub(pmt.intern("async_msgs"), pmt.cons(pmt.intern("uhd_async_msg"), value))

        timer = threading.Timer((time_ns - true_ns()) / 1e9, publish)
        timer.daemon = True
        timer.start()
