"""Category 71 lasts 2 million cycles of 71 MPa, so 60 000 a year do a damage of 0.03."""

from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from fatigue.assessment.cases import DetailCase
from fatigue.assessment.detail_assessment import assess_detail
from tests.helpers.inspection_samples import find, repair
from tests.helpers.method_samples import NOW, loaded_detail

PLANNED, LATER = date(2021, 1, 1), datetime(2022, 1, 1, tzinfo=UTC)


@pytest.fixture
def clock(db, monkeypatch):
    now = [NOW]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return now


def assessed(detail):
    return assess_detail(DetailCase.of(detail))


def test_a_life_that_counts_on_a_plan_says_so(clock):
    detail = loaded_detail(71, 38_000)
    assert assessed(detail).warnings == []
    repair(detail, PLANNED)
    found = assessed(detail)
    assert found.remaining_life_years == pytest.approx(1 + 2e6 / 38_000)
    assert "planned for 2021-01-01" in str(found.warnings[0])


def test_a_plan_does_not_make_a_cracked_member_safe_by_its_date_passing(clock):
    detail = loaded_detail(71, 60_000)
    find(detail, date(2019, 6, 1))
    plan = repair(detail, PLANNED)
    clock[0] = LATER
    found = assessed(detail)
    assert (found.inspection_class, found.cracked) == ("inspect_yearly", True)
    assert found.damage == pytest.approx(52 * 0.03)
    assert "is not confirmed" in str(found.warnings[0])
    plan.notes = "Still waiting for the steel."
    plan.save()
    assert assessed(detail).cracked
    plan.planned = False
    plan.save()
    found = assessed(detail)
    assert (found.inspection_class, found.warnings) == ("safe", [])
    assert found.damage == pytest.approx(0.03)


@pytest.mark.parametrize(("factor", "last_year"), [(0.9, 0.03), (2, 0.03 * 2**3)])
def test_unconfirmed_work_counts_only_where_it_raises_the_stress(clock, factor, last_year):
    detail = loaded_detail(71, 60_000)
    repair(detail, PLANNED, "strengthening", stress_factor=factor)
    clock[0] = LATER
    assert assessed(detail).damage == pytest.approx(51 * 0.03 + last_year)


def test_work_entered_on_its_day_east_of_greenwich_is_done(clock):
    detail = loaded_detail(71, 60_000)
    clock[0] = datetime(2020, 12, 31, 22, tzinfo=UTC)
    repair(detail, PLANNED)
    clock[0] = LATER
    assert assessed(detail).damage == pytest.approx(0.03)
