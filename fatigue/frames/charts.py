"""Influence lines and envelopes as figures."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridges.structures.lines import EffectLines
from core import charts

FORCES = {
    "axial": gettext_lazy("Axial force (kN)"),
    "shear": gettext_lazy("Shear (kN)"),
    "moment": gettext_lazy("Moment (kN·m)"),
}
_STATES = (
    ("as_designed", gettext_lazy("As designed"), charts.MUTED),
    ("as_built", gettext_lazy("As built"), charts.ACCENT),
)


def influence(effect: EffectLines, title: object) -> charts.Figure:
    traces = [
        {
            "x": np.r_[line.x[0], line.x, line.x[-1]],
            "y": np.r_[0.0, line.y, 0.0],
            "mode": "lines",
            "fill": "tozeroy",
            "name": _("Track %s") % track,
        }
        for track, line in effect.lines.items()
    ]
    return charts.figure(traces, x=_("Place of the axle (m)"), y=title, showlegend=len(traces) > 1)


def envelope(row: dict[str, Any], effect: str) -> charts.Figure:
    """Chart the design envelope along one member, as a band."""
    traces = []
    for state, label, colour in _STATES:
        if row[state]:
            static = row[state]["static"]
            x, (low, high) = (
                static["distances"],
                np.transpose(static["envelopes"][effect]["design"]),
            )
            traces.append(
                {
                    "x": [*x, *x[::-1], x[0]],
                    "y": [*high, *low[::-1], high[0]],
                    "name": label,
                    "mode": "lines",
                    "fill": "toself",
                    "fillcolor": f"{colour}26",
                    "hoveron": "points",
                    "line": {"color": colour},
                }
            )
    x = _("From the start (m)")
    return charts.figure(traces, x=x, y=FORCES[effect], showlegend=len(traces) > 1)


def extremes(rows: list[dict[str, Any]], effect: str) -> charts.Figure:
    """Chart each member's least and greatest design force, as designed and as built."""
    traces = []
    for state, label, colour in _STATES:
        low, high = np.transpose([row[state]["static"]["extremes"][effect] for row in rows])
        traces.append(
            {
                "type": "bar",
                "x": [charts.text(row["name"]) for row in rows],
                "base": low,
                "y": high - low,
                "name": label,
                "marker": {"color": charts.GREY if state == "as_designed" else colour},
                "customdata": np.column_stack([low, high]),
                "hovertemplate": "%{x}: %{customdata[0]:.3r} … %{customdata[1]:.3r}",
            }
        )
    return charts.figure(traces, y=FORCES[effect], barmode="group", xaxis={"type": "category"})
