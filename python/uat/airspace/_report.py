"""Results as a report of the bench's kind, with verdicts and plots."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..bench._results import Curve, Plot, Report, Requirement, Row, Section
from ..bench._standard import Reals
from ..geodesy import FOOT_M
from ._capacity import Capacity
from ._population import Whole
from ._probes import PROBE_RANGES_NM
from ._requirements import FARTHEST_NM, required_interval_s, required_range_nm
from ._run import Decoder, Result
from ._scenario import Airspace, Site
from ._tables import capacity_text, range_text
from ._tally import COUNTED_KINDS, LEVELS_DBM, LONGEST_GAP_S, RANGES_NM
from ._traffic import SERVICES

_AGREEMENT_NM, _AGREEMENT_SHARE = 20, 0.2
_PLOTTED_NM, _PLOTTED_S = 200, 30
"""The axes of the standard's figures."""
_PLOTTED_DBM = (LEVELS_DBM >= -110) & (LEVELS_DBM <= -50)
_FEWEST_MESSAGES = 20
"""For a point in a plot."""

_METHOD = (
    "All of this is simulated. A range of compliance is the last 10 NM bin up to which 95 % of probe "
    "aircraft are updated as often as Doc 9861 Part II, Appendix K requires, with 95 % confidence."
)


def report(
    airspace: Airspace, decoders: Sequence[Decoder], results: Sequence[Result], capacities: Sequence[Capacity]
) -> Report:
    conditions = {
        "Scenario": airspace.description or airspace.name,
        "Traffic": f"{airspace.count:,} aircraft and vehicles, for {airspace.duration_s} s",
        "Seed": str(airspace.seed),
        **{f"Decoder {each.name}": each.description for each in decoders},
        "Method": _METHOD,
        "Ranges in NM": "by the transmitter's class, with the published ones in brackets",
    }
    for result in results:
        conditions[_title(result)] = " · ".join(
            f"{name} {range_text(result, name)}" for name in result.range_nm
        )
    sections = [*map(_section, results), _comparison(results), _capacity(airspace, capacities)]
    return Report(
        f"UAT in the airspace {airspace.name}", conditions, [each for each in sections if each.rows]
    )


def interval_plot(site: Site, title: str, intervals_s: dict[str, Reals]) -> Plot:
    """A curve for each item, beside Appendix K's requirement."""
    farthest_nm = max(
        PROBE_RANGES_NM[each < _PLOTTED_S].max(initial=_PLOTTED_NM) for each in intervals_s.values()
    )
    shown = farthest_nm >= PROBE_RANGES_NM
    curves = [
        Curve(label, PROBE_RANGES_NM[shown], np.minimum(each, LONGEST_GAP_S)[shown], "marked")
        for label, each in intervals_s.items()
    ]
    limit_nm = np.arange(FARTHEST_NM + 1.0)
    curves.append(Curve("Appendix K", limit_nm, required_interval_s(site, limit_nm), "limit"))
    return Plot(title, "Range (NM)", "95 % update interval (s)", curves, (0, _PLOTTED_S))


def _title(result: Result) -> str:
    return f"{result.site.name}, {result.decoder}"


def _section(result: Result) -> Section:
    site, tally = result.site, result.tally
    rows = [
        Requirement(
            f"range-{name}",
            "Doc 9861 II, App. K 3.1.3",
            f"Range from class {name}",
            "NM",
            required_range_nm(site, name),
        ).judge(range_nm)
        for name, range_nm in result.range_nm.items()
    ]
    by_level = dict(zip(COUNTED_KINDS, tally.by_level.sum(axis=0)[:, _PLOTTED_DBM], strict=True))
    by_range = dict(zip(SERVICES, tally.by_range, strict=True))
    plots = [
        interval_plot(site, "State vectors from probes", result.interval_s),
        _success_plot("Messages at one antenna", "Level (dBm)", LEVELS_DBM[_PLOTTED_DBM], by_level),
        _success_plot("Messages from traffic in sight", "Range (NM)", RANGES_NM, by_range),
    ]
    lost, received = tally.by_range.sum(axis=(0, 1))
    kind = f"An aircraft of class {site.equipment_class}" if site.equipment_class else "A ground station"
    description = (
        f"{kind}{f' with {site.sectors} sectors' if site.sectors > 1 else ''} at "
        f"{site.place.height_m / FOOT_M:,.0f} ft. It had {np.count_nonzero(tally.sent):,} aircraft and "
        f"vehicles in sight, and received {received:,} of {lost + received:,} messages."
    )
    return Section(_title(result), description, rows, plots)


def _success_plot(title: str, x_label: str, x: Whole, counts: dict[str, Whole]) -> Plot:
    curves = []
    for label, each in counts.items():
        if (sent := each.sum(axis=1)).max() >= _FEWEST_MESSAGES:
            percent = 100 * each[:, 1] / np.where(sent >= _FEWEST_MESSAGES, sent, np.nan)
            curves.append(Curve(label, x, percent, "marked"))
    return Plot(title, x_label, "Received (%)", curves, (0, 102))


def compare(result: Result, sender: str) -> Row:
    """Whether a range is near the published one."""
    text, range_nm = result.published_nm[sender], result.range_nm[sender]
    published_nm = int(text.removesuffix("+"))
    margin_nm = max(_AGREEMENT_NM, _AGREEMENT_SHARE * published_nm)
    compared_nm = min(range_nm, FARTHEST_NM) if published_nm == FARTHEST_NM else range_nm
    return Row(
        f"published-{sender}",
        "Doc 9861 II, App. A 4",
        f"From class {sender} to {result.site.name}",
        f"{text} ± {margin_nm:g} NM",
        f"{range_nm} NM",
        "pass" if abs(compared_nm - published_nm) <= margin_nm else "fail",
    )


def _comparison(results: Sequence[Result]) -> Section:
    rows = [compare(each, name) for each in results for name in each.range_nm if name in each.published_nm]
    description = (
        f"Whether the minimum receiver comes within {_AGREEMENT_NM} NM or {100 * _AGREEMENT_SHARE:g} % of "
        f"the published range. The standard looks no farther than {FARTHEST_NM} NM, "
        "so any range beyond agrees with that."
    )
    return Section("Beside the published ranges", description, rows)


def _capacity(airspace: Airspace, capacities: Sequence[Capacity]) -> Section:
    rows, curves = [], []
    for each in capacities:
        title, verdict = f"{each.site}, {each.decoder}", each.strains[airspace.count] <= 1
        rows.append(
            Row(
                "capacity",
                "Doc 9861 II, App. K 2.2",
                title,
                f"≥ {airspace.count:,}",
                capacity_text(each),
                "pass" if verdict else "fail",
            )
        )
        curves.append(Curve(title, list(each.strains), list(each.strains.values()), "marked"))
    plot = Plot("Capacity", "Aircraft and vehicles", "Worst interval, over that required", curves, (0, 3))
    description = (
        "The most aircraft and vehicles, in the scenario's proportions, that leave every required range."
    )
    return Section("Capacity", description, rows, [plot])
