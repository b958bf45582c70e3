"""The gain controller on a model of levels alone. benchmarks/adaptive_gain.py runs it with real samples."""

import logging
import math
import random
from dataclasses import dataclass
from types import SimpleNamespace

import pytest
from gnuradio.uat.cli._rx.gain import GainLoop
from gnuradio.uat.message import Message
from gnuradio.uat.outputs import Hub
from gnuradio.uat.radio._adaptive_gain import AdaptiveGain, Reading, strong_level
from gnuradio.uat.radio._tuning import GainControl

R820T_DB = [0, 0.9, 1.4, 2.7, 3.7, 7.7, 8.7, 12.5, 14.4, 15.7, 16.6, 19.7, 20.7, 22.9, 25.4]
R820T_DB += [28, 29.7, 32.8, 33.8, 36.4, 37.2, 38.6, 40.2, 42.1, 43.4, 43.9, 44.5, 48, 49.6]
HOUR_S = 3600


def total_db(*levels_db):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels_db))


@dataclass
class Site:
    """Levels are in dBFS at a gain of 50 dB, before the amplifier."""

    amplifier_db: float = 20
    antenna_dbfs: float = -33
    converter_dbfs: float = -48
    noise_figure_slope: float = 0.2
    burst_dbfs: float = -math.inf
    carrier_dbfs: float = -math.inf
    pulse_share: float = 0

    def noise_dbfs(self, gain_db):
        tuner_dbfs = -32 + self.noise_figure_slope * (50 - gain_db)
        before_converter = total_db(self.antenna_dbfs + self.amplifier_db, tuner_dbfs) + gain_db - 50
        return total_db(before_converter, self.converter_dbfs)

    def loss_db(self, gain_db, gains_db=R820T_DB):
        return self.noise_dbfs(gain_db) - gain_db - min(self.noise_dbfs(gain) - gain for gain in gains_db)

    def reading(self, gain_db, jitter_db=0.0):
        shift_db = self.amplifier_db + gain_db - 50
        noise_dbfs, carrier_dbfs = min(self.noise_dbfs(gain_db), 2) + jitter_db, self.carrier_dbfs + shift_db
        return Reading(
            noise_dbfs,
            min(self.burst_dbfs + shift_db, 2),
            0.8 if carrier_dbfs > 0 else self.pulse_share,
            min(total_db(noise_dbfs, carrier_dbfs), 2),
        )


def run(controller, site, seconds):
    """The gain after each change."""
    draw, changes = random.Random(1), []
    for _ in range(seconds):
        before_db = controller.gain_db
        controller.update(site.reading(before_db, draw.gauss(0, 0.05)))
        if controller.gain_db != before_db:
            changes.append(controller.gain_db)
    return changes


def settled(site, gains_db=R820T_DB, eight_bit=True):
    controller = AdaptiveGain(gains_db, eight_bit)
    run(controller, site, 55)
    assert controller.is_settled
    return controller


@pytest.mark.parametrize("amplifier_db", [0, 10, 20, 40])
@pytest.mark.parametrize("converter_dbfs", [-50, -45, -38])
@pytest.mark.parametrize("slope", [0, 0.2, 0.5])
def test_with_no_traffic_it_settles_near_the_best_sensitivity_and_stays(amplifier_db, converter_dbfs, slope):
    site = Site(amplifier_db, converter_dbfs=converter_dbfs, noise_figure_slope=slope)
    controller = settled(site)
    assert site.loss_db(controller.gain_db) < 1
    assert run(controller, site, 100) == []


def test_behind_an_amplifier_the_noise_is_just_clear_of_the_converters():
    site = Site(noise_figure_slope=0)
    assert 9 < site.noise_dbfs(settled(site).gain_db) - site.converter_dbfs < 17


@pytest.mark.parametrize(
    ("gains_db", "converter_dbfs"), [(range(77), -72), ([0, 14.4, 28, 40.2, 49.6], -48), ([49.6], -48)]
)
def test_other_radios(gains_db, converter_dbfs):
    site = Site(40 if len(gains_db) > 1 else 0, converter_dbfs=converter_dbfs)
    controller = settled(site, gains_db, eight_bit=converter_dbfs > -50)
    assert site.loss_db(controller.gain_db, gains_db) < 1
    assert run(controller, site, 100) == []


@pytest.mark.parametrize(("noise_dbfs", "gain_db"), [(-200, 49.6), (-30, 49.6), (0, 0)])
def test_noise_that_no_gain_changes(noise_dbfs, gain_db):
    site = SimpleNamespace(reading=lambda *_: Reading(noise_dbfs))
    controller = settled(site)
    assert (run(controller, site, 100), controller.gain_db) == ([], gain_db)


def test_it_backs_off_while_bursts_clip_and_comes_back():
    site = Site()
    controller = settled(site)
    quiet_db = controller.gain_db
    site.burst_dbfs = 1 + 50 - quiet_db - site.amplifier_db
    [lower_db] = run(controller, site, 5)
    assert site.reading(lower_db).strong_dbfs < -1
    assert run(controller, site, HOUR_S) == []
    assert run(controller, Site(), 60) == [quiet_db]


def test_a_transmitter_next_door_does_not_deafen_it():
    site = Site(burst_dbfs=40)
    controller = settled(site)
    assert controller.gain_db < settled(Site()).gain_db
    assert run(controller, site, HOUR_S) == []
    assert site.loss_db(controller.gain_db) < 2.5


def test_pulses_that_clip_and_a_stray_strong_message_move_nothing():
    controller = settled(Site(pulse_share=0.4))
    assert controller.gain_db == settled(Site()).gain_db
    for _ in range(10):
        assert run(controller, Site(burst_dbfs=40), 1) + run(controller, Site(pulse_share=0.4), 9) == []
    assert strong_level([2] * 4 + [-20] * 96) == -20
    assert strong_level([2] * 6 + [-20] * 94) == strong_level([2]) == 2


def test_a_carrier_that_overloads_it_is_escaped_for_as_long_as_it_lasts():
    controller, site = settled(Site()), Site(carrier_dbfs=8)
    quiet_db = controller.gain_db
    assert run(controller, site, 30)
    assert site.reading(controller.gain_db).power_dbfs < 0
    assert run(controller, site, HOUR_S) == []
    run(controller, Site(), 60)
    assert controller.gain_db == quiet_db


@pytest.mark.parametrize(("before_db", "after_db"), [(0, 20), (20, 0)])
def test_it_follows_an_amplifier_that_is_switched(before_db, after_db):
    controller, site = settled(Site(before_db)), Site(after_db)
    changes = run(controller, site, 120)
    assert changes == sorted(changes, reverse=after_db > before_db)
    assert site.loss_db(controller.gain_db) < 1
    assert site.noise_dbfs(controller.gain_db) < -22
    assert run(controller, site, HOUR_S) == []


def test_a_transmitter_that_comes_and_goes_does_not_make_it_hunt():
    controller = settled(Site())
    minutes = [
        run(controller, Site(burst_dbfs=0), 15) + run(controller, Site(), 45) for _ in range(HOUR_S // 60)
    ]
    assert minutes[0]
    assert not any(minutes[3:])


def test_the_loop_sets_the_radio_and_tells_the_user(caplog):
    caplog.set_level(logging.INFO, "gnuradio.uat")
    hub, site, applied = Hub(live=True), Site(), []
    loop = GainLoop(GainControl(R820T_DB, applied.append), True, hub)

    def second(number):
        hub.tick({"samples": 2e6 * number, "clipped_samples": 0, "noise_dbfs": site.noise_dbfs(applied[-1])})
        loop.each_second()

    for _ in range(60):
        second(1)  # a radio that has stalled
    assert hub.notes["gain"] == "49.6 dB, adaptive, still settling"
    for number in range(60):
        second(2 + number)
    quiet_db = applied[-1]
    assert hub.notes["gain"] == f"{quiet_db:g} dB, adaptive"
    for number in range(3):
        hub.write([Message(bytes(18), level_dbfs=1.0)])
        second(62 + number)
    assert applied[-1] < quiet_db
    assert caplog.messages == [
        f"gain {quiet_db:g} dB: settled, with the noise at {site.noise_dbfs(quiet_db):.0f} dBFS",
        f"gain from {quiet_db:g} to {applied[-1]:g} dB: strong messages are clipping",
    ]
