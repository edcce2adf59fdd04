"""A bridge's Vibration tab, and the pages of its analyses and sweeps."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from bridges.models import Bridge
from core import views
from core.errors import InputError
from core.scoping import get_visible, require_change
from fatigue.vibration import applying_results, charts, forms
from fatigue.vibration.models import Analysis, SpringFit, Sweep

_TAB = "bridge-vibration"
_PAGE = 20


def overview(request: Any, pk: int) -> HttpResponse:
    bridge = get_visible(Bridge, request.user, pk=pk)
    analyses = Analysis.objects.filter(bridge=bridge).select_related("recording")
    context = {
        "bridge": bridge,
        "page_obj": Paginator(analyses, _PAGE).get_page(request.GET.get("page")),
        "fits": SpringFit.objects.filter(bridge=bridge).select_related("model"),
        "sweeps": Sweep.objects.filter(bridge=bridge),
        "has_models": bridge.structural_models.exists(),
    }
    return render(request, "vibration/overview.html", context)


def analysis_page(request: Any, pk: int) -> HttpResponse:
    row = get_visible(Analysis, request.user, pk=pk)
    context: dict[str, Any] = {}
    if row.result:
        context = {
            "spectrum": charts.spectrum(row.result),
            "histories": charts.histories(row.result),
            "decays": [(mode, charts.decay(mode)) for mode in row.result["modes"]],
            "comparison": applying_results.comparison(row),
        }
    return _page(request, row, forms.UseFrequencyForm, "vibration/analysis.html", context)


def sweep_page(request: Any, pk: int) -> HttpResponse:
    row = get_visible(Sweep, request.user, pk=pk)
    context = {}
    if row.result:
        context = {"accelerations": charts.accelerations(row), "ranges": charts.stress_ranges(row)}
    return _page(request, row, forms.UseModalForm, "vibration/sweep.html", context)


def _page(
    request: Any, row: Analysis | Sweep, form_class: Any, template: str, context: dict[str, Any]
) -> HttpResponse:
    """Show a result, with the form that applies it to stress models."""
    form = form_class(row, request.POST if request.method == "POST" else None)
    if form.is_bound:
        require_change(request.user, row)
    if form.is_valid():
        try:
            form.save()
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("Saved. The bridge is being assessed again."))
            return redirect(row)
    shared = {"bridge": row.bridge, "tab": _TAB, "row": row, "result": row.result, "form": form}
    return render(
        request, template, shared | context | {"models": form["stress_models"].field.queryset}
    )


@require_POST
def apply_springs(request: Any, pk: int) -> HttpResponse:
    fit = get_visible(SpringFit, request.user, pk=pk)
    require_change(request.user, fit)
    try:
        fit.apply()
        messages.success(request, _("%s now stands on these springs.") % fit.model)
    except InputError as error:
        messages.error(request, str(error))
    return redirect(fit)


class _VibrationCreate(views.CreateView):
    parent_field = "bridge"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(cancel_url=reverse(_TAB, args=[self.parent.pk]), **kwargs)


class NewAnalysis(_VibrationCreate):
    model, form_class = Analysis, forms.AnalysisForm


class EditAnalysis(views.EditView):
    model, form_class, delete_url_name = Analysis, forms.AnalysisForm, "vibration-analysis-delete"


class NewFit(_VibrationCreate):
    model, form_class = SpringFit, forms.SpringFitForm
    intro = _("Finds one stiffness for every vertical support. The model is not changed yet.")

    def get_initial(self) -> dict[str, Any]:
        return {name: self.request.GET.get(name) for name in ("model", "frequency")}


class NewSweep(_VibrationCreate):
    model, form_class = Sweep, forms.SweepForm


class EditSweep(views.EditView):
    model, form_class, delete_url_name = Sweep, forms.SweepForm, "vibration-sweep-delete"


class VibrationDelete(views.DeleteView):
    def get_success_url(self) -> str:
        return reverse(_TAB, args=[self.object.bridge_id])
