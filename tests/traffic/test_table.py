import pytest
from gnuradio.uat import Message, adsb, uplink
from gnuradio.uat.adsb import Downlink, ModeStatus, Qualifier, StateVector
from gnuradio.uat.traffic import Table

SECOND = 10**9
HERE = StateVector(45, -90, 3000, nic=8, north_kt=100, east_kt=0, utc_coupled=True)


def hear(table, seconds, address=0xABCDEF, state_vector=HERE, level_dbfs=None, **fields):
    payload = adsb.encode(Downlink(address, state_vector=state_vector, **fields))
    return table.update(Message(payload, round(seconds * SECOND), level_dbfs=level_dbfs))


def only(table):
    (target,) = table.targets.values()
    return target


def identity(text, is_call_sign=True):
    return {"payload_type": 1, "mode_status": ModeStatus(1, text, is_call_sign)}


def test_a_report_is_assembled_from_several_messages_as_in_doc_9861_5_1_2():
    table = Table()
    hear(table, 1, **identity("N123"), secondary_altitude_ft=3200, level_dbfs=-10)
    hear(table, 2, **identity("1200", is_call_sign=False), level_dbfs=-20)
    hear(table, 3, state_vector=StateVector(altitude_ft=3100))
    target = only(table)
    assert (target.call_sign, target.squawk, target.version) == ("N123", "1200", 2)
    assert (target.pressure_altitude_ft, target.geometric_altitude_ft) == (3100, 3200)
    assert (target.latitude_deg, target.position_ns, target.last_ns) == (45, 2 * SECOND, 3 * SECOND)
    assert (target.messages, target.level_dbfs, target.range_check) == (3, -15, "unchecked")


def test_a_rebroadcast_is_the_same_target_and_a_track_number_is_another():
    table = Table()
    for qualifier in Qualifier:
        hear(table, 1, qualifier=qualifier)
    assert [target.messages for target in table.targets.values()] == [1, 2, 1, 1, 1, 1, 1]
    assert str(table.find(Downlink(0xABCDEF, Qualifier.TISB_ICAO)).key) == "abcdef"
    assert str(table.find(Downlink(0xABCDEF, Qualifier.TISB_TRACK)).key) == "~abcdef"


def test_a_rebroadcast_takes_over_only_when_the_aircraft_falls_silent():
    table = Table()
    radar = {"qualifier": Qualifier.TISB_ICAO, "state_vector": HERE._replace(latitude_deg=22.5)}
    hear(table, 1)
    only(table).range_check = "confirmed"
    hear(table, 2, **radar, **identity("N123"))
    target = only(table)
    assert (target.latitude_deg, target.qualifier, target.call_sign) == (45, Qualifier.ADSB_ICAO, "N123")
    hear(table, 7, **radar)
    assert (target.latitude_deg, target.qualifier, target.range_check) == (
        22.5,
        Qualifier.TISB_ICAO,
        "unchecked",
    )
    hear(table, 8)
    assert (target.latitude_deg, target.qualifier) == (45, Qualifier.ADSB_ICAO)


def test_the_version_is_remembered_for_each_address_and_sender():
    table = Table()
    steering = adsb.TargetStateV1(target_altitude_ft=5000)
    hear(table, 1, payload_type=1, version=1)
    hear(table, 2, payload_type=1, version=2, qualifier=Qualifier.TISB_ICAO)
    assert hear(table, 3, payload_type=4, version=1, target_state=steering).target_state == steering
    assert only(table).target_state == steering
    assert hear(table, 4, address=2, payload_type=4).version == 2


def test_fields_age_before_the_target_does():
    table = Table()
    hear(table, 0, **identity("N123"))
    hear(table, 30)
    table.expire(59 * SECOND)
    target = only(table)
    assert target.call_sign == "N123"
    table.expire(60 * SECOND)
    assert (target.call_sign, target.mode_status, target.latitude_deg, target.version) == (None, None, 45, 2)
    table.expire(329 * SECOND)
    assert (only(table).latitude_deg, target.state_vector.ground_speed_kt) == (None, None)
    table.expire(330 * SECOND)
    assert not table.targets


def test_a_late_message_is_passed_over_but_a_clock_that_is_set_back_is_followed():
    table = Table()
    elsewhere = HERE._replace(latitude_deg=22.5)
    hear(table, 1000, address=2)
    hear(table, 1000)
    hear(table, 999, state_vector=elsewhere)
    assert table.find(Downlink(0xABCDEF)).latitude_deg == 45
    hear(table, 10, state_vector=elsewhere)
    table.expire(11 * SECOND)
    assert only(table).latitude_deg == 22.5


@pytest.mark.parametrize(
    ("changes", "milliseconds"), [({}, 10_000), ({"nic": 9}, 10_600), ({"utc_coupled": False}, 9_750)]
)
def test_the_time_of_applicability_of_doc_9861_5_1_1(changes, milliseconds):
    table = Table()
    hear(table, 10.75, state_vector=HERE._replace(**changes))
    assert only(table).position_applicable_ns == milliseconds * 10**6


def test_a_full_table_drops_the_target_that_has_been_silent_longest():
    table = Table(max_targets=3)
    for second, address in enumerate([1, 2, 3, 1, 4]):
        hear(table, second, address)
    assert (sorted(key.address for key in table.targets), table.evicted) == ([1, 3, 4], 1)


def test_zeros_and_undefined_types_make_no_entry():
    table = Table()
    hear(table, 1, payload_type=11)
    table.update(Message(bytes(18)))
    table.update(Message(bytes(432)))
    assert (table.downlinks, table.uplinks, len(table.targets), len(table.stations)) == (2, 1, 0, 0)


def test_stations_are_counted_bounded_and_aged():
    table = Table(max_stations=2)
    for second, longitude in enumerate([0, 45, 90, 45]):
        table.update(Message(uplink.encode(uplink.Uplink(45, longitude, slot_id=second)), second * SECOND))
    assert {key: (each.messages, each.slot_id) for key, each in table.stations.items()} == {
        (45, 45): (2, 3),
        (45, 90): (1, 2),
    }
    table.expire(302 * SECOND)
    assert list(table.stations) == [(45, 45)]


def test_the_real_targets(real_payloads):
    table = Table()
    for payload in real_payloads:
        if len(payload) < 432:
            table.update(Message(payload))
    assert len(table.targets) == 27
    target = table.find(Downlink(0xA042FF))
    assert (target.call_sign, target.squawk, target.messages) == ("N116FE", "2124", 104)
