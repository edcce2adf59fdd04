"""A model's screening, static checks and comparison, and the page of one member."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_POST

from bridges.structures import lines
from bridges.structures.drawing import Colouring
from bridges.structures.models import StructuralModel
from bridges.structures.views import drawn, member_url
from core import views
from core.errors import InputError
from core.scoping import get_visible, require_change
from core.tables import table_response
from fatigue.computed.models import usual_dynamic_factor
from fatigue.frames import charts, details, figures, forms
from fatigue.frames.models import Study

_DAMAGE_BANDS = (0.1, 0.5, 1)
_UTILISATION_BANDS = (0.5, 0.8, 1)
_CHANGE_BANDS = (2, 10, 30)
_MOST_CHARTED = 50


class _Page:
    """The base class of the pages of a study."""

    def __init__(self, request: HttpRequest, pk: int) -> None:
        self.request = request
        self.model = get_visible(StructuralModel, request.user, pk=pk)
        self.study = Study.objects.filter(model=self.model).first()
        self.result = self.study.result if self.study else None
        self.rows: list[dict[str, Any]] = self.result.members if self.result else []
        for row in self.rows:
            figures.add_words(row)
            row["url"] = member_url(self.model, row["name"])

    def drawing(self, title: str, values: Any, limits: Any, missing: str, **more: Any) -> Any:
        """Draw the model.

        A result that is out of date colours nothing, because the members may have changed.
        """
        if self.study is None or self.study.stale:
            return drawn(self.request, self.model, **more)
        colouring = Colouring(title, {r["name"]: values(r) for r in self.rows}, limits, missing)
        return drawn(self.request, self.model, colouring=colouring, **more)

    def render(self, name: str, **context: Any) -> HttpResponse:
        shared: dict[str, Any] = {"model": self.model, "study": self.study, "result": self.result}
        if self.result:
            shared["summary"] = figures.summary_in_words(self.result.summary)
        return render(self.request, f"frames/{name}.html", shared | context)


def screening(request: HttpRequest, pk: int) -> HttpResponse:
    page, made = _Page(request, pk), defaultdict(list)
    for each in details.stress_models(page.model):
        made[each.frame_member].append(each.detail)
    rows = details.worst_first(page.rows)
    for place, row in enumerate(rows):
        row["details"] = made[row["name"]]
        row["ticked"] = place < details.WORST and not row["details"]
    drawing = page.drawing(
        _("Damage to date"),
        lambda row: (row["as_built"]["fatigue"] or {}).get("damage"),
        _DAMAGE_BANDS,
        _("Not screened"),
    )
    return page.render("screening", rows=rows, drawing=drawing)


def checks(request: HttpRequest, pk: int) -> HttpResponse:
    page = _Page(request, pk)

    def utilisation(row: dict[str, Any]) -> float | None:
        return row["as_built"]["static"]["utilisation"]

    rows = sorted(page.rows, key=lambda row: -(utilisation(row) or 0))
    drawing = page.drawing(_("Utilisation"), utilisation, _UTILISATION_BANDS, _("Not checked"))
    return page.render("checks", rows=rows, drawing=drawing, checks=figures.CHECKS.values())


def comparison(request: HttpRequest, pk: int) -> HttpResponse:
    page = _Page(request, pk)
    page.rows = [row for row in page.rows if row["as_designed"]]
    rows = sorted(page.rows, key=lambda row: -abs(row["range_change"]))
    most_changed = {row["name"] for row in rows[:_MOST_CHARTED]}
    charted = [row for row in page.rows if row["name"] in most_changed]
    drawing = page.drawing(
        _("Rise in LM71’s direct or shear stress range (MPa)"),
        lambda row: row["range_change"],
        _CHANGE_BANDS,
        "",
    )
    envelopes = [(t, charts.extremes(charted, e)) for e, t in charts.FORCES.items() if charted]
    return page.render("comparison", rows=rows, drawing=drawing, envelopes=envelopes)


def member(request: HttpRequest, pk: int) -> HttpResponse:
    page, name = _Page(request, pk), request.GET.get("name", "")
    model = page.model
    if model.incomplete:
        return redirect(model)
    if name not in model.frame.member:
        raise Http404
    row = next((row for row in page.rows if row["name"] == name), None)
    worst = (row["as_built"]["fatigue"] if row else None) or {"position": 0.5, "fibre": "bottom"}
    form = forms.PointForm({key: request.GET.get(key, worst[key]) for key in ("position", "fibre")})
    context = {
        "tab": "structure",
        "member": model.frame.member[name],
        "section": figures.section_facts(model.frame.section_of(name)),
        "length": model.frame.length(name),
        "index": list(model.frame.member).index(name),
        "offsets": [o for o in model.frame.eccentricities if name in (o.member, o.carrier)],
        "row": row,
        "table": figures.member_table(row) if row else [],
        "envelopes": [(t, charts.envelope(row, e)) for e, t in charts.FORCES.items() if row],
        "details": [s.detail for s in details.stress_models(model).filter(frame_member=name)],
        "drawing": drawn(request, model, selected=name),
        "form": form,
    }
    return page.render("member", **context, **_influence(model, name, form))


def _influence(model: StructuralModel, name: str, form: forms.PointForm) -> dict[str, Any]:
    if not form.is_valid() or model.fault:
        return {}
    try:
        effects = lines.effects(model, name, **form.cleaned_data)
    except InputError as error:
        form.add_error(None, str(error))
        return {}
    return {
        "dead": {effect: round(each.dead, 6) for effect, each in effects.items()},
        "stress_line": charts.influence(effects["stress"], _("Stress (MPa) for 1 kN")),
        "force_lines": [(t, charts.influence(effects[e], t)) for e, t in charts.FORCES.items()],
    }


def export(request: HttpRequest, pk: int) -> HttpResponse:
    page = _Page(request, pk)
    if page.study is None or page.result is None:
        raise Http404
    table = figures.spreadsheet(page.rows, page.study.stale)
    return table_response(f"{page.model.name} study", "xlsx", *table)


@require_POST
def run(request: HttpRequest, pk: int, then: str) -> HttpResponse:
    model = get_visible(StructuralModel, request.user, pk=pk)
    require_change(request.user, model)
    defaults = {"dynamic_factor": usual_dynamic_factor(model.bridge)}
    Study.objects.get_or_create(defaults, model=model)[0].run_later()
    return redirect(f"frame-{then}", pk)


@require_POST
def make_details(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_visible(Study, request.user, model=pk)
    require_change(request.user, study)
    try:
        count = len(details.make(study, request.POST.getlist("member")))
    except InputError as error:
        messages.error(request, str(error))
    else:
        text = ngettext(
            "Made %d detail. Give it its real category.",
            "Made %d details. Give each its real category.",
            count,
        )
        messages.success(request, text % count if count else _("These already have their details."))
    return redirect(reverse("frame-screening", args=[pk]))


class Settings(views.SettingsView):
    model, form_class, title = Study, forms.StudyForm, gettext_lazy("Screening and checks")
    intro = gettext_lazy("Saving runs the study. It runs again when the model or traffic changes.")

    def get_initial(self) -> dict[str, Any]:
        usual = usual_dynamic_factor(self.object.model.bridge)
        return {} if self.object.pk else {"dynamic_factor": usual}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(cancel_url=self.object.get_absolute_url(), **kwargs)
