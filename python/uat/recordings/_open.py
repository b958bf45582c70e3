"""Opening a recording: flags come first, then its header, then its samples, its name, and the defaults."""

from __future__ import annotations

import contextlib
import logging
import os
from collections.abc import Iterator
from pathlib import Path

from .._errors import SettingsError, SourceError
from ._band import check_coverage, cost_of, covers
from ._captures import centres_in
from ._containers import entry_point, unwrap
from ._contents import Capture, Contents, Settings
from ._data import File, Pipe, open_data
from ._encodings import encoding_named
from ._input import Input, say_remarks
from ._names import settings_in, time_in
from ._recording import ConvertedRecording, Recording
from ._samples import CHANNEL_HZ, DEFAULT_RATE

_log = logging.getLogger(__name__)
_DEFAULTS = Settings(None, DEFAULT_RATE, CHANNEL_HZ)
_GIVE_FORMAT = "give --format CU8, CS8, CS16H or CF32H"


def open_recording(
    path: str | os.PathLike[str],
    format: str | None = None,
    sample_rate: float | None = None,
    centre_hz: float | None = None,
) -> Recording:
    """Find out what a file holds.

    The arguments overrule its header. What neither says is taken from its name, and the format and rate also
    from its samples. A pipe is not looked into, so it must carry bare samples, and needs a `format`.

    Raises:
        SourceError: the file is missing, empty or damaged, or cannot hold UAT.
    """
    label, flags = str(path), Settings(encoding_named(format) if format else None, sample_rate, centre_hz)
    if (path := Path(path)).exists() and not (path.is_file() or path.is_dir()):
        if not (flags.encoding and flags.encoding.is_native):
            raise SettingsError(f"{label}: bare samples on a pipe need a format: {_GIVE_FORMAT}")
        rate, centre_hz = sample_rate or DEFAULT_RATE, centre_hz or CHANNEL_HZ
        check_coverage(label, rate, centre_hz)
        return Recording(path, flags.encoding.format, rate, centre_hz)
    # To measure a transmitter's frequency, the centre must not be taken from that transmitter.
    opened = open_input(label, open_origin(label, path), flags, finds_centre=False)
    path = opened.samples.origin.path or path
    common = (path, opened.format, opened.sample_rate, opened.centre_hz, opened.timeline.start_ns)
    if not opened.is_direct:
        return ConvertedRecording(*common, channels=opened.channels, opened=opened)
    return Recording(*common, opened.samples.offset or 0, opened.samples.size, opened.channels)


def open_origin(label: str, path: Path | None) -> File | Pipe:
    """The file or pipe for `open_input`. None is standard input. It waits for nothing, and reads nothing."""
    with as_source_error(label):
        return open_data(path and entry_point(path))


def open_input(
    label: str,
    origin: File | Pipe,
    flags: Settings,
    *,
    like: Settings | None = None,
    may_search: bool = True,
    finds_centre: bool = True,
) -> Input:
    """Find the samples, and settle how to read them. What is inferred is logged, in one line.

    Args:
        like: stands in for all inference.
        may_search: whether samples may be awaited, to confirm what could be assumed.
    """
    remarks: list[str] = []
    with as_source_error(label):
        try:
            contents = _dated(unwrap(origin, remarks, format_is_given=bool(flags.encoding)))
            _check_not_empty(label, contents, flags)
            contents, known = _overruled(label, contents, flags, remarks)
        finally:
            say_remarks(label, remarks)
        named = Settings() if all(known) or like else settings_in(contents.samples.name)
        found, doubt = like or Settings(), None
        if flags.encoding and contents.samples is origin:
            # This is how dump978-fa is run, so it goes ahead at once unless the name objects.
            named, doubt = _usable(known, named)
            may_search = may_search and known.over(named).over(_DEFAULTS) != known.over(_DEFAULTS)
        if not like and (not known.encoding or (may_search and not all(known))):
            fixed = known if finds_centre else known.over(Settings(centre_hz=named.centre_hz or CHANNEL_HZ))
            found = Settings() if all(fixed) else _search(label, contents, fixed, named)
    settings = known.over(found).over(named).over(_DEFAULTS)
    opened = Input(label, contents, settings, known, remarks)
    opened.doubt = doubt
    if not like:
        _announce(opened, named, found, is_plain=bool(flags.encoding) and contents.samples is origin)
    _check_band(opened)
    return opened


def reopened(opened: Input, found: Settings) -> Input:
    """The same samples, to be read as they themselves have shown."""
    again = Input(opened.label, opened.contents, found, opened.known, opened.remarks)
    _announce(again, Settings(), found, is_plain=True)
    _check_band(again)
    return again


@contextlib.contextmanager
def as_source_error(label: str) -> Iterator[None]:
    """Turn a failure to read, or a complaint about what was read, into `SourceError`."""
    try:
        yield
    except OSError as error:
        raise SourceError(f"{error.filename or label}: {error.strerror or error}") from None
    except ValueError as error:
        raise SourceError(f"{label}: {error}") from None


def _dated(contents: Contents) -> Contents:
    if contents.captures or (time_ns := time_in(contents.samples.name)) is None:
        return contents
    return contents._replace(captures=[Capture(time_ns=time_ns)])


def _check_not_empty(label: str, contents: Contents, flags: Settings) -> None:
    samples, encoding = contents.samples, contents.stated.encoding or flags.encoding
    size = encoding.size * contents.channels if encoding else 1
    if samples.is_piped and samples is samples.origin:  # its end is no error: the writer has said why
        return
    if len(samples.read(0, size)) < size:
        reason = samples.fault.text if samples.fault else "the file is empty: it holds no samples"
        raise SourceError(f"{samples.origin.path or label}: {reason}")


def _overruled(
    label: str, contents: Contents, flags: Settings, remarks: list[str]
) -> tuple[Contents, Settings]:
    """The flags, filled in from the header."""
    encoding, rate, _ = contents.stated
    if flags.encoding and encoding:
        if flags.encoding.size != encoding.size:
            raise SettingsError(
                f"{label}: the file says that it holds {encoding.name}, not {flags.encoding.name}"
            )
        if flags.encoding.name != encoding.name:
            remarks.append(f"using {flags.encoding.name}, though the file says {encoding.name}")
        else:
            flags = flags._replace(encoding=encoding)  # which may know the full scale better
    if flags.sample_rate and rate and abs(flags.sample_rate - rate) > 1:
        remarks.append(f"using {flags.sample_rate:.9g} S/s, though the file says {rate:.9g}")
    if flags.centre_hz:
        contents = contents._replace(captures=[each._replace(centre_hz=None) for each in contents.captures])
    centres = centres_in(contents.captures, flags.sample_rate or rate or DEFAULT_RATE)
    return contents, flags.over(contents.stated._replace(centre_hz=centres[0] if centres else None))


def _usable(known: Settings, named: Settings) -> tuple[Settings, str | None]:
    """What a name says, unless the channel would then be out of reach. In that case, a remark on it."""
    _, rate, centre_hz = known.over(named).over(_DEFAULTS)
    assert rate and centre_hz
    if covers(rate, centre_hz):
        return named, None
    return Settings(), f"by its name it is {rate / 1e6:.7g} MS/s around {centre_hz / 1e6:.9g} MHz"


def _search(label: str, contents: Contents, known: Settings, named: Settings) -> Settings:
    from ._search import Search  # only when needed, for a quick start

    search = Search(known, named, contents.channels)
    if finding := search.through(contents, to_the_end=not known.over(named).sample_rate):
        return finding.settings
    if not (known.encoding or search.likely_encoding or named.encoding):
        start = contents.samples.read(0, 1)
        if start and start in b"+-!":
            raise SettingsError(
                f"{label}: for a log of messages use --raw-file, and for samples {_GIVE_FORMAT}"
            )
        reason = "nothing in it shows the format of its samples" if start else "it is empty"
        raise SettingsError(f"{label}: {reason}: {_GIVE_FORMAT}")
    return Settings(search.likely_encoding)


def _announce(opened: Input, named: Settings, found: Settings, is_plain: bool) -> None:
    """Say what was inferred or assumed. 978 MHz goes without saying, as does dump978's rate if `is_plain`."""
    texts = (
        opened.encoding.name,
        f"{opened.sample_rate / 1e6:.7g} MS/s",
        f"{opened.centre_hz / 1e6:.9g} MHz",
    )
    expected = Settings(None, DEFAULT_RATE if is_plain else None, CHANNEL_HZ)
    parts = [
        f"{text} ({'from its name' if value == name else 'from its samples' if seen else 'assumed'})"
        for text, value, known, usual, name, seen in zip(
            texts, opened.settings, opened.known, expected, named, found, strict=True
        )
        if not known and value != usual
    ]
    if parts:
        _log.info("%s: taken as %s", opened.label, ", ".join(parts))


def _check_band(opened: Input) -> None:
    rate, captures = opened.sample_rate, opened.contents.captures
    check_coverage(opened.label, rate, opened.centre_hz)
    farthest = max([opened.centre_hz, *centres_in(captures, rate)], key=lambda hz: abs(hz - CHANNEL_HZ))
    if cost := cost_of(rate, farthest):
        opened.remarks.append(cost)
    if away := [each.centre_hz for each in captures if each.centre_hz and not covers(rate, each.centre_hz)]:
        opened.remarks.append(
            f"978 MHz is outside the band in {len(away)} of its {len(captures)} captures, "
            f"such as the one at {away[0] / 1e6:.9g} MHz"
        )
    opened.say_remarks()
