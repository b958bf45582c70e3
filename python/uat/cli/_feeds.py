"""Raw lines from several receivers: logs merged in order of time, or ports that are kept connected."""

from __future__ import annotations

import asyncio
import contextlib
import heapq
import itertools
import os
from collections.abc import AsyncIterator, Callable, Iterator, Sequence

from ..formats import raw
from ..message import Message
from ..outputs._address import Address, peer_address
from ..outputs._server import notice_vanishing
from ._command import BAD_USAGE, CommandError, Stop, log

_CONNECT_S = 5.0
_RETRY_S = (0.25, 0.5, 1.0, 2.0, 5.0)
_POLL_S = 0.05
_READ_BYTES = 1 << 16
_REPORTED_BAD_LINES = 10


def merged_logs(paths: Sequence[str]) -> Iterator[tuple[int, int, Message]]:
    """Every message, with a time by which they are in order and the index of its log."""
    with contextlib.ExitStack() as stack:
        files = [stack.enter_context(open(path, "rb")) for path in paths]
        logs = [
            _in_order(index, path, raw.read(file, _bad_line_reporter(path)))
            for index, (path, file) in enumerate(zip(paths, files, strict=True))
        ]
        yield from heapq.merge(*logs)


def _in_order(index: int, path: str, messages: Iterator[Message]) -> Iterator[tuple[int, int, Message]]:
    """A message goes no later than the next, so that one wild time cannot hold back the rest of its log."""
    held = next(messages, None)
    if held is None:
        log.warning("%s holds no raw lines", path)
        return
    for message in messages:
        yield min(held.time_ns or 0, message.time_ns or 0), index, held
        held = message
    yield held.time_ns or 0, index, held


def _bad_line_reporter(name: str) -> Callable[[raw.BadLine], None]:
    counter = itertools.count(1)

    def report(line: raw.BadLine) -> None:
        count = next(counter)
        if count <= _REPORTED_BAD_LINES:
            log.warning("%s: %s%s", name, line, " (no more are shown)" * (count == _REPORTED_BAD_LINES))

    return report


def port_of(source: str) -> Address | None:
    """None if the source names a file."""
    if (
        "/" in source
        or not source.rpartition(":")[2].isdecimal()
        or ":" not in source
        or os.path.exists(source)
    ):
        return None
    try:
        return peer_address(source, default_port=0)
    except ValueError as error:
        raise CommandError(str(error), BAD_USAGE) from None


def follow_ports(
    ports: dict[str, Address],
    take: Callable[[int, list[Message]], None],
    poll: Callable[[], bool],
    stop: Stop,
) -> None:
    """Until `stop`, pass what the named ports send to `take` with the port's index, and call `poll` often.

    While that returns True it has more to do, and is called again as soon as the ports have been read.
    """

    async def run() -> None:
        feeds = [asyncio.create_task(_follow(i, name, ports[name], take)) for i, name in enumerate(ports)]
        while not stop.wait(0):
            failed, _ = await asyncio.wait(feeds, timeout=0 if poll() else _POLL_S)
            for feed in failed:
                feed.result()

    asyncio.run(run())


async def _follow(
    index: int, name: str, address: Address, take: Callable[[int, list[Message]], None]
) -> None:
    on_bad_line, failures = _bad_line_reporter(name), 0
    while True:
        try:
            async with _connection(*address) as stream:
                lines = raw.Reader(on_bad_line)  # anew, so that a line cut short is not joined to the next
                while data := await stream.read(_READ_BYTES):
                    if failures:
                        log.info("%s: connected", name)
                    failures = 0
                    take(index, lines.feed(data))
                    await asyncio.sleep(0)  # a feed with a backlog must not starve the others
            reason = "closed the connection"
        except OSError as error:
            reason = (
                os.strerror(error.errno) if error.errno and error.errno > 0 else str(error) or "no answer"
            )
        if not failures:
            log.warning("%s: %s; trying again", name, reason)
        await asyncio.sleep(_RETRY_S[min(failures, len(_RETRY_S) - 1)])
        failures += 1


@contextlib.asynccontextmanager
async def _connection(host: str, port: int) -> AsyncIterator[asyncio.StreamReader]:
    """Keep-alive probes find a peer that has vanished, since silence alone may be an empty sky."""
    async with asyncio.timeout(_CONNECT_S):
        reader, writer = await asyncio.open_connection(host, port)
    with contextlib.closing(writer):
        notice_vanishing(writer.get_extra_info("socket"))
        yield reader
