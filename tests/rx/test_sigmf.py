"""SigMF recordings: their data types, captures and times, and what is left when the recorder is killed."""

import gzip
import json

import numpy as np
import pytest
import sigmf
from gnuradio.uat import recordings

NOON = 1780315200
RATE = 4e6
MIDDLE = 160_000  # between the fourth message and the fifth


@pytest.fixture
def pair(scene, tmp_path):
    """A recording made by the sigmf library."""
    (tmp_path / "a.sigmf-data").write_bytes(scene.bytes("CS16H", rate=4e6, offset_hz=-1e6))
    top = {"core:datatype": "ci16_le", "core:sample_rate": 4e6}
    recording = sigmf.SigMFFile(data_file=tmp_path / "a.sigmf-data", global_info=top)
    recording.add_capture(0, {"core:frequency": 979e6, "core:datetime": "2026-01-01T00:00:00Z"})
    recording.tofile(tmp_path / "a")
    recording.archive(tmp_path / "b.sigmf")
    return tmp_path / "a.sigmf-meta"


@pytest.mark.parametrize("name", ["a", "a.sigmf-meta", "a.sigmf-data", "b.sigmf"])
def test_sigmf_by_any_of_its_names(rx, scene, pair, name):
    result = rx("--file", pair.with_name(name), "--raw-stdout")
    assert result.payloads == scene.payloads
    assert result.messages[0].time_ns == pytest.approx(2_000_000, abs=1000)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_sigmf_as_windows_saves_it(pair, encoding):
    text = pair.read_text().replace('"global": {', '"global": {"core:author": "é",').replace("\n", "\r\n")
    pair.write_bytes(text.encode(encoding))
    recording = recordings.open_recording(pair)
    assert (recording.sample_rate, recording.centre_hz, recording.start_ns) == (
        4e6,
        979e6,
        1767225600 * 10**9,
    )


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("ci16_le", "ri16_le", "core:datatype"),
        ("4000000.0", '"fast"', "core:sample_rate"),
        ("4000000.0", "NaN", "core:sample_rate"),
        ('"global"', '"world"', "global"),
        ("}", "", "not valid JSON"),
        ('"captures": [', '"captures": [7,', "must be an object"),
    ],
)
def test_unusable_sigmf(rx, pair, old, new, complaint):
    pair.write_text(pair.read_text().replace(old, new))
    assert complaint in rx("--file", pair, status=1).stderr


def test_a_number_in_quotes_is_a_number(pair):
    pair.write_text(pair.read_text().replace("4000000.0", '"4e6"'))
    assert recordings.open_recording(pair).sample_rate == 4e6


def test_a_format_that_contradicts_the_file_is_refused(rx, pair):
    assert "holds CS16H, not CU8" in rx("--file", pair, "--format", "CU8", status=2).stderr


@pytest.fixture
def described(rx, tmp_path):
    """Receive samples with these captures, whose keys lack their ``core:``."""

    def run(data, *captures, options=(), **top):
        def core(section):
            return {f"core:{key}": value for key, value in section.items()}

        top = core({"datatype": "ci16_le", "sample_rate": RATE} | top)
        (tmp_path / "s.sigmf-meta").write_text(
            json.dumps({"global": top, "captures": [*map(core, captures)]})
        )
        (tmp_path / "s.sigmf-data").write_bytes(data)
        return rx("--file", tmp_path / "s", "--raw-stdout", *options)

    return run


def at(start, hour=None, **more):
    return {
        "sample_start": start,
        "frequency": 978e6,
        "datetime": hour and f"2026-06-01T{hour}:00:00Z",
    } | more


@pytest.mark.parametrize("type", ["<u2", ">u2", ">i2", "<i4", ">i4", "<u4", ">u4", ">f4", "<f8", ">f8"])
def test_every_data_type_gives_the_same_levels(described, scene, type):
    datatype = f"c{type[1]}{8 * int(type[2])}_{'le' if type[0] == '<' else 'be'}"
    result = described(scene.stored(type, rate=2e6), at(0), datatype=datatype, sample_rate=2e6)
    assert (result.payloads, result.stderr) == (scene.payloads, "")
    assert result.messages[0].level_dbfs == pytest.approx(-10.5, abs=0.2)


@pytest.mark.parametrize(
    ("captures", "top", "before_s", "after_s"),
    [
        ([at(0, 12), at(MIDDLE, 13)], {}, 0, 3599.96),
        ([at(MIDDLE, 13), at(0, 12, sample_count=MIDDLE)], {}, 0, 3599.96),
        ([at(MIDDLE, 12)], {}, -0.04, -0.04),
        ([at(0), at(MIDDLE, 12)], {}, -0.04, -0.04),
        ([at(0, 12), at(MIDDLE, frequency=977999999.998)], {}, 0, 0),
        ([at(0, 12, global_index=7), at(MIDDLE, global_index=7 + MIDDLE + RATE)], {}, 0, 1),
        ([at(10**9, 12), at(10**9 + MIDDLE, 13)], {"offset": 10**9}, 0, 3599.96),
    ],
    ids=["paused", "unsorted", "late", "first undated", "jitter", "overrun", "offset"],
)
def test_each_capture_has_its_own_time(described, scene, captures, top, before_s, after_s):
    result = described(
        scene.bytes("CS16H", rate=RATE), *captures, options=["--start-time", "recorded"], **top
    )
    expected = [time + (before_s if time < MIDDLE / RATE else after_s) for time in scene.times]
    assert [(m.time_ns - NOON * 10**9) / 1e9 for m in result.messages] == pytest.approx(expected, abs=1e-6)
    assert result.stderr == ""


def test_a_start_time_that_is_given_keeps_the_pauses(described, scene):
    options = ["--start-time", "1970-01-01T00:01:00Z"]
    result = described(scene.bytes("CS16H", rate=RATE), at(0, 12), at(MIDDLE, 13), options=options)
    assert [m.time_ns / 1e9 for m in result.messages[3:5]] == pytest.approx([60.032, 3660.002], abs=1e-6)


def test_retuned_captures_are_all_received(described, scene):
    first, second = (scene.samples(rate=RATE, offset_hz=hz) + 0.1 for hz in (1e6, -7e5))
    data = recordings.encode_samples(np.concatenate([first[:MIDDLE], second[MIDDLE:]]), "CS16H")
    tuned = at(0, frequency=1090e6), at(1000, frequency=977e6), at(MIDDLE, frequency=978.7e6)
    result = described(data, *tuned)
    assert result.payloads == scene.payloads
    assert [m.time_ns / 1e9 for m in result.messages] == pytest.approx(scene.times, abs=1e-6)
    assert "outside the band in 1 of its 3 captures, such as the one at 1090 MHz" in result.stderr


def test_headers_between_captures_are_left_out(described, scene):
    data, cut = scene.bytes("CS16H", rate=RATE), 8100  # in the middle of a message
    data = b"abc" + data[: 4 * cut] + b"defgh" + data[4 * cut :] + b"1234"
    result = described(data, at(0, header_bytes=3), at(cut, header_bytes=5), trailing_bytes=4)
    assert (result.payloads, result.stderr) == (scene.payloads, "")


@pytest.mark.parametrize(("kept", "word"), [(0, "empty"), (40, "cut off"), (-9, "cut off")])
def test_the_samples_of_a_killed_recorder_speak_for_themselves(rx, scene, pair, kept, word):
    pair.write_text(pair.read_text()[:kept])
    result = rx("--file", pair, "--raw-stdout")
    assert result.payloads == scene.payloads
    assert f"metadata is {word}" in result.stderr and "979 MHz (from its samples)" in result.stderr


@pytest.mark.parametrize("name", ["a.sigmf-meta", "a.sigmf-data.gz"])
def test_compressed_samples_beside_plain_metadata(rx, scene, pair, name):
    data = pair.with_suffix(".sigmf-data")
    pair.with_suffix(".sigmf-data.gz").write_bytes(gzip.compress(data.read_bytes(), 1))
    data.unlink()
    result = rx("--file", pair.with_name(name), "--raw-stdout")
    assert (result.payloads, result.stderr) == (scene.payloads, "")
