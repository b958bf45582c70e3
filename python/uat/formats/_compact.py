"""JSON without spaces."""

from __future__ import annotations

import json

to_json = json.JSONEncoder(separators=(",", ":")).encode


def json_line(value: object) -> str:
    return to_json(value) + "\n"
