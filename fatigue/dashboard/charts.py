"""Charts of stored results."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridges.charts import curve_trace, sn_diagram
from core import charts
from core.charts import Figure
from core.names import local_name
from core.numbers import significant
from fatigue.assessment import series
from fatigue.common.classes import COLOURS, SOURCE_LABELS, Class
from fatigue.common.stored_life import StoredLife
from fatigue.models import DetailAssessment
from fatigue.presentation import display
from mechanics.ds805 import LIMITS

_LINE_COLOURS = (charts.ACCENT, "#3b9a8c", "#8a63b3", "#8c6d52", "#5aa9d6")
_SOURCE_COLOURS = {
    "measured": "#15283c",
    "given": "#8a63b3",
    "computed": charts.ACCENT,
    "extrapolated": "#8fb8dc",
}
_SMALLEST_SHARE = 0.001
_YEARS_AHEAD, _MOST_YEARS_AHEAD = 40, 100


def damage_and_index(detail: DetailAssessment, band: Sequence[dict[str, Any]] = ()) -> Figure:
    """Chart the damage and the index, which give the life used.

    `band` is the scatter of the damage.
    """
    figure = _over_time([detail], lambda life: life.damage, _("Damage and index"), [])
    index = _over_time([detail], lambda life: life.index, "", [])["data"]
    for traces, name in ((figure["data"], _("Damage")), (index, _("DS 805 index"))):
        for trace, past in zip(traces, (True, False), strict=True):
            trace.update(name=name, showlegend=past, legendgroup=name)
    for trace in index:
        trace["line"]["color"] = _LINE_COLOURS[2]
    return {**figure, "data": [*charts.plain(band), *figure["data"], *index]}


def life_used_over_time(details: Sequence[DetailAssessment]) -> Figure:
    lows = list(LIMITS.values())
    bands = [
        {
            "type": "rect",
            "layer": "below",
            "xref": "paper",
            **{"x0": 0, "x1": 1, "y0": low, "y1": high},
            "fillcolor": COLOURS[Class(name)],
            "opacity": 0.1 if high > lows[-1] else 0.25,
            "line": {"width": 0},
            "name": Class(name).label,
            "showlegend": True,
        }
        for name, low, high in zip(LIMITS, lows, [*lows[1:], 1e6], strict=True)
    ]
    figure = _over_time(details, lambda life: life.used, _("Life used"), bands)
    figure["layout"]["yaxis"]["tickformat"] = "~%"
    for trace in figure["data"]:
        trace["hovertemplate"] = "%{x:.0f}: %{y:.0%}"
    return figure


def _over_time(
    details: Sequence[DetailAssessment],
    pick: Callable[[StoredLife], list[float]],
    title: str,
    limits: list[dict[str, Any]],
) -> Figure:
    """Chart the worst few details over time. The past is solid, and the forecast is dashed."""
    shown = [detail for detail in details if detail.life][: len(_LINE_COLOURS)]
    now = shown[0].known_life.now
    end = min(display.year_life_ends(detail) or np.inf for detail in shown)
    last = max(now + _YEARS_AHEAD, end + 10 if end < now + _MOST_YEARS_AHEAD else 0)
    traces, highest_past, highest = [], 0.0, 0.0
    for detail, colour in zip(shown, _LINE_COLOURS, strict=False):
        for past in (True, False):
            years, values = series.polyline(detail.known_life, pick(detail.known_life), past=past)
            top = max((v for y, v in zip(years, values, strict=True) if y <= last), default=0.0)
            highest, highest_past = max(highest, top), max(highest_past, top * past)
            own_name = _("So far") if past else _("Forecast")
            traces.append(
                {
                    "x": years,
                    "y": values,
                    "mode": "lines",
                    "name": charts.text(detail) if len(details) > 1 else own_name,
                    "legendgroup": str(detail.detail_id) if len(details) > 1 else "",
                    "showlegend": past or len(details) == 1,
                    "line": {"color": colour, "width": 2.2, "dash": "solid" if past else "dot"},
                    "hovertemplate": "%{x:.1f}: %{y:.3~g}",
                }
            )
    # A damage far below its limit would lie flat on the axis, so the axis then follows the damage.
    top = 1.1 * highest if 0 < highest < 0.1 else max(1.4, min(1.05 * highest, 1.6 * highest_past))
    first = min(detail.known_life.edges[0] for detail in shown)
    figure = charts.figure(
        [],
        y=title,
        xaxis={"range": [first, last], "tickformat": "d"},
        yaxis={"range": [0, top]},
        shapes=[*limits, charts.rule(x=now, label=_("Today"))],
    )
    # Stored series are plain data already, and too long to walk through again.
    return {**figure, "data": traces}


def damage_by_year(life: StoredLife) -> Figure:
    traces = [
        {
            "type": "bar",
            "x0": life.first_year,
            "y": yearly,
            "name": SOURCE_LABELS[source],
            "marker": {"color": _SOURCE_COLOURS[source]},
        }
        for source, yearly in life.by_source.items()
    ]
    if life.uncovered:
        traces.append(
            {
                "type": "bar",
                "x0": life.first_year,
                "y": life.uncovered,
                "yaxis": "y2",
                "name": _("No data"),
                "marker": {"color": charts.YELLOW, "opacity": 0.25},
                "hovertemplate": "%{y:.0%}",
            }
        )
    return charts.figure(
        traces,
        y=_("Damage in the year"),
        xaxis={"tickformat": "d"},
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False},
        barmode="stack",
        bargap=0.1,
        showlegend=True,
        hovermode="x unified",
    )


def spectrum_on_curve(life: StoredLife) -> Figure:
    spectrum, curve = life.spectrum, life.curve
    ranges, exceeded = spectrum.ranges[::-1], np.cumsum(spectrum.counts[::-1])
    fewest = min(exceeded[0], 1e5) / 10
    cycles = {
        "x": [fewest, *exceeded],
        "y": [ranges[0], *ranges],
        "mode": "lines",
        "name": _("Cycles so far of at least this range"),
        "line": {"shape": "vh", "color": charts.ACCENT, "width": 2},
        "fill": "tozeroy",
        "fillcolor": "rgba(31, 95, 153, 0.1)",
        "hovertemplate": "%{y:.3~g} MPa, %{x:.3~g}<extra></extra>",
    }
    figure = sn_diagram([cycles, curve_trace(curve, local_name(curve))])
    low, high = min(ranges[-1], curve.strength(1e10)), max(ranges[0], curve.strength(1e4))
    figure["layout"]["yaxis"]["range"] = np.log10([low / 1.5, high * 1.2]).tolist()
    return figure


def damage_by_range(life: StoredLife) -> Figure:
    spectrum = life.spectrum
    ranges, damage = np.array(spectrum.ranges), np.array(spectrum.damage)
    shares = damage / damage.sum()
    bars = {
        "type": "bar",
        "x": [significant(value) for value in ranges[shares > _SMALLEST_SHARE]],
        "y": shares[shares > _SMALLEST_SHARE],
        "hovertemplate": "%{x} MPa: %{y:.1%}<extra></extra>",
    }
    return charts.figure(
        [bars],
        x=_("Stress range (MPa)"),
        y=_("Share of the damage"),
        xaxis={"type": "category"},
        yaxis={"tickformat": ".0%"},
    )
