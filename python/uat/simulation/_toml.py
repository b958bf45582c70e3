"""Reading TOML tables so that every mistake is named with its line and its key."""

from __future__ import annotations

import codecs
import contextlib
import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from ..transmit import _checks as checks

T = TypeVar("T")
Path = tuple[str | int, ...]

_STATEMENT = re.compile(r"""^[ \t]*(?:\[+[ \t]*[A-Za-z"']|[\w."'-]+[ \t]*=)""", re.MULTILINE)
_MOST_FALSE_STATEMENTS = 8
_TYPOGRAPHIC_QUOTES = re.compile("[\u2018\u2019\u201c\u201d\u201e]")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class ScenarioError(ValueError):
    """A mistake in a scenario. The text starts with the file and the line."""


def decode_text(data: bytes, source: str) -> str:
    """UTF-8, or whatever a byte-order mark says."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data:
        raise ScenarioError(f"{source}: this is not UTF-8 text; if it is a scenario, save it as UTF-8")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ScenarioError(f"{source}:{line}: this is not {encoding} text; save the file as UTF-8") from None


def parse(text: str, source: str) -> Table:
    """The top table of a document."""
    text = re.sub("\r+\n?", "\n", text.lstrip("\ufeff")).rstrip("\x1a")
    try:
        return Table(tomllib.loads(text), (), text, source)
    except tomllib.TOMLDecodeError as error:
        raise ScenarioError(_syntax_complaint(str(error), text, source)) from None
    except (RecursionError, ValueError):
        raise ScenarioError(f"{source}: a value is nested too deeply or has too many digits") from None


class Table:
    """One table of a document."""

    def __init__(self, values: dict[str, Any], path: Path, text: str, source: str) -> None:
        self._values, self._path, self._text, self._source = values, path, text, source

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def allow(self, *groups: Iterable[str]) -> None:
        """Refuse any key that is in none of the groups."""
        known = {key for group in groups for key in group}
        for key in self._values:
            if key not in known:
                raise self.error(f"there is no key {key[:40]!r} here{checks.suggestion(key, known)}", key)

    def need(self, key: str, check: checks.Check[T]) -> T:
        if key not in self._values:
            raise self.error(f"{key} is missing")
        with self.blame(key):
            return checks.named(key, check, self._values[key])

    def given(self, known: Mapping[str, checks.Check[Any]]) -> dict[str, Any]:
        """The values of those keys that are present."""
        return {key: self.need(key, known[key]) for key in self._values if key in known}

    def tables(self, key: str, most: int) -> list[Table]:
        """An array of tables. A single table counts as an array of one."""
        found = self._values.get(key, [])
        if isinstance(found, dict):
            return [Table(found, (*self._path, key), self._text, self._source)]
        if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
            raise self.error(f"{key} {checks.refusal('a list of tables', found)}", key)
        if len(found) > most:
            raise self.error(f"there may be at most {most} of {key}, not {len(found)}", key)
        return [Table(each, (*self._path, key, i), self._text, self._source) for i, each in enumerate(found)]

    @contextlib.contextmanager
    def blame(self, *key: str) -> Iterator[None]:
        """Report a ValueError as a mistake in this table, or in one of its keys."""
        try:
            yield
        except ScenarioError:
            raise
        except ValueError as error:
            raise self.error(str(error), *key) from None

    def error(self, complaint: str, *key: str) -> ScenarioError:
        steps = (f" {step + 1}" if isinstance(step, int) else f", {step}" for step in self._path)
        where = "".join(steps).removeprefix(", ")
        line = _line_of((*self._path, *key), self._text)
        return ScenarioError(f"{self._source}:{line}: {where and where + ': '}{complaint}")


def _syntax_complaint(error: str, text: str, source: str) -> str:
    lines = text.rstrip("\n").split("\n")
    place = re.search(r" \(at line (\d+), column (\d+)\)$", error)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    reason = f"{error[: place.start()]} at column {place[2]}" if place else error
    hint = "; use straight quotes" if _TYPOGRAPHIC_QUOTES.search(lines[number - 1]) else ""
    return f"{source}:{number}: not valid TOML: {reason[:200]}: {lines[number - 1].strip()[:80]!r}{hint}"


def _line_of(path: Path, text: str) -> int:
    """Where a value's statement starts. tomllib keeps no places, so find the shortest prefix that has it."""
    starts = [match.start() for match in _STATEMENT.finditer(text)] or [0]
    ends = [*starts[1:], len(text)]

    def is_defined_by(statement: int) -> bool:
        for end in ends[statement : statement + _MOST_FALSE_STATEMENTS]:
            # Parsing fails if what looked like a statement lies within a string.
            with contextlib.suppress(tomllib.TOMLDecodeError, RecursionError):
                return _has(tomllib.loads(text[:end]), path)
        return True

    statement = bisect_left(range(len(starts) - 1), True, key=is_defined_by)
    return text.count("\n", 0, starts[statement]) + 1


def _has(value: Any, path: Path) -> bool:
    try:
        for step in path:
            value = value[step]
    except (LookupError, TypeError):
        return False
    return True
