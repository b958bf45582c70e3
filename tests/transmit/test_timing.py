"""The frame's timing and the small rules beside it, against the standard's vectors."""

import itertools
import math

import pytest
from gnuradio.uat import adsb, transmit, uplink
from gnuradio.uat._grid import mso_time_ns
from gnuradio.uat.geodesy import NAUTICAL_MILE_M, Place
from gnuradio.uat.transmit._feedback import UplinkFeedback, feedback_code, reported_channel
from gnuradio.uat.transmit._frame_builder import temporary_address
from gnuradio.uat.transmit._leap_seconds import LeapSeconds
from gnuradio.uat.transmit._timing import MsoGenerator, slot_mso, slot_of_channel
from gnuradio.uat.transmit._vertical_status import is_on_ground

DEGREES_PER_CODE = 360 / 2**24


def payload(address=0xF00001, on_ground=False, latitude=12.0, longitude=7.0, **header):
    air_ground = adsb.AirGround.ON_GROUND if on_ground else adsb.AirGround.SUBSONIC
    state = adsb.StateVector(latitude, longitude, nic=8, air_ground=air_ground)
    return adsb.encode(adsb.Downlink(address, payload_type=1, state_vector=state, **header))


def test_mso_sequence(vectors):
    """Doc 9861 I.3.1.2.1 and I.3.1.2.2, by DO-282B Table 2-97."""
    table = vectors("mso_sequence")
    position = {name: table[f"{name}_code"] * DEGREES_PER_CODE for name in ("latitude", "longitude")}
    scheduler, builder = transmit.Scheduler(), transmit.FrameBuilder(transmit.Installation(0xF00001))
    builder.hold(**position)
    for row in table["vectors"]:
        placed = scheduler.place(payload(**position), 0)
        assert (placed.second, placed.mso) == (row["m"], row["mso"])
        assert placed.time_ns == row["m"] * 10**9 + row["time_us"] * 1000
        assert adsb.decode(placed.payload).mode_status.transmit_mso == row["transmit_mso_field"]
        assert builder.build(row["m"]).mso == row["mso"]


def test_restricted_range_is_the_quarter_of_the_last_airborne_frame():
    """Doc 9861 I.3.1.2.1.4."""
    flying, landing = MsoGenerator(), MsoGenerator()
    full = [flying.next((12.3, 7.9)) - 752 for _ in range(60)]
    seen = [landing.next((12.3, 7.9), on_ground=5 <= frame < 50) - 752 for frame in range(60)]
    base = full[4] - full[4] % 800
    assert seen == [*full[:5], *(base + r % 800 for r in full[5:50]), *full[50:]]
    assert seen != full


def test_first_frame_has_the_full_range_even_on_the_ground():
    """Doc 9861 I.3.1.2.1.3."""
    generator = MsoGenerator()
    position = (2500 * DEGREES_PER_CODE, 1000 * DEGREES_PER_CODE)
    assert generator.next(position, on_ground=True) == 752 + 2500
    assert all(2400 <= generator.next(position, on_ground=True) - 752 < 3200 for _ in range(20))


def test_last_position_seeds_the_generator_when_there_is_none():
    steady, lost = MsoGenerator(), MsoGenerator()
    assert lost.next((12.3, 7.9)) == steady.next((12.3, 7.9))
    assert [lost.next(None) for _ in range(9)] == [steady.next((12.3, 7.9)) for _ in range(9)]


def test_slots_rotation_and_feedback_codes(vectors):
    """Doc 9861 I.3.2.2 and Table I-2-29B."""
    for row in vectors("uplink_slots")["vectors"]:
        if row["kind"] == "slot":
            assert mso_time_ns(slot_mso(row["slot"])) == row["start_us"] * 1000
        elif row["kind"] == "feedback_code":
            assert feedback_code(row["min_score"]) == feedback_code(row["max_score"]) == row["code"]
        elif "slot" in row:
            assert slot_of_channel(row["data_channel"], row["utc_second"]) == row["slot"]
        else:
            assert reported_channel(row["utc_second"]) == row["data_channel"]


def test_feedback_counts_only_the_reported_channel():
    """Doc 9861 I.2.1.5.2.9.2, whose example has channel 16 in second 3217."""
    feedback = UplinkFeedback(LeapSeconds([]))
    for second in range(3100, 3218):
        feedback.hear(second, slot_of_channel(17, second))
        if second != 3200:
            feedback.hear(second, slot_of_channel(16, second))
    assert feedback.code(3217) == 6  # 31 of 32
    assert feedback.code(3218) == 0


def test_uplinks_take_their_channels_in_turn():
    """Doc 9861 I.3.2.2.2 and I.3.2.2.3."""
    scheduler = transmit.Scheduler(channels=[2, 31])
    placed = [scheduler.place(uplink.encode(uplink.Uplink(1, 2)), 86_401) for _ in range(5)]
    expected = [(86_401, 3), (86_401, 32), (86_402, 1), (86_402, 4), (86_403, 2)]
    assert [(each.second, uplink.decode(each.payload).slot_id + 1) for each in placed] == expected
    assert [each.mso for each in placed] == [22 * (slot - 1) for _, slot in expected]


def test_a_station_never_sends_two_targets_at_once():
    scheduler = transmit.Scheduler()
    targets = (payload(address, qualifier=adsb.Qualifier.TISB_TRACK) for address in range(300))
    msos = sorted(scheduler.place(target, 0).mso for target in targets)
    assert min(later - earlier for earlier, later in itertools.pairwise(msos)) >= 2


def test_a_backlog_is_refused():
    scheduler = transmit.Scheduler()
    for _ in range(61):
        scheduler.place(payload(), 0)
    with pytest.raises(ValueError, match="waiting"):
        scheduler.place(payload(), 0)


def test_temporary_address(vectors):
    """DO-282B 2.2.4.5.1.3.2."""
    for row in vectors("temporary_address")["vectors"]:
        seeds = int(row["latitude_code"], 16) & 0xFFF, int(row["longitude_code"], 16) & 0xFFF
        icao = int(row["icao_address"], 16) if "icao_address" in row else None
        second = int(row.get("seconds_since_midnight", "0"), 16) + 20_000 * 86_400
        assert row.get("damaged") or temporary_address(seeds, icao, second) == int(
            row["temporary_address"], 16
        )


@pytest.mark.parametrize("category", [2, 3, 4, 5, 6, 15])
def test_vertical_status(vectors, category):
    """Doc 9861 I.2.1.5.2.5, by DO-282B Tables 2-82 and 2-83."""
    for row in vectors("vertical_status")["vectors"]:
        inputs = {
            key: row[key] for key in ("ground_switch", "ground_speed_kt", "airspeed_kt", "radio_height_ft")
        }
        assert is_on_ground(category, **inputs) == row["on_ground"], row


def test_vertical_status_of_the_other_categories():
    slow = {"ground_speed_kt": 10, "airspeed_kt": 10, "radio_height_ft": 0}
    assert not any(is_on_ground(category, **slow) for category in (0, 1, 7, 9, 10, 11, 12, 14, 19, 20, 21))
    assert is_on_ground(17) and is_on_ground(18, ground_speed_kt=120)
    assert is_on_ground(1, ground_speed_kt=24, taxi_threshold_kt=25)
    assert not is_on_ground(1, ground_speed_kt=25, taxi_threshold_kt=25)
    assert is_on_ground(7, ground_switch=True, radio_height_ft=80)
    assert not is_on_ground(1, ground_switch=True, radio_height_ft=80)


def hexagonal_grid(rings, spacing_nm):
    step = spacing_nm * NAUTICAL_MILE_M
    cells = itertools.product(range(-rings, rings + 1), repeat=2)
    centre = Place(39, -98)
    return [
        centre.moved(step * (q + r / 2), step * r * math.sqrt(3) / 2) for q, r in cells if abs(q + r) <= rings
    ]


def test_an_ideal_grid_gets_the_ideal_pattern():
    """Doc 9861 Part II, Appendix I: pattern (4, 3, 3) has a ninth of the sites in tier 1, two in tier 2."""
    sites = hexagonal_grid(rings=7, spacing_nm=60.25)
    given = transmit.assign_data_channels(sites)
    assert all(each.clear for each in given)
    for tier, share in {1: 1 / 9, 2: 2 / 9, 3: 6 / 9}.items():
        assert sum(each.tier == tier for each in given) / len(sites) == pytest.approx(share, abs=0.03)
    for (one, first), (other, second) in itertools.combinations(zip(sites, given, strict=True), 2):
        if set(first.channels) & set(second.channels):
            assert one.range_m(other) / NAUTICAL_MILE_M > {1: 350, 2: 175, 3: 101}[first.tier]


@pytest.mark.parametrize(("plan", "least_apart"), [("5-4-2", 6), ("equal", 8)])
def test_blocks_share_out_all_channels_evenly(plan, least_apart):
    """Doc 9861 Part II, Appendix I, 4.2."""
    blocks = {each.channels for each in transmit.assign_data_channels(hexagonal_grid(4, 60.25), plan=plan)}
    assert sorted(itertools.chain(*blocks)) == list(range(1, 33))
    for block in blocks:
        assert min((b - a) % 32 for a, b in itertools.permutations(block, 2)) >= least_apart


def test_crowded_sites_are_marked():
    given = transmit.assign_data_channels([Place(39, -98 + 0.1 * step) for step in range(9)])
    assert len({each.block for each in given}) == 8
    assert sum(not each.clear for each in given) == 2
