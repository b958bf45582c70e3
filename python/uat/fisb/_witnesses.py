"""What the latest weather says about a clock.

An observation cannot be from the future, so it can prove that a clock is behind. One that seems old proves
little, because it may be old. A clock is ahead only if the weather is days older, or if radar pictures keep
coming at their usual pace, all equally late.
"""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from ._images import OBSERVED
from ._periods import EARLY, issue_time
from ._products import ImageBlocks, Metar, Notice, Product
from ._stamp import UNDATED, Stamp, is_dated

WITNESSES = 4
"""How many different reports it takes to move the time far, so that one wrong report does no harm."""
DATED_ADVISORIES = ("airmet", "g_airmet", "cwa")
"""SIGMETs are dated too, but some are still sent a year later."""
OTHER_DAY, OTHER_DATE = timedelta(days=1), timedelta(days=2)
"""A METAR, and an advisory, that is further from a clock than this is not of its day."""

_KEPT_METARS = 16
_MOST_STATIONS = 10_000
_RADAR_EARLY = timedelta(minutes=1)
_FRESH = timedelta(minutes=10)
"""Pictures come some two minutes old, and a new regional one every two to five."""
_RADAR_USUAL, METAR_USUAL = timedelta(minutes=30), timedelta(minutes=75)
"""The newest that a working station sends is no older."""
_RADAR_LONGEST, METAR_LONGEST = timedelta(minutes=75), timedelta(hours=2)
"""No station sends one that is older."""
_SHORTEST_RENEWAL, _RENEWAL_JITTER = timedelta(minutes=1), timedelta(minutes=5)


class Sighting(NamedTuple):
    product: Metar | ImageBlocks | Notice
    elapsed: timedelta
    """When it was heard, by `Clock.elapsed`."""
    serial: int

    def age(self, epoch: datetime) -> timedelta:
        """How old it was then, by a clock that read `epoch` when no time had elapsed."""
        heard, product = epoch + self.elapsed, self.product
        if isinstance(product, Notice):
            return heard - (issue_time(product, heard) or heard)
        return heard - (_stamp(product).nearest(heard) or heard)

    def suits(self, epoch: datetime) -> bool:
        """Whether it has nothing to say against that clock."""
        age = self.age(epoch)
        if isinstance(self.product, ImageBlocks):
            return -_RADAR_EARLY <= age <= _RADAR_USUAL
        return -EARLY <= age <= OTHER_DAY


class Verdict(NamedTuple):
    """On one clock."""

    is_behind: bool
    is_ahead: bool
    is_on_other_day: bool
    is_firm: bool
    """There are enough witnesses for that to stand when others come."""
    is_proven: bool
    """A picture that is known to be new was fresh by it."""
    is_fresh: bool
    """Some observation was fresh by it."""
    is_usual: bool
    """The weather was as old as that of a working station is."""
    is_expired: bool
    """All the weather was older than any station sends."""

    @property
    def is_wrong(self) -> bool:
        return self.is_behind or self.is_ahead or self.is_on_other_day


class Witnesses:
    """The last few observations and advisories."""

    def __init__(self) -> None:
        self._metars: OrderedDict[object, Sighting] = OrderedDict()
        self._metar_times: dict[str, Stamp] = {}
        self._blocks: dict[str, OrderedDict[object, Sighting]] = {kind: OrderedDict() for kind in OBSERVED}
        self._advisories: OrderedDict[object, Sighting] = OrderedDict()
        self._picture: Sighting | None = None
        """The first block of the newest regional picture."""
        self._renewal: Sighting | None = None
        """The same, of the last picture that came when it was due."""

    def __iter__(self) -> Iterator[Sighting]:
        """In the order in which they were heard."""
        sightings = [*self._metars.values(), *self._radar(), *self._advisories.values()]
        return iter(sorted(sightings, key=lambda sighting: sighting.serial))

    def is_repeat(self, product: Product) -> bool:
        """A station that is stuck sends the same METARs for ever, and they say nothing about the present."""
        return isinstance(product, Metar) and self._metar_times.get(product.location) == product.stated_time

    def add(self, product: Product, elapsed: timedelta, serial: int) -> Sighting | None:
        """None if the product is no witness."""
        if isinstance(product, Metar) and product.stated_time:
            sighting = Sighting(product, elapsed, serial)
            self._add_metar(product, sighting)
        elif isinstance(product, ImageBlocks) and product.kind in OBSERVED:
            sighting = Sighting(product, elapsed, serial)
            _keep(self._blocks[product.kind], product.numbers, sighting)
            if product.kind == "nexrad_regional":
                self._watch_pictures(product.time, sighting)
        elif isinstance(product, Notice) and _gives_date(product):
            sighting = Sighting(product, elapsed, serial)
            _keep(self._advisories, product.number, sighting)
        else:
            return None
        return sighting

    def judge(self, epoch: datetime) -> Verdict:
        """On a clock that read `epoch` when no time had elapsed."""
        metars = [sighting.age(epoch) for sighting in self._metars.values()]
        radar = [sighting.age(epoch) for sighting in self._radar()]
        dates = [abs(sighting.age(epoch)) > OTHER_DATE for sighting in self._advisories.values()]
        days = [abs(age) > OTHER_DAY for age in metars]
        renewal = self._renewal.age(epoch) if self._renewal else None

        early_metars = sum(age < -EARLY for age in metars)
        early_radar = sum(age < -_RADAR_EARLY for age in radar)
        is_firmly_behind = early_metars + early_radar >= WITNESSES
        is_behind = is_firmly_behind or 2 * early_radar > len(radar) or 2 * early_metars > len(metars)
        newest = min([*metars, *radar], default=None)
        is_ahead = renewal is not None and min([renewal, *metars, *radar]) > _RADAR_USUAL

        dated = [*days, *dates]
        against = len(dated) + sum(age > _RADAR_LONGEST for age in radar) if dated and all(dated) else 0
        in_a_row = max(sum(days[-WITNESSES:]), sum(dates[-WITNESSES:]))
        is_on_other_day = max(against, in_a_row) >= WITNESSES

        day_fits = 2 * sum(dated) <= len(dated)
        youngest, usual = (min(radar), _RADAR_USUAL) if radar else (newest, METAR_USUAL)
        return Verdict(
            is_behind,
            is_ahead,
            is_on_other_day,
            is_firm=is_firmly_behind or is_ahead or is_on_other_day,
            is_proven=day_fits and renewal is not None and -_RADAR_EARLY <= renewal <= _FRESH,
            is_fresh=day_fits and newest is not None and newest <= _FRESH,
            is_usual=day_fits and youngest is not None and youngest <= usual,
            is_expired=all(age > METAR_LONGEST for age in metars) and all(a > _RADAR_LONGEST for a in radar),
        )

    def change_of_day(self, epoch: datetime) -> tuple[int, int] | None:
        """The serials of the last METAR of that clock's day and of the next, if others have followed."""
        metars = self._metars.values()
        fitting = [each.serial for each in metars if abs(each.age(epoch)) <= OTHER_DAY]
        later = [each.serial for each in metars if fitting and each.serial > fitting[-1]]
        return (fitting[-1], later[0]) if later else None

    def forget_before(self, serial: int) -> None:
        """Those were of another recording."""
        for table in (self._metars, *self._blocks.values(), self._advisories):
            for key in [key for key, each in table.items() if each.serial < serial]:
                del table[key]
        self._picture = self._renewal = None

    def _radar(self) -> list[Sighting]:
        return [sighting for table in self._blocks.values() for sighting in table.values()]

    def _add_metar(self, metar: Metar, sighting: Sighting) -> None:
        if len(self._metar_times) >= _MOST_STATIONS:
            self._metar_times.clear()
        self._metar_times[metar.location] = _stamp(metar)
        _keep(self._metars, metar.location, sighting, _KEPT_METARS)

    def _watch_pictures(self, time: Stamp, sighting: Sighting) -> None:
        if self._picture is None:
            self._picture = sighting
        elif (earlier := self._picture.product.time) != time:
            interval = _between(earlier, time)
            waited = sighting.elapsed - self._picture.elapsed
            if waited >= _SHORTEST_RENEWAL and timedelta() < interval < waited + _RENEWAL_JITTER:
                self._renewal = sighting if waited < interval + _RENEWAL_JITTER else None
            if not -_FRESH < interval < timedelta():  # as from a station that lags behind another
                self._picture = sighting


def _stamp(product: Metar | ImageBlocks) -> Stamp:
    return (product.stated_time or product.time) if isinstance(product, Metar) else product.time


def _between(earlier: Stamp, later: Stamp) -> timedelta:
    start = earlier.nearest(UNDATED) or UNDATED
    return (later.nearest(start) or start) - start


def _gives_date(notice: Notice) -> bool:
    issued = notice.kind in DATED_ADVISORIES and not notice.cancelled and issue_time(notice, UNDATED)
    return bool(issued and is_dated(issued))


def _keep(
    table: OrderedDict[object, Sighting], key: object, sighting: Sighting, limit: int = WITNESSES
) -> None:
    table.pop(key, None)
    table[key] = sighting
    if len(table) > limit:
        table.popitem(last=False)
