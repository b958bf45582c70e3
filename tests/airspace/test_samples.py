"""The samples hold the airspace's messages and pulses, at their levels and times."""

import dataclasses

import numpy as np
import pytest
from gnuradio.uat import _phy, adsb, uplink
from gnuradio.uat.airspace import SampleReceiver, load_airspace, simulate
from gnuradio.uat.airspace._pulses import draw_pulses
from gnuradio.uat.airspace._real_receiver import match
from gnuradio.uat.airspace._rendering import SiteChannel, all_arrivals
from gnuradio.uat.geodesy import Place

RATE = 4e6
RECEIVER = "[[receiver]]\nequipment_class = 'A0'\naltitude_ft = 9000\n"


def pulses_alone(airspace):
    """Two seconds at a full scale of 0 dBm, and the pulses of the second of them."""
    site = airspace.sites[0]
    samples = np.concatenate(list(SiteChannel(RATE, 0, None, airspace=airspace, site=site).render([], 2)))
    return samples[int(RATE) :], draw_pulses(airspace, site, 1)


def test_a_receiver_measures_the_range_and_the_level_that_a_message_claims(airspace):
    traffic = (
        "[[traffic]]\ncount = 12\ninner_radius_nm = 5\nradius_nm = 60\naltitude_ft = 12000\npower_dbm = 44\n"
    )
    sky = airspace(f"duration_s = 2\nantennas = 'isotropic'\n{traffic}{RECEIVER}co_site = false")
    site, receiver = sky.sites[0], _phy.Receiver(RATE, "CF32H")
    chunks = SiteChannel(RATE, 0, 5, airspace=sky, site=site).render(all_arrivals(sky, site, 0), 2)
    heard = [message for chunk in chunks for message in receiver.push(chunk)] + receiver.finish()
    assert len(heard) == 24
    for message in heard:
        decoded = adsb.decode(message.payload)
        state = decoded.state_vector
        there = Place(state.latitude_deg, state.longitude_deg, state.altitude_ft * 0.3048)
        mso = (message.stream_ns % 10**9 - site.place.delay_ns(there) - 6e6) / 250e3
        assert mso == pytest.approx(round(mso), abs=200 / 250e3)
        assert not decoded.mode_status or decoded.mode_status.transmit_mso == round(mso) % 64
        assert message.level_dbfs == pytest.approx(
            44 - 32.25 - 20 * np.log10(site.place.range_m(there)), abs=1
        )


def test_every_kind_of_sender_has_its_own_messages():
    la = load_airspace("la2020")
    la = dataclasses.replace(la, duration_s=1, stations=(dataclasses.replace(la.stations[0], tisb_per_s=9),))
    payloads = [each.payload for each in all_arrivals(la, la.sites[0], 0)]
    qualifiers = [adsb.decode(each).qualifier for each in payloads if len(each) < 432]
    assert qualifiers.count(adsb.Qualifier.VEHICLE) == 300
    assert qualifiers.count(adsb.Qualifier.TISB_TRACK) == 9
    slots = [uplink.decode(each).slot_id for each in payloads if len(each) == 432]
    assert np.diff(slots).tolist() == [8, 8, 8]


def test_dme_pulses_have_their_level_width_and_frequency(airspace):
    samples, pulses = pulses_alone(airspace(f"{RECEIVER}co_site = false\ndme = {{ level_dbm = -60 }}"))
    centres = np.rint(pulses.dme[0][1] * RATE).astype(int)
    assert np.abs(samples[centres[centres < RATE]]) == pytest.approx(1e-3, rel=0.01)
    assert np.count_nonzero(np.abs(samples) > 0.5e-3) / len(centres) / RATE == pytest.approx(3.5e-6, rel=0.02)
    assert np.angle(np.vdot(samples[:-1], samples[1:])) * RATE / (2 * np.pi) == pytest.approx(1e6, rel=0.01)


def test_link_16_has_its_density_and_blanking_takes_it_away(airspace):
    samples, pulses = pulses_alone(airspace(f"[[link16]]\nlevel_dbm = -40\nduty_percent = 400\n{RECEIVER}"))
    expected = np.sum(10 ** (pulses.link16_dbm_per_mhz / 10)) * RATE / 1e6 * 6.4e-6 * (1 - 0.0175)
    assert np.mean(np.abs(samples) ** 2) == pytest.approx(expected, rel=0.03)
    assert not any(samples[first + 1 : end].any() for first, end in (pulses.blanked_s.T * RATE).astype(int))


def test_a_repeated_payload_is_credited_where_it_was_heard():
    sent = [b"parked", b"1", b"parked", b"2", b"3", b"parked", b"4"]
    assert np.flatnonzero(match(sent, [b"3", b"parked", b"false", b"4", b"4"])).tolist() == [4, 5, 6]


def test_gr_uat_hears_as_far_in_an_empty_sky_as_its_sensitivity_allows(airspace):
    """It needs an Eb/N0 of about 2 dB for 22 %: -92 dBm with this noise, and so 65 NM from 42.2 dBm."""
    sky = airspace(f"duration_s = 2\nantennas = 'isotropic'\n{RECEIVER}noise_figure_db = 20")
    assert 50 <= simulate(sky, SampleReceiver(), workers=1)[0].range_nm["A2"] <= 70
