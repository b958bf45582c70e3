"""A report as one self-contained HTML page, or as text."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from html import escape

from ._plots import draw
from ._results import VERDICTS, Plot, Report, Row, Section

NO_CERTIFICATION = (
    "This report is no certification, and no evidence of airworthiness or of a right to transmit. "
    "It comes from software that no authority has approved, and leaves out every clause that needs "
    "a laboratory or an installation."
)
_SOURCES = (
    "Clauses are those of ICAO Annex 10 Volume III, of ICAO Doc 9861 (second edition; Part I unless "
    "marked II), and of the 2009 working draft of RTCA DO-282B, whose published edition may differ. "
    "A row is inconclusive if its limit lies within the doubt of the measurement."
)
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 76rem; margin: 2rem auto;
       padding: 0 1rem }
h2 { margin: 2.2rem 0 .3rem }
.notice { border-left: 4px solid #b26a00; background: #fff6e5; padding: .6rem .9rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1.2rem }
dt, small, footer { color: #566070 }
dd { margin: 0; overflow-wrap: anywhere }
small { display: block }
.rows { overflow-x: auto }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .35rem .6rem; border-bottom: 1px solid #dde2e8 }
td:not(:nth-child(2)) { white-space: nowrap }
td:nth-child(2) { width: 55%; min-width: 16rem }
.verdict { padding: .1rem .55rem; border-radius: 1rem; font-weight: 600; white-space: nowrap }
.pass { background: #dff3e3; color: #14602a }
.fail { background: #c62828; color: #fff }
.inconclusive { background: #ffe9b8; color: #6b4400 }
.not-tested { background: #e8ebef; color: #475061 }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(23rem, 100%), 1fr)); gap: 1rem;
         margin-top: 1rem }
img { width: 100% }
footer { margin-top: 2rem; font-size: .87rem }
"""


def to_html(report: Report) -> str:
    conditions = (f"<dt>{escape(k)}</dt><dd>{escape(v)}</dd>" for k, v in report.conditions.items())
    counts = (_badge(v, f"{report.counts[v]} {v}") for v in VERDICTS if report.counts[v])
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(report.title)}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{escape(report.title)}</h1>
<p>{" ".join(counts)}</p>
<p class="notice">{NO_CERTIFICATION}</p>
<dl>{"".join(conditions)}</dl>
{"".join(map(_section, report.sections))}
<footer>{_SOURCES}</footer>
</body>
</html>
"""


def to_text(report: Report) -> str:
    parts = []
    for section in report.sections:
        cells = [(row.verdict, row.key, row.measured, row.limit, row.clause) for row in section.rows]
        parts.append(f"{section.title}\n{table([('verdict', 'row', 'measured', 'limit', 'clause'), *cells])}")
    counts = ", ".join(f"{report.counts[verdict]} {verdict}" for verdict in VERDICTS)
    return "\n\n".join([*parts, f"{counts}. This is no certification."])


def table(lines: Sequence[Sequence[str]], align: str = "<") -> str:
    """Cells in indented columns."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    padded = ([f"{cell:{align}{width}}" for cell, width in zip(line, widths, strict=True)] for line in lines)
    return "\n".join("  ".join(["", *line]).rstrip() for line in padded)


def _section(section: Section) -> str:
    return f"""<section>
<h2>{escape(section.title)}</h2>
<p>{escape(section.description)}</p>
<div class="rows"><table>
<tr><th>Clause</th><th>Requirement</th><th>Limit</th><th>Measured</th><th>Verdict</th></tr>
{"".join(map(_row, section.rows))}</table></div>
<div class="plots">{"".join(map(_image, section.plots))}</div>
</section>
"""


def _row(row: Row) -> str:
    cells = (
        escape(row.clause),
        f"{escape(row.title)}<small>{escape(row.note)}</small>",
        escape(row.limit),
        escape(row.measured),
        _badge(row.verdict, row.verdict),
    )
    return f'<tr data-row="{row.key}">{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>\n'


def _badge(verdict: str, text: str) -> str:
    return f'<span class="verdict {verdict.replace(" ", "-")}">{text}</span>'


def _image(plot: Plot) -> str:
    picture = base64.b64encode(draw([plot])).decode()
    return f'<img alt="{escape(plot.title)}" src="data:image/png;base64,{picture}">'
