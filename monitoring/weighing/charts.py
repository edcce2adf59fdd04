"""Charts of the measured influence lines, and of a run beside its computed stress."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core import charts


def lines(lanes: list[dict[str, Any]]) -> charts.Figure:
    traces = [
        {
            "x": lane["positions"],
            "y": 1000 * np.sum(lane["ordinates"], axis=0),
            "mode": "lines",
            "name": _("Lane %d") % lane["number"],
        }
        for lane in lanes
    ]
    y = _("Sum of the gauges (kPa for 1 kN)")
    return charts.figure(traces, x=_("Along the direction of travel (m)"), y=y, showlegend=True)


def example(lane: dict[str, Any]) -> charts.Figure:
    run = lane["example"]
    traces = [
        {"x": run["times"], "y": run[key], "mode": "lines", "name": name, "line": style}
        for key, name, style in (
            ("measured", _("Measured"), {"color": charts.GREY, "width": 1.5}),
            ("static", _("Static, from the line"), {"color": charts.ACCENT}),
        )
    ]
    return charts.figure(traces, x=_("Time (s)"), y=_("Sum of the gauges (MPa)"))
