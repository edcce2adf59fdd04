"""The stress model's tab of a detail, and its forms."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from bridges.models import Assumed, Detail
from bridges.structures.lines import dead_stress
from core import views
from core.errors import InputError
from core.scoping import get_visible, require_change
from fatigue.assessment.cases import BridgeCase, DetailCase
from fatigue.computed import charts, comparison, forms, passages, sources, steps
from fatigue.computed.models import StressModel, TrackLine, TrainSpectrum, usual_dynamic_factor

_MOST_TRAINS = 60


def _case(request: HttpRequest, pk: int) -> DetailCase:
    return DetailCase.of(get_visible(Detail, request.user, pk=pk))


def _asked(request: HttpRequest, *names: str) -> dict[str, Any]:
    return {name: request.GET[name] for name in names if name in request.GET}


def _new_model(detail: Detail) -> StressModel:
    return StressModel(detail_id=detail.pk, dynamic_factor=usual_dynamic_factor(detail.bridge))


def _known_span(detail: Detail) -> dict[str, float | None]:
    """Give the span of the member's newest confirmed model, or else the bridge's longest span."""
    beams = StressModel.objects.filter(detail__member=detail.member_id, span__isnull=False)
    newest_first = beams.select_related("detail").order_by("-pk")
    last = next((each for each in newest_first if Assumed.SPAN not in each.detail.assumed), None)
    return {"span": last.span if last else detail.bridge.longest_span}


def overview(request: HttpRequest, pk: int) -> HttpResponse:
    case = _case(request, pk)
    detail, model = case.detail, sources.model_of(case.detail)
    spectra = list(detail.train_spectra.all())
    flows = case.traffic.flows if case.traffic else ()
    context: dict[str, Any] = {
        "detail": detail,
        "model": model,
        "has_traffic": bool(flows),
        "spectra": [(each, any(map(each.given.fits, flows))) for each in spectra],
    }
    if model is None and not spectra:
        context["form"] = forms.BeamForm(
            instance=_new_model(detail), initial=_known_span(detail), user=request.user
        )
    else:
        try:
            context |= _results(case, model)
        except ValueError as error:
            context["fault"] = str(error)
    return render(request, "computed/overview.html", context)


def _results(case: DetailCase, model: StressModel | None) -> dict[str, Any]:
    contribution, listed = case.computed()[1], passages.passages(case)
    results: dict[str, Any] = {
        "warnings": contribution.warnings if case.traffic else [],
        "steps": contribution.steps,
        "passages": listed[:_MOST_TRAINS],
        "more_passages": max(len(listed) - _MOST_TRAINS, 0),
    }
    if model and (response := passages.response_of(case)):
        results |= {
            "description": steps.describe(model),
            "factor": response.dynamic_factor,
            "influence": charts.influence(response, model.beam),
            "steps": contribution.steps or list(steps.of_lines(model, response)),
        }
        if model.frame:
            point = model.frame_member, model.frame_position, model.frame_fibre
            results["dead_stress"] = dead_stress(model.frame, *point)
        if compared := comparison.compare(case):
            applied = abs(compared.ratio - model.stress_ratio) < 5e-4
            chart = charts.exceedance(compared)
            results |= {"comparison": compared, "exceedance": chart, "applied": applied}
    return results


def passage(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a card with the stress history of one passage, if there is one."""
    case = _case(request, pk)
    try:
        response = passages.response_of(case)
        listed = [each for each in passages.passages(case) if each.source == "computed"]
    except ValueError:
        return HttpResponse()
    if response is None or not listed:
        return HttpResponse()
    chosen = next((p for p in listed if str(p.number) == request.GET.get("flow")), listed[0])
    run = response.runs(chosen.flow)[0]
    context = {
        "detail": case.detail,
        "cycles": run.cycles(),
        "passages": listed[:_MOST_TRAINS],
        "chosen": chosen,
        "several_tracks": len({each.flow.track for each in listed}) > 1,
        "figure": charts.history(run.stresses()),
    }
    return render(request, "computed/passage.html", context)


@require_POST
def apply_ratio(request: HttpRequest, pk: int) -> HttpResponse:
    case = _case(request, pk)
    require_change(request.user, case.detail)
    try:
        comparison.apply_ratio(case)
        messages.success(request, _("The measured ratio is now applied to the model."))
    except InputError as error:
        messages.error(request, str(error))
    return redirect("detail-model", pk)


class _ShowsNotes:
    """Tells the user what the table's reader assumed or skipped."""

    request: Any

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)  # type: ignore[misc]
        for note in () if form.errors else getattr(form, "notes", ()):
            messages.info(self.request, note)
        return response


class ModelEdit(_ShowsNotes, views.SettingsView):
    model, delete_url_name = StressModel, "stress-model-delete"
    title = gettext_lazy("Stress model")
    template_name = "computed/model_form.html"
    _FORMS = {"beam": forms.BeamForm, "table": forms.TableModelForm, "frame": forms.FrameForm}

    def get_object(self, queryset: Any = None) -> StressModel:
        model = super().get_object(queryset)
        return model if model.pk else _new_model(model.detail)

    @property
    def kind(self) -> str:
        asked = self.request.GET.get("kind")
        if asked in self._FORMS:
            return asked
        return self.object.structure if self.object.structure in self._FORMS else "beam"

    def get_initial(self) -> dict[str, Any]:
        asked = _asked(self.request, "frame", "frame_member", "frame_position", "frame_fibre")
        return asked if self.object.pk else asked | _known_span(self.object.detail)

    def get_form_class(self) -> Any:
        return self._FORMS[self.kind]


class _BackToTab:
    object: Any

    def get_success_url(self) -> str:
        return reverse("detail-model", args=[self.object.detail_id])


class ModelDelete(_BackToTab, views.DeleteView):
    model = StressModel


class TrackCreate(_ShowsNotes, views.CreateView):
    model, form_class, parent_field = TrackLine, forms.TrackForm, "stress_model"
    title = gettext_lazy("Track or lane")
    intro = gettext_lazy("A track without an entry stresses the detail as the model itself says.")


class TrackEdit(_ShowsNotes, views.EditView):
    model, form_class, delete_url_name = TrackLine, forms.TrackForm, "track-line-delete"
    title = TrackCreate.title


class _SpectrumView(_ShowsNotes, _BackToTab):
    model: Any = TrainSpectrum
    form_class: Any = forms.SpectrumForm
    intro: Any = gettext_lazy(
        "Stress from traffic alone, dynamic effects included. It scales with the traffic history, "
        "and takes the place of the stress model for these trains."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        kwargs = super().get_form_kwargs()  # type: ignore[misc]
        traffic = BridgeCase(kwargs["instance"].detail.bridge).traffic
        return {**kwargs, "running": {flow.train for flow in traffic.flows} if traffic else set()}


class TrainSpectrumCreate(_SpectrumView, views.CreateView):
    parent_field = "detail"

    def get_initial(self) -> dict[str, Any]:
        return _asked(self.request, "train", "state")


class TrainSpectrumEdit(_SpectrumView, views.EditView):
    delete_url_name = "train-spectrum-delete"


class SpectrumDelete(_BackToTab, views.DeleteView):
    model = TrainSpectrum
