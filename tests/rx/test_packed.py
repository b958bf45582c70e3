"""Compressed files and archives, by name and on standard input."""

import bz2
import gzip
import io
import json
import lzma
import os
import signal
import tarfile
import threading
import tracemalloc
import zipfile

import numpy as np
import pytest
import zstandard
from gnuradio.uat import recordings

FLAGS = ("--format", "CU8", "--sample-rate", "2.4M", "--centre-frequency", "978M")
METADATA = json.dumps(
    {"global": {"core:datatype": "cu8", "core:sample_rate": 2.4e6}, "captures": [{"core:frequency": 978e6}]}
).encode()
APPLE_DOUBLE = b"\0\5\x16\7" + bytes(200)
COMPRESSORS = {
    "gz": lambda data: gzip.compress(data, 1),
    "bz2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zst": zstandard.ZstdCompressor(write_checksum=True).compress,
}


def tar(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


ARCHIVERS = {"tar": tar, "tar.gz": lambda files: gzip.compress(tar(files), 1), "zip": zipped}


@pytest.fixture(scope="module")
def data(scene):
    return scene.bytes(rate=2.4e6)


@pytest.fixture
def piped(rx):
    """Run the command with these bytes coming down a pipe."""

    def run(data, *options, status=0):
        def write():
            with open(inlet, "wb") as pipe:
                pipe.write(data)

        outlet, inlet = os.pipe()
        writer = threading.Thread(target=write, daemon=True)
        writer.start()
        with open(outlet, "rb") as pipe:
            result = rx("--file", f"/dev/fd/{outlet}", "--raw-stdout", *options, status=status)
            pipe.read()
        writer.join()
        return result

    return run


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_compressed_files_even_joined_end_to_end(receive, piped, scene, data, suffix):
    packed = COMPRESSORS[suffix](data[:9999]) + COMPRESSORS[suffix](data[9999:])
    result = receive(packed, name=f"x_2400k.cu8.{suffix}")
    assert result.payloads == scene.payloads
    assert result.stderr.endswith("taken as CU8 (from its name), 2.4 MS/s (from its name)\n")
    assert piped(packed, "--format", "CU8").payloads == scene.payloads


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_a_compressed_file_that_is_cut_off_gives_what_it_has(receive, scene, data, suffix):
    packed = COMPRESSORS[suffix](data * 2)
    result = receive(packed[: len(packed) * 9 // 10], *FLAGS)
    assert result.payloads[:6] == scene.payloads[:6]
    assert "is cut off" in result.stderr


def test_damage_fails_the_run_but_loses_nothing_before_it(receive, scene, data):
    result = receive(gzip.compress(data, 1)[:-8] + bytes(8), *FLAGS, status=1)
    assert result.payloads == scene.payloads
    assert "the gzip data is damaged" in result.stderr


@pytest.mark.parametrize("kind", ARCHIVERS)
def test_a_sigmf_archive_from_a_mac_with_its_samples_first(receive, piped, scene, data, kind):
    files = {
        "s/._s.sigmf-data": APPLE_DOUBLE,
        "s/s.sigmf-data": data,
        "__MACOSX/s/._s.sigmf-meta": APPLE_DOUBLE,
    }
    archive = ARCHIVERS[kind](files | {"s/s.sigmf-meta": METADATA})
    for result in receive(archive, name="s.sigmf"), piped(archive):
        assert (result.payloads, result.stderr) == (scene.payloads, "")


def test_a_large_archive_on_a_pipe_does_without_metadata_that_comes_last(piped, scene, data):
    result = piped(tar({"s.sigmf-data": data * 80, "s.sigmf-meta": METADATA}))
    assert result.payloads == scene.payloads * 80
    assert "any files after 's.sigmf-data' are ignored" in result.stderr


@pytest.mark.parametrize("kind", ARCHIVERS)
def test_one_recording_among_notes_is_found_and_two_are_refused(receive, scene, data, kind):
    files = {"README": b"hello", "notes.txt": b"hello", "a/g001_978M_2400k.cu8": data}
    assert receive(ARCHIVERS[kind](files)).payloads == scene.payloads
    assert "holds 2 recordings" in receive(ARCHIVERS[kind](files | {"b.cu8": b"1234"}), status=1).stderr


def test_an_archive_that_is_cut_off(receive, scene, data):
    result = receive(tar({"s.sigmf-meta": METADATA, "s.sigmf-data": data})[: len(data) // 2])
    assert result.payloads == scene.payloads[:5]
    assert "is cut off" in result.stderr
    assert "zip archive is cut off" in receive(zipped({"x.cu8": data})[:-99], status=1).stderr


@pytest.mark.parametrize(
    ("packed", "complaint"),
    [
        (b"7z\xbc\xaf\x27\x1c" + bytes(999), "packed with 7-Zip"),
        (b"\x1f\x8b\x08" + b"\xff" * 999, "gzip data is"),
        (gzip.compress(b""), "is empty"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1234")))), "more than 3 times"),
        (tar({"notes.txt": b"hello"}), "holds no recording"),
        (tar({"s.sigmf-meta": METADATA}), "lacks 's.sigmf-data'"),
        (METADATA, "SigMF metadata without its samples"),
    ],
    ids=range(7),
)
def test_what_cannot_be_unpacked_is_named(receive, packed, complaint):
    assert complaint in receive(packed, *FLAGS, status=1).stderr


@pytest.mark.parametrize("suffix", ["gz", "zst"])
def test_memory_stays_flat(tmp_path, suffix):
    (tmp_path / "x").write_bytes(COMPRESSORS[suffix](bytes(64 << 20)))
    tracemalloc.start()
    try:
        count = sum(map(len, recordings.open_recording(tmp_path / "x", "CF32H", 2e6).chunks(1 << 16)))
        assert tracemalloc.get_traced_memory()[1] < 20 << 20
    finally:
        tracemalloc.stop()
    assert count == 8 << 20


def test_a_program_gets_the_same_samples_from_a_packed_file(tmp_path, scene):
    (tmp_path / "x.cf64.gz").write_bytes(gzip.compress(scene.stored("<f8", rate=2.4e6), 0))
    recording = recordings.open_recording(tmp_path / "x.cf64.gz")
    assert (recording.format, recording.sample_rate, recording.length) == ("CF32H", 2.4e6, None)
    for _ in range(2):
        assert np.array_equal(np.concatenate([*recording.chunks(9999)]), scene.samples(rate=2.4e6))


def test_a_signal_ends_the_wait_for_more_of_a_compressed_pipe(start_rx, scene, data):
    child = start_rx("--stdin", *FLAGS, "--raw-stdout")
    child.stdin.write(gzip.compress(data * 2, 1)[:-99])
    assert child.line(child.stdout).startswith(f"-{scene.payloads[0].hex()}")
    child.send_signal(signal.SIGTERM)
    assert child.end() == (1, "uat_rx.py: stopped by SIGTERM\n")
