"""The pages that model a bridge, copy it to its sisters, and edit many details at once."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Case, Count, F, Q, QuerySet, When
from django.db.models.functions import Abs
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridges.models import Bridge, Detail, Line, all_curves
from core.errors import InputError
from core.row_state import lock
from core.scoping import get_visible, require_change, visible
from fatigue.computed.models import StressModel
from fatigue.modelling import building, copying, dimensions, table
from fatigue.modelling.forms import BridgeTypeForm, SistersForm
from traffic import flows

# A row posts up to 14 fields, and Django takes 1,000 in a request.
_ROWS_A_PAGE = 60


def _to_change(request: Any, model: Any, pk: int) -> Any:
    row = get_visible(model, request.user, pk=pk)
    require_change(request.user, row)
    return row


def _search_words(request: Any, *fields: str) -> Q:
    text = request.GET.get("q", "").strip()[:200]
    return Q(*((f"{field}__icontains", text) for field in fields), _connector=Q.OR)


def model_bridge(request: Any, pk: int) -> HttpResponse:
    """Show the form with what it would make. A change of a field posts it for a new preview."""
    bridge = _to_change(request, Bridge, pk)
    posted = request.POST if request.method == "POST" else None
    form = BridgeTypeForm(posted, bridge=bridge, user=request.user)
    form.initial["replace_assumed"] = "replace_assumed" in request.GET
    if form.is_valid() and not request.htmx:
        _tell_of_model(request, bridge, building.build(bridge, form.cleaned_data))
        return redirect(bridge)
    context = {
        "form": form,
        "bridge": bridge,
        "subject": bridge,
        "title": _("Model this bridge"),
        "cancel_url": bridge.get_absolute_url(),
        "has_usual_type": dimensions.has_usual_type(bridge),
        "proposal": form.proposal,
        "faults": [error for errors in form.errors.values() for error in errors],
    }
    if posted is None:
        try:
            context["proposal"] = building.propose(bridge, form.initial)
        except ValidationError as error:
            context["faults"] = error.messages
    return render(request, f"modelling/{'preview' if request.htmx else 'model'}.html", context)


def _tell_of_model(request: Any, bridge: Bridge, made: building.Proposal) -> None:
    count = len(made.parts)
    messages.success(request, ngettext("Saved %d detail.", "Saved %d details.", count) % count)
    if not flows.periods_for(bridge):
        messages.info(request, _("The bridge has no traffic yet. Enter it under Traffic."))


def copy_to_sisters(request: Any, pk: int) -> HttpResponse:
    bridge = _to_change(request, Bridge, pk)
    form = SistersForm(request.POST if request.method == "POST" else None, user=request.user)
    if form.is_valid():
        try:
            _tell_of_copies(request, copying.copy_to(bridge, list(form.cleaned_data["sisters"])))
            return redirect(bridge)
        except InputError as error:
            form.add_error(None, str(error))
    candidates = _candidates(request, bridge)
    listed = [
        (each, copying.span_ratio(bridge, each)) for each in candidates[: copying.MOST_SISTERS]
    ]
    context = {
        "form": form,
        "bridge": bridge,
        "candidates": listed,
        "count": candidates.count(),
        "chosen": request.POST.getlist("sisters"),
    }
    return render(request, "modelling/copy.html", context)


def _candidates(request: Any, bridge: Bridge) -> QuerySet[Bridge]:
    """List the likeliest sisters first: the same line and type, then the nearest span."""
    others = visible(Bridge, request.user).filter(carries=bridge.carries).exclude(pk=bridge.pk)
    alike = (Q(line=bridge.line_id), Q(structure_type=bridge.structure_type))
    return (
        others.filter(_search_words(request, "code", "name", "line__name"))
        .select_related("line")
        .annotate(detail_count=Count("members__details"))
        .order_by(
            *(Case(When(same, then=0), default=1) for same in alike),
            Abs(F("longest_span") - (bridge.longest_span or 0.0)).asc(nulls_last=True),
            "code",
        )
    )


def _tell_of_copies(request: Any, results: list[copying.Copied]) -> None:
    counts = {"details": sum(each.created for each in results), "sisters": len(results)}
    messages.success(request, _("Details copied: %(details)d. Sisters: %(sisters)d.") % counts)
    if kept := sum(each.kept for each in results):
        messages.info(request, _("Details that were there already, and were kept: %d.") % kept)
    if unlike := sum(each.span_ratio != 1 for each in results if each.created):
        text = _("Sisters whose span differs or is unknown: %d. Their sections are assumed.")
        messages.info(request, text % unlike)


@transaction.atomic
def _save_table(request: Any, details: QuerySet[Detail], bridge: Bridge | None) -> Any:
    """Return the form with its errors, or None once it is saved."""
    ids = list(details.filter(pk__in=table.posted_ids(request.POST)).values_list("pk", flat=True))
    for rows in (Detail.objects.filter(pk__in=ids), StressModel.objects.filter(detail__in=ids)):
        list(rows.select_for_update(no_key=True).order_by("pk").values_list("pk"))
    if bridge:
        lock(bridge)
    form = table.table_form(list(details.filter(pk__in=ids)), bridge, request.POST, request.user)
    if not form.is_valid():
        return form
    count = form.save()
    text = ngettext("Saved. %d detail changed.", "Saved. %d details changed.", count)
    messages.success(request, text % count)
    return None


def detail_table(request: Any, pk: int, owner_model: Any) -> HttpResponse:
    """Edit the details of a bridge, or those of all bridges of a line."""
    owner = _to_change(request, owner_model, pk)
    bridge = None if owner_model is Line else owner
    details = (
        Detail.objects.filter(Q(member__bridge=owner) if bridge else Q(member__bridge__line=owner))
        .select_related("member__bridge", "stress_model", "concrete_section")
        .order_by("member__bridge__code", "member__name", "name")
    )
    found = details.filter(_search_words(request, "name", "member__name", "member__bridge__code"))
    page = Paginator(found, _ROWS_A_PAGE).get_page(request.GET.get("page"))
    if request.method != "POST":
        form = table.table_form(list(page), bridge, None, request.user)
    elif (form := _save_table(request, details, bridge)) is None:
        return redirect(request.get_full_path() if page.has_other_pages() else owner)
    context = {"form": form, "owner": owner, "page_obj": page, "curves": all_curves()}
    return render(request, "modelling/table.html", context)
