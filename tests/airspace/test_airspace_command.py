"""uat_airspace.py. No test opens a real radio."""

import csv
import json
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks
from gnuradio.uat import _phy
from gnuradio.uat.cli import airspace as cli
from gnuradio.uat.formats import raw
from gnuradio.uat.radio import _sink

SMALL = """duration_s = 1
description = "<b>Mine</b>"
[[traffic]]
count = 40
radius_nm = 50
highest_ft = 9000
[[receiver]]
equipment_class = "A0"
altitude_ft = 9000
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_a_report_puts_the_ranges_beside_the_published_ones(run_command):
    options = ["--duration=10", "--receiver=a2-fl150", "--report=deep/er"]
    assert "(130)" in run_command("uat_airspace.py", "la2020", *options).stdout
    ranges = rows("deep/er/ranges.csv")
    assert [row["transmitter"] for row in ranges] == ["A3", "A2", "A1H", "A1L", "A0"]
    for row in ranges:
        assert int(row["range_nm"]) == pytest.approx(int(row["published_nm"]), rel=0.2, abs=20)
    sent = [
        sum(int(row["sent"]) for row in rows(f"deep/er/{name}.csv"))
        for name in ("aircraft", "success_by_range")
    ]
    assert sent[0] == sent[1] - 10 * 4 > 10_000
    page = Path("deep/er/report.html").read_text()
    assert page.count("<img") == 3
    assert "130 ± 26 NM" in page


def test_the_seed_fixes_the_result_whatever_the_cores(monkeypatch):
    monkeypatch.setattr(cli, "to_html", lambda report: "")
    for name, options in {"one": ["--jobs=1"], "three": ["--jobs=3"], "other": ["--seed=1"]}.items():
        assert (
            cli.main(
                ["ce2015", "--duration=12", "--scale=0.1", "--receiver=a1-high", f"--report={name}", *options]
            )
            == 0
        )
    one, three, other = (
        {each.name: each.read_text() for each in Path(name).glob("*.csv")}
        for name in ("one", "three", "other")
    )
    assert one == three
    assert one["aircraft.csv"] != other["aircraft.csv"]


def test_a_copy_is_the_built_in_scenario_and_replaces_nothing(capsys):
    assert cli.main(["low-density", "--copy=mine.toml"]) == 0
    for source in ("mine.toml", "low-density"):
        assert cli.main([source, "--duration=2", "--receiver=ground"]) == 0
    first, second = capsys.readouterr().out.split("Ranges")[1:]
    assert first == second
    assert cli.main(["la2020", "--copy=mine.toml"]) == 1
    assert "360 aircraft" in Path("mine.toml").read_text()


def test_a_command_gets_the_same_traffic_as_the_other_decoders(scenario, command_line):
    command = shlex.join([*command_line("uat_rx.py"), "--file={}", "--format={format}", "--raw-stdout"])
    decoders = ["--decoder=minimum", "--decoder=gr-uat", f"--command={command}"]
    assert cli.main([str(scenario(SMALL)), *decoders, "--report=out"]) == 0
    by_decoder = {}
    for row in rows("out/aircraft.csv"):
        by_decoder.setdefault(row["decoder"], {})[row["address"], row["range_nm"]] = int(row["received"])
    minimum, own, other = by_decoder.values()
    assert minimum.keys() == own.keys()
    assert own == other
    assert 30 <= sum(minimum.values()) <= sum(own.values())
    assert "&lt;b&gt;Mine" in Path("out/report.html").read_text()


@pytest.mark.skipif(not shutil.which("dump978-fa"), reason="dump978-fa is not on the PATH")
def test_dump978_is_about_as_good_as_the_minimum_receiver():
    decoders = ["--decoder=minimum", "--command=dump978-fa --file {} --format CF32H --raw-stdout"]
    assert cli.main(["la2020", "--duration=3", "--receiver=a2-high", *decoders, "--report=out"]) == 0
    minimum, theirs = (int(row["range_nm"]) for row in rows("out/ranges.csv") if row["transmitter"] == "A3")
    assert theirs == pytest.approx(minimum, rel=0.25)


def test_a_recording_holds_what_its_annotations_and_its_truth_say(scenario):
    assert cli.main([str(scenario(SMALL)), "-o", "sky.sigmf-meta", "--format=CS16H", "--truth=truth"]) == 0
    sent = [raw.parse_line(line).payload for line in Path("truth").read_text().splitlines()]
    annotations = json.loads(Path("sky.sigmf-meta").read_text())["annotations"]
    assert [each["core:comment"] for each in annotations] == [each.hex() for each in sent]
    receiver = _phy.Receiver(2_083_334, "CS16H")
    heard = {each.payload for each in receiver.push(Path("sky.sigmf-data").read_bytes()) + receiver.finish()}
    assert heard <= set(sent)
    assert len(heard) >= 36


def test_a_radio_on_a_cable_gets_the_signal_without_noise(scenario, monkeypatch):
    collector = blocks.vector_sink_c()
    monkeypatch.setattr(_sink, "open_sink", lambda *_: collector)
    assert cli.main([str(scenario(SMALL)), "--tx-uhd="]) == 64
    assert not collector.data()
    assert cli.main([str(scenario(SMALL)), "--tx-uhd=", "--on-cable"]) == 0
    assert np.count_nonzero(collector.data()) == pytest.approx(40 * 720, rel=0.25)


def test_an_overfull_airspace_has_a_capacity_below_its_traffic(capsys):
    options = ["--receiver=a2-high", "--scale=4", "--duration=2", "--capacity", "--report=out"]
    assert cli.main(["la2020", *options]) == 0
    (row,) = rows("out/capacity.csv")
    assert 2994 < int(row["transmitters"]) < 2 * 2994
    assert f"{int(row['transmitters']):,}" in capsys.readouterr().out
    assert "≥ 11,976" in Path("out/report.html").read_text()


def test_a_long_run_tells_its_progress(monkeypatch, capsys):
    monkeypatch.setattr(cli, "_PROGRESS_EVERY_S", 0)
    assert cli.main(["low-density", "--duration=10", "--receiver=ground"]) == 0
    assert "50 %, about" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "status", "complaint"),
    [
        ("", 64, "name a scenario: ce2015, la2020"),
        ("la2021", 2, "neither a file nor a built-in scenario"),
        ("la2020 --receiver a3-hihg", 2, "did you mean a3-high?"),
        ("la2020 --scale 20", 2, "at most 30000"),
        ("la2020 --duration 4000", 64, "between 1 and 3600"),
        ("la2020 --report out -o x.cu8", 64, "--report is for results"),
        ("la2020 --truth x", 64, "--truth needs --output"),
        ("la2020 --format CU8", 64, "--format is for samples"),
        ("la2020 -o x.cu8 --receiver a1-high --antenna 2", 64, "uses only 1 at a time"),
        ("la2020 --command no-such-program", 2, "cannot run no-such-program"),
        ("la2020 --command true", 2, "check that it prints raw lines"),
        ("tisb-hotspot --capacity", 2, "some traffic"),
    ],
)
def test_what_cannot_be_done_is_refused(capsys, arguments, status, complaint):
    assert cli.main(arguments.split()) == status
    assert complaint in capsys.readouterr().err
    assert not list(Path().iterdir())
