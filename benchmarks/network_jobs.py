"""For `benchmarks.network`: real Celery workers, their rate, and who waits for whom."""

import re
import time
from datetime import timedelta
from pathlib import Path
from statistics import mean
from typing import Any

from django.db.models import F, Max, Min, QuerySet

from benchmarks import network_uploads
from benchmarks.network_pages import DETAILS_EACH
from bridges.inputs import ASSESS, mark_stale
from bridges.models import Bridge
from core.jobs.queueing import enqueue_for_bridges
from core.models import Job
from fatigue import jobs
from fatigue.models import Assessment
from fatigue.reliability.jobs import RENEW
from tests.helpers.deployment import Deployment
from tests.helpers.services import wait_until

# Fifteen lines hold every kind of traffic in its share.
_SAMPLED = 1500
_LONGEST_WAIT = 600


def throughput(deployment: Deployment) -> bool:
    """No bridge is timed twice, so no count of a passage is found in a cache."""
    _start_worker(deployment, "first", "short")
    _reassess(_every(150, 4))
    # The small runs stand on both sides of the large one, as a machine's speed drifts.
    small_runs = [_reassess(_every(50, first)) for first in (1, 11, 21)]
    small_memory = _peak_megabytes(deployment, "first")
    large = _reassess(_every(5, 2))
    memory = _peak_megabytes(deployment, "first")
    small = mean([*small_runs, *(_reassess(_every(50, first)) for first in (26, 36, 46))])
    _start_worker(deployment, "second", "short")
    _reassess(_every(50, 9))
    both = _reassess(_every(5, 3))
    _stop(deployment)
    details = _SAMPLED // 5 * DETAILS_EACH
    print(f"one worker: {details / large:.0f} details a second")
    print(f"{details:,} details over {details // 10}: {large / small:.1f} times as long (11)")
    print(f"  peak memory: {memory:.0f} over {small_memory:.0f} MB = {memory / small_memory:.2f}")
    print(f"two workers over one: {large / both:.2f} (1.6 or more)")
    return all(
        (
            large / small <= 11,
            memory / small_memory <= 1.1,
            large / both >= 1.6,
        )
    )


def waits(deployment: Deployment) -> bool:
    """With a worker for each queue, and a whole network's work waiting in both."""
    gauged = network_uploads.gauged_bridge("QUEUE")
    last = Bridge.objects.exclude(pk=gauged.pk).latest("pk")
    Job.objects.all().delete()
    Assessment.objects.update(as_of=F("as_of") - timedelta(days=2))
    jobs.periodic()
    enqueue_for_bridges(RENEW, range(2, last.pk))
    for queue in ("short", "long"):
        _start_worker(deployment, queue, queue)
    _wait_for(Job.objects.filter(kind=RENEW, bridge=2))
    mark_stale(Bridge.objects.filter(pk=last.pk))
    asked = time.monotonic()
    _wait_for(last.jobs.filter(kind=ASSESS), 0.05)
    assessed = time.monotonic() - asked
    upload = network_uploads.post(gauged, 0)
    _wait_for(Job.objects.filter(pk=upload.pk))
    upload.refresh_from_db()
    left = [Job.objects.filter(kind=kind, status="queued").count() for kind in (ASSESS, RENEW)]
    _stop(deployment)
    waited = ((upload.started or upload.created) - upload.created).total_seconds()
    print(f"a user's assessment is done in {assessed:.1f} s, ahead of {left[0]:,} renewals")
    print(f"an upload starts after {waited:.1f} s, ahead of {left[1]:,} reliability jobs")
    return min(left) > last.pk / 2


def _every(step: int, first: int) -> QuerySet[Bridge]:
    return Bridge.objects.filter(pk__in=range(first, _SAMPLED + 1, step))


def _reassess(bridges: QuerySet[Bridge]) -> float:
    """Seconds from the start of the first job to the end of the last."""
    Job.objects.all().delete()
    mark_stale(bridges)
    own = Job.objects.filter(kind=ASSESS)
    _wait_for(own)
    if bridges.exclude(assessment__revision=F("revision")).exists():
        raise RuntimeError("a bridge was not assessed")
    times = own.aggregate(start=Min("started"), end=Max("finished"))
    return float((times["end"] - times["start"]).total_seconds())


def _wait_for(own: QuerySet[Any], pause: float = 0.5) -> None:
    deadline = time.monotonic() + _LONGEST_WAIT
    while own.filter(status__in=Job.UNFINISHED).exists() and time.monotonic() < deadline:
        time.sleep(pause)
    if faults := list(own.exclude(status=Job.Status.DONE).values_list("status", "error")[:3]):
        raise RuntimeError(f"jobs did not end well: {faults}")


def _start_worker(deployment: Deployment, name: str, queue: str) -> None:
    """One process, which is listening once this returns."""
    options = ("--pool", "solo", "--queues", queue, "--hostname", name)
    quiet = ("--without-mingle", "--without-gossip")
    deployment.start(name, "celery", "-A", "spanlife", "worker", *options, *quiet)
    wait_until(lambda: "[queues]" in deployment.log(name), what=f"the worker {name}")


def _peak_megabytes(deployment: Deployment, name: str) -> float:
    status = Path(f"/proc/{deployment.processes[name].pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1000


def _stop(deployment: Deployment) -> None:
    for name in list(deployment.processes):
        deployment.kill(name)
    Job.objects.all().delete()
