"""A data set's histograms."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core import charts
from core.numbers import format_message
from traffic.wim.models import GRAVITY, DataSet


def histograms(data_set: DataSet) -> dict[str, charts.Figure]:
    found, (gross, axle) = data_set.contents.statistics, data_set.limits
    by_class = [
        _bars(each["gross_weights"], found["gross_bin"]) | {"name": charts.text(each["label"])}
        for each in found["classes"]
    ]
    counts = {
        "type": "bar",
        "x": [each["axles"] for each in found["axle_counts"]],
        "y": [each["count"] for each in found["axle_counts"]],
    }
    return {
        "gross_chart": charts.figure(
            by_class,
            x=_("Gross weight (kN)"),
            y=_("Vehicles"),
            barmode="stack",
            shapes=_limit(gross),
        ),
        "count_chart": charts.figure(
            [counts], x=_("Axles"), y=_("Vehicles"), xaxis={"tickformat": "d"}, showlegend=False
        ),
        "axle_chart": charts.figure(
            [_bars(found["axle_loads"], found["axle_bin"])],
            x=_("Axle load (kN)"),
            y=_("Axles"),
            shapes=_limit(axle),
            showlegend=False,
        ),
    }


def _bars(counts: list[int], width: float) -> dict[str, Any]:
    return {"type": "bar", "x": (np.arange(len(counts)) + 0.5) * width, "y": counts}


def _limit(tonnes: float | None) -> list[dict[str, Any]]:
    if tonnes is None:
        return []
    return [
        charts.rule(
            x=tonnes * GRAVITY, label=format_message(_("Limit, %g t"), tonnes), colour=charts.RED
        )
    ]
