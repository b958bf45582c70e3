"""A served map that a test feeds by hand, and a headless browser to look at it with."""

import json
import shutil
import urllib.error
import urllib.request
from datetime import UTC, datetime

import pytest
from gnuradio.uat import adsb, fisb, uplink
from gnuradio.uat.geodesy import Place
from gnuradio.uat.message import Message
from gnuradio.uat.outputs import Hub
from gnuradio.uat.outputs._address import Address
from gnuradio.uat.web._output import WebOutput

START = datetime(2026, 3, 14, 21, 0, tzinfo=UTC)
QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
)


class Sky:
    """A receiver at 40 N 100 W, with a station half a degree north of it."""

    start = START

    def __init__(self):
        self.hub = Hub(live=False)
        self.output = WebOutput(self.hub, Address("127.0.0.1", 0), Place(40, -100))
        self.hub.outputs.append(self.output)
        self.url = self.output.url
        self.second = 0

    def hear(self, payload, level_dbfs=-20.0):
        time_ns = (int(START.timestamp()) + self.second) * 10**9
        self.hub.write([Message(payload, time_ns, "log", level_dbfs=level_dbfs)])

    def fly(self, address, name=None, *, qualifier=0, category=1, emergency=0, level_dbfs=-20.0, **state):
        usual = {"latitude_deg": 40.1, "longitude_deg": -100, "altitude_ft": 4500, "nic": 8}
        usual |= {"north_kt": 0, "east_kt": 120}
        status = adsb.ModeStatus(category, name, emergency=adsb.Emergency(emergency))
        downlink = adsb.Downlink(
            address, adsb.Qualifier(qualifier), 1, adsb.StateVector(**usual | state), status
        )
        self.hear(adsb.encode(downlink), level_dbfs)
        return self.hub.traffic.find(downlink)

    def broadcast(self, products, slot_id=0):
        frames = [(frame,) for product in products for frame in fisb.encode(product)]
        for content in frames or [()]:
            self.hear(
                uplink.encode(uplink.Uplink(40.5, -100, slot_id=slot_id, tisb_site_id=3, frames=content))
            )

    def say(self, *texts):
        self.broadcast([product for text in texts for product in fisb.make_text(text, START)])

    def publish(self, statistics=None, spectrum=None):
        """Tick until even the slowest documents are made afresh."""
        for _ in range(3):
            self.hub.tick(statistics, spectrum=spectrum)

    def interfere(self):
        """Publish a receiver's figures, with pulses and a carrier."""
        figures = {"samples": 1000, "clipped_samples": 0, "noise_dbfs": -30}
        self.publish(
            figures | {"interference_loss_db": 6.04, "pulse_share": 0.125, "excised_share": 0.02},
            {"offset_hz": [-5e5, 0, 5e5], "heard_dbfs": [-30, -29, -12], "left_dbfs": [-30, -30, -31]},
        )

    def request(self, path, method="GET", **headers):
        request = urllib.request.Request(self.url + path, headers=headers, method=method)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            return response.status, response.headers, response.read()

    def get(self, path):
        self.publish()
        status, _, body = self.request(path)
        assert status == 200, body
        return json.loads(body)


@pytest.fixture
def sky():
    sky = Sky()
    yield sky
    sky.hub.close()


@pytest.fixture(scope="session")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on the PATH")
    playwright.expect.set_options(timeout=60_000)
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=[*QUIET.split(), "--disable-sync"])
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, sky):
    """``visit(url)`` opens a page. A script error, or a request to any other server, fails the test."""
    contexts, faults = [], []

    def visit(url, width=1100, height=700, **options):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        contexts.append(context)
        context.set_default_timeout(60_000)
        home = url.partition("#")[0]
        context.route(lambda to: not to.startswith(home), refuse)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.goto(url)
        return page

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    yield visit
    for context in contexts:
        context.close()
    assert not faults
