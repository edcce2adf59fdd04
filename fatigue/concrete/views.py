from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from bridges.models import Detail
from core import notices
from core.errors import InputError
from core.scoping import get_visible
from core.views import DeleteView, SettingsView
from fatigue.assessment.cases import DetailCase
from fatigue.concrete import charts, corrosion, forms, overview, studies
from fatigue.concrete.models import ConcreteDesign, ConcreteSection, Corrosion
from fatigue.reliability.views import result_context


def page(request: Any, pk: int) -> HttpResponse:
    case = DetailCase.of(get_visible(Detail, request.user, pk=pk))
    context = {**result_context(case.detail), "tab": "detail-concrete"}
    try:
        context["overview"] = overview.of(case)
    except InputError as error:
        return render(request, "concrete/detail.html", {**context, "fault": str(error)})
    assessed = studies.assessed_warnings(case)
    context["warnings"] = notices.once([*context["overview"].warnings, *assessed])
    if law := corrosion.law(case.detail, case.service):
        context["corrosion_chart"] = charts.steel_left(case, law)
    context["cutoff_form"], context["tail_form"] = options = (
        forms.CutoffOptions(request.GET),
        forms.TailOptions(request.GET),
    )
    if study := _attempt(studies.cutoff_study, case, options[0]):
        context["study"] = study
        context["study_chart"], context["life_chart"] = (
            charts.cutoff(study),
            charts.cutoff_life(study),
        )
    context["characteristic"] = _attempt(studies.characteristic_moment, case, options[1])
    return render(request, "concrete/detail.html", context)


def _attempt(study: Callable[..., Any], case: DetailCase, form: forms.OptionsForm) -> Any:
    """Run the study. If it fails, put the reason on the form and return None."""
    try:
        return study(case, **form.chosen) if form.is_valid() else None
    except InputError as error:
        form.add_error(None, str(error))
        return None


class EditSection(SettingsView):
    model = ConcreteSection
    form_class = forms.SectionForm
    title = _("Concrete section")
    intro = _(
        "Saving sets the detail's dead-load stress, the factor of the sensor chosen here, and the "
        "section modulus of its stress model."
    )
    delete_url_name = "concrete-section-delete"


class EditDesign(SettingsView):
    model = ConcreteDesign
    form_class = forms.DesignForm
    title = _("Design loads")
    intro = _("A check whose loads are left empty is not made.")
    delete_url_name = "concrete-design-delete"


class EditCorrosion(SettingsView):
    model = Corrosion
    form_class = forms.CorrosionForm
    title = _("Corrosion")
    intro = _("The steel loses area evenly, and its stress rises in the damage and in β.")
    delete_url_name = "corrosion-delete"

    def get_initial(self) -> dict[str, Any]:
        section = getattr(self.object.detail, "concrete_section", None)
        if self.object.pk or section is None or section.is_tendon:
            return {}
        return {"diameter": section.bar_diameter}


class ConcreteDelete(DeleteView):
    def get_success_url(self) -> str:
        return str(self.object.get_absolute_url())
