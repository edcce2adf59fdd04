from datetime import timedelta

import pytest
from django.db.models import F

from bridges.models import Bridge
from core.jobs.queueing import cancel
from core.jobs.worker import run_next
from core.models import Job
from fatigue import jobs as assessments
from fatigue.cracks import jobs as cracks
from fatigue.cracks.models import CrackAnalysis
from fatigue.models import Assessment
from fatigue.reliability import jobs as reliability
from fatigue.reliability.models import Reliability
from tests.fatigue.cracks.support import describe, loaded, measure, next_inspection


def pass_days(days):
    for model in (Assessment, Reliability, CrackAnalysis):
        model.objects.update(as_of=F("as_of") - timedelta(days=days))


def renew(work):
    """The kinds of job that follow the daily renewal."""
    Job.objects.all().delete()
    assessments.periodic()
    work()
    return set(Job.objects.values_list("kind", flat=True)) - {"fatigue.assess"}


def test_a_renewal_queues_only_what_has_aged(bridge, work, django_assert_num_queries):
    detail = describe(loaded(bridge, below_knee="same"))
    work()
    pass_days(2)
    assert renew(work) == set()
    assessment = Assessment.objects.select_related("bridge").get(current_for=bridge)
    details = list(assessment.details.all())
    with django_assert_num_queries(3):
        reliability.queue_if_due(assessment, details)
        cracks.queue_if_due(assessment.bridge)
    pass_days(29)
    assert renew(work) == {reliability.RENEW, cracks.RENEW, cracks.PLAN}
    measure(detail, (20, 2.0))
    work()
    pass_days(2)
    assert renew(work) == {cracks.RENEW, cracks.PLAN}


@pytest.mark.parametrize(("cracked", "lasts"), [(True, 7), (False, 45)])
def test_the_filter_and_the_record_go_stale_together(bridge, work, cracked, lasts):
    detail = describe(loaded(bridge, below_knee="same"))
    if cracked:
        measure(detail, (20, 2.0))
    work()
    revision = Bridge.objects.get().revision
    for days, stale in ((lasts - 0.1, False), (0.2, True)):
        pass_days(days)
        assert CrackAnalysis.objects.get().stale == stale
        assert CrackAnalysis.objects.filter(CrackAnalysis.not_stale(revision)).exists() != stale


def test_a_deleted_details_demand_is_withdrawn(bridge, api, work):
    detail = describe(loaded(bridge, below_knee="same"))
    work()
    detail.delete()
    work()
    assert not next_inspection(api, bridge)["stale"]


def test_the_date_is_out_of_date_until_the_cracks_have_reached_the_plan(bridge, api, work):
    measure(describe(loaded(bridge, below_knee="same")), (20, 2.0))
    while not CrackAnalysis.objects.exists():
        assert run_next()
    cancel(Job.objects.get(kind=cracks.PLAN))
    work()
    assert next_inspection(api, bridge)["stale"]
    Assessment.objects.update(as_of=F("as_of") - timedelta(days=2))
    assert renew(work) == {cracks.PLAN}
    assert not next_inspection(api, bridge)["stale"]
