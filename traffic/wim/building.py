"""Fill a data set from a stream of records, in bounded memory."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache, partial
from itertools import chain
from typing import Any

import numpy as np
from django.db import transaction
from django.utils.translation import gettext as _

from core.errors import InputError
from core.notices import Notice, NoticeKind, gettext_noop
from core.numbers import percent, significant
from mechanics.arrays import Ints
from mechanics.fleet import Vehicles
from traffic.models.histories import MOST_TRACKS
from traffic.wim import statistics
from traffic.wim.models import GRAVITY, Batch, Contents, DataSet
from traffic.wim.records import Rejected, VehicleRecord, plausible_vehicles
from traffic.wim.rejections import Rejections

_MOST_CLASSES, _AXLES_AT_ONCE = 40, 200_000
_LONGEST_QUIET = 24 * 60  # minutes with no record; longer is a pause in the recording
# Our own threshold: a lane's silence is a pause if it is also this many times its usual one.
_UNUSUALLY_QUIET = 30
_MANY_REJECTED = 0.05
_FEW = {"road": 1000, "rail": 100}
_TRAIN_SIZES = (16, 48, 120)
_SHORTEST_TRAIN, _LIGHTEST_RAIL_AXLE = 8, 40.0

_LANE_PAUSES = NoticeKind(
    "wim.lane_pauses",
    gettext_noop(
        "Lane %(number)d has no records for %(days)s days on which others have. Its number a day "
        "leaves those days out."
    ),
    days=partial(significant, figures=2),
)
_LANE_LOST = NoticeKind(
    "wim.lane_lost",
    gettext_noop("All heavy vehicles of lane “%s” are left out, so its traffic is missing."),
)
_SYNTHETIC = NoticeKind("wim.synthetic", gettext_noop("The records are synthetic."))
_UNDER_A_WEEK = NoticeKind(
    "wim.under_a_week",
    gettext_noop("The records hold under a week of traffic, so they may not be typical."),
)
_FEW_RECORDS = NoticeKind(
    "wim.few_records", gettext_noop("The records are few, so they may not be typical.")
)
_REJECTED_SHARE = NoticeKind(
    "wim.many_rejected",
    gettext_noop("%s of the records are left out as implausible."),
    share=percent,
)
_TOO_HEAVY = NoticeKind(
    "wim.too_heavy",
    gettext_noop("Records left out as too heavy: %d. If real, the damage is too low."),
)
_LANES_NUMBERED = NoticeKind(
    "wim.lanes_numbered",
    gettext_noop("The lanes were numbered: %s. The stress models must number them alike."),
)
_SHORT_TRAINS = NoticeKind(
    "wim.short_trains",
    gettext_noop(
        "Each record runs alone, as a whole train, and these are very short. If they are wagons, "
        "add a column “Train”: the damage of long spans is too low without it."
    ),
)
_LIGHT_AXLES = NoticeKind(
    "wim.light_axles", gettext_noop("The axles are very light: are they in tonnes, not kN?")
)


@dataclass
class _Lane:
    """All that was recorded in one lane, whether it is kept or not."""

    records: int = 0
    rejected: int = 0
    minutes: set[int] = field(default_factory=set)

    def add(self, item: VehicleRecord | Rejected) -> None:
        self.records += 1
        self.rejected += isinstance(item, Rejected)
        if item.time is not None:
            self.minutes.add(int(item.time // 60))

    def pauses(self, minutes: Ints, recorded: Ints) -> float:
        """Return the days for which only other lanes were recorded, as when a station is moved.

        `recorded` is the minutes of recording up to each of the whole set's `minutes`.
        """
        own = np.unique(np.interp(np.fromiter(self.minutes, np.int64), minutes, recorded))
        if len(own) < _UNUSUALLY_QUIET:
            return 0.0
        longest = max(_LONGEST_QUIET, _UNUSUALLY_QUIET * float(np.median(np.diff(own))))
        silences = np.diff(own, prepend=0, append=recorded[-1])
        return float(silences[silences > longest].sum()) / (24 * 60)


class Builder:
    """Collect records into a data set.

    `saving` opens the transactions, and nothing is visible until `finish`.
    """

    def __init__(
        self,
        data_set: DataSet,
        saving: Callable[[], AbstractContextManager[Any]] = transaction.atomic,
    ) -> None:
        self._set, self._saving = data_set, saving
        self._waiting: dict[tuple[str, str], list[VehicleRecord]] = defaultdict(list)
        self._groups: dict[tuple[str, str], dict[str, Any]] = {}
        self._tally: Counter[str] = Counter()
        self._rejections = Rejections()
        self._minutes: set[int] = set()
        self._by_lane: dict[str, _Lane] = defaultdict(_Lane)
        self._digest = hashlib.sha256()
        with saving():
            data_set.batches.all().delete()

    def add(self, items: Iterable[VehicleRecord | Rejected]) -> None:
        lightest, held = self._set.lightest * GRAVITY * (1 + 1e-9), 0
        by_axles = cache(self._by_axles)
        for item in plausible_vehicles(items, self._set.mode):
            self._tally["records"] += 1
            if item.lane is not None:
                self._by_lane[item.lane].add(item)
            if isinstance(item, Rejected):
                self._tally.update(rejected=1, too_heavy=item.too_heavy)
                self._rejections.add(item)
                continue
            if item.time is not None:
                self._minutes.add(int(item.time // 60))
            if sum(item.loads) <= lightest:
                self._tally["light"] += 1
                continue
            self._waiting[item.lane, item.label or by_axles(len(item.loads))].append(item)
            held += len(item.loads)
            if held > _AXLES_AT_ONCE:
                held = 0
                self._flush()
        self._flush()

    def finish(
        self,
        notes: Iterable[Notice | str] = (),
        days: float | None = None,
        warnings: Iterable[Notice] = (),
    ) -> Contents:
        """Complete the data set.

        `days` replaces the recording time that the timestamps show, and 0 means that it is unknown.
        """
        self._check()
        minutes = np.sort(np.fromiter(self._minutes, np.int64))
        pauses: dict[str, float] = {}
        if days is None:
            steps = np.diff(minutes, prepend=minutes[:1])
            recorded = np.cumsum(np.where(steps <= _LONGEST_QUIET, steps, 0))
            days = float(recorded.max(initial=0)) / (24 * 60)
            for name in self._lane_numbers() if days else ():
                pauses[name] = self._by_lane[name].pauses(minutes, recorded)
        ends = [datetime.fromtimestamp(60 * int(m), UTC) for m in (*minutes[:1], *minutes[-1:])]
        contents = Contents(
            data_set=self._set,
            digest=self._digest.hexdigest(),
            **{name: self._tally[name] for name in ("records", "light", "rejected")},
            **dict(zip(("start", "end"), ends, strict=False)),
            days=days or None,
            groups=sorted(self._groups.values(), key=lambda group: _natural(group["label"])),
            lanes=self._lanes(days, pauses),
            rejections=[
                {"line": each.line, "reason": each.reason} for each in self._rejections.listed
            ],
            notes=[*notes, *self._rejections.by_cause()],
            warnings=[*self._warnings(days), *self._lane_warnings(pauses), *warnings],
        )
        contents.statistics = statistics.of(self._set, contents.groups)
        with self._saving():
            contents.save()
        return contents

    def _flush(self) -> None:
        lanes, labels = ({key[i] for key in (*self._groups, *self._waiting)} for i in (0, 1))
        if len(lanes) > MOST_TRACKS or len(labels) > _MOST_CLASSES:
            text = _(
                "A data set holds at most %(lanes)d lanes and %(classes)d classes. "
                "Leave out that column, or split the file."
            )
            raise InputError(text % {"lanes": MOST_TRACKS, "classes": _MOST_CLASSES})
        batches = [self._batch(*key, records) for key, records in self._waiting.items()]
        self._waiting.clear()
        with self._saving():
            Batch.objects.bulk_create(batches)

    def _batch(self, lane: str, label: str, records: list[VehicleRecord]) -> Batch:
        vehicles = Vehicles.spaced(
            np.array([len(each.loads) for each in records]),
            np.array([gap for each in records for gap in (0.0, *each.spacings)]),
            np.fromiter(chain.from_iterable(each.loads for each in records), float),
        )
        if (lane, label) not in self._groups:
            usual = vehicles[int(np.argsort(vehicles.lengths)[len(vehicles) // 2])]
            self._groups[lane, label] = {
                **{"lane": lane, "label": label, "speeds": Counter()},
                **{"count": 0, "axles": 0, "weight": 0.0, "heaviest": 0.0},
                **{"positions": usual.positions.round(3).tolist(), "loads": usual.loads.tolist()},
            }
        group, stored = self._groups[lane, label], vehicles.to_bytes()
        group["count"] += len(vehicles)
        group["axles"] += len(vehicles.loads)
        group["weight"] += float(vehicles.loads.sum())
        group["heaviest"] = max(group["heaviest"], float(vehicles.weights.max()))
        group["speeds"].update(round(each.speed) for each in records if each.speed)
        self._digest.update(repr((lane, label)).encode() + stored)
        return Batch(data_set=self._set, lane=lane, label=label, vehicles=stored)

    def _by_axles(self, axles: int) -> str:
        if self._set.mode == "road":
            return _("%d axles") % axles
        size = next((size for size in _TRAIN_SIZES if axles <= size), None)
        return _("Up to %d axles") % size if size else _("Over %d axles") % _TRAIN_SIZES[-1]

    def _check(self) -> None:
        tally = self._tally
        if 2 * tally["rejected"] > tally["records"]:
            text = _(
                "%(rejected)d of the %(records)d records cannot be used. Check the units and the "
                "columns."
            )
            raise InputError("\n".join([text % tally, *self._rejections.by_cause()]))
        if not self._groups:
            text = _("No vehicle weighs more than %g t. Check the unit of the loads.")
            raise InputError(text % self._set.lightest)

    def _lanes(self, days: float, pauses: dict[str, float]) -> list[dict[str, Any]]:
        """Summarise the traffic of each lane.

        Rejected vehicles crossed too, and are taken to be like the others of their lane.
        """
        counts: Counter[str] = Counter()
        for (lane, _label), group in self._groups.items():
            counts[lane] += group["count"]
        own = {name: self._by_lane[name] for name in counts}
        elsewhere = self._tally["rejected"] - sum(lane.rejected for lane in own.values())
        share = 1 - elsewhere / self._tally["records"]
        crossed = {n: counts[n] / share / (1 - e.rejected / e.records) for n, e in own.items()}
        return [
            {
                "number": number,
                "name": name,
                "count": counts[name],
                "per_day": crossed[name] / (days - pauses.get(name, 0.0)) if days else None,
            }
            for name, number in self._lane_numbers().items()
        ]

    def _lane_numbers(self) -> dict[str, int]:
        """Number the lanes.

        Records with no lane come last, so that they cannot move the others to another lane.
        """
        lanes = {lane for lane, _label in self._groups}
        named = sorted(lanes - {""}, key=_natural)
        own = set(named) <= {str(number) for number in range(1, MOST_TRACKS + 1)}
        numbers = {name: int(name) if own else place for place, name in enumerate(named, 1)}
        if "" in lanes:
            free = set(range(1, MOST_TRACKS + 1)) - set(numbers.values())
            after = max(numbers.values(), default=0) + 1
            numbers[""] = after if after in free else max(free)
        return numbers

    def _lane_warnings(self, pauses: dict[str, float]) -> Iterator[Notice]:
        numbers = self._lane_numbers()
        for name, days in pauses.items():
            if days:
                yield _LANE_PAUSES(number=numbers[name], days=days)
        lost = [n for n, lane in self._by_lane.items() if n and lane.rejected and n not in numbers]
        for name in lost[:MOST_TRACKS]:
            yield (_LANE_LOST(lane=name))

    def _warnings(self, days: float) -> Iterator[Notice]:
        share = self._tally["rejected"] / self._tally["records"]
        count, axles, weight = (
            sum(group[name] for group in self._groups.values())
            for name in ("count", "axles", "weight")
        )
        if self._set.synthetic:
            yield _SYNTHETIC()
        if 0 < days < 6.9:
            yield _UNDER_A_WEEK()
        elif not days and count < _FEW[self._set.mode]:
            yield _FEW_RECORDS()
        if share > _MANY_REJECTED:
            yield _REJECTED_SHARE(share=share)
        if heavy := self._tally["too_heavy"]:
            yield _TOO_HEAVY(count=heavy)
        numbers = self._lane_numbers()
        if len(numbers) > 1 and any(name != str(number) for name, number in numbers.items()):
            yield _LANES_NUMBERED(
                lanes=[f"“{name}” → {number}" for name, number in numbers.items()]
            )
        if self._set.mode == "rail" and axles / count <= _SHORTEST_TRAIN:
            yield _SHORT_TRAINS()
        if self._set.mode == "rail" and weight / axles < _LIGHTEST_RAIL_AXLE:
            yield _LIGHT_AXLES()


def _natural(name: str) -> list[Any]:
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]+)", name))]
