"""`/metrics`, read with the Prometheus client's own parser."""

import os
import runpy
import subprocess
import sys
from datetime import timedelta

import pytest
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from core.errors import InputError
from core.models import Job, Token
from tests.helpers.factories import make_bridge, make_detail, make_user
from tests.helpers.support import ROOT

pytestmark = pytest.mark.django_db

SECRET = "a-long-secret-for-the-scraper"
COUNT = "spanlife_request_duration_seconds_count"


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


@pytest.fixture
def scrape(client, settings):
    """Gives each sample by its name and the values of its labels, in the order of their names."""
    settings.SPANLIFE_METRICS_TOKEN = SECRET

    def samples():
        text = client.get("/metrics", headers={**bearer(SECRET), "Host": "web"}).text
        return {
            (sample.name, *(value for _, value in sorted(sample.labels.items()))): sample.value
            for family in text_string_to_metric_families(text)
            for sample in family.samples
        }

    return samples


def test_only_the_metrics_token_or_a_token_of_all_lines_opens_it(site, settings, line):
    def status(secret):
        return site.get("/metrics", headers=bearer(secret)).status_code

    assert site.get("/metrics").status_code == 401
    assert [status(""), status(SECRET)] == [401, 401]
    settings.SPANLIFE_METRICS_TOKEN = SECRET
    assert [status(""), status(SECRET[:-1]), status("é"), status(SECRET)] == [401, 401, 401, 200]
    assert site.get("/api/v1/jobs/", headers=bearer(SECRET)).status_code == 401
    assert status(Token.issue(make_user("admin", [line]), "limited")[1]) == 403
    token, secret = Token.issue(make_user("viewer"), "scraper")
    assert status(secret) == 200
    token.revoke()
    assert status(secret) == 401


def test_a_short_metrics_token_stops_the_start(monkeypatch):
    monkeypatch.setenv("SPANLIFE_METRICS_TOKEN", "short")
    with pytest.raises(InputError, match="SPANLIFE_METRICS_TOKEN"):
        runpy.run_path(str(ROOT / "spanlife/settings.py"))


def test_jobs_are_counted_for_each_queue(scrape):
    now = timezone.now()
    jobs = [
        ("queued", 2),
        ("queued", 1),
        ("running", 9),
        ("failed", 5),
        ("failed", 30),
        ("done", 9),
    ]
    for status, hours in jobs:
        job = Job.objects.create(kind="fatigue.assess", queue="long", status=status)
        then = now - timedelta(hours=hours)
        Job.objects.filter(pk=job.pk).update(created=then, finished=then)
    found = scrape()
    names = ["spanlife_queue_length", "spanlife_jobs_running", "spanlife_jobs_failed"]
    assert [found[name, "long"] for name in names] == [2, 1, 1]
    assert found["spanlife_queue_age_seconds", "long"] // 3600 == 2
    assert [found[name, "short"] for name in [*names, "spanlife_queue_age_seconds"]] == [0] * 4


def test_a_bridge_is_stale_until_it_is_assessed_and_after_a_change(scrape, detail, work):
    make_detail(make_bridge())
    assert (scrape()["spanlife_bridges",], scrape()["spanlife_bridges_stale",]) == (2, 2)
    work()
    assert scrape()["spanlife_bridges_stale",] == 0
    detail.curve = "en1993:80"
    detail.save()
    assert scrape()["spanlife_bridges_stale",] == 1


def test_requests_are_timed_by_route_and_never_by_address(scrape, site):
    before = scrape()
    for number in range(3):
        site.get(f"/jobs/{number + 1000}/")
        site.generic(f"ODD{number}", f"/nowhere-{number}/")
    grown = {key: value - before.get(key, 0) for key, value in scrape().items() if key[0] == COUNT}
    assert {key[1:]: value for key, value in grown.items() if value} == {
        ("GET", "job", "4xx"): 3,
        ("other", "other", "4xx"): 3,
    }


def test_processes_that_share_a_folder_are_added_up(scrape, tmp_path, monkeypatch):
    monkeypatch.setenv("PROMETHEUS_MULTIPROC_DIR", str(tmp_path))
    one_request = (
        "from types import SimpleNamespace as Request; from spanlife.request_times import record;"
        "record(Request(resolver_match=None, method='GET'), 200, 0.5)"
    )
    for _ in range(2):
        subprocess.run([sys.executable, "-c", one_request], cwd=ROOT, env=os.environ, check=True)
    assert scrape()[COUNT, "GET", "other", "2xx"] == 2
