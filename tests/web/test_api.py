"""The JSON API and /metrics."""

import base64
import gzip
import json
import random
import re

import numpy as np
import pytest
from gnuradio.uat import fisb
from gnuradio.uat.formats import raw
from gnuradio.uat.web import _history
from prometheus_client.parser import text_string_to_metric_families

DOCUMENTS = ["status", "health", "aircraft", "stations", "trails", "weather", "reports", "shapes"]
METAR = "METAR KMCK 142053Z 27011KT 10SM BKN024 15/09 A3002="


def radar(sky):
    return fisb.make_nexrad(np.full((2, 2), 35), sky.start, north=40.4, south=40, west=-100, east=-99.2)


def test_before_any_message_nothing_is_made_up(sky):
    assert sky.get("api/status")["time"] is None
    assert sky.get("api/aircraft") == {"aircraft": []}
    assert sky.get("api/weather") == {"images": [], "reports": {}, "completeness": [], "clients": []}
    health = sky.get("api/health")
    assert (health["noise_dbfs"], health["ppm_error"], health["history"]) == (None, None, [])


def test_an_aircraft_is_described(sky):
    sky.fly(0xA00001, "N1", emergency=3, vertical_rate_fpm=-640, vertical_rate_source=0)
    sky.second = 4
    sky.broadcast([])
    [aircraft] = sky.get("api/aircraft")["aircraft"]
    expected = {"id": "a00001", "call_sign": "N1", "category": "light", "emergency": "minimum_fuel"}
    expected |= {"altitude_ft": 4500, "ground_speed_kt": 120, "track_deg": 90, "vertical_rate_fpm": -640}
    expected |= {"bearing_deg": 0, "seen_s": 4, "range_check": "unchecked", "range_error_m": None}
    assert expected.items() <= aircraft.items()
    assert aircraft["range_nm"] == pytest.approx(np.hypot(6, 4500 / 6076), abs=0.02)


@pytest.mark.parametrize(
    ("qualifier", "category", "source"),
    [
        (0, 1, "adsb"),
        (1, 0, "adsb"),
        (4, 18, "adsb"),
        (2, 0, "tisb"),
        (2, 3, "adsr"),
        (3, 1, "tisb"),
        (6, 0, "adsr"),
    ],
)
def test_sources(sky, qualifier, category, source):
    sky.fly(1, qualifier=qualifier, category=category)
    assert sky.get("api/aircraft")["aircraft"][0]["source"] == source


def test_targets_that_share_an_address_have_different_ids(sky):
    for qualifier in 0, 1, 3:
        sky.fly(0x123456, qualifier=qualifier)
    assert [each["id"] for each in sky.get("api/aircraft")["aircraft"]] == ["123456", "123456-1", "123456-3"]


def test_an_aircraft_without_a_position_is_listed_but_not_placed(sky):
    sky.fly(1, latitude_deg=None, longitude_deg=None, nic=0)
    [aircraft] = sky.get("api/aircraft")["aircraft"]
    assert aircraft["latitude_deg"] is aircraft["range_nm"] is None
    assert sky.get("api/trails") == {"trails": {}}


def test_a_trail_is_bounded_and_goes_with_its_aircraft(sky):
    for step in range(2 * _history.TRAIL_POINTS):
        sky.fly(1, longitude_deg=-100 + step / 100)
    trail = sky.get("api/trails")["trails"]["000001"]
    assert len(trail) == _history.TRAIL_POINTS
    assert trail[-1] == pytest.approx([40.1, -100 + step / 100, 4500], abs=1e-4)
    sky.second = 400
    sky.broadcast([])
    assert sky.get("api/trails") == {"trails": {}}


def test_health_follows_the_messages_own_time(sky):
    for sky.second in 0, 1, 3, 4:
        sky.broadcast([], slot_id=7 + sky.second)
        sky.fly(1, level_dbfs=-12)
        sky.fly(2, qualifier=3, latitude_deg=41, level_dbfs=-5)
    health = sky.get("api/health")
    assert health["uplink_slots"] == [[8], [9], [], [11]]
    assert [sample["downlinks_per_s"] for sample in health["history"]] == [2, 2, 0, 2]
    # A TIS-B target's level is its station's, and says nothing about its range.
    levels = {(each["kind"], round(each["range_nm"]), each["level_dbfs"]) for each in health["levels"]}
    assert levels == {("uplink", 30, -20), ("downlink", 6, -12)}


def test_history_is_bounded(sky):
    for sky.second in range(2 * _history.HISTORY_S):
        sky.fly(1, latitude_deg=20 + sky.second / 50)
    health = sky.get("api/health")
    assert len(health["history"]) == 120
    assert len(health["levels"]) == _history.LEVEL_SAMPLES
    assert len(sky.output.scene.activity.seconds) <= _history.HISTORY_S + 1


def test_search(sky):
    sky.say("TAF KMCK 142038Z 1421/1524 28015KT P6SM BKN012=", METAR, "METAR KGLD 142050Z 00000KT 10SM CLR=")

    def found(query):
        return [f"{r['kind']} {r['location']}" for r in sky.get(f"api/reports?{query}")["reports"]]

    assert found("q=kmck") == found("location=kmck") == ["metar KMCK", "taf KMCK"]
    assert found("q=bkn+10sm") == ["metar KMCK"]
    assert found("kind=metar,speci") == ["metar KMCK", "metar KGLD"]
    assert found("q=.*") == []
    first = sky.get("api/reports?limit=1")
    assert (first["total"], first["reports"][0]["age_s"]) == (3, 7 * 60)
    assert found(f"id={first['reports'][0]['id'].replace(' ', '+')}") == ["metar KMCK"]


def test_weather_ages_and_expires_by_the_messages_time(sky):
    sky.broadcast(radar(sky))
    sky.second = 600
    sky.broadcast([])
    assert [(i["id"], i["age_s"]) for i in sky.get("api/weather")["images"]] == [("nexrad_regional", 600)]
    image = sky.get("api/images/nexrad_regional")
    values = np.frombuffer(base64.b64decode(image["values"]), np.uint8).reshape(
        image["rows"], image["columns"]
    )
    assert (image["north_deg"], image["west_deg"], values.shape) == (40.4, -100, (24, 32))
    assert {entry["value"]: entry["label"] for entry in image["legend"]["entries"]}[
        values[5, 5]
    ] == "30 to 40 dBZ"

    sky.second = 76 * 60
    sky.broadcast([])
    assert sky.get("api/weather")["images"] == []
    assert sky.request("api/images/nexrad_regional")[0] == 404


def test_interference_in_the_health_and_the_metrics(sky):
    sky.interfere()
    interference = json.loads(sky.request("api/health")[2])["interference"]
    assert (interference["loss_db"], interference["pulse_share"]) == (6.0, 0.125)
    assert interference["spectrum"][2] == {"offset_hz": 500_000, "heard_dbfs": -12, "left_dbfs": -31}
    lines = sky.request("metrics")[2].decode().splitlines()
    assert {
        "uat_interference_loss_db 6.0",
        "uat_pulse_ratio 0.125",
        "uat_excised_ratio 0.02",
        'uat_spectrum_dbfs{offset_khz="500",stage="heard"} -12.0',
    } <= set(lines)


def test_metrics(sky):
    sky.fly(1).range_check = "suspect"
    sky.say(METAR)
    sky.publish({"samples": 1000, "noise_dbfs": -41.5, "carriers": 2})
    _, headers, body = sky.request("metrics")
    families = list(text_string_to_metric_families(body.decode()))
    samples = {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}
    assert headers["Content-Type"].startswith("text/plain; version=0.0.4")
    assert samples["uat_messages_total", "downlink"] == samples["uat_messages_total", "uplink"] == 1
    assert samples["uat_range_checks", "suspect"] == samples["uat_fisb_reports", "metar"] == 1
    assert (samples["uat_noise_dbfs",], samples["uat_samples_total",], samples["uat_carriers",]) == (
        -41.5,
        1000,
        2,
    )
    assert ("uat_crystal_error_ppm",) not in samples


@pytest.mark.parametrize(
    ("method", "path", "status", "cause"),
    [
        ("GET", "api/reports?limit=-1", 400, "limit is from 0 to 5000"),
        ("GET", "api/reports?limit=5001", 400, "limit is from 0 to 5000"),
        ("GET", "api/reports?kind=metars", 400, "not 'metars'"),
        ("GET", "api/reports?query=x", 400, "not 'query'"),
        ("GET", "api/reports?kind=taf&kind=metar", 400, "more than once"),
        ("GET", "api/reports?q=" + "x" * 201, 400, "at most 200"),
        ("GET", "api/images/icing_8000?icing=depth", 400, "not 'depth'"),
        ("GET", "api/images/fog", 404, "no current image"),
        ("GET", "static/../_routes.py", 404, "Not Found"),
        ("POST", "api/aircraft", 405, "Not Allowed"),
        ("DELETE", "api/reports", 405, "Not Allowed"),
    ],
)
def test_a_bad_request_is_told_why(sky, method, path, status, cause):
    answer, _, body = sky.request(path, method)
    assert answer == status
    assert cause in json.loads(body)["error"]


def test_documents_are_compressed_and_not_sent_twice(sky):
    _, headers, body = sky.request("static/data/airports.json", **{"Accept-Encoding": "gzip"})
    assert gzip.decompress(body) == sky.request("static/data/airports.json")[2]
    assert sky.request("static/data/airports.json", **{"If-None-Match": headers["ETag"]})[0] == 304


def test_the_manual_names_every_path_and_field(sky, root):
    sky.fly(1)
    sky.broadcast(radar(sky))
    named = set(re.findall(r"`/?([\w/]+)`", (root / "docs/map.md").read_text()))
    documents = {f"api/{name}": sky.get(f"api/{name}") for name in DOCUMENTS}
    parts = [documents["api/aircraft"]["aircraft"][0], documents["api/stations"]["stations"][0]]
    parts += [sky.get("api/images/nexrad_regional"), documents, *documents.values()]
    assert {name for part in parts for name in part} - named == set()


def test_real_weather_is_served_and_its_stations_are_on_the_map(sky, real_logs):
    sky.hub.write(raw.Reader(lambda bad: None).feed(real_logs["indiana-2020-10"].encode()))
    assert sky.get("api/status")["time"].startswith("2020-10-30T09:00")
    images = sky.get("api/weather")["images"]
    assert len(images) == 4 + 2 * 12
    assert all(sky.get(f"api/images/{image['id']}")["rows"] for image in images)
    assert {"airmet", "g_airmet", "sigmet"} <= {
        f["properties"]["kind"] for f in sky.get("api/shapes")["features"]
    }

    observed = {
        report["location"] for report in sky.get("api/reports?kind=metar,speci&limit=5000")["reports"]
    }
    airports = {row[0] for row in sky.get("static/data/airports.json")}
    assert len(observed & airports) > 0.95 * len(observed) > 500


def test_any_payloads_make_valid_documents(sky):
    generator = random.Random(1)
    for sky.second in range(300):
        for length in 18, 34, 432:
            sky.hear(generator.randbytes(length))
    sky.publish()
    for name in DOCUMENTS:
        status, _, body = sky.request(f"api/{name}")
        assert status == 200
        json.loads(body, parse_constant=pytest.fail)
    assert len(sky.get("api/aircraft")["aircraft"]) > 100
    assert sky.request("metrics")[0] == 200


def test_in_a_recording_weather_expires_while_only_aircraft_are_heard(sky):
    sky.say(METAR)
    sky.second = 3 * 3600
    sky.fly(1)
    assert sky.get("api/status")["time"] == "2026-03-15T00:00:00Z"
    assert sky.get("api/reports")["total"] == 0
