"""What the map costs uat_rx.py, and whether open pages lose it messages.

./run python3 benchmarks/web_load.py

A live feed of messages goes to ``--raw-connect``. Each page asks for what the real one does, as often.
"""

import asyncio
import os
import re
import sys
from pathlib import Path

import aiohttp
from gnuradio.uat import adsb

AIRCRAFT = 200
SECONDS = 30
RECEIVER = Path(__file__).resolve().parents[1] / "apps" / "uat_rx.py"
INTERVALS_S = {
    "status": 1,
    "aircraft": 1,
    "stations": 1,
    "weather": 4,
    "reports": 4,
    "shapes": 4,
    "trails": 30,
}


def lines(second):
    for number in range(AIRCRAFT):
        state = adsb.StateVector(
            39 + number / 100, -100 + second / 1000, 5000, nic=8, north_kt=0, east_kt=160
        )
        downlink = adsb.Downlink(
            number + 1, payload_type=1, state_vector=state, mode_status=adsb.ModeStatus(1, "TEST")
        )
        yield f"-{adsb.encode(downlink).hex()};rssi=-20.0;\n".encode()


async def feed(writer):
    for second in range(SECONDS):
        writer.writelines(lines(second))
        await asyncio.sleep(1)


async def page(url):
    async with aiohttp.ClientSession() as session:
        for second in range(SECONDS):
            for name in (name for name, interval in INTERVALS_S.items() if second % interval == 0):
                async with session.get(f"{url}api/{name}", raise_for_status=True) as response:
                    await response.read()
            await asyncio.sleep(1)


def usage(pid):
    """CPU seconds, and resident megabytes."""
    fields = Path(f"/proc/{pid}/stat").read_text().split()
    return sum(map(int, fields[13:15])) / os.sysconf("SC_CLK_TCK"), int(fields[23]) * os.sysconf(
        "SC_PAGE_SIZE"
    ) / 1e6


async def measure(pages):
    connected = asyncio.Queue()
    async with await asyncio.start_server(
        lambda _, writer: connected.put_nowait(writer), "127.0.0.1"
    ) as server:
        source = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        options = "--raw-connect", source, "--web", "0", "--lat", "40", "--lon", "-100"
        receiver = await asyncio.create_subprocess_exec(
            sys.executable, RECEIVER, *options, stderr=asyncio.subprocess.PIPE
        )
        try:
            url, port = re.search(r"http://.*:(\d+)/", (await receiver.stderr.readline()).decode()).group(
                0, 1
            )
            writer = await connected.get()
            _, stalled = await asyncio.open_connection("127.0.0.1", port)
            stalled.write(b"GET /static/data/outlines.json HTTP/1.1\r\nHost: localhost\r\n\r\n" * 20)
            before_s, _ = usage(receiver.pid)
            await asyncio.gather(feed(writer), *(page(url) for _ in range(pages)))
            after_s, megabytes = usage(receiver.pid)
            await asyncio.sleep(2)
            async with aiohttp.request("GET", f"{url}api/health") as response:
                lost = AIRCRAFT * SECONDS - (await response.json())["totals"]["downlinks"]
        finally:
            receiver.terminate()
            await receiver.wait()
    share = (after_s - before_s) / SECONDS
    print(f"{pages:2} pages: {share:5.1%} of a core, {megabytes:.0f} MB, {lost} messages lost")


if __name__ == "__main__":
    for count in 0, 1, 50:
        asyncio.run(measure(count))
