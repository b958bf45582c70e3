"""What the store holds to be current."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
from gnuradio.uat import fisb
from gnuradio.uat.fisb import _images, _reports

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
NOON = fisb.Stamp(12, 0, 12, 9)
STATIONS = ["KAAA", "KBBB", "KCCC", "KDDD", "KEEE", "KFFF"]


def notice(product=11, text="AIRMET A", shapes=(), number=7, location="", time=NOON, year=20, **fields):
    return fisb.Notice(
        product, fisb.ProductId(product).name.lower(), time, location, year, number, text, shapes, **fields
    )


def block(time, number=274847, value=3, product=63, **fields):
    return fisb.ImageBlocks(product, fisb.Stamp.of(time), (number,), value and bytes([value]) * 128, **fields)


def ids(store):
    return [report.id for report in store.reports()]


def advance(store, time):
    store.advance(round(time.timestamp()) * 10**9)


def test_repeats_are_dropped(feed, store, metar, noon):
    products = [*metar("KSFO", noon), block(noon), notice(), fisb.ReportList(11, 375, ())]
    assert feed(products, noon) == products
    version = store.version
    assert feed(products, noon, station=(40.0, -86.0)) == [] and store.version == version


def test_a_newer_observation_replaces_an_older_but_not_the_reverse(feed, store, metar, noon):
    speci = fisb.make_text("SPECI KSFO 121210Z FG=", noon)
    assert len(feed([*metar("KSFO", noon), *speci, *metar("KSFO", noon)], noon + 15 * MINUTE)) == 2
    assert [report.product for report in store.reports()] == speci


def test_a_correction_outlasts_the_original(feed, store, metar, noon):
    feed([*metar("KSFO", noon), *metar("KSFO", noon, "COR FG="), *metar("KSFO", noon)], noon)
    assert store.reports()[0].product.text.endswith("COR FG=")


def test_a_report_dated_days_ahead_does_not_block_its_station(feed, store, metar, noon):
    feed([*metar("KSFO", noon + 72 * HOUR), *metar("KSFO", noon)], noon)
    assert store.reports()[0].issued == noon


def test_three_winds_forecasts_stand_together(feed, store, noon):
    for valid in ("121200", "121800", "130600"):
        feed(fisb.make_text(f"WINDS TUL {valid}Z  FT 3000\n 3311", noon - 4 * HOUR), noon)
    hours = {r.id: ((r.start - noon) / HOUR, (r.end - noon) / HOUR) for r in store.reports()}
    assert hours == {"winds/TUL/6": (-4, 3), "winds/TUL/12": (3, 12), "winds/TUL/24": (12, 24)}


@pytest.mark.parametrize(
    ("make", "minutes"),
    [
        (lambda t, area: fisb.make_text("METAR KSFO 121130Z CLR=", t), 90),
        (lambda t, area: fisb.make_text("TAF KSFO 121120Z 1212/1224 CLR=", t), 720),
        (lambda t, area: fisb.make_text("PIREP SFO 121000Z SFO UA /OV SFO", t), 75),
        (lambda t, area: [notice()], 60),
        (lambda t, area: [notice(text="AIRMET VALID UNTIL 121500")], 180),
        (lambda t, area: [notice(12, "WST VALID UNTIL 1355Z", (area(end=fisb.Stamp(0, 0, 1, 1)),))], 115),
        (lambda t, area: [notice(14, None, (area(start=NOON, end=NOON),))], 180),
        (lambda t, area: [notice(8, "FIS-B 121200Z ZAB METAR UNAVAILABLE", number=10001)], 20),
        (lambda t, area: [notice(8, "NOTAM-D 2009121200-2009121400", (area(end=NOON),), 12001)], 120),
        (lambda t, area: [notice(8, "NOTAM-D 2009110000-2009120000EST", number=12001)], 60),
        (lambda t, area: [notice(13, "SUA 121200 1|2|H|R|NAME|2009121200|2009121230|000|180|A|Y||||")], 30),
        (lambda t, area: fisb.make_tfr(1, "A", 40, -90, 5, t, t + 5 * HOUR), 300),
        (lambda t, area: [block(t)], 75),
        (lambda t, area: [block(t, product=84)], 105),
        (lambda t, area: [fisb.ReportList(11, 375, ())], 10),
        (lambda t, area: [fisb.ReportList(8, 100, ())], 20),
        (lambda t, area: [fisb.ServiceStatus((fisb.Client(1),))], 2 / 3),
    ],
)
def test_lifetimes(feed, store, area, noon, make, minutes):
    def held():
        return len(store.reports() + store.images() + store.completeness() + store.clients())

    feed(make(noon, area), noon)
    advance(store, noon + minutes * MINUTE - timedelta(seconds=1))
    assert held() == 1
    advance(store, noon + minutes * MINUTE)
    assert held() == 0


@pytest.mark.parametrize("text_first", [True, False])
def test_text_and_shapes_pair_in_either_order(feed, store, area, noon, text_first):
    parts = [notice(), notice(text=None, shapes=(area(),))][:: 1 if text_first else -1]
    assert len(feed(parts[:1], noon)) == len(store.reports()) == text_first
    (paired,) = feed(parts[1:], noon)
    assert paired.text == "AIRMET A" and len(paired.shapes) == 1 and store.reports()[0].product == paired


def test_changed_text_drops_the_old_shape(feed, store, area, noon):
    feed([notice(shapes=(area(),)), notice(text="AIRMET B")], noon)
    assert store.reports()[0].product.shapes == ()


def test_airports_and_months_number_their_own_notams(feed, store, noon):
    places = [("KAAA", NOON), ("KBBB", NOON), ("KAAA", NOON._replace(month=8))]
    feed([notice(8, "NOTAM-D", (), 12001, location, time) for location, time in places], noon)
    assert len(store.reports()) == 3


@pytest.mark.parametrize(("product", "text"), [(8, "NOTAM-D"), (11, "AIRMET"), (14, None), (16, "NOTAM-TRA")])
def test_cancellation(feed, store, area, noon, product, text):
    active = notice(product, text, (area(),), 13001, "KAAA")
    feed([active], noon)
    assert len(store.reports()) == 1
    assert [
        new.cancelled for new in feed([replace(active, text="", shapes=(), cancelled=True)] * 2, noon)
    ] == [True]
    assert store.reports() == []


def test_a_cancellation_of_this_months_notam_spares_last_months(feed, store, noon):
    feed([notice(8, "NOTAM-D", (), 12001, "KAAA", NOON._replace(month=month)) for month in (8, 9)], noon)
    feed([notice(8, "", (), 12001, "KAAA", cancelled=True)] * 2, noon)
    assert ids(store) == ["notam/20/12001/KAAA/8"]


def test_sua_is_kept_by_schedule(feed, store, noon):
    feed([notice(13, f"SUA 121200 {n}|2|H|R|X|2009121200|2009122200|000|180|A|Y||||") for n in (1, 2)], noon)
    assert ids(store) == ["sua/1", "sua/2"]
    feed([notice(13, "", cancelled=True)], noon)
    assert ids(store) == []


def test_an_empty_tfr_renews_the_full_one(feed, store, noon):
    (tfr,) = fisb.make_tfr(1, "A", 40, -90, 5, noon, None)
    feed([tfr], noon)
    assert feed([replace(tfr, text="", shapes=())], noon + 50 * MINUTE) == []
    advance(store, noon + 100 * MINUTE)
    assert [(report.product.text, len(report.product.shapes)) for report in store.reports()] == [
        (tfr.text, 1)
    ]


def test_areas_of_one_report_end_separately(feed, store, area, noon):
    feed([notice(8, "NOTAM-TFR", tuple(area(end=NOON._replace(hour=h)) for h in (13, 15)), year=0)], noon)
    advance(store, noon + 2 * HOUR)
    assert [shape.end.hour for shape in store.reports()[0].product.shapes] == [15]


@pytest.mark.parametrize(("product", "year"), [(8, 0), (8, 20), (11, 20), (15, 20)])
@pytest.mark.parametrize("start", [fisb.Stamp(22, 0, 31, 12), fisb.Stamp(1, 0, 1, 1)])
def test_an_end_in_the_new_year(area, product, year, start):
    graphic = notice(product, None, (area(start=start, end=fisb.Stamp(3, 0, 1, 1)),), time=start, year=year)
    times = fisb.period(graphic, datetime(2020, 12, 31, 23, tzinfo=UTC))
    assert times.end == datetime(2021, 1, 1, 3, tzinfo=UTC) and times.end - times.start <= 5 * HOUR


def test_completeness_is_kept_for_each_station(feed, store, area, noon):
    listed = fisb.ListedReport(20, 7, True, True)
    feed([fisb.ReportList(11, 375, (listed,)), notice()], noon)
    feed([fisb.ReportList(11, 375, ())], noon, station=(50, -100))
    assert [(entry.missing, entry.complete) for entry in store.completeness()] == [
        ((listed,), False),
        ((), True),
    ]
    feed([notice(text=None, shapes=(area(),))], noon)
    assert all(entry.complete for entry in store.completeness())


def test_tra_is_listed_by_month(feed, store, noon):
    feed(
        [fisb.ReportList(16, 100, (fisb.ListedReport(9, 13001, True, False),)), notice(16, number=13001)],
        noon,
    )
    assert store.completeness()[0].complete


def test_a_client_can_leave(feed, store, noon):
    feed(
        [
            fisb.ServiceStatus((fisb.Client(1), fisb.Client(2))),
            fisb.ServiceStatus((fisb.Client(1, 0, False),)),
        ],
        noon,
    )
    assert store.clients() == [fisb.Client(2)]


def test_no_data_is_not_no_weather(feed, store, noon):
    feed([block(noon, 274845, None), block(noon, 274847, 3)], noon)
    feed(
        [
            block(noon, 184400, None, 64, scale=5),
            replace(block(noon, 184405, 1, 64, scale=5), bins=bytes(128)),
        ],
        noon,
    )
    regional, national = (list(image.raster().values[0, ::32]) for image in store.images())
    assert (regional, national) == ([0, fisb.NO_DATA, 3], [1, fisb.NO_DATA])


@pytest.mark.parametrize(
    ("product", "value", "fields"),
    [
        (84, 15, {}),
        (103, 7, {}),
        (90, 15, {"scale": 5, "altitude_ft": 2000}),
        (70, 255, {"scale": 5, "altitude_ft": 2000}),
    ],
)
def test_each_products_own_code_for_no_data(feed, store, noon, product, value, fields):
    feed([block(noon, value=value, product=product, **fields)], noon)
    assert (store.images()[0].raster().values == fisb.NO_DATA).all()


def test_icing_has_three_fields(feed, store, noon):
    feed([block(noon, value=0b10_011_101, product=70, scale=5, altitude_ft=4000)], noon)
    (image,) = store.images()
    assert [image.raster(name).values[0, 0] for name in ("large_droplets", "severity", "probability")] == [
        2,
        3,
        5,
    ]


def test_radar_mosaics_span_ten_minutes_and_forecasts_replace(feed, store, noon):
    for step, age in enumerate((11, 10, 0)):
        feed([block(noon - age * MINUTE, 274845 + step, product=product) for product in (63, 84)], noon)
    radar, tops = store.images()
    assert (radar.block_count, radar.oldest, radar.time, tops.block_count) == (2, noon - 10 * MINUTE, noon, 1)


def test_one_block_with_a_wrong_time_or_place_spoils_nothing(feed, store, noon):
    feed([block(noon, 274845 + step) for step in range(6)] + [block(noon + 5 * HOUR), block(noon, 9)])
    (image,) = store.images()
    assert (store.now.hour, image.time.hour, image.raster().values.shape) == (12, 12, (4, 192))


@pytest.mark.parametrize("conus", [False, True])
@pytest.mark.parametrize(("north", "west"), [(41, -90), (61, -150), (1, -1), (-33, 151), (53, 179)])
def test_radar_lands_where_it_was_made(feed, store, noon, conus, north, west):
    feed(
        fisb.make_nexrad(
            [[0, 25], [42, 60]], noon, north=north, south=north - 2, west=west, east=west + 2, conus=conus
        )
    )
    values, top, bottom, left, right = store.images()[0].raster()
    rows = (top - north + np.array([0.1, 0.9, 1.1, 1.9])) / (top - bottom) * values.shape[0]
    columns = (west - left + np.array([0.2, 0.8, 1.2, 1.8])) % 360 / (right - left) * values.shape[1]
    expected = np.kron([[conus, 2], [4, 7]], np.ones((2, 2)))
    assert (values[np.ix_(rows.astype(int), columns.astype(int))] == expected).all()


def test_without_time_stamps_the_weather_tells_the_time(feed, store, metar, noon):
    assert store.now is None
    feed([*metar("KOLD", noon), block(noon)])
    assert not fisb.is_dated(store.now) and len(store.reports()) == len(store.images()) == 1
    feed([notice(time=NOON._replace(hour=8))])
    assert store.now == store.images()[0].time == noon
    feed([report for station in STATIONS for report in metar(station, noon + 3 * HOUR)])
    assert ids(store) == [f"metar/{station}" for station in STATIONS] and store.images() == []


@pytest.mark.parametrize("hours", [5, -5, 100])
def test_one_wrong_report_does_not_move_the_clock(feed, store, metar, noon, hours):
    feed([notice(), *(report for station in STATIONS for report in metar(station, noon))])
    feed(metar("KBAD", noon + hours * HOUR) * 10)
    assert store.now == noon


def test_a_stale_sigmet_does_not_set_the_date(feed, store, metar, noon):
    feed([*metar("KAAA", noon), notice(12, "WST", time=fisb.Stamp(2, 53, 17, 11), year=19)])
    assert not fisb.is_dated(store.now)


def test_a_date_can_be_given(messages, metar, noon):
    store = fisb.Store(date(2020, 9, 13))
    store.feed(messages(metar("KAAA", noon))[0])
    assert store.now == noon


def test_time_from_the_start_of_a_recording_counts(store, messages, metar, noon):
    store.feed(messages(metar("KAAA", noon))[0]._replace(time_ns=0))
    store.advance(121 * 60 * 10**9)
    assert store.reports() == []


def test_stale_weather_does_not_overrule_time_stamps(feed, store, metar, noon):
    feed([report for station in STATIONS for report in metar(station, noon)], noon + 3 * HOUR)
    assert (store.now, store.reports()) == (noon + 3 * HOUR, [])


def test_the_store_is_bounded(feed, store, metar, noon, monkeypatch):
    monkeypatch.setattr(_reports, "MAX_REPORTS", 3)
    monkeypatch.setattr(_images, "MAX_BLOCKS", 3)
    feed([report for station in STATIONS for report in metar(station, noon)], noon)
    feed([block(noon - MINUTE, product=84), *(block(noon, number) for number in range(3))], noon)
    assert ids(store) == [f"metar/{station}" for station in STATIONS[3:]]
    assert [image.id for image in store.images()] == ["nexrad_regional"]
