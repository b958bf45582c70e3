"""Messages as rows of one CSV table, with a column for every field."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable

from ..adsb import Downlink
from ..message import Message
from ..uplink import Uplink
from . import _flat as flat
from . import _trajectory as trajectory

__all__ = ["format_line", "header_line"]

_DOWNLINK = (*flat.HEADER, *(name for names in flat.SECTIONS.values() for name in names), "more_than")
_COLUMNS = tuple(dict.fromkeys((*flat.RECEPTION, *_DOWNLINK, *Uplink._fields, *trajectory.COLUMNS.values())))
"""An uplink shares the columns for position, UTC coupling and TIS-B site."""


def header_line() -> str:
    return _line(_COLUMNS)


def format_line(message: Message, decoded: Downlink | Uplink) -> str:
    """The message's row, with its line feed. What is unavailable is empty, and flags are 0 or 1."""
    fields = flat.reception(message)
    if isinstance(decoded, Uplink):
        fields |= flat.uplink_fields(decoded)
        fields["frames"] = " ".join(f"type{frame.frame_type}:{frame.data.hex()}" for frame in decoded.frames)
        fields["remainder"] = decoded.remainder.hex()
    else:
        fields |= flat.downlink_fields(decoded)
        fields |= {trajectory.COLUMNS[name]: value for name, value in trajectory.fields(decoded).items()}
        fields["more_than"] = " ".join(flat.more_than(fields))
    return _line(map(fields.get, _COLUMNS))


def _line(values: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(_cell, values))
    return text.getvalue()


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from taking text for a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return int(value) if isinstance(value, bool) else value
