"""Fixes from NMEA sentences and from gpsd's reports."""

import contextlib
import json
import random
from datetime import UTC, datetime

import pytest
from gnuradio.uat.position import DAY_NS, Fix, GpsdReader, NmeaReader
from tests.sentences import nmea

RMC = "GNRMC,{},A,3345.1200,S,15110.8000,E,95.5,271.0,{},,,A"
GGA = "GNGGA,{},3345.1200,S,15110.8000,E,2,11,0.8,{},M,22.0,M,,"
TPV = {"class": "TPV", "device": "a", "mode": 3, "lat": 1.5, "lon": -2.5, "time": "2026-03-14T12:00:00.250Z"}


@pytest.fixture
def read():
    """The fixes that these sentences complete, after those of earlier calls."""
    reader = NmeaReader()
    return lambda *bodies: [fix for line in nmea(*bodies).splitlines() for fix in reader.read(line)]


def cycle(time, date="140326", metres=304.8):
    return RMC.format(time, date), GGA.format(time, metres)


def unix_ns(*parts):
    return int(datetime(*parts, tzinfo=UTC).timestamp()) * 10**9


def test_a_fix_is_given_as_soon_as_it_is_whole(read):
    rmc, gga = cycle("120000.50")
    assert read(rmc) == []
    (fix,) = read(gga)
    assert fix.coordinates == pytest.approx((-33.752, 151.18))
    assert fix.time_ns == unix_ns(2026, 3, 14, 12) + 500_000_000
    assert (fix.msl_altitude_ft, fix.geometric_altitude_ft) == pytest.approx((1000, 1072.18), abs=0.01)
    assert (fix.speed_kt, fix.track_deg, fix.horizontal_error_m, fix.nac_p) == (95.5, 271, 4, 10)
    assert read("GNGSA,A,3,,,,,,,,,,,,,2.0,0.8,1.6", "GPGSV,1,1,00", "PUBX,00,x") == []
    (fix,) = read(*reversed(cycle("120001.50", metres=307.848)))
    assert (fix.vertical_error_m, fix.gva, fix.climb_fpm) == (8, 2, pytest.approx(600))


def test_the_receivers_own_estimate_of_its_error_comes_first(read):
    read(*cycle("120000"), "GPGST,120000,1,9,9,0,12,9,20")
    (fix,) = read(*cycle("120001"))
    assert (fix.horizontal_error_m, fix.vertical_error_m, fix.nac_p) == (30, 40, 8)


@pytest.mark.parametrize(
    ("bodies", "lacks"),
    [
        ([RMC.format("{}", "140326")], {"geometric_altitude_ft"}),
        ([GGA.format("{}", 1)], {"speed_kt", "time_ns"}),
        ([GGA.format("{}", 1), "GPVTG,10.0,T,,M,80.0,N,148.2,K,A", "GPZDA,{},14,03,2026,,"], set()),
        ([RMC.format("{}", "140326"), "GNGNS,{},3345.12,S,15110.8,E,AN,09,0.9,10,22,,"], set()),
        (["GPGLL,3345.12,S,15110.8,E,{},A,A"], {"speed_kt", "time_ns", "geometric_altitude_ft"}),
    ],
)
def test_any_set_of_sentences_gives_each_fix_at_once_when_it_has_been_learnt(read, bodies, lacks):
    for second in range(4):
        fixes = read(*(body.format(f"12000{second}") for body in bodies))
    assert [fix.time_of_day_ns for fix in fixes] == [(12 * 3600 + 3) * 10**9]
    assert {
        n for n in ("speed_kt", "time_ns", "geometric_altitude_ft") if getattr(fixes[0], n) is None
    } == lacks


@pytest.mark.parametrize(
    "change", [(",A,33", ",V,33"), (",,,A", ",,,E"), (",,,A", ",,,M"), ("E,2,", "E,0,"), ("E,2,", "E,6,")]
)
def test_what_is_not_measured_is_no_fix(read, change):
    read(*cycle("120000"))
    (fix,) = read(*(body.replace(*change) for body in cycle("120001")))
    assert (fix.is_valid, fix.time_ns) == (False, None)


def test_a_receiver_that_has_just_started_has_no_fix(read):
    assert read("GPRMC,,V,,,,,,,,,,N", "GPGGA,,,,,,0,00,99.99,,,,,,") == [Fix(), Fix()]


def test_a_height_is_never_guessed(read):
    rmc, gga = cycle("120000")
    (fix,) = read(rmc, gga.replace("22.0", ""))
    assert (fix.geometric_altitude_ft, fix.height_ft) == (None, pytest.approx(1000))
    for second, (satellites, mode, has_height) in enumerate([(3, 3, False), (4, 2, False), (9, 2, True)], 1):
        rmc, gga = cycle(f"12000{2 * second}")
        (fix,) = read(rmc, f"GPGSA,A,{mode}", gga.replace(",11,", f",{satellites},"))
        assert (fix.is_valid, fix.height_ft is not None) == (True, has_height)


def test_midnight_and_a_leap_second(read):
    fixes = read(*cycle("235959", "311216"), *cycle("235960", "311216"), *cycle("000000", "010117"))
    assert [fix.time_ns - unix_ns(2017, 1, 1) for fix in fixes] == [-(10**9), 0, 0]
    assert [fix.time_of_day_ns >= DAY_NS for fix in fixes] == [False, True, False]


def test_a_date_is_carried_over_midnight(read):
    fixes = read(GGA.format("235959", 1), "GPZDA,235959,31,12,2025,,", GGA.format("000000", 1))
    assert fixes[-1].time_ns == unix_ns(2026, 1, 1)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (("3345.12", "9345.12"), "latitude_deg"),
        (("3345.12", "3365.12"), "degrees and minutes"),
        ((",S,", ",E,"), "N or S"),
        (("95.5", "nan"), "not a number"),
        (("95.5", "-4"), "speed_kt"),
        (("120000", "250000"), "no such time"),
        (("140326", "310226"), "no such date"),
    ],
)
def test_a_bad_field_is_named(read, change, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(cycle("120000")[0].replace(*change))


def test_a_sentence_needs_its_checksum_but_may_have_things_around_it():
    rmc, gga = nmea(*cycle("120000")).splitlines()
    for damaged in (rmc.replace("3345", "3346"), rmc[:-3], rmc[:30]):
        with pytest.raises(ValueError, match="checksum"):
            list(NmeaReader().read(damaged))
    assert len(list(NmeaReader().read(f"NMEA,{rmc[:20]}{rmc}\xb5b{gga},1773489600000"))) == 1


def test_damage_that_passes_the_checksum_raises_nothing_else(read):
    draw, valid = random.Random(1), 0
    bodies = [*cycle("120000"), "GPGST,120000,1,9,9,0,12,9,20", "GPZDA,120000,14,03,2026,,", "GPGSA,A,3"]
    for _ in range(3000):
        fields = draw.choice(bodies).split(",")
        fields[draw.randrange(1, len(fields))] = draw.choice(["", "0", "-1", "9" * 12, "1e9", "120001", "."])
        with contextlib.suppress(ValueError):
            valid += len([fix.place for fix in read(",".join(fields)) if fix.is_valid])
    assert valid > 100


@pytest.mark.parametrize("alone", ["3345.1200,S,15110.8000,E,1,01,0.8,304.8,M,22.0,M,,", ",,,,0,00,,,,,,,"])
def test_a_sentence_for_each_system_of_satellites_is_still_one_fix(read, alone):
    for time in ("120000", "120001", "120002"):
        rmc, gga = cycle(time)
        (fix,) = read(gga, f"GAGGA,{time},{alone}", rmc, rmc.replace("GN", "GA"))
        assert fix.msl_altitude_ft == pytest.approx(1000)


def gpsd(reader=None, **fields):
    return list((reader or GpsdReader()).read(json.dumps(TPV | fields)))


def test_gpsds_units_are_converted():
    (fix,) = gpsd(altHAE=304.8, altMSL=335.28, speed=51.4444, climb=-5.08, eph=20, eps=2, leapseconds=18)
    numbers = fix.geometric_altitude_ft, fix.msl_altitude_ft, fix.speed_kt, fix.climb_fpm
    assert numbers == pytest.approx((1000, 1100, 100, -1000), abs=0.01)
    assert (fix.nac_p, fix.nac_v, fix.leap_seconds) == (9, 2, 18)
    assert fix.time_ns == unix_ns(2026, 3, 14, 12) + 250_000_000
    assert gpsd(mode=2, altHAE=5)[0].height_ft is None
    assert gpsd(mode=1) == gpsd(status=5) == [Fix()]
    assert gpsd(lat=None, lon=None) == []  # Trimble's receivers give such reports between their fixes


def test_a_report_of_half_a_cycle_does_not_lose_the_height():
    reader = GpsdReader()
    gpsd(reader, altHAE=0)
    heights = [gpsd(reader, mode=2, time=f"2026-03-14T12:00:0{second}Z")[0].height_ft for second in (1, 2)]
    assert heights == [0, None]


def test_one_of_gpsds_receivers_is_followed_while_it_has_a_fix():
    reader = GpsdReader()
    assert gpsd(reader)[0].is_valid
    assert gpsd(reader, device="b", mode=1) == gpsd(reader, device="b") == []
    assert gpsd(reader, mode=1) == [Fix()]
    assert gpsd(reader, device="b")[0].is_valid


@pytest.mark.parametrize(
    "fields", [{"lat": 91}, {"lon": "7"}, {"speed": float("nan")}, {"altHAE": 10**400}, {"time": 5}]
)
def test_a_bad_report_is_refused(fields):
    with pytest.raises(ValueError, match="is "):
        gpsd(**fields)
