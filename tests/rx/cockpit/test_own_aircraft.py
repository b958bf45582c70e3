"""The pilot's own aircraft is hidden, others are not, and those that are near raise the alert."""

import json
import random

import pytest
from gnuradio.uat import Message
from gnuradio.uat.formats import raw
from gnuradio.uat.traffic._alert import AlertZone

OWN, OTHER = 0xA12345, 0xA54321
ICAO, ANONYMOUS, RELAYED_ICAO, TRACK, RELAYED_ANONYMOUS = 0, 1, 2, 3, 6
NM = 1852


@pytest.mark.parametrize("has_gnss", [True, False])
@pytest.mark.parametrize("qualifier", [ICAO, RELAYED_ICAO])
def test_our_address_is_hidden_from_the_first_message(flight, qualifier, has_gnss):
    flight.hub.ownship.addresses, flight.has_gnss = (0xABCDEF, OWN), has_gnss
    assert flight.shown(1, lambda: [flight.target(OWN, qualifier), flight.target(OTHER)]) == {OTHER}


def test_a_track_number_is_no_address(flight):
    flight.hub.ownship.addresses = (OWN,)
    assert flight.shown(9, lambda: [flight.target(OWN, TRACK, NM)]) == {OWN}


@pytest.mark.parametrize("where", [{"offset_m": 500j}, {"feet": 6100}])
def test_a_listed_aircraft_that_someone_else_is_flying_is_shown(flight, where):
    flight.hub.ownship.addresses = (OWN,)
    screen = flight.fly(2, lambda: [flight.target(OWN, **where)])
    assert [report.address for report in screen.traffic] == [OWN]
    assert (screen.own.address, screen.own.feet) == (0xF00000, None)  # or the app would hide it


@pytest.mark.parametrize("offset_m", [60j, -600])
def test_of_two_listed_aircraft_in_formation_only_ours_is_hidden(flight, offset_m):
    def heard():
        return [
            flight.target(OWN, name="US"),
            flight.target(OTHER, offset_m=offset_m, feet=5200, name="THEM"),
        ]

    flight.hub.ownship.addresses = (OTHER, OWN)
    screen = flight.fly(6, heard)
    assert [(report.address, report.alert) for report in screen.traffic] == [(OTHER, 1)]
    assert (screen.own.address, screen.own.call_sign, screen.own.feet) == (OWN, "US", 5100)


def test_our_own_messages_give_the_tablet_our_name_and_pressure_altitude(flight):
    flight.hub.ownship.addresses = (0xABCDEF, OWN)
    own = flight.fly(2, lambda: [flight.target(OWN, feet=4700, geometric_ft=5000, name="N123AB")]).own
    assert (own.address, own.type, own.call_sign, own.feet) == (OWN, ICAO, "N123AB", 4700)
    assert flight.fly(61).own.feet is None


def test_what_our_transmitter_sends_is_hidden_wherever_it_seems_to_be(flight):
    flight.hub.ownship.address, flight.hub.ownship.call_sign = OWN, "TEST"
    screen = flight.fly(2, lambda: [flight.target(OWN, RELAYED_ANONYMOUS, 5 * NM)])
    assert (screen.traffic, screen.own.address, screen.own.call_sign) == ([], OWN, "TEST")


@pytest.mark.parametrize(("knots", "turn_deg_s"), [(120, 0), (90, 3), (250, -1.5)])
@pytest.mark.parametrize(
    ("qualifier", "lag_s", "scatter_m", "interval_s"),
    [(ANONYMOUS, 0.8, 5, 1), (RELAYED_ANONYMOUS, 1.5, 5, 2), (TRACK, 2.5, 40, 5), (TRACK, 0, 40, 12)],
)
def test_a_nameless_shadow_is_hidden_by_its_track(
    flight, knots, turn_deg_s, qualifier, lag_s, scatter_m, interval_s
):
    flight.knots, flight.turn_deg_s, draw = knots, turn_deg_s, random.Random(1)

    def heard():
        error = complex(draw.gauss(0, scatter_m), draw.gauss(0, scatter_m))
        return [flight.target(7, qualifier, error, lag_s)] * (flight.seconds % interval_s == 0)

    flight.fly(3 * interval_s + 4, heard)
    assert not any(flight.shown(1, heard) for _ in range(60))


@pytest.mark.parametrize(
    ("qualifier", "how"),
    [
        (ICAO, {}),
        (RELAYED_ICAO, {}),
        (ANONYMOUS, {"offset_m": 40j}),
        (ANONYMOUS, {"offset_m": -150}),
        (ANONYMOUS, {"offset_m": 100}),
        (ANONYMOUS, {"feet": 5200}),
        (ANONYMOUS, {"faster_kt": 15j}),
        (ANONYMOUS, {"feet": None}),
        (RELAYED_ANONYMOUS, {"offset_m": 50j, "nac_p": 9}),
        (TRACK, {"offset_m": 150j}),
        (TRACK, {"offset_m": -0.2 * NM}),
        (TRACK, {"feet": 5400}),
        (TRACK, {"faster_kt": 40}),
    ],
)
def test_another_aircraft_close_by_is_never_hidden(flight, qualifier, how):
    assert all(flight.shown(1, lambda: [flight.target(7, qualifier, **how)]) for _ in range(30))


@pytest.mark.parametrize(("offset_m", "scatter_m"), [(150j, 40), (185j, 80)])
@pytest.mark.parametrize("seed", range(10))
def test_a_neighbour_is_not_hidden_by_the_luck_of_radars_scatter(flight, offset_m, scatter_m, seed):
    draw = random.Random(seed)

    def heard():
        error = complex(draw.gauss(0, scatter_m), draw.gauss(0, scatter_m))
        return [flight.target(7, TRACK, offset_m + error)] * (flight.seconds % 5 == 0)

    flight.fly(5, heard)
    assert all(flight.shown(5, heard) for _ in range(30))


@pytest.mark.parametrize("qualifier", [ANONYMOUS, TRACK])
def test_one_that_joins_us_stays_another_however_close_it_comes(flight, qualifier):
    def heard():
        return [flight.target(7, qualifier, max(400 - 4 * flight.seconds, 0) * 1j)]

    assert all(flight.shown(1, heard) for _ in range(130))


@pytest.mark.parametrize(("qualifier", "metres"), [(ANONYMOUS, 45), (TRACK, 180)])
def test_a_wingman_that_drops_in_behind_us_stays_another(flight, qualifier, metres):
    def heard():
        return [flight.target(7, qualifier, metres * (1j if flight.seconds < 10 else -1))]

    assert all(flight.shown(1, heard) for _ in range(30))


def test_a_shadow_that_leaves_us_is_shown_at_once(flight):
    assert flight.shown(9, lambda: [flight.target(7, TRACK)]) == set()
    assert flight.shown(1, lambda: [flight.target(7, TRACK, 300j)]) == {7}


@pytest.mark.parametrize(("ours_m", "shown"), [(0, {8}), (-70j, {7, 8})])
def test_of_two_that_match_only_one_that_is_clearly_better_is_hidden(flight, ours_m, shown):
    assert flight.shown(9, lambda: [flight.target(7, TRACK, ours_m), flight.target(8, TRACK, 90j)]) == shown


def test_a_new_track_number_does_not_bring_back_the_old(flight):
    flight.fly(9, lambda: [flight.target(7, TRACK)])
    assert flight.shown(6, lambda: [flight.target(8, TRACK)]) == set()


def test_while_we_send_our_address_an_anonymous_sender_is_another(flight):
    flight.hub.ownship.addresses = (OWN,)
    assert flight.shown(9, lambda: [flight.target(OWN), flight.target(7, ANONYMOUS, 15j)]) == {7}


def test_at_rest_only_what_is_right_on_us_is_ours(flight):
    flight.knots = 0
    assert flight.shown(9, lambda: [flight.target(7, ANONYMOUS), flight.target(8, TRACK, 60)]) == {8}


def test_without_a_fix_nothing_is_hidden_by_its_track(flight):
    assert flight.shown(9, lambda: [flight.target(7, TRACK)]) == set()
    flight.has_gnss = False
    assert flight.shown(7, lambda: [flight.target(7, TRACK)]) == {7}


def test_the_days_pressure_is_learnt_from_the_traffic_around(flight):
    def heard():  # pressure altitudes are 600 ft lower than usual, so it is 8 that is another
        around = flight.target(OTHER, offset_m=10 * NM, feet=6500, geometric_ft=7000)
        return [around, flight.target(7, TRACK, feet=4500), flight.target(8, TRACK, feet=5100)]

    assert flight.shown(9, heard) == {OTHER, 8}


def test_feeds_are_not_filtered(rx, flight, tmp_path):
    lines = [raw.format_line(Message(flight.target(address), 10**9)) for address in (OWN, OTHER) * 2]
    (tmp_path / "log").write_text("".join(lines))
    options = "--raw-file", tmp_path / "log", "--own-address", "a12345, ABCDEF"
    result = rx(*options, "--raw-stdout", "--json-stdout", "--json-dir", tmp_path)
    assert (len(result.messages), result.stdout.count('"address":"a12345"')) == (4, 2)
    assert len(json.loads((tmp_path / "aircraft.json").read_text())["aircraft"]) == 2
    rows = [line[:6] for line in rx(*options, "--table").stdout.splitlines()]
    assert ("a54321" in rows, "a12345" in rows) == (True, False)


@pytest.mark.parametrize(
    ("how", "alert"),
    [
        ({"offset_m": 1.9j * NM}, 1),
        ({"offset_m": -2.1 * NM}, 0),
        ({"feet": 6200}, 1),
        ({"feet": 6400}, 0),
        ({"feet": 3800}, 0),
        ({"feet": None}, 1),
        ({"feet": 9000, "geometric_ft": 5500}, 1),
        ({"qualifier": RELAYED_ICAO, "feet": 4000}, 1),
        ({"qualifier": RELAYED_ICAO, "feet": 3800}, 0),
        ({"on_ground": True}, 0),
    ],
)
def test_the_alert_goes_by_range_and_height(flight, how, alert):
    assert [report.alert for report in flight.fly(1, lambda: [flight.target(1, **how)]).traffic] == [alert]


def test_the_alert_does_not_go_by_an_old_geometric_altitude(flight):
    flight.fly(1, lambda: [flight.target(1, feet=7000)])
    (report,) = flight.fly(40, lambda: [flight.target(1, RELAYED_ICAO, feet=5600)]).traffic
    assert report.alert


def test_backup_navigation_raises_no_alert(flight):
    flight.has_gnss, flight.hub.ownship.backup = False, flight.fix(is_coarse=True)
    assert [report.alert for report in flight.fly(1, lambda: [flight.target(1)]).traffic] == [0]


def test_alerts_come_first_and_need_a_fix_and_a_range(flight):
    def alerts(seconds=1):
        places = [(9 * NM, 5100), (NM / 2, 9000), (NM, 5100)]
        screen = flight.fly(
            seconds, lambda: [flight.target(n, 0, m, feet=ft) for n, (m, ft) in enumerate(places, 1)]
        )
        return [(report.address, report.alert) for report in screen.traffic]

    assert alerts() == [(3, 1), (2, 0), (1, 0)]
    flight.output.alert_zone = AlertZone(range_nm=0)
    assert alerts() == [(2, 0), (3, 0), (1, 0)]
    flight.output.alert_zone, flight.has_gnss = AlertZone(), False
    assert alerts(6) == [(1, 0), (2, 0), (3, 0)]
