"""The charts of the daily peak and of the daily damage."""

from datetime import timedelta
from typing import Any

from django.utils.translation import gettext as _

from core import charts
from fatigue.alerts.models import StressLimit
from fatigue.trends.daily_damage import DamageTrend

_DAY_MS = 86_400_000
_WHOLE_DAY_SECONDS = 23 * 3600


def _day_axis(days: list[dict[str, Any]]) -> dict[str, Any]:
    first, last = days[0]["day"], days[-1]["day"]
    axis = {"type": "date", "tickformat": "%Y-%m-%d", "hoverformat": "%Y-%m-%d", "nticks": 6}
    margin = timedelta(days=1 + (last - first).days // 50)
    ticks = {"dtick": _DAY_MS} if (last - first).days < 4 else {}
    return axis | ticks | {"range": [first - margin, last + margin]}


def peaks(days: list[dict[str, Any]], limit: StressLimit | None) -> charts.Figure:
    """Each point opens the events of its day."""
    common = {
        "x": [day["day"] for day in days],
        "customdata": [f"?day={day['day']}#events" for day in days],
        "meta": "links",
        "mode": "markers",
        "hovertemplate": "%{x}: %{y:.3~r} MPa",
    }
    traces, rules = [], []
    for name, label, limit_label, colour, symbol in (
        ("max_range", _("Largest range"), _("Limit on the range"), charts.ACCENT, "circle"),
        ("peak", _("Peak"), _("Limit on the peak"), charts.ORANGE, "diamond-open"),
    ):
        marker = {"color": colour, "symbol": symbol, "size": 7}
        traces.append({**common, "y": [d[name] for d in days], "name": label, "marker": marker})
        if value := getattr(limit, name, None):
            rules.append(charts.rule(y=value, label=limit_label, colour=colour, dash="dash"))
    if dead := [day["day"] for day in days if day["dead"]]:
        marker = {"color": charts.RED, "symbol": "x", "size": 8}
        crosses = {"x": dead, "y": [0] * len(dead), "hoverinfo": "x+name", "marker": marker}
        traces.append({"name": _("Dead gauge"), "mode": "markers", **crosses})
    return charts.figure(
        traces,
        y=_("Stress (MPa)"),
        xaxis=_day_axis(days),
        yaxis={"rangemode": "tozero"},
        shapes=rules,
    )


def damage(trend: DamageTrend) -> charts.Figure | None:
    known = [day for day in trend.days if day["damage"] is not None]
    if not known:
        return None
    traces = []
    for is_whole, label, colour in (
        (True, _("Whole day"), charts.ACCENT),
        (False, _("Part of a day"), charts.GREY),
    ):
        if own := [d for d in known if (d["seconds"] >= _WHOLE_DAY_SECONDS) == is_whole]:
            traces.append(
                {
                    "type": "bar",
                    "name": label,
                    "x": [day["day"] for day in own],
                    "y": [day["damage"] for day in own],
                    "width": 0.8 * _DAY_MS,
                    "customdata": [day["seconds"] / 3600 for day in own],
                    "hovertemplate": "%{x}: %{y:.2e} (%{customdata:.3~r} h)",
                    "marker": {"color": colour},
                }
            )
    axis = _day_axis(known)
    if assumed := trend.assumed_per_day:
        line = {"color": charts.ORANGE, "width": 2, "dash": "dash"}
        across = {"x": axis["range"], "y": [assumed] * 2, "mode": "lines", "hoverinfo": "skip"}
        traces.append({"name": _("Assumed by the assessment"), "line": line, **across})
    return charts.figure(
        traces,
        y=_("Damage a day"),
        xaxis=axis,
        yaxis={"rangemode": "tozero", "exponentformat": "power"},
        barmode="overlay",
        showlegend=True,
    )
