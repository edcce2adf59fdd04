"""Enter an example detail as a user would, and assess it as the assessment job does."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any
from uuid import uuid4

from django.db import models, transaction

from bridges.models import Bridge, Detail, Member
from core import notices
from fatigue.assessment.cases import DetailCase
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.computed.models import StressModel, TrainSpectrum
from fatigue.methods.models import HotSpot, MethodSettings
from fatigue.models import DetailAssessment, GivenSpectrum
from traffic.models import Period, TrafficHistory

# Every example is assessed on the first day of this year, so no result depends on today's date.
YEAR = 2027
_HORIZON_YEARS = 200

Fields = Mapping[str, Any]


@dataclass(frozen=True)
class Example:
    """A detail that was opened on the first day of a year. Each mapping holds one row's fields."""

    curve: str
    opened: int
    spectra: Sequence[Fields] = ()
    options: Fields = field(default_factory=dict)
    method: Fields | None = None
    hot_spot: Fields | None = None
    model: Fields | None = None
    train_spectrum: Fields | None = None
    traffic: Sequence[Fields] = ()

    @contextmanager
    def entered(self) -> Iterator[DetailCase]:
        """Store the example in a transaction that is always rolled back."""
        with transaction.atomic():
            detail = self._store()
            yield DetailCase.of(detail, datetime(YEAR, 1, 1, tzinfo=UTC), _HORIZON_YEARS)
            transaction.set_rollback(True)

    def assess(self) -> DetailAssessment:
        """Return the result. Raises ValueError if the detail cannot be assessed."""
        with self.entered() as case:
            result = assess_detail(case)
        if result.failed or result.damage is None:
            raise ValueError(notices.sentences(result.warnings) or "the detail has no data")
        return result

    def figure(self, name: str) -> float:
        """Return one field of the result, such as `damage` or `life_used`."""
        value = getattr(self.assess(), name)
        if value is None:
            raise ValueError(f"the assessment has no {name}")
        return float(value)

    def _store(self) -> Detail:
        name = "Reference case"
        bridge = Bridge.objects.create(code=uuid4().hex, name=name, opened=date(self.opened, 1, 1))
        member = Member.objects.create(bridge=bridge, name=name)
        detail = Detail.objects.create(member=member, name=name, curve=self.curve, **self.options)
        rows: list[models.Model] = [
            GivenSpectrum(detail=detail, name=name, **spectrum) for spectrum in self.spectra
        ]
        for table, fields in (
            (HotSpot, self.hot_spot),
            (MethodSettings, self.method),
            (StressModel, self.model),
            (TrainSpectrum, self.train_spectrum),
        ):
            if fields is not None:
                rows.append(table(detail=detail, **fields))
        if self.traffic:
            history = TrafficHistory.objects.create(bridge=bridge)
            rows += [Period(traffic_history=history, **period) for period in self.traffic]
        for row in rows:
            row.save()
        return detail


def during(first: int | None, last: int | None) -> Fields:
    """Return the dates of a period of whole years. None leaves that end open."""
    return {"start": first and date(first, 1, 1), "end": last and date(last, 12, 31)}


def yearly(
    stress_range: float, cycles: float, first: int | None = None, last: int | None = None
) -> Fields:
    """Return a yearly spectrum of one range in MPa, from the `first` to the `last` year."""
    return {"bins": [{"range": stress_range, "cycles": cycles, "mean": 0}], **during(first, last)}


def endurance(curve: str, stress_range: float, **rows: Any) -> float:
    """Return the cycles to failure at one range, from the damage of a year of such cycles."""
    return 1e4 / Example(curve, YEAR - 1, [yearly(stress_range, 1e4)], **rows).figure("damage")
