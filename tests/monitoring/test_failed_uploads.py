"""An upload that was accepted and then failed is a warning on the verdict."""

from datetime import timedelta

import pytest
from django.utils import timezone

from core.jobs import worker
from core.models import Job
from fatigue.alerts import logger_checks
from fatigue.common.classes import RESERVED
from fatigue.models import GivenSpectrum
from monitoring.models import Logger, Recording
from monitoring.readers import open_files
from tests.fatigue.reports.support import words
from tests.monitoring import loggers

NAME = "heavy<train>.csv"
BROKEN = (
    b"time,G\n2024-03-15T00:00:00,1\n2024-03-15T00:00:10,2\nnot a time,3\n2024-03-15T00:00:30,4\n"
)
WARNING = "1 uploaded file could not be counted"


@pytest.fixture
def report(api, detail, work):
    """The report of a bridge that a yearly spectrum makes Routine."""
    bins = [{"range": 35.0, "cycles": 1e4, "mean": 0.0}]
    GivenSpectrum.objects.create(detail=detail, name="Assumed", bins=bins)
    loggers.gauge(detail)
    work()

    def fetch():
        work(may_fail=True)
        found = api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/").json()
        assert not found["stale"]
        assert bool(found["failed_uploads"]) == bool(found["upload_warning"])
        return found

    return fetch


@pytest.fixture
def failed(api, bridge, report):
    posted = loggers.post(api, bridge, BROKEN, NAME)
    assert report()["failed_uploads"] == 1
    return f"/api/v1/recordings/{posted['id']}/"


def test_an_open_alert_on_monitoring_withholds_green_too(site, bridge, report):
    assert report()["inspection_class"] == "safe"
    late = {"first_seen": timezone.now() - timedelta(days=1), "period_minutes": 10}
    Logger.objects.create(bridge=bridge, name="North", **late)
    for paused, tone in ((False, RESERVED), (True, "safe")):
        Logger.objects.update(paused=paused)
        logger_checks.check()
        assert f"verdict {tone}" in site.get(bridge.get_absolute_url()).text
        listed = site.get("/").text
        assert f'<tr class="{tone}">' in listed
        assert ("Monitoring alert" in listed) is not paused


def test_the_warning_stands_beside_the_verdict_everywhere(api, site, bridge, report, failed):
    found = report()
    assert found["inspection_class"] == "safe"
    assert "“not a time” is not a valid time" in found["upload_warning"]
    address = f"/api/v1/bridges/{bridge.pk}/"
    assert api.get(address).data["failed_uploads"] == 1
    page = site.get(bridge.get_absolute_url()).text
    assert WARNING in page
    assert "heavy&lt;train&gt;.csv" in page
    assert f"verdict {RESERVED}" in page
    assert "Failed upload" in site.get("/").text
    document = words(api.get(f"{address}report.pdf").getvalue())
    exports = [api.get(f"/api/v1/bridges/results.{end}").getvalue() for end in ("csv", "json")]
    for text in (found["upload_warning"], document, *map(bytes.decode, exports)):
        assert WARNING in text
        assert NAME in text


@pytest.mark.parametrize("cause", ["crashed", "cancelled", "lost"])
def test_a_job_that_ends_without_counting_is_a_warning_too(api, bridge, report, monkeypatch, cause):
    job = loggers.post(api, bridge, loggers.csv({"G": loggers.stress(50)}))["job"]
    if cause == "crashed":
        monkeypatch.setattr("monitoring.counting.stored_files.open_files", lambda *given: 1 / 0)
    elif cause == "cancelled":
        api.post(f"/api/v1/jobs/{job}/cancel/")
    else:
        Job.objects.filter(pk=job).update(status="running", attempts=3, heartbeat=timezone.now())
        worker.recover_lost(after=timedelta(0))
    assert WARNING in report()["upload_warning"]
    monkeypatch.setattr("monitoring.counting.stored_files.open_files", open_files)
    api.patch(f"/api/v1/recordings/{Recording.objects.get().pk}/", {})
    assert report()["failed_uploads"] == 0


def test_dismissing_needs_a_reason_which_the_history_keeps(api, bridge, report, failed):
    assert api.post(f"{failed}dismiss/", {"reason": " "}).status_code == 400
    answer = api.post(f"{failed}dismiss/", {"reason": "A test of the logger."}).data
    assert (answer["status"], answer["dismissal_reason"]) == ("withdrawn", "A test of the logger.")
    assert report()["failed_uploads"] == 0
    change = api.get(f"/api/v1/bridges/{bridge.pk}/history/").json()["results"][0]
    assert change["user"] == Recording.objects.get().uploaded_by.username
    assert {"field": "dismissal_reason", "old": "", "new": "A test of the logger."} in change[
        "changes"
    ]
    assert api.post(f"{failed}restore/").data["dismissal_reason"] == ""
    assert report()["failed_uploads"] == 1


def test_a_counted_recording_cannot_be_dismissed(api, bridge, report):
    posted = loggers.post(api, bridge, loggers.csv({"G": loggers.stress(50)}))
    report()
    answer = api.post(f"/api/v1/recordings/{posted['id']}/dismiss/", {"reason": "Too heavy."})
    assert (answer.status_code, Recording.objects.get().withdrawn) == (400, False)


def test_deleting_the_file_renews_the_verdict(api, report, failed):
    assert api.delete(failed).status_code == 204
    assert report()["failed_uploads"] == 0


def test_dropping_the_file_again_does_not_mend_it(site, bridge, report, failed):
    site.post(f"/bridges/{bridge.pk}/upload/", {"files": loggers.named(BROKEN)})
    assert Recording.objects.get().state == "draft"
    bridge.save()
    assert report()["failed_uploads"] == 1


def test_the_page_dismisses_the_chosen_files(api, site, bridge, report, failed):
    other = loggers.post(api, bridge, BROKEN + b"\n\n", "second.csv")["id"]
    assert report()["failed_uploads"] == 2
    form = f"/bridges/{bridge.pk}/failed-uploads/dismiss/"
    assert form in site.get(bridge.get_absolute_url()).text
    assert "second.csv" in site.get(form).text
    assert site.post(form, {"recordings": [other]}).context["form"].errors.keys() == {"reason"}
    site.post(form, {"recordings": [other], "reason": "It is a copy."})
    assert "It is a copy." in site.get(f"/recordings/{other}/").text
    assert "second.csv" not in report()["upload_warning"]
    assert report()["failed_uploads"] == 1
