"""Plotly figures as plain data. `{% chart %}` puts one on a page, where it gets the theme."""

import html
import math
from typing import Any

import numpy as np
from django.utils.functional import Promise

Figure = dict[str, Any]

INK, MUTED, ACCENT = "#1d2733", "#64717f", "#1f5f99"
GREEN, YELLOW, ORANGE, RED, GREY = "#2e7d5b", "#d4a514", "#dd7321", "#b92d2d", "#98a2ad"


def text(value: object) -> str:
    """Escape a user's text for a chart, because Plotly would read tags and `%{}` in it."""
    return html.escape(str(value), quote=False).replace("%{", "%&#123;")


def figure(
    traces: list[dict[str, Any]], *, x: object = "", y: object = "", **layout: Any
) -> Figure:
    """Build a figure with the axis titles `x` and `y`.

    It may hold arrays and lazy strings anywhere.

    A trace's `customdata` of URLs with `meta="links"` makes its points open those pages.
    """
    for axis, title in (("xaxis", x), ("yaxis", y)):
        layout[axis] = {"title": {"text": title}, **layout.get(axis, {})}
    return {"data": plain(traces), "layout": plain(layout)}


def rule(
    *, x: Any = None, y: Any = None, label: object = "", colour: str = MUTED, dash: str = "dot"
) -> dict[str, Any]:
    """Build a labelled line across the plot, for `shapes`. Give `x` or `y`."""
    if y is None:
        place = {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
        anchor = {"textposition": "end", "textangle": 0, "yanchor": "bottom"}
    else:
        place = {"y0": y, "y1": y, "x0": 0, "x1": 1, "xref": "paper"}
        anchor = {"textposition": "start", "yanchor": "bottom"}
    return {
        "type": "line",
        "line": {"color": colour, "width": 1, "dash": dash},
        "label": {"text": label, "font": {"size": 11, "color": colour}, **anchor},
        **place,
    }


def plain(value: Any) -> Any:
    """Convert a value for JSON: arrays become lists, and NaN and infinities become null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Promise) else value
