"""Charts of influence lines, passages, and measured against computed."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core import charts
from core.charts import Figure
from fatigue.computed.comparison import StressComparison
from fatigue.computed.response import Response
from mechanics.influence import Beam
from mechanics.passages import Stresses
from mechanics.polyline import Polyline

_MOST_POINTS = 4000


def influence(response: Response, beam: Beam | None) -> Figure:
    traces = _traces(response.lines)
    for track, own in sorted(response.tracks.items()):
        if own != response.lines:
            traces.append(
                _trace(own.main, _("Track %d") % track, line={"dash": "dash", "width": 1.5})
            )
    legend = len(traces) > 1
    if beam:
        marker = {
            "symbol": "square" if beam.fixed_ends else "arrow-up",
            "size": 11,
            "color": charts.INK,
        }
        supports = {"x": beam.supports, "y": 0 * beam.supports, "mode": "markers", "marker": marker}
        traces.append({**supports, "name": _("Supports"), "showlegend": False, "cliponaxis": False})
    return charts.figure(
        traces, x=_("Place of the axle (m)"), y=_("MPa for 1 kN"), showlegend=legend
    )


def history(stresses: Stresses) -> Figure:
    traces = _traces(stresses, line={"width": 1.3})
    return charts.figure(traces, x=_("Time (s)"), y=_("Stress (MPa)"), showlegend=len(traces) > 1)


def exceedance(comparison: StressComparison) -> Figure:
    traces = []
    for name, side in ((_("Measured"), comparison.measured), (_("Computed"), comparison.computed)):
        order = np.argsort(-side.cycles.ranges)
        running, ranges = side.cycles.counts[order].cumsum(), side.cycles.ranges[order]
        shown = np.unique(np.geomspace(1, max(len(order), 1), 400).astype(int) - 1)[: len(order)]
        x, y = running[shown], ranges[shown]
        # The largest range reaches back to the axis, whatever its count.
        x, y = np.concatenate((np.minimum(x[:1], 0.5), x)), np.concatenate((y[:1], y))
        traces.append({"x": x, "y": y, "name": name, "mode": "lines", "line": {"shape": "vh"}})
    return charts.figure(
        traces,
        x=_("Cycles of at least this range"),
        y=_("Range (MPa)"),
        xaxis={"type": "log", "dtick": 1},
        yaxis={"rangemode": "tozero"},
    )


def _traces(stresses: Stresses, **style: Any) -> list[dict[str, Any]]:
    named = ((_("Direct stress"), stresses.direct), (_("Shear stress"), stresses.shear))
    return [_trace(line, name, **style) for name, line in named if line]


def _trace(polyline: Polyline, name: str, **style: Any) -> dict[str, Any]:
    shown = _thinned(polyline)
    y = [float(f"{value:.4g}") for value in shown.y]
    return {"x": shown.x.round(3), "y": y, "name": name, "mode": "lines", **style}


def _thinned(line: Polyline) -> Polyline:
    """Reduce the number of points, and keep every peak and trough."""
    if len(line.x) <= _MOST_POINTS:
        return line
    rising = np.sign(np.diff(line.y))
    keep = np.concatenate(([True], rising[1:] != rising[:-1], [True]))
    keep[:: len(keep) // _MOST_POINTS + 1] = True
    return Polyline(line.x[keep], line.y[keep])
