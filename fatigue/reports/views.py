"""The pages of reports: downloads, past assessments, approval and comparison."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from bridges.models import Bridge, Line
from core.errors import InputError
from core.paging import KeysFirstPaginator
from core.scoping import get_visible, require_change, visible
from fatigue.filters import NetworkFilter, with_results
from fatigue.presentation import verdict
from fatigue.reports import comparison, exports, records
from fatigue.reports.forms import ApprovalForm
from fatigue.reports.independent_approval import why_not_approver
from fatigue.reports.records import AssessmentRecord

_PAGE_SIZE = 50


def bridge_reports(request: Any, pk: int) -> HttpResponse:
    bridge = get_visible(Bridge, request.user, pk=pk)
    kept = records.assessments().filter(bridge=bridge)
    page = Paginator(kept, _PAGE_SIZE).get_page(request.GET.get("page"))
    newest = AssessmentRecord(bridge.assessment) if hasattr(bridge, "assessment") else None
    context = {
        "bridge": bridge,
        "newest": newest,
        "verdict": newest and verdict.of_bridge(newest.details),
        "page_obj": page,
        "records": [AssessmentRecord(assessment) for assessment in page],
    }
    return render(request, "reports/bridge.html", context)


def line_reports(request: Any, pk: int) -> HttpResponse:
    line = get_visible(Line, request.user, pk=pk)
    bridges = with_results(line.bridges.all())
    page = KeysFirstPaginator(bridges, _PAGE_SIZE).get_page(request.GET.get("page"))
    signed = records.assessments().filter(bridge__in=[b.pk for b in page], approval__isnull=False)
    latest = {
        assessment.bridge_id: AssessmentRecord(assessment)
        for assessment in signed.order_by("as_of")
    }
    context = {"line": line, "page_obj": page, "rows": [(b, latest.get(b.pk)) for b in page]}
    return render(request, "reports/line.html", context)


def approve(request: Any, pk: int) -> HttpResponse:
    record = AssessmentRecord(get_visible(records.assessments(), request.user, pk=pk))
    bridge = record.assessment.bridge
    require_change(request.user, bridge)
    form = ApprovalForm(request.POST if request.method == "POST" else None, user=request.user)
    if form.is_valid():
        try:
            records.approve(record.assessment, request.user, form.cleaned_data["comment"])
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("The assessment is approved."))
            return redirect("bridge-reports", bridge.pk)
    context = {
        "bridge": bridge,
        "tab": "bridge-reports",
        "record": record,
        "verdict": verdict.of_bridge(record.details),
        "caution": record.report["caution"],
        "warnings": list(dict.fromkeys(w for d in record.details for w in record.warnings(d))),
        "unconfirmed": sorted({u for d in record.details for u in record.unconfirmed(d)}),
        "barred": why_not_approver(record.assessment, request.user),
        "form": form,
    }
    return render(request, "reports/approve.html", context)


def compare(request: Any, pk: int) -> HttpResponse:
    bridge = get_visible(Bridge, request.user, pk=pk)
    given = [request.GET.get(name, "") for name in ("from", "to")]
    ids = [int(text) for text in given if text.isdecimal() and len(text) <= 18]
    chosen = list(records.assessments().filter(bridge=bridge, pk__in=ids))
    if len(chosen) != 2:
        messages.error(request, _("Choose two different assessments from the list."))
        return redirect("bridge-reports", bridge.pk)
    context = {"bridge": bridge, "tab": "bridge-reports", "found": comparison.compare(*chosen)}
    return render(request, "reports/compare.html", context)


def assessment_file(request: Any, pk: int, extension: str) -> FileResponse:
    assessment = get_visible(records.assessments(), request.user, pk=pk)
    return exports.of_record(AssessmentRecord(assessment), extension)


def line_file(request: Any, pk: int, extension: str) -> FileResponse:
    return exports.of_line(get_visible(Line, request.user, pk=pk), extension)


def network_file(request: Any, extension: str) -> FileResponse:
    chosen = NetworkFilter(
        request.GET, with_results(visible(Bridge, request.user)), request=request
    )
    if not chosen.is_valid():
        raise BadRequest(chosen.errors.as_text())
    return exports.of_filtered(chosen, extension)
