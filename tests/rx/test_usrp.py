"""A stand-in for ``uhd.usrp_source``, which cannot be made without a radio. The rest of gr-uhd is real."""

import time
from unittest import mock

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio.uat.radio._drivers import open_radio
from gnuradio.uat.radio._listing import _uhd
from gnuradio.uat.radio._tuning import RadioSettings

uhd = pytest.importorskip("gnuradio.uhd")
RATE = 100e6 / 48


@pytest.fixture
def usrp(monkeypatch):
    """It has only the methods that the real class has, and a pulse at every other look."""
    source = mock.Mock(spec=dir(uhd.usrp_source))
    looks = iter(range(10**6))
    source.configure_mock(
        **{
            "get_samp_rate.return_value": RATE,
            "get_center_freq.return_value": 978e6,
            "get_gain.return_value": 40,
            "get_antennas.return_value": ["TX/RX", "RX2"],
            "get_clock_sources.return_value": ["internal", "external", "gpsdo"],
            "get_time_sources.return_value": ["none", "external", "gpsdo"],
            "get_mboard_sensor_names.return_value": ["ref_locked", "gps_locked", "gps_time"],
            "get_mboard_sensor.return_value.to_int.return_value": 1_800_000_000,
            "get_time_last_pps.side_effect": lambda _: uhd.time_spec(float(next(looks) // 2)),
            "get_time_now.side_effect": lambda _: uhd.time_spec(time.time()),
        }
    )
    monkeypatch.setattr(uhd, "usrp_source", mock.Mock(return_value=source))
    return source


def tagged(scene, only, seed):
    """The scene, with a jump in time after its fifth message as an overrun makes."""
    tags = [
        gr.python_to_tag(
            (offset, pmt.intern("rx_time"), pmt.make_tuple(pmt.from_uint64(s), pmt.from_double(0)))
        )
        for offset, s in [(0, 1_800_000_000), (round(0.05 * RATE), 1_800_000_007)]
    ]
    numbers = np.frombuffer(scene.bytes("CS16H", rate=RATE, only=only, seed=seed), np.int16)
    return blocks.vector_source_s(numbers.tolist(), False, 2, tags)


def test_two_channels_with_gps_time_across_an_overrun(rx, usrp, scene):
    both = gr.hier_block2("usrp", gr.io_signature(0, 0, 0), gr.io_signature(2, 2, 4))
    both.connect(tagged(scene, slice(0, None, 2), 0), (both, 0))
    both.connect(tagged(scene, slice(1, None, 2), 1), (both, 1))
    usrp.to_basic_block = both.to_basic_block
    options = "--antennas 2 --antenna RX2 --gain 40 --clock-source gpsdo --time-source gpsdo --raw-stdout"
    result = rx("--uhd", "type=b200", *options.split(), status=1)

    assert result.payloads == scene.payloads
    expected = [t if t < 0.05 else t + 7 - round(0.05 * RATE) / RATE for t in scene.times]
    assert [(m.time_ns - 1_800_000_000 * 10**9) / 1e9 for m in result.messages] == pytest.approx(
        expected, abs=1e-7
    )
    assert result.stderr.endswith("the radio stopped delivering samples\n")
    device, stream = uhd.usrp_source.call_args.args
    assert (device, stream.cpu_format, stream.channels) == ("type=b200", "sc16", [0, 1])
    assert usrp.set_antenna.call_args_list == [mock.call("RX2", 0), mock.call("RX2", 1)]
    assert usrp.set_gain.call_args_list == [mock.call(40, 0), mock.call(40, 1)]
    tuning = usrp.set_center_freq.call_args.args[0]
    assert (tuning.target_freq, tuning.rf_freq) == (978e6, 979.5e6)
    assert usrp.set_time_next_pps.call_args.args[0].get_real_secs() == 1_800_000_001


def test_a_free_running_clock_is_set_and_kept_near_the_computers(usrp):
    device = open_radio(RadioSettings("uhd"))
    assert usrp.set_time_now.call_args.args[0].get_real_secs() == pytest.approx(time.time(), abs=60)
    device.maintain()
    assert usrp.set_time_now.call_count == 1
    usrp.get_time_now.side_effect = lambda _: uhd.time_spec(time.time() + 0.9)
    device.maintain()
    assert usrp.set_time_now.call_count == 2


def test_adaptive_gain_moves_both_channels_over_the_radios_steps(usrp):
    usrp.get_gain_range.return_value = uhd.meta_range_t(0, 76, 1)
    control = open_radio(RadioSettings("uhd", antennas=2, adaptive_gain=True)).gain_control
    assert control.gains_db == list(range(77))
    control.set(31)
    assert usrp.set_gain.call_args_list == [mock.call(31, 0), mock.call(31, 1)]


def test_a_gain_that_is_spelt_out_overrules_adaptive(rx, usrp):
    usrp.get_mboard_sensor.return_value.to_bool.return_value = (
        False  # which ends the run once the gain is set
    )
    result = rx("--uhd", "--gain", "Adaptive", "--sdr-auto-gain", "--time-source", "gpsdo", status=1)
    assert "--gain adaptive is ignored" in result.stderr
    usrp.set_rx_agc.assert_called_once_with(True, 0)
    assert "give decibels, or 'adaptive'" in rx("--uhd", "--gain", "auto", status=64).stderr


def test_a_usrp_is_listed_by_what_selects_it(monkeypatch):
    monkeypatch.setattr(uhd, "find", lambda _: [uhd.device_addr_t("type=b200,name=,serial=31A,product=B210")])
    assert [radio[:2] for radio in _uhd()] == [("--uhd type=b200,serial=31A", "USRP B210")]


def test_what_the_radio_lacks_is_named(rx, usrp):
    assert "only TX/RX, RX2" in rx("--uhd", "--antenna", "RX9", status=2).stderr
    usrp.get_mboard_sensor.return_value.to_bool.return_value = False
    assert "no fix" in rx("--uhd", "--time-source", "gpsdo", status=1).stderr
