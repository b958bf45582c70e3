"""What a bench hands to a report: rows with verdicts, and curves."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

Verdict = Literal["pass", "fail", "inconclusive", "not tested"]
VERDICTS: tuple[Verdict, ...] = ("pass", "fail", "inconclusive", "not tested")


class Row(NamedTuple):
    key: str
    clause: str
    title: str
    limit: str
    measured: str
    verdict: Verdict
    note: str = ""


@dataclass(frozen=True)
class Requirement:
    """A limit on one number. ``key`` names the row on the command line and in the report's markup."""

    key: str
    clause: str
    title: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    digits: int = 0

    def judge(self, value: float, below: float = 0, above: float = 0, note: str = "") -> Row:
        """Give the verdict on a true value that may lie up to ``below`` under or ``above`` over ``value``.

        Values count as they are printed. If the limit falls within the doubt, there is no verdict.
        """
        least, most = round(value - below, self.digits), round(value + above, self.digits)
        verdict: Verdict
        if self.low <= least and most <= self.high:
            verdict = "pass"
        elif most < self.low or least > self.high:
            verdict = "fail"
        else:
            verdict = "inconclusive"
            doubt = f"The true value could be from {self._number(least)} to {self._text(most)}."
            note = f"{doubt} {note}".strip()
        return Row(self.key, self.clause, self.title, self.limit, self._text(value), verdict, note)

    def not_tested(self, reason: str) -> Row:
        return Row(self.key, self.clause, self.title, self.limit, "", "not tested", reason)

    @property
    def limit(self) -> str:
        if self.low == self.high:
            return self._text(self.high)
        if self.low == -self.high:
            return f"±{self._text(self.high)}"
        return f"≤ {self._text(self.high)}" if math.isinf(self.low) else f"≥ {self._text(self.low)}"

    def _number(self, value: float) -> str:
        return f"{round(value, self.digits) + 0.0:.{self.digits}f}"  # the sum turns -0.0 into 0.0

    def _text(self, value: float) -> str:
        return f"{self._number(value)} {self.unit}".strip()


def out_of_reach(key: str, clause: str, title: str, limit: str, reason: str) -> Row:
    """A clause that no recording can settle."""
    return Row(key, clause, title, limit, "", "not tested", reason)


class Curve(NamedTuple):
    """Points to draw. NaN lifts the pen."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "marked", "points", "traces", "limit"] = "line"


class Plot(NamedTuple):
    title: str
    x_label: str
    y_label: str
    curves: list[Curve]
    y_range: tuple[float, float] | None = None


@dataclass
class Section:
    title: str
    description: str = ""
    rows: list[Row] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)


@dataclass
class Report:
    title: str
    conditions: dict[str, str]
    sections: list[Section]

    @property
    def rows(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]

    @property
    def counts(self) -> Counter[Verdict]:
        return Counter(row.verdict for row in self.rows)
