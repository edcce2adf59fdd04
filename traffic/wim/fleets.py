"""Turn a data set into a traffic mix, with one train for each class of its vehicles."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.models import Bridge, Line
from core import digests
from core.version import VERSION
from mechanics import fleet, histogram
from mechanics.cycles import Cycles
from mechanics.passages import Stresses
from mechanics.traffic import LoadSource, Mix, Role, Train, Vehicle
from traffic.wim.models import DataSet, KeptSpectrum

_KEPT_UNUSED, _NOTED_EVERY = timedelta(days=90), timedelta(days=20)
# A dynamic factor rises with speed, so a class runs as fast as all but a tenth of its vehicles.
_SPEED_QUANTILE = 0.9
_AXLES_OF_A_WAGON = 4


@dataclass(frozen=True, eq=False)
class _StoredFleet:
    """The vehicles of the batches `chosen`. Each spectrum is counted once, and kept."""

    data_set: DataSet
    chosen: dict[str, str]
    digest: str
    heaviest: float
    _known: dict[str, Cycles] = field(default_factory=dict)

    def cycles(self, lines: Stresses, component: str) -> Cycles:
        key = digests.digest(self.digest, lines.digest, component, VERSION)
        if key not in self._known:
            self._known[key] = self._kept(key, lines, component)
        return self._known[key]

    def _kept(self, key: str, lines: Stresses, component: str) -> Cycles:
        today, rows = timezone.now().date(), KeptSpectrum.objects
        if kept := rows.filter(data_set=self.data_set, key=key).first():
            if kept.used < today - _NOTED_EVERY:
                rows.filter(pk=kept.pk).update(used=today)
            return histogram.from_bytes(kept.cycles)
        batches = (vehicles for _label, vehicles in self.data_set.vehicles(**self.chosen))
        cycles = fleet.spectrum(batches, lines, component)
        stored = histogram.to_bytes(cycles)
        new = KeptSpectrum(data_set=self.data_set, key=key, cycles=stored, used=today)
        rows.bulk_create([new], ignore_conflicts=True)
        return cycles


def forget_unused() -> None:
    KeptSpectrum.objects.filter(used__lt=timezone.now().date() - _KEPT_UNUSED).delete()


def serving(owner: Line | Bridge | None) -> dict[str, Mix]:
    return _mixes(DataSet.serving(owner))


def named(key: str) -> dict[str, Mix]:
    return _mixes(DataSet.named(key))


def _mixes(data_sets: QuerySet[DataSet]) -> dict[str, Mix]:
    """Return by key a mix for each ready data set and, if it has several lanes, for each lane."""
    ready = data_sets.filter(contents__isnull=False).select_related("contents")
    found = []
    for data_set in ready.defer("contents__rejections", "contents__statistics"):
        lanes = data_set.contents.lanes
        found.append(_mix(data_set, data_set.key, data_set.name, {}))
        for lane in lanes if len(lanes) > 1 else ():
            name = _("%(set)s, lane %(number)d") % {"set": data_set.name, **lane}
            found.append(_mix(data_set, lane_key(data_set, lane), name, {"lane": lane["name"]}))
    return {mix.key: mix for mix in found}


def lane_key(data_set: DataSet, lane: dict[str, Any]) -> str:
    return f"{data_set.key}:{lane['number']}" if len(data_set.contents.lanes) > 1 else data_set.key


def _mix(data_set: DataSet, key: str, name: str, chosen: dict[str, str]) -> Mix:
    contents = data_set.contents
    groups = [group for group in contents.groups if chosen.get("lane") in (None, group["lane"])]
    total = sum(group["count"] for group in groups)
    warnings = tuple(each.about(data_set.name) for each in contents.warnings)
    shares = []
    for number, label in enumerate(dict.fromkeys(group["label"] for group in groups), 1):
        own = [group for group in groups if group["label"] == label]
        batches, heaviest = {**chosen, "label": label}, max(group["heaviest"] for group in own)
        train = Train(
            f"{key}/{number}",
            f"{label} ({data_set.name})",
            _usual_parts(own, label, "lorry" if data_set.mode == "road" else "wagon"),
            _speed(own),
            "road" if data_set.mode == "road" else "rail",
            LoadSource(data_set.name, "", warnings),
            fleet=_StoredFleet(
                data_set, batches, digests.digest(contents.digest, batches), heaviest
            ),
        )
        shares.append((train, sum(group["count"] for group in own) / total))
    return Mix(key, name, tuple(shares))


def _usual_parts(
    groups: list[dict[str, Any]], label: str, role: Role
) -> tuple[tuple[Vehicle, int], ...]:
    """Build a vehicle of the class's usual length and mean weight.

    A train is divided into wagons.
    """
    usual = max(groups, key=lambda group: group["count"])
    mean = sum(group["weight"] for group in groups) / sum(group["count"] for group in groups)
    loads = (np.array(usual["loads"]) * mean / sum(usual["loads"])).tolist()
    gaps = [*np.diff(usual["positions"]).tolist(), 0.0]
    size = len(loads) if role == "lorry" else _AXLES_OF_A_WAGON
    cut = ((loads[at : at + size], gaps[at : at + size]) for at in range(0, len(loads), size))
    return tuple(
        (Vehicle("", label, role, tuple(own), tuple(after[:-1]), rear=after[-1]), 1)
        for own, after in cut
    )


def _speed(groups: list[dict[str, Any]]) -> float | None:
    counts: Counter[int] = Counter()
    for group in groups:
        counts.update({int(speed): count for speed, count in group["speeds"].items()})
    if not counts:
        return None
    speeds = sorted(counts)
    running = np.cumsum([counts[speed] for speed in speeds])
    return float(speeds[np.searchsorted(running, _SPEED_QUANTILE * running[-1])])
