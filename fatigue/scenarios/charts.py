"""Charts of a scenario beside today's forecast, and of the network's classes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core import charts
from core.charts import Figure
from fatigue.common.classes import COLOURS
from fatigue.scenarios.forecast import Forecast
from fatigue.scenarios.models import BridgeEffect
from fatigue.scenarios.outlooks import CODES, YEARS_AHEAD, State
from fatigue.scenarios.results import whole_years

_MOST_BARS, _LONGEST_NAME = 12, 22
_STATE_COLOURS = {
    **{State(name.value): colour for name, colour in COLOURS.items()},
    State.SAFE_IN_PART: "#93c4ad",
    State.UNKNOWN: "#d3d9df",
}
_FEW_BRIDGES = 8


def life_left(rows: Sequence[BridgeEffect], now: float) -> Figure | None:
    """Chart the bridges whose life changes most. A life past the horizon is drawn up to it."""
    changed = sorted((r for r in rows if r.years_lost), key=lambda r: -abs(r.years_lost or 0))
    if not (shown := sorted(changed[:_MOST_BARS], key=lambda row: row.life_ends or math.inf)):
        return None

    def bars(field: str, name: str, colour: str) -> dict[str, Any]:
        ends = [getattr(row, field) for row in shown]
        left = [
            max((end or r.known_until or now) - now, 0) for end, r in zip(ends, shown, strict=True)
        ]
        return {
            "type": "bar",
            "orientation": "h",
            "x": left,
            "y": range(len(shown)),
            "text": [
                f"{'' if end else '> '}{whole_years(x)}" for end, x in zip(ends, left, strict=True)
            ],
            "textposition": "auto",
            "textangle": 0,
            "name": name,
            "marker": {"color": colour},
            "hoverinfo": "skip",
        }

    names = [row.bridge.name for row in shown]
    short = [n if len(n) <= _LONGEST_NAME else f"{n[: _LONGEST_NAME - 1]}…" for n in names]
    return charts.figure(
        [
            bars("life_ends_today", _("Today’s forecast"), charts.GREY),
            bars("life_ends", _("With the scenario"), charts.ACCENT),
        ],
        x=_("Years of life left"),
        yaxis={
            "tickvals": range(len(shown)),
            "ticktext": [charts.text(name) for name in short],
            "autorange": "reversed",
            "showgrid": False,
        },
        barmode="group",
    )


def classes_reached(rows: Sequence[BridgeEffect], now: float) -> Figure:
    years = [now, *range(math.floor(now) + 1, math.floor(now) + YEARS_AHEAD + 1)]
    traces = []
    for state in (State.CAREFUL_INSPECTION, State.INSPECT_YEARLY):
        for field, dash in (("class_years", "solid"), ("class_years_today", "dot")):
            reached = sorted(_reached(row, field, state) for row in rows)
            traces.append(
                {
                    "x": np.floor(years),
                    "y": np.searchsorted(reached, years, side="right"),
                    "mode": "lines",
                    "name": state.label if dash == "solid" else _("%s, otherwise") % state.label,
                    "showlegend": dash == "solid",
                    "line": {"color": _STATE_COLOURS[state], "dash": dash, "shape": "hv"},
                }
            )
    return charts.figure(
        traces,
        y=_("Bridges in the class, or worse"),
        xaxis={"tickformat": "d"},
        yaxis={"rangemode": "tozero", **_whole_numbers(len(rows))},
        hovermode="x unified",
    )


def _reached(row: BridgeEffect, field: str, state: State) -> float:
    """Return the year in which a bridge reaches a class: 0 if it has, infinity if it never does.

    A crack puts a bridge in its class whatever its life used.
    """
    if CODES[State(row.inspection_class)] >= CODES[state]:
        return 0.0
    return getattr(row, field).get(state.value) or math.inf


def damage(row: BridgeEffect) -> Figure | None:
    curves = row.curves
    if len(curves["years"]) < 2:
        return None
    traces = [
        {
            "x": curves["years"],
            "y": curves[key],
            "mode": "lines",
            "name": name,
            "line": {"color": colour, "dash": dash},
            "hovertemplate": "%{x:.0f}: %{y:.0%}",
        }
        for key, name, colour, dash in (
            ("today", _("Today’s forecast"), charts.MUTED, "dot"),
            ("scenario", _("With the scenario"), charts.ACCENT, "solid"),
        )
    ]
    return charts.figure(
        traces,
        y=_("Life used of the worst detail"),
        xaxis={"tickformat": "d"},
        yaxis={"rangemode": "tozero", "tickformat": ".0%"},
        shapes=[charts.rule(y=1, label=_("Life used up"), colour=charts.RED, dash="dash")],
    )


def network(forecast: Forecast, links: Sequence[str]) -> Figure:
    """Draw the bridges in each class. A year's bar opens its address in `links`."""
    counts = forecast.counts
    traces = [
        {
            "type": "bar",
            "x": forecast.years,
            "y": counts[code],
            "name": state.label,
            "marker": {"color": _STATE_COLOURS[state]},
            "meta": "links",
            "customdata": list(links),
        }
        for state, code in reversed(CODES.items())
        if counts[code].any()
    ]
    return charts.figure(
        traces,
        y=_("Bridges"),
        xaxis={"tickformat": "d"},
        yaxis=_whole_numbers(forecast.total),
        barmode="stack",
        bargap=0,
        showlegend=True,
        legend={"traceorder": "normal"},
        hovermode="x unified",
    )


def _whole_numbers(most: int) -> dict[str, Any]:
    return {"dtick": 1} if most <= _FEW_BRIDGES else {}
