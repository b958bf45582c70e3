"""Off-air uplinks, against answers on which two other decoders agree."""

from collections import Counter
from datetime import UTC, datetime

import pytest
from gnuradio.uat import fisb, uplink
from gnuradio.uat.fisb import _apdu, _shapes


@pytest.fixture
def decode(real_uplinks, messages):
    """The products in frames given as ``line:frame``."""

    def run(log, *places):
        frames = []
        for place in places:
            line, frame = map(int, place.split(":"))
            frames.append(uplink.decode(real_uplinks[log][line].payload).frames[frame - 1])
        decoder = fisb.Decoder()
        return [product for message in messages(frames) for product in decoder.decode(message)]

    return run


@pytest.fixture(scope="module")
def everything(real_uplinks):
    """All products, and the frames by outcome. Each log is read alone."""
    products, counts = [], Counter()
    for log in real_uplinks.values():
        decoder = fisb.Decoder()
        products += [product for message in log.values() for product in decoder.decode(message)]
        counts += decoder.counts
    return products, counts


@pytest.fixture(scope="module")
def frames(real_uplinks):
    logs = real_uplinks.values()
    return [
        frame for log in logs for message in log.values() for frame in uplink.decode(message.payload).frames
    ]


def near(latitude, longitude):
    return pytest.approx((latitude, longitude), abs=6e-5)


@pytest.mark.parametrize(
    ("log", "place", "kind", "time", "text"),
    [
        ("newyork-2020-b", "15:1", "metar", "14:49", "METAR KSCH 121449Z 00000KT 15SM CLR A3036="),
        ("california-2015", "615:1", "taf", "23:20", "TAF KRDD 232320Z 2400/2424 36007KT P6SM FEW250="),
        (
            "newyork-2020-a",
            "345:4",
            "pirep",
            "18:13",
            "PIREP BDL 271813Z BDL UA /OV BDL/TM 1813/FL020/TP E550/WV 20012",
        ),
    ],
)
def test_text(decode, log, place, kind, time, text):
    (report,) = decode(log, place)
    assert (report.kind, str(report.time), report.text) == (kind, time, text)
    assert report.location == text.split()[1]


def test_winds(decode):
    (winds,) = decode("california-2015", "7:3")
    assert (str(winds.time), winds.location, str(winds.stated_time)) == ("02:06", "LND", "25 00:00")
    assert winds.levels == (
        (9000, 330, 28, 1),
        (12000, 340, 26, -6),
        (18000, 320, 46, -16),
        (24000, 330, 65, -29),
        (30000, 340, 79, -47),
        (34000, 360, 101, -57),
        (39000, 320, 71, -58),
    )


def test_notam_d(decode):
    text, graphic = decode("indiana-2020-10", "435:4", "522:9")
    assert {(part.year, part.number, part.location) for part in (text, graphic)} == {(20, 12016, "KMTO")}
    assert text.text == "NOTAM-D KMTO.10/016 261200Z !MTO 10/016 MTO TWY D CLSD 2010261200-2011162300"
    (shape,) = graphic.shapes
    assert (shape.geometry, shape.vertices[0][:2]) == ("point", near(39.4773, -88.2793))
    assert (str(shape.start), str(shape.end)) == ("10-26 12:00", "11-16 23:00")


def test_cancellation(decode):
    (notice,) = decode("michigan-2015", "1449:1")
    assert (notice.product_id, notice.year, notice.number, notice.location) == (8, 15, 12528, "KDTW")
    assert notice.cancelled and notice.text == ""


def test_tfr(decode, real_uplinks):
    text, graphic = decode("indiana-2020-09-tfr", "2:1", "3:1", "4:1", "1:1")
    segment = uplink.decode(real_uplinks["indiana-2020-09-tfr"][2].payload).frames[0]
    assert _apdu.decode(segment.data).file_id == 454
    assert {(part.kind, part.year, part.number) for part in (text, graphic)} == {("tfr", 0, 6733)}
    assert len(text.text) == 1500 and text.text.endswith("0W (DQ(INCMPL)")
    prisms = [prism for shape in graphic.shapes for prism in shape.prisms]
    assert [prism.major_radius_nm for prism in prisms] == [30, 10]
    for prism in prisms:
        assert prism.bottom[:2] == near(39.9010, -84.2184)
        assert (prism.bottom.altitude_ft, prism.top.altitude_ft) == (0, 18000)
    assert {(s.datum, str(s.start), str(s.end)) for s in graphic.shapes} == {
        ("MSL", "09-21 19:45", "09-22 00:00")
    }


@pytest.mark.parametrize(
    ("log", "places", "name", "characters", "vertices", "first", "altitudes", "times"),
    [
        (
            "newyork-2020-a",
            "302:1 272:4",
            "airmet 20/2828",
            217,
            10,
            (47.5921, -69.3162),
            "21000 13000 MSL",
            "09-27 14:45 to 09-27 21:00",
        ),
        (
            "michigan-2015",
            "473:4 468:1",
            "sigmet 15/2923",
            144,
            4,
            (38.7790, -86.3429),
            "45000 MSL",
            "07-28 21:55 to 07-28 23:55",
        ),
        (
            "newyork-2020-b",
            "596:5",
            "g_airmet 20/3406",
            None,
            10,
            (42.0097, -76.1098),
            "60000 MSL",
            "09-12 15:00 to 09-12 18:00",
        ),
        (
            "newyork-2020-f",
            "275:4",
            "cwa 20/502",
            None,
            5,
            (34.5850, -79.2279),
            "500 AGL",
            "12-20 19:14 to 12-20 21:14",
        ),
    ],
)
def test_polygons(decode, log, places, name, characters, vertices, first, altitudes, times):
    parts = decode(log, *places.split())
    assert {f"{part.kind} {part.year}/{part.number}" for part in parts} == {name}
    assert (parts[0].text and len(parts[0].text + "\n")) == characters
    (shape,) = parts[-1].shapes
    assert (len(shape.vertices), shape.vertices[0][:2]) == (vertices, near(*first))
    assert " ".join([*(str(ring[0].altitude_ft) for ring in shape.rings), shape.datum]) == altitudes
    assert f"{shape.start} to {shape.end}" == times


def test_sua(decode):
    (notice,) = decode("california-2015", "2:3")
    space = notice.airspace
    assert (notice.year, notice.number, space.schedule_id, space.airspace_id) == (
        15,
        9294,
        "3556903",
        "24878",
    )
    assert (space.status, space.type, space.name, space.floor_ft, space.ceiling_ft) == (
        "P",
        "R",
        "3202 LOW",
        0,
        18000,
    )
    assert space.start == datetime(2015, 1, 24, 14, 45, tzinfo=UTC)
    assert space.end == datetime(2015, 1, 25, 1, 30, tzinfo=UTC)


def test_g_airmet_qualifiers(decode):
    (shape,) = decode("newyork-2020-b", "596:5")[0].shapes
    assert (shape.element, shape.qualifiers) == ("mountain_obscuration", ("clouds", "mist", "precipitation"))


def test_polyline_in_two_records(decode):
    (notice,) = decode("newyork-2020-a", "1101:1", "1102:1")
    (line,) = notice.shapes
    assert (notice.year, notice.number, line.element, line.geometry) == (
        20,
        3357,
        "freezing_level",
        "polyline",
    )
    assert len(line.vertices) == 64 + 33 - 1
    assert (line.vertices[0][:2], line.vertices[-1][:2]) == (
        near(13.2495, -126.5295),
        near(16.8496, -91.4694),
    )
    assert {(vertex.altitude_ft, line.datum) for vertex in line.vertices} == {(16000, "MSL")}


@pytest.mark.parametrize(
    ("place", "product", "time", "number", "corner", "altitude_ft", "values", "corner_bins"),
    [
        ("135:1", 63, "08:52", 274847, (40.7333, -82.4), None, {0: 90, 1: 19, 2: 15, 3: 4}, [0, 2, 1, 3]),
        ("407:9", 64, "08:54", 184400, (27.3333, -80.0), None, {0: 5, 1: 121, 2: 1, 3: 1}, [1, 0, 1, 0]),
        ("553:1", 71, "08:00", 272145, (40.3333, -84.0), 18000, {0: 119, 9: 1, 18: 6, 20: 2}, [0, 18, 0, 20]),
        ("792:1", 84, "09:00", 273495, (40.5333, -84.0), None, {0: 2, 4: 2, 5: 86, 6: 38}, [0, 6, 5, 6]),
        ("587:16", 90, "09:00", 251895, (37.3333, -84.0), 4000, {1: 2, 2: 71, 3: 44, 4: 11}, [1, 3, 2, 4]),
    ],
)
def test_blocks(decode, place, product, time, number, corner, altitude_ft, values, corner_bins):
    (block,) = decode("indiana-2020-10", place)
    assert (block.product_id, str(block.time), block.numbers) == (product, time, (number,))
    assert (block.corners[0], block.altitude_ft) == (near(*corner), altitude_ft)
    assert Counter(block.bins) == values
    assert [block.bins[at] for at in (0, 31, 96, 127)] == corner_bins


@pytest.mark.parametrize(
    ("place", "product", "first", "steps"),
    [("126:15", 63, 287439, [0, 1, 3, 4, 5, 6]), ("366:18", 64, 341845, [0, 5, 10, 15, 25, 30, 35])],
)
def test_empty_lists(decode, place, product, first, steps):
    (empty,) = decode("indiana-2020-10", place)
    assert (empty.product_id, empty.bins, [number - first for number in empty.numbers]) == (
        product,
        None,
        steps,
    )


def test_report_list(decode):
    reports = tuple((20, number, True, True) for number in (1097, 1109, 1115))
    assert decode("newyork-2020-b", "141:1") == [fisb.ReportList(12, 375, reports, overflow=False)]


def test_service_status(decode):
    assert decode("indiana-2020-10", "6:1") == [
        fisb.ServiceStatus((fisb.Client(0xAAF8BA), fisb.Client(0xAC89AF)))
    ]


def test_junk_after_64_clients_is_dropped(frames, messages):
    long = [frame for frame in frames if frame.frame_type == 15 and len(frame.data) > 256]
    assert [len(fisb.Decoder().decode(message)[0].clients) for message in messages(long)] == [64] * 19


def test_every_frame_is_decoded(everything, frames):
    products, counts = everything
    assert Counter(frame.frame_type for frame in frames) == {0: 25938, 14: 87, 15: 255}
    assert counts == {"decoded": 26280 - 106 + 38, "segment": 106 - 38}
    lists = [product for product in products if product.kind == "report_list"]
    assert (len(lists), sum(len(listing.reports) for listing in lists)) == (87, 1807)
    assert sum(product.kind == "service_status" for product in products) == 255


def test_text_totals(everything):
    reports = [product for product in everything[0] if isinstance(product, fisb.TextReport)]
    kinds = Counter(report.text.split()[0] for report in reports)
    assert kinds == {"METAR": 3821, "SPECI": 147, "TAF": 386, "TAF.AMD": 183, "PIREP": 173, "WINDS": 902}
    assert all(report.text.startswith(report.kind.upper()) for report in reports)
    assert all(report.valid_to for report in reports if report.kind == "taf")
    assert all(len(r.levels) == len(r.text.split("\n")[1].split()) for r in reports if r.kind == "winds")


def test_notice_totals(everything, real_uplinks, monkeypatch):
    notices = [product for product in everything[0] if isinstance(product, fisb.Notice)]
    assert sum(notice.text is not None for notice in notices) == 2386
    assert Counter(n.product_id for n in notices if len(fisb.encode(n)) > 1) == {8: 21, 14: 17}
    # Records are joined into shapes, so count them on their way there.
    records, join = [], _shapes.join
    monkeypatch.setattr(_shapes, "join", lambda own: records.extend(own) or join(own))
    for log in real_uplinks.values():
        decoder = fisb.Decoder()
        for message in log.values():
            decoder.decode(message)
    assert len(records) == 2364
    assert sum(len(record.shape.vertices + record.shape.prisms) for record in records) == 20365


def test_block_totals(everything):
    blocks = [product for product in everything[0] if isinstance(product, fisb.ImageBlocks)]
    full, empty = [b for b in blocks if b.bins], [b for b in blocks if not b.bins]
    assert Counter(b.product_id for b in full) == {
        63: 3406,
        64: 4478,
        84: 1324,
        90: 544,
        91: 444,
        70: 982,
        71: 191,
    }
    sums = {
        product: sum(sum(b.bins) for b in full if b.product_id == product) for product in (63, 64, 84, 90, 91)
    }
    assert sums == {63: 188325, 64: 235123, 84: 403269, 90: 101096, 91: 89358}
    assert (len(empty), sum(len(b.numbers) for b in empty)) == (4159, 25862)


def test_encoders_write_what_stations_write(everything, frames):
    """All but the file ids of segments, the junk, and the null characters in six PIREPs."""
    sent = set(frames)
    whole = [(product.kind, made[0]) for product in everything[0] if len(made := fisb.encode(product)) == 1]
    assert Counter(kind for kind, frame in whole if frame not in sent) == {"service_status": 19, "pirep": 6}


@pytest.mark.parametrize(
    ("log", "end"),
    [
        ("california-2015", "2015-01-24 04"), ("michigan-2015", "2015-07-28 22"),
        ("indiana-2020-10", "2020-10-30 08"), ("newyork-2020-a", "2020-09-27 19"),
        ("newyork-2020-b", "2020-09-12 15"), ("newyork-2020-c", "2020-11-22 04"),
        ("newyork-2020-e", "2020-12-20 20"), ("newyork-2020-f", "2020-12-20 20"),
    ],
)  # fmt: skip
def test_a_log_without_time_stamps_dates_itself(real_uplinks, store, log, end):
    for message in real_uplinks[log].values():
        store.feed(message.payload)
    assert f"{store.now:%Y-%m-%d %H}" == end
    assert sum(report.product.kind == "metar" for report in store.reports()) > 70


def test_the_inferred_time_stays_close_to_the_time_stamps(real_uplinks):
    decoder, lags = fisb.Decoder(), []
    for message in real_uplinks["indiana-2020-10"].values():
        decoder.decode(message.payload)
        lags.append(message.time_ns / 1e9 - decoder.now.timestamp())
    assert min(lags) > -180 and max(lags[100:]) < 300


def test_neither_new_time_stamps_nor_an_earlier_log_change_the_outcome(real_uplinks):
    payloads = [message.payload for message in real_uplinks["california-2015"].values()]
    plain, restamped, second = fisb.Store(), fisb.Store(), fisb.Store()
    for message in real_uplinks["newyork-2020-b"].values():
        second.feed(message)
    for count, payload in enumerate(payloads):
        plain.feed(payload)
        second.feed(payload)
        restamped.feed(message._replace(payload=payload, time_ns=1_800_000_000 * 10**9 + count * 10**6))
    ids = [{report.id for report in store.reports()} for store in (plain, restamped, second)]
    assert len(ids[0]) > 250 and ids[1] == ids[0]
    assert {name for name in ids[2] if name.startswith("metar")} == {
        n for n in ids[0] if n.startswith("metar")
    }


def test_completeness(real_uplinks, store):
    for message in real_uplinks["indiana-2020-10"].values():
        store.feed(message)
    found = {c.product_id: (len(c.listed), len(c.missing), c.complete) for c in store.completeness()}
    assert found[11] == (62, 0, True)
    assert found[14] == (138, 0, False)  # the list overflows
    assert found[8] == (7, 3, False)


@pytest.mark.parametrize("earlier", ["indiana-2020-10", "michigan-2015", "newyork-2020-f"])
def test_nothing_of_one_recording_is_carried_into_the_next(real_uplinks, earlier):
    alone, joined = fisb.Store(), fisb.Store()
    for message in list(real_uplinks[earlier].values())[-300:]:
        joined.feed(message)
    for message in real_uplinks["california-2015"].values():
        alone.feed(message)
        joined.feed(message)
    assert [(r.id, r.issued) for r in joined.reports()] == [(r.id, r.issued) for r in alone.reports()]
    assert joined.images() == alone.images()
