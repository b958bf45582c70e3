"""Results as numbers: CSV files, and a summary for the terminal."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..bench._report import table
from ..geodesy import NAUTICAL_MILE_M
from . import _antennas as antennas
from ._capacity import Capacity
from ._population import CLASSES, FIRST_ADDRESS, populate
from ._probes import PROBE_RANGES_NM
from ._requirements import REQUIRED_NM, required_interval_s, required_range_nm
from ._run import Result
from ._scenario import Airspace
from ._tally import COUNTED_KINDS, LEVELS_DBM, RANGES_NM
from ._traffic import SERVICES

Rows = Iterator[tuple[object, ...]]


def csv_files(
    airspace: Airspace, results: Sequence[Result], capacities: Sequence[Capacity]
) -> dict[str, str]:
    """The contents of each file, by its name."""
    tables = {
        "ranges": ("transmitter,range_nm,required_nm,published_nm", _ranges),
        "update_interval": ("transmitter,range_nm,interval_s,required_s", _intervals),
        "success_by_level": ("antenna,kind,level_dbm,sent,received,success", _by_level),
        "success_by_range": ("transmitter,range_nm,sent,received,success", _by_range),
        "aircraft": (
            "address,class,altitude_ft,power_dbm,range_nm,sent,received,interval_s",
            lambda result: _by_aircraft(airspace, result),
        ),
    }
    files = {
        f"{name}.csv": _csv(
            f"receiver,decoder,{header}",
            ((result.site.name, result.decoder, *row) for result in results for row in rows_of(result)),
        )
        for name, (header, rows_of) in tables.items()
    }
    if capacities:
        rows = (
            (each.site, each.decoder, each.transmitters, int(not each.is_exceeded)) for each in capacities
        )
        files["capacity.csv"] = _csv("receiver,decoder,transmitters,at_least", rows)
    return files


def summary(results: Sequence[Result], capacities: Sequence[Capacity]) -> str:
    lines = [["receiver", "decoder", *REQUIRED_NM]]
    lines += [
        [each.site.name, each.decoder, *(range_text(each, name) for name in REQUIRED_NM)] for each in results
    ]
    text = f"Ranges of compliance in NM, by the transmitter's class (published in brackets)\n{table(lines)}"
    if capacities:
        lines = [[each.site, each.decoder, capacity_text(each)] for each in capacities]
        text += f"\n\nCapacity, in aircraft and vehicles\n{table(lines)}"
    return text


def range_text(result: Result, sender: str) -> str:
    published = result.published_nm.get(sender)
    return f"{result.range_nm.get(sender, '-')}{f' ({published})' if published else ''}"


def capacity_text(capacity: Capacity) -> str:
    if not capacity.transmitters:
        return "none: a required range is missed even in thin traffic"
    return f"{capacity.transmitters:,}{'' if capacity.is_exceeded else ' or more'}"


def _ranges(result: Result) -> Rows:
    for name, range_nm in result.range_nm.items():
        yield name, range_nm, required_range_nm(result.site, name), result.published_nm.get(name)


def _intervals(result: Result) -> Rows:
    required_s = required_interval_s(result.site, PROBE_RANGES_NM)
    for name, intervals_s in result.interval_s.items():
        for range_nm, interval_s, limit_s in zip(PROBE_RANGES_NM, intervals_s, required_s, strict=True):
            yield name, int(range_nm), _number(interval_s, 2), _number(limit_s, 2)


def _by_level(result: Result) -> Rows:
    counts, names = result.tally.by_level, antennas.names(result.site)
    for antenna, kind, level in np.argwhere(counts.any(axis=-1)):
        yield names[antenna], COUNTED_KINDS[kind], LEVELS_DBM[level], *_success(*counts[antenna, kind, level])


def _by_range(result: Result) -> Rows:
    counts = result.tally.by_range
    for service, range_bin in np.argwhere(counts.any(axis=-1)):
        yield SERVICES[service], RANGES_NM[range_bin], *_success(*counts[service, range_bin])


def _by_aircraft(airspace: Airspace, result: Result) -> Rows:
    population, tally, intervals_s = populate(airspace), result.tally, result.tally.intervals_s()
    for row in np.flatnonzero(tally.sent).tolist():
        yield (
            f"{FIRST_ADDRESS + row:06X}",
            CLASSES[population.equipment[row]],
            _number(population.altitude_ft[row], 0),
            _number(population.power_dbm[row], 1),
            _number(tally.summed_range_m[row] / tally.sent[row] / NAUTICAL_MILE_M, 1),
            tally.sent[row],
            tally.received[row],
            _number(intervals_s[row], 0),
        )


def _success(lost: int, received: int) -> tuple[int, int, str]:
    return lost + received, received, _number(received / (lost + received), 4)


def _number(value: float, digits: int) -> str:
    return f"{value:.{digits}f}" if math.isfinite(value) else ""


def _csv(header: str, rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(","), *rows])
    return text.getvalue()
