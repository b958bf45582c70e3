"""What all the commands share: errors, exit statuses, standard output and signals."""

from __future__ import annotations

import argparse
import contextlib
import functools
import logging
import math
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NoReturn, TypeVar

from .. import __version__, _flowgraph
from .._errors import OutputError, SettingsError, SourceError, explain_import

FAILED = 1
"""A file, port or radio failed, or a signal ended the run."""
BAD_CONFIGURATION = 2
"""The options are well formed but cannot be met, as when there is no such radio."""
BAD_USAGE = 64
"""The command line is wrong, so a service manager should not try again."""

log = logging.getLogger("gnuradio.uat")
T = TypeVar("T")


class CommandError(Exception):
    """Ends a command with one line on standard error."""

    def __init__(self, message: str, status: int = FAILED) -> None:
        super().__init__(message)
        self.status = status


class Parser(argparse.ArgumentParser):
    """A parser with ``--version``, whose complaints are one line and status 64."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.add_argument("--version", action="version", version=f"%(prog)s (gr-uat) {__version__}")

    def error(self, message: str) -> NoReturn:
        raise CommandError(f"{message} (see --help)", BAD_USAGE)


def number(low: float = -math.inf, high: float = math.inf) -> Callable[[str], float]:
    """An argparse type: a finite number from `low` to `high`."""

    def convert(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise argparse.ArgumentTypeError(f"{text!r} is not a number")
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"{text} is not between {low:.10g} and {high:.10g}")
        return value

    return convert


def whole(low: int, high: int) -> Callable[[str], int]:
    """An argparse type: a whole `number`."""

    def convert(text: str) -> int:
        value = number(low, high)(text)
        if value != int(value):
            raise argparse.ArgumentTypeError(f"{text} is not a whole number")
        return int(value)

    return convert


def checked(convert: Callable[[str], T]) -> Callable[[str], T]:
    """An argparse type that passes on the reason for a ValueError."""

    def check(text: str) -> T:
        try:
            return convert(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return check


def file_name(text: str) -> str:
    """An argument type for the name of a file."""
    if not text:
        raise argparse.ArgumentTypeError("the name is empty")
    return text


def hertz(low: float, high: float) -> Callable[[str], float]:
    """An argparse type: a `number` that may end in k or M."""
    exponents = {"k": "e3", "K": "e3", "M": "e6"}
    return lambda text: number(low, high)(text[:-1] + exponents.get(text[-1:], text[-1:]))


def command(name: str) -> Callable[[Callable[[Sequence[str]], int | None]], Callable[..., int]]:
    """Turn ``body(argv)`` into ``main(argv=None) -> status``.

    Log records go to standard error under the command's name. A `CommandError`, a failed source or output,
    an `OSError`, Ctrl-C or SIGTERM ends in one such line. A reader that closes the pipe needs no comment.
    """

    def decorate(body: Callable[[Sequence[str]], int | None]) -> Callable[..., int]:
        @functools.wraps(body)
        def main(argv: Sequence[str] | None = None) -> int:
            _prepare_process()
            with _logging_as(name), _terminate_as_interrupt():
                status = _status_of(body, sys.argv[1:] if argv is None else argv)
            if _flowgraph.stuck:
                os._exit(status)
            return status

        return main

    return decorate


def _prepare_process() -> None:
    os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")  # read when gnuradio.gr is imported
    os.environ.setdefault("GR_CONF_LOG_LOG_LEVEL", "warn")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # or numpy's idle threads spin as it loads
    if not os.access(os.environ.get("HOME", "/"), os.X_OK):  # GNU Radio aborts if it may not look there
        os.environ["HOME"] = "/nonexistent"
    # If a standard descriptor was left closed, the next file or socket would take its place.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    sys.stdout = sys.stdout or open(1, "w", closefd=False)  # noqa: SIM115
    sys.stderr = sys.stderr or open(2, "w", closefd=False)  # noqa: SIM115


def _status_of(body: Callable[[Sequence[str]], int | None], argv: Sequence[str]) -> int:
    try:
        status = body(argv) or 0
        sys.stdout.flush()
        return status
    except SystemExit as request:  # from --help and --version
        return request.code if isinstance(request.code, int) else FAILED
    except CommandError as error:
        log.error("%s", error)
        return error.status
    except (SourceError, OutputError) as error:
        log.error("%s", error)
        return BAD_CONFIGURATION if isinstance(error, SettingsError) else FAILED
    except ImportError as error:
        log.error("%s", explain_import(error))
        return BAD_CONFIGURATION
    except KeyboardInterrupt:
        log.error("interrupted")
    except BrokenPipeError:
        _abandon_stdout()
    except OSError as error:
        log.error("%s", _describe(error))
        _abandon_stdout()
    return FAILED


def _describe(error: OSError) -> str:
    """An operating system error without Python's ``[Errno 2]``."""
    reason = error.strerror or str(error)
    return f"{error.filename}: {reason}" if error.filename else reason


def _abandon_stdout() -> None:
    """Keep the interpreter from complaining, as it exits, of data that cannot be written."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextlib.contextmanager
def _terminate_as_interrupt() -> Iterator[None]:
    """Let SIGTERM act as Ctrl-C does, so that it too stops radios and closes files."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, previous)
        yield


@contextlib.contextmanager
def _logging_as(name: str) -> Iterator[None]:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter(f"{name}: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)


@contextlib.contextmanager
def guarded_stdout() -> Iterator[int]:
    """Yield a descriptor of the real standard output. Meanwhile whatever else is printed, by a radio's
    driver for instance, goes to standard error."""
    data = os.dup(1)
    os.dup2(2, 1)
    try:
        yield data
    finally:
        sys.stdout.flush()
        os.dup2(data, 1)
        os.close(data)


class Stop:
    """A request to stop, from any thread or, inside a ``with`` block, from SIGINT or SIGTERM.

    A second signal ends the process at once.
    """

    def __init__(self) -> None:
        self.signal: signal.Signals | None = None
        self.error: Exception | None = None
        self._event = threading.Event()
        self._previous: dict[signal.Signals, Any] = {}

    def request(self, error: Exception | None = None) -> None:
        """Ask to stop. The first error is kept for `check`."""
        self.error = self.error or error
        self._event.set()

    def wait(self, seconds: float) -> bool:
        """Sleep until there is a request or the time is up. True if there is one.

        Python handles a signal that comes just as the sleep begins only when it ends. So the main thread
        must not sleep for long at a time.
        """
        return self._event.wait(seconds)

    def check(self) -> None:
        """Raise the error that caused the stop, or a `CommandError` if a signal did."""
        if self.error:
            raise self.error
        if self.signal:
            raise CommandError(f"stopped by {self.signal.name}")

    def resume(self) -> None:
        """Forget a request that came only from the end of a flowgraph, so that another may run."""
        self._event.clear()
        self.check()

    def __enter__(self) -> Stop:
        if threading.current_thread() is threading.main_thread():
            self._previous = {s: signal.signal(s, self._on_signal) for s in (signal.SIGINT, signal.SIGTERM)}
        return self

    def __exit__(self, *exception: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _on_signal(self, number: int, frame: object) -> None:
        self.signal = signal.Signals(number)
        for caught in self._previous:
            signal.signal(caught, signal.SIG_DFL)
        # The handler may have interrupted `wait` with the event's lock held, so another thread sets it.
        threading.Thread(target=self._event.set, daemon=True).start()


def run_flowgraph(
    graph: Any,
    stop: Stop,
    each_second: Callable[[], None] = lambda: None,
    *,
    patience_s: float | None = None,
) -> None:
    """Run a top block until it ends or `stop` is requested, then raise whatever `stop` has to report.

    Give each Python block ``on_error = stop.request`` first. Some drivers cannot be stopped: after
    `patience_s` the graph is left running, and the command ends without waiting for it.
    """
    with _flowgraph.running(graph, stop.request, patience_s):
        while not stop.wait(1.0):
            each_second()
    stop.check()
