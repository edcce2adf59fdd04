"""Find the job that a page waits for, so that the page reloads when the job ends.

A job may end after the page has read its rows and before it reads the job. The page then lacks the
result, so it must take such a job for one that is still under way.
"""

from collections.abc import Callable
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils import timezone

from core.models import Job


def middleware(get_response: Callable[[Any], HttpResponse]) -> Callable[[Any], HttpResponse]:
    def note_arrival(request: Any) -> HttpResponse:
        request.arrived = timezone.now()
        return get_response(request)

    return note_arrival


def watched(request: Any, jobs: QuerySet[Job]) -> Job | None:
    """Choose the job to wait for: a running one, or else the next to run."""
    under_way = Q(status__in=Job.UNFINISHED) | Q(finished__gte=request.arrived)
    job = jobs.filter(under_way).order_by("-status", "pk").first()
    return job if job and is_watched(request, job) else None


def is_watched(request: Any, job: Job) -> bool:
    # Without the upper limit, a worker whose clock runs ahead would reload pages again and again.
    just_ended = job.finished is not None and request.arrived <= job.finished <= timezone.now()
    return job.unfinished or just_ended
