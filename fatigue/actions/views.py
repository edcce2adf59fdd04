"""The list of actions, and the page of each."""

import copy
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied, ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_POST

from bridges.models import Bridge
from core import stale_forms, views
from core.errors import InputError
from core.paging import KeysFirstPaginator
from core.scoping import get_visible, require_change, visible
from fatigue.actions import editing, forms, listing
from fatigue.actions.adding import add_action
from fatigue.actions.models import Action, ActionComment, ActionKind

_PAGE_SIZE = 50


def action_list(request: Any) -> HttpResponse:
    query, user = request.GET.copy(), request.user
    view = query.pop("show", [""])[-1]
    view = view if view in listing.VIEWS else "to_do"
    chosen = listing.ActionFilter(query, listing.of_user(user), request=request)
    matching = chosen.qs if chosen.is_valid() else Action.objects.none()
    actions = listing.in_view(matching, view, user)
    form = forms.AssignmentForm(request.POST if request.method == "POST" else None, user=user)
    if request.method == "POST" and _assign(request, form, actions):
        return redirect(request.get_full_path())
    counts = listing.counts(matching, user)
    bridge_id = chosen.form.cleaned_data.get("bridge")
    context = {
        "tab": "actions",
        "filter": chosen,
        "shown": view,
        "counts": [(name, label, counts[name]) for name, label in listing.VIEWS.items()],
        "page_obj": KeysFirstPaginator(actions, _PAGE_SIZE, counts[view]).get_page(
            query.get("page")
        ),
        "form": form,
        "bridge": bridge_id and visible(Bridge, user).filter(pk=bridge_id).first(),
    }
    return render(request, "actions/list.html", context)


def _require_engineer(user: Any) -> None:
    if not user.is_engineer:
        raise PermissionDenied(_("Only engineers and administrators can change data."))


def _assign(request: Any, form: forms.AssignmentForm, listed: Any) -> bool:
    _require_engineer(request.user)
    if not form.is_valid():
        return False
    try:
        count = editing.assign(form.chosen(listed), form.cleaned_data["assignee"], request.user)
    except ValidationError as error:
        form.add_error(None, error)
        return False
    text = ngettext("%d action has a new assignee.", "%d actions have a new assignee.", count)
    messages.success(request, text % count)
    return True


def export(request: Any) -> HttpResponse:
    chosen = listing.ActionFilter(request.GET, listing.of_user(request.user), request=request)
    if not chosen.is_valid():
        raise BadRequest(chosen.errors.as_text())
    try:
        return listing.export(chosen.qs, request.GET.get("format", "csv"))
    except InputError as error:
        raise BadRequest(str(error)) from None


def choose_bridge(request: Any) -> HttpResponse:
    _require_engineer(request.user)
    data = request.POST if request.method == "POST" else None
    form = forms.BridgeCodeForm(data, user=request.user)
    if form.is_valid():
        return redirect("action-create", form.cleaned_data["bridge"].pk)
    context = {"title": _("Add an action"), "form": form, "cancel_url": reverse("actions")}
    return render(request, "actions/choose_bridge.html", context)


class ActionCreate(views.CreateView):
    model, form_class, parent_field = Action, forms.NewActionForm, "bridge"
    title = gettext_lazy("Add an action")

    def form_valid(self, form: Any) -> HttpResponse:
        action = add_action(self.parent, **form.cleaned_data)
        messages.success(self.request, _("Saved."))
        return redirect(action)


def action_page(request: Any, pk: int) -> HttpResponse:
    action = get_visible(Action, request.user, pk=pk)
    if request.method == "POST":
        require_change(request.user, action)
    with stale_forms.editing(request, action) as posted:

        def build(data: Any) -> forms.ActionForm:
            return forms.ActionForm(
                data, instance=copy.copy(action), stored=action, user=request.user
            )

        form = stale_forms.edit_form(build, posted)
        if form.is_valid():
            editing.apply(action, form.values, request.user, form.cleaned_data["comment"])
            messages.success(request, _("Saved."))
            return redirect(action)
    context = {
        "tab": "actions",
        "action": action,
        "form": form,
        "comment_form": forms.ActionCommentForm(),
        "next_step": _next_step(action) if action.closed is None else None,
    }
    return render(request, "actions/action.html", context)


def _next_step(action: Action) -> tuple[str, str] | None:
    """Give the label and the address of the page on which the work is done or recorded."""
    of_bridge = partial(reverse, args=[action.bridge_id])
    if action.kind in (ActionKind.INSPECT, ActionKind.MEASURE_CRACK):
        return _("Record the inspection"), of_bridge("inspection-create")
    if action.kind == ActionKind.REPAIR:
        if action.repair_id:
            return _("Record the repair"), reverse("repair-edit", args=[action.repair_id])
        if action.member_id:
            address = reverse("repair-create", args=[action.member_id])
            return _("Record the repair"), f"{address}?detail={action.detail_id or ''}"
    elif action.kind == ActionKind.ASSESS:
        return _("Model the bridge"), of_bridge("bridge-model")
    elif action.kind == ActionKind.REVIEW:
        return _("Review the class"), reverse("class-reviews")
    elif logger := action.basis.get("logger"):
        return _("Open the logger"), reverse("logger", args=[logger])
    return None


@require_POST
def comment(request: Any, pk: int) -> HttpResponse:
    """Add a comment. Every user who sees the action may, viewers too."""
    action = get_visible(Action, request.user, pk=pk)
    form = forms.ActionCommentForm(request.POST)
    if form.is_valid():
        author, text = request.user.username, form.cleaned_data["text"]
        ActionComment.objects.create(action=action, author=author, text=text)
        return redirect(action)
    context = {"tab": "actions", "action": action, "comment_form": form}
    return render(request, "actions/action.html", context)
