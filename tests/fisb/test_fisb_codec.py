"""Frames that the real logs lack, written by hand, and damaged ones."""

import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from gnuradio.uat import Message, fisb, uplink
from gnuradio.uat.fisb import _apdu, _dlac
from gnuradio.uat.formats import weather
from gnuradio.uat.uplink import InformationFrame

NOON = fisb.Stamp(12, 0)
DATED = fisb.Stamp(12, 0, 12, 9)


def bits(*fields):
    """Bytes from pairs of a value and its width, filled with zeros."""
    text = "".join(f"{value:0{width}b}" for value, width in fields)
    return int(text + "0" * (-len(text) % 8), 2).to_bytes((len(text) + 7) // 8, "big")


def apdu(product, payload, hour=12, flags=0):
    payload = bytes.fromhex(payload) if isinstance(payload, str) else payload
    return InformationFrame(0, bits((flags, 3), (product, 11), (0, 3), (hour, 5), (0, 6)) + payload)


def codes(*values):
    return bits(*((value, 6) for value in values))


def long_notice(number=1, characters=1400):
    return fisb.Notice(8, "tfr", DATED, "", 0, number, ("NOTAM-TFR " + "ABCDEFG " * 9000)[:characters])


@pytest.fixture
def decode(messages):
    decoder = fisb.Decoder()
    return lambda *args, **kwargs: [p for m in messages(*args, **kwargs) for p in decoder.decode(m)]


@pytest.mark.parametrize("count", [0, 1, 27, 28, 29, 30, 63])
def test_a_tab_count_is_never_a_control_character(count):
    assert _dlac.decode(codes(1, 28, count, 2, 0, 3)) == "A" + " " * count + "B"


def test_dlac_alphabet():
    assert _dlac.decode(codes(1, 26, 27, 30, 31, 32, 48, 63)) == "AZ\n| 0?"
    assert _dlac.decode(_dlac.encode("A" + " " * 200 + "B")) == "A" + " " * 200 + "B"


def test_a_notice_of_nothing_but_separators_is_read_in_one_pass():
    assert _dlac.decode(codes(1, 29, 29, 29) * 20_000) == "A\n\n\n" * 20_000


def test_several_text_records_in_one_frame(decode):
    products = decode([apdu(413, codes(1, 30, 29) + codes(2, 3, 4, 30, 29))])
    assert [(product.kind, product.text) for product in products] == [("text", "A"), ("text", "BCD")]


def test_header_with_date_and_seconds(decode):
    header = bits((0, 3), (413, 11), (0b011, 3), (9, 4), (12, 5), (14, 5), (49, 6), (59, 6))
    assert str(decode([InformationFrame(0, header + codes(1))])[0].time) == "09-12 14:49:59"


def test_text_fields(noon):
    (taf,) = fisb.make_text("TAF COR KNGU 1215/1324 VRB03KT", noon)
    assert (taf.location, taf.amended, taf.stated_time, str(taf.valid_to)) == ("KNGU", True, None, "13 24:00")
    (pirep,) = fisb.make_text("pirep mem 121200z mem uua /ov mem/fl020/rm a/c icing", noon)
    assert pirep.urgent and pirep.fields == (("OV", "MEM"), ("FL", "020"), ("RM", "A/C ICING"))
    (winds,) = fisb.make_text("WINDS TUL 121800Z  FT 3000 6000\n 9900 9900+05", noon)
    assert winds.levels == ((3000, None, 0, None), (6000, None, 0, 5))


@pytest.mark.parametrize(
    ("frame", "reason", "product_id"),
    [
        (apdu(999, "0102"), "unknown product", 999),
        (apdu(413, "0102", flags=4), "reserved header flag", 413),
        (apdu(413, "0102", hour=25), "impossible time", 413),
        (apdu(413, ""), "no text", 413),
        (apdu(63, "800001f8f8f8"), "runs fall short of the block", 63),
        (apdu(63, "80000100f8f8f8f8"), "runs overshoot the block", 63),
        (apdu(63, "b00001f8f8f8f8"), "reserved scale or altitude", 63),
        (apdu(91, "40000100"), "reserved scale or altitude", 91),
        (apdu(63, "0fffff00"), "block number out of range", 63),
        (apdu(8, "2210000000ff0099000000"), "cut short", 8),
        (apdu(8, "2210000000ff0001000000"), "cut short", 8),
        (apdu(8, "5210000000ff"), "unknown record format", 8),
        (apdu(8, "221000000007"), "unknown reference point", 8),
        (InformationFrame(0, b"\1"), "cut short", None),
        (InformationFrame(1, b"hello"), "unknown frame type", None),
        (InformationFrame(14, bytes.fromhex("01804b05")), "cut short", None),
        (InformationFrame(15, bytes.fromhex("08aaf8")), "cut short", None),
    ],
)
def test_a_bad_frame_is_passed_on_and_costs_only_itself(frame, reason, product_id, metar, noon):
    (good,) = metar("KSFO", noon)
    decoder = fisb.Decoder()
    products = decoder.decode(
        uplink.encode(uplink.Uplink(frames=(*fisb.encode(good), frame, *fisb.encode(good))))
    )
    assert products == [good, fisb.Undecoded(reason, *frame, product_id), good]
    assert decoder.counts == {"decoded": 2, reason: 1}


def test_a_frame_that_runs_past_the_uplink_is_counted():
    (rest,) = fisb.Decoder().decode(uplink.encode(uplink.Uplink(remainder=b"\xff\x80abc")))
    assert (rest.reason, rest.data) == ("not a whole frame", b"\xff\x80abc")


def test_adsb_has_no_products():
    assert fisb.Decoder().decode(Message(bytes(18))) == []


def test_lightning(decode):
    blank, struck = decode([apdu(103, "800001f8f8f8f8" + "800002" + "0b" + "e0" + "f0" * 7)])
    assert (blank.bins, struck.bins) == (bytes(128), bytes([8 + 3]) + bytes(127))


def test_empty_lists_wrap_and_widen(decode):
    wrapped, wide, southern = decode([apdu(63, "0001c130"), apdu(63, "062e0830"), apdu(63, "4001c200")])
    assert (wrapped.numbers, wide.numbers) == ((449, 0, 1), (405000, 405002, 405004))
    assert southern.corners == [(-4 / 60, 0)]


def test_segments_in_any_order_with_repeats(decode):
    first, second, third = fisb.encode(long_notice())
    assert [len(frame.data) for frame in (first, second)] == [422, 422]
    assert decode([third, first, first]) == []
    assert decode([second], station=(30, -80)) == []
    assert decode([second]) == [long_notice()]


def test_segments_are_forgotten_after_an_hour(decode, noon):
    first, *rest = fisb.encode(long_notice())
    decode([first], noon)
    assert decode(rest, noon + timedelta(minutes=61)) == []
    assert decode([first], noon + timedelta(minutes=120)) == [long_notice()]


@pytest.mark.parametrize("segment", [0, 4])
def test_segment_numbers_out_of_range(decode, segment):
    frame = InformationFrame(0, _apdu.encode(_apdu.Apdu(8, DATED, bytes(20), 1, 3, segment)))
    assert decode([frame])[0].reason == "segment number out of range"


@pytest.mark.parametrize(("sets", "segments"), [(1000, 1), (20, 500)])
def test_unfinished_sets_are_bounded(sets, segments):
    reassembler = _apdu.Reassembler()
    for file_id in range(sets):
        for segment in range(1, segments + 1):
            reassembler.add(None, _apdu.Apdu(8, DATED, bytes(400), file_id, 511, segment), timedelta())
    held = [len(payloads) for _, payloads in reassembler._sets.values()]
    assert len(held) <= _apdu.MAX_SETS and 0 < sum(held) <= _apdu.MAX_SEGMENTS


def test_a_long_polygon_survives_its_cut_into_records(decode, area):
    shape = area(*((40 + step / 100, -90 + step % 2) for step in range(150)))
    (notice,) = decode([fisb.Notice(14, "g_airmet", DATED, "", 20, 1, shapes=(shape,))])
    assert np.allclose(notice.shapes[0].vertices, shape.vertices, atol=4e-4) and len(notice.shapes) == 1


def test_an_unclosed_polygon_goes_on_without_a_copy(decode, area):
    whole = area(*((40 + step / 100, -90 + step % 2) for step in range(70)))
    halves = tuple(replace(whole, vertices=part) for part in (whole.vertices[:64], whole.vertices[64:]))
    (notice,) = decode([fisb.Notice(14, "g_airmet", DATED, "", 20, 1, shapes=halves)])
    assert [len(shape.vertices) for shape in notice.shapes] == [71]


def test_a_floor_with_its_own_datum(decode, area):
    shape = area(floor=area(altitude_ft=500, datum="AGL"))
    ((top,),) = (
        notice.shapes for notice in decode([fisb.Notice(17, "tmoa", DATED, "", 20, 13001, shapes=(shape,))])
    )
    assert (top.datum, top.floor.datum, top.floor.vertices[0].altitude_ft) == ("MSL", "AGL", 500)


def test_long_lists_are_cut_or_split(decode):
    (listing,) = decode(
        [fisb.ReportList(11, 375, tuple(fisb.ListedReport(20, n, True, False) for n in range(200)))]
    )
    assert (len(listing.reports), listing.overflow) == (138, True)
    statuses = decode([fisb.ServiceStatus(tuple(map(fisb.Client, range(100))))])
    assert [len(status.clients) for status in statuses] == [64, 36]


def test_tfr_round_trip(decode, noon):
    text, graphic = decode(
        fisb.make_tfr(42, "fire " * 400, -33.9, 151.2, 5, noon, noon + timedelta(days=200))
    )
    assert text.text.startswith("NOTAM-TFR 0/0042 121200Z FIRE") and text.text[1492:] == "(INCMPL)"
    assert graphic.shapes[0].prisms[0].top == pytest.approx((-33.9, 151.2, 18000), abs=1e-3)
    assert fisb.period(graphic, noon).end == noon + timedelta(days=200)


BOUNDS = {"north": 41, "south": 40, "west": -90, "east": -89}


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda time: fisb.make_text("METAR @", time), "'@'"),
        (lambda time: fisb.make_text("A" * 556, time), "555 characters"),
        (lambda time: fisb.make_text(" ", time), "empty"),
        (lambda time: fisb.make_tfr(10000, "", 0, 0, 5, time, None), "number"),
        (lambda time: fisb.make_tfr(1, "", 91, 0, 5, time, None), "latitude"),
        (lambda time: fisb.make_tfr(1, "", 0, 0, 200, time, None), "radius"),
        (lambda time: fisb.make_tfr(1, "", 0, 0, 5, time, time), "ends after"),
        (lambda time: fisb.make_tfr(1, "", 0, 0, 5, time, None, ceiling_ft=0), "floor"),
        (lambda time: fisb.make_nexrad([1, 2], time, **BOUNDS), "rows and columns"),
        (lambda time: fisb.make_nexrad([[1]], time, **BOUNDS | {"north": 39}), "bounds"),
        (lambda time: [fisb.ImageBlocks(63, NOON, (1,), bytes([8]) * 128)], "0 to 7"),
        (lambda time: [fisb.ImageBlocks(70, NOON, (1,), None, 5, 3000)], "2000"),
    ],
)
def test_encoders_name_what_is_wrong(make, complaint, noon):
    with pytest.raises(ValueError, match=complaint):
        [fisb.encode(product) for product in make(noon)]


def test_the_longest_text_fits(decode, noon):
    assert decode(fisb.make_text("A" * 555, noon))[0].text == "A" * 555


@pytest.mark.parametrize(
    ("stamp", "reference", "expected"),
    [
        ((23, 50), "2021-01-01T00:10", "2020-12-31T23:50"),
        ((0, 0), "2020-06-01T12:00", "2020-06-01T00:00"),  # a tie
        ((24, 0, 31), "2020-12-31T06:00", "2021-01-01T00:00"),
        ((6, 0, 31), "2020-04-30T06:00", "2020-03-31T06:00"),
        ((6, 0, 29, 2), "2021-02-28T06:00", "2020-02-29T06:00"),
    ],
)
def test_completing_a_time(stamp, reference, expected):
    found = fisb.Stamp(*stamp).nearest(datetime.fromisoformat(reference))
    assert found == datetime.fromisoformat(expected).replace(tzinfo=UTC)


def test_any_bytes_decode(messages, metar, area, noon):
    """Random bytes seldom get past the header, so valid frames are damaged too."""
    rng, store = random.Random(1), fisb.Store()
    shape = area(start=DATED, end=DATED, element="ifr", qualifiers=("fog",))
    products = [
        *metar("KSFO", noon),
        fisb.Notice(11, "airmet", DATED, "", 20, 1, "VALID UNTIL 121500", (shape,)),
    ]
    products += fisb.make_tfr(1, "A", 40, -90, 5, noon, None) + fisb.make_nexrad([[30]], noon, **BOUNDS)[:2]
    valid = [message.payload for message in messages(products)]
    for _ in range(3000):
        payload = bytearray(rng.choice(valid) if rng.random() < 0.8 else rng.randbytes(432))
        payload[rng.randrange(8, 50)] = rng.randrange(256)
        for product in store.feed(payload):
            assert weather.product_text(product, store.now) and weather.product_json(product, store.now)
    assert weather.geojson(store.reports())["features"] and all(
        i.raster().values.size for i in store.images()
    )
    assert len(store.counts) > 10
