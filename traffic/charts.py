"""Charts of the traffic by year."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core import charts
from traffic.yearly_overview import TrafficOverview, Year


def tonnage(overview: TrafficOverview) -> charts.Figure:
    """Chart the tonnage by year.

    Estimated years are hatched as well as coloured, and unknown years lie under a red band.
    """
    looks: dict[str, tuple[str, dict[str, Any]]] = {
        "stated": (_("Stated"), {"color": charts.ACCENT}),
        "filled": (
            _("Estimated"),
            {"color": charts.YELLOW, "pattern": {"shape": "/", "size": 5, "solidity": 0.6}},
        ),
        "unknown": (_("Unknown, at least in part"), {"color": f"{charts.RED}4d"}),
        "forecast": (_("Forecast"), {"color": charts.GREY}),
    }
    years = overview.years
    traces = [
        {
            "type": "bar",
            "name": name,
            "marker": marker,
            "x": [year.year for year in chosen],
            "y": [year.gross_tonnes / 1e6 for year in chosen],
        }
        for basis, (name, marker) in looks.items()
        if (chosen := [year for year in years if year.basis == basis])
    ]
    bands = [_band(year) for year in years if year.basis == "unknown"]
    return _bars(overview, traces, _("Million gross tonnes a year"), bands)


def passages(overview: TrafficOverview) -> charts.Figure:
    edges = overview.edges
    by_train: dict[str, Any] = defaultdict(float)
    for flow in overview.traffic.flows:
        by_train[flow.label] += flow.rate.between(edges)
    traces = [
        {"type": "bar", "name": charts.text(label), "x": np.floor(edges[:-1]), "y": counts.round(1)}
        for label, counts in by_train.items()
    ]
    return _bars(overview, traces, _("Passages a year"), [])


def _band(year: Year) -> dict[str, Any]:
    place = {"x0": year.year - 0.5, "x1": year.year + 0.5, "y0": 0, "y1": 1, "yref": "paper"}
    return {"type": "rect", "fillcolor": charts.RED, "opacity": 0.15, "line": {"width": 0}, **place}


def _bars(
    overview: TrafficOverview,
    traces: list[dict[str, Any]],
    title: str,
    shapes: list[dict[str, Any]],
) -> charts.Figure:
    # A year's bar is centred on its number, so today lies half a year to the left.
    today = charts.rule(x=overview.now - 0.5, label=_("Today"))
    return charts.figure(
        traces,
        y=title,
        barmode="stack",
        bargap=0,
        showlegend=True,
        legend={"traceorder": "normal"},
        hovermode="x unified",
        xaxis={"range": [math.floor(overview.edges[0]) - 1, overview.edges[-1]], "tickformat": "d"},
        shapes=[*shapes, today],
    )
