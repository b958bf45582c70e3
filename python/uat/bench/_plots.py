"""Draws plots with matplotlib, without a display."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from ._results import Plot

_STYLES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.4},
    "marked": {"linewidth": 1.4, "marker": "o", "markersize": 3.5},
    "points": {"linestyle": "none", "marker": "o", "markersize": 3.5},
    "traces": {"linewidth": 0.4, "alpha": 0.6},
    "limit": {"linewidth": 1.4, "linestyle": "--", "color": "#c62828"},
}


def draw(plots: Sequence[Plot], image_format: str = "png") -> bytes:
    """One picture of the plots, side by side."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.2 * len(plots), 3.7), dpi=130, layout="constrained")
    for axes, plot in zip(figure.subplots(1, len(plots), squeeze=False)[0], plots, strict=True):
        for curve in plot.curves:
            axes.plot(curve.x, curve.y, label=curve.label, **_STYLES[curve.style])
        axes.set(title=plot.title, xlabel=plot.x_label, ylabel=plot.y_label, ylim=plot.y_range)
        axes.locator_params(axis="x", nbins=7, steps=[1, 2, 5, 10])
        axes.grid(alpha=0.3)
        if any(curve.label for curve in plot.curves):
            axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.2), ncol=4)
    picture = io.BytesIO()
    figure.savefig(picture, format=image_format)
    return picture.getvalue()
