"""As usrp_source_impl.cc. It overruns only when told to: on a slow machine it lags, and catches up."""

import math
import time

import numpy as np
import pmt
from gnuradio import gr
from gnuradio.uhd import uhd_python as uhd

from ._controls import Controls
from ._signatures import bound, like
from ._time import hold_at, is_paced, true_ns

_MOST_SAMPLES = 1 << 17
_WAIT_S = 0.008
_LATENCY_NS = 1_000_000
_PACED_BACKLOG_S = 0.02


@like(uhd.usrp_source)
class Source(Controls):
    def __init__(self, usrps, *arguments, **keywords):
        given = bound(uhd.usrp_source.__init__, arguments, keywords)
        super().__init__(usrps, "rx", given["device_addr"], given["stream_args"])
        self.tag_now = False
        self._stream, self.heard_until_ns = None, 0

    def set_min_output_buffer(self, min_output_buffer):
        """Samples that wait there count as taken, so a paced clock needs it small."""
        paced = round(_PACED_BACKLOG_S * self.get_samp_rate())
        self.gateway.set_min_output_buffer(paced if is_paced() else min_output_buffer)

    def set_recv_timeout(self, timeout, one_packet):
        pass

    def set_rx_agc(self, enable, chan):
        if self.usrp.model == "X310":  # an N210 has none either, but only warns
            raise RuntimeError("NotImplementedError: set_rx_agc() is not supported on this radio!")

    def issue_stream_cmd(self, cmd):
        assert "rx" in self.usrp.streamers, "gr-uhd would follow a null pointer"
        if cmd.stream_mode == uhd.STREAM_MODE_STOP_CONTINUOUS:
            self._stream = None
        elif cmd.stream_now and len(self.channels) > 1:
            raise RuntimeError("RuntimeError: stream now on multiple channels will fail to time align")
        elif self._stream is None:
            ticks = cmd.time_spec.to_ticks(self.usrp.tick_hz)
            self._begin(true_ns() if cmd.stream_now else self.usrp.time_at(ticks))
        self.tag_now = True

    def start(self):
        self.usrp.make_streamer("rx", len(self.channels))
        self._begin(true_ns())
        return True

    def stop(self):
        hold_at(math.inf)
        return True

    def _begin(self, time_ns):
        self._stream, self._sent, self.tag_now = (time_ns, self.usrp.ticks_at(time_ns)), 0, True

    def work(self, _, outputs):
        usrp, stream, rate = self.usrp, self._stream, self.true_rate()
        if self._sent >= usrp.unplugged_after_s * rate:
            return int(gr.WORK_DONE)
        if usrp.overrun and self._sent >= usrp.overrun[0] * rate:
            self._sent, self.tag_now, usrp.overrun = self._sent + round(usrp.overrun[1] * rate), True, None
        time_ns = stream and stream[0] + round(self._sent / rate * 1e9)
        hold_at(time_ns + round((usrp.grace_s + _PACED_BACKLOG_S) * 1e9) if stream else math.inf)
        count = min(int((self._known_until_ns() - time_ns) * rate / 1e9), _MOST_SAMPLES) if stream else 0
        if count < _WAIT_S * rate:
            time.sleep(_WAIT_S)
        if (count := min(count, len(outputs[0]))) <= 0 or stream is not self._stream:
            return 0
        if self.tag_now:
            # axi_rate_change.v counts on from the time of a stream's first sample.
            ticks = (
                stream[1] + self._sent * usrp.ratio("rx") if usrp.model == "X310" else usrp.ticks_at(time_ns)
            )
            self._tag(self.spec(ticks))
        start_ns = time_ns - round(usrp.delay_ns("rx")) - usrp.analog_delay_ns
        for number, output in enumerate(outputs):
            parts = np.clip(self._hear(number, start_ns, count, rate).view(np.float32), -1, 1)
            is_float = output.dtype == np.complex64
            output[:count] = parts.view(np.complex64) if is_float else np.rint(parts * 32767).reshape(-1, 2)
        usrp.forget(start_ns)
        self._sent, self.heard_until_ns = self._sent + count, time_ns
        return count

    def _known_until_ns(self):
        """A stream that is being sent holds up the world, which spares a slow machine its underflows."""
        now_ns = true_ns() - round(self.usrp.grace_s * 1e9)
        ends = [each.open_until_ns() for each in self.usrp.neighbours if each.open_until_ns]
        return min([now_ns, *filter(None, ends)]) - _LATENCY_NS

    def _hear(self, number, start_ns, count, rate):
        channel, usrp = self.channels[number], self.usrp
        return usrp.hear(number, start_ns, count, rate, channel.centre_hz * usrp.pace, channel.gain_db)

    def _tag(self, spec):
        self.tag_now = False
        value = pmt.make_tuple(pmt.from_uint64(spec.get_full_secs()), pmt.from_double(spec.get_frac_secs()))
        for number in range(len(self.channels)):
            self.add_item_tag(number, self.nitems_written(0), pmt.intern("rx_time"), value)
