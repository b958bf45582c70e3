"""WAV files and SDRangel's, as recorders write them and as they leave them when killed."""

import gzip
import struct
import wave
import zlib

import numpy as np
import pytest

NOON = 1780315200


def test_wav_from_the_standard_library_with_its_frequency_in_the_name(rx, scene, tmp_path):
    path = tmp_path / "SDRSharp_20260101_977000000Hz_IQ.wav"
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, 4_000_000, 0, "NONE", ""))
        file.writeframes(scene.bytes("CS16H", rate=4e6, offset_hz=1e6))
    assert rx("--file", path, "--raw-stdout").payloads == scene.payloads


def wav(data, coding=3, bits=32, channels=2, rate=4_000_000, centre=978_500_000, size=None, auxi=None):
    def chunk(name, body, size=None):
        return name + struct.pack("<I", len(body) if size is None else size) + body + bytes(len(body) % 2)

    layout = chunk(b"fmt ", struct.pack("<HHIIHH", coding, channels, rate, 0, 0, bits))
    auxi = chunk(b"auxi", auxi or bytes(32) + struct.pack("<I", centre))
    return b"RIFF\0\0\0\0WAVE" + layout + chunk(b"JUNK", b"odd") + auxi + chunk(b"data", data, size)


@pytest.mark.parametrize(("size", "after"), [(None, b"LIST\3\0\0\0abc"), (0, b""), (0xFFFFFFFF, b"")])
def test_float_wav_with_an_auxi_chunk(receive, scene, size, after):
    result = receive(wav(scene.bytes("CF32H", rate=4e6, offset_hz=-5e5), size=size) + after)
    assert (result.payloads, result.stderr) == (scene.payloads, "")


@pytest.mark.parametrize(
    ("data", "status", "complaint"),
    [
        (wav(bytes(96), channels=1), 1, "2 channels"),
        (wav(bytes(96), coding=2, bits=4), 1, "must be PCM"),
        (wav(bytes(96))[:40], 1, "cut off"),
        (wav(bytes(96), rate=48000), 2, "to 20 MS/s, not 0.048"),
        (wav(bytes(96), centre=1_090_000_000), 2, "1090 MHz does not cover"),
    ],
    ids=range(5),
)
def test_unusable_wav(receive, data, status, complaint):
    assert complaint in receive(data, status=status).stderr


@pytest.mark.parametrize("type", ["u1", "<i2", "<i3", "<i4", "<f4", "<f8"])
def test_every_width_gives_the_same_levels(receive, scene, type):
    data = scene.stored(type, rate=4e6, offset_hz=-5e5)
    result = receive(wav(data, coding=3 if "f" in type else 1, bits=8 * int(type[-1])))
    assert (result.payloads, result.stderr) == (scene.payloads, "")
    assert result.messages[0].level_dbfs == pytest.approx(-10.5, abs=0.2)


@pytest.mark.parametrize("pack", [bytes, lambda data: gzip.compress(data, 0)], ids=["plain", "gzip"])
def test_the_size_is_believed_only_where_the_samples_do_end(receive, scene, pack):
    data = scene.bytes("CF32H", rate=4e6, offset_hz=-5e5)
    stale = receive(pack(wav(data, size=100_000)))
    assert stale.payloads == scene.payloads
    assert "gives 100000 bytes of samples, but more follow" in stale.stderr
    followed = receive(pack(wav(data) + b"junk" + struct.pack("<I", len(data)) + data))
    assert (followed.payloads, followed.stderr) == (scene.payloads, "")


def test_a_file_that_is_cut_off_says_so(receive, scene):
    result = receive(wav(scene.bytes("CF32H", rate=4e6, offset_hz=-5e5))[:-1_440_000])
    assert result.payloads == scene.payloads[:5]
    assert "cut off" in result.stderr


def test_a_rate_that_was_never_written_is_found(receive, scene):
    result = receive(wav(scene.bytes(rate=8e6), coding=1, bits=8, rate=0, centre=0, size=0))
    assert result.payloads == scene.payloads
    assert result.stderr.endswith("taken as 8 MS/s (from its samples)\n")


def test_sdr_console_gives_frequency_and_time_in_xml(receive, scene):
    xml = f'<?xml version="1.0"?><Root><Definition RadioCenterFreq="978500000" UTCSeconds="{NOON}"/></Root>'
    data = wav(scene.bytes("CF32H", rate=4e6, offset_hz=-5e5), auxi=xml.encode("utf-16"))
    result = receive(data, "--start-time", "recorded")
    assert (result.payloads, result.stderr) == (scene.payloads, "")
    assert result.messages[0].time_ns == pytest.approx(NOON * 10**9 + 2_000_000, abs=1000)


def test_flags_overrule_the_header_with_a_warning(receive, scene):
    data = wav(scene.bytes("CS8", rate=2.4e6), coding=1, bits=8)
    result = receive(data, "--format", "CS8", "--sample-rate", "2.4M", "--centre-frequency", "978M")
    assert result.payloads == scene.payloads
    assert "though the file says CU8" in result.stderr and "though the file says 4000000" in result.stderr


@pytest.mark.parametrize(("bits", "time"), [(16, NOON), (24, NOON * 1000)])
def test_sdriq_with_its_time_in_seconds_or_milliseconds(receive, scene, bits, time):
    header = struct.pack("<IQQII", 2_400_000, 977_700_000, time, bits, 0)
    parts = scene.samples(rate=2.4e6, offset_hz=3e5).view("f4") * 2 ** (bits - 1)
    data = (
        header
        + struct.pack("<I", zlib.crc32(header))
        + parts.astype("<i2" if bits == 16 else "<i4").tobytes()
    )
    result = receive(data, "--start-time", "recorded")
    assert (result.payloads, result.stderr) == (scene.payloads, "")
    assert result.messages[0].time_ns == pytest.approx(NOON * 10**9 + 2_000_000, abs=1000)
    assert result.messages[0].level_dbfs == pytest.approx(-10.5, abs=0.2)


def test_rf64_with_two_antennas(receive, scene):
    halves = (scene.samples(rate=2e6, only=only) for only in (slice(5), slice(5, None)))
    data = np.column_stack([*halves]).tobytes()
    ds64 = b"ds64" + struct.pack("<IQQQI", 28, 0, len(data), 0, 0)
    body = wav(data, channels=4, rate=2_000_000, centre=978_000_000, size=0xFFFFFFFF)[12:]
    result = receive(b"RF64\xff\xff\xff\xffWAVE" + ds64 + body + b"LIST\3\0\0\0abc")
    assert (result.payloads, result.stderr) == (scene.payloads, "")
