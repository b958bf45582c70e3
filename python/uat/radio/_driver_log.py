"""Keeping what drivers print off the user's screen. They write straight to descriptor 2, from any thread."""

from __future__ import annotations

import atexit
import contextlib
import logging
import os
import re
import sys
import tempfile
import threading
import traceback
from collections import deque
from collections.abc import Iterator
from functools import cache
from typing import TextIO

from .._errors import SourceError

# As GNU Radio's logger writes them, which is all that is left of an exception in a block's thread, and as
# SoapySDR and UHD do.
_ERROR_LINE = re.compile(r"(?: :error: (?:ERROR thread.*\]: )?|\[ERROR\] )(.+)")
_LONGEST_LINE = 1000
_LAST_WORDS_S = 1


@contextlib.contextmanager
def hidden() -> Iterator[None]:
    """Discard it meanwhile, but add its last error to a `SourceError`, whose cause that may be.

    A driver also prints as it closes, which it does when the last reference to it goes. That may be held by
    an exception's traceback, or last until the interpreter exits.
    """
    _hide_at_exit()
    errors: deque[str] = deque(maxlen=1)
    try:
        with _sifted(errors):
            try:
                yield
            except BaseException as error:
                _release_locals(error)
                raise
    except SourceError as error:
        if errors:
            raise type(error)(f"{error} (the driver's last error: {errors[0]})") from None
        raise


@contextlib.contextmanager
def captured(lines: list[str]) -> Iterator[None]:
    """Collect it meanwhile."""
    with tempfile.TemporaryFile() as file:
        try:
            with _divert(file.fileno()):
                yield
        finally:
            file.seek(0)
            lines += file.read().decode(errors="replace").splitlines()


def _release_locals(error: BaseException | None) -> None:
    while error:
        traceback.clear_frames(error.__traceback__)
        error = error.__context__


@cache
def _hide_at_exit() -> None:
    atexit.register(lambda: _divert(os.open(os.devnull, os.O_WRONLY)))


@contextlib.contextmanager
def _sifted(errors: deque[str]) -> Iterator[None]:
    """Keep only the error messages. A driver may print for months, and must never have to wait."""
    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)

    def sift() -> None:
        with open(read_end, errors="replace") as pipe:
            while line := pipe.readline(_LONGEST_LINE):
                if match := _ERROR_LINE.search(line):
                    errors.append(re.sub(r"\x1b\[[\d;]*m", "", match[1]).strip())

    reader = threading.Thread(target=sift, daemon=True)
    reader.start()
    try:
        with _divert(write_end):
            yield
    finally:
        os.close(write_end)
        reader.join(_LAST_WORDS_S)


def _divert(descriptor: int) -> contextlib.ExitStack:
    """Send descriptor 2 there until the result is closed. What Python writes and logs goes on as before."""
    undo, stream, saved = contextlib.ExitStack(), sys.stderr, os.dup(2)
    undo.callback(os.close, saved)
    if _is_descriptor_2(stream):
        stream.flush()
        ours = open(saved, "w", 1, stream.encoding, stream.errors, closefd=False)  # noqa: SIM115
        _replace_stderr(ours)
        undo.callback(_replace_stderr, stream)
    os.dup2(descriptor, 2)
    undo.callback(os.dup2, saved, 2)
    return undo


def _is_descriptor_2(stream: TextIO) -> bool:
    try:
        return stream.fileno() == 2
    except (AttributeError, OSError, ValueError):  # a notebook's, say
        return False


def _replace_stderr(stream: TextIO) -> None:
    for handler in logging.getLogger("gnuradio.uat").handlers:
        if isinstance(handler, logging.StreamHandler) and handler.stream is sys.stderr:
            with contextlib.suppress(OSError):  # it flushes the old one, whose reader may have gone
                handler.setStream(stream)
    sys.stderr = stream
