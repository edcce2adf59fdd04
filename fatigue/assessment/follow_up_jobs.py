"""Helpers for the jobs that run after an assessment."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import attrgetter

from bridges.models import Bridge
from core.freshness import lock_if_unchanged
from core.jobs.renewal import latest_job
from core.jobs.run import Run
from core.models import Job
from fatigue.assessment.cases import DetailCase
from fatigue.jobs import recount

Progress = Callable[[float], None]


def assessed_bridge(run: Run) -> Bridge:
    """Return the bridge of an exclusive job, and assess it first if it is out of date."""
    bridge = Bridge.objects.select_related("assessment").get(jobs=run.job)
    if hasattr(bridge, "assessment") and not bridge.assessment.stale:
        return bridge
    # Recordings may be waiting to be counted again, and no result must rest on the old count.
    recount.function(run)
    return Bridge.objects.get(pk=bridge.pk)


def with_progress(run: Run, cases: Sequence[DetailCase]) -> Iterator[tuple[DetailCase, Progress]]:
    """Yield each case with a function that reports the progress within it."""

    def report(done: int, fraction: float) -> None:
        run.progress((done + fraction) / len(cases))

    for done, case in enumerate(cases):
        report(done, 0.0)
        yield case, partial(report, done)


def lock_unchanged_bridge(bridge: Bridge) -> bool:
    """Lock the bridge, and tell whether its inputs are still those that the job read.

    If they are not, store nothing: the next assessment queues the job again.
    """
    return lock_if_unchanged(bridge, attrgetter("revision"))


def pending_job(bridge: Bridge, kind: str) -> Job | None:
    """Return the job that will renew the bridge's results, or else the last one of `kind`."""
    unfinished = bridge.jobs.filter(exclusive=True, status__in=Job.UNFINISHED).order_by("pk")
    return unfinished.first() or latest_job(kind, bridge=bridge.pk)
