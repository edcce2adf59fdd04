"""Find the job that computes a result, and queue it again when the result is out of date."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from core.jobs.queueing import enqueue
from core.models import Job

_RETRY_AFTER = timedelta(days=1)


def latest_job(
    kind: str, *, bridge: int | None = None, line: int | None = None, **arguments: Any
) -> Job | None:
    """Return the last job that `enqueue` made with these values, if it is still kept."""
    jobs = Job.objects.filter(kind=kind, bridge=bridge, line=line, arguments=arguments)
    return jobs.order_by("pk").last()


def renew(kind: str, *, bridge: Any, background: bool = True, **arguments: Any) -> Job | None:
    """Queue a job from `periodic()`, unless it is under way or was stopped in the last day."""
    last = latest_job(kind, bridge=bridge.pk, **arguments)
    is_recent = last and (last.finished is None or timezone.now() - last.finished < _RETRY_AFTER)
    if last and is_recent and last.status != Job.Status.DONE:
        return None
    return enqueue(kind, bridge=bridge, background=background, **arguments)
