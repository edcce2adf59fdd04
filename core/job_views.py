"""The pages that list jobs and follow one."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from core.jobs import queueing
from core.models import Job
from core.scoping import get_visible, require_change
from core.views import DetailView, ListView


class JobList(ListView):
    queryset = Job.objects.select_related("bridge", "line", "created_by").defer("result")

    def get_queryset(self) -> QuerySet[Job]:
        status = self.request.GET.get("status")
        jobs = super().get_queryset()
        return jobs.filter(status=status) if status in Job.Status.values else jobs

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(statuses=Job.Status.choices, **kwargs)


class JobPage(DetailView):
    model = Job
    template_name = "core/job.html"


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """Answer the polling of `core/job_progress.html`.

    It reloads the page when the job has ended.
    """
    job = get_visible(Job, request.user, pk=pk)
    if not job.unfinished:
        return HttpResponseClientRefresh()
    return render(request, "core/job_progress.html", {"job": job})


@require_POST
def cancel(request: Any, pk: int) -> HttpResponse:
    job = get_visible(Job, request.user, pk=pk)
    require_change(request.user, job)
    queueing.cancel(job)
    return HttpResponseClientRefresh() if request.htmx else redirect(job)
