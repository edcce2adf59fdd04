"""Uploads do not wait for studies, and every way of starting the workers runs every job."""

import shlex
import subprocess
import sys
from unittest.mock import MagicMock

import pytest
import yaml

from core.jobs import broker, kinds
from core.jobs.queueing import enqueue
from core.jobs.worker import run_next
from core.models import Job
from fatigue.reliability import analysis
from fatigue.reliability.models import Reliability
from spanlife import embedded
from spanlife.celery import app
from tests.helpers import factories
from tests.helpers.deployment import ROOT
from tests.monitoring import loggers

STUDIES = {
    "vibration.sweep": {"row": 1},
    "vibration.fit": {"row": 1},
    "vibration.analyse": {"row": 1},
    "frames.study": {"study": 1},
    "scenarios.compare": {"scenario": 1},
    "cracks.renew": {},
    "weighing.calibrate": {},
    "weighing.weigh": {"weighing": 1},
    "weighing.collect": {"data_set": 1},
}


@pytest.fixture
def queues_of(monkeypatch):
    """The queues that Celery's own command line gives a worker, which is never started."""
    monkeypatch.setattr("celery.apps.worker.check_privileges", lambda content: None)
    monkeypatch.setattr("celery.apps.worker.Worker.on_init_blueprint", lambda worker: None)
    monkeypatch.setattr("celery.app.trace.setup_worker_optimizations", lambda *given: None)
    monkeypatch.setattr("celery.apps.worker.Worker.start", lambda worker: None)
    monkeypatch.setenv("CELERY_SKIP_CHECKS", "1")

    def consumed(options):
        app.amqp.queues.select(broker.QUEUES)
        app.worker_main(["worker", "--pool=solo", *shlex.split(options)])
        return set(app.amqp.queues.consume_from)

    yield consumed
    app.amqp.queues.select(broker.QUEUES)


def test_an_upload_is_counted_ahead_of_the_studies_of_its_bridge(api, detail):
    loggers.gauge(detail)
    for kind, arguments in STUDIES.items():
        enqueue(kind, bridge=detail.bridge, **arguments)
    loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(50)}))
    run_next("long")
    assert Job.objects.get(kind="fatigue.upload").status == "done"
    assert set(Job.objects.filter(kind__in=STUDIES).values_list("status", flat=True)) == {"queued"}


def test_a_study_waits_for_what_was_asked_before_it_on_its_bridge(bridge, work):
    work()
    calibration = enqueue("weighing.calibrate", bridge=bridge)
    weighing = enqueue("weighing.weigh", bridge=bridge, weighing=1)
    Job.objects.filter(pk=calibration.pk).update(status="running")
    assert not run_next("studies")
    enqueue("frames.study", study=1)
    assert run_next("studies")
    assert Job.objects.get(pk=weighing.pk).status == "queued"
    Job.objects.filter(pk=calibration.pk).update(status="done")
    assert run_next("studies")
    assert Job.objects.get(pk=weighing.pk).status == "done"


def test_a_study_cannot_take_its_bridge_for_itself():
    with pytest.raises(ValueError, match="uploads"):
        kinds.job("Trial", study=True, exclusive=True)


def test_the_reliability_gives_way_to_an_upload_and_goes_on_later(api, detail, work, monkeypatch):
    loggers.gauge(detail)
    factories.make_detail(detail.bridge, name="Second")
    run_next("short")
    analyse, analysed = analysis.analyse, []

    def upload_meanwhile(case, *rest):
        if not analysed:
            loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(50)}))
        analysed.append(case.detail.pk)
        return analyse(case, *rest)

    monkeypatch.setattr(analysis, "analyse", upload_meanwhile)
    run_next("long")
    assert len(analysed) == 1
    run_next("long")
    assert Job.objects.get(kind="fatigue.upload").status == "done"
    work()
    assert Reliability.objects.count() == 2


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--concurrency 2", {"short", "long", "studies"}),
        ("--queues long", {"long", "studies"}),
        ("--queues short,long", {"short", "long", "studies"}),
        ("--queues short", {"short"}),
        ("--queues long --exclude-queues studies", {"long"}),
    ],
)
def test_a_worker_of_long_jobs_takes_studies_unless_told_not_to(queues_of, options, expected):
    assert queues_of(options) == expected


def test_compose_serves_every_queue_and_keeps_studies_apart(queues_of):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    commands = [service.get("command", "") for service in services.values()]
    workers = [queues_of(each.partition(" worker ")[2]) for each in commands if " worker " in each]
    assert set().union(*workers) == {"short", "long", "studies"}
    assert [queues for queues in workers if "studies" in queues] == [{"studies"}]


def test_the_embedded_worker_for_studies_runs_only_while_there_are_any(db, monkeypatch):
    spawn = MagicMock()
    spawn.return_value.poll.return_value = None
    monkeypatch.setattr(embedded, "_spawn", spawn)
    monkeypatch.setattr(embedded, "_STUDY_WORKER_IDLE_SECONDS", 0.0)
    workers = embedded.Workers()
    workers._follow_studies()
    spawn.assert_not_called()
    enqueue("frames.study", study=1)
    for status in ("queued", "running"):
        Job.objects.update(status=status)
        workers._follow_studies()
    spawn.assert_called_once_with("studies")
    spawn.return_value.kill.assert_not_called()
    Job.objects.update(status="done")
    workers._follow_studies()
    spawn.return_value.kill.assert_called_once()


def test_a_worker_ends_with_its_parent_without_reading_standard_input():
    program = (
        "import os, sys, threading; from spanlife.embedded import exit_with_parent;"
        "exit_with_parent(); print(repr(sys.stdin.read()), flush=True); threading.Event().wait()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, **pipes) as child:
        # The pipe is still open, so only the null device can give the end of the input.
        assert child.stdout.readline().strip() == b"''"
        child.stdin.close()
        assert child.wait(30) == 0
