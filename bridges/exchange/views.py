from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views import generic
from django.views.decorators.http import require_safe

from bridges.exchange import jobs
from bridges.exchange.exporting import export_response
from bridges.exchange.forms import ImportForm
from bridges.filters import BridgeFilter
from bridges.models import Bridge
from core.errors import InputError
from core.models import Job
from core.scoping import visible
from core.views import EngineerMixin


class ImportPage(EngineerMixin, generic.FormView[ImportForm]):
    """Sending the form queues a job. With `?job=`, the page shows its progress and its result."""

    form_class = ImportForm
    template_name = "exchange/import.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.request.user}

    def form_valid(self, form: ImportForm) -> HttpResponse:
        return redirect(reverse("inventory-import", query={"job": form.queue().pk}))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "job" not in request.GET:
            return super().get(request, *args, **kwargs)
        job = self._own_job(request.GET["job"])
        if job.unfinished:
            return self.render_to_response({"job": job})
        report = (job.result or {}) if job.status == Job.Status.DONE else {}
        preview = report.get("page", {}).get("preview")
        if report.get("written"):
            messages.success(request, preview["summary"])
            return redirect("/")
        context = self.get_context_data(
            form=ImportForm.after(job, request.user),
            job=job,
            report=report,
            preview=preview,
            outdated=not job.arguments["order"]["dry_run"],
        )
        return self.render_to_response(context)

    def _own_job(self, number: str) -> Job:
        if not number.isdecimal() or len(number) > 18:
            raise Http404
        job = get_object_or_404(Job, pk=number, kind__in=jobs.KINDS, created_by=self.request.user)
        if job.arguments["form"] is None:  # it came through the API
            raise Http404
        return job


@require_safe
def export(request: HttpRequest, extension: str) -> HttpResponse:
    """Takes the network's filters."""
    try:
        return export_response(_filtered(request), extension)
    except InputError as error:
        return HttpResponseBadRequest(str(error), content_type="text/plain; charset=utf-8")


def _filtered(request: HttpRequest) -> QuerySet[Bridge]:
    chosen = BridgeFilter(request.GET, visible(Bridge, request.user), request=request)
    if not chosen.is_valid():
        raise InputError(chosen.errors.as_text())
    return chosen.qs
