"""Charts of a stored result."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from core import charts
from core.charts import Figure
from core.numbers import format_message
from fatigue.cracks.models import CrackAnalysis
from mechanics.timeline import decimal_year, to_datetime

_YEARS_BEFORE, _YEARS_AFTER = 15, 30


def growth(crack: dict[str, Any], curves: dict[str, Any], today: date) -> Figure | None:
    """Chart the growth of a crack. Return None if the crack was never measured."""
    seen = [row for row in crack["measurements"] if row["length"]]
    if not seen:
        return None
    styles = {
        "expected": (_("Model, from the first length"), {"color": charts.MUTED, "dash": "dash"}),
        "forecast": (_("Forecast"), {"color": charts.ACCENT}),
    }
    traces = [
        {
            "x": [f"{to_datetime(year):%Y-%m-%d %H:%M}" for year in curves[key]["years"]],
            "y": curves[key]["lengths"],
            "mode": "lines",
            "name": name,
            "line": line,
        }
        for key, (name, line) in styles.items()
        if key in curves
    ]
    points = {"x": [row["date"] for row in seen], "y": [row["length"] for row in seen]}
    marker = {"color": charts.INK, "size": 9}
    traces.append({**points, "mode": "markers", "name": _("Measured"), "marker": marker})
    shapes = [charts.rule(x=today.isoformat(), label=_("Today"))]
    if critical := crack["critical_length"]:
        shapes.append(charts.rule(y=critical, label=_("Critical"), colour=charts.RED))
    if crack["safe_interval_years"]:
        due = charts.rule(x=crack["due"], label=_("Due"), colour=charts.ORANGE)
        due["label"] |= {"textposition": "middle", "xanchor": "left"}
        shapes.append(due)
    return charts.figure(
        traces,
        y=_("Length on the surface (mm)"),
        xaxis={"type": "date", "hoverformat": "%Y-%m-%d"},
        yaxis={"range": [0, 1.12 * max(critical or 0, crack["length"])], "hoverformat": ".3r"},
        shapes=shapes,
    )


def beta(record: CrackAnalysis) -> Figure:
    """Chart β. The chart opens on the years around the inspections and the next date."""
    curves, update, now = record.results["beta"], record.update or {}, record.results["now"]
    styles = {
        "before": (_("Without the inspections"), {"color": charts.MUTED, "dash": "dash"}),
        "after": (_("With them"), {"color": charts.ACCENT}),
    }
    traces = [
        {
            "x": curves[key]["years"],
            "y": curves[key]["betas"],
            "mode": "lines",
            "name": name,
            "line": line,
        }
        for key, (name, line) in styles.items()
    ]
    years, target = curves["before"]["years"], update["target"]
    days = (update["inspections"][0]["date"], update["due"] or record.as_of.date().isoformat())
    first, due = (decimal_year(date.fromisoformat(day)) for day in days)
    start = max(first - _YEARS_BEFORE, years[0])
    end = min(max(due, now) + _YEARS_AFTER, years[-1])
    shown = [
        y
        for trace in traces
        for x, y in zip(trace["x"], trace["y"], strict=True)
        if start <= x <= end
    ]
    return charts.figure(
        traces,
        x=_("Year"),
        y=_("Reliability index β"),
        xaxis={"range": [start, end], "hoverformat": ".1f"},
        yaxis={
            "range": [min([*shown, target]) - 0.3, max([*shown, target]) + 0.3],
            "hoverformat": ".2f",
        },
        shapes=[
            charts.rule(x=now, label=_("Today")),
            charts.rule(y=target, label=format_message(_("Target %g"), target), colour=charts.RED),
        ],
    )
