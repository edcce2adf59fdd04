"""A bridge's inspections, cracks and repairs."""

from typing import Any

from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Count, Prefetch
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inspections import forms, open_cracks, photographs
from bridges.inspections.condition import cracks_of
from bridges.inspections.models import Crack, Finding, Inspection, Photograph
from bridges.models import Bridge, Detail, Repair
from core import views
from core.jobs.watching import watched
from core.scoping import get_visible, require_change

_PAGE_SIZE = 25


def bridge_inspections(request: Any, pk: int) -> HttpResponse:
    bridge = get_visible(Bridge, request.user, pk=pk)
    findings = Prefetch("findings", Finding.objects.select_related("detail__member"))
    inspections = bridge.inspections.annotate(photograph_count=Count("photographs"))
    inspections = inspections.order_by("-date", "-pk").prefetch_related(findings)
    repairs = Repair.objects.filter(member__bridge=bridge)
    repairs = repairs.select_related("member", "detail").order_by("-date", "-pk")
    today = timezone.now().date()
    context = {
        "bridge": bridge,
        "job": watched(request, bridge.jobs.all()),
        "page_obj": Paginator(inspections, _PAGE_SIZE).get_page(request.GET.get("page")),
        "cracks": sorted(cracks_of(bridge), key=lambda state: not state.is_open),
        "repairs": repairs,
        "unconfirmed": [repair for repair in repairs if repair.is_unconfirmed(today)],
        "members": bridge.members.all(),
        "today": today,
    }
    return render(request, "inspections/bridge.html", context)


def inspection_page(request: Any, pk: int) -> HttpResponse:
    inspection = get_visible(Inspection, request.user, pk=pk)
    form = forms.PhotographsForm()
    if request.method == "POST":
        require_change(request.user, inspection)
        form = forms.PhotographsForm(request.POST, request.FILES)
        if form.is_valid():
            with transaction.atomic():
                given = form.cleaned_data
                photographs.store(inspection, given["pictures"], given["caption"])
            return redirect(f"{inspection.get_absolute_url()}#photographs")
    context = {
        "bridge": inspection.bridge,
        "tab": "bridge-inspections",
        "inspection": inspection,
        "findings": inspection.findings.select_related("detail__member", "crack"),
        "form": form,
    }
    return render(request, "inspections/inspection.html", context)


def photograph(request: Any, pk: int, size: str) -> FileResponse:
    return photographs.response(get_visible(Photograph, request.user, pk=pk), size)


def _list_url(bridge_id: int) -> str:
    return reverse("bridge-inspections", args=[bridge_id])


class InspectionCreate(views.CreateView):
    model, form_class, parent_field = Inspection, forms.WholeInspectionForm, "bridge"
    title, template_name = _("Record an inspection"), "inspections/record.html"

    def get_initial(self) -> dict[str, Any]:
        user = self.request.user
        return {"date": timezone.now().date(), "inspector": user.get_full_name() or user.username}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            cancel_url=_list_url(self.parent.pk),
            has_details=Detail.objects.filter(member__bridge=self.parent).exists(),
            **kwargs,
        )

    def get_success_url(self) -> str:
        return _list_url(self.parent.pk)


class InspectionEdit(views.EditView):
    model, form_class, delete_url_name = Inspection, forms.InspectionForm, "inspection-delete"


class InspectionDelete(views.DeleteView):
    model = Inspection

    def get_success_url(self) -> str:
        return _list_url(self.object.bridge_id)


class FindingCreate(views.CreateView):
    model, form_class, parent_field = Finding, forms.FindingForm, "inspection"


class FindingEdit(views.EditView):
    model, form_class, delete_url_name = Finding, forms.FindingForm, "finding-delete"


class FindingDelete(views.DeleteView):
    model = Finding

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if cracks := open_cracks.cracks_lost_without(Finding.objects.filter(pk=self.object.pk)):
            text = _(
                "Without this finding, the crack %s no longer counts as open, and the bridge’s "
                "class may become milder. Delete it only if it was recorded by mistake."
            )
            kwargs["warning"] = text % open_cracks.names_of(cracks)
        return super().get_context_data(**kwargs)


class CrackEdit(views.EditView):
    model, form_class, title = Crack, forms.CrackForm, _("Rename the crack")


class PhotographEdit(views.EditView):
    model, form_class, delete_url_name = Photograph, forms.CaptionForm, "photograph-delete"
