"""What a ground station sends."""

import itertools

import pytest
from gnuradio.uat import Message, adsb, fisb, uplink
from gnuradio.uat.transmit import GroundStation
from gnuradio.uat.transmit._timing import slot_of_channel
from gnuradio.uat.uplink import InformationFrame


def uplinks(station, seconds):
    sent = itertools.chain.from_iterable(map(station.build, seconds))
    return [uplink.decode(each.payload) for each in sent if len(each.payload) == 432]


def target(qualifier, address=0xF00002):
    state = adsb.StateVector(40, -80, 3000, nic=8, utc_coupled=True, uplink_feedback=7)
    return adsb.Downlink(address, adsb.Qualifier(qualifier), 1, state)


def test_every_channel_carries_a_header_in_its_slot():
    """Doc 9861 I.2.2.1 and I.3.2.2."""
    station = GroundStation(40, -80, channels=[1, 17, 32], site_id=9)
    for second in range(100, 140):
        headers = uplinks(station, [second])
        assert [each.slot_id + 1 for each in headers] == sorted(
            slot_of_channel(c, second) for c in (1, 17, 32)
        )
        assert {(round(h.latitude_deg, 4), h.tisb_site_id, h.utc_coupled) for h in headers} == {(40, 9, True)}


def test_utc_is_claimed_only_while_time_marks_come():
    """Doc 9861 I.3.2.1."""
    station = GroundStation(40, -80)
    assert uplinks(station, [99])[0].utc_coupled
    station.mark_time(100)
    assert [each.utc_coupled for each in uplinks(station, range(100, 108))] == [True] * 6 + [False] * 2
    station.mark_time(108)
    assert uplinks(station, [108])[0].utc_coupled


def test_frames_are_packed_in_order_and_sent_once():
    frames = [InformationFrame(1, bytes([n]) * size) for n, size in enumerate([210, 210, 422, 1, 300, 200])]
    station = GroundStation(40, -80, channels=[1, 2])
    station.send(frames)
    assert [list(each.frames) for each in uplinks(station, range(3))] == [
        *(frames[:2], frames[2:3], frames[3:5], frames[5:]),
        *([], []),
    ]


def test_real_frames_survive(real_payloads):
    frames = [
        f for payload in real_payloads[:1500] if len(payload) == 432 for f in uplink.decode(payload).frames
    ]
    station = GroundStation(40, -80, channels=range(1, 33))
    station.send(frames)
    assert [frame for each in uplinks(station, range(40)) for frame in each.frames] == frames


def test_repeats_come_at_their_interval_and_never_pile_up():
    station = GroundStation(40, -80)
    station.repeat([InformationFrame(1, b"x")], interval_s=5)
    assert [len(each.frames) for each in uplinks(station, range(11))] == [1, 0, 0, 0, 0] * 2 + [1]
    station.repeat([InformationFrame(1, bytes([n]) * 422) for n in range(3)], interval_s=1)
    assert [each.frames[0].data[0] for each in uplinks(station, range(11, 18))] == [0, 1, 2, 0, 1, 2, 0]


@pytest.mark.parametrize(("heard", "sent"), [(0, 2), (1, 6), (4, 6), (2, 2), (3, 3), (6, 6)])
def test_targets_go_out_once_under_the_site_id(heard, sent):
    """Doc 9861 I.2.1.5.1.3 and I.2.1.5.3."""
    station = GroundStation(40, -80, site_id=11)
    station.relay(target(heard))
    (_, relayed), (_,) = station.build(0), station.build(1)
    message = adsb.decode(relayed.payload)
    assert (message.qualifier, message.address, message.state_vector.tisb_site_id) == (sent, 0xF00002, 11)
    assert relayed.mso >= 752 and message.mode_status.transmit_mso == relayed.mso % 64


def test_service_status_names_clients_and_those_who_leave():
    def statuses(seconds):
        sent = itertools.chain.from_iterable(map(station.build, seconds))
        return [product.clients for each in sent for product in fisb.Decoder().decode(Message(each.payload))]

    station = GroundStation(40, -80)
    station.serve((0, address) for address in range(1, 71))
    assert [len(clients) for clients in statuses(range(10))] == [64, 6]
    station.serve([(0, 70)])
    assert [c.address for clients in statuses([10]) for c in clients if not c.in_service] == list(
        range(1, 70)
    )
    assert statuses(range(11, 21)) == [(fisb.Client(70),)]


def test_limits():
    station = GroundStation(40, -80)
    with pytest.raises(ValueError, match="room for 424"):
        station.send([InformationFrame(1, b"x"), InformationFrame(1, bytes(423))])
    with pytest.raises(ValueError, match="at most 20000"):
        station.send([InformationFrame(1, b"x")] * 20_001)
    assert not station.is_busy
    with pytest.raises(ValueError, match="site ID 0"):
        GroundStation(40, -80, site_id=0).relay(target(0))
    for channels in ([], [0], [33], [1, 1]):
        with pytest.raises(ValueError, match="channels"):
            GroundStation(40, -80, channels)
