"""Fuzzes the Stratux v3 serial parser, or what describes a recording: WAV, SigMF, its packing or its name.

build/venv/bin/pip install atheris
./run build/venv/bin/python tests/fuzz/fuzz_sources.py stratux|wav|sigmf|packed|name -max_total_time=60
"""

import bz2
import contextlib
import gzip
import io
import json
import lzma
import struct
import sys
import tarfile
import zipfile

import atheris
import zstandard

with atheris.instrument_imports(include=["gnuradio"]):
    from gnuradio.uat import _phy
    from gnuradio.uat.radio import _stratux
    from gnuradio.uat.recordings import _archives, _containers, _data, _names, _sigmf  # noqa: F401

PREAMBLE = bytes.fromhex("0ab0cde0")
PAYLOAD = b"\x08" + bytes(range(33))
RECORD = PREAMBLE + struct.pack("<HbI", 48, -70, 1) + _phy.encode(PAYLOAD)
SIGMF_KEYS = {
    "global": ["datatype", "sample_rate", "num_channels", "trailing_bytes", "offset"],
    "captures": ["frequency", "datetime", "header_bytes", "sample_start", "global_index"],
}


def packed_samples():
    samples, zipped, member = bytes(range(100)) * 3, io.BytesIO(), tarfile.TarInfo("x.cu8")
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("x.cu8", samples)
    member.size, member.pax_headers = len(samples), {"size": str(len(samples))}
    compressed = [library.compress(samples) for library in (gzip, bz2, lzma, zstandard)]
    return [zipped.getvalue(), member.tobuf() + samples, *compressed]


PACKED = packed_samples()


def fuzz_stratux(data):
    """Whatever precedes it, a sound record is found, however the bytes are cut."""
    data = data.replace(b"@", PREAMBLE).replace(b"#", RECORD) + RECORD + bytes(600)
    whole, pieces, cut = _stratux.StratuxParser(), _stratux.StratuxParser(), len(data) // 3
    payloads = [message.payload for message in whole.feed(data, 0)]
    assert payloads == [
        message.payload for part in (data[:cut], data[cut:]) for message in pieces.feed(part, 0)
    ]
    assert PAYLOAD in payloads


class Memory(_data.File):
    def __init__(self, data):
        _data.Data.__init__(self, "x", len(data))
        self.origin, self.path, self.offset, self._bytes = self, None, 0, data

    def read_some(self, position, size):
        return self._bytes[position : position + size]


def fuzz_wav(data):
    layout = b"fmt " + struct.pack("<IHHIIHH", 16, 1, 2, 2_400_000, 0, 0, 16)
    data = b"RIFF\0\0\0\0WAVE" + data.replace(b"@", layout).replace(b"#", b"data")
    with contextlib.suppress(ValueError):
        samples = _containers.unwrap(Memory(data), []).samples
        assert 0 <= samples.size <= len(data) - samples.offset


def fuzz_packed(data):
    """A sound archive or compressed file is damaged, three bytes of the data saying where and how."""
    packed = bytearray(PACKED[len(data) % len(PACKED)])
    for where, byte in struct.iter_unpack("<HB", data[: len(data) // 3 * 3]):
        packed[where % len(packed)] = byte
    with contextlib.suppress(ValueError, OSError):
        _containers.unwrap(Memory(bytes(packed)), []).samples.read(0, 1 << 16)


def fuzz_name(data):
    name = data.decode(errors="replace")
    assert all(value is None or value > 0 for value in _names.settings_in(name)[1:])
    _names.time_in(name)


def samples_of(metadata):
    return _sigmf.describe(_sigmf.parse_metadata(metadata), Memory(bytes(1000))).samples.read(0, 2000)


def fuzz_sigmf(data):
    """Each key in turn is given the data as its value, since bare bytes are seldom JSON."""
    with contextlib.suppress(ValueError):
        samples_of(data)
    for section, keys in SIGMF_KEYS.items():
        for key in keys:
            top, capture = {"core:datatype": "cu8"}, {}
            (top if section == "global" else capture)[f"core:{key}"] = "@"
            text = json.dumps({"global": top, "captures": [capture, {}]}).encode()
            for value in (data, b'"' + data + b'"', b'"2026-01-01T' + data + b'"'):
                with contextlib.suppress(ValueError):
                    assert len(samples_of(text.replace(b'"@"', value))) <= 1000


if __name__ == "__main__":
    target = globals()[f"fuzz_{sys.argv.pop(1)}"]
    atheris.Setup(sys.argv, target)
    atheris.Fuzz()
