"""Compute a data set's histograms and overloads from its stored vehicles."""

from collections import Counter
from typing import Any

import numpy as np

from traffic.wim.models import GRAVITY, Contents, DataSet

_MOST_BINS = 60
_AXLE_BIN = 5.0  # kN
_ROUNDING = 0.01  # kN: a vehicle exactly at a limit is not over it


def of(data_set: DataSet, groups: list[dict[str, Any]]) -> dict[str, Any]:
    heaviest = max(group["heaviest"] for group in groups) + 1
    widths = (digit * 10.0**power for power in range(9) for digit in (1, 2, 5))
    width = next(each for each in widths if heaviest < each * _MOST_BINS)
    bins = int(heaviest // width) + 1
    gross_limit, axle_limit = ((tonnes or np.inf) * GRAVITY for tonnes in data_set.limits)
    tallies: dict[str, Counter[str]] = {group["label"]: Counter() for group in groups}
    histograms = {label: np.zeros(bins, int) for label in tallies}
    axle_counts: Counter[int] = Counter()
    axle_loads: Counter[int] = Counter()
    for label, vehicles in data_set.vehicles():
        over_gross = vehicles.weights > gross_limit + _ROUNDING
        over_axle = vehicles.heaviest_axles > axle_limit + _ROUNDING
        tallies[label].update(
            count=len(vehicles),
            over_gross=int(over_gross.sum()),
            over_axle=int(over_axle.sum()),
            overloaded=int((over_gross | over_axle).sum()),
        )
        histograms[label] += np.bincount((vehicles.weights // width).astype(int), minlength=bins)
        axle_counts.update(_occurrences(vehicles.counts))
        axle_loads.update(_occurrences((vehicles.loads // _AXLE_BIN).astype(int)))

    def row(label: str) -> dict[str, Any]:
        own, tally = [group for group in groups if group["label"] == label], tallies[label]
        return {
            "label": label,
            **tally,
            "mean_weight": sum(group["weight"] for group in own) / tally["count"],
            "heaviest": max(group["heaviest"] for group in own),
            "gross_weights": histograms[label].tolist(),
        }

    return {
        "classes": [row(label) for label in tallies],
        "overloaded": sum(tally["overloaded"] for tally in tallies.values()),
        "gross_bin": width,
        "axle_bin": _AXLE_BIN,
        "axle_loads": [axle_loads[index] for index in range(max(axle_loads) + 1)],
        "axle_counts": [{"axles": key, "count": axle_counts[key]} for key in sorted(axle_counts)],
    }


def renew(data_set: DataSet) -> None:
    """Compute the statistics again after the weight limits have changed."""
    if contents := Contents.objects.filter(data_set=data_set).first():
        contents.statistics = of(data_set, contents.groups)
        contents.save(update_fields=["statistics"])
        data_set.contents = contents


def _occurrences(values: Any) -> dict[int, int]:
    return {value: count for value, count in enumerate(np.bincount(values).tolist()) if count}
