"""The pages of programmes and of the prices."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_POST

from bridges.models import Bridge, Member
from core import charts, views
from core.errors import InputError
from core.row_state import lock
from core.scoping import get_visible, may_change, require_change, visible
from fatigue.actions.models import Action
from fatigue.programmes import adopting, choices, exports, jobs, reading
from fatigue.programmes.forms import PriceListForm, ProgrammeChoiceForm, ProgrammeForm
from fatigue.programmes.models import (
    CONSEQUENCES,
    FACTORS,
    PRICES,
    ChoiceRule,
    PriceList,
    Programme,
)
from fatigue.programmes.reading import Row

_PAGE = 50
_PROGRAMMES = Programme.objects.select_related("line")


class ProgrammeList(views.ListView):
    queryset = _PROGRAMMES
    template_name = "programmes/list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(prices=PriceList.current(), tab="actions", **kwargs)


class _RunsWhenSaved:
    request: Any
    object: Any
    model = Programme
    intro = gettext_lazy(
        "Spanlife chooses the work that gives the least cost plus risk within the budget. Nothing "
        "changes until you adopt the programme."
    )

    def get_success_url(self) -> str:
        # This runs in the transaction that saves, so no programme is left without its job.
        jobs.start(self.object, self.request.user)
        return str(self.object.get_absolute_url())


class NewProgramme(_RunsWhenSaved, views.CreateView):
    form_class = ProgrammeForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(cancel_url=reverse("programme-list"), **kwargs)


class EditProgramme(_RunsWhenSaved, views.EditView):
    form_class = ProgrammeForm
    delete_url_name = "programme-delete"


class DeleteProgramme(views.DeleteView):
    model = Programme
    success_url = reverse_lazy("programme-list")


class EditPrices(views.EditView):
    model = PriceList
    form_class = PriceListForm
    title = gettext_lazy("Prices and consequences")
    intro = gettext_lazy(
        "All lines share this table. It also gives new actions their cost. The figures that come "
        "with Spanlife are examples."
    )

    def get_object(self, queryset: Any = None) -> PriceList:
        prices = PriceList.current()
        require_change(self.request.user, prices)
        if self.request.method == "POST":  # Only a stored row can be locked.
            return PriceList.objects.get_or_create(pk=prices.pk)[0]
        return prices


def prices_page(request: Any) -> HttpResponse:
    prices = PriceList.current()
    labels = {field.name: capfirst(field.verbose_name) for field in PriceList._meta.fields}
    context = {
        key: [(labels[name], getattr(prices, name)) for name in names]
        for key, names in (("work", PRICES), ("losses", CONSEQUENCES), ("factors", FACTORS))
    }
    return render(
        request, "programmes/prices.html", {"prices": prices, "tab": "actions", **context}
    )


def page(request: Any, pk: int) -> HttpResponse:
    programme = get_visible(_PROGRAMMES, request.user, pk=pk)
    context: Row = {
        "programme": programme,
        "tab": "actions",
        "editable": may_change(request.user, programme) and not programme.adopted,
        "choices": _named_choices(programme, request.user),
    }
    try:
        result = reading.read(programme, request.user)
    except reading.NoResultError as error:
        return render(request, "programmes/programme.html", context | {"no_result": error})
    lists = {str(year["year"]): year["work"] for year in result["years"]}
    first = next((name for name, work in lists.items() if work), next(iter(lists)))
    lists |= {name: result[name] for name in ("unfunded", "uncertain")}
    shown = request.GET.get("show") if request.GET.get("show") in lists else first
    page_obj = Paginator(lists[shown], _PAGE).get_page(request.GET.get("page"))
    seen = visible(Action, request.user).select_related("assignee")
    actions = seen.in_bulk([row["action"] for row in page_obj if "action" in row])
    existing = set(programme.bridges.values_list("pk", flat=True))
    for row in page_obj:
        row |= {"action": actions.get(row.get("action")), "exists": row["bridge"] in existing}
    context |= {
        "result": result,
        # Adopting changes the bridges' records, and the page says so in its own words.
        "cautions": reading.cautions(result | {"stale": result["stale"] and not programme.adopted}),
        "shown": shown,
        "page_obj": page_obj,
        "chart": _chart(result),
    }
    return render(request, "programmes/programme.html", context)


def _named_choices(programme: Programme, user: Any) -> list[Row]:
    ids = {key: [choice[key] for choice in programme.choices] for key in ("bridge", "member")}
    bridges = visible(Bridge, user).in_bulk(ids["bridge"])
    members = visible(Member, user).in_bulk([pk for pk in ids["member"] if pk])
    return [
        choice
        | {"title": reading.title(choice), "label": ChoiceRule(choice["rule"]).label}
        | {"place": [*filter(None, (bridges.get(choice["bridge"]), members.get(choice["member"])))]}
        for choice in programme.choices
    ]


def _chart(result: Row) -> charts.Figure:
    budgets = [point["yearly_budget"] for point in result["curve"]]

    def line(name: str, risks: list[float], **style: str) -> Row:
        return {"name": name, "x": budgets, "y": risks, "mode": "lines", "line": style}

    best, worst = (
        [point[key] for point in result["curve"]] for key in ("risk", "risk_worst_first")
    )
    idle = result["risk_doing_nothing"]
    own = sum(year["budget"] for year in result["years"]) / len(result["years"])
    scale = {"type": "log"} if idle > 10 * min(best) > 0 else {"rangemode": "tozero"}
    return charts.figure(
        [
            line(_("Doing nothing"), [idle] * len(budgets), color=charts.RED, dash="dot"),
            line(_("Worst first"), worst, color=charts.ORANGE, dash="dash"),
            line(_("Least cost plus risk"), best, color=charts.ACCENT),
            {
                **{"name": _("This programme"), "x": [own], "y": [result["risk"]]},
                **{"mode": "markers", "marker": {"color": charts.ACCENT, "size": 11}},
            },
        ],
        x=f"{_('Yearly budget')} ({result['currency']})",
        y=f"{_('Risk')} ({result['currency']})",
        xaxis={"tickformat": "~s"},
        yaxis={"tickformat": "~s", **scale},
        showlegend=True,
    )


def _changeable(request: Any, pk: int) -> Programme:
    programme = get_visible(Programme, request.user, pk=pk)
    require_change(request.user, programme)
    return programme


@require_POST
def run(request: Any, pk: int) -> HttpResponse:
    programme = _changeable(request, pk)
    try:
        jobs.start(programme, request.user)
    except InputError as error:
        messages.error(request, str(error))
    return redirect(programme)


@require_POST
def choose(request: Any, pk: int) -> HttpResponse:
    """Fix or forbid work, or take such a choice back, and run the programme again."""
    programme = _changeable(request, pk)
    form = ProgrammeChoiceForm(request.POST, user=request.user)
    try:
        if not form.is_valid():
            raise InputError(_("This work cannot be fixed or forbidden."))
        with transaction.atomic():
            lock(programme)
            choice = form.cleaned_data
            if "undo" in request.POST:
                programme.choices = [each for each in programme.choices if each != choice]
            else:
                if choice["rule"] == ChoiceRule.FORBID:
                    choice["year"] = None  # or the same work would merely move to the next year
                choices.check(programme, choice)
                programme.choices = choices.with_choice(programme.choices, choice)
            programme.clean()
            programme.save()
            jobs.start(programme, request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    except InputError as error:
        messages.error(request, str(error))
    return redirect(programme)


@require_POST
def adopt(request: Any, pk: int) -> HttpResponse:
    programme = _changeable(request, pk)
    try:
        actions = adopting.adopt(
            programme, request.user, accept_stale="accept_stale" in request.POST
        )
    except InputError as error:
        messages.error(request, str(error))
    else:
        text = ngettext("Adopted, with %d action.", "Adopted, with %d actions.", len(actions))
        messages.success(request, text % len(actions))
    return redirect(programme)


def export(request: Any, pk: int) -> HttpResponse:
    programme = get_visible(_PROGRAMMES, request.user, pk=pk)
    try:
        return exports.export(programme, request.user, request.GET.get("format", "xlsx"))
    except InputError as error:
        return HttpResponse(str(error), status=400, content_type="text/plain; charset=utf-8")
