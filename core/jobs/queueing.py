"""Queue and cancel jobs."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from django.db import transaction
from django.utils import timezone

from core.jobs import broker, kinds
from core.jobs.run import current, stopped
from core.models import Job, User

_BATCH = 500
_MOST_WORKERS_WOKEN = 8


@transaction.atomic(savepoint=False)
def enqueue(
    kind: str,
    *,
    bridge: Any = None,
    line: Any = None,
    user: User | None = None,
    background: bool = False,
    **arguments: Any,
) -> Job:
    """Queue a job, or return an identical one that is still waiting.

    `bridge` or `line` says who may see the job; the function reads them from `run.job`.
    """
    known = kinds.find(kind)
    fields = {"kind": kind, "bridge": bridge, "line": line, "arguments": arguments}
    # The lock keeps a worker from starting the twin before the caller's changes are committed.
    twins = list(Job.objects.select_for_update().filter(status=Job.Status.QUEUED, **fields)[:1])
    twin = twins[0] if twins else None
    background = background or (user is None and _is_background(known))
    # A worker wakes others at the end of its shift, which is soon enough for background work.
    if not (background and current.get()):
        _wake_on_commit(known.queue, 1)
    if twin is None:
        return Job.objects.create(created_by=user, **_queue_fields(known, background), **fields)
    if twin.background and not background:
        twin.background = False
        twin.save(update_fields=["background"])
    return twin


@transaction.atomic
def enqueue_for_bridges(kind: str, bridge_ids: Iterable[int], *, background: bool = False) -> None:
    """Queue a job without arguments for each bridge that has none waiting."""
    known = kinds.find(kind)
    waiting = Job.objects.select_for_update().filter(kind=kind, status=Job.Status.QUEUED)
    background = background or _is_background(known)
    remaining, made = iter(bridge_ids), 0
    while batch := set(islice(remaining, _BATCH)):
        twins = list(waiting.filter(bridge_id__in=batch).values_list("bridge_id", "background"))
        if promoted := [pk for pk, yields in twins if yields and not background]:
            waiting.filter(bridge_id__in=promoted).update(background=False)
        batch -= {pk for pk, _background in twins}
        Job.objects.bulk_create(
            Job(kind=kind, bridge_id=pk, **_queue_fields(known, background)) for pk in sorted(batch)
        )
        made += len(batch)
    _wake_on_commit(known.queue, made)


@transaction.atomic
def cancel(job: Job) -> None:
    """Stop a job that has not ended. A running one stops at its next report of progress."""
    unfinished = Job.objects.filter(pk=job.pk, status__in=Job.UNFINISHED)
    if unfinished.update(status=Job.Status.CANCELLED, finished=timezone.now()):
        stopped.send(Job, job=job)
    job.refresh_from_db()


def _is_background(kind: kinds.JobKind) -> bool:
    """Tell whether a job goes to the background, as all do that a background job queues."""
    run = current.get()
    return kind.background or (run is not None and run.job.background)


def _queue_fields(kind: kinds.JobKind, background: bool) -> dict[str, Any]:
    return {"queue": kind.queue, "exclusive": kind.exclusive, "background": background}


def _wake_on_commit(queue: str, jobs: int) -> None:
    for _ in range(min(jobs, _MOST_WORKERS_WOKEN)):
        transaction.on_commit(lambda: broker.wake(queue))
