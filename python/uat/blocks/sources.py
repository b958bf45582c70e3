"""Source blocks for messages that another receiver has demodulated: from its log, or from its raw port.

Each has one output, ``pdus``, with the keys of ``receiver`` that a raw line can carry. A bad line is counted
and skipped, and the first 100 are logged. A failure is logged, kept in ``error``, and ends the flowgraph as
the end of a file does. Any thread may call a setter at any time; one that raises has changed nothing.
Like the C++ blocks, they wait while a subscriber's queue is long.
"""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import pmt

from .. import _native, feeds, pdu
from ..message import Message
from ..outputs._address import peer_address
from ..transmit import _checks as checks
from ._base import PduBlock

__all__ = ["raw_client", "raw_source"]

_BEGIN = "begin"
_DONE = pmt.cons(pmt.intern("done"), pmt.from_long(1))
_HIGHEST_SPEED = 1e6
_ROOM_POLL_S = 0.005

_check_speed = partial(checks.named, "speed", checks.number(0, _HIGHEST_SPEED))
_check_interval = partial(checks.named, "reconnect_interval_s", checks.number(0, feeds.LONGEST_RETRY_S))

_Read = Callable[[threading.Event], None]
"""Publishes until its input ends or the event is set."""


class _Source(PduBlock[Any]):
    """Reads on a thread of its own, since the scheduler could not interrupt a read of an idle pipe.

    `_state` guards the settings. A reader holds it to publish, so nothing is published after a halt.
    """

    def __init__(self, lines: feeds.Lines) -> None:
        super().__init__(type(self).__name__, lambda message: message, port=_BEGIN, publishes=True)
        self._state = threading.Condition()
        self._is_running = False
        self._halted = threading.Event()
        self._lines, self._earlier_bad_lines, self._messages = lines, 0, 0

    def statistics(self) -> dict[str, int]:
        """``messages`` published, ``bad_lines``, and ``malformed`` messages that no PDU can hold."""
        with self._state:
            return {
                "messages": self._messages,
                "bad_lines": self._earlier_bad_lines + self._lines.bad,
                "malformed": self.malformed,
            }

    def start(self) -> bool:
        self.error = None
        self._tell(_BEGIN, pmt.PMT_T)  # which is handled once every block has started
        return super().start()

    def handle(self, batch: list[Any]) -> None:
        with self._state:
            self._is_running = True
            self._read_anew()

    def stop(self) -> bool:
        super().stop()
        with self._state:
            self._is_running = False
            self._halt()
            self._lines.summarise()
        return True

    def _open(self) -> _Read:
        """Get ready to read by the present settings."""
        raise NotImplementedError

    def _halt(self) -> None:
        self._halted.set()
        self._state.notify_all()

    def _read_anew(self) -> None:
        self._halt()
        if self._is_running:
            self._halted = threading.Event()
            arguments = self._open(), self._halted
            threading.Thread(target=self._run, args=arguments, name=self.alias(), daemon=True).start()

    def _run(self, read: _Read, halted: threading.Event) -> None:
        try:
            read(halted)
        except Exception as error:
            if not halted.is_set():
                self.error = error
                self.on_error(error)
        finally:
            with self._state:
                if not halted.is_set():
                    self._tell("system", _DONE)

    def _count_from(self, lines: feeds.Lines) -> None:
        self._lines.summarise()
        self._earlier_bad_lines += self._lines.bad
        self._lines = lines

    def _wait_s_for_room(self) -> float:
        return 0 if _native.has_room(self.to_basic_block()) else _ROOM_POLL_S

    def _send(self, message: Message) -> None:
        try:
            packed = pdu.from_message(message)
        except ValueError as reason:
            self.drop(reason)
        else:
            self.publish(packed)
            self._messages += 1

    def _tell(self, port: str, message: Any) -> None:
        self.to_basic_block()._post(pmt.intern(port), message)


class _Playback:
    """A log and the place in it, which outlast a stop."""

    def __init__(self, path: str, speed: float) -> None:
        self.path = path
        self.log = feeds.Log(os.fspath(path) or feeds.STANDARD_INPUT)
        self.batches = iter(self.log)
        self.pacer = feeds.Pacer(speed)
        self.next: Message | None = None
        """The message that the pacer is timing."""
        self.later: deque[Message] = deque()
        self.turn = threading.Lock()
        """Held by the reader. One that was halted in an idle pipe leaves what it gets to its successor."""


class raw_source(_Source):
    """Publishes the messages in a log of raw lines, plain or gzip, and ends the flowgraph at its end.

    Stopped and started again, or locked and unlocked, it goes on from where it was.

    Args:
        path: a file or a pipe. With none, or ``-``, standard input.
        speed: 1 keeps the messages as far apart as their times say, 2 is twice as fast, and 0 never waits.
        present_time: stamp each message with the computer's time as it leaves. PiAware and skyaware978
            discard messages with any other.
    """

    def __init__(self, path: str = "", speed: float = 0, present_time: bool = False) -> None:
        self._speed, self._present_time = _check_speed(speed), bool(present_time)
        self._playback = _Playback(path, self._speed)
        super().__init__(self._playback.log.lines)

    def path(self) -> str:
        return self._playback.path

    def set_path(self, path: str) -> None:
        """Go on from the start of this log."""
        playback = _Playback(path, self._speed)
        with self._state:
            playback.pacer.set_speed(self._speed)
            self._playback = playback
            self._count_from(playback.log.lines)
            self._read_anew()

    def speed(self) -> float:
        return self._speed

    def set_speed(self, speed: float) -> None:
        """Applies at once, even in a long silence."""
        with self._state:
            self._speed = _check_speed(speed)
            self._playback.pacer.set_speed(self._speed)
            self._state.notify_all()

    def present_time(self) -> bool:
        return self._present_time

    def set_present_time(self, present_time: bool) -> None:
        """Applies from the next message."""
        self._present_time = bool(present_time)

    def _open(self) -> _Read:
        self._playback.pacer.resume()
        return partial(self._play, self._playback)

    def _play(self, playback: _Playback, halted: threading.Event) -> None:
        with playback.turn:
            while not halted.is_set():
                if playback.next or playback.later:
                    with self._state:
                        if not halted.is_set():
                            self._send_or_wait(playback)
                elif batch := next(playback.batches, None):
                    playback.later.extend(batch)
                else:
                    return

    def _send_or_wait(self, playback: _Playback) -> None:
        if playback.next is None:
            playback.next = playback.later.popleft()
            playback.pacer.schedule(playback.next)
        if wait_s := playback.pacer.wait_s() or self._wait_s_for_room():
            self._state.wait(wait_s)
        else:
            self._send(feeds.stamped(playback.next) if self._present_time else playback.next)
            playback.next = None


class raw_client(_Source):
    """Publishes the messages from another receiver's raw port, and keeps it connected.

    It connects when the flowgraph starts. A message that comes without a time gets the computer's.

    Args:
        address: ``HOST[:PORT]``, with an IPv6 host in brackets. The port is 30978 if not given.
        reconnect_interval_s: the wait before trying again. With 0, a connection that fails or closes ends
            the flowgraph.
    """

    def __init__(self, address: str = "127.0.0.1:30978", reconnect_interval_s: float = 5) -> None:
        self._address, self._peer = address, peer_address(address, feeds.RAW_PORT)
        self._interval_s = _check_interval(reconnect_interval_s)
        self._feed, self._earlier_connections = self._new_feed(), 0
        super().__init__(self._feed.lines)

    def address(self) -> str:
        return self._address

    def set_address(self, address: str) -> None:
        """Leave the present receiver for this one, unless they are the same."""
        peer = peer_address(address, feeds.RAW_PORT)
        with self._state:
            has_moved = peer != self._peer
            self._address, self._peer = address, peer
            if has_moved:
                self._read_anew()

    def reconnect_interval_s(self) -> float:
        return self._interval_s

    def set_reconnect_interval_s(self, reconnect_interval_s: float) -> None:
        """A connection is kept, and a wait for the next attempt is cut short."""
        with self._state:
            self._interval_s = _check_interval(reconnect_interval_s)
            self._feed.retry_s = feeds.every(self._interval_s)
            if not self._feed.is_connected:
                self._read_anew()

    def statistics(self) -> dict[str, int]:
        """As ``raw_source``'s, with the ``connections`` made so far and ``connected``, which is 0 or 1."""
        with self._state:
            return super().statistics() | {
                "connections": self._earlier_connections + self._feed.connections,
                "connected": int(self._feed.is_connected),
            }

    def _new_feed(self) -> feeds.Feed:
        return feeds.Feed(self._peer, feeds.every(self._interval_s))

    def _open(self) -> _Read:
        self._earlier_connections += self._feed.connections
        self._feed = self._new_feed()
        self._count_from(self._feed.lines)
        return partial(self._follow, self._feed)

    def _halt(self) -> None:
        super()._halt()
        self._feed.close()

    def _follow(self, feed: feeds.Feed, halted: threading.Event) -> None:
        for batch in feed:
            with self._state:
                for message in batch:
                    while not halted.is_set() and (wait_s := self._wait_s_for_room()):
                        self._state.wait(wait_s)
                    if halted.is_set():
                        return
                    self._send(message)
