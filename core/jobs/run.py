"""Let a running job report its progress and store its results."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.dispatch import Signal
from django.utils import timezone

from core.models import Job

_SECONDS_BETWEEN_REPORTS = 0.5

# Sent with `job` when it fails for good or is cancelled, inside the transaction that records it.
stopped = Signal()


class Interrupted(Exception):
    """The job was cancelled or given to another worker, so this run must store nothing."""


class Run:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._reported = time.monotonic()

    def progress(self, fraction: float) -> None:
        """Report from 0 to 1, as often as convenient. Raises Interrupted once cancelled."""
        if fraction >= 1 or time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._reported = time.monotonic()
            # Only a job that has ended shows 100 %.
            self._update_or_stop(progress=min(max(float(fraction), 0.0), 0.99))

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Open the transaction that stores the results.

        Only the worker that owns the job can enter it.
        """
        with transaction.atomic():
            self._update_or_stop()
            yield

    def waiting_alike(self) -> QuerySet[Job]:
        """List the waiting jobs that are like this one, on bridges that no other job has taken."""
        own = {name: getattr(self.job, name) for name in ("kind", "arguments", "background")}
        busy = Job.objects.filter(
            status=Job.Status.RUNNING, exclusive=True, bridge=OuterRef("bridge")
        )
        return Job.objects.filter(~Exists(busy), status=Job.Status.QUEUED, **own).order_by("pk")

    @contextmanager
    def taking_over(self, jobs: Iterable[Job]) -> Iterator[set[int]]:
        """Do other jobs' work inside `saving`, and mark them as done.

        It gives the ids of those that were still waiting. If the transaction fails, they wait on.
        """
        waiting = self.waiting_alike().filter(pk__in=[job.pk for job in jobs])
        ids = set(waiting.select_for_update(skip_locked=True).values_list("pk", flat=True))
        taken, now = Job.objects.filter(pk__in=ids), timezone.now()
        # While they are marked as running, no worker can start on their bridges.
        taken.update(status=Job.Status.RUNNING, attempts=F("attempts") + 1, started=now)
        yield ids
        taken.update(status=Job.Status.DONE, progress=1, finished=timezone.now())

    def holds_up_others(self) -> bool:
        """Tell whether this is a background job that delays a job which a user is waiting for."""
        if not self.job.background:
            return False
        place = Q(queue=self.job.queue)
        if self.job.exclusive:
            place |= Q(bridge=self.job.bridge_id, exclusive=True)
        return Job.objects.filter(place, status=Job.Status.QUEUED, background=False).exists()

    def update(self, **fields: Any) -> bool:
        """Write to the job's row if this run still owns it."""
        own = Job.objects.filter(
            pk=self.job.pk, status=Job.Status.RUNNING, attempts=self.job.attempts
        )
        return bool(own.update(heartbeat=timezone.now(), **fields))

    def _update_or_stop(self, **fields: Any) -> None:
        if not self.update(**fields):
            raise Interrupted


current: ContextVar[Run | None] = ContextVar("current", default=None)


@contextmanager
def saving() -> Iterator[None]:
    """Open the transaction of `Run.saving` inside a job, and a plain transaction outside one."""
    run = current.get()
    with run.saving() if run else transaction.atomic():
        yield
