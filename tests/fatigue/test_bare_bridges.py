"""Bridges without members get their first assessment in batches."""

import pytest

from bridges.inputs import ASSESS
from bridges.models import Bridge
from core.jobs.worker import run_next
from core.models import Job
from fatigue.assessment import bridge_assessment
from fatigue.models import Assessment
from tests.helpers.factories import make_bridge, make_detail

pytestmark = pytest.mark.django_db


@pytest.fixture
def imported():
    """Five bridges, whose jobs wait in the background as after a large import."""
    bridges = [make_bridge() for _ in range(5)]
    Job.objects.update(background=True)
    return bridges


def waiting():
    return [job.bridge for job in Job.objects.filter(kind=ASSESS, status="queued").order_by("pk")]


def test_one_job_gives_all_the_result_that_their_own_jobs_would(imported, api):
    run_next()
    assert set(Job.objects.filter(kind=ASSESS).values_list("status", flat=True)) == {"done"}
    own, *others = (Bridge.objects.get(pk=bridge.pk) for bridge in imported)
    for bridge in others:
        for name in ("inspection_class", "severity", "forecast_complete", "stale", "horizon_year"):
            assert getattr(bridge.assessment, name) == getattr(own.assessment, name)
        assert bridge.assessment.inputs["bridge"]["code"] == bridge.code
        assert bridge.next_inspection.due == own.next_inspection.due
        assert bridge.screening.band == own.screening.band


def test_a_bridge_with_a_detail_or_a_running_job_keeps_its_own_job(imported):
    make_detail(imported[1])
    Job.objects.update(background=True)
    Job.objects.create(kind="fatigue.recount", bridge=imported[2], exclusive=True, status="running")
    run_next()
    assert waiting() == imported[1:3]
    assert Assessment.objects.count() == 3


def test_a_bridge_that_changes_or_is_cancelled_meanwhile_is_left_out(imported, monkeypatch):
    summarise = bridge_assessment.summarise

    def interfere(case, details):
        if case.bridge == imported[4]:
            make_detail(imported[1])
            Job.objects.update(background=True)
            imported[2].jobs.update(status="cancelled")
        return summarise(case, details)

    monkeypatch.setattr(bridge_assessment, "summarise", interfere)
    run_next()
    assert waiting() == [imported[1]]
    assert {row.bridge for row in Assessment.objects.all()} == {imported[0], *imported[3:]}
