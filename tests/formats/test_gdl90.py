import random

import pytest
from gnuradio.uat import Message, adsb, traffic
from gnuradio.uat.formats import gdl90

SECOND = 10**9


def unframed(frame):
    """The id and data, after checking the CRC by long division."""
    assert frame[0] == frame[-1] == 0x7E
    assert 0x7E not in frame[1:-1]
    body = frame[1:-1].replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d")
    remainder = int.from_bytes(body[:-2], "big")
    while remainder >> 16:
        remainder ^= 0x11021 << remainder.bit_length() - 17
    assert remainder == int.from_bytes(body[-2:], "little")
    return body[:-2]


def test_the_specifications_heartbeat_frame():
    assert gdl90.frame(0, bytes.fromhex("8141DBD00802")) == bytes.fromhex("7E008141DBD00802B38B7E")


def test_the_specifications_traffic_report():
    report = gdl90.Report(0xAB4549, 0, 44.90708, -122.99488, 5000, nic=10, nac_p=9, speed_kt=123)
    report = report._replace(vertical_rate_fpm=64, direction_deg=45, emitter_category=1, call_sign="N825V")
    expected = "7E 14 00 AB4549 1FEF15 A88978 0F09 A9 07B001 20 01 4E38323556202020 00 57D6 7E"
    assert gdl90.traffic(report) == bytes.fromhex(expected)
    assert unframed(gdl90.ownship(report)) == b"\x0a" + unframed(gdl90.traffic(report))[1:]


def test_any_data_is_escaped():
    generator = random.Random(1)
    for length in range(200):
        data = bytes(generator.choices(b"\x7d\x7e\x5d\x5e\x01", k=length))
        assert unframed(gdl90.frame(7, data)) == b"\x07" + data


def test_heartbeat():
    last_second = (20_000 * 86400 - 1) * SECOND
    assert unframed(gdl90.heartbeat(last_second, 4, 567, position_valid=True)).hex() == "0081817f512237"
    assert unframed(gdl90.heartbeat(SECOND, 99, 9999, utc_valid=False)).hex() == "0001000100fbff"


def test_what_is_unknown_or_beyond_range():
    assert unframed(gdl90.traffic(gdl90.Report(nic=9)))[5:18].hex() == "000000000000fff800fff80000"
    wild = gdl90.Report(0, 0, -45, 180, 2e5, speed_kt=5000, vertical_rate_fpm=-4e4, call_sign="a*\xe9")
    assert unframed(gdl90.traffic(wild))[5:27] == bytes.fromhex("e00000800000ffe800ffee020000") + b"A       "


def test_own_altitude_and_identification():
    assert unframed(gdl90.ownship_altitude(-1000)).hex() == "0bff387fff"
    identification = unframed(gdl90.identification())
    assert (len(identification), identification[:3], identification[11:19]) == (
        39,
        b"\x65\0\1",
        b"gr-uat\0\0",
    )


@pytest.mark.parametrize(("source", "ticks"), [("radio", 12_499_999), ("system", 0xFFFFFF)])
def test_an_uplink_has_its_time_only_from_a_precise_clock(source, ticks):
    message = Message(b"\x7e" * 432, 8 * SECOND - 1, source)
    assert unframed(gdl90.uplink(message)) == b"\x07" + ticks.to_bytes(3, "little") + message.payload


def test_a_silent_target_is_extrapolated_and_then_dropped():
    table = traffic.Table()
    state = adsb.StateVector(45, 0, nic=8, north_kt=360, east_kt=0)
    table.update(Message(adsb.encode(adsb.Downlink(1, adsb.Qualifier.ADSR_OTHER, state_vector=state)), 0))

    def seen(seconds):
        reports = map(unframed, gdl90.traffic_reports(table, seconds * SECOND))
        return [
            (each[1], round(int.from_bytes(each[5:8], "big") * 180 / 2**23, 3), each[12] & 15)
            for each in reports
        ]

    assert [seen(1), seen(10), seen(31)] == [[(3, 45, 0b1001)], [(3, 45.017, 0b1101)], []]
