"""DLAC, the six-bit alphabet of FIS-B text (DO-267A appendix K)."""

from __future__ import annotations

import base64
import re
import string

END, RECORD_END = "\x03", "\x1e"
_NULL, _TAB = "\x1a", "\t"
_ALPHABET = END + string.ascii_uppercase + _NULL + _TAB + RECORD_END + "\n|" + bytes(range(32, 64)).decode()
_PRINTABLE = frozenset(_ALPHABET) - {END, RECORD_END, _NULL, _TAB}

# Base 64 packs six-bit codes in the same way, so only the alphabets need exchanging.
_BASE64 = (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/").encode()
_FROM_BASE64 = bytes.maketrans(_BASE64, _ALPHABET.encode())
_TO_BASE64 = bytes.maketrans(_ALPHABET.encode(), _BASE64)

_TAB_AND_COUNT = re.compile(r"\t(.?)", re.DOTALL)
_UP_TO_END = re.compile(r"((?:[^\t\x03]++|\t.?)*)", re.DOTALL)
_UP_TO_RECORD_END = re.compile(r"((?:[^\t\x03\x1e]++|\t.?)*)", re.DOTALL)


def _characters(data: bytes) -> str:
    return base64.b64encode(data)[: len(data) * 4 // 3].translate(_FROM_BASE64).decode()


def records(data: bytes) -> list[str]:
    """The texts in `data`. Each starts on a byte boundary; the last ends at ETX or with the data."""
    texts = []
    while data:
        characters = _characters(data)
        raw = _UP_TO_RECORD_END.split(characters, maxsplit=1)[1]
        texts.append(_expanded(raw))
        if not characters.startswith(RECORD_END, len(raw)):
            break
        data = data[_size(len(raw) + 1) :]
    return texts


def decode(data: bytes) -> str:
    """The one text in `data`, up to ETX."""
    return _expanded(_UP_TO_END.split(_characters(data), maxsplit=1)[1]).replace(RECORD_END, "\n")


def _expanded(raw: str) -> str:
    return _TAB_AND_COUNT.sub(lambda tab: " " * _ALPHABET.index(tab[1]), raw).replace(_NULL, "")


def encode(text: str, end: str = "") -> bytes:
    """Pack `text` and the control character `end`, filled with zeros to a whole byte."""
    if strange := set(text) - _PRINTABLE:
        raise ValueError(
            f"FIS-B text cannot hold {min(strange)!r}: use capitals, line breaks, | and ASCII 32 to 63"
        )
    codes = re.sub(" {3,63}", lambda spaces: _TAB + _ALPHABET[len(spaces[0])], text) + end
    filled = codes + END * (-len(codes) % 4)
    return base64.b64decode(filled.encode().translate(_TO_BASE64))[: _size(len(codes))]


def _size(characters: int) -> int:
    return (characters * 6 + 7) // 8


def encode_field(text: str, size: int) -> bytes:
    """Pack `text` into exactly `size` bytes."""
    if len(data := encode(text)) > size:
        raise ValueError(f"{text!r} is longer than the {size * 4 // 3} characters that its field holds")
    return data.ljust(size, b"\0")
