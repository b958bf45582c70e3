"""Trajectory change reports, as Doc 9861 Part II, Appendix H schedules them."""

import csv
import json

import pmt
import pytest
from gnuradio import uat
from gnuradio.uat import adsb
from gnuradio.uat.transmit import FrameBuilder, Installation

S = 10**9
POINTS = [
    {"latitude": 40 + n, "longitude": -80 - n, "altitude_ft": 9000 + 1000 * n, "time_to_go_s": 100 * (n + 1)}
    for n in range(5)
]


def flown(points, seconds=16, equipment_class="A3", **installation):
    builder = FrameBuilder(Installation(0xF00001, equipment_class, **installation))
    builder.hold(trajectory=points)
    return [adsb.decode(builder.build(second).payload) for second in range(seconds)]


def types(messages):
    return "".join(str(message.payload_type) for message in messages)


def test_the_element_has_the_order_and_the_widths_of_table_l_1():
    change = adsb.TrajectoryChange(
        *(45, -90, 10_000, 120, 1400, 0, 180.3),
        5,
        9,
        altitude_is_corrected=True,
        vertical_commanded=True,
        cycle=2,
    )
    fields = [  # width and code
        *((2, 2), (3, 0), (9, 31), (4, 5), (15, 1 << 13), (16, 3 << 14), (7, 3), (9, 1), (9, 257)),
        *((1, 0), (1, 0), (4, 9), (10, 111), (1, 1), (2, 0), (1, 0), (1, 0), (1, 1)),
    ]
    payload = adsb.encode(adsb.Downlink(1, payload_type=7).with_trajectory_change(change))
    assert f"{int.from_bytes(payload[17:29]):096b}" == "".join(f"{code:0{width}b}" for width, code in fields)
    assert adsb.decode(payload).trajectory_change == pytest.approx(change._replace(sequence=2), abs=0.1)
    assert adsb.encode(adsb.decode(payload)._replace(address=2))[4:] == payload[4:]


@pytest.mark.parametrize(("latitude", "longitude"), [(0, 0), (-33.9461, 151.1772), (-1e-4, -179.9999)])
def test_a_point_comes_back_within_half_a_step(latitude, longitude):
    change = flown([{"latitude": latitude, "longitude": longitude}], 2)[1].trajectory_change
    assert change.latitude_deg == pytest.approx(latitude, abs=0.0028)
    assert (change.longitude_deg - longitude + 180) % 360 == pytest.approx(180, abs=0.0028)
    assert (change.altitude_ft, change.vertical_type, change.time_to_go_s, change.track_to_deg) == (None,) * 4


def test_without_points_the_element_is_all_zeros():
    messages = flown([], trajectory_schedule="five_second")
    assert types(messages) == "1454414554144541"
    assert {adsb.encode(message)[17:29] for message in messages if message.payload_type != 1} == {bytes(12)}


@pytest.mark.parametrize(
    ("equipment_class", "schedule", "count", "expected"),
    [
        ("A1H", "class", 4, "1020010220100201"),
        ("A2", "class", 4, "1444414444144441"),
        ("A3", "class", 4, "1454414554144541"),
        ("A3", "rotating", 3, "1457415745174571"),
        ("A3", "rotating", 5, "1457814578145781"),
        ("A3", "five_second", 4, "14578" * 4),
    ],
)
def test_the_schedules_of_appendix_h(equipment_class, schedule, count, expected):
    messages = flown(POINTS[:count], len(expected), equipment_class, trajectory_schedule=schedule)
    assert types(messages) == expected
    carried = {m.payload_type: m.trajectory_change.altitude_ft for m in messages if m.trajectory_change}
    every = {4: 9000, 5: 10_000, 7: 11_000, 8: 12_000}
    assert carried == {kind: feet for kind, feet in every.items() if str(kind) in expected}


def test_the_time_counts_down_and_a_point_that_is_passed_makes_way():
    changes = [m.trajectory_change for m in flown(POINTS, 105, "A2")]
    assert [changes[n][2:4] for n in (1, 41, 100, 104)] == [(9000, 100), (9000, 60), (9000, 0), (10_000, 96)]
    assert changes[1].cycle == changes[100].cycle != changes[104].cycle


def test_points_that_are_not_repeated_lapse():
    builder = FrameBuilder(Installation(0xF00001, "A2"))
    builder.update(0, trajectory=POINTS)
    changes = [adsb.decode(builder.build(second).payload).trajectory_change for second in range(63)]
    assert (changes[60].time_to_go_s, changes[62]) == (40, None)


def test_points_come_in_a_state_message():
    block, sent = uat.frame_builder(equipment_class="A2", clock="messages"), []
    block.publish = sent.append
    for _ in range(3):
        block._on_message(pmt.to_pmt({"trajectory": POINTS[:2]}))
    assert adsb.decode(bytes(pmt.to_python(pmt.cdr(sent[1])))).trajectory_change.altitude_ft == 9000


@pytest.mark.parametrize(
    ("points", "complaint"),
    [
        ([{"latitude": 1}], "item 1 needs a latitude and a longitude"),
        ([{"time_to_go": 1}], "did you mean time_to_go_s"),
        ([{"altitude_ft": 1e6}], "altitude_ft must be a number"),
        ([3], "must be a table"),
        (POINTS * 7, "a list of 0 to 32"),
    ],
)
def test_a_bad_point_is_named(points, complaint):
    with pytest.raises(ValueError, match=complaint):
        flown(points)


def test_only_class_a3_has_the_other_schedules():
    with pytest.raises(ValueError, match="only for class A3"):
        flown([], equipment_class="A2", trajectory_schedule="rotating")


def test_the_decoder_marks_them_as_guidance(run_command):
    line = f"-{adsb.encode(flown(POINTS, 3)[2]).hex()};\n"
    text, table, record = (
        run_command("uat_decode.py", *flags, input=line).stdout for flags in ([], ["--csv"], ["--json"])
    )
    assert "Trajectory change (guidance, not standard)" in text and "200 s" in text
    assert next(csv.DictReader(table.splitlines()))["guidance_tc_altitude_ft"] == "10000"
    change = json.loads(record)["trajectory_change"]
    assert (change["guidance"], change["sequence"], round(change["latitude_deg"])) == (True, 1, 41)
