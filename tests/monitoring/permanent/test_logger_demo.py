from datetime import timedelta

import pytest
from django.utils import timezone

from monitoring.loggers import jobs
from monitoring.models import Logger, Peak
from spanlife.demo import loggers
from tests.helpers import factories


def test_the_demo_has_an_overload_a_late_logger_and_one_that_stays_up(work):
    factories.make_line(code="COAST")
    loggers.load()
    work()
    assert [each.state for each in Logger.objects.all()] == ["up", "late"]
    # 1100 microstrain at 210 GPa, less what 2 Hz misses of the crest.
    assert Peak.objects.latest("peak").peak == pytest.approx(231, rel=0.02)
    healthy = Logger.objects.first()
    healthy.recordings.filter(pk=healthy.recordings.latest("pk").pk).delete()
    healthy.segments.all().delete()
    Logger.objects.update(last_data=timezone.now() - timedelta(days=2))
    jobs.periodic()
    assert [each.state for each in Logger.objects.all()] == ["up", "late"]
