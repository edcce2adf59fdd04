import math

import numpy as np
from django.utils.translation import gettext as _

from core import charts
from core.charts import Figure
from fatigue.concrete import corrosion
from fatigue.concrete.studies import CutoffStudy
from fatigue.inputs.detail_inputs import DetailInputs
from mechanics.concrete.cutoff import CutoffResult


def cutoff(study: CutoffStudy) -> Figure:
    """Chart the equivalent range against its cycles (Junges 2017, figure 77)."""
    rows = [row for row in study.rows if row.life < math.inf]
    traces = [_points(rows, _("Cut-offs"), charts.GREY, "lines+markers")]
    if band := study.band:
        inside = [row for row in rows if band.lowest <= row.level <= band.highest]
        traces.append(_points(inside, _("In the band"), charts.ACCENT, "markers+text"))
    axis = {"type": "log", "dtick": "D2", "tickformat": "~g", "minorloglabels": "complete"}
    return charts.figure(traces, x=_("Cycles a day"), y=_("Equivalent range (MPa)"), xaxis=axis)


def cutoff_life(study: CutoffStudy) -> Figure:
    rows = [row for row in study.rows if row.life < math.inf]
    trace = {"x": [r.level for r in rows], "y": [r.life for r in rows], "name": _("Life")}
    return charts.figure(
        [{**trace, "mode": "lines+markers"}],
        x=_("Cut-off (% of the limit)"),
        y=_("Life (years)"),
        yaxis={"type": "log"},
    )


def steel_left(case: DetailInputs, law: corrosion.CorrosionLaw) -> Figure:
    years = np.arange(math.ceil(case.service.start), case.service.end + 1)
    area = law.area(years - case.service.born(years))
    return charts.figure(
        [{"x": years, "y": 100 * area, "mode": "lines", "name": _("Area left")}],
        x=_("Year"),
        y=_("Area left (%)"),
        yaxis={"range": [0, 105]},
        shapes=[charts.rule(x=case.now, label=_("Today"))],
    )


def _points(rows: list[CutoffResult], name: str, colour: str, mode: str) -> dict[str, object]:
    return {
        "x": [row.daily_cycles for row in rows],
        "y": [row.equivalent for row in rows],
        "hovertext": [f"{row.level:g} %" for row in rows],
        "text": [f"{row.level:g} %" if row in (rows[0], rows[-1]) else "" for row in rows],
        "textposition": "top right",
        "name": name,
        "mode": mode,
        "marker": {"color": colour, "size": 8},
        "line": {"color": colour, "width": 1},
    }
