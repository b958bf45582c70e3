"""The store's ages, whatever the clock that stamps the messages says."""

from datetime import UTC, datetime, timedelta

import pytest
from gnuradio.uat import fisb
from gnuradio.uat.fisb import _store

SECOND, MINUTE, HOUR, DAY = (timedelta(**{unit: 1}) for unit in ("seconds", "minutes", "hours", "days"))
NOON = datetime(2020, 9, 12, 12, tzinfo=UTC)
RIGHT, UNSET = timedelta(), datetime(1970, 1, 1, 0, 1, tzinfo=UTC) - NOON
STATIONS = ["KAAA", "KBBB", "KCCC", "KDDD", "KEEE"]


class Site:
    """A store, the true time, and a clock that is out by `error`. A log has no steady time."""

    def __init__(self, messages, metar, error=RIGHT, is_live=True):
        self.store, self.now, self.error = fisb.Store(), NOON, error
        self._messages, self._metar, self._is_live = messages, metar, is_live

    def _steady(self):
        return {"steady_ns": (self.now - NOON) // SECOND * 10**9 if self._is_live else None}

    def send(self, products):
        for message in self._messages(products, self.now + self.error):
            self.store.feed(message, **self._steady())

    def metars(self, observed, stations=STATIONS):
        self.send([report for station in stations for report in self._metar(station, observed)])

    def radar(self, observed, product=63):
        self.send([fisb.ImageBlocks(product, fisb.Stamp.of(observed), (n,), bytes(128)) for n in range(5)])

    def weather(self, late=RIGHT):
        self.metars(NOON - 20 * MINUTE - late)
        self.radar(self.now - 2 * MINUTE - late)

    def wait(self, time):
        self.now += time
        self.store.advance(round((self.now + self.error).timestamp()) * 10**9, **self._steady())

    def step(self, error):
        self.error = error
        self.wait(RIGHT)

    @property
    def ages(self):
        """In minutes: of the first METAR and of the first image, if they are current."""
        metars = [report.issued for report in self.store.reports() if report.product.kind == "metar"]
        images = [image.time for image in self.store.images()]
        return [(self.store.now - times[0]) / MINUTE if times else None for times in (metars, images)]


@pytest.fixture
def site(messages, metar):
    return lambda *args, **options: Site(messages, metar, *args, **options)


BEHIND = [UNSET, -200 * DAY, -100 * DAY - 5 * HOUR, -3 * DAY, -13 * HOUR, -HOUR, -8 * MINUTE]
DAYS_AHEAD = [DAY + HOUR, 200 * DAY, 3000 * DAY + 7 * HOUR]


@pytest.mark.parametrize("error", [*BEHIND, *DAYS_AHEAD, 5 * HOUR, HOUR, 20 * MINUTE], ids=str)
def test_a_step_from_the_right_time_changes_no_age(site, error):
    site = site()
    site.weather()
    site.step(error)
    site.wait(3 * MINUTE)
    assert (site.ages, site.store.now) == ([23, 5], site.now)
    site.weather()
    assert (site.ages, site.store.time_source) == ([23, 2], "earlier stamps")
    site.step(RIGHT)
    assert (site.ages, site.store.time_source) == ([23, 2], "stamps")


@pytest.mark.parametrize("error", [*BEHIND, *DAYS_AHEAD], ids=str)
def test_the_weather_stands_in_for_a_wrong_clock_until_that_is_set(site, error):
    site = site(error)
    site.weather()
    site.wait(10 * MINUTE)
    assert (site.ages, site.store.time_source) == ([28, 10], "weather")  # as if the radar had been new
    site.step(RIGHT)
    assert (site.ages, site.store.now, site.store.time_source) == ([30, 12], site.now, "stamps")


@pytest.mark.parametrize("error", [HOUR, 5 * HOUR, 20 * HOUR], ids=str)
def test_a_clock_that_is_hours_ahead_is_found_out_by_the_next_radar_picture(site, error):
    site = site(error)
    site.weather()
    assert site.store.time_source == "stamps" or error > 12 * HOUR
    site.wait(2 * MINUTE)
    site.radar(NOON)
    assert (site.ages, site.store.time_source) == ([20, 0], "weather")
    site.step(RIGHT)
    assert site.ages == [22, 2]


def test_a_clock_that_is_set_back_to_the_right_time_is_believed_once_that_is_safe(site):
    far, near = site(5 * HOUR), site(HOUR)
    for each in (far, near):
        each.weather()
        each.step(RIGHT)
    assert (far.ages, near.ages) == ([20, 2], [80, 62])
    near.wait(2 * MINUTE)
    near.radar(NOON)
    assert near.ages == [22, 2]


@pytest.mark.parametrize("error", [-10 * MINUTE, -HOUR, -DAY, -200 * DAY, UNSET, HOUR, 200 * DAY], ids=str)
@pytest.mark.parametrize("late", [10, 60])
def test_no_step_makes_old_weather_new(site, late, error):
    site = site()
    site.weather(late * MINUTE)
    site.step(error)
    site.weather(late * MINUTE)
    assert site.ages == [20 + late, 2 + late]


def test_old_weather_shows_its_age_when_a_clock_is_first_set(site):
    site = site(UNSET)
    site.weather(late=40 * MINUTE)
    site.step(RIGHT)
    assert site.ages == [60, 42]


@pytest.mark.parametrize("error", [RIGHT, UNSET, -200 * DAY], ids=str)
def test_a_station_that_is_stuck_does_not_hold_the_time_back(site, error):
    site = site(error)
    site.weather()
    site.wait(2 * MINUTE)
    site.radar(NOON)
    for minutes in range(10, 200, 10):
        site.wait(10 * MINUTE)
        site.metars(NOON - 20 * MINUTE)
        site.radar(NOON)
        assert all(age is None or age >= minutes for age in site.ages)
    assert site.ages == [None, None]


@pytest.mark.parametrize("error", [RIGHT, UNSET, -200 * DAY], ids=str)
@pytest.mark.parametrize("sleep", [3 * HOUR, DAY, 31 * DAY], ids=str)
def test_expired_weather_does_not_come_back_when_the_clock_is_set(site, error, sleep):
    site = site(error)
    site.weather()
    site.send([*fisb.make_text("PIREP SFO 121150Z SFO UA /OV SFO", NOON), fisb.ReportList(11, 375, ())])
    site.wait(sleep)
    for error in (RIGHT, -sleep, RIGHT):
        site.step(error)
        assert site.store.reports() + site.store.images() + site.store.completeness() == []


def test_all_that_is_held_is_dated_afresh_and_keeps_its_lifetime(site, monkeypatch):
    monkeypatch.setattr(_store, "_BACKLOG", 1)
    site = site(UNSET)
    site.weather()
    site.send([*fisb.make_text("PIREP SFO 121150Z SFO UA /OV SFO", NOON), fisb.ReportList(8, 100, ())])
    site.send(fisb.make_tfr(1, "A", 40, -90, 5, NOON, NOON + 5 * HOUR))
    site.wait(19 * MINUTE)
    site.step(RIGHT)
    expiries = {report.product.kind: report.expires - NOON for report in site.store.reports()}
    assert expiries == {"metar": 100 * MINUTE, "pirep": 75 * MINUTE, "tfr": 5 * HOUR}
    assert (site.ages, len(site.store.completeness())) == ([39, 21], 1)
    site.wait(MINUTE)
    assert site.store.completeness() == []


def test_a_picture_with_a_wrong_time_overrules_a_right_clock_only_for_a_while(site):
    site = site()
    site.weather()
    site.radar(NOON + HOUR)
    for _ in range(2):
        site.wait(2 * MINUTE)
        site.radar(site.now - 2 * MINUTE)
    assert (site.ages, site.store.time_source) == ([24, 2], "stamps")


def test_an_observation_that_is_dated_ahead_expires_like_any_other(site):
    site = site()
    site.weather()
    site.metars(NOON + 72 * HOUR, ["KBAD"])
    site.send([fisb.ImageBlocks(103, fisb.Stamp(17, 0), (1,), bytes(128))])
    assert site.store.now == NOON
    site.wait(130 * MINUTE)
    assert site.ages == [None, None]


@pytest.mark.parametrize(
    ("before", "after"),
    [(RIGHT, 200 * DAY), (RIGHT, -HOUR), (RIGHT, -200 * DAY), (UNSET, RIGHT), (-200 * DAY, RIGHT)],
    ids=str,
)
def test_a_log_keeps_its_weather_through_a_step(site, before, after):
    site = site(before, is_live=False)
    site.weather()
    site.step(after)
    site.metars(NOON - 20 * MINUTE, STATIONS[-1:])
    assert (site.ages, len(site.store.reports())) == ([20, 2], len(STATIONS))


@pytest.mark.parametrize("error", [-30 * SECOND, -HOUR], ids=str)
def test_a_log_merged_from_two_clocks_ages_no_faster(site, error):
    site = site(is_live=False)
    site.weather()
    for _ in range(60):
        site.step(error)
        site.wait(5 * SECOND)
        site.step(RIGHT)
    assert site.ages == [25, 7]


@pytest.fixture(scope="module")
def replay(real_uplinks):
    """``replay(before, after)``: the end of a real log whose clock is out by so much, and steps half way."""
    log = list(real_uplinks["indiana-2020-10"].values())[:1300]

    def run(before, after):
        store = fisb.Store()
        for index, message in enumerate(log):
            error_ns = (before if index < len(log) // 2 else after) // SECOND * 10**9
            store.feed(message._replace(time_ns=message.time_ns + error_ns), steady_ns=message.time_ns)
        end = datetime.fromtimestamp(log[-1].time_ns / 1e9, UTC)
        lasting = [each for each in store.reports() + store.images() if each.expires > end + 5 * MINUTE]
        return end - store.now, {each.id for each in lasting}

    return run, run(RIGHT, RIGHT)[1]


@pytest.mark.parametrize(
    ("before", "after", "lag_s"),
    [(UNSET, RIGHT, 0), (RIGHT, 200 * DAY, 0), (-90 * DAY, -90 * DAY, 180), (3 * HOUR, 3 * HOUR, 180)],
    ids=str,
)
def test_real_weather(replay, before, after, lag_s):
    run, expected = replay
    lag, held = run(before, after)
    assert abs(lag) <= (lag_s + 0.001) * SECOND
    assert len(expected) > 500 and held == expected
