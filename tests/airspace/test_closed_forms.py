"""Cases simple enough to work out by hand."""

import math

import numpy as np
import pytest
from gnuradio.uat.airspace import _antennas as antennas
from gnuradio.uat.airspace import simulate
from gnuradio.uat.airspace._capacity import find_capacity
from gnuradio.uat.airspace._probes import _rising_share, interval_s
from gnuradio.uat.airspace._pulses import draw_pulses

ISOTROPIC = "antennas = 'isotropic'\nclasses = { A2 = 100 }\n"
RECEIVER = "[[receiver]]\nequipment_class = 'A0'\naltitude_ft = 15000\nco_site = false\n"


def ring(count, range_nm, more="", altitude_ft=15000):
    place = f"inner_radius_nm = {range_nm}\nradius_nm = {range_nm}\naltitude_ft = {altitude_ft}"
    return f"[[traffic]]\ncount = {count}\n{place}\n{more}\n"


def run(airspace):
    return simulate(airspace, workers=1)[0]


def free_space_nm(loss_db):
    return 10 ** ((loss_db - 32.45 - 20 * math.log10(978)) / 20) / 1.852


def test_nine_in_ten_arrive_from_where_free_space_leaves_the_sensitivity(airspace):
    traffic = ring(2, free_space_nm(44 + 93), "power_dbm = 44\nspeed_kt = 0")
    tally = run(airspace(f"duration_s = 200\n{ISOTROPIC}{traffic}{RECEIVER}")).tally
    assert tally.received.sum() / 400 == pytest.approx(0.9, abs=0.045)
    assert list(tally.intervals_s()) == [2, 2]


def test_the_range_in_an_empty_sky_is_that_of_the_link_budget(airspace):
    """12 s need 22 % of messages, and so -94 dBm. The 95th probe has 1.8 dB less than the middle power."""
    result = run(airspace(f"duration_s = 40\n{ISOTROPIC}{RECEIVER}"))
    assert result.range_nm["A2"] == pytest.approx(free_space_nm(44 - 1.8 + 94) - 5, abs=7)
    assert result.range_nm["A3"] == pytest.approx(free_space_nm(52 - 1.8 + 94) - 5, abs=7)


def test_the_horizon_is_that_of_four_thirds_of_the_earth(airspace):
    horizon_nm = 1.229 * (math.sqrt(15000) + math.sqrt(1000))
    traffic = "".join(ring(1, horizon_nm + step, "speed_kt = 0", 1000) for step in (-2, 2))
    assert list(run(airspace(f"duration_s = 2\n{ISOTROPIC}{traffic}{RECEIVER}")).tally.sent) == [2, 0]


@pytest.mark.parametrize("count", [200, 1500])
def test_equal_signals_collide_as_in_slotted_aloha(airspace, count):
    """A long message is lost if another takes its MSO or one beside it."""
    traffic = ring(count, 20, "power_dbm = 44\nspeed_kt = 30")
    tally = run(airspace(f"duration_s = 15\n{ISOTROPIC}{traffic}{RECEIVER}")).tally
    assert tally.received.sum() / tally.sent.sum() == pytest.approx((1 - 3 / 3200) ** (count - 1), abs=0.02)


def test_the_capacity_is_where_aloha_leaves_the_shortest_interval(airspace):
    """5 s at 10 NM need 45 % of messages, and a ring of strong transmitters spoils what it overlaps.

    Probes come at any time, so they are lost over two lengths of a message less what the code corrects.
    """
    crowd = airspace(f"duration_s = 5\n{ISOTROPIC}{ring(600, 2, 'power_dbm = 44')}{RECEIVER}")
    capacity = find_capacity(crowd, run(crowd), lambda other: simulate(other, workers=1))
    window_s = (2 * 53 - 2 * 7 + 5) * 7.68e-6
    assert capacity.transmitters == pytest.approx(-math.log(1 - 0.05**0.2) * 0.8 / window_s, rel=0.12)


def test_probes_do_not_share_in_the_success_of_tis_b(airspace):
    """A probe at the station's level is lost whenever it meets one of the station's messages."""
    station = "[[station]]\nnorth_nm = 20\ntisb_per_s = 800\npower_dbm = 44\n"
    result = run(airspace(f"duration_s = 20\n{ISOTROPIC}{station}{RECEIVER}"))
    assert result.tally.by_range[..., 0].sum() == 0
    assert result.interval_s["A2"][1] == pytest.approx(math.log(0.05) / math.log(0.66), rel=0.2)


def test_probes_agree_with_real_aircraft_in_their_place(airspace):
    """With both antennas, their variations and a crowd, the worst twentieth of each waits about as long."""
    crowd = "[[traffic]]\ncount = 1500\nradius_nm = 200\nspread = 'range'\nmean_ft = 5500\n"
    twins = ring(200, 35, "speed_kt = 2\nclasses = { A2 = 100 }").replace(
        "\nradius_nm = 35", "\nradius_nm = 45"
    )
    text = (
        f"duration_s = 128\nclasses = {{ A3 = 30, A1H = 70 }}\n{twins}{crowd}{RECEIVER.replace('A0', 'A2')}"
    )
    results = [run(airspace(f"seed = {seed}\n{text}")) for seed in range(3)]
    lost = np.quantile([1 - each.tally.received[:200] / 128 for each in results], 0.95)
    probed_s = np.mean([each.interval_s["A2"][3] for each in results])
    assert probed_s == pytest.approx(math.log(0.05) / math.log(lost), rel=0.2)


@pytest.mark.parametrize("lost", [0.2, 0.5, 0.779, 0.95])
def test_a_steady_chance_gives_the_geometric_interval(lost):
    assert interval_s(np.full((16, 1), lost)) == pytest.approx(math.log(0.05) / math.log(lost), rel=1e-3)


def test_the_interval_follows_the_cycle():
    assert interval_s(np.zeros((16, 1))) == 1
    assert 2 < interval_s(np.tile([[0], [0], [1], [1]], (4, 1))) <= 3
    assert interval_s(np.ones((16, 1))) > 1e5


def test_a_dip_in_the_shares_is_pooled_with_its_neighbour():
    levels, shares = _rising_share(np.array([[10, 0], [0, 0], [2, 8], [18, 12], [0, 10]]))
    assert list(levels) == [-130, -128, -127, -126]
    assert list(shares) == [0, 0.5, 0.5, 1]


@pytest.mark.parametrize("spread", ["even", "normal"])
def test_the_aircraft_antenna_has_the_values_in_the_text(spread):
    elevations = np.arange(-90.0, 91)
    gains = antennas.aircraft_dbi(elevations)
    assert (gains.max(), elevations[gains.argmax()]) == (4.1, 26)
    draws = antennas.variations_db(spread, (50_000,), np.random.default_rng(0))
    assert np.quantile(draws, [0, 1 / 3, 1 / 2, 1]) == pytest.approx([-8.6, 0, 1, 6], abs=0.4)


def test_the_ground_antenna_has_the_values_of_table_b4():
    gains = antennas.ground_dbi(np.array([2.54, 2.43, 2.51, 2.94, 77.13])) - 7
    assert gains == pytest.approx([-2.67, -2.81, -2.71, -2.19, -13.25], abs=0.02)


def test_three_sectors_share_out_the_collisions(airspace):
    traffic = ring(1500, 60, "power_dbm = 50")
    sites = "[[receiver]]\nsectors = 1\n[[receiver]]\nsectors = 3\n"
    one, three = (
        each.tally.received.sum()
        for each in simulate(airspace(f"duration_s = 3\n{traffic}{sites}"), workers=1)
    )
    assert three > 1.4 * one


def test_pulses_come_at_their_rates(airspace):
    noisy = airspace(
        "[[link16]]\nlevel_dbm = -84.5\nduty_percent = 300\n"
        "[[receiver]]\nequipment_class = 'A0'\naltitude_ft = 0\ndme = { level_dbm = -60 }\n"
    )
    seconds = [draw_pulses(noisy, noisy.sites[0], second) for second in range(30)]
    on_channel = [np.count_nonzero(each.link16_dbm_per_mhz > -90) for each in seconds]
    assert np.mean(on_channel) == pytest.approx(3 * 128 * 258 / 51, rel=0.02)
    assert np.mean([len(each.dme[0][1]) for each in seconds]) == pytest.approx(7200, rel=0.01)
    blanked_us = 70 * 34 + 200 * 35 + 4.5 * 79 + 5 * 35 + 80 * 40 + 4403
    assert np.mean([np.diff(each.blanked_s, axis=0).sum() for each in seconds]) == pytest.approx(
        blanked_us * 1e-6, rel=0.03
    )
