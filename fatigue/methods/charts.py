"""The chart that compares the methods."""

import math

import numpy as np
from django.utils.translation import gettext as _

from core import charts
from fatigue.methods.comparison import MethodResult


def damage_over_time(results: list[MethodResult]) -> charts.Figure | None:
    """Plot each method's damage on a logarithmic scale, as they differ by orders of magnitude."""
    lives = [(each, each.life) for each in results if each.life and each.life.damage.any()]
    if not lives:
        return None
    traces = [
        {
            "name": each.method.label,
            "x": life.ledger.edges[1:].round(2),
            "y": np.where(
                (life.damage > 0) & (life.ledger.edges[1:] <= life.forecast_ends),
                life.damage,
                np.nan,
            ),
            "mode": "lines",
            "line": {"width": 3.5, "color": charts.INK} if each.governs else {"width": 1.5},
        }
        for each, life in lives
    ]
    peaks = [math.log10(life.damage.max()) for _each, life in lives]
    top = max(*peaks, 0) + 0.2
    now = lives[0][1].ledger.service.now
    return charts.figure(
        traces,
        y=_("Damage"),
        yaxis={"type": "log", "range": [min(*peaks, 0) - 1.5, top], "dtick": 1},
        xaxis={"hoverformat": ".0f"},
        hovermode="x unified",
        shapes=[
            charts.rule(x=now, label=_("Today")),
            charts.rule(y=1, label="D = 1", colour=charts.RED),
        ],
    )
