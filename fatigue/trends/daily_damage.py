"""The damage of each recorded day of a detail, beside the damage that its assessment assumes.

A job reads the cycles of a day once and stores their damage, so a page reads no file.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import Count, F, Q, QuerySet, Sum
from django.db.models.functions import Floor
from django.forms.models import model_to_dict
from django.utils.translation import gettext as _

from bridges.models import Detail
from core.digests import digest
from core.errors import InputError
from core.jobs import renewal
from core.jobs.run import Run
from core.models import Job
from fatigue.assessment.cases import DetailCase
from fatigue.common.stored_life import StoredLife
from fatigue.methods.models import MethodSettings
from fatigue.models import DetailAssessment
from fatigue.trends.events import DaySpan, Subject
from fatigue.trends.models import DayDamage
from mechanics.arrays import Floats
from mechanics.cycles import Cycles
from mechanics.resistance import Resistance
from monitoring.counting import cycle_files
from monitoring.models import Piece

SUM_DAYS = "trends.sum_days"
_DAY = 86400.0
_DAYS_A_YEAR = 365.25
_EPOCH = date(1970, 1, 1)
_DAYS_SAVED_TOGETHER = 30


@dataclass
class DamageTrend:
    """`days` has the `day`, its recorded `seconds`, and its `damage` or None if that is unknown."""

    detail: Detail
    assumed_per_day: float | None = None
    days: list[dict[str, Any]] = field(default_factory=list)
    # Whether some days are still to be computed, and the job that does it.
    pending: bool = False
    job: Job | None = None

    @property
    def measured_per_day(self) -> float | None:
        """The damage for each 24 hours of continuous recording. None while days are pending."""
        timed = [d for d in self.days if d["damage"] is not None and not d["triggered"]]
        seconds = sum(day["seconds"] for day in timed)
        if self.pending or not seconds:
            return None
        return float(sum(day["damage"] for day in timed) / seconds * _DAY)

    @property
    def ratio(self) -> float | None:
        measured, assumed = self.measured_per_day, self.assumed_per_day
        return measured / assumed if measured is not None and assumed else None


def trend(detail: Detail, span: DaySpan) -> DamageTrend:
    """Read the stored days, and queue the job if any is missing or out of date."""
    life = _life(detail)
    if life is None:
        return DamageTrend(detail)
    found = DamageTrend(detail, _assumed_per_day(life))
    stored = DayDamage.objects.filter(detail=detail, day__range=(span.first, span.last))
    known = dict(stored.values_list("digest", "damage"))
    for day in _recorded_days(detail, life, _pieces(detail, span)):
        key = day.pop("digest")
        found.pending |= key not in known
        found.days.append(day | {"damage": known.get(key)})
    if found.pending:
        bridge = detail.bridge
        queued = renewal.renew(SUM_DAYS, bridge=bridge, background=False, detail=detail.pk)
        found.job = queued or renewal.latest_job(SUM_DAYS, bridge=bridge.pk, detail=detail.pk)
    return found


def bring_up_to_date(detail: Detail, run: Run) -> None:
    life = _life(detail)
    if life is None:
        return
    stored = DayDamage.objects.filter(detail=detail)
    known = set(stored.values_list("digest", flat=True))
    days = [d for d in _recorded_days(detail, life, _pieces(detail)) if d["digest"] not in known]
    resistances = _resistances(detail) if days else []
    for first in range(0, len(days), _DAYS_SAVED_TOGETHER):
        rows = []
        for day in days[first : first + _DAYS_SAVED_TOGETHER]:
            damage = _damage(_pieces(detail, DaySpan(day["day"], day["day"])), resistances)
            rows.append(
                DayDamage(detail=detail, day=day["day"], digest=day["digest"], damage=damage)
            )
            run.progress((first + len(rows)) / len(days))
        with run.saving():
            stored.filter(day__in=[row.day for row in rows]).delete()
            DayDamage.objects.bulk_create(rows, ignore_conflicts=True)


def _life(detail: Detail) -> StoredLife | None:
    results = DetailAssessment.objects.filter(detail=detail, assessment__current_for=detail.bridge)
    result = results.defer("inputs").first()
    return result.life if result else None


def _assumed_per_day(life: StoredLife) -> float | None:
    """Give the rate at which the forecast begins, or None if there is no forecast."""
    step = life.past_steps
    if not 0 < step < len(life.damage) or life.forecast_ends <= life.now:
        return None
    before = 0.0 if life.edges[step] in life.replaced else life.damage[step - 1]
    return (life.damage[step] - before) / (life.edges[step + 1] - life.edges[step]) / _DAYS_A_YEAR


def _pieces(detail: Detail, span: DaySpan | None = None) -> QuerySet[Piece]:
    pieces = Piece.objects.filter(detail=detail, dated=True, recording__withdrawn=False)
    if span is None:
        return pieces
    first, last = ((day - _EPOCH).days * _DAY for day in (span.first, span.last))
    return pieces.filter(start__gte=first, start__lt=last + _DAY)


def _recorded_days(
    detail: Detail, life: StoredLife, pieces: QuerySet[Piece]
) -> list[dict[str, Any]]:
    """A piece never changes and its id is never used again, so ids tell whether a day changed."""
    method = model_to_dict(MethodSettings.of(detail))
    rules = digest(detail.resistance, method, life.curve, life.load_factor, life.strength_factor)
    by_day = pieces.values_list(Floor(F("start") / _DAY)).annotate(
        Count("pk"), Sum("pk"), Sum("seconds"), triggered=Count("pk", filter=Q(passages__gt=0))
    )
    return [
        {
            "day": _EPOCH + timedelta(days=int(number)),
            "seconds": seconds,
            "triggered": triggered > 0,
            "digest": digest(rules, count, int(ids), int(number)),
        }
        for number, count, ids, seconds, triggered in sorted(by_day)
    ]


def _resistances(detail: Detail) -> list[Resistance]:
    """Give the resistance of each term of the governing method that the gauges feed."""
    try:
        terms = DetailCase.of(detail).terms
    except ValueError as error:
        raise InputError(_("The detail cannot be assessed: %s") % error) from None
    return [term.resistance for term in terms if term.ledger is terms[0].ledger]


def _damage(pieces: QuerySet[Piece], resistances: list[Resistance]) -> float | None:
    """Chain the day's pieces, and count what stays open at midnight as half cycles."""
    from mechanics.rainflow import Counter  # keeps the compiler out of the web server

    ordered = list(pieces.annotate(file=F("recording__cycle_file")).order_by("start", "pk"))
    by_file = defaultdict(list)
    for piece in ordered:
        by_file[piece.file].append(piece)
    loaded: dict[Piece, tuple[Cycles, Floats]] = {}
    try:
        for name, own in by_file.items():
            loaded |= dict(zip(own, cycle_files.read(name, own), strict=True))
    except cycle_files.LostError:
        return None
    counter = Counter()
    counter.feed(np.concatenate([np.empty(0), *(loaded[piece][1] for piece in ordered)]))
    cycles = Cycles.join([*(closed for closed, _residue in loaded.values()), counter.finish()])
    try:
        return sum(resistance.damage(cycles) for resistance in resistances)
    except ValueError as error:
        raise InputError(_("The detail cannot be assessed: %s") % error) from None


def details_of(subject: Subject) -> list[Detail]:
    """A sensor has no S-N curve, so its damage is that of the details which it feeds."""
    if isinstance(subject, Detail):
        return [subject]
    return list(Detail.objects.filter(gauges__sensor=subject).select_related("member__bridge"))
