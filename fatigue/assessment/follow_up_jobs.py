"""What the jobs share that follow an assessment with slower results for each detail."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from bridges.models import Bridge
from core.jobs.run import Run
from core.models import Job
from fatigue.assessment.cases import DetailCase
from fatigue.jobs import recount

Progress = Callable[[float], None]


def assessed_bridge(run: Run) -> Bridge:
    """The job's bridge, assessed again first if it is stale."""
    bridge = Bridge.objects.select_related("assessment").get(jobs=run.job)
    if hasattr(bridge, "assessment") and not bridge.assessment.stale:
        return bridge
    # Recordings may be waiting to be counted again, and no result must rest on the old count.
    recount.function(run)
    return Bridge.objects.get(pk=bridge.pk)


def in_turn(run: Run, cases: Sequence[DetailCase]) -> Iterator[tuple[DetailCase, Progress]]:
    """Each case, with a function that reports the progress within it."""

    def report(done: int, fraction: float) -> None:
        run.progress((done + fraction) / len(cases))

    for done, case in enumerate(cases):
        report(done, 0.0)
        yield case, partial(report, done)


def unchanged(bridge: Bridge) -> bool:
    """If not, store nothing: the next assessment queues the job again."""
    return Bridge.objects.filter(pk=bridge.pk, revision=bridge.revision).exists()


def awaited(bridge: Bridge, kind: str) -> Job | None:
    """The job that will renew the bridge's results, or else the last one of `kind`."""
    unfinished = bridge.jobs.filter(exclusive=True, status__in=Job.UNFINISHED).order_by("pk")
    return unfinished.first() or bridge.jobs.filter(kind=kind).first()
