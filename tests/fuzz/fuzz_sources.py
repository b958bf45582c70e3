"""Fuzzes the Stratux v3 serial parser, WAV headers or SigMF metadata.

build/venv/bin/pip install atheris
./run build/venv/bin/python tests/fuzz/fuzz_sources.py stratux|wav|sigmf -max_total_time=60
"""

import contextlib
import io
import json
import struct
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["gnuradio"]):
    from gnuradio.uat import _phy
    from gnuradio.uat.radio import _stratux
    from gnuradio.uat.recordings import _sigmf, _wav

PREAMBLE = bytes.fromhex("0ab0cde0")
PAYLOAD = b"\x08" + bytes(range(33))
RECORD = PREAMBLE + struct.pack("<HbI", 48, -70, 1) + _phy.encode(PAYLOAD)
SIGMF_KEYS = {
    "global": ["datatype", "sample_rate", "num_channels", "trailing_bytes"],
    "captures": ["frequency", "datetime", "header_bytes"],
}


def fuzz_stratux(data):
    """Whatever precedes it, a sound record is found, however the bytes are cut."""
    data = data.replace(b"@", PREAMBLE).replace(b"#", RECORD) + RECORD + bytes(600)
    whole, pieces, cut = _stratux.StratuxParser(), _stratux.StratuxParser(), len(data) // 3
    payloads = [message.payload for message in whole.feed(data, 0)]
    assert payloads == [
        message.payload for part in (data[:cut], data[cut:]) for message in pieces.feed(part, 0)
    ]
    assert PAYLOAD in payloads


def fuzz_wav(data):
    layout = b"fmt " + struct.pack("<IHHIIHH", 16, 1, 2, 2_400_000, 0, 0, 16)
    data = b"RIFF\0\0\0\0WAVE" + data.replace(b"@", layout).replace(b"#", b"data")
    with contextlib.suppress(ValueError):
        recording = _wav.read_wav(io.BytesIO(data), Path("x.wav"))
        assert 0 <= recording.length <= len(data) - recording.offset


def fuzz_sigmf(data):
    """Each key in turn is given the data as its value, since bare bytes are seldom JSON."""
    with contextlib.suppress(ValueError):
        _sigmf.describe(_sigmf.parse_metadata(data), Path("x"), 0, 1000)
    for section, keys in SIGMF_KEYS.items():
        for key in keys:
            top, capture = {"core:datatype": "cu8"}, {}
            (top if section == "global" else capture)[f"core:{key}"] = "@"
            text = json.dumps({"global": top, "captures": [capture, {}]}).encode()
            for value in (data, b'"' + data + b'"', b'"2026-01-01T' + data + b'"'):
                with contextlib.suppress(ValueError):
                    metadata = _sigmf.parse_metadata(text.replace(b'"@"', value))
                    assert 0 <= _sigmf.describe(metadata, Path("x"), 0, 1000).length <= 1000


if __name__ == "__main__":
    target = {"stratux": fuzz_stratux, "wav": fuzz_wav, "sigmf": fuzz_sigmf}[sys.argv.pop(1)]
    atheris.Setup(sys.argv, target)
    atheris.Fuzz()
