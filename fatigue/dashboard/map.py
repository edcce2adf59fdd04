"""The map of the network. It needs no tile server, but uses one where a setting names it."""

import math
from itertools import groupby
from typing import Any

import numpy as np
from django.conf import settings
from django.db.models import Case, CharField, F, Q, QuerySet, Value, When
from django.urls import reverse
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core import charts
from fatigue.common.classes import RESERVED, TONE_COLOURS, Class
from fatigue.filters import beyond_routine

_MOST_BRIDGES = 1000
_MOST_NAMED = 25

_SYMBOLS: dict[str, str] = {
    Class.INSPECT_YEARLY: "triangle-up",
    Class.INSPECT_3_YEARLY: "diamond",
    Class.CAREFUL_INSPECTION: "square",
}


def panel(bridges: QuerySet[Bridge]) -> dict[str, Any]:
    """The map of the first bridges from `with_results` that have a position, and what it omits."""
    reserved = Q(found=Class.SAFE) & (beyond_routine() | Q(assessment__details_not_assessed__gt=0))
    shown = Case(When(reserved, then=Value(RESERVED)), default=F("found"), output_field=CharField())
    placed = bridges.filter(latitude__isnull=False).annotate(shown_class=shown)
    fields = ("pk", "name", "latitude", "longitude", "line_id", "km", "shown_class")
    rows = list(placed.values_list(*fields, named=True)[:_MOST_BRIDGES])
    if not rows:
        return {}
    xs, ys = _first_view(rows)
    return {
        "figure": _figure(rows, xs, ys),
        "far": len(rows) - len(xs),
        "cut_at": _MOST_BRIDGES if len(rows) == _MOST_BRIDGES else None,
    }


def _figure(rows: list[Any], xs: list[float], ys: list[float]) -> charts.Figure:
    kinds = [(found.value, found.label) for found in reversed(Class)]
    kinds.insert(1, (RESERVED, _("Routine, but needs attention")))
    traces = [_lines(rows), *(_markers(rows, *kind) for kind in kinds)]
    traces = [trace for trace in traces if trace["x"]]
    legend = {"traceorder": "reversed"}
    if settings.SPANLIFE_TILE_URL:
        for trace in traces:
            trace.update(type="scattermap", lon=trace.pop("x"), lat=trace.pop("y"))
            # Symbols and names would need a sprite and fonts from the tile server.
            trace.get("marker", {}).pop("symbol", None)
            trace["mode"] = trace["mode"].removesuffix("+text")
        margin = dict.fromkeys("lrtb", 0)
        return charts.figure(traces, map=_tiles(xs, ys), legend=legend, margin=margin)
    stretch = 1 / max(math.cos(math.radians((min(ys) + max(ys)) / 2)), 0.1)
    axis = {"ticksuffix": "°", "zeroline": False, "nticks": 6, "tickfont": {"color": charts.MUTED}}
    return charts.figure(
        traces,
        xaxis={**axis, "range": _padded(xs)},
        yaxis={**axis, "range": _padded(ys), "scaleanchor": "x", "scaleratio": stretch},
        legend=legend,
        showlegend=True,
        dragmode="pan",
    )


def _first_view(rows: list[Any]) -> tuple[list[float], list[float]]:
    """Longitudes and latitudes, less the few far ones that would shrink the rest to a dot."""
    places = np.array([(row.longitude, row.latitude) for row in rows])
    distances = np.hypot(*(places - np.median(places, axis=0)).T)
    near = places[distances <= max(4 * np.quantile(distances, 0.7), 1.0)]
    return near[:, 0].tolist(), near[:, 1].tolist()


def _padded(values: list[float]) -> list[float]:
    margin = max(0.08 * (max(values) - min(values)), 0.01)
    return [min(values) - margin, max(values) + margin]


def _markers(rows: list[Any], found: str, label: str) -> dict[str, Any]:
    own = [row for row in rows if row.shown_class == found]
    link = reverse("bridge", args=[0]).replace("/0/", "/{}/")
    return {
        "x": [row.longitude for row in own],
        "y": [row.latitude for row in own],
        "text": [charts.text(row.name) for row in own],
        "customdata": [link.format(row.pk) for row in own],
        "meta": "links",
        "mode": "markers+text" if len(rows) <= _MOST_NAMED else "markers",
        "name": label,
        "hovertemplate": "%{text}",
        "textposition": "top center",
        "marker": {
            "color": TONE_COLOURS[found],
            "size": 12 if len(rows) < 100 else 7,
            "symbol": _SYMBOLS.get(found, "circle"),
        },
    }


def _lines(rows: list[Any]) -> dict[str, Any]:
    """Each line's bridges, joined in the order of their km."""
    chained = [row for row in rows if row.line_id and row.km is not None]
    chained.sort(key=lambda row: (row.line_id, row.km))
    points: list[Any] = []
    for _line, along in groupby(chained, lambda row: row.line_id):
        points += [*((row.longitude, row.latitude) for row in along), (None, None)]
    return {
        "x": [x for x, _ in points],
        "y": [y for _, y in points],
        "mode": "lines",
        "line": {"color": "#b9c3cd", "width": 2},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _tiles(longitudes: list[float], latitudes: list[float]) -> dict[str, Any]:
    extent = max(max(longitudes) - min(longitudes), max(latitudes) - min(latitudes), 0.05)
    layer = {
        "below": "traces",
        "sourcetype": "raster",
        "source": [settings.SPANLIFE_TILE_URL],
        "sourceattribution": charts.text(settings.SPANLIFE_TILE_CREDIT),
    }
    return {
        "style": "white-bg",
        "layers": [layer],
        "zoom": math.log2(360 / extent) - 1,
        "center": {
            "lon": (min(longitudes) + max(longitudes)) / 2,
            "lat": (min(latitudes) + max(latitudes)) / 2,
        },
    }
