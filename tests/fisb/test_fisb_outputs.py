"""The weather formats, uat_decode.py and the block. GDAL judges the georeferencing."""

import json
import runpy
import shutil
import signal
import subprocess
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, uat
from gnuradio.uat import fisb, pdu
from gnuradio.uat.formats import raw, weather
from gnuradio.uat.geodesy import NAUTICAL_MILE_M, Place
from PIL import Image

NOON = fisb.Stamp(12, 0, 12, 9)


def gdal(tool, *arguments):
    if not shutil.which(tool):
        pytest.skip("GDAL's tools are not installed")
    return subprocess.run([tool, *map(str, arguments)], capture_output=True, text=True, check=True).stdout


@pytest.fixture
def sky(metar, noon):
    radar = fisb.make_nexrad([[0, 25], [42, 60]], noon, north=41, south=39, west=-88, east=-86.4)
    hole = radar.pop(1)
    assert hole.bins is None
    return [
        *metar("KIND", noon),
        *fisb.make_tfr(42, "fire", 40, -87, 10, noon, noon + timedelta(hours=2)),
        *radar,
    ]


@pytest.fixture
def log(sky, messages, noon):
    return "".join(map(raw.format_line, messages(sky * 2, noon)))


@pytest.fixture
def features(feed, store, noon):
    def make(*shapes):
        feed([fisb.Notice(14, "g_airmet", NOON, "", 20, 1, shapes=shapes)], noon)
        return weather.geojson(store.reports())["features"]

    return make


def test_gdal_finds_each_value_in_its_place(run_command, log, tmp_path):
    assert run_command("uat_decode.py", "--png", tmp_path, input=log).stdout == ""
    path = tmp_path / "nexrad_regional.png"
    info = json.loads(gdal("gdalinfo", "-json", path))
    assert 'ID["EPSG",4326]' in info["coordinateSystem"]["wkt"]
    assert info["geoTransform"] == pytest.approx([-88, 1 / 40, 0, 41, 0, -1 / 60])
    assert info["metadata"][""]["time"] == "2020-09-12T12:00:00Z"
    assert "noDataValue" not in info["bands"][0] and info["bands"][0]["categories"][2] == "20 to 30 dBZ"
    # Just either side of where the quarters meet, and in the block that was not sent.
    places = {
        (-87.201, 40.001): 0,
        (-87.199, 40.001): 2,
        (-87.201, 39.999): 4,
        (-87.199, 39.999): 7,
        (-87.5, 40.99): 255,
    }
    assert {
        place: int(gdal("gdallocationinfo", "-valonly", "-wgs84", path, *place)) for place in places
    } == places
    alpha = np.asarray(Image.open(path).convert("RGBA"))[..., 3]
    assert alpha[10, 0] == 0 < alpha[0, 0] < alpha[-1, -1]
    assert Image.open(tmp_path / "legends" / path.name).height > 100


def test_gdal_finds_a_real_block(run_command, real_logs, tmp_path):
    run_command(
        "uat_decode.py", "--png", tmp_path, input=real_logs["indiana-2020-10"].split("\n")[134] + "\n"
    )
    corners = [(-82.4 + east, 40.7333 - south) for south in (0.005, 0.06) for east in (0.005, 0.795)]
    found = [
        gdal("gdallocationinfo", "-valonly", "-wgs84", tmp_path / "nexrad_regional.png", *at)
        for at in corners
    ]
    assert list(map(int, found)) == [0, 2, 1, 3]


def test_gdal_reads_the_geojson(run_command, log, tmp_path):
    run_command("uat_decode.py", "--geojson", tmp_path / "a.geojson", input=log)
    inside, outside = (
        gdal("ogrinfo", "-al", "-spat", -87, y, -86.99, y + 0.001, tmp_path / "a.geojson")
        for y in (40.16, 40.17)
    )
    assert "kind (String) = tfr" in inside and "kind (String) = tfr" not in outside
    indianapolis = gdal("ogrinfo", "-al", "-spat", -86.31, 39.7, -86.28, 39.73, tmp_path / "a.geojson")
    assert "METAR KIND" in indianapolis and "expires (DateTime) = 2020/09/12 14:00:00+00" in indianapolis


def test_history_exports_what_is_no_longer_current(run_command, messages, metar, sky, noon, tmp_path):
    later, next_day = noon + timedelta(minutes=30), noon + timedelta(days=1)
    radar = fisb.make_nexrad([[60]], later, north=41, south=39, west=-88, east=-86.4)
    tfr = next(product for product in sky if product.kind == "tfr")
    lines = [
        *messages(sky * 2, noon),
        *messages([*radar, *metar("KIND", later), replace(tfr, text="", shapes=(), cancelled=True)], later),
        *messages(metar("KORD", next_day) + metar("XXXX", next_day), next_day),
    ]

    def export(*options):
        options = "--geojson", "-", "--png", tmp_path, *options
        result = run_command("uat_decode.py", *options, input="".join(map(raw.format_line, lines)))
        features = [feature["properties"] for feature in json.loads(result.stdout)["features"]]
        return [(each["report"], each["expires"][8:16]) for each in features], sorted(tmp_path.glob("*.png"))

    assert export() == ([("metar/KORD", "13T14:00")], [])
    features, images = export("--history")
    assert features == [
        ("metar/KIND", "12T12:30"),
        ("notam/0/42", "12T12:30"),
        ("metar/KIND", "12T14:30"),
        ("metar/KORD", "13T14:00"),
    ]
    assert [path.name for path in images] == [f"nexrad_regional_20200912T12{m}Z.png" for m in ("00", "30")]


def test_a_failed_run_leaves_an_earlier_export(run_command, command_line, log, tmp_path):
    path = tmp_path / "a.geojson"
    path.write_text("{}")
    run_command("uat_decode.py", "--geojson", path, tmp_path / "mistyped.978", status=1)
    on_a_full_disk = ["prlimit", "--fsize=100", *command_line("uat_decode.py", "--geojson", path)]
    result = subprocess.run(on_a_full_disk, input=log, capture_output=True, text=True)
    assert result.returncode == 1 and "a.geojson: File too large" in result.stderr
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "{}")]


def test_a_circle_has_its_radius_and_runs_anticlockwise(feed, store, sky, noon):
    feed(sky, noon)
    (feature,) = weather.geojson(store.reports())["features"]
    (ring,) = feature["geometry"]["coordinates"]
    assert [Place(40, -87).range_m(Place(y, x)) / NAUTICAL_MILE_M for x, y in ring] == pytest.approx(
        [10] * 73, abs=0.06
    )
    x, y = np.array(ring).T
    assert ring[0] == ring[-1] and x[:-1] @ y[1:] > x[1:] @ y[:-1]
    assert (
        feature["properties"].items()
        >= {"end": "2020-09-12T14:00:00Z", "ceiling_ft": 18000, "radius_nm": 10}.items()
    )


def test_floors_and_ceilings(features, area):
    two_rings = fisb.Shape(
        "polygon", "MSL", area(altitude_ft=21000).vertices + area(altitude_ft=13000).vertices
    )
    shapes = area(), two_rings, area(element="icing"), area(element="freezing_level"), area(altitude_ft=60000)
    found = [(f["properties"]["floor_ft"], f["properties"]["ceiling_ft"]) for f in features(*shapes)]
    assert found == [(0, 10000), (13000, 21000), (None, 10000), (10000, 10000), (0, None)]


def test_shapes_are_cut_at_the_date_line(features, area):
    square = area((50, 179), (52, 179), (52, -179), (50, -179))
    polygon, line = (
        f["geometry"] for f in features(square, fisb.Shape("polyline", "MSL", square.vertices[1:3]))
    )
    assert (polygon["type"], line["type"]) == ("MultiPolygon", "MultiLineString")
    for parts in ([rings[0] for rings in polygon["coordinates"]], line["coordinates"]):
        assert sorted(sorted({round(x) for x, _ in part}) for part in parts) == [[-180, -179], [179, 180]]


def test_degenerate_shapes_stay_valid(features, area):
    assert [f["geometry"]["type"] for f in features(area((1, 1)), area((1, 1), (2, 2)))] == [
        "Point",
        "LineString",
    ]


@pytest.mark.parametrize(
    "kind", ["nexrad_regional", "nexrad_conus", "icing", "cloud_tops", "turbulence", "lightning"]
)
def test_no_data_has_a_colour_of_its_own(kind):
    *known, (label, colour) = weather.legend(kind).entries
    assert label == "no data" and colour[3] > 0 and colour not in [rgba for _, rgba in known]
    assert tuple(weather.colours(kind)[fisb.NO_DATA]) == colour and known[0][1][3] == 0


def test_an_unknown_date_is_never_made_up(run_command, messages, metar, noon):
    log = raw.format_line(messages(metar("KIND", noon))[0])
    current = json.loads(run_command("uat_decode.py", "--current", "--json", input=log).stdout)
    assert (current["now"], current["reports"][0]["issued"], current["reports"][0]["time"]) == (
        None,
        None,
        "12:00",
    )
    assert "give --date" in run_command("uat_decode.py", "--geojson", "-", input=log).stderr
    assert "12:00Z (date unknown)" in run_command("uat_decode.py", "--current", input=log).stdout
    assert (
        "2020-09-12 12:00Z"
        in run_command("uat_decode.py", "--current", "--date=2020-09-12", input=log).stdout
    )


def test_products_are_shown_with_their_uplinks(run_command, log):
    assert run_command("uat_decode.py", input=log).stdout.count("METAR KIND 121200Z CLR=") == 2
    first = json.loads(run_command("uat_decode.py", "--json", input=log).stdout.splitlines()[0])
    assert [(p["kind"], p["location"], p["issued"]) for p in first["products"]] == [
        ("metar", "KIND", "2020-09-12T12:00:00Z")
    ]


def test_weather_prints_each_product_once(run_command, log, sky):
    text = run_command("uat_decode.py", "--weather", input=log).stdout
    assert text.count("METAR KIND") == 1 and "Shape: tfr, 10 NM around " in text
    lines = run_command("uat_decode.py", "--weather", "--json", input=log).stdout.splitlines()
    assert [json.loads(line)["kind"] for line in lines] == [
        "metar",
        "tfr",
        *(product.kind for product in sky[1:]),
    ]


def test_an_empty_export_says_so(run_command):
    result = run_command("uat_decode.py", "--geojson", "-")
    assert json.loads(result.stdout)["features"] == [] and "does not mean fair weather" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "complaint"),
    [
        (["--weather", "--csv"], 64, "not --csv"),
        (["--geojson", "-", "--json"], 64, "standard output"),
        (["--history"], 64, "needs --geojson or --png"),
        (["--date", "24/01/2015"], 64, "not a date"),
        (["--geojson", "a.978"], 64, "would overwrite"),
        (["--geojson", "missing/a.geojson"], 1, "No such file"),
        (["--png", "a.978"], 1, "a.978"),
    ],
)
def test_bad_options(run_command, log, tmp_path, arguments, status, complaint):
    (tmp_path / "a.978").write_text(log)
    assert complaint in run_command("uat_decode.py", *arguments, status=status, cwd=tmp_path).stderr
    assert (tmp_path / "a.978").read_text() == log


def test_an_interrupted_run_still_exports(command_line, messages, sky, noon, tmp_path):
    arguments = command_line("uat_decode.py", "--weather", "--geojson", tmp_path / "a.geojson")
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        process.stdin.write("".join(map(raw.format_line, messages(sky[1:2], noon))))
        process.stdin.flush()
        assert any("Shape" in line for line in process.stdout)
        process.send_signal(signal.SIGTERM)
        process.wait(60)
    assert len(json.loads((tmp_path / "a.geojson").read_text())["features"]) == 1


def run_block(block, pdus):
    graph, sink = gr.top_block(), blocks.message_debug()
    graph.msg_connect(block, "pdus", sink, "store")
    for item in pdus:
        block.to_basic_block()._post(pmt.intern("pdus"), item)
    block.to_basic_block()._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.run()
    return [pdu.unpack(sink.get_message(at)) for at in range(sink.num_messages())]


def test_the_block_publishes_what_is_new(messages, metar, noon):
    (message,) = messages(metar("KIND", noon), noon)
    block = uat.fisb_decoder()
    others = [pmt.intern("junk"), pdu.from_message(uat.Message(bytes(18)))]
    ((meta, data),) = run_block(block, [*others, pdu.from_message(message), pdu.from_message(message)])
    assert meta == {"product": "metar", "product_id": 413, "rx_time": message.time_ns}
    assert json.loads(data)["text"] == block.store.reports()[0].product.text == "METAR KIND 121200Z CLR="
    assert block.statistics() == {"decoded": 2, "malformed": 1}


def test_the_block_can_publish_repeats_as_text(messages, metar, noon):
    published = run_block(
        uat.fisb_decoder("text", True), map(pdu.from_message, messages(metar("KIND", noon) * 2))
    )
    assert [data for _, data in published] == [b"METAR KIND 121200Z CLR=\n"] * 2
    with pytest.raises(ValueError, match="'json' or 'text'"):
        uat.fisb_decoder("xml")


FLOWGRAPH = """
options: {parameters: {id: weather, generate_options: no_gui, run_options: run}, states: {state: enabled}}
blocks:
- {name: strobe, id: blocks_message_strobe, parameters: {}, states: {state: enabled}}
- {name: decoder, id: uat_fisb_decoder, parameters: {format: text, repeats: 'True'}, states: {state: enabled}}
connections: [[strobe, strobe, decoder, pdus]]
metadata: {file_format: 1}
"""


def test_companion_makes_the_block(root, tmp_path, monkeypatch):
    pytest.importorskip("gnuradio.grc")
    (tmp_path / "weather.grc").write_text(FLOWGRAPH)
    monkeypatch.setenv("GRC_BLOCKS_PATH", str(root / "grc"))
    subprocess.run(["grcc", "-o", ".", "weather.grc"], cwd=tmp_path, check=True, capture_output=True)
    graph = runpy.run_path(str(tmp_path / "weather.py"))["weather"]()
    assert isinstance(graph.decoder, uat.fisb_decoder) and graph.decoder._format == "text"
