"""A page that read its rows before their job ended must still reload."""

from datetime import timedelta

import pytest
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from core.models import Job
from fatigue.models import GivenSpectrum
from tests.fatigue.conftest import _without_beta  # noqa: F401
from tests.helpers import wim_records
from tests.monitoring import loggers

pytestmark = pytest.mark.usefixtures("_without_beta")

POLLS = b'hx-trigger="every'


@pytest.fixture
def overtaken(site, work):
    """Opens a page, and runs every job just before the page first asks for one."""

    def get(url):
        waiting = [work]

        def end_jobs(execute, sql, *arguments):
            if waiting and 'FROM "core_job"' in sql:
                waiting.pop()()
            return execute(sql, *arguments)

        with connection.execute_wrapper(end_jobs):
            response = site.get(url)
        assert not waiting
        return response

    return get


def test_a_data_set(api, site, line, overtaken):
    made = wim_records.post(api, wim_records.LORRIES, line=line.pk).data
    url = f"/wim/{made['id']}/"
    assert POLLS in overtaken(url).content
    reloaded = site.get(url).content
    assert b"Use as traffic" in reloaded
    assert POLLS not in reloaded


@pytest.mark.parametrize("name", ["bridge", "bridge-monitoring", "bridge-inspections"])
def test_a_bridges_tab(api, site, detail, overtaken, name):
    loggers.gauge(detail)
    loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(100)}))
    url = reverse(name, args=[detail.bridge.pk])
    assert POLLS in overtaken(url).content
    assert POLLS not in site.get(url).content


def test_the_network_asks_for_its_jobs_first(detail, overtaken):
    # Category 71 lasts 2 million cycles of 71 MPa, so these use its life up in 20 years.
    bins = [{"range": 71, "cycles": 1e5, "mean": 0}]
    GivenSpectrum.objects.create(detail=detail, name="Assumed", bins=bins)
    assert dict(overtaken("/").context["classes"])["inspect_yearly"] == 1


def test_a_workers_fast_clock_reloads_nothing(site, bridge, work):
    work()
    assert Job.objects.update(finished=timezone.now() + timedelta(minutes=5))
    assert POLLS not in site.get(bridge.get_absolute_url()).content
