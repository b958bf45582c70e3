"""The page, in headless Chromium."""

import io
import math
import re
from datetime import timedelta

import numpy as np
import pytest
from gnuradio.uat import fisb
from gnuradio.uat.formats import raw
from gnuradio.uat.position import Fix
from gnuradio.uat.traffic._mode_s import ModeSReport
from PIL import Image

expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = '<IMG SRC="X" ONERROR="ALERT(1)"><B>BOLD</B> &LT;'

# Of the weather image, the opacity of a run of pixels to the east of a place on the screen.
ALPHAS = """([x, y]) => {
  for (const tile of document.querySelectorAll(".weather-image canvas")) {
    const box = tile.getBoundingClientRect();
    if (x < box.left || x >= box.right || y < box.top || y >= box.bottom) continue;
    const { data } = tile.getContext("2d").getImageData(Math.min(x - box.left, 248), y - box.top, 8, 1);
    return [...data].filter((_, index) => index % 4 === 3);
  }
}"""


def view(zoom, latitude, longitude):
    return f"#{zoom}/{latitude}/{longitude}"


def pixel(page, centre, latitude, longitude):
    """Where a place must be on a Mercator map whose `view` is `centre`."""
    zoom, middle_north, middle_east = centre
    box, per_radian = page.locator("#map").bounding_box(), 256 * 2**zoom / math.tau
    north, middle = (math.asinh(math.tan(math.radians(angle))) for angle in (latitude, middle_north))
    x = box["x"] + box["width"] / 2 + math.radians(longitude - middle_east) * per_radian
    return round(x), round(box["y"] + box["height"] / 2 - (north - middle) * per_radian)


def click_until_shown(page, point, text):
    """The canvas is drawn a frame after the data arrive."""
    for _ in range(100):
        page.mouse.click(*point)
        if page.locator("#detail").is_visible() and text in page.locator("#detail").inner_text():
            return
        page.wait_for_timeout(600)  # any sooner would be a double click
    pytest.fail(f"a click at {point} does not show {text}")


def test_traffic_is_listed_sorted_selected_and_kept_up_to_date(sky, visit):
    sky.fly(1, "HIGH", altitude_ft=12000, latitude_deg=40.3).range_check = "confirmed"
    liar = sky.fly(2, "LIAR", altitude_ft=900, longitude_deg=-100.4)
    liar.range_check, liar.range_error_m = "suspect", 3704
    sky.fly(3, "BLIND", qualifier=3, altitude_ft=None, latitude_deg=39.8)
    sky.broadcast([])
    sky.publish()
    centre = 8, 40, -100
    page = visit(sky.url + view(*centre))
    names = page.locator("#aircraft tbody td:first-child")
    expect(names).to_have_text(["BLIND", "HIGH", "LIAR"])
    expect(page.locator("#aircraft tbody tr")).to_contain_text(["TIS-B", "✓", "suspect"])
    expect(page.locator("#stations tbody tr")).to_contain_text(["Site 3"])
    page.get_by_role("button", name="Feet").click()
    expect(names).to_have_text(["LIAR", "HIGH", "BLIND"])
    page.get_by_role("button", name="Feet").click()
    expect(names).to_have_text(["HIGH", "LIAR", "BLIND"])

    click_until_shown(page, pixel(page, centre, 40.1, -100.4), "LIAR")
    expect(page.locator("#detail")).to_contain_text("+2.00 NM")
    sky.second = 1
    sky.fly(2, "LIAR", altitude_ft=1700, longitude_deg=-100.4)
    sky.publish()
    expect(page.locator("#detail")).to_contain_text("1,700 ft")

    page.get_by_role("button", name="Receiver").click()
    expect(page.get_by_role("img", name="Level against range").locator("circle")).to_have_count(3)

    expect(page.get_by_text("Time estimated")).to_be_hidden()
    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_contain_text("out of date")
    page.context.set_offline(False)
    expect(page.locator("#state")).to_have_text("Live")


def test_ages_owe_nothing_to_the_browsers_clock_and_say_when_they_are_estimated(sky, visit):
    unset = sky.second = -int(sky.start.timestamp())
    sky.broadcast(fisb.make_nexrad([[50]], sky.start, north=40.3, south=40, west=-100.5, east=-100))
    page = visit(sky.url)
    page.clock.set_system_time(sky.start - timedelta(days=200))
    sky.second = unset + 15 * 60
    sky.fly(1, "LATER")
    sky.publish()
    expect(page.locator("#legend .badge.warning")).to_have_text("15 min ago or more")
    expect(page.get_by_text("Time estimated")).to_be_visible()

    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_be_visible()
    page.clock.set_system_time(sky.start + timedelta(days=200))
    before = page.get_by_role("alert").inner_text()
    expect(page.get_by_role("alert")).not_to_have_text(before)
    expect(page.get_by_role("alert")).to_contain_text(re.compile(r"for \d+ (s|min)\."))


def test_the_receiver_panel_shows_the_interference(sky, visit):
    sky.interfere()
    page = visit(sky.url)
    page.get_by_role("button", name="Receiver").click()
    expect(page.get_by_role("img", name="Spectrum of the noise").locator("polyline")).to_have_count(2)
    expect(page.locator("#receiver")).to_contain_text("12.5")


def test_an_image_lies_where_it_belongs_and_no_data_is_not_clear(sky, visit):
    """Stretched evenly between its corners, this image would have the band 50 km too far north."""
    dbz = np.zeros((48, 1))
    dbz[23:24] = 42  # from 40 to 40 1/3 degrees
    sky.broadcast(fisb.make_nexrad(dbz, sky.start, north=48, south=32, west=-100.8, east=-99.2))
    sky.publish()
    centre = 7, 40, -100
    page = visit(sky.url + view(*centre))
    expect(page.locator("#legend")).to_contain_text("40–45")  # noqa: RUF001

    def alphas(latitude, longitude=-100):
        return set(page.evaluate(ALPHAS, pixel(page, centre, latitude, longitude)))

    assert min(alphas(40.02) | alphas(40.31)) > 150
    assert alphas(39.98) == alphas(40.35) == {0}
    hatching = alphas(40.2, -99.0)
    assert len(hatching) == 2 and 0 not in hatching
    for longitude, words in (-100, "40 to 45 dBZ"), (-99, "no data"):
        page.mouse.move(*pixel(page, centre, 40.2, longitude))
        expect(page.locator("#legend")).to_contain_text(f"Here: {words}")

    page.get_by_role("button", name="Layers").click()
    expect(page.locator("label", has_text="TFRs")).to_contain_text("no data")
    page.get_by_label("Lightning").check()
    expect(page.locator("#legend")).to_contain_text("no data received")
    assert alphas(40.2) == alphas(39.9) == hatching


def test_a_bay_that_overlaps_its_lake_is_water_and_an_island_is_land(sky, visit):
    centre = 6, 45, -84
    page = visit(sky.url + view(*centre))
    page.get_by_role("button", name="Layers").click()
    page.get_by_label("None").check()
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("Natural Earth")
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    picture = Image.open(io.BytesIO(page.screenshot()))
    saginaw_bay, huron, manitoulin, ontario = (
        picture.getpixel(pixel(page, centre, *place))
        for place in ((43.8, -83.72), (44.5, -82.8), (45.75, -82.1), (47.2, -82))
    )
    assert saginaw_bay == huron != manitoulin == ontario


def test_both_sides_of_the_date_line_are_shown_together(sky, visit):
    for address, longitude in enumerate((179.2, 179.9, -179.5, -179.0), 1):
        sky.fly(address, latitude_deg=51.7, longitude_deg=longitude)
    sky.broadcast(fisb.make_tfr(7, "ash", 52, 179.9, 30, sky.start, sky.start + timedelta(hours=1)))
    sky.publish()
    page = visit(sky.url)
    outline = page.locator("#map .leaflet-overlay-pane path")
    for _ in range(300):
        if (box := outline.bounding_box()) and box["height"] > 100:
            break
        page.wait_for_timeout(100)
    assert 100 < box["width"] == pytest.approx(box["height"], rel=0.05)  # a whole circle


def test_text_from_the_air_stays_text(sky, visit):
    sky.say(f"METAR KMCK 142053Z 27011KT 2SM OVC024 15/09 A3002 RMK {MARKUP}=", f"PIREP <B> 142045Z {MARKUP}")
    sky.broadcast(fisb.make_tfr(7, MARKUP, 39.6, -99.6, 10, sky.start, sky.start + timedelta(hours=1)))
    sky.publish()
    centre = 8, 40, -100
    page = visit(sky.url + view(*centre))
    page.get_by_role("button", name="Reports").click()
    page.get_by_role("searchbox").fill("<b>bold (1)")
    expect(page.locator("#results pre")).to_contain_text([MARKUP] * 3)
    for place, title in ((39.6, -99.6), "TFR"), ((40.2063, -100.5921), "KMCK"):
        click_until_shown(page, pixel(page, centre, *place), title)
        expect(page.locator("#detail pre")).to_contain_text(MARKUP)
        assert page.locator("pre :not(mark), article b b").count() == 0
    expect(page.locator("#detail .badge")).to_have_text("IFR")


def test_flight_categories(sky, visit):
    categories = {
        "10SM CLR": "VFR",
        "6SM BKN031": "VFR",
        "10SM SCT002 OVC100": "VFR",
        "CAVOK": "VFR",
        "10SM CLR RMK VIS 1/2 OVC001": "VFR",
        "10SM BKN030": "MVFR",
        "5SM HZ SKC": "MVFR",
        "3SM BR OVC010": "MVFR",
        "2 1/2SM -RA FEW100": "IFR",
        "1SM OVC005": "IFR",
        "3000 BR NSC": "IFR",
        "OVC009": "IFR",
        "10SM OVC004": "LIFR",
        "M1/4SM FG": "LIFR",
        "3/4SM R28/2400FT SN BKN020": "LIFR",
        "2SM BR VV002": "LIFR",
        "1/16SM FG BKN020": "LIFR",
        "10SM OVC000": "LIFR",
        "10SM": None,
        "CLR": None,
        "10SM BKN///": None,
        "": None,
    }
    texts = [f"SPECI KMCK 142053Z AUTO 27011KT {weather} 15/09 A3002=" for weather in categories]
    page = visit(sky.url)
    read = (
        "async (texts) => texts.map((await import('./static/js/metar.js')).readMetar).map((m) => m.category)"
    )
    assert dict(zip(categories, page.evaluate(read, texts), strict=True)) == categories


def test_real_weather_on_a_phone(sky, visit, real_logs):
    sky.hub.write(raw.Reader(lambda bad: None).feed(real_logs["indiana-2020-10"].encode()))
    sky.publish()
    page = visit(sky.url, 360, 700, is_mobile=True, has_touch=True)
    expect(page.locator("#legend")).to_contain_text("2 min ago")
    assert page.locator("#map").bounding_box()["height"] > 550
    for tab, text in (
        ("Traffic", "Site 12"),
        ("Reports", "KT"),
        ("Receiver", "Totals"),
        ("Layers", "incomplete"),
    ):
        page.locator("nav").get_by_text(tab).tap()
        panel = page.locator(f"#{tab.lower()}")
        expect(panel).to_contain_text(text)
        assert panel.evaluate("(node) => node.scrollWidth") <= 360
    expect(page.locator("#symbols")).to_contain_text("LIFR")
    page.get_by_label("Turbulence").check()
    with page.expect_response("**/api/images/turbulence_20000*"):
        page.get_by_label("Altitude", exact=True).select_option("20000")
    expect(page.locator("#legend")).to_contain_text("eddy dissipation rate")


def test_traffic_on_1090_mhz_is_named_as_such_and_ranged_from_gnss(sky, visit):
    sky.hub.move(Fix(40.5, -100, horizontal_error_m=5))
    placed = ModeSReport(1, source="mlat", position=(41, -100), call_sign="JET", speed_kt=300, track_deg=90)
    sky.hub.merge([placed, ModeSReport(2, pressure_altitude_ft=9000)])
    sky.publish()
    page = visit(sky.url)
    expect(page.locator("#aircraft")).to_contain_text(re.compile(r"JET.*MLAT 1090.*300.*30"))
    expect(page.locator("#aircraft")).to_contain_text("Mode S 1090")
    page.locator("#aircraft").get_by_text("JET").click()
    expect(page.locator("#detail")).to_contain_text("1090 MHz")
