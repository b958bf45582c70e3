"""Receiving with a USRP, against the stand-in for three models."""

import contextlib

import numpy as np
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import pdu
from gnuradio.uat.radio import _usrp_clock
from gnuradio.uat.radio._drivers import open_radio
from gnuradio.uat.radio._listing import _uhd
from gnuradio.uat.radio._tuning import RadioSettings

pytest.importorskip("gnuradio.uhd")
from tests.usrp.stand_in import Beacon, Usrp, hurried, plugged_in, true_ns
from tests.waiting import wait_until

SECOND_NS = 10**9
MODELS = ["B210", "N210", "X310"]
AIR = [
    Beacon(b"\x08" + np.random.default_rng(n).bytes(33), n * 20_000_000 + 123, -75, ("top", "bottom")[n % 2])
    for n in range(50)
]
BEACON = {beacon.payload: beacon for beacon in AIR}


@pytest.fixture
def plug():
    with contextlib.ExitStack() as stack:
        yield lambda *model, **options: stack.enter_context(plugged_in(Usrp(*model, air=AIR, **options)))


@pytest.fixture(autouse=True)
def computer():
    with hurried(_usrp_clock) as computer:
        yield computer


def error_ns(message):
    """How late its time is, apart from whole seconds."""
    return (message.time_ns - BEACON[message.payload].offset_ns + SECOND_NS // 2) % SECOND_NS - SECOND_NS // 2


def received(rx, *options):
    """Until the radio is unplugged."""
    result = rx("--uhd", *options, "--raw-stdout", status=1)
    assert "the radio stopped delivering samples" in result.stderr
    assert len(result.messages) >= 3
    assert [m.time_ns for m in result.messages] == pytest.approx([true_ns()] * len(result.messages), abs=60e9)
    return result


@pytest.mark.parametrize("rate", [[], ["--sample-rate", "4e6"], ["--sample-rate", "10e6"]])
@pytest.mark.parametrize("model", MODELS)
def test_with_a_gpsdo_times_are_those_at_the_connector(rx, plug, model, rate):
    plug(model, gpsdo=True, unplugged_after_s=0.2)
    messages = received(rx, "--time-source", "gpsdo", *rate).messages
    assert max(abs(error_ns(message)) for message in messages) < 500


def test_a_measured_delay_replaces_the_estimate(rx, plug):
    usrp = plug("N210", gpsdo=True, unplugged_after_s=0.2, analog_delay_ns=2000)
    messages = received(rx, "--time-source", "gpsdo", "--rx-delay", "7.74").messages
    assert usrp.delay_ns("rx") == 5740
    assert max(abs(error_ns(message)) for message in messages) < 50


@pytest.mark.parametrize("model", ["B210", "X310"])
def test_two_channels_keep_gps_time_across_an_overrun(rx, plug, model):
    plug(model, gpsdo=True, unplugged_after_s=0.5, overrun=(0.1, 0.3))
    messages = received(rx, "--antennas=2", "--antenna=RX2", "--gain=30", "--time-source=gpsdo").messages
    assert {BEACON[message.payload].antenna for message in messages} == {"top", "bottom"}
    assert max(np.diff([message.time_ns for message in messages])) > 0.3e9
    assert max(abs(error_ns(message)) for message in messages) < 500


def test_two_channels_keep_the_computers_time(rx, plug):
    plug("B210", unplugged_after_s=0.2)
    received(rx, "--antennas", 2)


@contextlib.contextmanager
def listening(**settings):
    """Yields the radio's clock, and a function that gives the next message whose time is still to come."""
    radio = open_radio(RadioSettings("uhd", **settings))
    receiver, inbox = (
        uat.receiver(radio.sample_rate, radio.format, antennas=radio.antennas),
        blocks.message_debug(),
    )
    graph = gr.top_block()
    for channel in range(radio.antennas):
        graph.connect((radio.block, channel), (receiver, channel))
    graph.msg_connect(receiver, "pdus", inbox, "store")

    def next_message():
        awaited_ns = true_ns() + 200_000_000
        wait_until(lambda: radio.block.heard_until_ns >= awaited_ns and not is_behind())
        decoded = receiver.statistics()["long_messages"]
        wait_until(lambda: inbox.num_messages() > decoded)
        return pdu.to_message(inbox.get_message(inbox.num_messages() - 1))

    def is_behind():
        return radio.block.nitems_written(0) - receiver.statistics()["samples"] > 0.02 * radio.sample_rate

    radio.clock.maintain()  # too soon, which must do no harm
    graph.start()
    try:
        next_message()
        yield radio.clock, next_message
    finally:
        graph.stop()
        graph.wait()


@pytest.mark.parametrize(("model", "antennas"), [("B210", 2), ("N210", 1), ("X310", 1)])
def test_a_free_running_clock_and_its_stamps_follow_the_computers(plug, computer, caplog, model, antennas):
    plug(model)
    with listening(antennas=antennas) as (clock, next_message):
        before_ns = error_ns(next_message())
        computer.error_ns = 400_000_000
        clock.maintain()
        assert error_ns(next_message()) - before_ns == pytest.approx(400_000_000, abs=90_000_000)
        clock.maintain()
    assert caplog.text.count("from the computer's, and has been set") == 1


@pytest.mark.parametrize("model", MODELS)
def test_a_gpsdo_gives_the_oscillator_too_and_its_clock_is_left_alone(plug, computer, caplog, model):
    plug(model, gpsdo=True)
    with listening(time_source="gpsdo") as (clock, next_message):
        for _ in range(5):
            clock.maintain()
            computer.sleep(0.5)
        assert abs(error_ns(next_message())) < 500
    assert "WARNING" not in caplog.text


def test_a_pulse_without_its_oscillator_is_not_trusted_and_is_taken_again(
    plug, computer, caplog, monkeypatch
):
    monkeypatch.setattr(_usrp_clock, "_SETTING_INTERVAL_S", 0)
    monkeypatch.setattr(_usrp_clock, "_UNLOCKED_TOLERANCE_NS", 50_000)
    plug("X310", external_pulse=True, ppm=20)
    with listening(time_source="external") as (clock, next_message):
        assert "will drift from UTC" in caplog.text
        computer.sleep(5)
        assert error_ns(next_message()) > 90_000
        began_ns = true_ns()
        clock.maintain()
        assert 0 < error_ns(next_message()) < 20e-6 * (true_ns() - began_ns)
    assert "us from its pulse, and has been set" in caplog.text


def test_a_leap_second_reaches_the_stamps(plug, computer):
    plug("N210", external_pulse=True, external_reference=True)
    with listening(time_source="external", clock_source="external") as (clock, next_message):
        computer.sleep(2)
        computer.error_ns = -SECOND_NS
        clock.maintain()
        assert clock.now_ns() - true_ns() == pytest.approx(-SECOND_NS, abs=SECOND_NS / 3)
        assert abs(error_ns(next_message())) < 500


@pytest.mark.parametrize(
    ("time_source", "lost", "words"),
    [
        ("gpsdo", "has_fix", "lost its fix"),
        ("gpsdo", "gpsdo_answers", "does not answer"),
        ("external", "external_pulse", "pulse has stopped"),
        ("external", "external_reference", "lost its reference"),
    ],
)
def test_the_loss_of_a_time_source_is_told_once(plug, computer, caplog, time_source, lost, words):
    usrp = plug(gpsdo=True, external_pulse=True, external_reference=True)
    clock = open_radio(RadioSettings("uhd", time_source=time_source, clock_source=time_source)).clock
    setattr(usrp, lost, False)
    computer.sleep(3)
    assert [clock.last_pulse_ns(), clock.last_pulse_ns()] == [None, None]
    assert caplog.text.count(words) == 1
    setattr(usrp, lost, True)
    assert clock.last_pulse_ns() == pytest.approx(true_ns(), abs=2 * SECOND_NS)


@pytest.mark.parametrize(
    ("model", "words"), [("B210", "automatic gain"), ("N210", "26.5 dB"), ("X310", "22 dB")]
)
def test_automatic_gain_is_claimed_only_by_a_radio_that_has_it(rx, plug, model, words):
    plug(model, unplugged_after_s=0)
    said = rx("--uhd", "--gain", "Adaptive", "--sdr-auto-gain", status=1).stderr
    assert "--gain adaptive is ignored" in said and f"{words}\n" in said
    assert ("no automatic gain control" in said) == (model != "B210")


def test_adaptive_gain_moves_both_channels_over_the_radios_steps(plug):
    plug("B210")
    radio = open_radio(RadioSettings("uhd", antennas=2, adaptive_gain=True))
    assert radio.gain_control.gains_db == list(range(77))
    radio.gain_control.set(31)
    assert [radio.block.get_gain(channel) for channel in (0, 1)] == [31, 31]


def test_a_usrp_is_listed_by_what_selects_it(plug):
    plug("B210", serial="31A")
    assert [radio[:2] for radio in _uhd()] == [("--uhd type=b200,serial=31A", "USRP B210")]


@pytest.mark.parametrize(
    ("radio", "options", "status", "words"),
    [
        ({}, "--antenna RX9", 2, "only TX/RX, RX2"),
        ({}, "--time-source gpsdo", 2, "has no GPSDO"),
        ({"gpsdo": True, "has_fix": False}, "--time-source gpsdo", 1, "no fix"),
        ({}, "--time-source external", 1, "in vain for a pulse"),
        ({}, "--clock-source external", 1, "in vain for the external clock"),
        ({"model": "N210"}, "--antennas 2", 2, "channel 1 out of range"),
        ({}, "type=x300", 2, "sudo uhd_images_downloader"),
        ({}, "--gain auto", 64, "give decibels, or 'adaptive'"),
        ({}, "--rx-delay -1", 64, "--rx-delay"),
    ],
)
def test_what_the_radio_lacks_is_named(rx, plug, radio, options, status, words):
    plug(**radio)
    assert words in rx("--uhd", *options.split(), status=status).stderr
