"""Scenario files, and the physics of playing them."""

import itertools
import math
import re

import numpy as np
import pytest
from gnuradio.uat import Message, _phy, adsb, fisb, simulation
from gnuradio.uat.geodesy import Place
from gnuradio.uat.simulation import Arrival, Channel, ScenarioError, parse_scenario
from gnuradio.uat.simulation import _scenario_file as schema

HEAD = "version = 1\nduration_s = 8\n"
RECEIVER = "[[receiver]]\nlatitude = 0\nlongitude = 0\n"
AIRCRAFT = '[[aircraft]]\naddress = "F00001"\nlatitude = 0\nlongitude = 1\n'
STATION = '[[station]]\nname = "hill"\nlatitude = 0.3\nlongitude = 1\n'
CHORD_M = 2 * 6_378_137 * math.sin(math.radians(0.5))
"""Between the two, on the equator."""
DELAY_NS = CHORD_M / 0.299792458


def heard(*parts, receiver=None):
    return list(simulation.arrivals(parse_scenario("".join(parts)), receiver))


def lateness_ns(arrival):
    return (arrival.time_ns + 125_000 - DELAY_NS) % 250_000 - 125_000


def downlinks(arrivals):
    return [adsb.decode(each.payload) for each in arrivals if len(each.payload) < 432]


def test_delay_and_path_loss():
    arrivals = heard(HEAD, RECEIVER, AIRCRAFT, "power_dbm = 40")
    assert len(arrivals) == 8
    for arrival in arrivals:
        assert lateness_ns(arrival) == pytest.approx(0, abs=0.01)
        assert arrival.level_dbm == pytest.approx(
            40 - 32.45 - 20 * math.log10(978 * CHORD_M / 1000), abs=0.01
        )
        assert arrival.carrier_offset_hz == 0


@pytest.mark.parametrize(
    "parts",
    [
        (RECEIVER, AIRCRAFT, "speed_kt = 600\ntrack_deg = 270"),
        (AIRCRAFT, RECEIVER, "speed_kt = 600\ntrack_deg = 90"),
    ],
)
def test_doppler_of_either_end(parts):
    for arrival in heard(HEAD, *parts):
        assert arrival.carrier_offset_hz == pytest.approx(978e6 * 600 * 1852 / 3600 / 299_792_458, abs=0.1)


def test_timing_errors_are_the_same_at_every_site():
    mirror = '[[receiver]]\nname = "east"\nlatitude = 0\nlongitude = 2\n'
    parts = HEAD, RECEIVER, mirror, AIRCRAFT, "timing_error_ns = 300\ntiming_jitter_ns = 100"
    west, east = ([lateness_ns(each) for each in heard(*parts, receiver=name)] for name in (None, "east"))
    assert west == pytest.approx(east, abs=0.01)
    assert 200 <= min(west) < max(west) - 50 < 350


def test_a_false_position_changes_the_report_and_not_the_delay():
    arrivals = heard(HEAD, RECEIVER, AIRCRAFT, "event = [{ at_s = 4, false_north_m = 1852 }]")
    places = [Place(m.state_vector.latitude_deg, m.state_vector.longitude_deg) for m in downlinks(arrivals)]
    assert [Place(0, 1).offset_m(place)[1] for place in places] == pytest.approx(
        [0] * 4 + [1852] * 4, abs=1.3
    )
    assert [lateness_ns(each) for each in arrivals] == pytest.approx([0] * 8, abs=0.01)


def test_a_lost_position_times_out_and_silence_is_silent():
    events = "event = [{ at_s = 6, silent = true }, { at_s = 2, position_lost = true }]"
    messages = downlinks(heard(HEAD, AIRCRAFT, events))
    assert [m.state_vector.latitude_deg is not None for m in messages] == [True] * 3 + [False] * 3
    assert [m.mode_status.nac_p for m in messages if m.mode_status] == [10, 0]


def test_an_uncoupled_clock_drifts_until_it_hears_a_station():
    uncoupled = AIRCRAFT + "utc_coupled = false\nclock_ppm = 10\n"
    assert np.diff([lateness_ns(each) for each in heard(HEAD, RECEIVER, uncoupled)]) == pytest.approx(
        [-1e4] * 7
    )
    aligned = [each for each in heard(HEAD, RECEIVER, uncoupled, STATION) if len(each.payload) < 432]
    assert np.diff([lateness_ns(each) for each in aligned[1:]]) == pytest.approx([0] * 6, abs=2)


def test_a_route_is_flown_at_its_speeds():
    legs = """route = [{ latitude = 0, longitude = 2, altitude_ft = 6000 },
                       { latitude = 1, longitude = 2, speed_kt = 60 }]"""
    route = parse_scenario(f"{HEAD}{AIRCRAFT}speed_kt = 120\nstop = true\n{legs}").aircraft[0].route
    first_leg_s = 6_378_137 * math.radians(1) / (120 * 1852 / 3600)
    halfway, turned, stopped = (route.at(first_leg_s * share) for share in (0.5, 1.001, 9))
    assert (halfway.place.longitude, halfway.altitude_ft, halfway.track_deg) == pytest.approx((1.5, 3000, 90))
    assert (turned.speed_kt, turned.track_deg, turned.climb_fpm) == pytest.approx((60, 0, 0))
    assert (stopped.place.latitude, stopped.speed_kt) == pytest.approx((1, 0))


def test_the_start_may_lie_within_a_second():
    whole = heard(HEAD, "start = 2026-06-01T14:00:00+02:00\n", STATION)
    late = heard(HEAD, "start = 2026-06-01T12:00:00.5Z\n", STATION)
    assert [(each.payload, each.time_ns + 5e8) for each in late[:28]] == [
        (e.payload, e.time_ns) for e in whole[4:]
    ]


def test_a_fleet_is_repeatable_and_in_order():
    fleet = "[[fleet]]\ncount = 100\nlatitude = 89.5\nlongitude = 179.9\n"
    arrivals = heard(HEAD, fleet)
    assert len({message.address for message in downlinks(arrivals)}) == 100 and len(arrivals) == 800
    assert all(a.time_ns <= b.time_ns for a, b in itertools.pairwise(arrivals))
    assert arrivals == heard(HEAD, fleet) != heard(HEAD, "seed = 1\n", fleet)


def test_the_demo_has_every_kind_of_traffic_and_weather_and_no_overlap(root):
    scenario = simulation.load_scenario(root / "examples/scenarios/bay.toml")
    arrivals, store = list(simulation.arrivals(scenario)), fisb.Store()
    for each in arrivals:
        store.feed(Message(each.payload, scenario.start_ns + round(each.time_ns)))
    assert {message.qualifier for message in downlinks(arrivals)} == {0, 1, 2, 3, 4}
    assert {report.product.kind for report in store.reports()} == {"metar", "taf", "pirep", "tfr"}
    assert 0xF00001 in {client.address for client in store.clients()}
    raster = store.images()[0].raster()
    row = (raster.north - 37.70) / (raster.north - raster.south) * raster.values.shape[0]
    column = (-121.70 - raster.west) / (raster.east - raster.west) * raster.values.shape[1]
    assert raster.values[int(row), int(column)] >= 6 and raster.values[-1, 0] == 0
    assert min(b.time_ns - a.time_ns for a, b in itertools.pairwise(arrivals)) > 420_000


def test_noise_and_level_are_calibrated():
    noise = np.concatenate(list(Channel(4e6, full_scale_dbm=-60, noise_figure_db=7).render([], 0.05)))
    assert len(noise) == 200_000
    assert 10 * np.log10(np.mean(abs(noise) ** 2)) == pytest.approx(-174 + 7 + 66.02 + 60, abs=0.05)
    (burst,) = Channel(full_scale_dbm=-60, noise_figure_db=None).render([Arrival(b"\x08" * 34, 1e6, -80)])
    assert abs(burst).max() == pytest.approx(0.1, rel=1e-3)


def test_a_receivers_crystal_shifts_both_tuning_and_sampling():
    channel, receiver = Channel(clock_ppm=30, full_scale_dbm=-60), _phy.Receiver()
    payloads = np.random.default_rng(1).bytes(432), b"\x08" * 34
    # The first straddles two of the pieces that are rendered.
    arrivals = [Arrival(payload, time_ns, -70) for payload, time_ns in zip(payloads, (3e7, 4e8), strict=True)]
    messages = [m for chunk in channel.render(arrivals) for m in receiver.push(chunk)] + receiver.finish()
    assert [message.payload for message in messages] == list(payloads)
    assert messages[0].corrected == 0
    assert messages[1].stream_ns == pytest.approx(4e8 + 12_000, abs=30)
    assert messages[1].carrier_offset_hz == pytest.approx(-29_340, abs=300)


def test_arrivals_out_of_order_are_refused():
    with pytest.raises(ValueError, match="follows"):
        list(Channel().render([Arrival(bytes(18), 2e6, -70), Arrival(bytes(18), 1e6, -70)]))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "1: a scenario starts with: version = 1"),
        ("version = 2\nnovelty = 1", "1: version must be 1"),
        ("version = 1", "1: duration_s is missing"),
        ("version = 1\n\nduration_s = inf", "3: duration_s must be a number from 0.001 to 86400, not inf"),
        (HEAD + "start = 2026-06-01T12:00:00", "3: start must be a time .* with its zone"),
        (HEAD + "[[aircarft]]", "3: there is no key 'aircarft' here; did you mean aircraft"),
        (HEAD + "aircraft = 5", "3: aircraft must be a list of tables"),
        (HEAD + AIRCRAFT * 2 + "callsign = 'X'\n" + AIRCRAFT, "11: aircraft 2: .* did you mean call_sign"),
        (
            HEAD + AIRCRAFT + "squawk = 1200",
            "7: aircraft 1: squawk must be four digits from 0 to 7 in quotes",
        ),
        (HEAD + AIRCRAFT + "speed_kt = 1,5", "7: not valid TOML"),
        (HEAD + AIRCRAFT + "call_sign = \u201cN1\u201d", "7: not valid TOML.*straight quotes"),
        (HEAD + AIRCRAFT.replace("F00001", "000000"), "3: aircraft 1: address must not be all zeros"),
        (
            HEAD + AIRCRAFT.replace('"F00001"', "123456"),
            "4: aircraft 1: address must be six hexadecimal digits",
        ),
        (
            HEAD + AIRCRAFT + "route = [\n{ latitude = 91, longitude = 0 }]",
            "7: aircraft 1, route 1: latitude must",
        ),
        (
            HEAD + AIRCRAFT + "route = [{ latitude = 1, longitude = 0 }]",
            "7: aircraft 1: waypoint 1 needs a speed",
        ),
        (HEAD + AIRCRAFT + "stop = true", "7: aircraft 1: stop cannot be given without a route"),
        (HEAD + AIRCRAFT + "[[aircraft.event]]\nident = true", "7: aircraft 1, event 1: at_s is missing"),
        (
            HEAD + STATION + AIRCRAFT + "relay = 'hil'",
            "11: aircraft 1: there is no station 'hil'; did you mean hill",
        ),
        (HEAD + STATION * 2, "7: station 2: another station is also named 'hill'"),
        (
            HEAD + STATION + "channels = [1, 33]",
            "7: station 1: channels item 2 must be a whole number from 1 to 32",
        ),
        (HEAD + STATION + "text = ['METAR \u00e9']", "7: station 1: text item 1 cannot be sent"),
        (
            HEAD + STATION + "[[station.rain]]\nlatitude = 9\nlongitude = 9",
            "7: station 1, rain 1: rain must be within",
        ),
        (HEAD + "[[fleet]]\ncount = 5001", "4: fleet 1: count must be a whole number from 0 to 5000"),
        (HEAD + "description = '''\na = 1\n'''\nseed = -1", "6: seed must be"),
        (HEAD + "x = " + "[" * 5000, " a value is nested too deeply"),
        (HEAD + "#" * 2**20, " a scenario is a TOML file of at most 1 MiB"),
        (HEAD.encode() + b"# caf\xe9", "3: this is not utf-8 text"),
    ],
    ids=lambda value: re.sub(r"\W+", "_", str(value))[-30:],
)
def test_a_mistake_is_named_with_its_place(text, complaint):
    with pytest.raises(ScenarioError, match=f"^my.toml:{complaint}"):
        parse_scenario(text, "my.toml")


def test_the_manual_names_every_key(root):
    manual = (root / "docs/transmitting.md").read_text()
    tables = schema.TOP, schema._MOTION, schema._SIGNAL, schema._CHANGEABLE, schema._RELAY, schema._STATION
    keys = itertools.chain(*tables, schema._RECEIVER, schema._FLEET, schema.SETTINGS, schema.INPUTS)
    assert [key for key in keys if f"`{key}`" not in manual] == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_as_other_editors_save_it(encoding, newline):
    saved = (HEAD + AIRCRAFT + "# caf\u00e9\n").replace("\n", newline).encode(encoding)
    assert list(simulation.arrivals(parse_scenario(saved))) == heard(HEAD, AIRCRAFT)
