"""Draw the map of a list of bridges, over a tile server's background or over towns."""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from django.db.models import Case, CharField, Count, F, Q, QuerySet, Value, When
from django.db.models.functions import Concat
from django.urls import reverse
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core import charts
from fatigue.common.classes import RESERVED, TONE_COLOURS, Class
from fatigue.filters import by_urgency, reserved
from fatigue.maps import towns
from fatigue.maps.models import TileServer
from fatigue.screening.models import Band

MOST_BRIDGES = 10_000
_MOST_NAMED = 25
_SCREENED = "screened_"


@dataclass(frozen=True)
class _Marker:
    label: str
    colour: str
    symbol: str = "circle"
    is_urgent: bool = False


def _markers() -> dict[str, _Marker]:
    """List the kinds of marker in the order of drawing, so that the most urgent lie on top."""

    def of_class(found: Class, symbol: str = "circle") -> dict[str, _Marker]:
        is_urgent = found.severity > Class.NOT_ASSESSED.severity
        return {found.value: _Marker(str(found.label), TONE_COLOURS[found], symbol, is_urgent)}

    def of_band(band: Band, colour: str) -> dict[str, _Marker]:
        label = _("Screened: %s") % band.label.lower()
        return {_SCREENED + band: _Marker(label, colour, "hexagon", band == Band.HIGH)}

    return {
        **of_class(Class.NOT_ASSESSED),
        **of_class(Class.SAFE),
        RESERVED: _Marker(_("Routine, but needs attention"), TONE_COLOURS[RESERVED]),
        **of_band(Band.LOW, "#c5b3dd"),
        **of_band(Band.MEDIUM, "#9470c2"),
        **of_band(Band.HIGH, "#a3165c"),
        **of_class(Class.CAREFUL_INSPECTION, "square"),
        **of_class(Class.INSPECT_3_YEARLY, "diamond"),
        **of_class(Class.INSPECT_YEARLY, "triangle-up"),
    }


def _kind() -> Case:
    """Give each bridge its key in `_markers`."""
    return Case(
        When(screening__sort_key__isnull=False, then=Concat(Value(_SCREENED), "screening__band")),
        When(Q(found=Class.SAFE) & reserved(), then=Value(RESERVED)),
        default=F("found"),
        output_field=CharField(),
    )


def panel(bridges: QuerySet[Bridge], tiles: TileServer) -> dict[str, Any]:
    """Give the map of bridges from `with_results`, and count those that it leaves out."""
    markers = _markers()
    urgent = [kind for kind, marker in markers.items() if marker.is_urgent]
    marked = bridges.annotate(kind=_kind())
    placed = marked.filter(latitude__isnull=False).order_by(*by_urgency())
    fields = ("pk", "name", "latitude", "longitude", "line_id", "km", "kind")
    rows = list(placed.values_list(*fields, named=True)[: MOST_BRIDGES + 1])
    if not rows:
        return {"has_tiles": bool(tiles.url)}
    is_cut, rows = len(rows) > MOST_BRIDGES, rows[:MOST_BRIDGES]
    xs, ys = _first_view(rows, urgent)
    traces = [_lines(rows), *(_bridges(rows, kind, marker) for kind, marker in markers.items())]
    traces = [trace for trace in traces if trace["x"]]
    return {
        "figure": _over_tiles(traces, xs, ys, tiles) if tiles.url else _over_towns(traces, xs, ys),
        "has_tiles": bool(tiles.url),
        "far": len(rows) - len(xs),
        "cut_at": MOST_BRIDGES if is_cut else None,
        **marked.filter(latitude=None).aggregate(
            unplaced=Count("pk"), urgent_unplaced=Count("pk", filter=Q(kind__in=urgent))
        ),
    }


def _over_tiles(
    traces: list[dict[str, Any]], xs: list[float], ys: list[float], tiles: TileServer
) -> charts.Figure:
    for trace in traces:
        trace.update(type="scattermap", lon=trace.pop("x"), lat=trace.pop("y"))
        # Symbols and names would need a sprite and fonts from the tile server.
        trace.get("marker", {}).pop("symbol", None)
        trace.get("marker", {}).pop("line", None)
        trace["mode"] = trace["mode"].removesuffix("+text")
    legend, margin = {"traceorder": "reversed"}, dict.fromkeys("lrtb", 0)
    return charts.figure(traces, map=_tiles(xs, ys, tiles), legend=legend, margin=margin)


def _over_towns(traces: list[dict[str, Any]], xs: list[float], ys: list[float]) -> charts.Figure:
    stretch = 1 / max(math.cos(math.radians((min(ys) + max(ys)) / 2)), 0.1)
    axis = {"ticksuffix": "°", "zeroline": False, "nticks": 6, "tickfont": {"color": charts.MUTED}}
    return charts.figure(
        [_towns(_padded(xs), _padded(ys)), *traces],
        xaxis={**axis, "range": _padded(xs)},
        yaxis={**axis, "range": _padded(ys), "scaleanchor": "x", "scaleratio": stretch},
        legend={"traceorder": "reversed"},
        showlegend=True,
        dragmode="pan",
    )


def _towns(xs: list[float], ys: list[float]) -> dict[str, Any]:
    # The page keeps the names that are drawn last, so the largest town goes there.
    near = towns.around(xs, ys)[::-1]
    return {
        "x": [longitude for _name, longitude, _latitude in near],
        "y": [latitude for _name, _longitude, latitude in near],
        "text": [charts.text(name) for name, _longitude, _latitude in near],
        "mode": "text",
        "textfont": {"color": "#7b8794", "size": 11, "style": "italic"},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _first_view(rows: list[Any], urgent: list[str]) -> tuple[list[float], list[float]]:
    """Choose the longitudes and latitudes that the map shows first.

    A few far bridges would shrink the rest to a dot, so they are left out unless they are urgent.
    """
    places = np.array([(row.longitude, row.latitude) for row in rows])
    distances = np.hypot(*(places - np.median(places, axis=0)).T)
    is_near = distances <= max(4 * np.quantile(distances, 0.7), 1.0)
    shown = places[is_near | [row.kind in urgent for row in rows]]
    return shown[:, 0].tolist(), shown[:, 1].tolist()


def _padded(values: list[float]) -> list[float]:
    margin = max(0.08 * (max(values) - min(values)), 0.01)
    return [min(values) - margin, max(values) + margin]


def _bridges(rows: list[Any], kind: str, marker: _Marker) -> dict[str, Any]:
    own = [row for row in reversed(rows) if row.kind == kind]
    size = 12 if len(rows) < 100 else 7 if len(rows) < 2000 else 4
    link = reverse("bridge", args=[0]).replace("/0/", "/{}/")
    return {
        "x": [row.longitude for row in own],
        "y": [row.latitude for row in own],
        "text": [charts.text(row.name) for row in own],
        "customdata": [link.format(row.pk) for row in own],
        "meta": "links",
        "mode": "markers+text" if len(rows) <= _MOST_NAMED else "markers",
        "name": marker.label,
        "hovertemplate": "%{text}",
        "textposition": "top center",
        "marker": {
            "color": marker.colour,
            "size": size + 3 * marker.is_urgent,
            "symbol": marker.symbol,
            "line": {"color": "#fff", "width": 0.7 * marker.is_urgent},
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


def _tiles(longitudes: list[float], latitudes: list[float], tiles: TileServer) -> dict[str, Any]:
    extent = max(max(longitudes) - min(longitudes), max(latitudes) - min(latitudes), 0.05)
    layer = {
        "below": "traces",
        "sourcetype": "raster",
        "source": [tiles.url],
        "sourceattribution": charts.text(tiles.credit),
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
