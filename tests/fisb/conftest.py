import re
from datetime import UTC, datetime

import pytest
from gnuradio.uat import Message, fisb, uplink


@pytest.fixture(scope="session")
def real_uplinks(real_logs):
    """For each log, its whole uplinks by line number."""

    def uplinks(text):
        for number, line in enumerate(text.split("\n"), 1):
            if match := re.match(r"\+([0-9a-f]{864});(?:.*\bt=([0-9.]+))?", line):
                yield number, Message(bytes.fromhex(match[1]), match[2] and round(float(match[2]) * 1e9))

    return {name: dict(uplinks(text)) for name, text in real_logs.items()}


@pytest.fixture(scope="session")
def messages():
    """``messages(products, time)`` gives an uplink for each of their frames. Frames may be given too."""

    def make(items, time=None, station=(40.0, -86.0)):
        frames = [f for item in items for f in ([item] if isinstance(item, tuple) else fisb.encode(item))]
        time_ns = time and round(time.timestamp()) * 10**9
        return [Message(uplink.encode(uplink.Uplink(*station, frames=(frame,))), time_ns) for frame in frames]

    return make


@pytest.fixture
def store():
    return fisb.Store()


@pytest.fixture
def feed(store, messages):
    """``feed(products, time)`` sends them to `store`, and gives what it calls new."""
    return lambda *args, **kwargs: [
        new for message in messages(*args, **kwargs) for new in store.feed(message)
    ]


@pytest.fixture(scope="session")
def noon():
    return datetime(2020, 9, 12, 12, tzinfo=UTC)


@pytest.fixture(scope="session")
def metar():
    return lambda station, time, rest="CLR=": fisb.make_text(f"METAR {station} {time:%d%H%M}Z {rest}", time)


@pytest.fixture(scope="session")
def area():
    """``area((latitude, longitude), ...)`` gives a closed polygon."""

    def make(*corners, altitude_ft=10000, datum="MSL", **fields):
        corners = corners or ((40, -90), (41, -90), (41, -89))
        vertices = tuple(fisb.Vertex(*corner, altitude_ft) for corner in (*corners, corners[0]))
        return fisb.Shape("polygon", datum, vertices, **fields)

    return make
