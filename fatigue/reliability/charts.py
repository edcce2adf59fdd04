"""Charts of a stored result. A year's value stands at that year's end."""

from typing import Any

from django.utils.translation import gettext as _

from bridges.models import Detail
from core import charts
from core.charts import Figure
from core.numbers import format_message
from fatigue.reliability.models import Reliability

_HIGHEST_SHOWN = 2.0
_BAND = "rgba(31, 95, 153, 0.13)"


def band_traces(detail: Detail) -> list[dict[str, Any]]:
    """Draw the 95 % band for the detail's damage chart, if the result is up to date."""
    record = Reliability.objects.filter(detail=detail).first()
    if record is None or record.stale or "history" not in record.results:
        return []
    return _band(record)


def damage(record: Reliability) -> Figure:
    median = _line(record, "damage_median", name=_("Median"), line={"color": charts.ACCENT})
    highest = max(row["damage_high"] for row in record.results["history"])
    return charts.figure(
        [*_band(record), median],
        x=_("Year"),
        y=_("Damage on the mean curve"),
        yaxis={"range": [0, min(1.05 * highest, _HIGHEST_SHOWN) or 1]},
        shapes=[_today(record)],
    )


def beta(record: Reliability) -> Figure:
    trace = _line(record, "beta", name="β")
    trace["customdata"] = [row["probability"] for row in record.results["history"]]
    trace["hovertemplate"] = "β %{y:.2f}, P<sub>f</sub> %{customdata:.2e}<extra></extra>"
    return _against_target(record, [trace])


def scenarios(record: Reliability) -> Figure:
    traces = [
        {"x": [year + 1 for year in row["years"]], "y": row["betas"], "name": row["name"]}
        for row in record.results["scenarios"]
    ]
    return _against_target(record, traces)


def _against_target(record: Reliability, traces: list[dict[str, Any]]) -> Figure:
    label = format_message(_("Target %g"), record.target)
    lowest = min(min(trace["y"], default=0) for trace in traces)
    return charts.figure(
        [{"mode": "lines", **trace} for trace in traces],
        x=_("Year"),
        y=_("Reliability index β"),
        yaxis={"range": [max(min(lowest - 0.2, 0), -1), 8.3]},
        hovermode="x unified",
        shapes=[_today(record), charts.rule(y=record.target, label=label, colour=charts.RED)],
    )


def _today(record: Reliability) -> dict[str, Any]:
    return charts.rule(x=record.results["now"], label=_("Today"))


def _band(record: Reliability) -> list[dict[str, Any]]:
    edge = {"line": {"width": 0}, "legendgroup": "band", "name": _("95 % band, on the mean curve")}
    return [
        _line(record, "damage_low", showlegend=False, hoverinfo="y", **edge),
        _line(record, "damage_high", fill="tonexty", fillcolor=_BAND, hoverinfo="y", **edge),
    ]


def _line(record: Reliability, column: str, **style: Any) -> dict[str, Any]:
    history = record.results["history"]
    years = [row["year"] + 1 for row in history]
    return {"x": years, "y": [row[column] for row in history], "mode": "lines", **style}
