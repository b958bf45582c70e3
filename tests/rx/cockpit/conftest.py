"""A flight on clocks that the test moves, and tablets that read GDL 90 by the specification alone."""

import cmath
import contextlib
import json
import math
import socket
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from gnuradio.uat import Message, adsb
from gnuradio.uat.geodesy import Place
from gnuradio.uat.outputs import Gdl90Output, Hub
from gnuradio.uat.outputs._address import Address
from gnuradio.uat.position import Fix
from tests.sentences import nmea
from tests.waiting import wait_until

SECOND = 10**9
KNOT = 1852 / 3600


class Tablet(socket.socket):
    def __init__(self, host="127.0.0.1", port=0):
        super().__init__(type=socket.SOCK_DGRAM)
        self.bind((host, port))
        self.address = Address(*self.getsockname())
        self.setblocking(False)

    def announce(self, to):
        self.sendto(json.dumps({"App": "ForeFlight", "GDL90": {"port": self.address.port}}).encode(), to)

    def frames(self):
        """Those that have come since the last call, without their CRCs."""
        packets = []
        with contextlib.suppress(BlockingIOError):
            while True:
                packets.append(self.recv(1 << 16))
        assert all(len(packet) <= 1400 for packet in packets)
        escaped = filter(None, b"".join(packets).split(b"\x7e"))
        return [each.replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d")[:-2] for each in escaped]

    def screen(self):
        """What the last heartbeat and the frames after it say, and all the uplinks. None without one."""
        frames = self.frames()
        beats = [index for index, frame in enumerate(frames) if frame[0] == 0]
        if not beats:
            return None
        beat, *rest = frames[beats[-1] :]
        last = {frame[0]: frame for frame in rest}
        return SimpleNamespace(
            has_position=bool(beat[1] & 0x80),
            needs_maintenance=bool(beat[1] & 0x40),
            is_utc=bool(beat[2] & 1),
            time_of_day=(beat[2] >> 7 << 16) + int.from_bytes(beat[3:5], "little"),
            own=10 in last and self.report(last[10]),
            height_ft=int.from_bytes(last[11][1:3], signed=True) * 5 if 11 in last else None,
            height_error_m=int.from_bytes(last[11][3:5]) if 11 in last else None,
            is_msl=0x65 in last and bool(last[0x65][-1] & 1),
            traffic=[self.report(frame) for frame in rest if frame[0] == 20],
            uplinks=[frame[4:] for frame in frames if frame[0] == 7],
            ids=[frame[0] for frame in frames],
        )

    @staticmethod
    def report(frame):
        code = int.from_bytes(frame[11:13]) >> 4
        return SimpleNamespace(
            alert=frame[1] >> 4,
            type=frame[1] & 15,
            address=int.from_bytes(frame[2:5]),
            latitude=int.from_bytes(frame[5:8], signed=True) * 180 / 2**23,
            longitude=int.from_bytes(frame[8:11], signed=True) * 180 / 2**23,
            feet=None if code == 0xFFF else code * 25 - 1000,
            airborne=bool(frame[12] & 8),
            nic=frame[13] >> 4,
            nac_p=frame[13] & 15,
            knots=int.from_bytes(frame[14:16]) >> 4,
            track=frame[17] * 360 / 256,
            category=frame[18],
            call_sign=frame[19:27].decode().strip(),
            emergency=frame[27] >> 4,
        )


@pytest.fixture
def new_tablet():
    with contextlib.ExitStack() as opened:
        yield lambda *where: opened.enter_context(Tablet(*where))


@pytest.fixture
def tablet(new_tablet):
    return new_tablet()


class Flight:
    """We set out eastward from `START` at noon, 5,000 ft above the ellipsoid and 5,100 ft above the sea."""

    START = Place(40.0, -100.0)
    NOON = datetime(2026, 3, 14, 12, tzinfo=UTC)

    def __init__(self, tablet):
        self.seconds, self.clock_error_s = 0, 0
        self.knots, self.turn_deg_s, self.has_gnss = 120, 0, True
        self.tablet = tablet
        self.hub = Hub(True, lambda: (round(self.seconds * SECOND), self.stamp()))
        self.send_to(tablet.address)

    def send_to(self, *destinations):
        self.hub.close()
        self.output = Gdl90Output(self.hub, destinations)
        self.hub.outputs.append(self.output)

    def utc_ns(self):
        return int(self.NOON.timestamp()) * SECOND + round(self.seconds * SECOND)

    def stamp(self):
        return self.utc_ns() + self.clock_error_s * SECOND

    def state(self, seconds, offset_m=0j):
        """Our place, moved by east + north * 1j, and our velocity in knots."""
        rate = math.radians(self.turn_deg_s)
        heading = cmath.exp(1j * rate * seconds)
        way = self.knots * KNOT * ((heading - 1) / (1j * rate) if rate else seconds) + offset_m
        return self.START.moved(way.real, way.imag), self.knots * heading

    def fix(self, **changes):
        place, velocity = self.state(self.seconds)
        track = (90 - math.degrees(cmath.phase(velocity))) % 360
        fix = Fix(place.latitude, place.longitude, self.utc_ns(), speed_kt=self.knots, track_deg=track)
        heights = {"geometric_altitude_ft": 5000, "msl_altitude_ft": 5100}
        return fix._replace(**{"horizontal_error_m": 8, "vertical_error_m": 12, **heights, **changes})

    def target(self, address, qualifier=0, offset_m=0j, lag_s=0, feet=5100, **more):
        """The payload of one that flies as we do. From the ground, it has only a pressure altitude."""
        place, velocity = self.state(self.seconds - lag_s, offset_m)
        velocity += more.get("faster_kt", 0)
        air_ground = adsb.AirGround.ON_GROUND if more.get("on_ground") else adsb.AirGround.SUBSONIC
        state = adsb.StateVector(place.latitude, place.longitude, feet, nic=8, air_ground=air_ground)
        state = state._replace(north_kt=velocity.imag, east_kt=velocity.real)
        qualifier = adsb.Qualifier(qualifier)
        is_direct = not qualifier.is_rebroadcast
        status = adsb.ModeStatus(identifier=more.get("name"), nac_p=more.get("nac_p", 9 if is_direct else 6))
        geometric = more.get("geometric_ft", feet - 100 if is_direct and feet else None)
        return adsb.encode(adsb.Downlink(address, qualifier, 1, state, status, geometric))

    def hear(self, *payloads):
        self.hub.write([Message(payload, self.stamp(), "system") for payload in payloads])

    def fly(self, seconds=1, heard=tuple):
        """Each second a fix, what `heard` gives, and a tick. Returns what the tablet shows at the end."""
        for _ in range(seconds):
            self.seconds += 1
            if self.has_gnss:
                self.hub.move(self.fix())
            self.hear(*heard())
            self.hub.tick()
            screen = self.tablet.screen()
        return screen

    def shown(self, seconds=1, heard=tuple):
        return {report.address for report in self.fly(seconds, heard).traffic}

    def sentences(self, seconds):
        """What a GNSS receiver says at that time."""
        (place, _), time = self.state(seconds), self.NOON + timedelta(seconds=seconds)
        north, west = divmod(place.latitude * 60, 60), divmod(-place.longitude * 60, 60)
        where = f"{north[0]:02.0f}{north[1]:08.5f},N,{west[0]:03.0f}{west[1]:08.5f},W"
        clock = f"{time:%H%M%S.%f}"[:9]
        return nmea(
            f"GPRMC,{clock},A,{where},{self.knots:.1f},90.0,{time:%d%m%y},,,A",
            f"GPGGA,{clock},{where},1,09,1.0,1554.5,M,-30.5,M,,",
            "GPGSA,A,3,02,05,07,09,13,16,20,26,29,,,,1.8,1.0,1.5",
        )


@pytest.fixture
def flight(tablet):
    flight = Flight(tablet)
    yield flight
    flight.hub.close()


@pytest.fixture
def free_port():
    def find():
        with socket.create_server(("127.0.0.1", 0)) as server:
            return server.getsockname()[1]

    return find


@pytest.fixture
def watch(tablet):
    """Waits for a screen that meets a condition, from a receiver that runs in real time."""

    def wait(condition):
        screens = []
        wait_until(lambda: screens.append(tablet.screen()) or (screens[-1] and condition(screens[-1])))
        return screens[-1]

    return wait
