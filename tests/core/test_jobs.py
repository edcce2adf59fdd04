import errno
import sys
from datetime import timedelta
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec

import pytest
from django.utils import timezone

from core.errors import InputError
from core.jobs import kinds, queueing, worker
from core.jobs.housekeeping import tidy
from core.jobs.queueing import enqueue
from core.models import Job
from tests.helpers.factories import make_bridge


@pytest.fixture
def define(db, monkeypatch):
    """Makes `function` the job "bridges.NAME"."""
    module = module_from_spec(ModuleSpec("bridges.jobs", None))
    monkeypatch.setitem(sys.modules, "bridges.jobs", module)

    def add(function, name="trial", **options):
        setattr(module, name, kinds.job("Trial", **options)(function))
        return f"bridges.{name}"

    return add


def state(job):
    job.refresh_from_db()
    return job.status


def test_a_job_gets_its_arguments_and_keeps_its_result(define, work):
    job = enqueue(define(lambda run, n: {"twice": 2 * n}), n=21)
    work()
    assert (state(job), job.progress, job.result) == ("done", 1, {"twice": 42})


def test_a_waiting_twin_is_not_queued_again(define):
    kind = define(lambda run, n: None)
    assert enqueue(kind, n=1) == enqueue(kind, n=1) != enqueue(kind, n=2)


def test_a_second_wake_up_runs_nothing_twice(define):
    runs = []
    enqueue(define(runs.append))
    worker.work_for_a_while("short")
    worker.work_for_a_while("short")
    assert len(runs) == 1


def test_bad_input_is_told_to_the_user_and_a_bug_is_not(define, work):
    def refuse(run):
        raise InputError("line 7: not a number")

    def crash(run):
        raise KeyError("a secret")

    refused, crashed = enqueue(define(refuse)), enqueue(define(crash, "crash"))
    work(may_fail=True)
    assert (state(refused), refused.error) == ("failed", "line 7: not a number")
    assert state(crashed) == "failed"
    assert "secret" not in crashed.error


@pytest.mark.parametrize("takeover", ["cancelled", "reclaimed"])
def test_a_run_that_lost_its_job_stores_nothing(define, takeover):
    stored = []

    def slow(run):
        if takeover == "cancelled":
            queueing.cancel(Job.objects.get())
        else:
            Job.objects.update(attempts=2)
        with run.saving():
            stored.append(True)

    job = enqueue(define(slow))
    worker.run_next()
    assert not stored
    assert state(job) != "done"


def test_a_bridge_has_one_exclusive_job_at_a_time(define):
    busy, idle = make_bridge(), make_bridge()
    Job.objects.all().delete()
    kind = define(lambda run: None, exclusive=True)
    Job.objects.filter(pk=enqueue(kind, bridge=busy).pk).update(status="running")
    blocked, free = enqueue(kind, bridge=busy), enqueue(kind, bridge=idle)
    while worker.run_next():
        pass
    assert (state(blocked), state(free)) == ("queued", "done")


def test_the_short_queue_does_not_wait_for_long_jobs(define):
    long = enqueue(define(lambda run: None, "long", long=True))
    short = enqueue(define(lambda run: None))
    worker.work_for_a_while("short")
    assert (state(long), state(short)) == ("queued", "done")


@pytest.mark.parametrize(
    ("silent_for", "attempts", "expected"),
    [(5, 1, "running"), (600, 1, "queued"), (600, 3, "failed")],
)
def test_a_silent_job_is_queued_again_but_not_for_ever(define, silent_for, attempts, expected):
    job = enqueue(define(lambda run: None))
    heartbeat = timezone.now() - timedelta(seconds=silent_for)
    Job.objects.update(status="running", heartbeat=heartbeat, attempts=attempts)
    worker.recover_lost()
    assert state(job) == expected


@pytest.mark.parametrize(
    ("full_for", "expected", "error"), [(2, "done", ""), (3, "failed", "No space left")]
)
def test_a_job_waits_for_a_full_disk_but_not_for_ever(define, work, full_for, expected, error):
    def write(run):
        if run.job.attempts <= full_for:
            raise OSError(errno.ENOSPC, "No space left on device")

    job = enqueue(define(write))
    for attempt in (1, 2):
        work()
        assert (state(job), job.attempts) == ("running", attempt)
        worker.recover_lost(after=timedelta(0))
    work(may_fail=True)
    assert state(job) == expected
    assert error in job.error


def test_old_jobs_are_dropped_automatic_ones_first(define, engineer, work):
    enqueue(define(lambda run: None))
    asked = enqueue(define(lambda run: None, "asked"), user=engineer)
    work()
    Job.objects.update(finished=timezone.now() - timedelta(days=3))
    tidy()
    assert list(Job.objects.all()) == [asked]


def test_a_job_is_followed_and_cancelled_by_the_api_and_the_page(define, api, site):
    job = enqueue(define(lambda run: None))
    assert api.get(f"/api/v1/jobs/{job.pk}/").json()["status"] == "queued"
    assert b"<progress" in site.get(f"/jobs/{job.pk}/progress/").content
    assert api.post(f"/api/v1/jobs/{job.pk}/cancel/").json()["status"] == "cancelled"
    assert site.get(f"/jobs/{job.pk}/progress/").headers["HX-Refresh"] == "true"


def test_background_jobs_and_what_they_queue_wait_for_the_others(define, work):
    order = []
    note = define(lambda run, n: order.append(n), "note")
    enqueue(define(lambda run: enqueue(note, n="follower").pk), background=True)
    worker.run_next()
    enqueue(note, n="promoted", background=True)
    enqueue(note, n="asked")
    enqueue(note, n="promoted")
    work()
    assert order == ["promoted", "asked", "follower"]
